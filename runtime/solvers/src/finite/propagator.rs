//! Propagators: their kinds, their states, and running one.
//!
//! A propagator is a node of its state, its kind and then its arguments. The module of each kind says
//! what those are.

use super::{Outcome, Solver, Var, Word};
use smallvec::SmallVec;

const STATE: usize = 0;
const KIND: usize = 1;
const ARGUMENTS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Idle,
    /// On the agenda. Only while a propagation runs, so this is never undone.
    Scheduled,
    /// Its constraint holds whatever happens.
    Retired,
}

/// From [`Kind::AllDistinct`] on they are costly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Apart,
    Offset,
    Equals,
    SmallLinear,
    WideLinear,
    Connective,
    Member,
    Function,
    Element,
    AllDifferent,
    AllDistinct,
    Table,
    Cardinality,
    Circuit,
    Cumulative,
}

const KINDS: [Kind; 15] = {
    use Kind::*;
    [
        Apart,
        Offset,
        Equals,
        SmallLinear,
        WideLinear,
        Connective,
        Member,
        Function,
        Element,
        AllDifferent,
        AllDistinct,
        Table,
        Cardinality,
        Circuit,
        Cumulative,
    ]
};

/// What a propagator says after a run. Its own changes do not wake it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// Another run would change nothing.
    Stable,
    Again,
    Entailed,
}

impl Status {
    pub fn entailed_if(condition: bool) -> Status {
        if condition { Status::Entailed } else { Status::Stable }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Propagator<W>(pub W);

impl<W: Word> Propagator<W> {
    pub fn new(heap: &mut W::Heap, kind: Kind, arguments: impl IntoIterator<Item = W>) -> Self {
        let mut fields = SmallVec::<[W; 16]>::new();
        fields.extend_from_slice(&[W::small(State::Idle as i64), W::small(kind as i64)]);
        fields.extend(arguments);
        Propagator(W::node(heap, &fields))
    }

    /// [`Self::new`] in fewer steps, for up to four arguments.
    #[inline(always)]
    pub fn of<const N: usize>(heap: &mut W::Heap, kind: Kind, arguments: [W; N]) -> Self {
        let mut fields = [W::small(State::Idle as i64); ARGUMENTS + 4];
        fields[KIND] = W::small(kind as i64);
        fields[ARGUMENTS..][..N].copy_from_slice(&arguments);
        Propagator(W::node(heap, &fields[..ARGUMENTS + N]))
    }

    #[inline(always)]
    pub fn is(self, state: State) -> bool {
        self.0.get(STATE) == W::small(state as i64)
    }

    #[inline(always)]
    pub fn mark(self, heap: &mut W::Heap, state: State) {
        self.0.overwrite(heap, STATE, state as i64);
    }

    #[inline(always)]
    pub fn retire(self, heap: &mut W::Heap) {
        self.mark(heap, State::Idle);
        self.0.set(heap, STATE, W::small(State::Retired as i64));
    }

    /// Whether it has nothing more to do. A disequality saves the cost of retiring.
    #[inline(always)]
    pub fn is_spent(self) -> bool {
        self.is(State::Retired) || self.has_kind(Kind::Apart) && self.is_apart_for_good()
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        KINDS[self.0.get(KIND).value() as usize]
    }

    #[inline(always)]
    pub fn has_kind(self, kind: Kind) -> bool {
        self.0.get(KIND) == W::small(kind as i64)
    }

    pub fn set_kind(self, heap: &mut W::Heap, kind: Kind) {
        self.0.set(heap, KIND, W::small(kind as i64));
    }

    #[inline(always)]
    pub fn is_costly(self) -> bool {
        self.0.get(KIND).value() >= Kind::AllDistinct as i64
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        self.0.fields() - ARGUMENTS
    }

    #[inline(always)]
    pub fn arg(self, index: usize) -> W {
        self.0.get(ARGUMENTS + index)
    }

    #[inline(always)]
    pub fn int(self, index: usize) -> i64 {
        self.arg(index).value()
    }

    #[inline(always)]
    pub fn var(self, index: usize) -> Var<W> {
        Var(self.arg(index))
    }

    /// The arguments from `first` on, which are variables.
    #[inline(always)]
    pub fn vars(self, first: usize) -> impl ExactSizeIterator<Item = Var<W>> + Clone {
        (first..self.arity()).map(move |index| self.var(index))
    }

    #[inline(always)]
    pub fn set_int(self, heap: &mut W::Heap, index: usize, value: i64) {
        self.0.set(heap, ARGUMENTS + index, W::small(value));
    }

    #[inline(always)]
    pub fn swap(self, heap: &mut W::Heap, first: usize, second: usize) {
        self.0.swap(heap, ARGUMENTS + first, ARGUMENTS + second);
    }
}

impl<W: Word> Solver<'_, W> {
    /// Runs a propagator that has just left the agenda.
    #[inline(always)]
    pub(super) fn run(&mut self, p: Propagator<W>) -> Outcome {
        if !p.is(State::Scheduled) {
            return Ok(());
        }
        let status = match p.kind() {
            Kind::Offset => self.offset(p),
            Kind::Equals => self.equals(p),
            Kind::SmallLinear => self.small_linear(p),
            Kind::Connective => self.connective(p),
            Kind::AllDistinct => self.all_distinct(p),
            Kind::Member => self.member(p),
            Kind::WideLinear => return self.run_waking_itself(p, Self::wide_linear),
            Kind::Function => return self.run_waking_itself(p, Self::function),
            Kind::Element => return self.run_waking_itself(p, Self::element),
            Kind::Table => return self.run_waking_itself(p, Self::table),
            Kind::Cardinality => return self.run_waking_itself(p, Self::cardinality),
            Kind::Circuit => return self.run_waking_itself(p, Self::circuit),
            Kind::Cumulative => return self.run_waking_itself(p, Self::cumulative),
            Kind::Apart | Kind::AllDifferent => unreachable!("these skip the agenda"),
        };
        p.mark(self.heap, State::Idle);
        match status? {
            Status::Stable => {}
            Status::Again => self.schedule(p),
            Status::Entailed => p.retire(self.heap),
        }
        Ok(())
    }

    /// Runs a propagator that cannot tell when it is stable, and so hears of its own changes. It
    /// says whether it is entailed.
    fn run_waking_itself(
        &mut self,
        p: Propagator<W>,
        run: fn(&mut Self, Propagator<W>) -> Outcome<bool>,
    ) -> Outcome {
        p.mark(self.heap, State::Idle);
        if run(self, p)? {
            p.retire(self.heap);
        }
        Ok(())
    }
}
