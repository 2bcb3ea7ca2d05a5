//! How another layer takes part in backtracking and in garbage collection.

use crate::Cell;

/// State outside the store that holds terms, and whose changes go on the trail.
///
/// A change is recorded as a number of up to 60 bits, which only the client understands. See
/// [`crate::Store::trail_change`].
pub trait Client {
    /// Undoes a change.
    fn undo(&mut self, change: i64);

    /// Undoes a change that was recorded with the value that it replaced.
    fn restore(&mut self, change: i64, old: i64);

    /// Says which of these changes, oldest first, are worth keeping on the trail. No choice point
    /// lies between them, so they are only ever undone together.
    fn tidy(&mut self, changes: &[i64]) -> Vec<bool>;

    /// Visits every term that it holds. The collector may replace each by its moved copy.
    fn each_root(&mut self, visit: &mut impl FnMut(&mut Cell));
}
