//! Mode, type and determinism inference: finding the predicates that can run as plain functions.
//!
//! A predicate qualifies if, given all its arguments but one at most, it only tests them and computes
//! the last, and calls only predicates that do the same. Its *direct* form takes its inputs and
//! returns its output in registers, by native calls, with no frame, choice point or heap.
//!
//! The inference is optimistic. Direct code has no side effect, so wherever an assumption fails, as at
//! an unbound variable, an overflow or a clause that needs a choice point, it *bails out*, and the
//! call starts again in the general code.

use crate::exits::Reason;
use crate::goal::{Clause, Goal, Pattern, Predicate};
use crate::{Expr, PredId, Type, speculate};

/// The most predicates, in their modes, that one direct call may involve.
const MAX_MEMBERS: usize = 8;
/// Inputs are passed in registers.
const MAX_INPUTS: usize = 6;

/// How a predicate is called directly.
#[derive(Clone, PartialEq, Debug)]
pub struct Mode {
    /// The position and type of each input.
    pub inputs: Vec<(usize, Type)>,
    /// The position and type of the output, which has to be unbound at the call.
    pub output: Option<(usize, Type)>,
}

/// A predicate in a mode. Its clauses have the inputs for a head, and end by returning the output.
#[derive(Clone, Debug)]
pub struct Member {
    pub predicate: Predicate,
    pub mode: Mode,
}

struct Inference<'a> {
    /// The clauses of a predicate, if they can be had.
    fetch: &'a mut dyn FnMut(PredId) -> Option<Predicate>,
    members: Vec<Member>,
    /// The clauses that have been fetched for the members.
    originals: Vec<Predicate>,
}

/// The members of a predicate's direct form, itself first. There are none if it does not qualify, or
/// has no call but last calls, which are a loop already.
pub fn infer(root: &Predicate, fetch: &mut dyn FnMut(PredId) -> Option<Predicate>) -> Vec<Member> {
    let bodies = || root.clauses.iter().map(|clause| &clause.body[..]);
    if root.arity > MAX_INPUTS + 1 || !bodies().any(has_inner_call) || !bodies().all(is_candidate) {
        return Vec::new();
    }
    let mut outputs = (0..root.arity).rev().map(Some).chain([None]);
    let found = outputs.find_map(|output| {
        let mut inference = Inference { fetch, members: Vec::new(), originals: Vec::new() };
        inference.add(root.clone(), output)?;
        inference.convert_all()
    });
    found.unwrap_or_default()
}

fn has_inner_call(goals: &[Goal]) -> bool {
    fn has_call(goal: &Goal) -> bool {
        matches!(goal, Goal::Call(..)) || goal.branches().iter().flatten().any(has_call)
    }
    let mut backward = goals.iter().rev().skip_while(|goal| goal.is_checkpoint());
    backward.next().is_some_and(|last| {
        backward.any(has_call) || last.branches().iter().any(|branch| has_inner_call(branch))
    })
}

/// Whether the goals could be those of a direct function, in some mode.
pub fn is_candidate(goals: &[Goal]) -> bool {
    goals.iter().all(|goal| match goal {
        Goal::True | Goal::Builtin(..) | Goal::IfBound(_) => false,
        Goal::Pickup(..)
        | Goal::FirstResource(..)
        | Goal::AddResource(..)
        | Goal::Advance(_)
        | Goal::OpenScope
        | Goal::CloseScope => false,
        Goal::Call(_, args, _) => !args.iter().any(is_built),
        Goal::Is(_, expr, _) => expr.is_integral(),
        Goal::Compare(_, left, right, _) => left.is_integral() && right.is_integral(),
        Goal::If(parts) if speculate::guards_arithmetic(parts) => is_candidate(&parts[1]),
        _ => goal.branches().iter().all(|branch| is_candidate(branch)),
    })
}

fn is_built(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Compound(..) | Pattern::Constant(..))
}

/// The variables of a clause that have a value.
#[derive(Clone)]
struct Known(Vec<bool>);

impl Known {
    fn has(&self, pattern: &Pattern) -> bool {
        if let Pattern::Var(var) = pattern { self.0[var.index()] } else { !is_built(pattern) }
    }

