//! The tokens of a simulation that are not due yet.

use super::marking::Id;
use super::tokens::Give;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A shorter delay needs no place in the heap.
const NEAR: i64 = u64::BITS as i64;

pub struct Calendar {
    /// Tokens and counts for each of the next ticks, at the tick modulo [`NEAR`].
    near: [Vec<(Id, i64)>; NEAR as usize],
    /// A bit for each of those lists that is not empty.
    occupied: u64,
    /// The others, after their ticks.
    far: BinaryHeap<Reverse<(i64, Id, i64)>>,
}

impl Default for Calendar {
    fn default() -> Self {
        Self { near: std::array::from_fn(|_| Vec::new()), occupied: 0, far: BinaryHeap::new() }
    }
}

fn slot(tick: i64) -> usize {
    tick as usize % NEAR as usize
}

impl Calendar {
    pub fn bytes(&self) -> usize {
        let near: usize = self.near.iter().map(|list| size_of_val(&**list)).sum();
        near + size_of_val(self.far.as_slice())
    }

    #[inline]
    pub fn add(&mut self, now: i64, Give { token, count, delay }: Give) {
        if delay < NEAR {
            self.near[slot(now + delay)].push((token, count));
            self.occupied |= 1 << slot(now + delay);
        } else {
            self.far.push(Reverse((now + delay, token, count)));
        }
    }

    /// The next tick at which a token is due.
    #[inline]
    pub fn next(&self, now: i64) -> Option<i64> {
        let delay = self.occupied.rotate_right(slot(now) as u32).trailing_zeros();
        let near = (self.occupied != 0).then(|| now + i64::from(delay));
        let far = self.far.peek().map(|&Reverse((tick, ..))| tick);
        near.into_iter().chain(far).min()
    }

    /// Takes some equal tokens that are due at the tick that [`Self::next`] has given.
    #[inline]
    pub fn take(&mut self, tick: i64) -> Option<(Id, i64)> {
        if let Some(tokens) = self.near[slot(tick)].pop() {
            return Some(tokens);
        }
        self.occupied &= !(1 << slot(tick));
        self.far.peek().filter(|&&Reverse((due, ..))| due == tick)?;
        self.far.pop().map(|Reverse((_, token, count))| (token, count))
    }

    /// All its tokens, with the time that they have left.
    pub fn tokens(&self, now: i64) -> impl Iterator<Item = Give> {
        let near = (0..NEAR).flat_map(move |delay| {
            let list = &self.near[slot(now + delay)];
            list.iter().map(move |&(token, count)| Give { token, count, delay })
        });
        let far = self.far.iter();
        near.chain(far.map(move |&Reverse((due, token, count))| Give {
            token,
            count,
            delay: due - now,
        }))
    }
}
