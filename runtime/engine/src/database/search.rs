//! Going through the clauses of a clause set, to call, inspect or retract them.
//!
//! The arguments are in the first registers, followed by the body that `clause/2` or `retract/1`
//! asks for. A choice point holds the cursor and these, and only while another clause may match.

use super::clauses::{Body, Cursor};
use super::update::clause_set;
use crate::Machine;
use crate::execute::Next;
use tllp_frontend::names;
use tllp_ir::PredId;
use tllp_store::{Boundary, Cell, Kind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Call,
    Inspect,
    Retract,
}

/// The room for this many searches is kept when they are over.
const FEW_SEARCHES: usize = 1 << 10;

/// The words that a search keeps in its choice point, in front of its arguments.
const WORDS: usize = 6;

fn save(pred: PredId, purpose: Purpose, cursor: Cursor) -> [Cell; WORDS] {
    let words = [
        pred.as_u32().into(),
        purpose as u64,
        cursor.index.into(),
        cursor.keyed.into(),
        cursor.open.into(),
        cursor.generation,
    ];
    words.map(|word: u64| Cell::int(word as i64))
}

fn restore(words: [i64; WORDS]) -> (PredId, Purpose, Cursor) {
    let word = |index: usize| words[index];
    let cursor = Cursor {
        index: word(2) as u32,
        keyed: word(3) as u32,
        open: word(4) as u32,
        generation: word(5) as u64,
    };
    (
        PredId::from_u32(word(0) as u32),
        [Purpose::Call, Purpose::Inspect, Purpose::Retract][word(1) as usize % 3],
        cursor,
    )
}

impl Machine {
    pub fn search_clauses(&mut self, pred: PredId, purpose: Purpose) -> Next {
        self.free_retracted(pred);
        let set = clause_set(&mut self.program, pred);
        let args = &self.store.regs.x[..set.arity];
        let mut cursor = set.search(args);
        set.settle(&mut cursor, args);
        let Some(slot) = set.take(&mut cursor, args) else { return Next::Fail };
        let (barrier, count) = (
            self.store.newest_choice().to_cell(),
            args.len() + usize::from(purpose != Purpose::Call),
        );
        if !cursor.is_finished() {
            // Forgets the searches that are gone, before one of them is taken for this one.
            self.newest_search(pred);
            if let Err(exception) =
                self.store.push_search(Kind::ClauseRetry, &save(pred, purpose, cursor), count)
            {
                return Next::Throw(exception);
            }
            let set = clause_set(&mut self.program, pred);
            set.searches.push((self.store.newest_choice(), cursor.generation));
            if set.searches.len() > set.charged_searches {
                set.charged_searches += 1;
                self.store.charge(size_of_val(&set.searches[0]));
            }
        }
        self.use_clause(pred, slot, purpose, barrier)
    }

    /// Backtracks into a search.
    #[inline(never)]
    pub(crate) fn retry_clauses(&mut self) -> Next {
        let barrier = self.store.resume_search(WORDS, &mut self.resources).to_cell();
        // The code of a single clause cannot stop at its entry for goals that are due.
        self.store.forget_due();
        let (pred, purpose, mut cursor) = {
            let words = self.store.search_words();
            restore(std::array::from_fn(|index| words[index].int_value()))
        };
        let set = clause_set(&mut self.program, pred);
        let slot = set.take(&mut cursor, &self.store.regs.x[..set.arity]);
        if cursor.is_finished() {
            self.store.abandon_search();
        } else {
            self.store.search_words()[..WORDS].copy_from_slice(&save(pred, purpose, cursor));
        }
        slot.map_or(Next::Fail, |slot| self.use_clause(pred, slot, purpose, barrier))
    }

    /// The generation of the newest search of a clause set that may still have a choice point.
    pub(super) fn newest_search(&mut self, pred: PredId) -> Option<u64> {
        while let Some(&(choice, generation)) = self.clause_set(pred).searches.last() {
            let found = self.store.surviving_search(choice, Kind::ClauseRetry).map(restore);
            if found.is_some_and(|(searched, _, cursor)| {
                searched == pred && cursor.generation == generation
            }) {
                return Some(generation);
            }
            let set = clause_set(&mut self.program, pred);
            set.searches.pop();
            if set.searches.is_empty() && set.charged_searches > FEW_SEARCHES {
                self.store.refund(
                    std::mem::take(&mut set.charged_searches) * size_of_val(&(choice, generation)),
                );
                set.searches = Vec::new();
            }
        }
        None
    }

    fn use_clause(&mut self, pred: PredId, slot: u32, purpose: Purpose, barrier: Cell) -> Next {
        let set = self.clause_set(pred);
        let (arity, module) = (set.arity, set.clause(slot).module);
        if purpose == Purpose::Call
            && let Some(next) = self.compiled_clause(pred, slot)
        {
            self.store.regs.x[arity] = barrier;
            return next;
        }
        let Some(body) = self.unify_head(pred, slot, self.store.trail_boundary()) else {
            return Next::Fail;
        };
        match purpose {
            Purpose::Call if body != Cell::atom(names::TRUE) => {
                return self.run_body(body, module, barrier);
            }
            Purpose::Call => {}
            _ if !self.store.unify(self.store.regs.x[arity], body) => return Next::Fail,
            Purpose::Inspect => {}
            Purpose::Retract => self.retract(pred, slot),
        }
        Next::Proceed
    }

    #[inline]
    pub(super) fn load_clause(&mut self, pred: PredId, slot: u32) -> Cell {
        let term = &clause_set(&mut self.program, pred).clause(slot).term;
        self.store.load(term)
    }

    /// Unifies a clause's head with the arguments, trailing below `boundary`. Gives its body.
    #[inline]
    pub(super) fn unify_head(
        &mut self,
        pred: PredId,
        slot: u32,
        boundary: Boundary,
    ) -> Option<Cell> {
        let clause = clause_set(&mut self.program, pred).clause(slot);
        let (head, body) = match clause.body {
            Body::Flat => {
                let store = &mut self.store;
                let unified = clause.head().args().enumerate().all(|(index, own)| {
                    own.immediate()
                        .is_some_and(|own| store.unify_below(store.regs.x[index], own, boundary))
                });
                return unified.then_some(names::TRUE.into());
            }
            Body::Fact => (self.load_clause(pred, slot), names::TRUE.into()),
            _ => self.load_clause(pred, slot).args_of(names::NECK).map(<(Cell, Cell)>::from)?,
        };
        let mut args = head.as_callable()?.args().enumerate();
        args.all(|(index, own)| self.store.unify_below(self.store.regs.x[index], own, boundary))
            .then_some(body)
    }
}
