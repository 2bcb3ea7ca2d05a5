//! The state space of a net, seen from one current state, which the marking holds.
//!
//! A token with some time left has an entry of its own, so that a state is just counts of entries.

use super::MAX_AMOUNT;
use super::marking::{Id, Marking};
use super::rule::Firing;
use super::states::{State, States, hash_of};
use super::tokens::{Give, state_term};
use rustc_hash::FxHashMap;
use tllp_store::{Cell, Store};

/// The difference between two states.
#[derive(Default)]
pub struct Effect {
    /// No entry comes twice.
    changes: Vec<(Id, i64)>,
    hash: u64,
}

impl Effect {
    /// Makes it the sum of its changes so far.
    fn settle(&mut self) {
        self.changes.sort_unstable_by_key(|&(entry, _)| entry);
        self.changes.dedup_by(|next, first| {
            let is_same = next.0 == first.0;
            if is_same {
                first.1 = first.1.saturating_add(next.1).min(4 * MAX_AMOUNT);
            }
            is_same
        });
        let hashes = self.changes.iter().map(|&(entry, change)| hash_of(entry, change));
        self.hash = hashes.fold(0, u64::wrapping_add);
    }
}

#[derive(Default)]
pub struct Space {
    pub states: States,
    pub current: State,
    /// The tokens of the current state.
    pub marked: Vec<(Id, i64)>,
    /// Those of the state before it.
    left: Vec<(Id, i64)>,
    hash: u64,
    /// Whether patterns look at the marking, so that its groups have to follow the counts.
    pub keeps_groups: bool,
    /// The entry for a token and the time that it has left, and the way back.
    delayed: FxHashMap<(Id, i64), Id>,
    delays: FxHashMap<Id, (Id, i64)>,
}

impl Space {
    #[inline]
    pub fn bytes(&self) -> usize {
        self.states.bytes() + 64 * self.delays.len()
    }

    /// Makes a state the current one, and gives the one that was found after it.
    #[inline]
    pub fn enter(&mut self, marking: &mut Marking, state: State) -> State {
        std::mem::swap(&mut self.marked, &mut self.left);
        self.marked.clear();
        let (mut tokens, mut hash) = (self.states.tokens(state), 0_u64);
        for (entry, count) in &mut tokens {
            self.marked.push((entry, count));
            hash = hash.wrapping_add(hash_of(entry, count));
        }
        (self.current, self.hash) = (state, hash);
        if self.keeps_groups {
            marking.replace(&self.left, &self.marked);
        } else {
            let counts = &mut marking.counts[..];
            self.left.iter().for_each(|&(entry, _)| counts[entry as usize] = 0);
            self.marked.iter().for_each(|&(entry, count)| counts[entry as usize] = count);
        }
        self.states.after(&tokens)
    }

    fn entry(&mut self, marking: &mut Marking, token: Id, delay: i64) -> Id {
        if delay == 0 {
            return token;
        }
        *self.delayed.entry((token, delay)).or_insert_with(|| {
            let entry = marking.anonymous(token);
            self.delays.insert(entry, (token, delay));
            entry
        })
    }

    pub fn effect_of(&mut self, marking: &mut Marking, firing: Firing, effect: &mut Effect) {
        effect.changes.clear();
        effect.changes.extend(firing.taken().map(|claim| (claim.token, -claim.count)));
        for give in firing.gives {
            effect.changes.push((self.entry(marking, give.token, give.delay), give.count));
        }
        effect.settle();
    }

    /// The ticks until the next token is due, if one is not yet, and the effect of their passing.
    pub fn wait(&mut self, marking: &mut Marking, effect: &mut Effect) -> Option<i64> {
        let delays = self.marked.iter().filter_map(|(entry, _)| self.delays.get(entry));
        let ticks = delays.map(|&(_, delay)| delay).min()?;
        effect.changes.clear();
        for index in 0..self.marked.len() {
            let (entry, count) = self.marked[index];
            if let Some(&(token, delay)) = self.delays.get(&entry) {
                let sooner = self.entry(marking, token, delay - ticks);
                effect.changes.extend([(entry, -count), (sooner, count)]);
            }
        }
        effect.settle();
        Some(ticks)
    }

    /// Prepares for [`Self::find`].
    #[inline]
    pub fn expect(&self, effect: &Effect) {
        self.states.touch(self.hash.wrapping_add(effect.hash));
    }

    /// Calls `visit` while the counts are those after an effect, with how many of them are not zero.
    #[inline(always)]
    fn after<T>(
        size: usize,
        counts: &mut [i64],
        effect: &Effect,
        visit: impl FnOnce(&[i64], usize) -> T,
    ) -> T {
        let mut size = size;
        for &(entry, change) in &effect.changes {
            let count = &mut counts[entry as usize];
            size += usize::from(*count == 0);
            *count += change;
            size -= usize::from(*count == 0);
        }
        let result = visit(counts, size);
        effect.changes.iter().for_each(|&(entry, change)| counts[entry as usize] -= change);
        result
    }

    /// The state that an effect leads to, if it has been found.
    #[inline]
    pub fn find(&self, marking: &mut Marking, effect: &Effect) -> Option<State> {
        let hash = self.hash.wrapping_add(effect.hash);
        let find = |counts: &[i64], size| self.states.find(hash, counts, size);
        Self::after(self.marked.len(), &mut marking.counts, effect, find)
    }

    /// Adds the state that an effect leads to, unless one of its counts is too large.
    pub fn add(&mut self, marking: &mut Marking, effect: &Effect) -> Option<State> {
        let hash = self.hash.wrapping_add(effect.hash);
        Self::after(self.marked.len(), &mut marking.counts, effect, |counts, size| {
            let count = |entry: Id| counts[entry as usize];
            if effect.changes.iter().any(|&(entry, _)| count(entry) > MAX_AMOUNT) {
                return None;
            }
            let state = self.states.add(hash, self.current, size);
            for &(entry, _) in &self.marked {
                self.states.push_tokens(entry, count(entry));
            }
            for &(entry, change) in &effect.changes {
                if count(entry) == change {
                    self.states.push_tokens(entry, change);
                }
            }
            Some(state)
        })
    }

    pub fn term(&self, store: &mut Store, marking: &mut Marking, state: State) -> Cell {
        let give = |(entry, count)| {
            let (token, delay) = self.delays.get(&entry).copied().unwrap_or((entry, 0));
            Give { token, count, delay }
        };
        state_term(store, marking, self.states.tokens(state).map(give).collect())
    }
}
