//! The entries of the resource table, and the changes to them that the trail undoes.

use super::filter::{self, Filter, FilterView};
use crate::index::{self, INDEXED_ARGS, Index, Keys, OpenCounts, Selector, Source, mix};
use crate::slab::Slab;
use crate::term::{Cell, Tag};
use tllp_frontend::clause::Lifetime;
use tllp_ir::PredId;

const MAX_INDEXES: usize = 6;

/// An entry: the number of its predicate's table, and its own number there.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Id {
    pub table: u32,
    pub slot: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum State {
    Available,
    Consumed,
    OutOfScope,
    Free,
}

/// One clause of a resource.
#[derive(Clone, Copy)]
pub struct Entry {
    pub head: Cell,
    /// `[]` for a fact.
    pub closure: Cell,
    pub time: i64,
    pub lifetime: Lifetime,
    pub state: State,
    pub level: u32,
    /// The next clause of the same resource, in a ring.
    pub sibling: Id,
    /// The entry that was newest in scope when this one was added.
    pub below: Id,
    /// When it was added, and when it last left the indexes, on the table's clock.
    pub serial: u64,
    detached_at: u64,
    /// Its hash for the filter, if it has one.
    tally: Option<u32>,
    has_siblings: bool,
}

/// The entries for one predicate.
pub struct Table {
    pub pred: PredId,
    pub arity: usize,
    pub entries: Slab<Entry>,
    /// The keys of each entry's arguments, as they were when it was added. A binding made since
    /// then may be undone while the entry stays.
    keys: Vec<Keys>,
    free: Vec<u32>,
    pub indexes: Vec<Index>,
    open_counts: OpenCounts,
    /// How many entries are for one tick, how many are not, how many lack some key, and how many
    /// are rules.
    pub exact: u32,
    pub lasting: u32,
    pub open: u32,
    pub rules: u32,
    filter: Filter,
    /// How many entries the filter does not know of.
    unfiltered: u32,
    /// Whether the predicate may have program clauses too.
    pub has_clauses: bool,
    /// How many entries are not [`Entry::is_plain`].
    irregular: u32,
    /// Whether [`super::plain`] can search it.
    pub is_plain: bool,
}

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

/// What the trail can undo.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Added,
    Consumed,
    /// Made available again, for the right side of `&`.
    Revived,
    LeftUnused,
    LeftConsumed,
    /// Its old level is the trail word below.
    Level,
}

impl Id {
    pub fn to_cell(self) -> Cell {
        Cell::int(i64::from(self.table) << 32 | i64::from(self.slot))
    }

    pub fn from_cell(cell: Cell) -> Self {
        Self { table: (cell.int_value() >> 32) as u32, slot: cell.int_value() as u32 }
    }

    /// The trail word for a change to this entry.
    #[inline]
    pub fn record(self, change: Change) -> Cell {
        let tag = if change == Change::Level { Tag::Big } else { Tag::Int };
        Cell::from_bits(self.to_cell().bits() << 3 | (change as u64) << 3 | tag as u64)
    }

    #[inline]
    fn from_record(record: Cell) -> (Self, Change) {
        use Change::*;
        let change = [Added, Consumed, Revived, LeftUnused, LeftConsumed, Level, Level, Level]
            [record.int_value() as usize & 7];
        (Self::from_cell(Cell::from_bits(record.bits() >> 3)), change)
    }
}

/// The key of the chain for entries with `key` that are for one tick only.
#[inline]
pub fn timed(key: u64, time: i64) -> u64 {
    mix(!key, time as u64)
}

impl Entry {
    pub fn new(head: Cell, closure: Cell, time: i64, lifetime: Lifetime, level: u32) -> Self {
        let (sibling, below, state) = (Id::default(), Id::default(), State::Available);
        Self {
            head,
            closure,
            time,
            lifetime,
            state,
            level,
            sibling,
            below,
            serial: 0,
            detached_at: 0,
            tally: None,
            has_siblings: false,
        }
    }

    fn is_plain(&self) -> bool {
        self.tally.is_some()
            && self.closure == Cell::NIL
            && self.lifetime == Lifetime::Exact
            && !self.has_siblings
    }

