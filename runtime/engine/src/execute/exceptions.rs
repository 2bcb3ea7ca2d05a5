//! `catch/3` and `throw/1`, and the handlers of `setup_call_cleanup/3`.
//!
//! `catch/3` leaves a choice point with its catcher and a flag. The flag is unbound while its goal
//! runs: the goal's exit binds it, and backtracking into the goal unbinds it again.

use crate::{Machine, slots};
use tllp_frontend::names;
use tllp_store::{Attributes, Cell, Exception, Kind, Result, TermBuffer};

impl Machine {
    /// The words of a catch are the catcher, the flag, and how many `findall/3` were running.
    pub(crate) fn enter_catch(&mut self, catcher: Cell, flag: Cell) -> Result<()> {
        self.store.push_search(
            Kind::Catch,
            &[catcher, flag, Cell::int(self.control.bags.len() as i64)],
            0,
        )
    }

    pub(crate) fn exit_catch(&mut self, flag: Cell) {
        if self.store.alternative().kind.get() == Kind::Catch
            && self.store.search_words()[1].deref() == flag
        {
            self.store.pop_choice();
        } else {
            self.store.unify(flag, Cell::NIL);
        }
    }

    /// Backtracks to the catch that takes the exception, which then returns a second time. Gives the
    /// exception back if the query's barrier comes first.
    #[cold]
    pub(super) fn unwind(&mut self, exception: Exception) -> Result<()> {
        self.control.error_site = self.store.regs.site;
        let Exception::Ball(ball) = exception else { return Err(exception) };
        let mut copy = TermBuffer::default();
        copy.push(&mut self.store, ball, Attributes::Keep);
        loop {
            let kind = self.store.alternative().kind.get();
            let active = kind == Kind::Catch && self.store.search_words()[1].is_var();
            if !active && kind != Kind::Barrier {
                self.store.pop_choice();
                continue;
            }
            self.orphan_cleanups();
            self.store.restore_choice(&mut self.resources);
            let ball = copy.load_first(&mut self.store).unwrap_or(Cell::NIL);
            if !active {
                return Err(Exception::Ball(ball));
            }
            let &mut [catcher, flag, bags] = self.store.search_words() else { continue };
            self.store.pop_choice();
            let mark = self.store.trail_mark();
            if self.store.unify_trailing_all(catcher, ball)
                && self.store.unify(flag, names::TRUE.into())
            {
                self.drop_bags(bags.int_value() as usize);
                return Ok(());
            }
            self.store.undo_bindings(mark);
        }
    }

    /// Drops the answers of every `findall/3` but the outermost `keep`.
    #[inline]
    pub(crate) fn drop_bags(&mut self, keep: usize) {
        while self.control.bags.len() > keep {
            let cells = self.control.bags.pop().map_or(0, |bag| bag.size());
            self.store.refund(cells * size_of::<Cell>());
        }
    }

    /// Has `handler` run once the newest choice point is gone.
    pub(crate) fn push_cleanup(&mut self, handler: Cell) {
        let entry =
            self.store.compound(names::MINUS, &[self.store.newest_choice().to_cell(), handler]);
        let entries = self.store.cons(entry, self.store.slot(slots::CLEANUPS));
        self.store.set_slot(slots::CLEANUPS, entries);
    }

    /// Takes the newest handler whose choice point is gone.
    fn pop_due_cleanup(&mut self) -> Option<Cell> {
        let (entry, rest) = self.store.slot(slots::CLEANUPS).as_cons()?;
        let [choice, handler] = entry.args_of(names::MINUS)?;
        (choice.bits() < self.store.newest_choice().to_cell().bits()).then(|| {
            self.store.set_slot(slots::CLEANUPS, rest);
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
}
