//! Other logic languages, each translated to TLLP clauses so that it runs on every engine.

mod andor;
pub mod build;
mod cfl;
mod forum;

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

/// What a dialect's static analysis found out about a query.
pub struct Analysis {
    /// A line for each round, and the verdict if there is one.
    pub rounds: String,
    /// The result as a Graphviz graph.
    pub dot: String,
}

/// A translator. One value sees all the files of a program, and then each query.
pub trait Dialect: Send {
    /// Operators beyond TLLP's, as the arguments of `op/3`.
    fn operators(&self) -> &'static [(u16, &'static str, &'static str)];

    /// The TLLP clauses and directives for the terms of one file.
    fn program(&mut self, terms: Vec<ReadTerm>, cx: &mut Context) -> Vec<Term>;

    /// The TLLP form of a query, or `None` after reporting an error.
    fn query(&mut self, query: &ReadTerm, cx: &mut Context) -> Option<Query>;

    /// The static analysis of a query, or `None` after reporting an error.
    fn analyze(&self, query: &ReadTerm, cx: &mut Context) -> Option<Analysis> {
        cx.diagnostics.push(Diagnostic::error(query.term.span, "only Forum goals can be analysed"));
        None
    }
}

/// The command line's settings for the dialects.
#[derive(Clone, Default, Debug)]
pub struct Options {
    /// Forum: try every rule at every step.
    pub no_analysis: bool,
    /// Forum: search breadth first.
    pub breadth_first: bool,
    /// CFL: the constraint solver is a process that runs beside the engine.
    pub concurrent_solver: bool,
    /// The values of a query's variables will not be shown, so a dialect need not keep them.
    pub discard_answers: bool,
}

/// The translator for files with this extension, if it names a dialect.
pub fn for_extension(extension: &str, options: &Options) -> Option<Box<dyn Dialect>> {
    match extension {
        "cfl" => Some(Box::new(cfl::Cfl::new(options.concurrent_solver))),
        "andor" => Some(Box::new(andor::Andor::new(options.discard_answers))),
        "forum" => Some(Box::new(forum::Forum::new(options))),
        _ => None,
    }
}

/// A file's extension in lower case, which says what language it is in.
pub fn extension_of(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