    /// Whether an `erase` with this slack may take it.
    #[inline]
    pub fn is_covered(&self, slack: i64) -> bool {
        slack != super::NEVER && (self.lifetime != Lifetime::Exact || self.time >= slack)
    }
}

impl Table {
    fn width(&self) -> usize {
        self.arity.min(INDEXED_ARGS)
    }

    fn chain_key(&self, selector: Selector, slot: u32) -> u64 {
        let entry = &self.entries[slot as usize];
        let key = selector.key(|arg| self.keys[slot as usize * self.width() + arg]);
        if entry.lifetime == Lifetime::Exact { timed(key, entry.time) } else { key }
    }

    fn count(&mut self, slot: u32, change: i32) {
        let exact = self.entries[slot as usize].lifetime == Lifetime::Exact;
        let count = if exact { &mut self.exact } else { &mut self.lasting };
        *count = count.wrapping_add_signed(change);
        if self.entries[slot as usize].tally.is_none() {
            self.unfiltered = self.unfiltered.wrapping_add_signed(change);
        }
        if self.entries[slot as usize].closure != Cell::NIL {
            self.rules = self.rules.wrapping_add_signed(change);
        }
        if !self.entries[slot as usize].is_plain() {
            self.irregular = self.irregular.wrapping_add_signed(change);
        }
        self.review();
        let keys = &self.keys[slot as usize * self.width()..][..self.width()];
        if keys.iter().any(|keys| keys.deep == index::OPEN) {
            self.open = self.open.wrapping_add_signed(change);
            keys.iter()
                .enumerate()
                .for_each(|(arg, &keys)| self.open_counts.update(arg, keys, change));
        }
    }

    fn review(&mut self) {
        self.is_plain = self.irregular == 0
            && !self.has_clauses
            && self.indexes.len() == 1
            && self.arity <= INDEXED_ARGS;
    }

    /// Takes an available entry out of the filter and the indexes, at a time on the table's clock.
    #[inline(always)]
    pub fn withdraw(&mut self, slot: u32, state: State, clock: u64) {
        let entry = &mut self.entries[slot as usize];
        (entry.state, entry.detached_at) = (state, clock);
        entry.tally.into_iter().for_each(|tally| self.filter.update(tally, -1));
        match &mut self.indexes[..] {
            [only] => only.detach(slot),
            indexes => indexes.iter_mut().for_each(|index| index.detach(slot)),
        }
    }

    #[inline(always)]
    fn restore(&mut self, slot: u32) {
        let entry = &mut self.entries[slot as usize];
        entry.state = State::Available;
        entry.tally.into_iter().for_each(|tally| self.filter.update(tally, 1));
        match &mut self.indexes[..] {
            [only] => only.attach(slot),
            indexes => indexes.iter_mut().for_each(|index| index.attach(slot)),
        }
    }

    /// The index for a call, made if need be, and the call's key in it.
    #[inline(always)]
    pub fn index_for(&mut self, args: &[Cell]) -> (usize, u64) {
        if self.open == 0 {
            let (wanted, key) = Selector::of_call(args, |_, _| true);
            if let Some(position) = self.indexes.iter().position(|index| index.selector == wanted) {
                return (position, key);
            }
        }
        self.best_index_for(args)
    }

    #[inline(never)]
    fn best_index_for(&mut self, args: &[Cell]) -> (usize, u64) {
        let useful =
            |arg, deep| self.open_counts.is_useful(arg, deep, (self.exact + self.lasting) as usize);
        let (wanted, _) = Selector::of_call(args, useful);
        let position = index::choose(&self.indexes, wanted, MAX_INDEXES)
            .unwrap_or_else(|new| self.build_index(new));
        (position, self.indexes[position].selector.key(|arg| Source::HEAP.keys(args[arg])))
    }

    #[inline]
    fn view(&self) -> FilterView {
        let usable = self.unfiltered == 0
            && self.rules == 0
            && !self.has_clauses
            && (self.lasting == 0 || self.exact == 0);
        if usable { self.filter.view(self.exact > 0) } else { FilterView::OPEN }
    }

    #[cold]
    fn grow_filter(&mut self) {
        self.filter = Filter::for_entries(self.entries.len());
        let available = self.entries.iter().filter(|entry| entry.state == State::Available);
        available.filter_map(|entry| entry.tally).for_each(|tally| self.filter.update(tally, 1));
    }

