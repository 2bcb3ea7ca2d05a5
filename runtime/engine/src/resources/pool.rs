//! The resources of one predicate, with their indexes and filter.

use super::entry::{Change, Entry, Id, State};
use super::filter;
use super::filter::{Filter, FilterView};
use crate::index;
use crate::index::{
    Arguments, Call, Choice, INDEXED_ARGS, Index, Key, OPEN, OpenCounts, Patience, Selector,
};
use tllp_frontend::clause::Lifetime;
use tllp_ir::PredId;
use tllp_store::{Cell, Node, Store};

/// The entries for one predicate.
pub struct Pool {
    pub pred: PredId,
    pub arity: usize,
    pub entries: Vec<Entry>,
    patience: Patience,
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

impl Pool {
    pub fn new(pred: PredId, arity: usize) -> Self {
        Self {
            pred,
            arity,
            entries: Vec::default(),
            patience: Patience::default(),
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
        }
    }

    /// The number that the next entry will have.
    pub fn next_slot(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.entries.len() as u32)
    }

    pub fn insert(&mut self, mut entry: Entry) {
        let (slot, args) = (self.next_slot(), entry.head.arguments());
        entry.unbound = Arguments::unbound(args.clone().map(Node::on_heap));
        self.free.pop();
        let time = if entry.lifetime == Lifetime::Exact { entry.time as u64 } else { 0 };
        entry.filter_hash = filter::hash(args.clone(), time);
        entry.filter_hash.into_iter().for_each(|filter_hash| self.filter.update(filter_hash, 1));
        index::put(&mut self.entries, slot, entry);

        self.count(slot, 1);
        if self.filter.is_crowded(self.entries.len()) {
            self.grow_filter();
        }
        for position in 0..self.indexes.len() {
            let key = entry.key(&self.indexes[position].selector);
            self.indexes[position].insert(slot, key, true);
        }
    }

    pub fn remove(&mut self, slot: u32) {
        self.indexes.iter_mut().for_each(|index| index.remove(slot));
        self.count(slot, -1);
        let entry = &mut self.entries[slot as usize];
        if let (State::Available, Some(filter_hash)) =
            (std::mem::replace(&mut entry.state, State::Free), entry.filter_hash)
        {
            self.filter.update(filter_hash, -1);
        }
        self.free.push(slot);
    }

    pub fn note_siblings(&mut self, slot: u32) {
        self.count(slot, -1);
        self.entries[slot as usize].has_siblings = true;
        self.count(slot, 1);
    }

    pub fn note_clauses(&mut self) {
        self.has_clauses = true;
        self.update_plainness();
    }

    fn count(&mut self, slot: u32, change: i32) {
        let exact = self.entries[slot as usize].lifetime == Lifetime::Exact;
        let count = if exact { &mut self.exact } else { &mut self.lasting };
        *count = count.wrapping_add_signed(change);
        if self.entries[slot as usize].filter_hash.is_none() {
            self.unfiltered = self.unfiltered.wrapping_add_signed(change);
        }
        if self.entries[slot as usize].closure != Cell::NIL {
            self.rules = self.rules.wrapping_add_signed(change);
        }
        if !self.entries[slot as usize].is_plain() {
            self.irregular = self.irregular.wrapping_add_signed(change);
        }
        self.update_plainness();
        let unbound = self.entries[slot as usize].unbound;
        if unbound != Arguments::NONE {
            self.open = self.open.wrapping_add_signed(change);
            self.open_counts.update(unbound, change);
        }
    }

    fn update_plainness(&mut self) {
        self.is_plain = self.irregular == 0
            && !self.has_clauses
            && self.indexes.len() == 1
            && self.arity <= INDEXED_ARGS;
    }

