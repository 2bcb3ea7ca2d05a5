//! References to single clauses, which a program may keep after the clause is gone.

use super::update::clause_set;
use super::{Clause, ClauseSet};
use crate::Machine;
use crate::program::Definition;
use tllp_ir::PredId;
use tllp_store::Cell;

/// A clause set reuses its slots, so the generation of birth tells one occupant from the next.
#[derive(Clone, Copy)]
pub struct Reference {
    pub pred: PredId,
    pub slot: u32,
    pub born: u64,
}

impl Machine {
    fn referable_set(&self, pred: PredId) -> Option<&ClauseSet> {
        let is_known = (pred.as_u32() as usize) < self.program.preds().len();
        let entry = is_known.then(|| &self.program[pred])?;
        match &entry.definition {
            Definition::Indexed(set) if !self.program.is_system(entry.module) => Some(set),
            _ => None,
        }
    }

    /// The clause, unless it has been retracted. A program may have made the reference up.
    pub fn referenced(&self, reference: Reference) -> Option<&Clause> {
        let clause = self.referable_set(reference.pred)?.get(reference.slot)?;
        (clause.born == reference.born && clause.died == u64::MAX).then_some(clause)
    }

    /// The clause that was added last to a predicate.
    pub fn newest_clause(&self, pred: PredId) -> Option<Reference> {
        let set = self.referable_set(pred)?;
        Some(Reference { pred, slot: set.newest, born: set.get(set.newest)?.born })
    }

    /// The clauses whose heads may unify with `args`, in order.
    pub fn candidate_clauses(&mut self, pred: PredId, args: &[Cell]) -> Vec<Reference> {
        if self.referable_set(pred).is_none() {
            return Vec::new();
        }
        let set = clause_set(&mut self.program, pred);
        let mut cursor = set.search(args);
        set.settle(&mut cursor, args);
        let slots = std::iter::from_fn(|| set.take(&mut cursor, args));
        slots.map(|slot| Reference { pred, slot, born: set.clause(slot).born }).collect()
    }

    /// A copy of the clause on the heap.
    pub fn load_referenced(&mut self, reference: Reference) -> Option<Cell> {
        self.referenced(reference)?;
        let set = clause_set(&mut self.program, reference.pred);
        Some(self.store.load(&set.clause(reference.slot).term))
    }

    pub fn retract_referenced(&mut self, reference: Reference) {
        if self.referenced(reference).is_some() {
            self.retract(reference.pred, reference.slot);
        }
    }
}