    /// Whether all candidates for a call are in one chain.
    #[inline(always)]
    pub fn has_one_chain(&self) -> bool {
        self.open == 0 && (self.lasting == 0 || self.exact == 0)
    }

    /// Builds an index as if it had always been there, so that backtracking can put back the
    /// entries that have left it.
    #[cold]
    fn build_index(&mut self, selector: Selector) -> usize {
        let entry = |slot: u32| &self.entries[slot as usize];
        let mut index = Index::new(selector);
        let mut slots: Vec<u32> = (0..self.entries.len() as u32)
            .filter(|&slot| entry(slot).state != State::Free)
            .collect();
        slots.sort_by_key(|&slot| entry(slot).serial);
        slots.iter().for_each(|&slot| index.insert(slot, self.chain_key(selector, slot), true));
        slots.retain(|&slot| entry(slot).state != State::Available);
        slots.sort_by_key(|&slot| entry(slot).detached_at);
        slots.into_iter().for_each(|slot| index.detach(slot));
        self.indexes.push(index);
        self.review();
        self.indexes.len() - 1
    }
}

impl Resources {
    pub fn add_table(&mut self, pred: PredId, arity: usize) -> u32 {
        self.tables.push(Table {
            pred,
            arity,
            entries: Slab::default(),
            keys: Vec::new(),
            free: Vec::new(),
            indexes: Vec::new(),
            open_counts: OpenCounts::default(),
            exact: 0,
            lasting: 0,
            open: 0,
            rules: 0,
            filter: Filter::for_entries(0),
            unfiltered: 0,
            has_clauses: false,
            irregular: 0,
            is_plain: false,
        });

        self.tables.len() as u32 - 1
    }

    /// Notes that a call may succeed with no resource.
    pub fn note_clauses(&mut self, number: u32) {
        let table = &mut self.tables[number as usize];
        table.has_clauses = true;
        table.review();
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
        let (slot, width) = (table.free.pop().unwrap_or(table.entries.len() as u32), table.width());
        let id = Id { table: number, slot };
        self.clock += 1;
        self.entries += 1;
        (entry.serial, entry.sibling, entry.below) =
            (self.clock, id, std::mem::replace(&mut self.top, id));
        let time = if entry.lifetime == Lifetime::Exact { entry.time as u64 } else { 0 };
        entry.tally = filter::hash(entry.head.argument_words(), time);
        entry.tally.into_iter().for_each(|tally| table.filter.update(tally, 1));
        if slot as usize == table.entries.len() {
            table.entries.push(entry);
            table.keys.resize(table.keys.len() + width, Keys::default());
        }
        table.entries[slot as usize] = entry;
        for (keys, &arg) in
            table.keys[slot as usize * width..][..width].iter_mut().zip(entry.head.argument_words())
        {
            *keys = Source::HEAP.keys(arg);
        }
        table.count(slot, 1);
        if table.filter.is_crowded(table.entries.len()) {
            table.grow_filter();
        }
        self.views[table.pred.as_u32() as usize] = table.view();
        for position in 0..table.indexes.len() {
            let key = table.chain_key(table.indexes[position].selector, slot);
            table.indexes[position].insert(slot, key, true);
        }
        id
    }

    /// Makes a new entry one more clause of the resource that `other` belongs to.
    pub fn join(&mut self, id: Id, other: Id) {
        self.entry_mut(id).sibling = std::mem::replace(&mut self.entry_mut(other).sibling, id);
        for Id { table, slot } in [id, other] {
            let table = &mut self.tables[table as usize];
            table.count(slot, -1);
            table.entries[slot as usize].has_siblings = true;
            table.count(slot, 1);
        }
    }

    fn free(&mut self, id: Id) {
        let table = &mut self.tables[id.table as usize];
        table.indexes.iter_mut().for_each(|index| index.remove(id.slot));
        table.count(id.slot, -1);
        let entry = &mut table.entries[id.slot as usize];
        if let (State::Available, Some(tally)) =
            (std::mem::replace(&mut entry.state, State::Free), entry.tally)
        {
            table.filter.update(tally, -1);
        }
        self.views[table.pred.as_u32() as usize] = table.view();
        table.free.push(id.slot);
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
