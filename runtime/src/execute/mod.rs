//! Running goals: the dispatcher that both engines come back to, and what it does for them.

mod arithmetic;
mod dispatch;
mod exceptions;
mod meta;
pub mod native;
mod query;
mod signals;
mod timer;

pub use arithmetic::Formula;
pub use native::Stubs;
pub use query::Query;
pub(crate) use signals::Signals;
pub use signals::{Interrupter, Signal};
pub use timer::Timer;

use crate::Exception;
use crate::emulator::Op;
use crate::machine::NativeCode;
use crate::term::TermBuffer;
use tllp_ir::{PredId, Site};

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
    /// Cleanup handlers that an exception has passed, and that have yet to run.
    pub orphaned_cleanups: TermBuffer,
    /// What a runtime call from native code has raised.
    pub raised: Option<Exception>,
    /// How the query ended, while native code returns.
    pub outcome: Option<crate::error::Result<bool>>,
    /// A panic under native code, while that returns.
    pub panic: Option<Box<dyn std::any::Any + Send>>,
    /// How many queries are open, one inside the other.
    pub depth: usize,
    /// Working memory for arithmetic.
    pub numbers: Vec<crate::arith::Number>,
    /// The place of the last exception.
    pub error_site: Site,
    /// The predicate that interprets control constructs, once it has been needed.
    pub interpreter: Option<PredId>,
}
