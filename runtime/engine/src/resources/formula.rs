//! Resources that are known only at run time, as terms.
//!
//! The closure of such a rule is `Module:Body`. With `forall` it is `Free-Template` instead, where
//! `Template` is a private copy of `Free-(Head-(Module:Body))` that is copied again at each use.

use super::entry::Entry;
use crate::Machine;
use crate::execute::Next;
use tllp_frontend::clause::{
    Fault, Formula, Reading, Resource, ResourceClause, ResourceError, Scope,
};
use tllp_frontend::{Atom, names};
use tllp_ir::PredId;
use tllp_ir::entry::{self, CLOSURE, FIELDS, HEAD, INFO, STATE, TIME};
use tllp_store::{Attributes, Cell, Exception, Result};

/// Adds the resources of a formula, rightmost first. The interpreter's formula says what module it is in.
pub fn add_formula(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let [module, formula] = args[1].args_of(names::IN_MODULE).unwrap_or([args[0], args[1]]);
    let module = m.store.expect_atom(module)?;
    let parsed = Resource::parse(formula, m.reading(module, args[2] != Cell::int(0)));
    for resource in parsed.map_err(|error| m.formula_error(error))?.into_iter().rev() {
        let delay = resource
            .further_delays
            .iter()
            .try_fold(resource.delay.into(), |sum, &more| m.add_delay(sum, more))?;
        for (index, clause) in resource.clauses.iter().rev().enumerate() {
            let pred = m.resource_pred(module, clause.head)?;
            if !resource.is_plain(clause) {
                m.expect_rule_resources(pred);
            }
            let mut fields = [Cell::int(0); FIELDS];
            (fields[TIME], fields[INFO]) =
                (Cell::int(delay), Cell::int(entry::flags(resource.lifetime, index > 0)));
            [fields[HEAD], fields[CLOSURE]] = m.head_and_closure(module, clause);
            let record = m.store.record(names::ENTRY, fields);
            m.store.unbind_field(record, STATE);
            m.add_entry(pred, Entry(record));
        }
    }
    Ok(true)
}

impl Machine {
    fn reading(&self, module: Atom, unlimited: bool) -> Reading {
        Reading {
            unlimited,
            counts_ticks: !self.redefines(module, names::NEXT, 2),
            max_parts: self.store.cells_in_use(),
        }
    }

    fn formula_error(&mut self, error: ResourceError<Cell>) -> Exception {
        let exception = match error.fault {
            Fault::Unbound => self.store.instantiation_error(),
            Fault::NotAResource => self.store.type_error("resource", error.culprit),
            Fault::NotAVariable => self.store.uninstantiation_error(error.culprit),
            Fault::TooLarge => self.store.type_error("acyclic_term", error.culprit),
        };
        self.store.blame(exception, tllp_store::Functor::new(names::LOLLI, 2))
    }

    fn resource_pred(&mut self, module: Atom, head: Cell) -> Result<PredId> {
        let functor = self.store.expect_callable(head)?.functor();
        self.declare_resource(module, functor)
    }

    /// Declares the heads in a formula, as far as it is known and sound, so that calls of them fail
    /// quietly even before it is added.
    pub(crate) fn declare_formula(
        &mut self,
        module: Atom,
        formula: Cell,
        unlimited: bool,
    ) -> Result<()> {
        let resources =
            Resource::parse(formula, self.reading(module, unlimited)).unwrap_or_default();
        let mut clauses = resources.iter().flat_map(|resource| &resource.clauses);
        clauses.try_for_each(|clause| self.resource_pred(module, clause.head).map(drop))
    }

    fn head_and_closure(&mut self, module: Atom, clause: &ResourceClause<Cell>) -> [Cell; 2] {
        if let Some(head) = clause.head.as_callable().filter(|_| clause.is_fact()) {
            // Native code compares the arguments as they are, and the program may yet change its own term.
            let args: Vec<Cell> = head.args().map(Cell::deref).collect();
            return [self.store.compound(head.name(), &args), Cell::NIL];
        }
        let body = clause.conditions.iter().rfold(names::TRUE.into(), |rest, &(goal, bang)| {
            let goal = if bang { self.store.compound(names::CUT, &[goal]) } else { goal };
            self.store.compound(names::COMMA, &[goal, rest])
        });
        let body = self.store.compound(names::COLON, &[module.into(), body]);
        if clause.quantified.is_empty() {
            return [clause.head.deref(), body];
        }
        let rule = self.store.compound(names::MINUS, &[clause.head, body]);
        let mut free = self.store.term_variables(rule);
        free.retain(|var| !clause.quantified.contains(var));
        let free = self.store.list(&free);
        let template = self.store.compound(names::MINUS, &[free, rule]);
        let template = self.store.copy_term(template, Attributes::Drop);
        [
            template.operand(1).operand(0).deref(),
            self.store.compound(names::MINUS, &[free, template]),
        ]
    }

    /// Uses a rule whose closure is a term.
    pub(super) fn execute_rule_term(
        &mut self,
        mut head: Cell,
        mut body: Cell,
        barrier: Cell,
    ) -> Result<Next> {
        if let Some([free, template]) = body.args_of(names::MINUS) {
            let copy = self.store.copy_term(template, Attributes::Drop);
            self.store.unify(copy.operand(0), free);
            (head, body) = (copy.operand(1).operand(0), copy.operand(1).operand(1));
        }
        if !self.unify_arguments(head) {
            return Ok(Next::Fail);
        }
        let module = self.store.expect_atom(body.operand(0))?;
        let body = self.body(body.operand(1), module)?;
        Ok(self.run_body(body, module, barrier))
    }
}
