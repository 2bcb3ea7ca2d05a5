//! `Head, Guard => Body`, which applies only to the goals that are instances of its head.
//!
//! The head becomes tests that bind nothing of the goal, and a cut follows the guard. So clause selection
//! sees the same keys as in a plain head.

use super::{Fresh, args_mut, conjunction, take, unqualified_mut};
use crate::{Atom, Kind, Span, Term, VarId, names};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The plain clause for a term `Left => Body`.
pub fn rule_clause(mut rule: Term) -> Term {
    let (mut fresh, span) = (Fresh::after(&rule), rule.span);
    let [left, body] = args_mut(&mut rule) else { return rule };
    let (mut head, guard) = match left.callable() {
        Some((names::COMMA, [_, _])) => {
            (take(&mut args_mut(left)[0]), Some(take(&mut args_mut(left)[1])))
        }
        _ => (take(left), None),
    };
    let mut goals = matching_goals(unqualified_mut(&mut head), &mut fresh);
    goals.extend(guard.into_iter().chain([Term::atom(names::CUT, head.span)]));
    Term::apply(names::NECK, vec![head, conjunction(goals, take(body))], span)
}

/// Leaves only distinct variables in the head, and gives the tests that stand for the rest.
fn matching_goals(head: &mut Term, fresh: &mut Fresh) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let mut open = |term: &mut Term, pending: &mut VecDeque<[Term; 2]>| {
        for arg in args_mut(term)
            .iter_mut()
            .filter(|arg| !arg.as_var().is_some_and(|var| seen.insert(var)))
        {
            let var = fresh.var(arg.span);
            pending.push_back([var.clone(), std::mem::replace(arg, var)]);
        }
    };
    let (mut goals, mut pending) = (Vec::new(), VecDeque::new());
    open(head, &mut pending);
    while let Some([var, mut pattern]) = pending.pop_front() {
        let span = pattern.span;
        if let Kind::Var(_) = pattern.kind {
            goals.push(Term::apply(names::IDENTICAL, vec![var, pattern], span));
            continue;
        }
        open(&mut pattern, &mut pending);
        goals.push(Term::apply(names::NONVAR, vec![var.clone()], span));
        goals.push(Term::apply(names::UNIFY, vec![var, pattern], span));
    }
    goals
}

/// `name(Args...) :- raise(name(Args...))`, which follows the last rule.
pub fn unmatched_clause(name: Atom, arity: u32, raise: Atom, span: Span) -> Term {
    let head =
        Term::apply(name, (0..arity).map(|number| Term::var(VarId(number), span)).collect(), span);
    Term::apply(names::NECK, vec![head.clone(), Term::apply(raise, vec![head], span)], span)
}
