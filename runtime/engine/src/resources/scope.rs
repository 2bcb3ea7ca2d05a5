//! The resources of all predicates: their order of scope, and undoing and tidying their changes.

use super::entry::{Change, Entry, Id, State};
use super::filter::FilterView;
use super::pool::Pool;
use crate::index::Index;
use tllp_ir::PredId;
use tllp_store::{Cell, Client};

#[derive(Default)]
pub struct Resources {
    pub(super) pools: Vec<Pool>,
    /// The filter of each predicate, by its number.
    pub(crate) views: Vec<FilterView>,
    /// The newest entry in scope.
    pub(super) top: Id,
    pub(super) clock: u64,
    entries: usize,
    /// The bytes that the machine has been charged for.
    pub(super) charged: usize,
}

impl Resources {
    pub(crate) fn add_pool(&mut self, pred: PredId, arity: usize) -> u32 {
        self.pools.push(Pool::new(pred, arity));

        self.pools.len() as u32 - 1
    }

    /// Notes that a call may succeed with no resource.
    pub(crate) fn note_clauses(&mut self, number: u32) {
        let pool = &mut self.pools[number as usize];
        pool.note_clauses();
        self.views[pool.pred.as_u32() as usize] = pool.view();
    }

    /// The memory that the entries hold, roughly.
    pub(crate) fn bytes(&self) -> usize {
        self.entries * (size_of::<Entry>() + Index::ENTRY_BYTES)
    }

    #[inline]
    pub fn entry(&self, id: Id) -> &Entry {
        &self.pools[id.pool as usize].entries[id.slot as usize]
    }

    #[inline]
    pub(crate) fn entry_mut(&mut self, id: Id) -> &mut Entry {
        &mut self.pools[id.pool as usize].entries[id.slot as usize]
    }

    /// The newest entry in scope.
    pub fn newest(&self) -> Id {
        self.top
    }

    pub fn pred_of(&self, id: Id) -> PredId {
        self.pools[id.pool as usize].pred
    }

    /// The entries in scope, newest first. What is below the oldest is arbitrary.
    pub fn in_scope(&self) -> impl Iterator<Item = Id> {
        let (mut next, mut newer) = (self.top, u64::MAX);
        std::iter::from_fn(move || {
            let entry = self.pools.get(next.pool as usize)?.entries.get(next.slot as usize)?;
            let is_in_scope = matches!(entry.state, State::Available | State::Consumed)
                && entry.serial < std::mem::replace(&mut newer, entry.serial);
            is_in_scope.then(|| std::mem::replace(&mut next, entry.below))
        })
    }

    /// Adds an entry as the newest in scope, and as a resource by itself.
    pub(crate) fn add(&mut self, number: u32, mut entry: Entry) -> Id {
        let pool = &mut self.pools[number as usize];
        let id = Id { pool: number, slot: pool.next_slot() };
        self.clock += 1;
        self.entries += 1;
        (entry.serial, entry.sibling, entry.below) =
            (self.clock, id, std::mem::replace(&mut self.top, id));
        pool.insert(entry);
        self.views[pool.pred.as_u32() as usize] = pool.view();
        id
    }

    /// Makes a new entry one more clause of the resource that `other` belongs to.
    pub(crate) fn join(&mut self, id: Id, other: Id) {
        self.entry_mut(id).sibling = std::mem::replace(&mut self.entry_mut(other).sibling, id);
        for Id { pool, slot } in [id, other] {
            self.pools[pool as usize].note_siblings(slot);
        }
    }

    fn free(&mut self, id: Id) {
        let pool = &mut self.pools[id.pool as usize];
        pool.remove(id.slot);
        self.views[pool.pred.as_u32() as usize] = pool.view();
        self.entries -= 1;
    }

    /// Changes an entry's state, taking it out of the indexes or putting it back.
    #[inline(always)]
    pub(crate) fn set_state(&mut self, id: Id, state: State) {
        let pool = &mut self.pools[id.pool as usize];
        if state == State::Available {
            pool.restore(id.slot);
        } else if pool.entries[id.slot as usize].state == State::Available {
            self.clock += 1;
            pool.withdraw(id.slot, state, self.clock);
        } else {
            pool.entries[id.slot as usize].state = state;
        }
    }

    #[inline(never)]
    fn undo_other(&mut self, record: i64) {
        let (id, change) = Id::from_record(record);
        match change {
            Change::Added => {
                self.top = self.entry(id).below;
                self.free(id);
            }
            Change::Revived => self.set_state(id, State::Consumed),
            Change::LeftUnused | Change::LeftConsumed => {
                self.top = id;
                self.set_state(
                    id,
                    if change == Change::LeftUnused { State::Available } else { State::Consumed },
                );
            }
            Change::Consumed | Change::Level => {}
        }
    }
}

impl Client for Resources {
    #[inline(always)]
    fn undo(&mut self, record: i64) {
        match Id::from_record(record) {
            (id, _) if record & 7 == Change::Consumed as i64 => {
                self.set_state(id, State::Available)
            }
            _ => self.undo_other(record),
        }
    }

    fn restore(&mut self, record: i64, level: i64) {
        self.entry_mut(Id::from_record(record).0).level = level as u32;
    }

    /// Undoing the addition of an entry makes its other changes moot, and an entry that has also
    /// left its scope is gone for good, and is freed.
    fn tidy(&mut self, records: &[i64]) -> Vec<bool> {
        let changes = || records.iter().map(|&record| Id::from_record(record));
        let first_added = changes().find(|change| change.1 == Change::Added);
        let floor = first_added.map_or(u64::MAX, |(id, _)| self.entry(id).serial);
        let mut needed: Vec<bool> = changes()
            .map(|(id, change)| change == Change::Added || self.entry(id).serial < floor)
            .collect();
        for ((id, change), &needed) in changes().zip(&needed) {
            if !needed && matches!(change, Change::LeftUnused | Change::LeftConsumed) {
                self.free(id);
            }
        }
        needed
            .iter_mut()
            .zip(changes())
            .for_each(|(needed, (id, _))| *needed &= self.entry(id).state != State::Free);
        needed
    }

    fn each_root(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for entry in self
            .pools
            .iter_mut()
            .flat_map(|pool| pool.entries.iter_mut())
            .filter(|entry| entry.state != State::Free)
        {
            visit(&mut entry.head);
            visit(&mut entry.closure);
        }
    }
}
