//! Timed resources: keeping them, finding them for a call, and the instructions for the connectives.
//!
//! A resource's *entry* is a record on the heap, whose state is a variable that consuming binds. So
//! backtracking gives resources back, and takes new ones away, as it does any term. Each predicate's entries are
//! listed in a *pool*, with hash indexes that native code reads too. An entry stays there once it is *dead*:
//! consumed, or out of scope. Look-ups pass the dead, and the collector takes them out.
//!
//! Which of two records is the older is told by their addresses. The registers are in [`crate::slots`].

mod calls;
mod chains;
mod clock;
mod entry;
mod formula;
mod levels;
mod listing;
mod pickup;
mod pool;
mod quantifiers;
mod scopes;
mod search;
mod stack;
mod tidy;

pub use chains::{Node, View, Witness};
pub(crate) use entry::Entry;
pub use entry::{LEVEL_SHIFT, POOL_SHIFT};
pub use listing::{Id, Listed};
pub use pickup::FINISHED;
pub(crate) use pool::{Front, Member, NO_POOL};
pub use pool::{MAX_NATIVE_ARITY, Options, Resources};
pub use search::LOOKAHEAD;

pub use crate::index::{FIRST_KEY, KEY_FACTOR};

use crate::builtin::{Builtin, det, function};

/// The slack of a goal in which no `erase` has run.
pub const NEVER: i64 = *tllp_ir::SMALL_INTS.end();

pub const BUILTINS: &[Builtin] = &[
    det("$add_formula(+Module, :Formula, +Unlimited)", formula::add_formula, ""),
    det("$top", scopes::top, ""),
    function("$delay(+Expression, +Earlier, -Ticks)", clock::delay, ""),
    function("$begin_bang(-Saved)", levels::begin_bang, ""),
    det("$end_bang(+Saved)", levels::end_bang, "").ending(),
    function("$begin_with(-Left)", levels::begin_with, ""),
    function("$mid_with(+Left, -Right)", levels::mid_with, "").ending(),
    det("$end_with(+Right)", levels::end_with, "").ending(),
    function("$outer_variables(@Free, -Variables)", quantifiers::outer_variables, ""),
    function("$new_constant(-Constant)", quantifiers::new_constant, ""),
    det("$end_forall(+Constant, @Variables)", quantifiers::end_forall, "").ending(),
];
