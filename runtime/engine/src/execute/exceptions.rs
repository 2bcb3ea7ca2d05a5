//! `catch/3` and `throw/1`.
//!
//! `catch/3` leaves a choice point with its catcher and a flag. The flag is unbound while its goal
//! runs: the goal's exit binds it, and backtracking into the goal unbinds it again.

use crate::Machine;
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
        self.store.forget_due();
        let Exception::Ball(ball) = exception else { return Err(exception) };
        if self.store.take_exhausted() {
            self.note_exhaustion();
        }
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
            self.abandon_tables();
            self.abandon_alarms();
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
                if self.control.orphaned_cleanups.size() > 0 {
                    self.store.note_due();
                }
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
}
