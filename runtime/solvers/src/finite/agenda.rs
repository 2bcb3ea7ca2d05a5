//! The propagation loop: who is woken by a change, and in which order they run.

use super::propagator::{Kind, Propagator, State};
use super::variable::{MIN, MOVES, ON_BOUNDS, ON_DOMAIN, ON_VALUE};
use super::{Int, Outcome, Var, Word, require};
use std::collections::VecDeque;

pub(super) const MIN_MOVED: i64 = 1;
pub(super) const MAX_MOVED: i64 = 2;
pub(super) const BOTH_MOVED: i64 = MIN_MOVED | MAX_MOVED;

/// How often an infinite domain wakes its watchers in one propagation. Without a limit, `X > Y`,
/// `Y > X` and `X > 0` would raise each other's bounds for ever.
const MAX_MOVES: i64 = 2;
/// How many propagators run between two offers to pause.
const STRIDE: u32 = 1024;

/// The change that a propagator waits for.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Value,
    /// Some of [`BOTH_MOVED`].
    Bounds(i64),
    Domain,
}

/// A link in a list of watchers.
#[derive(Clone, Copy)]
pub(super) struct Watch<W>(W);

impl<W: Word> Watch<W> {
    const PROPAGATOR: usize = 0;
    const NEXT: usize = 1;
    /// Only in the list `ON_BOUNDS`.
    const MOVES: usize = 2;

    #[inline(always)]
    pub fn list(x: Var<W>, list: usize) -> impl Iterator<Item = Self> {
        let mut next = x.0.get(list);
        std::iter::from_fn(move || {
            let link = (next != W::NONE).then_some(next)?;
            next = link.get(Self::NEXT);
            Some(Watch(link))
        })
    }

    #[inline(always)]
    pub fn propagator(self) -> Propagator<W> {
        Propagator(self.0.get(Self::PROPAGATOR))
    }

    #[inline(always)]
    pub fn moves(self) -> i64 {
        self.0.get(Self::MOVES).value()
    }
}

/// The work that is left in a propagation. It is empty between two, and is kept only for its room.
pub struct Agenda<W> {
    /// The variables that have just got a value.
    fixed: Vec<Var<W>>,
    cheap: VecDeque<Propagator<W>>,
    /// These wait until no cheap one is left.
    costly: VecDeque<Propagator<W>>,
    /// The number of this propagation.
    epoch: i64,
    epochs: i64,
}

impl<W> Default for Agenda<W> {
    fn default() -> Self {
        let (cheap, costly) = Default::default();
        Agenda { fixed: Vec::new(), cheap, costly, epoch: 0, epochs: 0 }
    }
}

/// One propagation: some constraints are posted, and then comes [`Self::finish`].
pub struct Solver<'a, W: Word> {
    pub heap: &'a mut W::Heap,
    agenda: &'a mut Agenda<W>,
}

impl<'a, W: Word> Solver<'a, W> {
    #[inline]
    pub fn new(heap: &'a mut W::Heap, agenda: &'a mut Agenda<W>) -> Self {
        agenda.epochs += 1;
        agenda.epoch = agenda.epochs;
        Solver { heap, agenda }
    }

    /// Propagates. If it has to pause, it gives a node for [`Self::resume`].
    pub fn finish(&mut self) -> Outcome<Option<W>> {
        loop {
            for _ in 0..STRIDE {
                self.spread_values()?;
                let agenda = &mut *self.agenda;
                match agenda.cheap.pop_front().or_else(|| agenda.costly.pop_front()) {
                    Some(propagator) => self.run(propagator)?,
                    None => return Ok(None),
                }
            }
            if W::must_pause(self.heap) {
                self.spread_values()?;
                return Ok(Some(self.pause()));
            }
        }
    }

    fn pause(&mut self) -> W {
        let waiting = self.agenda.cheap.iter().chain(&self.agenda.costly).map(|it| it.0);
        let fields: Vec<W> = [W::small(self.agenda.epoch)].into_iter().chain(waiting).collect();
        self.abandon();
        W::node(self.heap, &fields)
    }

    pub fn resume(&mut self, paused: W) {
        self.agenda.epoch = paused.get(0).value();
        (1..paused.fields()).for_each(|field| self.schedule(Propagator(paused.get(field))));
    }

