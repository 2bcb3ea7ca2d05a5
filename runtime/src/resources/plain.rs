//! The commonest search, with nothing in it that it does not need: once-only facts about atoms and
//! small integers, outside `&` and `!G`, with no tool watching. Backtracking searches spend their time
//! here. It leaves the same choice points and trail as [`super::pickup`], which takes every other case.

use super::entry::{Change, Id, State};
use super::table::Table;
use crate::Machine;
use crate::index::{Key, NONE, Selector};
use crate::machine::{Kind, Slot};
use crate::term::{Cell, Tag};
use tllp_ir::Usage;

impl Table {
    /// The start of a call's chain, if the table's one index is for such calls.
    #[inline(always)]
    fn first_plain(&self, args: &[Cell], now: i64) -> Option<u32> {
        let (index, (selector, key)) = (self.indexes.first()?, Selector::of_immediates(args)?);
        (selector == index.selector).then(|| index.first(Key::timed(key, now)))
    }
}

impl Machine {
    /// A table, if it and the machine are in the state that this module is for.
    #[inline(always)]
    fn plain_table<'t>(&mut self, number: u32) -> Option<&'t mut Table> {
        let enclosed = self.slot(Slot::LEVEL).bits() | self.slot(Slot::WITH_FLOOR).bits() != 0;
        let table = &mut self.resources.tables[number as usize];
        let is_plain = table.is_plain
            && !enclosed
            && !self.observers.active
            && !self.program.features.coroutines;
        // SAFETY: callers add no table while they hold this one, and let go of it before they reach
        // it through the machine. Holding it saves finding it again after each store.
        is_plain.then(|| unsafe { &mut *std::ptr::from_mut(table) })
    }

    /// Consumes the first resource for a ground call. Gives whether that has succeeded, or `None` if
    /// it has done nothing.
    #[inline(always)]
    pub(super) fn consume_plain(
        &mut self,
        number: u32,
        args: &[Cell],
        usage: Usage,
    ) -> Option<bool> {
        let table = self.plain_table(number)?;
        let slot = table.first_plain(args, self.number_in(Slot::TIME))?;
        if slot == NONE {
            return Some(false);
        }
        let entry = &table.entries[slot as usize];
        let matches = entry.time == self.number_in(Slot::TIME)
            && args
                .iter()
                .zip(entry.head.argument_words())
                .all(|(arg, own)| arg.deref() == own.deref());
        matches.then(|| usage == Usage::Peek || self.take_plain(table, Id { table: number, slot }))
    }

    /// Starts a call, with the same outcomes.
    #[inline(always)]
    pub(crate) fn pickup_plain(&mut self, number: u32) -> Option<bool> {
        let table = self.plain_table(number)?;
        let (index, arity) = (table.indexes.first()?, table.arity);
        let slot = table.first_plain(self.regs.x.get(..arity)?, self.number_in(Slot::TIME))?;
        if slot == NONE {
            return Some(false);
        }
        let next = index.next(slot);
        if next != NONE {
            let words = [Id { table: number, slot: 0 }.to_cell(), Cell::int(next.into())];
            self.push_search(Kind::ResourceRetry, &words, arity).ok()?;
        }
        Some(self.use_plain(table, Id { table: number, slot }))
    }

    /// Backtracks into a search with one chain, as [`Self::pickup_plain`] starts one.
    #[inline(always)]
    pub(crate) fn retry_plain(&mut self) -> Option<bool> {
        self.resume_search(2);
        let words = self.search_words(2);
        let id = Id { table: Id::from_cell(words[0]).table, slot: words[1].int_value() as u32 };
        let table = self.plain_table(id.table).filter(|_| id.slot != NONE)?;
        match table.indexes.first()?.next(id.slot) {
            NONE => self.pop_choice(),
            next => self.search_words(2)[1] = Cell::int(next.into()),
        }
        Some(self.use_plain(table, id))
    }

    #[inline(always)]
    fn use_plain(&mut self, table: &mut Table, id: Id) -> bool {
        let entry = &table.entries[id.slot as usize];
        // Keys are hashes, so even the time may differ.
        if entry.time != self.number_in(Slot::TIME) {
            return false;
        }
        let boundary = self.trail_boundary();
        for (index, &own) in entry.head.argument_words().iter().enumerate() {
            let (arg, own) =
                (self.regs.x[index % crate::machine::REGISTER_COUNT].deref(), own.deref());
            match arg.tag() {
                _ if arg == own => {}
                Tag::Ref => self.bind_below(arg, own, boundary),
                _ => return false,
            }
        }
        self.take_plain(table, id)
    }

    #[inline(always)]
    fn take_plain(&mut self, table: &mut Table, id: Id) -> bool {
        self.resources.clock += 1;
        table.withdraw(id.slot, State::Consumed, self.resources.clock);
        self.push_trail(id.record(Change::Consumed));
        true
    }
}
