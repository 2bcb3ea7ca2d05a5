//! Hash indexes on whichever arguments a call binds, for the database and for resources.
//!
//! An index sorts entries, known by their numbers, into doubly linked chains by a key. An entry with
//! a variable where the key is taken from goes in a chain that every look-up walks as well. Keys are
//! hashes, so a chain may hold entries that do not match.

mod choice;
mod directory;
mod keys;
mod shape;

pub use choice::*;
pub use directory::Key;
pub use keys::*;

use shape::Shape;

use directory::Directory;

/// The end of a chain.
pub const NONE: u32 = u32::MAX;
const DETACHED: u32 = u32::MAX - 1;

/// A node of a ring, which has one for its chain and one for each entry in it. So linking and
/// unlinking take no branch.
#[derive(Clone, Copy)]
struct Link {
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

/// Sets an element, and grows the vector up to it if need be.
#[inline]
pub fn put<T: Copy>(items: &mut Vec<T>, position: u32, item: T) {
    match items.get_mut(position as usize) {
        Some(place) => *place = item,
        None => items.resize(position as usize + 1, item),
    }
}

pub struct Index {
    pub selector: Selector,
    /// The node of each key's chain.
    by_key: Directory,
    /// The key of each chain.
    keys: Vec<Key>,
    free_chains: Vec<u32>,
    nodes: Vec<Link>,
}

impl Index {
    /// What an entry costs in an index, roughly.
    pub const ENTRY_BYTES: usize = 48;

    pub fn new(selector: Selector) -> Self {
        Self {
            selector,
            by_key: Directory::default(),
            keys: Vec::default(),
            free_chains: Vec::new(),
            nodes: Vec::default(),
        }
    }

    /// The entry after a node.
    #[inline]
    fn after(&self, node: u32) -> u32 {
        let next = self.nodes[node as usize].next;
        if next & 1 == 0 { next / 2 } else { NONE }
    }

    #[inline(always)]
    pub fn first(&self, key: Key) -> u32 {
        self.by_key.get(key).map_or(NONE, |chain| self.after(chain))
    }

    #[inline]
    pub fn next(&self, entry: u32) -> u32 {
        self.after(entry_node(entry))
    }

    /// The entries of a key's chain.
    pub fn chain(&self, key: Key) -> impl Iterator<Item = u32> {
        let present = |entry: u32| Some(entry).filter(|&entry| entry != NONE);
        std::iter::successors(present(self.first(key)), move |&entry| present(self.next(entry)))
    }

    /// How many entries have a key, attached or not.
    #[inline]
    pub fn population(&self, key: Key) -> usize {
        self.by_key.get(key).map_or(0, |chain| self.nodes[chain as usize].extra as usize)
    }

    /// Adds an entry at the front of its chain, or at the back.
    #[inline]
    pub fn insert(&mut self, entry: u32, key: Key, front: bool) {
        let chain = self.by_key.get_or_insert(key, || {
            let chain = self.free_chains.pop().unwrap_or(self.keys.len() as u32);
            let node = chain_node(chain);
            put(&mut self.keys, chain, key);
            put(&mut self.nodes, node, Link { previous: node, next: node, extra: 0 });
            node
        });
        let ring = &mut self.nodes[chain as usize];
        ring.extra += 1;
        let next = if front { ring.next } else { chain };
        put(
            &mut self.nodes,
            entry_node(entry),
            Link { previous: DETACHED, next, extra: chain / 2 },
        );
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
        let Link { previous, extra: chain, .. } = self.nodes[entry_node(entry) as usize];
        if previous != DETACHED {
            self.detach(entry);
        }
        let members = &mut self.nodes[chain_node(chain) as usize].extra;
        *members -= 1;
        if *members == 0 {
            self.by_key.remove(self.keys[chain as usize]);
            self.free_chains.push(chain);
        }
    }
}
