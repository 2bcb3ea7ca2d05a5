//! The engine's registers that backtracking restores. They are slots of the store, so choice points
//! do not save them, and a program that never changes one pays nothing for it.

use crate::resources::NEVER;
use tllp_store::{Cell, Slot, Store};

/// The current tick.
pub const TIME: Slot = Slot::fixed(0);
/// The earliest time of an `erase` in the current scope.
pub const SLACK: Slot = Slot::fixed(1);
/// The number of the current level: how many `!G` and right sides of `&` enclose the goal.
pub const LEVEL: Slot = Slot::fixed(2);
/// For each of those levels, innermost first, the slack that lets outer resources through.
pub const FILTERS: Slot = Slot::fixed(3);
/// In the left side of `&`, the serial number of the first resource that is not outside it.
pub(crate) const WITH_FLOOR: Slot = Slot::fixed(4);
/// The outer resources that the left side of `&` has consumed, latest first.
pub(crate) const CONSUMED: Slot = Slot::fixed(5);
/// The handlers of `setup_call_cleanup/3`, newest first, each with its choice point.
pub(crate) const CLEANUPS: Slot = Slot::fixed(6);
/// In a program that is watched, the span of the current goal.
pub const PLACE: Slot = Slot::fixed(7);
/// How many of the tracer's boxes are open.
pub const TRACE_DEPTH: Slot = Slot::fixed(8);

/// Sets those that do not start as `[]`.
pub(crate) fn initialise(store: &mut Store) {
    for slot in [TIME, LEVEL, WITH_FLOOR, TRACE_DEPTH] {
        store.set_slot_untrailed(slot, Cell::int(0));
    }
    store.set_slot_untrailed(SLACK, Cell::int(NEVER));
}
