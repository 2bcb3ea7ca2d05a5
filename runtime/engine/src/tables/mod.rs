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
mod lookup;
mod reading;

pub use builtins::BUILTINS;

use answers::Answers;
use components::Evaluation;
use lookup::Lookup;
use smallvec::SmallVec;
use std::ops::Range;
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
    batcher: reading::Batcher,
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
