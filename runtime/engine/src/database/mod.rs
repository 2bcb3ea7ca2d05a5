//! Clauses as indexed data: dynamic predicates, and static ones too large to compile.
//!
//! A call sees the clauses as they were when it began, by their generations. A retracted clause
//! leaves its clause set at once, unless a choice point may still reach it. A fact is unified from its
//! stored term; `rules` says what becomes of a rule.

mod chains;
mod clauses;
mod references;
mod rules;
mod search;
mod update;

pub use clauses::{Clause, ClauseSet};
pub use references::Reference;
pub use search::Purpose;
