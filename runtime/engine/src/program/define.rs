//! Defining predicates, and changing what kind they are.

use super::{Definition, Pred, SourceClause, iso};
use crate::{Machine, emulator};
use tllp_frontend::{Atom, Kind, Term, clause, names};
use tllp_ir::PredId;
use tllp_store::{Functor, MAX_PREDICATE_ARITY, Result};

/// A static predicate with more facts than this and no rule, or with more clauses than that, is
/// kept as a clause set. Hashing then beats a decision tree, and costs nothing to compile.
const MAX_COMPILED_FACTS: usize = 256;
const MAX_COMPILED_CLAUSES: usize = 800;

/// Where a new clause goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    First,
    Last,
}

impl Machine {
    /// The module's own predicate of this name, defined from now on, if a program may define it.
    pub fn define(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let module = if module == names::SYSTEM { names::USER } else { self.program.home(module) };
        if let Some(pred) = self.program.defined(module, functor) {
            return Ok(pred);
        }
        if self.is_protected(functor) {
            let culprit = self.store.indicator(functor);
            return Err(self.store.permission_error("modify", "static_procedure", culprit));
        } else if functor.arity as usize > MAX_PREDICATE_ARITY {
            return Err(self.store.representation_error("max_procedure_arity"));
        }
        let pred = self.own_pred(module, functor);
        match &mut self.program[pred] {
            // A search may still be in the clause set of a predicate that was abolished.
            Pred { definition: Definition::Indexed(_), dynamic, .. } => *dynamic = true,
            Pred { definition, .. } => *definition = Definition::Clauses(Vec::new()),
        }
        self.resolve_again(functor);
        Ok(pred)
    }

    /// Whether the name is one of ISO's, which no program may redefine.
    pub fn is_protected(&self, functor: Functor) -> bool {
        iso::is_iso(self.store.atoms.text(functor.name), functor.arity as usize)
    }

    /// Adds a clause from a source text to the end of a predicate.
    pub fn add_source_clause(&mut self, pred: PredId, clause: SourceClause) {
        self.note_change(pred);
        self.note_clauses(pred);
        self.note_floats(&clause.term);
        let Definition::Clauses(clauses) = &mut self.program[pred].definition else {
            return self.add_source_to_set(pred, &clause);
        };
        clauses.push(clause);
        let is_fact = |clause: &SourceClause| clause::split(&clause.term).1.is_none();
        if clauses.len() > MAX_COMPILED_CLAUSES
            || clauses.len() == MAX_COMPILED_FACTS + 1 && clauses.iter().all(is_fact)
        {
            self.make_indexed(pred);
        }
    }

    pub fn note_floats(&mut self, term: &Term) {
        self.program.has_floats = self.program.has_floats
            || term.subterms().any(|term| matches!(term.kind, Kind::Float(_)));
    }

    pub(crate) fn add_source_to_set(&mut self, pred: PredId, clause: &SourceClause) {
        let heap_mark = self.store.heap_mark();
        let term = self.store.term_to_heap(&clause.term, &mut Vec::new());
        // The loader has checked the body, but a variable in it has yet to become a call.
        let term = match term.args_of(names::NECK) {
            Some([head, body]) => self
                .body(body, clause.module)
                .map_or(term, |body| self.store.compound(names::NECK, &[head, body])),
            None => term,
        };
        self.add_clause(pred, clause.module, term, clause.term.span, Position::Last);
        self.store.discard_terms_since(heap_mark);
    }

    /// Keeps a predicate's clauses as data from now on.
    pub(crate) fn make_indexed(&mut self, pred: PredId) {
        self.note_clauses(pred);
        let entry = &mut self.program[pred];
        if matches!(entry.definition, Definition::Indexed(_)) {
            return;
        }
        let set = Definition::Indexed(Box::new(crate::database::ClauseSet::new(
            entry.functor.arity as usize,
        )));
        if let Definition::Clauses(clauses) = std::mem::replace(&mut entry.definition, set) {
            clauses.iter().for_each(|clause| self.add_source_to_set(pred, clause));
        }
        self.discard_code(pred);
    }

