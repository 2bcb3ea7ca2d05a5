//! The normal form of clauses: control constructs and TLLP's connectives made explicit.

mod goal;
mod resource;
mod survey;
pub mod swi;

pub use goal::{Goal, GoalError, Scope, is_connective, is_control};
pub use resource::{
    Fault, Formula, Lifetime, Reading, Resource, ResourceClause, ResourceError, Shape,
};
pub use survey::{Found, survey};

use crate::{Kind, Term, names};

/// The head of a clause, and its body unless it is a fact.
pub fn split(clause: &Term) -> (&Term, Option<&Term>) {
    match clause.callable() {
        Some((names::NECK, [head, body])) => (head, Some(body)),
        _ => (clause, None),
    }
}

/// Whether the clause is the one that a query has been made into.
pub fn is_query(clause: &Term) -> bool {
    matches!(split(clause).0.callable(), Some((names::QUERY_HEAD, _)))
}

/// Takes every `Module:` off a term, and gives the innermost.
pub fn unqualify(mut term: &Term) -> (Option<crate::Atom>, &Term) {
    let mut module = None;
    while let Some((names::COLON, [Term { kind: Kind::Atom(name), .. }, inner])) = term.callable() {
        (module, term) = (Some(*name), inner);
    }
    (module, term)
}

/// The variable and the goal of `X \ G`.
pub fn binder(term: &Term) -> Option<(crate::VarId, &Term)> {
    match term.callable()? {
        (names::BACKSLASH, [variable, goal]) => Some((variable.as_var()?, goal)),
        _ => None,
    }
}
