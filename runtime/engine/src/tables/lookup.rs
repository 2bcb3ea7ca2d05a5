//! Finding a number by the hash of some tokens.
//!
//! Most answers that a table is offered are short, and are there already. For those a search is one
//! multiplication and mostly one load, which a general hash table does not come near.

use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use tllp_store::Token;

/// Set in the hash of a few small constants, which no other tokens have.
const EXACT: u32 = 1 << 31;
/// No hash.
const FREE: u32 = 0;
const FIRST_PLACES: usize = 16;
/// With more places than this, each that is tried misses the caches, so all that are tried lie together.
const CACHED_PLACES: usize = 1 << 12;

/// It has one number for the same tokens.
#[derive(Default)]
pub struct Lookup {
    /// Each hash with its number, in the first free place of its `probe`. A quarter at least are free.
    places: Box<[(u32, u32)]>,
    count: usize,
}

impl Lookup {
    /// The memory for one number, with the room that is kept free.
    pub const BYTES: usize = 16;

    #[inline(always)]
    pub fn hash(tokens: &[Token]) -> u32 {
        Self::exact_hash(tokens).unwrap_or_else(|| {
            let mixed = FxBuildHasher.hash_one(tokens).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            ((mixed >> 33) as u32).max(FREE + 1)
        })
    }

    /// The hash of a few small constants.
    #[inline(always)]
    pub fn exact_hash(tokens: &[Token]) -> Option<u32> {
        match *tokens {
            [only] => Some(EXACT | only.packed(30)?),
            [first, second] => Some(EXACT | 1 << 30 | first.packed(15)? << 15 | second.packed(15)?),
            _ => None,
        }
    }

    /// The places to try for a hash, without end.
    #[inline(always)]
    fn probe(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let size = self.places.len();
        let scaled = move |bits: u32| ((u64::from(bits) * size as u64) >> 32) as usize;
        // The first place keeps evenly spaced keys apart, so that a search ends where the processor expects. The
        // others start at random, since some spacings crowd the first.
        let spread = hash.wrapping_mul(0x9e37_79b9);
        (usize::from(size > CACHED_PLACES)..).map(move |step| match step {
            0 => scaled(spread),
            _ => {
                (scaled((spread ^ spread >> 15).wrapping_mul(0x85eb_ca6b)) + step)
                    & size.wrapping_sub(1)
            }
        })
    }

    #[inline(always)]
    pub fn find(&mut self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<&mut u32> {
        for place in self.probe(hash) {
            let &(own, number) = self.places.get(place).filter(|entry| entry.0 != FREE)?;
            if own == hash && (hash & EXACT != 0 || is_wanted(number)) {
                return Some(&mut self.places[place].1);
            }
        }
        None
    }

    #[inline]
    pub fn insert(&mut self, hash: u32, number: u32) {
        self.count += 1;
        if 4 * self.count > 3 * self.places.len() {
            self.grow();
        }
        self.put((hash, number));
    }

    #[inline]
    fn put(&mut self, entry: (u32, u32)) {
        if let Some(place) = self.probe(entry.0).find(|&place| self.places[place].0 == FREE) {
            self.places[place] = entry;
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![(FREE, 0); FIRST_PLACES.max(2 * self.places.len())];
        let old = std::mem::replace(&mut self.places, larger.into());
        old.into_iter().filter(|entry| entry.0 != FREE).for_each(|entry| self.put(entry));
    }
}
