//! One index of a clause set: a doubly linked ring of clauses for each key.

use crate::index::{Selecting, Selector};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use tllp_store::Cell;

/// The end of a chain.
pub const NONE: u32 = u32::MAX;

/// A node of a ring, which has one for its chain and one for each clause in it. So linking and unlinking take
/// no branch.
#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    /// For a clause, the number of its chain. For a chain, how many clauses it has.
    extra: u32,
}

fn clause_node(slot: u32) -> u32 {
    2 * slot
}

fn chain_node(chain: u32) -> u32 {
    2 * chain + 1
}

/// Sets an element, and grows the vector up to it if need be.
#[inline]
fn put<T: Copy>(items: &mut Vec<T>, position: u32, item: T) {
    match items.get_mut(position as usize) {
        Some(place) => *place = item,
        None => items.resize(position as usize + 1, item),
    }
}

/// Keeps runs of eight consecutive integers together, so that a loop over keys seldom misses the caches.
#[derive(Default)]
struct Neighbourly(u64);

impl Hasher for Neighbourly {
    #[inline]
    fn write_u64(&mut self, key: u64) {
        const RUN: u64 = 7 << Cell::TAG_BITS;
        let (rest, place) =
            (u128::from(key & !RUN) * 0x9e37_79b9_7f4a_7c15, (key & RUN) >> Cell::TAG_BITS);
        // The table takes a place from the low bits, and a check from the high ones.
        self.0 =
            ((rest >> 64) as u64 ^ (rest as u64).rotate_left(32)).wrapping_add(place | place << 57);
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("a key is a word")
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

pub struct Index {
    pub selector: Selector,
    /// The node of each key's chain.
    by_key: HashMap<u64, u32, BuildHasherDefault<Neighbourly>>,
    /// The key of each chain.
    keys: Vec<u64>,
    free_chains: Vec<u32>,
    nodes: Vec<Link>,
}

impl Selecting for Index {
    fn selector(&self) -> &Selector {
        &self.selector
    }
}

impl Index {
    /// What a clause costs in an index, roughly.
    pub const ENTRY_BYTES: usize = 48;

    pub fn new(selector: Selector) -> Self {
        Self {
            selector,
            by_key: HashMap::default(),
            keys: Vec::new(),
            free_chains: Vec::new(),
            nodes: Vec::new(),
        }
    }

    /// The clause after a node.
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
    pub fn next(&self, slot: u32) -> u32 {
        self.after(clause_node(slot))
    }

    /// The clauses of a key's chain.
    pub fn chain(&self, key: u64) -> impl Iterator<Item = u32> {
        let present = |slot: u32| Some(slot).filter(|&slot| slot != NONE);
        std::iter::successors(present(self.first(key)), move |&slot| present(self.next(slot)))
    }

    /// How many clauses have a key.
    #[inline]
    pub fn population(&self, key: u64) -> usize {
        self.by_key.get(&key).map_or(0, |&chain| self.nodes[chain as usize].extra as usize)
    }

    /// Adds a clause at the front of its chain, or at the back.
    #[inline]
    pub fn insert(&mut self, slot: u32, key: u64, front: bool) {
        let chain = *self.by_key.entry(key).or_insert_with(|| {
            let chain = self.free_chains.pop().unwrap_or(self.keys.len() as u32);
            let node = chain_node(chain);
            put(&mut self.keys, chain, key);
            put(&mut self.nodes, node, Link { previous: node, next: node, extra: 0 });
            node
        });
        let (ring, own) = (&mut self.nodes[chain as usize], clause_node(slot));
        ring.extra += 1;
        let (previous, next) = if front { (chain, ring.next) } else { (ring.previous, chain) };
        put(&mut self.nodes, own, Link { previous, next, extra: chain / 2 });
        self.nodes[previous as usize].next = own;
        self.nodes[next as usize].previous = own;
    }

    #[inline]
    pub fn remove(&mut self, slot: u32) {
        let Link { previous, next, extra: chain } = self.nodes[clause_node(slot) as usize];
        self.nodes[previous as usize].next = next;
        self.nodes[next as usize].previous = previous;
        let members = &mut self.nodes[chain_node(chain) as usize].extra;
        *members -= 1;
        if *members == 0 {
            self.by_key.remove(&self.keys[chain as usize]);
            self.free_chains.push(chain);
        }
    }
}