    fn has_leaves(&self, expr: &Expr<Pattern>) -> bool {
        let mut all = true;
        expr.each_leaf(&mut |leaf| all &= self.has(leaf));
        all
    }

    fn learn(&mut self, pattern: &Pattern) {
        pattern.each_var(&mut |var| self.0[var.index()] = true);
    }
}

impl Inference<'_> {
    fn add(&mut self, mut predicate: Predicate, output: Option<usize>) -> Option<u32> {
        self.originals.push(predicate.clone());
        predicate.clauses.iter_mut().for_each(|clause| speculate::clause(clause, output));
        let inputs = (0..predicate.arity).filter(|&position| Some(position) != output);
        let inputs: Vec<_> =
            inputs.map(|position| (position, argument_type(&predicate, position))).collect();
        let candidate = predicate.clauses.iter().all(|clause| is_candidate(&clause.body));
        if !candidate || self.members.len() == MAX_MEMBERS || inputs.len() > MAX_INPUTS {
            return None;
        }
        let mode = Mode {
            output: output.map(|position| (position, argument_type(&predicate, position))),
            inputs,
        };
        let predicate =
            Predicate { arity: mode.inputs.len(), outlives_changes: false, ..predicate };
        self.members.push(Member { predicate, mode });
        Some(self.members.len() as u32 - 1)
    }

    fn convert_all(mut self) -> Option<Vec<Member>> {
        // Converting a member may add others.
        let mut next = 0;
        while let Some(member) = self.members.get_mut(next) {
            let mode = member.mode.clone();
            let settled = std::mem::take(&mut member.predicate.clauses);
            let clauses = settled.iter().map(|clause| self.clause(clause, &mode));
            self.members[next].predicate.clauses = clauses.collect::<Option<_>>()?;
            next += 1;
        }
        Some(self.members)
    }

    fn member(&mut self, pred: PredId, output: Option<usize>) -> Option<u32> {
        let same = |member: &Member| {
            member.predicate.id == pred && member.mode.output.map(|it| it.0) == output
        };
        if let Some(index) = self.members.iter().position(same) {
            return Some(index as u32);
        }
        let known = self.originals.iter().find(|original| original.id == pred).cloned();
        let predicate = known.or_else(|| (self.fetch)(pred))?;
        self.add(predicate, output)
    }

    fn clause(&mut self, clause: &Clause, mode: &Mode) -> Option<Clause> {
        let head: Vec<Pattern> =
            mode.inputs.iter().map(|input| clause.head[input.0].clone()).collect();
        let mut known = Known(vec![false; clause.var_count]);
        head.iter().for_each(|pattern| known.learn(pattern));
        let mut body = self.goals(&clause.body, &mut known)?;
        let (result, ty) = mode.output.map_or((Pattern::Int(0), Type::INT), |(position, ty)| {
            (clause.head[position].clone(), ty)
        });
        if !known.has(&result) {
            return None;
        }
        // What the mode promises needs no test, which would hide the guards after it.
        body.retain(|goal| {
            let Goal::Expect(term, ty) = goal else { return true };
            !head.iter().zip(&mode.inputs).any(|(arg, input)| arg == term && input.1 == *ty)
        });
        end_with(&mut body, &[expect(&result, ty), Goal::Return(result)]);
        Some(Clause { head, body, ..*clause })
    }

    fn goals(&mut self, goals: &[Goal], known: &mut Known) -> Option<Vec<Goal>> {
        let mut converted = Vec::new();
        for goal in goals {
            match goal {
                Goal::Call(pred, args, _) => self.call(*pred, args, known, &mut converted)?,
                Goal::Or(branches) => converted.push(Goal::Or(
                    self.branches(branches.iter().map(|goals| [&goals[..], &[]]), known)?
                        .concat()
                        .into_iter()
                        .step_by(2)
                        .collect(),
                )),
                Goal::If(parts) => {
                    let ways = [[&parts[0][..], &parts[1][..]], [&parts[2][..], &[]]];
                    let [condition, then, otherwise, _] =
                        self.branches(ways.into_iter(), known)?.concat().try_into().ok()?;
                    converted.push(Goal::If(Box::new([condition, then, otherwise])));
                }
                // Direct code changes nothing, so its checkpoints only tell clause selection of bindings.
                Goal::Checkpoint(checkpoint) => {
                    converted.extend(matches!(checkpoint.reason, Reason::Due).then(Goal::wake))
                }
                _ if step(goal, known) => converted.push(goal.clone()),
                _ => return None,
            }
        }
        Some(converted)
    }

    /// Converts ways that each run two sequences. Afterwards, what all of them know is known.
    fn branches<'g>(
        &mut self,
        ways: impl Iterator<Item = [&'g [Goal]; 2]>,
        known: &mut Known,
    ) -> Option<Vec<[Vec<Goal>; 2]>> {
        let before = std::mem::replace(known, Known(vec![true; known.0.len()]));
        let mut convert = |[first, second]: [&[Goal]; 2]| {
            let mut own = before.clone();
            let converted = [self.goals(first, &mut own)?, self.goals(second, &mut own)?];
            known.0.iter_mut().zip(own.0).for_each(|(all, one)| *all &= one);
            Some(converted)
        };
        ways.map(&mut convert).collect()
    }

    fn call(
        &mut self,
        pred: PredId,
        args: &[Pattern],
        known: &mut Known,
        out: &mut Vec<Goal>,
    ) -> Option<()> {
        let mut unknown = (0..args.len()).filter(|&position| !known.has(&args[position]));
        let (output, None) = (unknown.next(), unknown.next()) else { return None };
        let member = self.member(pred, output)?;
        let mode = &self.members[member as usize].mode;
        out.extend(mode.inputs.iter().map(|&(position, ty)| expect(&args[position], ty)));
        let inputs = mode.inputs.iter().map(|input| args[input.0].clone()).collect();
        let result = mode.output.map(|(position, ty)| (args[position].clone(), ty));
        result.iter().for_each(|result| known.learn(&result.0));
        out.push(Goal::Invoke(member, inputs, result));
        Some(())
    }
}