    /// Takes an available entry out of the filter and the indexes, at a time on the pool's clock.
    #[inline(always)]
    pub fn withdraw(&mut self, slot: u32, state: State, clock: u64) {
        let entry = &mut self.entries[slot as usize];
        (entry.state, entry.detached_at) = (state, clock);
        entry.filter_hash.into_iter().for_each(|filter_hash| self.filter.update(filter_hash, -1));
        match &mut self.indexes[..] {
            [only] => only.detach(slot),
            indexes => indexes.iter_mut().for_each(|index| index.detach(slot)),
        }
    }

    #[inline(always)]
    pub fn restore(&mut self, slot: u32) {
        let entry = &mut self.entries[slot as usize];
        entry.state = State::Available;
        entry.filter_hash.into_iter().for_each(|filter_hash| self.filter.update(filter_hash, 1));
        match &mut self.indexes[..] {
            [only] => only.attach(slot),
            indexes => indexes.iter_mut().for_each(|index| index.attach(slot)),
        }
    }

    /// The index for a call, or else the selector of one to build first.
    #[inline(always)]
    pub fn index_for(&mut self, args: &[Cell], now: i64) -> Result<Choice, Selector> {
        let call = Call::of(args, self.open_counts.useful((self.exact + self.lasting) as usize));
        let choice = index::choose(&self.indexes, call, args).map_err(Selector::Principal)?;
        if call.is_deep { self.deepen(choice, args, now) } else { Ok(choice) }
    }

    #[inline(never)]
    fn deepen(&mut self, first: Choice, args: &[Cell], now: i64) -> Result<Choice, Selector> {
        let chains = |key| {
            [key, OPEN].into_iter().flat_map(move |key| [Key::timed(key, now), Key::timeless(key)])
        };
        let population = |index: &Index, key| chains(key).map(|key| index.population(key)).sum();
        let (best, count) = index::deepen(&self.indexes, first, args, population);
        if !self.patience.runs_out(count, self.entries.len()) {
            return Ok(best);
        }
        let slots = chains(best.key).flat_map(|key| self.indexes[best.position].chain(key));
        let heads: Vec<Node> =
            slots.map(|slot| Node::on_heap(self.entries[slot as usize].head)).collect();
        index::design(&self.indexes, args, &heads).map_or(Ok(best), Err)
    }

    #[inline]
    pub fn view(&self) -> FilterView {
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
        available
            .filter_map(|entry| entry.filter_hash)
            .for_each(|filter_hash| self.filter.update(filter_hash, 1));
    }

    /// Whether all candidates for a call are in one chain.
    #[inline(always)]
    pub fn has_one_chain(&self) -> bool {
        self.open == 0
            && (self.lasting == 0 || self.exact == 0)
            && self.indexes.iter().all(|index| matches!(index.selector, Selector::Principal(_)))
    }

    /// Builds an index as if it had always been there, so that backtracking can put back the
    /// entries that have left it.
    #[cold]
    pub fn build_index(&mut self, selector: Selector, number: u32, store: &mut Store) {
        // A binding that was made since an entry was added may be undone while the entry stays.
        let mut keys = vec![Key::timeless(OPEN); self.entries.len()];
        store.revisit_changes(|record| match Id::from_record(record) {
            (Id { pool, slot }, Change::Added) if pool == number => {
                keys[slot as usize] = self.entries[slot as usize].key(&selector)
            }
            _ => {}
        });
        let entry = |slot: u32| &self.entries[slot as usize];
        let mut index = Index::new(selector);
        let mut slots: Vec<u32> = (0..self.entries.len() as u32)
            .filter(|&slot| entry(slot).state != State::Free)
            .collect();
        slots.sort_by_key(|&slot| entry(slot).serial);
        slots.iter().for_each(|&slot| index.insert(slot, keys[slot as usize], true));
        slots.retain(|&slot| entry(slot).state != State::Available);
        slots.sort_by_key(|&slot| entry(slot).detached_at);
        slots.into_iter().for_each(|slot| index.detach(slot));
        self.indexes.push(index);
        self.update_plainness();
    }
}
