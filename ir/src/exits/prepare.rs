//! Readies a resolved body for lowering: puts assumed goals in line, and fills in each checkpoint.

use super::{Checkpoint, Reason, VarSet};
use crate::goal::Goal;
use crate::lower::Split;

pub fn prepare(body: &mut Vec<Goal>) {
    flatten(body);
    annotate(body, &mut VarSet::default(), &mut 0);
}

fn flatten(goals: &mut Vec<Goal>) {
    goals.iter_mut().flat_map(Goal::branches_mut).for_each(flatten);
    if !goals.iter().any(|goal| matches!(goal, Goal::Assuming(..))) {
        return;
    }
    for goal in std::mem::take(goals) {
        let Goal::Assuming(assumption, inner) = goal else {
            goals.push(goal);
            continue;
        };
        goals.push(Goal::Checkpoint(Checkpoint {
            reason: Reason::Assumes(assumption, inner.len()),
            ..Checkpoint::default()
        }));
        goals.extend(inner);
    }
}

/// Goes backward through some goals. `live` has the variables that are mentioned after them, and gets
/// those that they mention.
fn annotate(goals: &mut [Goal], live: &mut VarSet, next_id: &mut u32) {
    let mut call_follows = false;
    for goal in goals.iter_mut().rev() {
        match goal {
            Goal::Checkpoint(checkpoint) => {
                match &checkpoint.reason {
                    Reason::Assumes(assumption, _) => assumption
                        .args
                        .iter()
                        .for_each(|arg| arg.each_var(&mut |var| live.insert(var))),
                    _ if call_follows => checkpoint.reason = Reason::DueAtCall,
                    _ => {}
                }
                checkpoint.id = *next_id;
                checkpoint.live = live.clone();
                *next_id += 1;
                continue;
            }
            Goal::If(parts) => {
                let [condition, then, otherwise] = &mut **parts;
                let mut in_otherwise = live.clone();
                annotate(otherwise, &mut in_otherwise, next_id);
                annotate(then, live, next_id);
                annotate(condition, live, next_id);
                live.insert_all(&in_otherwise);
                restart_with(condition, live);
            }
            Goal::Or(branches) => {
                let after = std::mem::take(live);
                for (from_last, branch) in branches.iter_mut().rev().enumerate() {
                    let mut in_branch = after.clone();
                    annotate(branch, &mut in_branch, next_id);
                    live.insert_all(&in_branch);
                    if from_last > 0 {
                        let guard = Split::of(branch).guard.len();
                        restart_with(&mut branch[..guard], live);
                    }
                }
            }
            _ => goal.each_pattern(&mut |pattern| pattern.each_var(&mut |var| live.insert(var))),
        }
        call_follows = matches!(goal, Goal::Call(..));
    }
}

/// The checkpoints of a guard lead back to the start of its construct, where `live` is needed.
fn restart_with(guard: &mut [Goal], live: &VarSet) {
    for goal in guard {
        match goal {
            Goal::Checkpoint(checkpoint) => checkpoint.live = live.clone(),
            _ => goal.branches_mut().iter_mut().for_each(|branch| restart_with(branch, live)),
        }
    }
}
