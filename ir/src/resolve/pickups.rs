//! Calls of predicates that have nothing but facts for resources. They need no call: code looks the resource up.

use super::Resolver;
use crate::goal::{Goal, Pattern};
use crate::{PredId, Usage};

/// The most arguments of a call that becomes a look-up.
const MAX_ARITY: usize = 16;

impl Resolver<'_> {
    /// Whether calls of a predicate become look-ups. They then rest on the assumption that it stays as it is.
    pub(super) fn is_looked_up(&mut self, pred: PredId, arity: usize) -> bool {
        let is_looked_up =
            arity <= MAX_ARITY && !self.is_observed() && self.program.has_only_fact_resources(pred);
        if is_looked_up {
            self.program.rely_on(pred);
        }
        is_looked_up
    }
}

/// Says that only the first answer of some goals counts. A look-up among the last of them then becomes a test,
/// which needs no choice point.
pub(super) fn keep_first_answer(goals: &mut [Goal], mut usage: Usage) {
    for (from_end, goal) in goals.iter_mut().rev().enumerate() {
        // Resources without arguments are all alike to the tests that follow.
        if let Some(last) = Goal::last_mut(std::slice::from_mut(goal))
            && let Goal::Pickup(pred, args) = last
            && (from_end == 0 || args.is_empty())
        {
            // As a condition it can be undone, for careful code to try the others if a woken goal fails.
            let test = vec![Goal::FirstResource(*pred, std::mem::take(args), usage), Goal::wake()];
            *last = Goal::If(Box::new([test, Vec::new(), vec![Goal::Fail]]));
        }
        if !goal.is_shallow() {
            break;
        }
        usage = Usage::Take;
    }
}

/// Puts a probe before each look-up that remains, and a checkpoint after it. A probe that ends up in a guard
/// lets that fail before its choice point is pushed.
pub(super) fn complete_pickups(goals: &mut Vec<Goal>) {
    goals.iter_mut().flat_map(Goal::branches_mut).for_each(complete_pickups);
    if !goals.iter().any(|goal| matches!(goal, Goal::Pickup(..))) {
        return;
    }
    for goal in std::mem::take(goals) {
        let Goal::Pickup(pred, args) = &goal else {
            goals.push(goal);
            continue;
        };
        if args
            .iter()
            .all(|arg| matches!(arg, Pattern::Var(_) | Pattern::Atom(_) | Pattern::Int(_)))
        {
            goals.push(Goal::FirstResource(*pred, args.clone(), Usage::Probe));
        }
        goals.extend([goal, Goal::wake()]);
    }
}
