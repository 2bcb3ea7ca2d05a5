//! Seeded random numbers for the property tests.

use std::env;
use std::ops::Range;

/// The seeds of a test's cases. `TLLP_TEST_SEED` sets the first and `TLLP_TEST_CASES` how many
/// there are, so that a failure replays from its own seed and one case.
pub fn seeds(usual_count: u64) -> Range<u64> {
    let setting = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect("a number"));
    let first = setting("TLLP_TEST_SEED").unwrap_or(0);
    first..first + setting("TLLP_TEST_CASES").unwrap_or(usual_count)
}

/// SplitMix64. A seed must mean the same case for ever, which no crate's default generator promises.
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Rng {
        Rng(seed)
    }

    /// A number from 0 up to, and not including, `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit as u64) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of the words of a text.
    pub fn word<'a>(&mut self, words: &'a str) -> &'a str {
        self.pick(&words.split_whitespace().collect::<Vec<_>>())
    }
}
