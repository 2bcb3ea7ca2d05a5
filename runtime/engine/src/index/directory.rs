//! From keys to chains, in hash tables that each serve a range of ticks.
//!
//! A timed program looks only at the present and the near future, while what it leaves behind may grow
//! without end. With a table for each era, what it touches stays in the cache.

use rustc_hash::FxHashMap;

/// A new era starts with the next tick once the last has this many keys.
const ERA_KEYS: usize = 1024;

/// A hash, and the tick that went into it. Whatever is not for one tick takes tick 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key {
    pub hash: u64,
    pub time: i64,
}

impl Key {
    #[inline(always)]
    pub fn timeless(hash: u64) -> Self {
        Self { hash, time: 0 }
    }

    #[inline(always)]
    pub fn timed(hash: u64, time: i64) -> Self {
        Self { hash: super::mix(!hash, time as u64), time }
    }
}

struct Era {
    start: i64,
    chains: FxHashMap<u64, u32>,
}

#[derive(Default)]
pub struct Directory {
    /// The era from tick 0, and the later ones in order.
    first: FxHashMap<u64, u32>,
    later: Vec<Era>,
    /// No key has a later tick than this.
    horizon: i64,
}

impl Directory {
    /// The position among the later eras of the one for a tick.
    #[inline(always)]
    fn era(&self, time: i64) -> Option<usize> {
        match &self.later[..] {
            [] => None,
            [.., last] if last.start <= time => Some(self.later.len() - 1),
            [.., previous, _] if previous.start <= time => Some(self.later.len() - 2),
            eras => eras.partition_point(|era| era.start <= time).checked_sub(1),
        }
    }

    #[inline(always)]
    fn chains_mut(&mut self, time: i64) -> &mut FxHashMap<u64, u32> {
        match self.era(time) {
            Some(era) => &mut self.later[era].chains,
            None => &mut self.first,
        }
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<u32> {
        self.era(key.time)
            .map_or(&self.first, |era| &self.later[era].chains)
            .get(&key.hash)
            .copied()
    }

    #[inline]
    pub fn get_or_insert(&mut self, key: Key, make: impl FnOnce() -> u32) -> u32 {
        if key.time > self.horizon {
            self.horizon = key.time;
            let keys = self.chains_mut(key.time).len();
            if keys >= ERA_KEYS {
                let chains = FxHashMap::with_capacity_and_hasher(keys, Default::default());
                self.later.push(Era { start: key.time, chains });
            }
        }
        *self.chains_mut(key.time).entry(key.hash).or_insert_with(make)
    }

    #[inline]
    pub fn remove(&mut self, key: Key) {
        self.chains_mut(key.time).remove(&key.hash);
        // The newest era is kept while it is the only empty one, as a search may soon be back in it.
        while let [.., previous, last] = &self.later[..]
            && previous.chains.is_empty()
            && last.chains.is_empty()
        {
            self.horizon = previous.start;
            self.later.pop();
        }
    }
}
