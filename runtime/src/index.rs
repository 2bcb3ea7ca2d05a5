//! Hash indexes on whichever arguments a call binds, for the database and for resources.
//!
//! An index sorts entries, known by their numbers, into doubly linked chains by a key. An entry with
//! a variable where the key is taken from goes in a chain that every look-up walks as well. Keys are
//! hashes, so a chain may hold entries that do not match.

use crate::term::{Cell, Functor, Tag};
use rustc_hash::FxHashMap;

/// How many leading arguments can be indexed.
pub const INDEXED_ARGS: usize = 16;
/// How many nodes a ground compound may have, for all of them to go into its key.
const MAX_DEEP_NODES: u32 = 24;
/// The end of a chain.
pub const NONE: u32 = u32::MAX;
const DETACHED: u32 = u32::MAX - 1;

/// The key of a variable, and of the chain of entries that have one.
pub const OPEN: u64 = 0;

#[inline]
pub fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1
}

/// The keys of one argument.
#[derive(Clone, Copy, Default)]
pub struct Keys {
    /// From its principal functor.
    pub shallow: u64,
    /// From all of it, if it is ground and small.
    pub deep: u64,
}

/// A term on the heap, or in a stored term's cells, where each pointer is an offset.
#[derive(Clone, Copy)]
pub struct Source<'a>(pub Option<&'a [Cell]>);

impl Source<'_> {
    pub const HEAP: Self = Source(None);

    #[inline]
    fn word(self, cell: Cell, index: usize) -> Cell {
        match self.0 {
            Some(cells) => cells[cell.address() as usize / size_of::<Cell>() + index],
            None => cell.word(index),
        }
    }

    #[inline]
    fn follow(self, cell: Cell) -> Cell {
        if self.0.is_none() { cell.deref() } else { cell }
    }

    /// Two terms with different shallow keys, neither [`OPEN`], do not unify.
    #[inline]
    pub fn shallow(self, cell: Cell) -> u64 {
        let cell = self.follow(cell);
        match cell.tag() {
            // Bit 1 keeps the integer 0 from being `OPEN`.
            Tag::Int | Tag::Atom => cell.bits() | 2,
            Tag::Ref | Tag::Header => OPEN,
            Tag::List => Cell::header(Functor::LIST).bits(),
            Tag::Struct => self.word(cell, 0).bits(),
            Tag::Float => mix(1, self.word(cell, 1).bits()),
            Tag::Big => mix(
                self.word(cell, 1).bits(),
                self.word(cell, self.word(cell, 0).header_words()).bits(),
            ),
        }
    }

    #[inline]
    pub fn keys(self, cell: Cell) -> Keys {
        let cell = self.follow(cell);
        let shallow = self.shallow(cell);
        let compound = matches!(cell.tag(), Tag::List | Tag::Struct);
        Keys {
            shallow,
            deep: if compound {
                self.deep(cell, &mut { MAX_DEEP_NODES }).unwrap_or(OPEN)
            } else {
                shallow
            },
        }
    }

    fn deep(self, cell: Cell, nodes: &mut u32) -> Option<u64> {
        *nodes = nodes.checked_sub(1)?;
        let cell = self.follow(cell);
        let mut words = match cell.tag() {
            Tag::Ref => return None,
            Tag::List => 0..=1,
            Tag::Struct => 1..=self.word(cell, 0).header_words(),
            _ => return Some(self.shallow(cell)),
        };
        words.try_fold(self.shallow(cell), |hash, index| {
            Some(mix(hash, self.deep(self.word(cell, index), nodes)?))
        })
    }
}

/// Which keys an index uses: bit `i` takes argument `i`, and bit `16 + i` makes that its deep key.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Selector(u32);

impl Selector {
    pub const NOTHING: Self = Self(0);

    /// The selector for the arguments that a call binds, among those that are `useful`, with the
    /// call's key under it.
    #[inline]
    pub fn of_call(args: &[Cell], useful: impl Fn(usize, bool) -> bool) -> (Self, u64) {
        let (mut bits, mut key) = (0, 1);
        for (index, &arg) in args.iter().take(INDEXED_ARGS).enumerate() {
            let keys = Source::HEAP.keys(arg);
            if keys.deep != keys.shallow && keys.deep != OPEN && useful(index, true) {
                (bits, key) = (bits | 0x1_0001 << index, mix(key, keys.deep));
            } else if keys.shallow != OPEN && useful(index, false) {
                (bits, key) = (bits | 1 << index, mix(key, keys.shallow));
            }
        }
        (Self(bits), key)
    }

    /// The key of an entry, or of a call that binds at least these arguments.
    #[inline]
    pub fn key(self, keys: impl Fn(usize) -> Keys) -> u64 {
        let (mut args, mut hash) = (self.0 & 0xffff, 1);
        while args != 0 {
            let index = args.trailing_zeros();
            let keys = keys(index as usize);
            let key = if self.0 >> (16 + index) & 1 == 1 { keys.deep } else { keys.shallow };
            if key == OPEN {
                return OPEN;
            }
            (args, hash) = (args & (args - 1), mix(hash, key));
        }
        hash
    }

