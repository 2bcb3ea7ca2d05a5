//! Settling a clause's tests of modes and types ahead of time, for its [direct](crate::direct) form.
//!
//! A clause may ask `integer(X)` or `var(X)` to choose between arithmetic and something more general, as
//! one with constraints does. Direct code knows which variables are unbound, and bails out at anything
//! but a small integer, so it needs only one branch.

use crate::Type;
use crate::goal::{Clause, Goal, Pattern};
use tllp_frontend::{VarId, names};

/// Whether a conditional computes if some variables are integers.
pub fn guards_arithmetic([condition, then, _]: &[Vec<Goal>; 3]) -> bool {
    fn computes(goals: &[Goal]) -> bool {
        match goals.first() {
            Some(Goal::If(parts)) => computes(&parts[1]),
            first => matches!(first, Some(Goal::Is(..) | Goal::Compare(..))),
        }
    }
    computes(then) && !integer_tests(condition).0.is_empty()
}

/// If a conditional comes down to one comparison when some variables are integers: those, and it.
pub fn guarded_comparison(goal: &Goal) -> Option<(Vec<VarId>, &Goal)> {
    let Goal::If(parts) = goal else {
        return matches!(goal, Goal::Compare(..)).then(|| (Vec::new(), goal));
    };
    match (parts.each_ref().map(Vec::as_slice), integer_tests(&parts[0])) {
        ([[Goal::HasType(Pattern::Var(var), Type::VAR)], _, [otherwise]], _) => {
            guarded_comparison(otherwise).filter(|inner| inner.0.contains(var))
        }
        ([[_, ..], [then], _], (tested, [])) => {
            guarded_comparison(then).map(|(inner, test)| ([tested, inner].concat(), test))
        }
        _ => None,
    }
}

/// The variables that a condition starts by testing with `integer/1`, and the rest of it.
fn integer_tests(mut condition: &[Goal]) -> (Vec<VarId>, &[Goal]) {
    let mut tested = Vec::new();
    while let [Goal::HasType(Pattern::Var(var), ty), Goal::If(boxed), rest @ ..] = condition
        && *ty == Type::INT | Type::BIG
        && let [[Goal::HasType(Pattern::Var(same), small)], [], [Goal::Builtin(..)]] =
            boxed.each_ref().map(Vec::as_slice)
        && (same, *small) == (var, Type::INT)
    {
        tested.push(*var);
        condition = rest;
    }
    (tested, condition)
}

/// Settles the tests of a clause whose argument `output` is unbound, and whose others are not.
pub fn clause(clause: &mut Clause, output: Option<usize>) {
    let mut unbound = vec![true; clause.var_count];
    for (position, pattern) in clause.head.iter().enumerate() {
        if Some(position) != output || !matches!(pattern, Pattern::Var(_)) {
            pattern.each_var(&mut |var| unbound[var.index()] = false);
        }
    }
    clause.body = sequence(&clause.body, &mut unbound);
}

/// `unbound` says which variables surely are.
fn sequence(goals: &[Goal], unbound: &mut [bool]) -> Vec<Goal> {
    let mut settled = Vec::new();
    for goal in goals {
        if let Goal::If(parts) = goal
            && let Some(chosen) = choose(parts, unbound)
        {
            settled.extend(sequence(&chosen, unbound));
            continue;
        }
        let mut goal = goal.clone();
        match &mut goal {
            Goal::Or(branches) => {
                branches.iter_mut().for_each(|it| *it = sequence(it, &mut unbound.to_vec()));
            }
            Goal::If(parts) => {
                let mut passed = unbound.to_vec();
                parts[..2].iter_mut().for_each(|it| *it = sequence(it, &mut passed));
                parts[2] = sequence(&parts[2], &mut unbound.to_vec());
            }
            _ => {}
        }
        goal.each_pattern(&mut |it| it.each_var(&mut |var| unbound[var.index()] = false));
        settled.push(goal);
    }
    settled
}

/// What stands for a conditional, if its condition is one of these tests.
fn choose(parts: &[Vec<Goal>; 3], unbound: &[bool]) -> Option<Vec<Goal>> {
    let [condition, then, otherwise] = parts;
    if let [Goal::HasType(Pattern::Var(var), Type::VAR)] = condition[..]
        && let [Goal::If(next)] = &otherwise[..]
        && guards_arithmetic(next)
        && integer_tests(&next[0]).0.contains(&var)
    {
        return Some(if unbound[var.index()] { then } else { otherwise }.clone());
    }
    let (tested, rest) = guards_arithmetic(parts).then(|| integer_tests(condition))?;
    if tested.iter().any(|var| unbound[var.index()]) {
        return Some(otherwise.clone());
    }
    let mut chosen: Vec<Goal> =
        tested.into_iter().map(|var| Goal::Expect(Pattern::Var(var), Type::INT)).collect();
    if rest.is_empty() {
        chosen.extend_from_slice(then);
    } else {
        let bail_out = vec![Goal::Expect(Pattern::Atom(names::NIL), Type::INT), Goal::Fail];
        chosen.push(Goal::If(Box::new([rest.to_vec(), then.clone(), bail_out])));
    }
    Some(chosen)
}
