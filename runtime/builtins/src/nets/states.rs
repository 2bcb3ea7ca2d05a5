//! The states that an exploration has found, packed end to end in the order of their finding.
//!
//! A state is its parent, how many entries it has tokens of, and for each of those in any order a number
//! that says which and whether a count follows. The hash of a state is a sum over its tokens, so that
//! of a successor follows from what a firing changes.

use super::marking::Id;

/// Where a state starts.
pub type State = usize;

const STATE_BITS: u32 = 40;
const PARENT_BYTES: usize = STATE_BITS as usize / 8;
const FIRST_SLOTS: usize = 1 << 10;

/// What `count` tokens of an entry add to a hash.
#[inline]
pub fn hash_of(entry: Id, count: i64) -> u64 {
    let mixed = (u64::from(entry) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed ^ mixed >> 27 | 1).wrapping_mul(count as u64)
}

pub struct States {
    bytes: Vec<u8>,
    /// Open addressing. A slot has some bits of a hash above its state plus one, or is zero.
    slots: Vec<u64>,
    count: usize,
}

/// Reads the tokens of a state.
pub struct Tokens<'a> {
    /// From the next token to the end of all states.
    bytes: &'a [u8],
    left: usize,
}

impl Tokens<'_> {
    #[inline(always)]
    fn number(&mut self) -> u64 {
        let mut byte = self.byte();
        if byte < 0x80 {
            return byte;
        }
        let (mut number, mut shift) = (byte & 0x7f, 0);
        while byte >= 0x80 {
            (byte, shift) = (self.byte(), shift + 7);
            number |= (byte & 0x7f) << shift;
        }
        number
    }

    #[inline(always)]
    fn byte(&mut self) -> u64 {
        let byte = self.bytes[0];
        self.bytes = &self.bytes[1..];
        byte.into()
    }

    #[inline(always)]
    fn are(mut self, counts: &[i64]) -> bool {
        for (entry, count) in &mut self {
            if counts[entry as usize] != count {
                return false;
            }
        }
        true
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Id, i64);

    #[inline(always)]
    fn next(&mut self) -> Option<(Id, i64)> {
        self.left = self.left.checked_sub(1)?;
        let first = self.number();
        Some(((first >> 1) as Id, if first & 1 == 0 { 1 } else { self.number() as i64 }))
    }
}

impl Default for States {
    fn default() -> Self {
        Self { bytes: Vec::new(), slots: vec![0; FIRST_SLOTS], count: 0 }
    }
}

impl States {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Where the next state will start.
    pub fn end(&self) -> State {
        self.bytes.len()
    }

    /// The memory that it needs to take one more state.
    pub fn bytes(&self) -> usize {
        if self.bytes.len() >> STATE_BITS > 0 {
            return usize::MAX / 2;
        }
        self.bytes.len() + (size_of_val(&*self.slots) << u32::from(self.is_full()))
    }

    fn is_full(&self) -> bool {
        self.count >= self.slots.len() / 4 * 3
    }

    #[inline(always)]
    pub fn tokens(&self, state: State) -> Tokens<'_> {
        let mut tokens = Tokens { bytes: &self.bytes[state + PARENT_BYTES..], left: 0 };
        tokens.left = tokens.number() as usize;
        tokens
    }

    /// The state after one whose tokens have all been read.
    #[inline]
    pub fn after(&self, tokens: &Tokens) -> State {
        self.end() - tokens.bytes.len()
    }

    pub fn all(&self) -> impl Iterator<Item = State> {
        let after = |&state: &State| {
            let mut tokens = self.tokens(state);
            tokens.by_ref().for_each(drop);
            Some(self.after(&tokens)).filter(|&next| next < self.end())
        };
        std::iter::successors((self.count > 0).then_some(0), after)
    }

    pub fn parent(&self, state: State) -> State {
        let mut bytes = [0; 8];
        bytes[..PARENT_BYTES].copy_from_slice(&self.bytes[state..][..PARENT_BYTES]);
        u64::from_le_bytes(bytes) as State
    }

    pub fn set_parent(&mut self, state: State, parent: State) {
        self.bytes[state..][..PARENT_BYTES].copy_from_slice(&parent.to_le_bytes()[..PARENT_BYTES]);
    }

    /// The first slot for a hash, and the bits of it that a slot keeps.
    #[inline(always)]
    fn home(&self, hash: u64) -> (usize, u64) {
        let mixed = (hash ^ hash >> 32).wrapping_mul(0x94d0_49bb_1331_11eb);
        let index = mixed >> (u64::BITS - self.slots.len().trailing_zeros());
        (index as usize, mixed << STATE_BITS)
    }

    /// Loads the slot of a hash into the cache, so that the waits for several overlap.
    #[inline(always)]
    pub fn touch(&self, hash: u64) {
        std::hint::black_box(self.slots[self.home(hash).0]);
    }

    /// The state with these `counts`, of which `size` are not zero.
    #[inline(always)]
    pub fn find(&self, hash: u64, counts: &[i64], size: usize) -> Option<State> {
        let (mut index, tag) = self.home(hash);
        loop {
            let slot = self.slots[index];
            if slot == 0 {
                return None;
            } else if (slot ^ tag) >> STATE_BITS == 0 {
                let state = (slot ^ tag) as State - 1;
                let tokens = self.tokens(state);
                if tokens.left == size && tokens.are(counts) {
                    return Some(state);
                }
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    /// Adds a new state, whose `size` distinct tokens are to be pushed next.
    #[inline]
    pub fn add(&mut self, hash: u64, parent: State, size: usize) -> State {
        if self.is_full() {
            self.grow();
        }
        let state = self.end();
        self.bytes.extend_from_slice(&parent.to_le_bytes()[..PARENT_BYTES]);
        self.push_number(size as u64);
        self.count += 1;
        self.enter(hash, state);
        state
    }

    #[inline(always)]
    pub fn push_tokens(&mut self, entry: Id, count: i64) {
        if count > 0 {
            self.push_number(u64::from(entry) << 1 | u64::from(count > 1));
        }
        if count > 1 {
            self.push_number(count as u64);
        }
    }

    #[inline(always)]
    fn push_number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    #[inline]
    fn enter(&mut self, hash: u64, state: State) {
        let (mut index, tag) = self.home(hash);
        while self.slots[index] != 0 {
            index = (index + 1) & (self.slots.len() - 1);
        }
        self.slots[index] = tag | (state as u64 + 1);
    }

    /// The states give their hashes again, so the old slots need not live beside the new.
    fn grow(&mut self) {
        const BATCH: usize = 32;
        let length = 2 * std::mem::take(&mut self.slots).len();
        self.slots = vec![0; length];
        let (mut state, mut batch) = (0, Vec::with_capacity(BATCH));
        while state < self.end() {
            while state < self.end() && batch.len() < BATCH {
                let mut tokens = self.tokens(state);
                let mut hash = 0_u64;
                for (entry, count) in &mut tokens {
                    hash = hash.wrapping_add(hash_of(entry, count));
                }
                batch.push((hash, state));
                state = self.after(&tokens);
            }
            batch.iter().for_each(|&(hash, _)| self.touch(hash));
            batch.drain(..).for_each(|(hash, state)| self.enter(hash, state));
        }
    }
}
