//! Tabling: a table of answers for each variant of a call, and the order in which they are found.
//!
//! A new call runs its clauses to the end before it returns an answer. A call of a table that is still *open*
//! becomes a *consumer*: it takes the answers so far, and a copy of its pending returns waits for the others, so each
//! answer reaches it once. Tables that depend on each other form a *component*, and are complete together once no
//! consumer has anything left to take. `library/tabling.pl` drives this.
//!
//! A call whose returns cannot be copied, as under a cut or `findall/3`, waits in another way: a new answer has the
//! clauses of its own table run again.

mod answers;
mod builtins;
mod components;

pub use builtins::BUILTINS;

use answers::Answers;
use components::Evaluation;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::ops::Range;
use tllp_frontend::widened;
use tllp_store::{Flattener, LiveAtoms, Token};

/// The numbers of some pools of resources.
type Pools = SmallVec<[u32; 2]>;

#[derive(Default)]
pub(crate) struct Tables {
    all: Vec<Table>,
    /// The tokens of their calls, end to end.
    calls: Vec<Token>,
    by_call: Lookup,
    evaluation: Evaluation,
    /// For each complete component that has looked for resources, the pools that it has looked in.
    consulted: Vec<Pools>,
    flattener: Flattener,
    /// The memory that the machine is charged for.
    pub bytes: usize,
}

struct Table {
    call: Range<usize>,
    state: State,
    answers: Answers,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Its clauses have yet to run.
    Fresh,
    /// It has this place among the open ones.
    Open(u32),
    /// It has this place in [`Tables::consulted`], if any.
    Complete(Option<u32>),
}

/// Finds a number by the hash of some tokens. It has one number for the same tokens.
#[derive(Default)]
struct Lookup(HashTable<(u32, u32)>);

impl Lookup {
    /// The memory for one number, with the room that a table keeps free.
    const BYTES: usize = 16;

    /// Set in the hash of a few small constants, which no other tokens have.
    const EXACT: u32 = 1 << 31;

    #[inline(always)]
    fn hash(tokens: &[Token]) -> u32 {
        let packed = match *tokens {
            [only] => only.packed(30),
            [first, second] => first
                .packed(15)
                .zip(second.packed(15))
                .map(|(first, second)| 1 << 30 | first << 15 | second),
            _ => None,
        };
        match packed {
            // Both steps can be undone.
            Some(packed) => {
                let spread = packed.wrapping_mul(0x9e37_79b9) & !Self::EXACT;
                spread ^ spread >> 16 | Self::EXACT
            }
            None => {
                (FxBuildHasher.hash_one(tokens).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33) as u32
            }
        }
    }

    #[inline(always)]
    fn find(&mut self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<&mut u32> {
        let is_match = |&(own, number): &(u32, u32)| {
            own == hash && (hash & Self::EXACT != 0 || is_wanted(number))
        };
        self.0.find_mut(spread(hash), is_match).map(|(_, number)| number)
    }

    #[inline]
    fn insert(&mut self, hash: u32, number: u32) {
        self.0.insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
    }
}

impl Tables {
    /// The table of the call that the flattener holds, made if there is none.
    #[inline]
    fn find_or_add(&mut self) -> u32 {
        let call = &self.flattener.tokens[..];
        let hash = Lookup::hash(call);
        let is_same = |id: u32| self.calls[self.all[id as usize].call.clone()] == *call;
        if let Some(&mut id) = self.by_call.find(hash, is_same) {
            return id;
        }
        let (id, start) = (self.all.len() as u32, self.calls.len());
        self.calls.extend_from_slice(call);
        self.all.push(Table {
            call: start..self.calls.len(),
            state: State::Fresh,
            answers: Answers::default(),
        });
        self.by_call.insert(hash, id);
        self.bytes += size_of_val(call) + size_of::<Table>() + Lookup::BYTES;
        id
    }

    /// A predicate has come to head resources. No table knows whether it has called that one, so all are made anew.
    pub fn note_new_pool(&mut self) {
        if self.depth() == 0 {
            self.abolish(true);
        }
    }

    pub fn keep_atoms(&self, live: &mut LiveAtoms) {
        live.add_tokens(&self.calls);
        self.all.iter().for_each(|table| table.answers.keep_atoms(live));
    }

    /// Forgets every call. If some table `is_being_read`, the answers stay until the next time.
    fn abolish(&mut self, is_being_read: bool) {
        if is_being_read {
            self.by_call = Lookup::default();
        } else {
            *self = Self::default();
        }
    }
}

/// The table takes some bits from each end of a hash, and the top one here says little.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    widened(hash) ^ u64::from(hash) << 33
}
