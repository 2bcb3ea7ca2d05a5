//! Running goals: the dispatcher that both engines come back to, and what it does for them.

mod alarms;
mod arithmetic;
mod bodies;
pub(crate) mod builtins;
mod call_cache;
mod checks;
mod cleanups;
mod dispatch;
mod due;
mod exceptions;
mod exhaustion;
mod meta;
pub mod native;
pub mod primitives;
mod query;
mod shortcuts;
mod timer;

pub use arithmetic::Postfix;
pub use call_cache::{CALL_CACHE_BITS, CALL_CACHE_FACTOR, CachedCall};
pub use exhaustion::Exhaustion;
pub use native::Stubs;
pub use query::Query;
pub use timer::Timer;

use crate::Machine;
use crate::emulator::Op;
use tllp_ir::{PredId, Site};
use tllp_store::{Cell, Exception, NativeCode, TermBuffer};

/// What the machine does next. Arguments are in the first registers.
#[derive(Clone, Copy)]
pub enum Next {
    Call(PredId),
    /// Tries a predicate's program clauses, and not its resources.
    Clauses(PredId),
    /// Returns to the continuation.
    Proceed,
    /// Backtracks.
    Fail,
    Throw(Exception),
    Emulate(*const Op),
    Native(NativeCode),
}

/// The state of control that is not on the stack.
#[derive(Default)]
pub(crate) struct Control {
    /// The answers of each `findall/3` that is running, innermost last.
    pub bags: Vec<TermBuffer>,
    pub spare_bag: TermBuffer,
    pub bodies: bodies::Bodies,
    /// Cleanup handlers that an exception has passed, and that have yet to run.
    pub orphaned_cleanups: TermBuffer,
    /// What a runtime call from native code has raised.
    pub raised: Option<Exception>,
    /// How the query ended, while native code returns.
    pub outcome: Option<tllp_store::Result<bool>>,
    /// A panic under native code, while that returns.
    pub panic: Option<Box<dyn std::any::Any + Send>>,
    /// How many queries are open, one inside the other.
    pub depth: usize,
    /// Working memory for arithmetic.
    pub numbers: Vec<tllp_store::Number>,
    /// The place of the last exception.
    pub error_site: Site,
    pub exhaustion: Option<Exhaustion>,
    /// The predicate at whose entry the last heap check has failed.
    pub checked_at: Option<PredId>,
    /// Each [`Routine`] that has been needed.
    pub routines: [Option<PredId>; Routine::COUNT],
    /// The module of `library/tabling.pl`, once it has been needed.
    pub tabling_module: Option<tllp_frontend::Atom>,
    /// For each depth of query that has been reached, the slot that holds its goal.
    pub query_terms: Vec<tllp_store::Slot>,
    pub alarms: alarms::Alarms,
}

/// The predicates of the library that the dispatcher itself calls.
#[derive(Clone, Copy)]
pub(crate) enum Routine {
    Interpret,
    Wake,
    WakeAndResume,
    ResumeWithoutDirect,
}

impl Routine {
    const COUNT: usize = 4;
    const NAMES: [&str; Self::COUNT] =
        ["$call", "$wake", "$wake_and_resume", "$resume_without_direct"];
}

impl Machine {
    #[inline]
    fn call_routine(&mut self, routine: Routine, args: &[Cell]) -> Next {
        self.store.regs.x[..args.len()].copy_from_slice(args);
        let known = self.control.routines[routine as usize];
        let pred =
            known.unwrap_or_else(|| self.system_pred(Routine::NAMES[routine as usize], args.len()));
        Next::Call(*self.control.routines[routine as usize].insert(pred))
    }
}
