//! The commonest search, with nothing in it that it does not need: once-only facts about atoms and
//! small integers, outside `&` and `!G`, with no tool watching. Backtracking searches spend their time
//! here. It leaves the same choice points and trail as [`super::pickup`], which takes every other case.

use super::entry::{Change, Id, State};
use super::pool::Pool;
use crate::index::{Arguments, Call, Key, NONE};
use crate::{Machine, slots};
use tllp_ir::Usage;
use tllp_store::{Cell, Kind, REGISTER_COUNT, Store};

impl Pool {
    /// The start of a call's chain, if the pool's one index is for such calls.
    #[inline(always)]
    fn first_plain(&self, args: &[Cell], now: i64) -> Option<u32> {
        let (index, call) = (self.indexes.first()?, Call::of(args, Arguments::ALL));
        index.selector.is_on(call.bound).then(|| index.first(Key::timed(call.key, now)))
    }
}

/// A search of a pool that is in the state that this module is for.
struct PlainSearch<'m> {
    store: &'m mut Store,
    pool: &'m mut Pool,
    clock: &'m mut u64,
    number: u32,
}

impl Machine {
    #[inline(always)]
    fn plain_search(&mut self, number: u32) -> Option<PlainSearch<'_>> {
        let enclosed =
            self.store.slot(slots::LEVEL).bits() | self.store.slot(slots::WITH_FLOOR).bits() != 0;
        let pool = &mut self.resources.pools[number as usize];
        let is_plain = pool.is_plain && !enclosed && self.observer.is_none();
        is_plain.then_some(PlainSearch {
            store: &mut self.store,
            pool,
            clock: &mut self.resources.clock,
            number,
        })
    }

    /// Consumes the first resource for a ground call of the first `count` operands. Gives whether that
    /// has succeeded, or `None` if it has done nothing.
    #[inline(always)]
    pub(super) fn consume_plain(
        &mut self,
        number: u32,
        count: usize,
        usage: Usage,
    ) -> Option<bool> {
        let search = self.plain_search(number)?;
        let args = search.store.regs.operands.get(..count)?;
        let slot = search.pool.first_plain(args, search.now())?;
        if slot == NONE {
            return Some(false);
        }
        let entry = &search.pool.entries[slot as usize];
        let matches = entry.time == search.now()
            && args.iter().zip(entry.head.arguments()).all(|(arg, own)| arg.deref() == own.deref());
        matches.then(|| usage == Usage::Peek || search.take(slot))
    }

    /// Starts a call, with the same outcomes.
    #[inline(always)]
    pub(crate) fn pickup_plain(&mut self, number: u32) -> Option<bool> {
        let search = self.plain_search(number)?;
        let arity = search.pool.arity;
        let slot = search.pool.first_plain(search.store.regs.x.get(..arity)?, search.now())?;
        if slot == NONE {
            return Some(false);
        }
        let next = search.pool.indexes.first()?.next(slot);
        if next != NONE {
            let words = [Id { pool: number, slot: 0 }.to_cell(), Cell::int(next.into())];
            search.store.push_search(Kind::ResourceRetry, &words, arity).ok()?;
        }
        Some(search.unify_and_take(slot))
    }

    /// Backtracks into a search with one chain, as [`Self::pickup_plain`] starts one.
    #[inline(always)]
    pub(crate) fn retry_plain(&mut self) -> Option<bool> {
        self.store.resume_search(2, &mut self.resources);
        let &mut [place, slot, ..] = self.store.search_words() else { return None };
        let slot = slot.int_value() as u32;
        let search = self.plain_search(Id::from_cell(place).pool).filter(|_| slot != NONE)?;
        match search.pool.indexes.first()?.next(slot) {
            NONE => search.store.pop_choice(),
            next => search.store.search_words()[1] = Cell::int(next.into()),
        }
        Some(search.unify_and_take(slot))
    }
}

impl PlainSearch<'_> {
    #[inline(always)]
    fn now(&self) -> i64 {
        self.store.slot(slots::TIME).int_value()
    }

    #[inline(always)]
    fn unify_and_take(self, slot: u32) -> bool {
        let entry = &self.pool.entries[slot as usize];
        // Keys are hashes, so even the time may differ.
        if entry.time != self.now() {
            return false;
        }
        for (index, own) in entry.head.arguments().enumerate() {
            if !self.store.unify_immediate(self.store.regs.x[index % REGISTER_COUNT], own.deref()) {
                return false;
            }
        }
        self.take(slot)
    }

    #[inline(always)]
    fn take(self, slot: u32) -> bool {
        *self.clock += 1;
        self.pool.withdraw(slot, State::Consumed, *self.clock);
        self.store.trail_change(Id { pool: self.number, slot }.record(Change::Consumed));
        true
    }
}
