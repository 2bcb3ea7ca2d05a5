//! The engine's registers that backtracking restores. They are slots of the store, so choice points
//! do not save them, and a program that never changes one pays nothing for it.

use tllp_store::{Cell, Slot, Store};

/// The current tick.
pub const TIME: Slot = Slot::fixed(0);
/// The marks of the `erase`s that have run, and of the scopes that are open.
pub const ERASES: Slot = Slot::fixed(1);
pub const SCOPES: Slot = Slot::fixed(11);
/// The newest entry of a resource that is in scope.
pub const NEWEST: Slot = Slot::fixed(12);
/// How many `forall X \ G` enclose the goal.
pub(crate) const FORALL_DEPTH: Slot = Slot::fixed(13);
/// How many tabled calls around the goal are filling their tables.
pub(crate) const TABLE_DEPTH: Slot = Slot::fixed(14);
/// The number of the current level: how many `!G` and right sides of `&` enclose the goal.
pub const LEVEL: Slot = Slot::fixed(2);
/// For each of those levels, innermost first, the slack that lets outer resources through.
pub const FILTERS: Slot = Slot::fixed(3);
/// In the left side of `&`, a record that is newer than just the resources outside it.
pub const WITH_FLOOR: Slot = Slot::fixed(4);
/// The outer resources that the left side of `&` has consumed, latest first.
pub(crate) const CONSUMED: Slot = Slot::fixed(5);
/// The handlers of `setup_call_cleanup/3`, newest first, each with its choice point.
pub(crate) const CLEANUPS: Slot = Slot::fixed(6);
/// In a program that is watched, the span of the current goal.
pub const PLACE: Slot = Slot::fixed(7);
/// How many of the tracer's boxes are open.
pub const TRACE_DEPTH: Slot = Slot::fixed(8);

/// The choice point of the newest cleanup handler. Without one, no choice point is newer than this.
pub const CLEANUP_CHOICE: Slot = Slot::fixed(9);
/// The predicates whose direct code has run out of native stack in a call that is still running. See
/// [`too_deep_bit`].
pub const TOO_DEEP: Slot = Slot::fixed(10);

pub(crate) const NO_CLEANUP: Cell = Cell::int(*tllp_ir::SMALL_INTS.end());

/// A predicate's bit in [`TOO_DEEP`], which it shares with some others.
pub fn too_deep_bit(pred: tllp_ir::PredId) -> Cell {
    Cell::int(1 << (pred.as_u32() % 59))
}

/// Sets those that do not start as `[]`.
pub(crate) fn initialise(store: &mut Store) {
    for slot in [
        TIME,
        ERASES,
        SCOPES,
        NEWEST,
        FORALL_DEPTH,
        TABLE_DEPTH,
        LEVEL,
        WITH_FLOOR,
        TRACE_DEPTH,
        TOO_DEEP,
    ] {
        store.set_slot_untrailed(slot, Cell::int(0));
    }

    store.set_slot_untrailed(CLEANUP_CHOICE, NO_CLEANUP);
}