/// Whether a simple goal has what it needs. If so, notes what it gives.
fn step(goal: &Goal, known: &mut Known) -> bool {
    match goal {
        Goal::Fail => known.0.fill(true),
        Goal::Unify(one, other) | Goal::Unify(other, one) if known.has(one) => known.learn(other),
        Goal::Is(result, expr, _) if known.has_leaves(expr) => known.learn(result),
        Goal::Compare(_, left, right, _) => {
            return known.has_leaves(left) && known.has_leaves(right);
        }
        Goal::HasType(term, _) | Goal::Expect(term, _) => return known.has(term),
        Goal::Identical(left, right) => return known.has(left) && known.has(right),
        Goal::GetChoice(_) | Goal::CutTo(_) => {}
        _ => return false,
    }
    true
}

/// Bails out unless the term is of the type.
fn expect(term: &Pattern, ty: Type) -> Goal {
    Goal::Expect(term.clone(), ty)
}

/// Appends goals to each way through a body, so that a last call stays last.
fn end_with(body: &mut Vec<Goal>, goals: &[Goal]) {
    match body.last_mut() {
        Some(Goal::Or(branches)) => branches.iter_mut().for_each(|branch| end_with(branch, goals)),
        Some(Goal::If(parts)) => parts[1..].iter_mut().for_each(|branch| end_with(branch, goals)),
        _ => body.extend_from_slice(goals),
    }
}

/// A small integer, if some clause treats the argument as one and none says otherwise.
fn argument_type(predicate: &Predicate, position: usize) -> Type {
    fn is_computed(pattern: &Pattern, goals: &[Goal]) -> bool {
        goals.iter().any(|goal| {
            let mut mentioned = false;
            if let Goal::Is(..) | Goal::Compare(..) = goal {
                goal.each_pattern(&mut |other| mentioned |= other == pattern);
            }
            mentioned || goal.branches().iter().any(|branch| is_computed(pattern, branch))
        })
    }
    let patterns = || predicate.clauses.iter().map(|clause| (&clause.head[position], &clause.body));
    let is_number = patterns()
        .any(|(pattern, body)| matches!(pattern, Pattern::Int(_)) || is_computed(pattern, body));
    let fits = patterns().all(|(pattern, _)| matches!(pattern, Pattern::Int(_) | Pattern::Var(_)));
    if is_number && fits { Type::INT } else { Type::NONVAR }
}
