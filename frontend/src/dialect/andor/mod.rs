//! ANDOR-II: concurrent committed-choice programs with search, by colouring.
//!
//! A file goes through [`declare`] (modes and kinds), [`lower`] (checked clauses), [`budget`] (time
//! slices) and [`emit`] (Prolog). The result calls the `andor*` files of the Prolog library only to
//! suspend, split or branch: a goal whose inputs are there runs as plain Prolog.

mod body;
mod budget;
mod declare;
mod emit;
mod guard;
mod lower;
mod program;
mod scope;
#[cfg(test)]
mod tests;

use super::build::Builder;
use super::{Context, Dialect, Query};
use crate::{Diagnostic, ReadTerm, Severity, Term, VarId};
use budget::Budgets;
use declare::Signatures;
use emit::Emitter;
use program::Procedure;

/// The translator. It remembers each file, whose predicates later files and queries may call.
#[derive(Default)]
pub struct Andor {
    signatures: Signatures,
    procedures: Vec<Procedure>,
    budgets: Budgets,
    /// Nobody will see the values of a query's variables, so they need not be kept alive.
    discard_answers: bool,
}

impl Andor {
    pub fn new(discard_answers: bool) -> Self {
        Self { discard_answers, ..Self::default() }
    }

    /// The Prolog for the procedures from `first` on.
    fn emit_from(&mut self, first: usize, cx: &mut Context) -> Vec<Term> {
        self.budgets.extend(&self.procedures);
        let builder = Builder::new(cx.atoms);
        let emitter = Emitter::new(&builder, &self.procedures, &self.budgets);
        (first..self.procedures.len()).flat_map(|id| emitter.procedure(id)).collect()
    }
}

impl Dialect for Andor {
    fn operators(&self) -> &'static [(u16, &'static str, &'static str)] {
        &[(1150, "fx", "mode"), (1150, "fx", "or_predicate"), (700, "xfx", ":=")]
    }

    fn program(&mut self, terms: Vec<ReadTerm>, cx: &mut Context) -> Vec<Term> {
        let (first, reported) = (self.procedures.len(), cx.diagnostics.len());
        let file = declare::file(&terms, &mut self.signatures, &mut self.procedures, cx);
        for predicate in &file.predicates {
            lower::predicate(predicate, &self.signatures, &mut self.procedures, cx);
        }
        cx.diagnostics[reported..].sort_by_key(|diagnostic| diagnostic.span.start);
        if has_error(&cx.diagnostics[reported..]) {
            return Vec::new();
        }
        let mut clauses = file.directives;
        clauses.extend(self.emit_from(first, cx));
        clauses
    }

    fn query(&mut self, query: &ReadTerm, cx: &mut Context) -> Option<Query> {
        let (first, reported) = (self.procedures.len(), cx.diagnostics.len());
        let shown = query.variables.iter().zip(0..).filter(|(it, _)| !it.name.starts_with('_'));
        let answers: Vec<VarId> =
            if self.discard_answers { Vec::new() } else { shown.map(|(_, n)| VarId(n)).collect() };
        let id = lower::query(query, &answers, &self.signatures, &mut self.procedures, cx);
        if has_error(&cx.diagnostics[reported..]) {
            self.procedures.truncate(first);
            return None;
        }
        let clauses = self.emit_from(first, cx);
        let builder = Builder::new(cx.atoms);
        builder.start(query.term.span, query.variables.len());
        let goal = Emitter::new(&builder, &self.procedures, &self.budgets).solve(id, &answers);
        Some(Query { clauses, goal })
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}
