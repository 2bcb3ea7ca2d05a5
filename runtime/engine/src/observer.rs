//! Telling a tool what the resource machine does. Without a tool, each event costs one test.

use crate::Machine;
use crate::resources::Id;
use tllp_ir::PredId;
use tllp_store::Cell;

pub type Observer = fn(&mut Machine, Event);

#[derive(Clone, Copy)]
pub enum Event {
    /// A clause of a resource is added.
    Added(Id),
    /// It is about to be picked up for a goal, which it may not match.
    Tried(Id, Cell),
    /// It is picked up for a goal, of which this is a copy with the bindings that the use makes. The
    /// engine leaves it to the observer to make this of `Tried`.
    Used(Id, Cell),
    /// No usable resource matches a goal.
    Missed(PredId, Cell),
    /// It leaves its scope unused, as it may.
    Released(Id),
    /// A scope fails: it has this many entries still to check, and the newest is left over.
    LeftOver { count: usize, slack: i64 },
    /// `!G` begins.
    Bang,
    /// The right side of `&` begins, with the list of what the left one consumed.
    RightSide(Cell),
    /// The right side of `&` has ended without a resource that the left one consumed.
    Unbalanced(Id),
    /// A query has found an answer, or has been stopped.
    Reached,
}

impl Machine {
    pub fn set_observer(&mut self, observer: Option<Observer>) {
        (self.observer, self.resources.keeps_all) = (observer, observer.is_some());
        self.resources.forbid_additions();
    }

    #[inline(always)]
    pub(crate) fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    #[inline(always)]
    pub(crate) fn observe(&mut self, event: Event) {
        if let Some(observer) = self.observer {
            observer(self, event);
        }
    }

    /// The goal whose arguments are in the registers.
    pub(crate) fn called_goal(&mut self, pred: PredId) -> Cell {
        let functor = self.program[pred].functor;
        let args = self.store.regs.x[..functor.arity as usize].to_vec();
        self.store.compound(functor.name, &args)
    }
}
