//! Going through the clauses of a table, to call, inspect or retract them.
//!
//! The arguments are in the first registers, followed by the body that `clause/2` or `retract/1`
//! asks for. A choice point holds the cursor and these, and only while another clause may match.

use super::table::{Body, Cursor};
use super::update::table_of;
use crate::Machine;
use crate::execute::Next;
use crate::machine::Kind;
use crate::term::Cell;
use tllp_frontend::names;
use tllp_ir::PredId;

/// A rule with more nodes than this is interpreted.
const MAX_COMPILED_NODES: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Call,
    Inspect,
    Retract,
}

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

fn restore(words: &[Cell]) -> (PredId, Purpose, Cursor) {
    let word = |index: usize| words[index].int_value();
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
    pub(crate) fn search_table(&mut self, pred: PredId, purpose: Purpose) -> Next {
        self.exhume(pred);
        let table = table_of(&mut self.program, pred);
        let args = &self.regs.x[..table.arity];
        let mut cursor = table.search(args);
        table.settle(&mut cursor, args);
        let Some(slot) = table.take(&mut cursor, args) else { return Next::Fail };
        let (barrier, count) =
            (self.choice_cell(), args.len() + usize::from(purpose != Purpose::Call));
        if !cursor.is_finished() {
            // Forgets the searches that are gone, before one of them is taken for this one.
            self.newest_search(pred);
            if let Err(exception) =
                self.push_search(Kind::TableRetry, &save(pred, purpose, cursor), count)
            {
                return Next::Throw(exception);
            }
            table_of(&mut self.program, pred).searches.push((self.regs.choice, cursor.generation));
        }
        self.use_clause(pred, slot, purpose, barrier)
    }

    /// Backtracks into a search.
    #[inline(never)]
    pub(crate) fn retry_table(&mut self) -> Next {
        let barrier = self.resume_search(WORDS);
        let (pred, purpose, mut cursor) = restore(self.search_words(WORDS));
        let table = table_of(&mut self.program, pred);
        let slot = table.take(&mut cursor, &self.regs.x[..table.arity]);
        if cursor.is_finished() {
            self.abandon_search();
        } else {
            self.search_words(WORDS).copy_from_slice(&save(pred, purpose, cursor));
        }
        slot.map_or(Next::Fail, |slot| self.use_clause(pred, slot, purpose, barrier))
    }

    /// The generation of the newest search of a table that may still have a choice point.
    pub(super) fn newest_search(&mut self, pred: PredId) -> Option<u64> {
        while let Some(&(choice, generation)) = self.table(pred).searches.last() {
            let found = self.surviving_search(choice, Kind::TableRetry, WORDS).map(restore);
            if found.is_some_and(|(searched, _, cursor)| {
                searched == pred && cursor.generation == generation
            }) {
                return Some(generation);
            }
            self.table(pred).searches.pop();
        }
        None
    }

    fn use_clause(&mut self, pred: PredId, slot: u32, purpose: Purpose, barrier: Cell) -> Next {
        let table = self.table(pred);
        let (arity, module) = (table.arity, table.clause(slot).module);
        if purpose == Purpose::Call
            && let Some(next) = self.compiled_clause(pred, slot)
        {
            self.regs.x[arity] = barrier;
            return next;
        }
        let Some(body) = self.unify_head(pred, slot, self.trail_boundary()) else {
            return Next::Fail;
        };
        match purpose {
            Purpose::Call if body != Cell::atom(names::TRUE) => {
                return self.interpret(body, module, barrier);
            }
            Purpose::Call => {}
            _ if !self.unify(self.regs.x[arity], body) => return Next::Fail,
            Purpose::Inspect => {}
            Purpose::Retract => self.retract(pred, slot),
        }
        self.succeed()
    }

    /// The code of a rule, made now if it has none that is current.
    #[inline]
    fn compiled_clause(&mut self, pred: PredId, slot: u32) -> Option<Next> {
        let epoch = self.code.epoch;
        match &self.table(pred).clause(slot).body {
            Body::Flat | Body::Fact | Body::Interpreted => None,
            Body::Compiled(unit) if unit.epoch == epoch => Some(Next::Emulate(unit.entry())),
            Body::Compiled(_) | Body::Uncompiled => {
                self.compile_clause(pred, slot);
                self.compiled_clause(pred, slot)
            }
        }
    }

    #[cold]
    fn compile_clause(&mut self, pred: PredId, slot: u32) {
        let clause = self.table(pred).clause(slot);
        let (module, span, heap_top) = (clause.module, clause.span, self.regs.heap_top);
        let term = self.load_clause(pred, slot);
        let term = self.term_from_heap(term, span, MAX_COMPILED_NODES);
        self.regs.heap_top = heap_top;
        let unit = term.and_then(|(term, _)| {
            self.note_features(&term);
            self.compile_table_clause(pred, module, &term)
        });
        let body = unit.map_or(Body::Interpreted, Body::Compiled);
        if let Body::Compiled(old) =
            std::mem::replace(&mut self.table(pred).clause_mut(slot).body, body)
        {
            self.retire(old);
        }
    }

    #[inline]
    fn load_clause(&mut self, pred: PredId, slot: u32) -> Cell {
        let term = &table_of(&mut self.program, pred).clause(slot).term;
        term.write_to(self.regs.allocate(&self.memory, term.size()))
    }

    /// Unifies a clause's head with the arguments, trailing below `boundary`. Gives its body.
    #[inline]
    pub(super) fn unify_head(&mut self, pred: PredId, slot: u32, boundary: u64) -> Option<Cell> {
        let table = self.table(pred);
        let arity = table.arity;
        let (head, body) = match table.clause(slot).body {
            Body::Flat => {
                let unified = (0..arity).all(|index| {
                    let own = self.table(pred).clause(slot).args(arity)[index];
                    self.unify_below(self.regs.x[index], own, boundary)
                });
                return unified.then_some(names::TRUE.into());
            }
            Body::Fact => (self.load_clause(pred, slot), names::TRUE.into()),
            _ => self.load_clause(pred, slot).args_of(names::NECK).map(<(Cell, Cell)>::from)?,
        };
        let mut args = head.as_callable()?.args().enumerate();
        args.all(|(index, own)| self.unify_below(self.regs.x[index], own, boundary)).then_some(body)
    }
}
