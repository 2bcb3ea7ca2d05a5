//! Letting a scope at the end of a clause share the scope that its caller is about to close.
//!
//! Closing a scope checks all that has been added since it was opened, and goes back to its time. So of several
//! closings in a row, the outermost does the work of all. A scope at the end of a clause asks whether the clause
//! returns to a closing. If so, it neither opens nor closes, and its last call is a real last call: a loop
//! through `-<>` and `@` needs no stack.

use crate::goal::Goal;

/// Rewrites the scopes that end a body.
pub(super) fn share_last_scopes(goals: &mut Vec<Goal>) {
    if let Some(mut inside) = take_last_scope(goals) {
        close_unless_shared(&mut inside);
        goals.push(unless_shared(Vec::new(), vec![Goal::OpenScope]));
        return goals.append(&mut inside);
    }
    match goals.last_mut() {
        Some(Goal::Assuming(_, assumed)) => share_last_scopes(assumed),
        Some(last) => outcomes(last).iter_mut().for_each(share_last_scopes),
        None => {}
    }
}

/// Ends each path through the goals of a last scope.
fn close_unless_shared(goals: &mut Vec<Goal>) {
    while let Some(mut inside) = take_last_scope(goals) {
        goals.append(&mut inside);
    }
    match goals.pop() {
        Some(mut last @ (Goal::Or(_) | Goal::If(_))) => {
            outcomes(&mut last).iter_mut().for_each(close_unless_shared);
            goals.push(last);
        }
        Some(last) if has_call(&last) => {
            let mut shared = vec![last.clone()];
            share_last_scopes(&mut shared);
            goals.push(unless_shared(shared, vec![last, Goal::CloseScope]));
        }
        last => goals
            .extend(last.into_iter().chain([unless_shared(Vec::new(), vec![Goal::CloseScope])])),
    }
}

/// If the goals end with a scope, takes that off and gives the goals inside it.
fn take_last_scope(goals: &mut Vec<Goal>) -> Option<Vec<Goal>> {
    goals.pop_if(|goal| matches!(goal, Goal::CloseScope))?;
    let mut depth = 1;
    let start = goals.iter().rposition(|goal| {
        depth += i32::from(matches!(goal, Goal::CloseScope))
            - i32::from(matches!(goal, Goal::OpenScope));
        depth == 0
    });
    Some(
        goals
            .drain(start.expect("a scope opens in the sequence that closes it")..)
            .skip(1)
            .collect(),
    )
}

fn unless_shared(shared: Vec<Goal>, own: Vec<Goal>) -> Goal {
    Goal::If(Box::new([vec![Goal::ReturnsToClose], shared, own]))
}

/// The branches of a goal, without its condition.
fn outcomes(goal: &mut Goal) -> &mut [Vec<Goal>] {
    match goal {
        Goal::Or(branches) => branches,
        Goal::If(parts) => &mut parts[1..],
        _ => &mut [],
    }
}

fn has_call(goal: &Goal) -> bool {
    matches!(goal, Goal::Call(..)) || goal.branches().iter().flatten().any(has_call)
}
