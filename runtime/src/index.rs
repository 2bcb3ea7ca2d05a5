//! Hash indexes on whichever arguments a call binds, for the database and for resources.
//!
//! An index sorts entries, known by their numbers, into doubly linked chains by a key. An entry with
//! a variable where the key is taken from goes in a chain that every look-up walks as well. Keys are
//! hashes, so a chain may hold entries that do not match.

use crate::slab::Slab;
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

impl Keys {
    #[inline(always)]
    fn of_immediate(cell: Cell) -> Self {
        // Bit 1 keeps the integer 0 from being `OPEN`.
        Self { shallow: cell.bits() | 2, deep: cell.bits() | 2 }
    }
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
    #[inline(always)]
    pub fn shallow(self, cell: Cell) -> u64 {
        let cell = self.follow(cell);
        match cell.tag() {
            _ if cell.is_immediate() => Keys::of_immediate(cell).shallow,
            Tag::Ref => OPEN,
            _ => self.shallow_of_object(cell),
        }
    }

    fn shallow_of_object(self, cell: Cell) -> u64 {
        match cell.tag() {
            Tag::List => Cell::header(Functor::LIST).bits(),
            Tag::Struct => self.word(cell, 0).bits(),
            Tag::Float => mix(1, self.word(cell, 1).bits()),
            _ => mix(
                self.word(cell, 1).bits(),
                self.word(cell, self.word(cell, 0).header_words()).bits(),
            ),
        }
    }

    #[inline(always)]
    pub fn keys(self, cell: Cell) -> Keys {
        let cell = self.follow(cell);
        if cell.is_immediate() { Keys::of_immediate(cell) } else { self.keys_of_other(cell) }
    }

    fn keys_of_other(self, cell: Cell) -> Keys {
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
    #[inline(always)]
    pub fn of_call(args: &[Cell], useful: impl Fn(usize, bool) -> bool) -> (Self, u64) {
        let (mut bits, mut key) = (0, 1);
        for (index, &arg) in args.iter().take(INDEXED_ARGS).enumerate() {
            let arg = arg.deref();
            let keys = match arg.tag() {
                _ if arg.is_immediate() => Keys::of_immediate(arg),
                Tag::Ref => continue,
                _ => Source::HEAP.keys(arg),
            };
            if keys.deep != keys.shallow && keys.deep != OPEN && useful(index, true) {
                (bits, key) = (bits | 0x1_0001 << index, mix(key, keys.deep));
            } else if useful(index, false) {
                (bits, key) = (bits | 1 << index, mix(key, keys.shallow));
            }
        }
        (Self(bits), key)
    }

    /// [`Self::of_call`], if each argument is immediate or unbound and all are useful.
    #[inline(always)]
    pub fn of_immediates(args: &[Cell]) -> Option<(Self, u64)> {
        let (mut bits, mut key, mut bit) = (0, 1, 1);
        for arg in args.iter().map(|arg| arg.deref()) {
            if arg.is_immediate() {
                (bits, key) = (bits | bit, mix(key, Keys::of_immediate(arg).shallow));
            } else if arg.tag() != Tag::Ref {
                return None;
            }
            bit <<= 1;
        }
        Some((Self(bits), key))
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

/// A node of a ring, which has one for its chain and one for each entry in it. So linking and
/// unlinking take no branch.
#[derive(Clone, Copy)]
struct Node {
    previous: u32,
    next: u32,
    /// For an entry, the number of its chain. For a chain, how many entries it has, attached or not.
    extra: u32,
}

fn entry_node(entry: u32) -> u32 {
    2 * entry
}

fn chain_node(chain: u32) -> u32 {
    2 * chain + 1
}

pub struct Index {
    pub selector: Selector,
    /// The node of each key's chain.
    by_key: FxHashMap<u64, u32>,
    /// The key of each chain.
    keys: Slab<u64>,
    free_chains: Vec<u32>,
    nodes: Slab<Node>,
}

impl Index {
    /// What an entry costs in an index, roughly.
    pub const ENTRY_BYTES: usize = 48;

    pub fn new(selector: Selector) -> Self {
        Self {
            selector,
            by_key: FxHashMap::default(),
            keys: Slab::default(),
            free_chains: Vec::new(),
            nodes: Slab::default(),
        }
    }

    /// The entry after a node.
    #[inline]
    fn after(&self, node: u32) -> u32 {
        let next = self.nodes[node as usize].next;
        if next & 1 == 0 { next / 2 } else { NONE }
    }

    #[inline(always)]
    pub fn first(&self, key: u64) -> u32 {
        self.by_key.get(&key).map_or(NONE, |&chain| self.after(chain))
    }

    #[inline]
    pub fn next(&self, entry: u32) -> u32 {
        self.after(entry_node(entry))
    }

    /// Adds an entry at the front of its chain, or at the back.
    #[inline]
    pub fn insert(&mut self, entry: u32, key: u64, front: bool) {
        let chain = *self.by_key.entry(key).or_insert_with(|| {
            let chain = self.free_chains.pop().unwrap_or(self.keys.len() as u32);
            let node = chain_node(chain);
            self.keys.put(chain, key);
            self.nodes.put(node, Node { previous: node, next: node, extra: 0 });
            node
        });
        let ring = &mut self.nodes[chain as usize];
        ring.extra += 1;
        let next = if front { ring.next } else { chain };
        self.nodes.put(entry_node(entry), Node { previous: DETACHED, next, extra: chain / 2 });
        self.attach(entry);
    }

    /// Takes an entry out of its chain, keeping what [`Self::attach`] needs.
    #[inline(always)]
    pub fn detach(&mut self, entry: u32) {
        let nodes = &mut self.nodes;
        let own = &mut nodes[entry_node(entry) as usize];
        let (previous, next) = (std::mem::replace(&mut own.previous, DETACHED), own.next);
        nodes[previous as usize].next = next;
        nodes[next as usize].previous = previous;
    }

    /// Puts an entry back in its place. Of the entries that follow it, those that were detached
    /// before it must still be, and those detached after it may be.
    #[inline(always)]
    pub fn attach(&mut self, entry: u32) {
        let (nodes, own) = (&mut self.nodes, entry_node(entry));
        let mut next = nodes[own as usize].next;
        while nodes[next as usize].previous == DETACHED {
            next = nodes[next as usize].next;
        }
        let previous = std::mem::replace(&mut nodes[next as usize].previous, own);
        nodes[previous as usize].next = own;
        (nodes[own as usize].previous, nodes[own as usize].next) = (previous, next);
    }

    /// Forgets an entry, whether or not it is detached.
    #[inline]
    pub fn remove(&mut self, entry: u32) {
        let Node { previous, extra: chain, .. } = self.nodes[entry_node(entry) as usize];
        if previous != DETACHED {
            self.detach(entry);
        }
        let members = &mut self.nodes[chain_node(chain) as usize].extra;
        *members -= 1;
        if *members == 0 {
            self.by_key.remove(&self.keys[chain as usize]);
            self.free_chains.push(chain);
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
