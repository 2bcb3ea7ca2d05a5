//! Linear constraints over the rationals.
//!
//! | Part | Modules | Its job |
//! |---|---|---|
//! | Interface | `interface` | Keeps a solver in step with an engine that backtracks |
//! | Solver | `simplex`, `tableau`, `project` | Decides, determines variables, optimises and projects |
//!
//! The interface knows a solver only by the `protocol`, so ours (`service`) may run inline, and
//! ours or any other as a child (`process`).

mod constraint;
mod fraction;
mod interface;
#[allow(unsafe_code, reason = "it waits on pipes through the C library")]
mod process;
mod project;
mod protocol;
mod service;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub use process::SolverCommand;
pub use service::serve;

pub use constraint::{Constraint, Linear, Relation, Var, is_positive};
pub use fraction::Fraction;
pub use interface::Interface;
pub use protocol::{Reply, Request};

/// Whatever answers the protocol's requests, in their order.
trait Solver: Send {
    fn send(&mut self, request: Request);

    /// The next reply, if it has come. With `wait` it may block, but only for a moment, so that
    /// the caller can notice an interrupt.
    fn receive(&mut self, wait: bool) -> Result<Option<Reply>, Fault>;
}

/// What a solver did wrong, as the rest of a sentence that starts with its name.
#[derive(Clone, PartialEq, Debug)]
pub struct Fault(String);

/// The start of a line from another program, safe to show.
fn excerpt(line: &str) -> String {
    const LENGTH: usize = 60;
    let line = line.trim();
    let start: String = line.chars().take(LENGTH).flat_map(char::escape_debug).collect();
    format!("`{start}{}`", if line.chars().nth(LENGTH).is_some() { "..." } else { "" })
}
