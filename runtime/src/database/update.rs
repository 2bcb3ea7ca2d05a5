//! Adding and removing clauses.

use super::table::{Body, Clause, Table};
use crate::Machine;
use crate::program::{Definition, Position};
use crate::term::{Cell, Tag};
use tllp_frontend::{Atom, Span, names};
use tllp_ir::PredId;

impl Machine {
    /// The table of a predicate that is known to have one.
    #[inline]
    pub(super) fn table(&mut self, pred: PredId) -> &mut Table {
        table_of(&mut self.program, pred)
    }

    /// Adds `Head :- Body` or a fact. The head has no module, and the body has been checked.
    pub(crate) fn add_to_table(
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
        let term = self.store(term);
        let cells = term.cells();
        let position_of = |cell: Cell| cell.address() as usize / size_of::<Cell>();
        let head = if is_rule { cells[position_of(cells[0]) + 1] } else { cells[0] };
        let first_arg = if head.is_immediate() {
            0
        } else {
            position_of(head) + usize::from(head.tag() == Tag::Struct)
        };
        let table = self.table(pred);
        let body = match cells[first_arg..][..table.arity].iter().all(|arg| arg.is_immediate()) {
            _ if is_rule => Body::Uncompiled,
            true => Body::Flat,
            false => Body::Fact,
        };
        let clause = Clause {
            term,
            module,
            span,
            first_arg: first_arg as u32,
            body,
            order: 0,
            born: 0,
            died: u64::MAX,
        };
        let bytes = clause.bytes();
        table.insert(clause, position);
        self.charge(bytes);
    }

    pub(crate) fn remove_from_table(&mut self, pred: PredId, doomed: impl Fn(&Clause) -> bool) {
        let table = self.table(pred);
        let slots: Vec<u32> = table.slots().filter(|&slot| doomed(table.clause(slot))).collect();
        slots.into_iter().for_each(|slot| self.retract(pred, slot));
    }

    /// Removes the clauses whose heads unify with the arguments in the registers.
    pub(crate) fn retract_matching(&mut self, pred: PredId) {
        self.exhume(pred);
        let table = table_of(&mut self.program, pred);
        let arity = table.arity;
        let mut cursor = table.search(&self.regs.x[..arity]);
        table.settle(&mut cursor, &self.regs.x[..arity]);
        while let Some(slot) =
            table_of(&mut self.program, pred).take(&mut cursor, &self.regs.x[..arity])
        {
            let (mark, heap_top) = (self.trail_mark(), self.regs.heap_top);
            let matches = self.unify_head(pred, slot, u64::MAX).is_some();
            self.undo_to(mark);
            self.regs.heap_top = heap_top;
            if matches {
                self.retract(pred, slot);
            }
        }
    }

    /// Retracts a clause, unless it is retracted already.
    pub(super) fn retract(&mut self, pred: PredId, slot: u32) {
        let newest_search = self.newest_search(pred);
        let table = self.table(pred);
        if table.clause(slot).died != u64::MAX {
            return;
        }
        table.kill(slot);
        if newest_search.is_some_and(|generation| table.clause(slot).born <= generation) {
            table.buried.push(slot);
        } else {
            self.free_clause(pred, slot);
        }
    }

    /// Frees the retracted clauses that no search can reach any more: those that were born after
    /// the newest search began, and all if there is none.
    #[inline]
    pub(super) fn exhume(&mut self, pred: PredId) {
        while let Some(&slot) = self.table(pred).buried.last() {
            let born = self.table(pred).clause(slot).born;
            if self.newest_search(pred).is_some_and(|generation| born <= generation) {
                break;
            }
            self.table(pred).buried.pop();
            self.free_clause(pred, slot);
        }
    }

    fn free_clause(&mut self, pred: PredId, slot: u32) {
        let Some(clause) = self.table(pred).remove(slot) else { return };
        self.refund(clause.bytes());
        if let Body::Compiled(unit) = clause.body {
            self.retire(unit);
        }
    }
}

#[inline]
pub(super) fn table_of(program: &mut crate::program::Program, pred: PredId) -> &mut Table {
    match &mut program[pred].definition {
        Definition::Table(table) => table,
        _ => unreachable!("a table stays a table"),
    }
}
