//! The predicates that a translation has made so far, and the naming of new ones.

use super::symbols::Symbols;
use crate::dialect::build::Builder;
use crate::{Atom, Kind, Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Emitter<'a> {
    pub build: Builder<'a>,
    pub symbols: &'a Symbols,
    /// The count of generated names.
    pub serial: &'a mut u32,
    /// The function being translated, which its helpers are named after.
    pub owner: Atom,
    pub clauses: Vec<Term>,
}

impl Emitter<'_> {
    /// The predicate of a function. It has one more argument, for the result.
    pub fn predicate(&self, function: Atom) -> Atom {
        self.build.intern(&format!("cfl:{}", self.build.text(function)))
    }

    /// A new name for a part of the current function.
    pub fn helper(&mut self) -> Atom {
        *self.serial += 1;
        self.build.intern(&format!("cfl#{}:{}", self.serial, self.build.text(self.owner)))
    }

    pub fn var(&self, var: VarId) -> Term {
        Term::var(var, self.build.span())
    }

    pub fn fresh_var(&self) -> VarId {
        self.build.fresh().as_var().expect("it is a variable")
    }

    /// Adds all the clauses of one predicate.
    pub fn define(&mut self, clauses: impl IntoIterator<Item = Term>) {
        for mut clause in clauses {
            // A function numbers its variables across all of its clauses.
            let mut numbers = FxHashMap::default();
            rename(&mut clause, |var| {
                let next = VarId(numbers.len() as u32);
                *numbers.entry(var).or_insert(next)
            });
            self.clauses.push(clause);
        }
    }
}

pub fn rename(term: &mut Term, mut renamed: impl FnMut(VarId) -> VarId) {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        match &mut term.kind {
            Kind::Var(var) => *var = renamed(*var),
            Kind::Compound(_, args) => pending.extend(args.iter_mut().rev()),
            _ => {}
        }
    }
}

/// The first occurrence of each variable.
pub fn distinct(vars: impl Iterator<Item = VarId>) -> Vec<VarId> {
    let mut seen = FxHashSet::default();
    vars.filter(|&var| seen.insert(var)).collect()
}
