//! Linear constraints over the rationals, in three parts.
//!
//! | Part | Where | Its job |
//! |---|---|---|
//! | Engine | `library/clpq.pl` | Unifies and copies constrained variables, and holds constraints until they are linear |
//! | Interface | [`builtins`], `variables`, `linearize`, `interface` | Computes what is known, sends the rest, and keeps the solver in step with backtracking |
//! | Solver | `simplex`, `tableau`, `project` | Decides, determines variables, optimises and projects |
//!
//! The interface knows a solver only by the `protocol`, so ours (`service`) may run inline, and
//! ours or any other as a child (`process`).

pub mod builtins;
mod fraction;
mod interface;
mod linear;
mod linearize;
mod process;
mod project;
mod protocol;
mod residual;
mod service;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;
mod variables;

pub use process::SolverCommand;
pub use service::serve;

use protocol::{Reply, Request};

/// Whatever answers the protocol's requests, in their order.
trait Solver {
    fn send(&mut self, request: Request);

    /// The next reply, if it has come. With `wait` it may block, but only for a moment, so that
    /// the caller can notice an interrupt.
    fn receive(&mut self, wait: bool) -> Result<Option<Reply>, Fault>;
}

/// What a solver did wrong, as the rest of a sentence that starts with its name.
#[derive(Clone, PartialEq, Debug)]
struct Fault(String);

/// The start of a line from another program, safe to show.
fn excerpt(line: &str) -> String {
    const LENGTH: usize = 60;
    let line = line.trim();
    let start: String = line.chars().take(LENGTH).flat_map(char::escape_debug).collect();
    format!("`{start}{}`", if line.chars().nth(LENGTH).is_some() { "..." } else { "" })
}
