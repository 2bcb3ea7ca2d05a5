//! The resources of one predicate, with their indexes and filter.

use super::entry::{Entry, State};
use super::filter;
use super::filter::{Filter, FilterView};
use crate::index;
use crate::index::{INDEXED_ARGS, Index, Key, Keys, OpenCounts, Selector};
use tllp_frontend::clause::Lifetime;
use tllp_ir::PredId;
use tllp_store::{Cell, Node};

const MAX_INDEXES: usize = 6;

/// The entries for one predicate.
pub struct Pool {
    pub pred: PredId,
    pub arity: usize,
    pub entries: Vec<Entry>,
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

impl Pool {
    pub fn new(pred: PredId, arity: usize) -> Self {
        Self {
            pred,
            arity,
            entries: Vec::default(),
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
        }
    }

    /// The number that the next entry will have.
    pub fn next_slot(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.entries.len() as u32)
    }

    pub fn insert(&mut self, mut entry: Entry) {
        let (slot, width, args) = (self.next_slot(), self.width(), entry.head.arguments());
        self.free.pop();
        let time = if entry.lifetime == Lifetime::Exact { entry.time as u64 } else { 0 };
        entry.filter_hash = filter::hash(args.clone(), time);
        entry.filter_hash.into_iter().for_each(|filter_hash| self.filter.update(filter_hash, 1));
        index::put(&mut self.entries, slot, entry);
        self.keys.resize(self.entries.len() * width, Keys::default());
        for (keys, arg) in self.keys[slot as usize * width..][..width].iter_mut().zip(args) {
            *keys = Keys::of(Node::on_heap(arg));
        }
        self.count(slot, 1);
        if self.filter.is_crowded(self.entries.len()) {
            self.grow_filter();
        }
        for position in 0..self.indexes.len() {
            let key = self.chain_key(self.indexes[position].selector, slot);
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

    fn width(&self) -> usize {
        self.arity.min(INDEXED_ARGS)
    }

    fn chain_key(&self, selector: Selector, slot: u32) -> Key {
        let entry = &self.entries[slot as usize];
        let key = selector.key(|arg| self.keys[slot as usize * self.width() + arg]);
        if entry.lifetime == Lifetime::Exact {
            Key::timed(key, entry.time)
        } else {
            Key::timeless(key)
        }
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
        let keys = &self.keys[slot as usize * self.width()..][..self.width()];
        if keys.iter().any(|keys| keys.deep == index::OPEN) {
            self.open = self.open.wrapping_add_signed(change);
            keys.iter()
                .enumerate()
                .for_each(|(arg, &keys)| self.open_counts.update(arg, keys, change));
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
        (position, self.indexes[position].selector.key(|arg| Keys::of(Node::on_heap(args[arg]))))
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
        self.update_plainness();
        self.indexes.len() - 1
    }
}