    /// How well an index with this selector serves a call with `wanted`, if it does at all.
    pub fn fitness(self, wanted: Self) -> Option<u32> {
        (self.0 & !wanted.0 == 0).then_some(self.0.count_ones())
    }
}

/// How many entries have no shallow key, and no deep one, for each argument.
#[derive(Default)]
pub struct OpenCounts([[u32; 2]; INDEXED_ARGS]);

impl OpenCounts {
    #[inline]
    pub fn update(&mut self, index: usize, keys: Keys, change: i32) {
        for (count, key) in self.0[index].iter_mut().zip([keys.shallow, keys.deep]) {
            *count = count.wrapping_add_signed(if key == OPEN { change } else { 0 });
        }
    }

    /// A key that most entries lack would put them all in the open chain.
    #[inline]
    pub fn is_useful(&self, index: usize, deep: bool, entries: usize) -> bool {
        2 * self.0[index][usize::from(deep)] as usize <= entries
    }
}

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    chain: u32,
}

#[derive(Clone, Copy)]
struct Chain {
    first: u32,
    last: u32,
    /// Its entries, the detached ones too.
    members: u32,
    key: u64,
}

pub struct Index {
    pub selector: Selector,
    by_key: FxHashMap<u64, u32>,
    chains: Vec<Chain>,
    free_chains: Vec<u32>,
    links: Vec<Link>,
}

impl Index {
    /// What an entry costs in an index, roughly.
    pub const ENTRY_BYTES: usize = 40;

    pub fn new(selector: Selector) -> Self {
        Self {
            selector,
            by_key: FxHashMap::default(),
            chains: Vec::new(),
            free_chains: Vec::new(),
            links: Vec::new(),
        }
    }

    #[inline]
    pub fn first(&self, key: u64) -> u32 {
        self.by_key.get(&key).map_or(NONE, |&chain| self.chains[chain as usize].first)
    }

    #[inline]
    pub fn next(&self, entry: u32) -> u32 {
        self.links[entry as usize].next
    }

    /// Adds an entry at the front of its chain, or at the back.
    #[inline]
    pub fn insert(&mut self, entry: u32, key: u64, front: bool) {
        let chain = *self.by_key.entry(key).or_insert_with(|| {
            let empty = Chain { first: NONE, last: NONE, members: 0, key };
            let chain = self.free_chains.pop().unwrap_or_else(|| {
                self.chains.push(empty);
                self.chains.len() as u32 - 1
            });
            self.chains[chain as usize] = empty;
            chain
        });
        self.chains[chain as usize].members += 1;
        let next = if front { self.chains[chain as usize].first } else { NONE };
        let link = Link { previous: DETACHED, next, chain };
        if self.links.len() <= entry as usize {
            self.links.resize(entry as usize + 1, link);
        }
        self.links[entry as usize] = link;
        self.attach(entry);
    }

    /// Takes an entry out of its chain, keeping what [`Self::attach`] needs.
    #[inline]
    pub fn detach(&mut self, entry: u32) {
        let Link { previous, next, chain } = self.links[entry as usize];
        self.links[entry as usize].previous = DETACHED;
        self.join(chain, previous, next);
    }

    /// Puts an entry back in its place. Of the entries that follow it, those that were detached
    /// before it must still be, and those detached after it may be.
    #[inline]
    pub fn attach(&mut self, entry: u32) {
        let Link { mut next, chain, .. } = self.links[entry as usize];
        let previous = loop {
            match self.links.get(next as usize) {
                None => break self.chains[chain as usize].last,
                Some(link) if link.previous == DETACHED => next = link.next,
                Some(link) => break link.previous,
            }
        };
        self.join(chain, previous, entry);
        self.join(chain, entry, next);
    }

    #[inline]
    fn join(&mut self, chain: u32, previous: u32, next: u32) {
        match self.links.get_mut(previous as usize) {
            Some(link) => link.next = next,
            None => self.chains[chain as usize].first = next,
        }
        match self.links.get_mut(next as usize) {
            Some(link) => link.previous = previous,
            None => self.chains[chain as usize].last = previous,
        }
    }

    /// Forgets an entry, whether or not it is detached.
    #[inline]
    pub fn remove(&mut self, entry: u32) {
        let Link { previous, chain: number, .. } = self.links[entry as usize];
        if previous != DETACHED {
            self.detach(entry);
        }
        let chain = &mut self.chains[number as usize];
        chain.members -= 1;
        if chain.members == 0 {
            self.by_key.remove(&chain.key);
            self.free_chains.push(number);
        }
    }
}

/// The position of the index that serves `wanted` best, or else the selector of one to build.
#[inline]
pub fn choose(indexes: &[Index], wanted: Selector, limit: usize) -> Result<usize, Selector> {
    if let Some(position) = indexes.iter().position(|index| index.selector == wanted) {
        return Ok(position);
    } else if indexes.len() < limit {
        return Err(wanted);
    }
    let fitting = indexes
        .iter()
        .enumerate()
        .filter_map(|(position, index)| Some((index.selector.fitness(wanted)?, position)));
    fitting.max().map(|best| best.1).ok_or(Selector::NOTHING)
}
