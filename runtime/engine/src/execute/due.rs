//! Running goals in the middle of others: those that a binding has woken, and cleanup handlers.
//!
//! They run before the next call or return. Compiled code that would do anything else first leaves by a
//! side exit.

use super::{Next, Routine};
use crate::{Machine, slots};
use tllp_frontend::names;
use tllp_ir::PredId;
use tllp_store::Cell;

impl Machine {
    /// The list of what is due, for `'$wake'/1`. Nothing is due after this.
    pub(crate) fn take_due(&mut self) -> Cell {
        let cleanups = self.take_due_cleanups().map(|handlers| {
            let mark = Cell::int(self.pause_alarms() as i64);
            let item = self.store.structure("cleanups", &[handlers, mark]);
            self.store.list(&[item])
        });
        self.store.take_wakeups(cleanups.unwrap_or(Cell::NIL))
    }

    /// Runs what is due, and then returns.
    #[cold]
    pub(crate) fn wake_and_proceed(&mut self) -> Next {
        match self.take_due() {
            Cell::NIL => Next::Proceed,
            due => self.call_routine(Routine::Wake, &[due]),
        }
    }

    /// Runs what is due, if anything is after all, and then makes a call whose arguments are in the registers.
    #[cold]
    pub(crate) fn wake_before(&mut self, pred: PredId) -> Option<Next> {
        let due = Some(self.take_due()).filter(|&due| due != Cell::NIL)?;
        let call = self.suspend_call(pred);
        Some(self.call_routine(Routine::WakeAndResume, &[due, call]))
    }

    /// Makes a call again for which the native stack was too small, with the predicate's direct code out
    /// of use for as long as that call runs.
    #[cold]
    pub(super) fn call_without_direct(&mut self, pred: PredId) -> Next {
        let call = self.suspend_call(pred);
        self.call_routine(Routine::ResumeWithoutDirect, &[slots::too_deep_bit(pred), call])
    }

    /// A term for the call whose arguments are in the registers.
    fn suspend_call(&mut self, pred: PredId) -> Cell {
        let goal = self.called_goal(pred);
        self.store.compound(names::MINUS, &[Cell::int(pred.as_u32().into()), goal])
    }

    /// Makes the call that [`Self::suspend_call`] has made a term of, which is in the first register.
    pub(super) fn resume_call(&mut self) -> Next {
        let Some([pred, goal]) = self.store.regs.x[0].args_of(names::MINUS) else {
            return Next::Fail;
        };
        self.store
            .regs
            .x
            .iter_mut()
            .zip(goal.arguments())
            .for_each(|(register, arg)| *register = arg);
        Next::Call(PredId::from_u32(pred.int_value() as u32))
    }
}
