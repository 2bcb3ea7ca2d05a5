//! How another layer takes part in backtracking and in garbage collection.

use crate::{Cell, Past};

/// State outside the store that holds terms, and whose changes go on the trail.
///
/// A change is recorded as a number of up to 60 bits, which only the client understands. See
/// [`crate::Store::trail_change`].
pub trait Client {
    /// Undoes a change. The terms that were built before it are still there.
    fn undo(&mut self, change: i64);

    /// Whether any change of its is on the trail.
    fn has_changes(&self) -> bool;

    /// Says which of these changes, oldest first, are worth keeping on the trail. No choice point lies
    /// between them, so they are only ever undone together. The collector asks about the newest first.
    fn tidy(&mut self, changes: &[i64], past: &Past) -> Vec<bool>;

    /// Follows the last [`Self::tidy`] of a collection.
    fn finish_tidying(&mut self);

    /// Visits every term that it holds. The collector may replace each by its moved copy.
    fn each_root(&mut self, visit: &mut impl FnMut(&mut Cell));
}
