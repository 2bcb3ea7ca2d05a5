//! Inlining small predicates.
//!
//! A predicate is inlined if it leaves no choice point of its own, that is, if each clause but the
//! last commits after a shallow guard, and if that removes a call. Its output arguments then need no
//! variable on the heap, and a test written as a predicate needs no choice point around it.
//!
//! The runtime drops all code when an inlined predicate changes. Clauses that are running find that out at
//! the checkpoint before the inlined goals.

use super::{Context, Resolver, Result};
use crate::goal::{Goal, Pattern};
use crate::{PredId, Site};
use tllp_frontend::{Atom, Term, clause};

const MAX_CLAUSES: usize = 4;
const MAX_NODES: usize = 80;
/// A body that keeps a call is inlined only if there is little around that.
const MAX_WRAPPER: usize = 24;
const MAX_DEPTH: usize = 4;
const MAX_OWN_CALLS: usize = 2;

impl Resolver<'_> {
    /// The goals that stand for a call, if it is worth inlining.
    pub(super) fn inlined(
        &mut self,
        pred: PredId,
        args: &[Pattern],
        site: Site,
    ) -> Option<Vec<Goal>> {
        let recursive =
            self.callers.iter().chain([&self.context]).any(|context| context.pred == pred);
        if recursive || self.callers.len() == MAX_DEPTH || self.inlining_budget == 0 {
            return None;
        }
        let definition = self.program.definition(pred, MAX_CLAUSES, MAX_NODES)?;
        let before = (self.var_count, self.nodes_left, self.inlining_budget);
        let mut goals = Vec::new();
        let args: Vec<Pattern> = args.iter().map(|arg| self.simple(arg, &mut goals)).collect();
        let context = Context::new(pred, definition.blamed, site);
        self.callers.push(std::mem::replace(&mut self.context, context));
        let body = self.alternatives(&definition.clauses, &args);
        self.context = self.callers.pop()?;

        let is_wrapper = |body: &[Goal]| {
            calls(body) == 1 && size(body) <= MAX_WRAPPER && !calls_pred(body, pred)
        };
        let body = body.ok().flatten().filter(|body| calls(body) == 0 || is_wrapper(body));
        let size = size(body.as_deref().unwrap_or_default());
        let Some((body, budget)) = body.zip(before.2.checked_sub(size)) else {
            (self.var_count, self.nodes_left, self.inlining_budget) = before;
            return None;
        };
        self.program.rely_on(pred);
        self.inlining_budget = budget;
        goals.extend(body);
        Some(goals)
    }

    /// A pattern for the same term that costs nothing to repeat.
    fn simple(&mut self, pattern: &Pattern, out: &mut Vec<Goal>) -> Pattern {
        if matches!(pattern, Pattern::Var(_) | Pattern::Atom(_) | Pattern::Int(_)) {
            return pattern.clone();
        }
        let var = self.new_pattern();
        out.push(Goal::Unify(var.clone(), pattern.clone()));
        var
    }

    /// Clauses as nested conditionals, unless they need a choice point.
    fn alternatives(
        &mut self,
        clauses: &[(Atom, Term)],
        args: &[Pattern],
    ) -> Result<Option<Vec<Goal>>> {
        let Some(((module, term), others)) = clauses.split_first() else {
            return Ok(Some(vec![Goal::Fail]));
        };
        let (head, body) = clause::split(term);
        let body = body.map(|body| self.parse(body, *module)).transpose()?;
        if body.as_ref().is_some_and(|body| !self.is_promising(body)) {
            return Ok(None);
        }
        let (barrier, mut goals) = (self.new_var(), self.head_goals(term, head, args)?);
        if let Some(body) = &body {
            self.goal(body, barrier, &mut goals)?;
        }
        let cuts =
            |goals: &[Goal]| any(goals, &|goal| matches!(goal, Goal::CutTo(to) if *to == barrier));
        let guard = goals.iter().take_while(|goal| goal.is_shallow()).count();
        if cuts(&goals[guard..goals.len().min(guard + 1)])
            && matches!(goals[guard], Goal::CutTo(_))
            && !cuts(&goals[guard + 1..])
        {
            // The cut goes, and so does its checkpoint.
            let then = goals.split_off(guard).split_off(2);
            let otherwise = self.alternatives(others, args)?;
            return Ok(
                otherwise.map(|otherwise| vec![Goal::If(Box::new([goals, then, otherwise]))])
            );
        }
        if cuts(&goals) {
            goals.insert(0, Goal::GetChoice(barrier));
        }
        Ok(others.is_empty().then_some(goals))
    }

    /// Whether a body adds no resource, and has few calls that are not the system's.
    fn is_promising(&mut self, body: &clause::Goal) -> bool {
        let mut own_calls = 0;
        body.descendants().all(|goal| {
            if let clause::Goal::Call(module, call) = goal
                && let Some((name, args)) = call.callable()
            {
                own_calls += usize::from(!self.program.resolve(*module, name, args.len()).system);
            }
            own_calls <= MAX_OWN_CALLS && !matches!(goal, clause::Goal::Assume { .. })
        })
    }

    /// Starts a clause. An argument that meets a new variable takes that variable's place.
    fn head_goals(&mut self, clause: &Term, head: &Term, args: &[Pattern]) -> Result<Vec<Goal>> {
        let mut vars = vec![None; super::var_count(clause)];
        let mut matches = Vec::new();
        for (param, arg) in head.args().iter().zip(args) {
            match param.as_var() {
                Some(var) if vars[var.index()].is_none() => vars[var.index()] = Some(arg.clone()),
                _ => matches.push((param, arg)),
            }
        }
        self.context.vars = Some(
            vars.into_iter().map(|known| known.unwrap_or_else(|| self.new_pattern())).collect(),
        );
        let mut goals = Vec::new();
        for &(param, arg) in &matches {
            goals.push(Goal::Unify(arg.clone(), self.pattern(param)?));
        }
        if !matches.is_empty() {
            goals.push(Goal::wake());
        }
        Ok(goals)
    }
}

fn size(goals: &[Goal]) -> usize {
    goals.iter().map(Goal::size).sum()
}

fn any(goals: &[Goal], test: &dyn Fn(&Goal) -> bool) -> bool {
    goals.iter().any(|goal| test(goal) || goal.branches().iter().any(|branch| any(branch, test)))
}

fn calls_pred(goals: &[Goal], pred: PredId) -> bool {
    any(goals, &|goal| matches!(goal, Goal::Call(callee, ..) if *callee == pred))
}

/// The most calls and choice points on any path.
fn calls(goals: &[Goal]) -> usize {
    let of = |goal: &Goal| match goal {
        Goal::Call(..) | Goal::Pickup(..) => 1,
        Goal::Or(_) => 2,
        Goal::Assuming(_, goals) => calls(goals),
        Goal::If(branches) => branches.iter().map(|branch| calls(branch)).max().unwrap_or(0),
        _ => 0,
    };
    goals.iter().map(of).sum()
}
