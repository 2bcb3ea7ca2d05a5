//! The resources of all predicates: their order of scope, and undoing and tidying their changes.

use super::entry::{Change, Entry, Id, State};
use super::filter::FilterView;
use super::table::Table;
use crate::index::{Index, Keys};
use crate::slab::Slab;
use crate::term::Cell;
use tllp_ir::PredId;

#[derive(Default)]
pub struct Resources {
    pub tables: Slab<Table>,
    /// The filter of each predicate, by its number.
    pub views: Vec<FilterView>,
    /// The newest entry in scope.
    pub top: Id,
    pub clock: u64,
    entries: usize,
    /// The bytes that the machine has been charged for.
    pub charged: usize,
}

impl Resources {
    pub fn add_table(&mut self, pred: PredId, arity: usize) -> u32 {
        self.tables.push(Table::new(pred, arity));

        self.tables.len() as u32 - 1
    }

    /// Notes that a call may succeed with no resource.
    pub fn note_clauses(&mut self, number: u32) {
        let table = &mut self.tables[number as usize];
        table.note_clauses();
        self.views[table.pred.as_u32() as usize] = table.view();
    }

    /// The memory that the entries hold, roughly.
    pub fn bytes(&self) -> usize {
        self.entries * (size_of::<Entry>() + 2 * size_of::<Keys>() + Index::ENTRY_BYTES)
    }

    #[inline]
    pub fn entry(&self, id: Id) -> &Entry {
        &self.tables[id.table as usize].entries[id.slot as usize]
    }

    #[inline]
    pub fn entry_mut(&mut self, id: Id) -> &mut Entry {
        &mut self.tables[id.table as usize].entries[id.slot as usize]
    }

    pub fn pred_of(&self, id: Id) -> PredId {
        self.tables[id.table as usize].pred
    }

    /// The entries in scope, newest first. What is below the oldest is arbitrary.
    pub fn in_scope(&self) -> impl Iterator<Item = Id> {
        let (mut next, mut newer) = (self.top, u64::MAX);
        std::iter::from_fn(move || {
            let entry = self.tables.get(next.table as usize)?.entries.get(next.slot as usize)?;
            let is_in_scope = matches!(entry.state, State::Available | State::Consumed)
                && entry.serial < std::mem::replace(&mut newer, entry.serial);
            is_in_scope.then(|| std::mem::replace(&mut next, entry.below))
        })
    }

    /// Adds an entry as the newest in scope, and as a resource by itself.
    pub fn add(&mut self, number: u32, mut entry: Entry) -> Id {
        let table = &mut self.tables[number as usize];
        let id = Id { table: number, slot: table.next_slot() };
        self.clock += 1;
        self.entries += 1;
        (entry.serial, entry.sibling, entry.below) =
            (self.clock, id, std::mem::replace(&mut self.top, id));
        table.insert(entry);
        self.views[table.pred.as_u32() as usize] = table.view();
        id
    }

    /// Makes a new entry one more clause of the resource that `other` belongs to.
    pub fn join(&mut self, id: Id, other: Id) {
        self.entry_mut(id).sibling = std::mem::replace(&mut self.entry_mut(other).sibling, id);
        for Id { table, slot } in [id, other] {
            self.tables[table as usize].note_siblings(slot);
        }
    }

    fn free(&mut self, id: Id) {
        let table = &mut self.tables[id.table as usize];
        table.remove(id.slot);
        self.views[table.pred.as_u32() as usize] = table.view();
        self.entries -= 1;
    }

    /// Changes an entry's state, taking it out of the indexes or putting it back.
    #[inline(always)]
    pub fn set_state(&mut self, id: Id, state: State) {
        let table = &mut self.tables[id.table as usize];
        if state == State::Available {
            table.restore(id.slot);
        } else if table.entries[id.slot as usize].state == State::Available {
            self.clock += 1;
            table.withdraw(id.slot, state, self.clock);
        } else {
            table.entries[id.slot as usize].state = state;
        }
    }

    #[inline(always)]
    pub fn undo(&mut self, record: Cell) {
        if record.int_value() & 7 == Change::Consumed as i64 {
            self.set_state(Id::from_cell(Cell::from_bits(record.bits() >> 3)), State::Available);
        } else {
            self.undo_other(record);
        }
    }

    #[inline(never)]
    fn undo_other(&mut self, record: Cell) {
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

    pub fn restore_level(&mut self, record: Cell, level: Cell) {
        self.entry_mut(Id::from_record(record).0).level = level.int_value() as u32;
    }

    /// Says which of the records of one segment of the trail, oldest first, are still needed.
    /// Undoing the addition of an entry makes its other changes moot, and an entry that has also
    /// left its scope is gone for good, and is freed.
    pub fn tidy(&mut self, records: &[Cell]) -> Vec<bool> {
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

    pub fn each_root(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for entry in self
            .tables
            .iter_mut()
            .flat_map(|table| table.entries.iter_mut())
            .filter(|entry| entry.state != State::Free)
        {
            visit(&mut entry.head);
            visit(&mut entry.closure);
        }
    }
}
