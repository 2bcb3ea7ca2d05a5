//! Timed resources: keeping them, picking one up for a call, and the instructions for the connectives.
//!
//! Each predicate's resources are in a *pool*, which is changed in place and trailed. Only the entries that
//! can still be used are linked into its indexes, keyed by time and by the arguments that calls bind. So a
//! look-up never walks what is consumed, out of scope or due at another tick.
//!
//! The registers of the paper's machine are in [`crate::slots`].

mod entry;
mod filter;
mod formula;
mod instructions;
mod pickup;
mod plain;
mod pool;
mod scope;

pub use entry::{Entry, Id, State};
pub use filter::FilterView;
pub use instructions::BUILTINS;
pub use scope::Resources;

/// The slack of a goal in which no `erase` has run.
pub const NEVER: i64 = *tllp_ir::SMALL_INTS.end();
