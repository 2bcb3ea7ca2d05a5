//! A copy of the program as it was read, for `tllp-jit check`.

use super::Loader;

use tllp_frontend::{Atom, ReadTerm, Term, Variable, clause, names};
use tllp_ir::PredId;

/// The deepest clause that `check` looks into.
const MAX_DEPTH: usize = 2000;

#[derive(Default)]
pub struct Transcript {
    /// In the order of loading, after any expansion.
    pub statements: Vec<Statement>,
    /// The variables of each clause that has any, as it was written.
    pub variables: Vec<Vec<Variable>>,
    /// Whether a body is missing, because it is too deep to copy or a dialect has made it.
    pub is_partial: bool,
}

/// A clause of a predicate, or the goal of a directive.
pub struct Statement {
    pub module: Atom,
    pub pred: Option<PredId>,
    pub term: Term,
}

impl Loader {
    pub(super) fn transcribe(&mut self, module: Atom, pred: Option<PredId>, term: &Term) {
        let is_generated = match self.active.last() {
            Some(file) => self.is_in_dialect(&file.path),
            None => self.dialect.is_some(),
        };
        let Some(transcript) = &mut self.transcript else { return };
        if is_generated || term.deeper_than(MAX_DEPTH) {
            transcript.is_partial |= pred.is_none() || clause::split(term).1.is_some();
        } else {
            transcript.statements.push(Statement { module, pred, term: term.clone() });
        }
    }

    pub(super) fn transcribe_variables(&mut self, read: &ReadTerm) {
        let is_directive = matches!(read.term.callable(), Some((names::NECK | names::QUERY, [_])));
        let is_wanted = !is_directive && !read.variables.is_empty() && !self.is_skipping();
        if let Some(transcript) = self.transcript.as_mut().filter(|_| is_wanted) {
            transcript.variables.push(read.variables.clone());
        }
    }
}
