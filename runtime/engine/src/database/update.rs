//! Adding and removing clauses.

use super::clauses::{Body, Clause, ClauseSet};
use crate::Machine;
use crate::program::{Definition, Position};
use tllp_frontend::{Atom, Span, names};
use tllp_ir::PredId;
use tllp_store::{Boundary, Cell};

impl Machine {
    /// The clause set of a predicate that is known to have one.
    #[inline]
    pub(super) fn clause_set(&mut self, pred: PredId) -> &mut ClauseSet {
        clause_set(&mut self.program, pred)
    }

    /// Adds `Head :- Body` or a fact. The head has no module, and the body has been checked.
    pub fn add_clause(
        &mut self,
        pred: PredId,
        module: Atom,
        term: Cell,
        span: Span,
        position: Position,
    ) {
        let (term, is_rule) = match term.args_of(names::NECK) {
            Some([head, body]) if body == Cell::atom(names::TRUE) => (head, false),
            parts => (term, parts.is_some()),
        };
        let term = self.store.save_unpinned(term);
        self.note_set_change(pred);
        let set = self.clause_set(pred);
        let body = match term.root().args().all(|arg| arg.immediate().is_some()) {
            _ if is_rule => Body::Uncompiled(0),
            true => Body::Flat,
            false => Body::Fact,
        };
        let clause = Clause { term, module, span, body, order: 0, born: 0, died: u64::MAX };
        let bytes = clause.bytes();
        set.insert(clause, position);
        self.store.charge(bytes);
    }

    pub(crate) fn retract_where(&mut self, pred: PredId, doomed: impl Fn(&Clause) -> bool) {
        let set = self.clause_set(pred);
        let slots: Vec<u32> = set.slots().filter(|&slot| doomed(set.clause(slot))).collect();
        slots.into_iter().for_each(|slot| self.retract(pred, slot));
    }

    /// Removes the clauses whose heads unify with the arguments in the registers.
    pub fn retract_matching(&mut self, pred: PredId) {
        self.free_retracted(pred);
        let set = clause_set(&mut self.program, pred);
        let arity = set.arity;
        let mut cursor = set.search(&self.store.regs.x[..arity]);
        set.settle(&mut cursor, &self.store.regs.x[..arity]);
        while let Some(slot) =
            clause_set(&mut self.program, pred).take(&mut cursor, &self.store.regs.x[..arity])
        {
            let mark = self.store.trail_mark();
            let heap_mark = self.store.heap_mark();
            let matches = self.unify_head(pred, slot, Boundary::ALL).is_some();
            self.store.undo_bindings(mark);
            self.store.discard_terms_since(heap_mark);
            if matches {
                self.retract(pred, slot);
            }
        }
    }

    /// Retracts a clause, unless it is retracted already.
    pub(super) fn retract(&mut self, pred: PredId, slot: u32) {
        let newest_search = self.newest_search(pred);
        let set = self.clause_set(pred);
        if set.clause(slot).died != u64::MAX {
            return;
        }
        set.kill(slot);
        if newest_search.is_some_and(|generation| set.clause(slot).born <= generation) {
            set.retracted.push(slot);
        } else {
            self.free_clause(pred, slot);
        }
        self.note_set_change(pred);
    }

    /// Frees the retracted clauses that no search can reach any more: those that were born after
    /// the newest search began, and all if there is none.
    #[inline]
    pub(super) fn free_retracted(&mut self, pred: PredId) {
        while let Some(&slot) = self.clause_set(pred).retracted.last() {
            let born = self.clause_set(pred).clause(slot).born;
            if self.newest_search(pred).is_some_and(|generation| born <= generation) {
                break;
            }
            self.clause_set(pred).retracted.pop();
            self.free_clause(pred, slot);
        }
    }

    fn free_clause(&mut self, pred: PredId, slot: u32) {
        let Some(clause) = self.clause_set(pred).remove(slot) else { return };
        self.store.refund(clause.bytes());
        if let Body::Compiled(unit) = clause.body {
            self.retire(unit);
        }
    }
}

#[inline]
pub(super) fn clause_set(program: &mut crate::program::Program, pred: PredId) -> &mut ClauseSet {
    match &mut program[pred].definition {
        Definition::Indexed(set) => set,
        _ => unreachable!("a set stays a set"),
    }
}
