//! Watching a program run: `trace/0`, the explanation of a failure, and the timeline of resources.
//!
//! The resource machine reports [`Event`]s, behind one test of [`Machine::is_observed`]. Code that is
//! compiled with [`Features::places`] also says where it is, and with [`Features::ports`] sends its
//! calls through `library/tracer.pl`. What belongs to the current branch of the search is kept in
//! [`Slot`]s, so that backtracking restores it.

mod explain;
mod statistics;
mod text;
mod timeline;
mod trace;

pub(crate) use statistics::Tally;
pub use timeline::{Fate, Row, Timeline};

use crate::Machine;
use crate::builtins::{Builtin, control, det, function};
use crate::error::Result;
use crate::machine::Slot;
use crate::resources::Id;
use crate::term::Cell;
use tllp_frontend::{FileId, Span, names};
use tllp_ir::{Features, PredId};

pub const BUILTINS: &[Builtin] = &[
    control(
        "trace",
        |m| trace::switch(m, true),
        "From now on, writes each call, exit, redo and failure on standard error, with its depth \
         and its tick, and each resource that is added, consumed or left over.",
    ),
    control("notrace", |m| trace::switch(m, false), "Ends the trace."),
    det("$tracing", |m, _| Ok(m.observers.tracing), "").pure(),
    det("$port(+Port, +Goal, +Descent)", trace::port, ""),
    control("$call_untraced(+Goal, +Module)", trace::call_untraced, ""),
    det("$place(+Span)", place, ""),
    function("$attempt(-Attempt)", explain::attempt, ""),
    det("$proved(+Attempt)", explain::proved, ""),
];

#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// A clause of a resource is added.
    Added(Id),
    /// It is picked up for a goal, whose bindings are in place.
    Used(Id, Cell),
    /// No usable resource matches a goal.
    Missed(PredId, Cell),
    /// It leaves its scope unused, as it may.
    Released(Id),
    /// A scope fails: it has this many entries still to check, and the newest is left over.
    LeftOver(usize),
    /// `!G` begins.
    Bang,
    /// The right side of `&` begins, with the list of what the left one consumed.
    RightSide(Cell),
    /// The right side of `&` has ended without a resource that the left one consumed.
    Unbalanced(Id),
}

#[derive(Default)]
pub(crate) struct Observers {
    /// Whether any of the others is there.
    pub(crate) active: bool,
    tracing: bool,
    explainer: Option<Box<explain::Explainer>>,
    recorder: Option<Box<timeline::Recorder>>,
}

impl Machine {
    #[inline(always)]
    pub(crate) fn is_observed(&self) -> bool {
        self.observers.active
    }

    #[inline(always)]
    pub(crate) fn observe(&mut self, event: Event) {
        if self.is_observed() {
            self.tell_observers(event);
        }
    }

    #[cold]
    fn tell_observers(&mut self, event: Event) {
        if self.observers.tracing {
            self.trace_event(event);
        }
        if let Some(mut explainer) = self.observers.explainer.take() {
            explainer.note(self, event);
            self.observers.explainer = Some(explainer);
        }
        if let Some(mut recorder) = self.observers.recorder.take() {
            recorder.note(self, event);
            self.observers.recorder = Some(recorder);
        }
    }

    /// Reports that a resource is picked up for the arguments in the registers, if it matches them.
    #[cold]
    pub(crate) fn observe_use(&mut self, id: Id) {
        let (goal, mark) = (self.called_goal(self.resources.pred_of(id)), self.trail_mark());
        if self.unify_trailing_all(goal, self.resources.entry(id).head) {
            // The observers' own slots must outlast these bindings, so they get a copy.
            let used = self.abridged(goal);
            self.undo_to(mark);
            self.tell_observers(Event::Used(id, used));
        } else {
            self.undo_to(mark);
        }
    }

    /// The goal whose arguments are in the registers.
    pub(crate) fn called_goal(&mut self, pred: PredId) -> Cell {
        let functor = self.program[pred].functor;
        let args = self.regs.x[..functor.arity as usize].to_vec();
        self.compound(functor.name, &args)
    }

    /// Compiles code for the observers that there are now.
    fn review_observers(&mut self) {
        let observers = &mut self.observers;
        let ports = observers.tracing;
        let places = observers.explainer.is_some() || observers.recorder.is_some();
        observers.active = ports || places;
        self.set_features(Features { ports, places, ..self.program.features });
    }

    fn now(&self) -> i64 {
        self.slot(Slot::TIME).int_value()
    }

    /// The goal of the program that is running, or that has called the library that is.
    fn place(&self) -> Span {
        let numbers = self.slot(Slot::PLACE).args_of(names::NEXT);
        let [file, start, end, line] =
            numbers.map_or([0; 4], |numbers| numbers.map(|number| number.int_value() as u32));
        Span { file: FileId(file), start, end, line }
    }

    /// Adds to the count in a slot, and gives the sum.
    fn add_to_slot(&mut self, slot: Slot, amount: i64) -> i64 {
        let sum = self.slot(slot).int_value() + amount;
        self.set_slot(slot, Cell::int(sum));
        sum
    }

    fn new_counter(&mut self) -> Slot {
        let slot = self.new_slot();
        self.set_slot_untrailed(slot, Cell::int(0));
        slot
    }

    /// The clauses of a resource, this one first.
    fn siblings(&self, first: Id) -> impl Iterator<Item = Id> {
        let next = move |&id: &Id| Some(self.resources.entry(id).sibling).filter(|&it| it != first);
        std::iter::successors(Some(first), next)
    }
}

fn place(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.set_slot(Slot::PLACE, args[0]);
    explain::step(m);
    Ok(true)
}
