//! The careful code behind an exit, in the core language. Each checkpoint becomes a test and a call, so
//! a guard that has one needs a real choice point.

use super::{Assumption, Exits, Reason, Target};
use crate::goal::{Clause, Goal, Pattern, Predicate};
use crate::lower::Split;
use crate::resolve::goal_of;
use crate::{PredId, Program, Site, Usage};
use tllp_frontend::{VarId, names};

/// The predicate `id` for an exit. It takes the exit's values, and then the goals that are due. The
/// assumptions of the fast code hold while the program is in `epoch`.
pub fn careful_predicate(
    exits: &Exits,
    exit: u32,
    id: PredId,
    epoch: i64,
    program: &mut dyn Program,
) -> Predicate {
    let all = &exits.predicate.clauses;
    let mut writer = Writer { program, epoch, var_count: 0 };
    let clauses = match &exits.targets[exit as usize] {
        Target::Clauses(clauses) => {
            clauses.iter().map(|&index| writer.whole(&all[index])).collect()
        }
        Target::Rest { clause, checkpoint, vars } => {
            vec![writer.rest(&all[*clause], *checkpoint, vars)]
        }
    };
    Predicate { id, arity: exits.arity(exit) + 1, clauses, outlives_changes: true }
}

struct Writer<'a> {
    program: &'a mut dyn Program,
    epoch: i64,
    var_count: usize,
}

impl Writer<'_> {
    /// Nothing is due at the start of a clause, since its guard has been undone.
    fn whole(&mut self, clause: &Clause) -> Clause {
        self.var_count = clause.var_count;
        let head = [&clause.head[..], &[Pattern::Var(self.new_var())]].concat();
        let body = self.goals(&clause.body);
        Clause { head, body, var_count: self.var_count, barrier: clause.barrier }
    }

    fn rest(&mut self, clause: &Clause, checkpoint: u32, vars: &[VarId]) -> Clause {
        self.var_count = clause.var_count;
        let due = self.new_var();
        let head = vars.iter().chain([&due]).copied().map(Pattern::Var).collect();
        let nothing = Goal::Identical(Pattern::Var(due), Pattern::Atom(names::NIL));
        let wake = self.internal("$wake", vec![Pattern::Var(due)], Site::NONE);
        let mut body = vec![Goal::If(Box::new([vec![nothing], Vec::new(), vec![wake]]))];
        let found = self.goals_from(&clause.body, checkpoint, &mut body);
        debug_assert!(found, "an exit names a checkpoint of its clause");
        // The clause's own barrier is among `vars`, if a cut is still to come.
        let barrier = self.new_var();
        Clause { head, body, var_count: self.var_count, barrier }
    }

    /// If the checkpoint is among `goals`, appends what runs from its exit to their end, and says so.
    fn goals_from(&mut self, goals: &[Goal], id: u32, out: &mut Vec<Goal>) -> bool {
        for (index, goal) in goals.iter().enumerate() {
            let next = match goal {
                Goal::Checkpoint(checkpoint) if checkpoint.id == id => index,
                Goal::If(parts) if has_checkpoint(&parts[0], id) => index,
                Goal::Or(branches) if let Some(first) = guarded_branch(branches, id) => {
                    out.push(Goal::Or(
                        branches[first..].iter().map(|branch| self.goals(branch)).collect(),
                    ));
                    index + 1
                }
                _ if goal.branches().iter().any(|branch| self.goals_from(branch, id, out)) => {
                    index + 1
                }
                _ => continue,
            };
            out.extend(self.goals(&goals[next..]));
            return true;
        }
        false
    }

    fn goals(&mut self, mut goals: &[Goal]) -> Vec<Goal> {
        let mut out = Vec::new();
        while let Some(goal) = goals.split_off_first() {
            match goal {
                Goal::Checkpoint(checkpoint) => match &checkpoint.reason {
                    Reason::Due => out.push(self.wake()),
                    Reason::DueAtCall => {}
                    Reason::Assumes(assumption, length) => {
                        let assumed = self.goals(goals.split_off(..*length).unwrap_or_default());

                        out.push(self.unless_outdated(assumption, assumed));
                    }
                },
                Goal::FirstResource(_, _, Usage::Probe) => {}
                Goal::FirstResource(pred, args, _) => {
                    out.push(Goal::Call(*pred, args.clone(), Site::NONE))
                }
                Goal::If(parts) => self.conditional(parts, &mut out),
                Goal::Or(branches) => {
                    out.push(Goal::Or(branches.iter().map(|branch| self.goals(branch)).collect()))
                }
                _ => out.push(goal.clone()),
            }
        }
        out
    }

    fn conditional(&mut self, parts: &[Vec<Goal>; 3], out: &mut Vec<Goal>) {
        let [condition, then, otherwise] = parts.each_ref().map(|goals| self.goals(goals));
        if condition.iter().all(Goal::is_shallow) {
            return out.push(Goal::If(Box::new([condition, then, otherwise])));
        }
        let barrier = self.new_var();
        let first = [condition, vec![Goal::CutTo(barrier), self.wake()], then].concat();
        out.extend([Goal::GetChoice(barrier), Goal::Or(vec![first, otherwise])]);
    }

    fn wake(&mut self) -> Goal {
        let is_due = self.internal("$is_due", Vec::new(), Site::NONE);
        let run = self.internal("$run_due", Vec::new(), Site::NONE);
        Goal::IfBound(vec![Goal::If(Box::new([vec![is_due], vec![run], Vec::new()]))])
    }

    fn unless_outdated(&mut self, assumption: &Assumption, assumed: Vec<Goal>) -> Goal {
        let is_current = self.internal("$is_epoch", vec![Pattern::Int(self.epoch)], Site::NONE);
        let goal = Pattern::apply(assumption.name, assumption.args.clone());
        let call = self.internal(
            "$call_in",
            vec![goal, Pattern::Atom(assumption.module)],
            assumption.site,
        );
        Goal::If(Box::new([vec![is_current], assumed, vec![call]]))
    }

    fn internal(&mut self, name: &str, args: Vec<Pattern>, site: Site) -> Goal {
        goal_of(self.program.internal(name, args.len()), args, site)
    }

    fn new_var(&mut self) -> VarId {
        self.var_count += 1;
        VarId(self.var_count as u32 - 1)
    }
}

fn has_checkpoint(goals: &[Goal], id: u32) -> bool {
    goals.iter().any(|goal| match goal {
        Goal::Checkpoint(checkpoint) => checkpoint.id == id,
        _ => goal.branches().iter().any(|branch| has_checkpoint(branch, id)),
    })
}

/// The branch whose guard has the checkpoint. The last needs no guard, as nothing is tried after it.
fn guarded_branch(branches: &[Vec<Goal>], id: u32) -> Option<usize> {
    let (_, guarded) = branches.split_last()?;
    guarded.iter().position(|branch| has_checkpoint(Split::of(branch).guard, id))
}
