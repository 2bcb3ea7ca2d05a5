//! Other logic languages, each translated to TLLP clauses so that it runs on every engine.

pub mod build;

use crate::{Atom, Atoms, Diagnostic, ReadTerm, Term};

/// What a translation needs from its caller, and where it reports.
pub struct Context<'a> {
    pub atoms: &'a mut Atoms,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    /// Whether a name and arity is a built-in, a library predicate or one that is loaded already.
    pub is_prolog: &'a dyn Fn(&Atoms, Atom, usize) -> bool,
}

/// A query in TLLP.
pub struct Query {
    /// Clauses and directives to load before the goal runs.
    pub clauses: Vec<Term>,
    /// The goal. The variables of the source query keep their numbers; new ones come after them.
    pub goal: Term,
}

/// A translator. One value sees all the files of a program, and then each query.
pub trait Dialect {
    /// Operators beyond TLLP's, as the arguments of `op/3`.
    fn operators(&self) -> &'static [(u16, &'static str, &'static str)];

    /// The TLLP clauses and directives for the terms of one file.
    fn program(&mut self, terms: Vec<ReadTerm>, cx: &mut Context) -> Vec<Term>;

    /// The TLLP form of a query, or `None` after reporting an error.
    fn query(&mut self, query: &ReadTerm, cx: &mut Context) -> Option<Query>;
}

/// The command line's settings for the dialects.
#[derive(Clone, Default, Debug)]
pub struct Options {}

/// The translator for files with this extension, if it names a dialect.
pub fn for_extension(_extension: &str, _options: &Options) -> Option<Box<dyn Dialect>> {
    None
}
