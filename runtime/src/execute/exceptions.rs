//! `catch/3` and `throw/1`, and the handlers of `setup_call_cleanup/3`.
//!
//! `catch/3` leaves a choice point with its catcher and a flag. The flag is unbound while its goal
//! runs: the goal's exit binds it, and backtracking into the goal unbinds it again.

use crate::error::Result;
use crate::machine::{Kind, Slot};
use crate::term::{Attributes, Cell, TermBuffer};
use crate::{Exception, Machine};
use tllp_frontend::names;
use tllp_ir::Site;

/// The words of a catch: the catcher, the flag, and how many `findall/3` were running.
const CATCH_WORDS: usize = 3;

impl Machine {
    pub(crate) fn enter_catch(&mut self, catcher: Cell, flag: Cell) -> Result<()> {
        self.push_search(
            Kind::Catch,
            &[catcher, flag, Cell::int(self.control.bags.len() as i64)],
            0,
        )
    }

    pub(crate) fn exit_catch(&mut self, flag: Cell) {
        if self.alternative().kind.get() == Kind::Catch
            && self.search_words(CATCH_WORDS)[1].deref() == flag
        {
            self.pop_choice();
        } else {
            self.unify(flag, Cell::NIL);
        }
    }

    /// Backtracks to the catch that takes the exception, which then returns a second time. Gives the
    /// exception back if the query's barrier comes first.
    #[cold]
    pub(super) fn unwind(&mut self, exception: Exception) -> Result<()> {
        self.control.error_site = Site(self.regs.site);
        let Exception::Ball(ball) = exception else { return Err(exception) };
        let mut copy = TermBuffer::default();
        copy.push(self, ball, Attributes::Keep);
        loop {
            let kind = self.alternative().kind.get();
            let active = kind == Kind::Catch && self.search_words(CATCH_WORDS)[1].is_var();
            if !active && kind != Kind::Barrier {
                self.pop_choice();
                continue;
            }
            self.orphan_cleanups();
            self.restore_choice();
            let ball = copy.load(self, Cell::NIL).word(0);
            if !active {
                return Err(Exception::Ball(ball));
            }
            let &mut [catcher, flag, bags] = self.search_words(CATCH_WORDS) else { continue };
            self.pop_choice();
            let mark = self.trail_mark();
            if self.unify_trailing_all(catcher, ball) && self.unify(flag, names::TRUE.into()) {
                self.drop_bags(bags.int_value() as usize);
                return Ok(());
            }
            self.undo_to(mark);
        }
    }

    /// Drops the answers of every `findall/3` but the outermost `keep`.
    #[inline]
    pub(crate) fn drop_bags(&mut self, keep: usize) {
        while self.control.bags.len() > keep {
            let cells = self.control.bags.pop().map_or(0, |bag| bag.size());
            self.refund(cells * size_of::<Cell>());
        }
    }

    /// Has `handler` run once the newest choice point is gone.
    pub(crate) fn push_cleanup(&mut self, handler: Cell) {
        let entry = self.compound(names::MINUS, &[self.choice_cell(), handler]);
        let entries = self.cons(entry, self.slot(Slot::CLEANUPS));
        self.set_slot(Slot::CLEANUPS, entries);
    }

    /// Takes the newest handler whose choice point is gone.
    fn pop_due_cleanup(&mut self) -> Option<Cell> {
        let (entry, rest) = self.slot(Slot::CLEANUPS).as_cons()?;
        let [choice, handler] = entry.args_of(names::MINUS)?;
        (choice.bits() < self.choice_cell().bits()).then(|| {
            self.set_slot(Slot::CLEANUPS, rest);
            handler
        })
    }

    /// Copies the handlers that are due, so that they outlive backtracking. An exception of
    /// theirs is dropped: they run when the catch for the first one has already been left.
    pub(super) fn orphan_cleanups(&mut self) {
        while let Some(handler) = self.pop_due_cleanup() {
            let args = [handler, self.new_var(), names::TRUE.into()];
            let handler = self.compound(names::CATCH, &args);
            let mut orphans = std::mem::take(&mut self.control.orphaned_cleanups);
            orphans.push(self, handler, Attributes::Keep);
            self.control.orphaned_cleanups = orphans;
        }
    }

    /// The list of handlers that a cut or an exception has made due, if there are any.
    #[inline]
    pub(crate) fn take_due_cleanups(&mut self) -> Option<Cell> {
        if self.slot(Slot::CLEANUPS) == Cell::NIL && self.control.orphaned_cleanups.size() == 0 {
            return None;
        }
        let handlers: Vec<Cell> = std::iter::from_fn(|| self.pop_due_cleanup()).collect();
        let handlers = self.list(&handlers);
        let all = std::mem::take(&mut self.control.orphaned_cleanups).load(self, handlers);
        (all != Cell::NIL).then_some(all)
    }
}
