//! The handlers of `setup_call_cleanup/3`. Each belongs to a choice point, and is due once a cut or an
//! exception has removed that.

use crate::{Machine, slots};
use tllp_frontend::names;
use tllp_store::{Attributes, Cell};

impl Machine {
    /// Has `handler` run once the newest choice point is gone.
    pub(crate) fn push_cleanup(&mut self, handler: Cell) {
        let entry =
            self.store.compound(names::MINUS, &[self.store.newest_choice().to_cell(), handler]);
        let entries = self.store.cons(entry, self.store.slot(slots::CLEANUPS));
        self.set_cleanups(entries);
    }

    /// Takes the newest handler, if it belongs to `choice`.
    pub(crate) fn withdraw_cleanup(&mut self, choice: Cell) -> Option<Cell> {
        self.pop_cleanup_if(|own| own == choice)
    }

    /// Takes the newest handler, if its choice point is gone.
    fn pop_due_cleanup(&mut self) -> Option<Cell> {
        let newest = self.store.newest_choice().to_cell();
        self.pop_cleanup_if(|own| own.bits() < newest.bits())
    }

    fn pop_cleanup_if(&mut self, is_wanted: impl Fn(Cell) -> bool) -> Option<Cell> {
        let (entry, rest) = self.store.slot(slots::CLEANUPS).as_cons()?;
        let [choice, handler] = entry.args_of(names::MINUS)?;
        is_wanted(choice).then(|| {
            self.set_cleanups(rest);
            handler
        })
    }

    /// Copies the handlers that are due, so that they outlive backtracking. An exception of
    /// theirs is dropped: they run when the catch for the first one has already been left.
    pub(super) fn orphan_cleanups(&mut self) {
        while let Some(handler) = self.pop_due_cleanup() {
            let args = [handler, self.store.new_var(), names::TRUE.into()];
            let handler = self.store.compound(names::CATCH, &args);
            let mut orphans = std::mem::take(&mut self.control.orphaned_cleanups);
            orphans.push(&mut self.store, handler, Attributes::Keep);
            self.control.orphaned_cleanups = orphans;
        }
    }

    /// The list of handlers that a cut or an exception has made due, if there are any.
    #[inline]
    pub(crate) fn take_due_cleanups(&mut self) -> Option<Cell> {
        if self.store.slot(slots::CLEANUPS) == Cell::NIL
            && self.control.orphaned_cleanups.size() == 0
        {
            return None;
        }
        let handlers: Vec<Cell> = std::iter::from_fn(|| self.pop_due_cleanup()).collect();
        let handlers = self.store.list(&handlers);
        let all =
            std::mem::take(&mut self.control.orphaned_cleanups).load(&mut self.store, handlers);
        (all != Cell::NIL).then_some(all)
    }

    fn set_cleanups(&mut self, entries: Cell) {
        let newest = entries.as_cons().and_then(|(entry, _)| entry.args_of(names::MINUS));
        self.store.set_slot(slots::CLEANUPS, entries);
        self.store.set_slot(
            slots::CLEANUP_CHOICE,
            newest.map_or(slots::NO_CLEANUP, |[choice, _]| choice),
        );
    }

    /// Follows a cut. Native code has the same test in line.
    #[inline(always)]
    pub(crate) fn note_cut(&mut self) {
        if self.store.slot(slots::CLEANUP_CHOICE).bits()
            < self.store.newest_choice().to_cell().bits()
        {
            self.store.note_due();
        }
    }
}