    pub fn make_dynamic(&mut self, pred: PredId) {
        self.program[pred].dynamic = true;
        self.make_indexed(pred);
    }

    /// Removes a predicate's clauses, or just those that come from `file`.
    pub fn remove_clauses(&mut self, pred: PredId, file: Option<tllp_frontend::FileId>) {
        let doomed = |span: tllp_frontend::Span| file.is_none_or(|file| span.file == file);
        match &mut self.program[pred].definition {
            Definition::Clauses(clauses) => clauses.retain(|clause| !doomed(clause.term.span)),
            Definition::Indexed(_) => self.retract_where(pred, |clause| doomed(clause.span)),
            _ => {}
        }
        self.note_change(pred);
    }

    /// Drops what was made from a predicate's clauses.
    fn note_change(&mut self, pred: PredId) {
        self.discard_code(pred);
        if let Some(mirror) = self.program[pred].mirror.take() {
            self.remove_clauses(mirror, None);
        }
    }

    /// A predicate with the same clauses in a clause set, which `clause/2` can search.
    pub fn inspectable(&mut self, pred: PredId) -> PredId {
        let entry = &mut self.program[pred];
        let (Definition::Clauses(clauses), None) = (&mut entry.definition, entry.mirror) else {
            return entry.mirror.unwrap_or(pred);
        };
        let (clauses, module, functor) = (std::mem::take(clauses), entry.module, entry.functor);
        let mirror = self.anonymous_pred(module, functor, Definition::Undefined);
        self.make_indexed(mirror);
        clauses.iter().for_each(|clause| self.add_source_to_set(mirror, clause));
        self.program[pred].definition = Definition::Clauses(clauses);
        *self.program[pred].mirror.insert(mirror)
    }

    /// Takes the arguments of a `meta_predicate` declaration.
    pub fn declare_meta(&mut self, pred: PredId, modes: &[Term]) {
        self.forget_cached_calls();
        let is_meta = |mode: &Term| {
            matches!(
                mode.kind,
                Kind::Int(_) | Kind::Atom(names::COLON | names::CARET | names::DOUBLE_SLASH)
            )
        };
        self.program[pred].meta =
            (0..modes.len()).filter(|&index| is_meta(&modes[index])).collect();
        let closure = |(index, mode): (usize, &Term)| match mode.kind {
            Kind::Int(extra) => Some((index, usize::try_from(extra).ok()?)),
            _ => None,
        };
        self.program[pred].modes = modes.to_vec();
        self.program[pred].closures = modes.iter().enumerate().filter_map(closure).collect();
    }

    /// Notes that a predicate may have clauses beside its resources, if it heads any.
    fn note_clauses(&mut self, pred: PredId) {
        self.program[pred].resources.into_iter().for_each(|pool| self.resources.note_clauses(pool));
    }

    /// Notes that a predicate's resources are not all plain facts. See [`clause::Resource::is_plain`].
    #[inline]
    pub(crate) fn expect_rule_resources(&mut self, pred: PredId) {
        if !std::mem::replace(&mut self.program[pred].has_rules, true) {
            self.discard_code(pred);
        }
    }

    /// The predicate that resources with this head belong to. Calls try them first from now on.
    pub fn declare_resource(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let pred = match self.find_in_program(module, functor) {
            Some(pred) => pred,
            None => self.define(module, functor)?,
        };
        if self.program[pred].resources.is_none() {
            let (number, arity) = (self.resources.pool_count(), functor.arity as usize);
            self.program[pred].resources = Some(number);
            self.tables.note_new_pool();
            self.resources.add_pool(
                pred,
                arity,
                emulator::resource_call(&self.store, number, arity),
            );

            if !matches!(&self.program[pred].definition, Definition::Clauses(clauses) if clauses.is_empty())
            {
                self.note_clauses(pred);
            }
            self.discard_code(pred);
        }
        Ok(pred)
    }
}