    /// Empties the agenda. It must follow a failure.
    pub fn abandon(&mut self) {
        self.agenda.fixed.clear();
        for queue in [&mut self.agenda.cheap, &mut self.agenda.costly] {
            while let Some(propagator) = queue.pop_back() {
                if propagator.is(State::Scheduled) {
                    propagator.mark(self.heap, State::Idle);
                }
            }
        }
    }

    /// Tells the watchers of each new value. Disequalities, which are the most frequent and the
    /// cheapest, skip the queue.
    #[inline(always)]
    fn spread_values(&mut self) -> Outcome {
        while let Some(x) = self.agenda.fixed.pop() {
            self.spread_value(x)?;
        }
        Ok(())
    }

    fn spread_value(&mut self, x: Var<W>) -> Outcome {
        let value = x.0.get(MIN);
        for propagator in Watch::list(x, ON_VALUE).map(Watch::propagator) {
            if propagator.has_kind(Kind::Apart) {
                self.keep_apart(propagator, x, value)?;
            } else if propagator.has_kind(Kind::AllDifferent) {
                self.take_value(propagator, x)?;
            } else {
                self.schedule(propagator);
            }
        }
        self.drop_watchers(x, &[ON_VALUE]);
        Ok(())
    }

    /// Cuts a fixed variable loose where that is free, so that a loop does not keep all its steps.
    #[inline(always)]
    fn drop_watchers(&mut self, x: Var<W>, lists: &[usize]) {
        if x.0.is_recent(self.heap) {
            lists.iter().for_each(|&list| x.0.set(self.heap, list, W::NONE));
        }
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, propagator: Propagator<W>) {
        if propagator.is(State::Idle) {
            propagator.mark(self.heap, State::Scheduled);
            if propagator.is_costly() {
                self.agenda.costly.push_back(propagator);
            } else {
                self.agenda.cheap.push_back(propagator);
            }
        }
    }

    #[inline(always)]
    pub(super) fn hole_made(&mut self, x: Var<W>) {
        Watch::list(x, ON_DOMAIN).for_each(|watch| self.schedule(watch.propagator()));
    }

    #[inline(always)]
    pub(super) fn bounds_moved(&mut self, x: Var<W>, moved: i64, is_fixed: bool) -> Outcome {
        for watch in Watch::list(x, ON_BOUNDS).filter(|watch| watch.moves() & moved != 0) {
            self.schedule(watch.propagator());
        }
        self.hole_made(x);
        if !is_fixed {
            return Ok(());
        }
        self.drop_watchers(x, &[ON_BOUNDS, ON_DOMAIN]);
        if x.0.get(ON_VALUE) != W::NONE {
            self.agenda.fixed.push(x);
        }
        require(x.owner() == W::NONE || x.owner().bind(self.heap, x.0, x.0.get(MIN)))
    }

    /// Counts a change of an infinite domain, and says whether its watchers may hear of it.
    pub(super) fn may_move_again(&mut self, x: Var<W>) -> bool {
        let first = self.agenda.epoch * (MAX_MOVES + 1);
        let count = x.0.get(MOVES).value() - first;
        let count = if (0..=MAX_MOVES).contains(&count) { count } else { 0 };
        x.0.overwrite(self.heap, MOVES, first + (count + 1).min(MAX_MOVES));
        count < MAX_MOVES
    }

    #[inline]
    pub(super) fn watch(&mut self, propagator: Propagator<W>, x: Var<W>, event: Event) {
        if x.is_fixed() {
            return;
        }
        let (list, moves) = match event {
            Event::Value => (ON_VALUE, None),
            Event::Bounds(moves) => (ON_BOUNDS, Some(moves)),
            Event::Domain => (ON_DOMAIN, None),
        };
        // Dropping the spent ones keeps a long-lived variable from holding on to all its past.
        let live = Watch::list(x, list).find(|watch| !watch.propagator().is_spent());
        let next = live.map_or(W::NONE, |watch| watch.0);
        let link = match moves {
            Some(moves) => W::node(self.heap, &[propagator.0, next, W::small(moves)]),
            None => W::node(self.heap, &[propagator.0, next]),
        };
        x.0.set(self.heap, list, link);
    }

    /// A variable of the solver's own, with any value.
    pub fn auxiliary(&mut self) -> Var<W> {
        Var::new(self.heap, W::NONE, W::NONE, W::NONE)
    }

    pub fn constant(&mut self, value: &Int) -> Var<W> {
        let word = value.word(self.heap);
        Var::new(self.heap, W::NONE, word, word)
    }
}
