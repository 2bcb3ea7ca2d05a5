//! The program as the compiler sees it.

use super::{Constant, Definition, Precompiled};
use crate::Machine;
use crate::builtin::Run;
use crate::emulator::{OwnConstants, Unit};
use std::time::Instant;
use tllp_frontend::clause::{self, Scope};
use tllp_frontend::{Atom, Atoms, Compat, Term, names};
use tllp_ir::{
    BuiltinId, BuiltinInfo, Callee, ConstId, Features, PredId, Source, Target, TooComplex,
};
use tllp_store::Functor;
use tllp_values::arith::Function;
use tllp_values::writer::WriteOptions;

/// How much of a predicate is searched for a call of one of its arguments.
const MAX_SEARCHED_CLAUSES: usize = 4;
const MAX_SEARCHED_NODES: usize = 64;

impl Scope for Machine {
    fn redefines(&self, module: Atom, name: Atom, arity: usize) -> bool {
        self.find_in_program(module, Functor::new(name, arity)).is_some()
    }
}

impl tllp_ir::Program for Machine {
    fn atoms(&self) -> &Atoms {
        &self.store.atoms
    }

    fn features(&self) -> Features {
        self.program.features
    }

    fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Callee {
        let id = Machine::resolve(self, module, Functor::new(name, arity));
        let pred = &self.program[id];
        let system = self.program.is_system(pred.module);
        let fixed = pred.module == self.program.home(module)
            || self.program.is_system(module)
            || system
                && (self.is_protected(Functor::new(name, arity))
                    || self.store.atoms.is_reserved(name));
        let qualified =
            if self.needs_qualifier(module, id) { pred.meta.clone() } else { Vec::new() };
        Callee {
            target: self.target(id),
            system,
            foreign: system || !pred.is_defined(),
            fixed,
            qualified,
            qualifier: pred.qualifier,
            closures: pred.closures.clone(),
        }
    }

    fn internal(&mut self, name: &str, arity: usize) -> Target {
        let pred = self.system_pred(name, arity);
        self.target(pred)
    }

    fn resource(
        &mut self,
        module: Atom,
        name: Atom,
        arity: usize,
        is_rule: bool,
    ) -> Option<PredId> {
        let pred = self.declare_resource(module, Functor::new(name, arity)).ok()?;
        if is_rule {
            self.expect_rule_resources(pred);
        }
        Some(pred)
    }

    fn heads_resources(&self, pred: PredId) -> bool {
        self.program[pred].resources.is_some()
    }

    fn has_only_fact_resources(&self, pred: PredId) -> bool {
        self.program[pred].has_only_fact_resources()
    }

    fn definition(
        &self,
        pred: PredId,
        max_clauses: usize,
        max_nodes: usize,
    ) -> Option<tllp_ir::Definition> {
        let pred = &self.program[pred];
        let Definition::Clauses(clauses) = &pred.definition else { return None };
        let mut nodes = clauses.iter().flat_map(|clause| clause.term.subterms());
        let plain = pred.resources.is_none() && !pred.multifile;
        (plain && (1..=max_clauses).contains(&clauses.len()) && nodes.nth(max_nodes).is_none())
            .then(|| tllp_ir::Definition {
                clauses: clauses
                    .iter()
                    .map(|clause| (clause.module, clause.term.clone()))
                    .collect(),
                blamed: !self.program.is_system(pred.module),
            })
    }

    fn calls_argument(&self, pred: PredId, position: usize) -> bool {
        self.hands_to_call(pred, position, 2)
    }

    fn rely_on(&mut self, pred: PredId) {
        self.program[pred].relied_on = true;
    }

    fn closure(&mut self, owner: PredId, name: Atom, arity: usize) -> PredId {
        let functor = Functor::new(name, arity);
        let closure = self.anonymous_pred(self.program[owner].module, functor, Definition::Closure);
        self.program[closure].owner = Some(owner);
        closure
    }

    fn constant(&mut self, term: &Term, shared: bool) -> ConstId {
        let heap_mark = self.store.heap_mark();
        let cell = self.store.term_to_heap(term, &mut Vec::new());
        let stored = self.store.save(cell);
        self.store.discard_terms_since(heap_mark);
        let constant = if shared {
            Constant::Shared(self.store.make_static(&stored))
        } else {
            Constant::Copied(stored.into())
        };
        self.code.constants.push(constant);
        ConstId::from_u32(self.code.constants.len() as u32 - 1)
    }

    fn evaluable(&self, compat: Compat, name: Atom, arity: usize) -> Option<u8> {
        Function::find_in(compat, self.store.atoms.text(name), arity).map(u8::from)
    }

    fn compat(&self, module: Atom) -> Compat {
        self.compat_of(module)
    }
}

impl Machine {
    /// Whether an argument reaches `call/N` through no more than `steps` other predicates.
    fn hands_to_call(&self, pred: PredId, position: usize, steps: usize) -> bool {
        let Definition::Clauses(clauses) = &self.program[pred].definition else { return false };
        clauses.iter().take(MAX_SEARCHED_CLAUSES).any(|clause| {
            let (head, Some(body)) = clause::split(&clause.term) else { return false };
            let Some(goal) = head.args()[position].as_var() else { return false };
            body.subterms().take(MAX_SEARCHED_NODES).filter_map(Term::callable).any(
                |(name, args)| {
                    let Some(passed) = args.iter().position(|arg| arg.as_var() == Some(goal))
                    else {
                        return false;
                    };
                    let next = self.program.defined(clause.module, Functor::new(name, args.len()));
                    name == names::CALL && passed == 0 && args.len() > 1
                        || next.is_some_and(|next| {
                            next != pred && steps > 0 && self.hands_to_call(next, passed, steps - 1)
                        })
                },
            )
        })
    }

