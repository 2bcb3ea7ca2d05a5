//! The forms of clause that only SWI-Prolog has, rewritten as plain ones.

mod functions;
mod rules;

pub use functions::{GoalArguments, has_notation, plain_clause, plain_goal};
pub use rules::{rule_clause, unmatched_clause};

use crate::{Kind, Span, Term, VarId, names};

/// Gives the variables that a term does not have yet.
struct Fresh(u32);

impl Fresh {
    fn after(term: &Term) -> Self {
        Self(term.vars().map(|var| var.0 + 1).max().unwrap_or(0))
    }

    fn var(&mut self, span: Span) -> Term {
        self.0 += 1;
        Term::var(VarId(self.0 - 1), span)
    }
}

/// Moves a term out of its place.
fn take(term: &mut Term) -> Term {
    std::mem::replace(term, Term::atom(names::TRUE, term.span))
}

fn args_mut(term: &mut Term) -> &mut [Term] {
    match &mut term.kind {
        Kind::Compound(_, args) => args,
        _ => &mut [],
    }
}

/// The goals, and then `last`.
fn conjunction(goals: Vec<Term>, last: Term) -> Term {
    goals.into_iter().rfold(last, |rest, goal| {
        let span = goal.span.to(rest.span);
        Term::apply(names::COMMA, vec![goal, rest], span)
    })
}

/// A head or a goal without the modules before it.
fn unqualified_mut(mut term: &mut Term) -> &mut Term {
    while matches!(term.callable(), Some((names::COLON, [_, _]))) {
        term = &mut args_mut(term)[1];
    }
    term
}
