//! Timed resources: the table, picking one up for a call, and the instructions for the connectives.
//!
//! The table is changed in place and trailed. Only the entries that can still be used are linked into
//! its indexes, keyed by time and by the arguments that calls bind, so a look-up never walks what is
//! consumed, out of scope or due at another tick.
//!
//! The registers of the paper's machine are [`crate::machine::Slot`]s, so choice points do not save
//! them and a program without resources pays nothing.

mod entry;
mod filter;
mod formula;
mod instructions;
mod pickup;
mod plain;
mod store;
mod table;

pub(crate) use entry::{Id, State};
pub use filter::FilterView;
pub use instructions::BUILTINS;
pub(crate) use store::Resources;

/// The slack of a goal in which no `erase` has run.
pub(crate) const NEVER: i64 = *tllp_ir::SMALL_INTS.end();