    fn target(&self, pred: PredId) -> Target {
        match self.program[pred].definition {
            Definition::Builtin(id, builtin) if !matches!(builtin.run, Run::Control(_)) => {
                Target::Builtin(BuiltinInfo {
                    id,
                    pure: builtin.pure,
                    returns: builtin.returns(),
                    binds: builtin.binds(),
                    defines: builtin.defines(),
                })
            }
            _ => Target::Pred(pred),
        }
    }

    /// Gives a static predicate its code, or makes it a clause set if it is too complex for that.
    pub fn compile(&mut self, pred: PredId) {
        if let Some(Precompiled::Attach(attach)) = self.code.precompiled
            && attach(self, pred)
        {
            return;
        }
        let entry = &mut self.program[pred];
        let (Definition::Clauses(clauses), None) = (&mut entry.definition, &entry.unit) else {
            return;
        };
        let owned = std::mem::take(clauses);
        // While its clauses are out, it must not pass for a predicate that has none.
        entry.definition = Definition::Closure;
        let clauses = owned.iter().map(|clause| (clause.module, &clause.term)).collect();
        let unit = self.unit_for(pred, clauses, false);
        self.program[pred].definition = Definition::Clauses(owned);
        match unit {
            Ok(unit) => self.install(pred, unit),
            Err(TooComplex) => self.make_indexed(pred),
        }
    }

    /// Gives a clause set code for these clauses.
    pub(crate) fn compile_clauses(
        &mut self,
        pred: PredId,
        clauses: Vec<(Atom, &Term)>,
    ) -> Result<(), TooComplex> {
        let unit = self.unit_for(pred, clauses, false)?;
        self.install(pred, unit);
        Ok(())
    }

    /// The code of one clause of a clause set, which takes its cut barrier as one more argument.
    pub(crate) fn compile_single_clause(
        &mut self,
        pred: PredId,
        module: Atom,
        term: &Term,
    ) -> Option<Box<Unit>> {
        self.unit_for(pred, vec![(module, term)], true).ok()
    }

    fn unit_for(
        &mut self,
        pred: PredId,
        clauses: Vec<(Atom, &Term)>,
        single_clause: bool,
    ) -> Result<Box<Unit>, TooComplex> {
        let arity = self.program[pred].functor.arity as usize;
        let blamed = !self.program.is_system(self.program[pred].module);
        self.compile_source(&Source { pred, arity, clauses, single_clause, blamed })
    }

    fn compile_source(&mut self, source: &Source) -> Result<Box<Unit>, TooComplex> {
        let started = Instant::now();
        let first = self.code.constants.len();
        let compiled = loop {
            // Compiling may declare a resource, which can change what the names before it mean.
            let epoch = self.code.epoch;
            let compiled = match self.code.precompiled {
                Some(Precompiled::Record(compile)) => compile(self, source),
                _ => tllp_ir::compile(source, self),
            };
            if epoch == self.code.epoch {
                break compiled;
            }
        };
        // The constants of a single clause go when it does.
        let constants = source
            .single_clause
            .then(|| OwnConstants { first, items: self.code.constants.split_off(first).into() });
        let compiled = compiled?;
        for closure in compiled.closures {
            let pred = closure.pred;
            let unit = Unit::assemble(self, closure, None)?;
            self.install(pred, unit);
        }
        let unit = Unit::assemble(self, compiled.function, constants);
        self.statistics.compiling += started.elapsed();
        unit
    }

    /// The IR of a predicate, if it has been compiled.
    pub fn ir(&self, pred: PredId) -> Option<&tllp_ir::Function> {
        self.program[pred].unit.as_ref()?.function.as_deref()
    }

    /// The bytecode of a predicate as text, if it has been compiled.
    pub fn bytecode_text(&self, pred: PredId) -> Option<String> {
        Some(self.program[pred].unit.as_ref()?.display(self, pred))
    }

    /// Whether the program, rather than the system, defines the predicate.
    pub fn is_user_pred(&self, pred: PredId) -> bool {
        let pred = &self.program[pred];
        pred.is_defined() && !self.program.is_system(pred.module) && pred.module != names::SYSTEM
    }
}

impl tllp_ir::Names for Machine {
    fn atoms(&self) -> &Atoms {
        &self.store.atoms
    }

    fn pred(&self, pred: PredId) -> String {
        self.pred_name(pred)
    }

    fn builtin(&self, builtin: BuiltinId) -> String {
        self.catalogue.builtin(builtin).name().to_string()
    }

    fn constant(&self, constant: ConstId) -> String {
        match &self.code.constants[constant.as_u32() as usize] {
            Constant::Shared(term) => {
                self.term_text(*term, &WriteOptions { max_depth: 8, ..WriteOptions::writeq() })
            }
            Constant::Copied(term) => format!("copy of {} cells", term.size()),
        }
    }
}
