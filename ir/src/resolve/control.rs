//! Control constructs, and the meta-predicates whose goals are compiled in place.

use super::pickups::keep_first_answer;
use super::{Resolver, Result};
use crate::goal::{Goal, Pattern};
use crate::{Site, Type, Usage};
use tllp_frontend::{Atom, Term, VarId, clause, names};

/// Goals given as arguments are compiled in place down to this depth, and called beyond it.
const MAX_NESTING: usize = 8;

impl Resolver<'_> {
    /// Appends the core form of `goal`, whose cuts go back to `cut`.
    pub(super) fn goal(
        &mut self,
        goal: &clause::Goal,
        cut: VarId,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        use clause::Goal::*;
        self.spend()?;
        let start = out.len();
        match goal {
            Call(module, term) => self.call(*module, term, out)?,
            Meta(module, term) => {
                self.call_named(*module, names::CALL, std::slice::from_ref(term), term.span, out)?
            }
            Cut => self.cut(cut, out),
            And(goals) => self.conjunction(goals, cut, out)?,
            Or(goals) if goals.is_empty() => out.push(Goal::Fail),
            Or(goals) => {
                let mut branches = Vec::new();
                for goal in goals {
                    match self.sequence(goal, cut)?.as_mut_slice() {
                        // A soft cut disarms a choice point, which must not hold our other branches.
                        [Goal::Or(inner)] if !names_its_choice(inner) => branches.append(inner),
                        goals => branches.push(goals.to_vec()),
                    }
                }
                out.push(Goal::Or(branches));
            }
            If { branches, soft } => {
                let condition = self.opaque(&branches[0])?;
                let (then, otherwise) =
                    (self.sequence(&branches[1], cut)?, self.sequence(&branches[2], cut)?);
                if *soft {
                    self.soft_conditional(condition, then, otherwise, out);
                } else {
                    self.conditional(condition, then, otherwise, out);
                }
            }
            Assume { .. } | Next(..) | With(_) | Bang(_) => self.connective(goal, cut, out)?,
            Erase(module, term) => {
                self.connective(goal, cut, out)?;
                if self.context.blamed {
                    self.assume_written(*module, term, start, out)?;
                }
            }
        }
        if let Call(_, term) | Meta(_, term) = goal {
            self.mark_place(term.span, start, out)?;
        }
        if !matches!(goal, Cut | And(_)) {
            self.mark_proof(start, out);
        }
        Ok(())
    }

    /// `p :- p, true` runs out of stack, as its author expects, even though `true` takes no code.
    fn conjunction(
        &mut self,
        goals: &[clause::Goal],
        cut: VarId,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        let mut before_last = 0;
        for goal in goals {
            before_last = out.len();
            self.goal(goal, cut, out)?;
        }
        if goals.len() > 1
            && out.len() == before_last
            && matches!(Goal::last_mut(out), Some(Goal::Call(..)))
        {
            out.push(Goal::True);
        }
        Ok(())
    }

    fn sequence(&mut self, goal: &clause::Goal, cut: VarId) -> Result<Vec<Goal>> {
        let mut goals = Vec::new();
        self.goal(goal, cut, &mut goals)?;
        Ok(goals)
    }

    /// A goal whose cuts are local to it.
    pub(super) fn opaque(&mut self, goal: &clause::Goal) -> Result<Vec<Goal>> {
        if !goal.descendants().any(|inner| matches!(inner, clause::Goal::Cut)) {
            return self.sequence(goal, VarId(u32::MAX));
        }
        let barrier = self.new_var();
        let mut goals = vec![Goal::GetChoice(barrier)];
        self.goal(goal, barrier, &mut goals)?;
        Ok(goals)
    }

    pub(super) fn conditional(
        &mut self,
        mut condition: Vec<Goal>,
        mut then: Vec<Goal>,
        otherwise: Vec<Goal>,
        out: &mut Vec<Goal>,
    ) {
        let usage = if matches!(then[..], [Goal::Fail]) { Usage::Peek } else { Usage::Take };
        keep_first_answer(&mut condition, usage);
        if let Some(condition) = as_shallow_condition(&condition) {
            return out.push(Goal::If(Box::new([condition, then, otherwise])));
        }
        let barrier = self.new_var();
        let mut first = condition;
        self.cut(barrier, &mut first);
        first.append(&mut then);
        out.push(Goal::GetChoice(barrier));
        match otherwise.as_slice() {
            [Goal::Fail] => out.append(&mut first),
            _ => out.push(Goal::Or(vec![first, otherwise])),
        }
    }

    fn soft_conditional(
        &mut self,
        condition: Vec<Goal>,
        then: Vec<Goal>,
        otherwise: Vec<Goal>,
        out: &mut Vec<Goal>,
    ) {
        let own = self.new_var();
        let disarm = self.internal("$soft_cut", [Pattern::Var(own)], Site::NONE);
        let first = [vec![Goal::GetChoice(own)], condition, vec![disarm], then].concat();
        out.push(Goal::Or(vec![first, otherwise]));
    }

    pub(super) fn negation(&mut self, goals: Vec<Goal>, out: &mut Vec<Goal>) {
        self.conditional(goals, vec![Goal::Fail], Vec::new(), out);
    }

    pub(super) fn cut(&mut self, barrier: VarId, out: &mut Vec<Goal>) {
        keep_first_answer(out, Usage::Take);
        out.extend([Goal::CutTo(barrier), Goal::wake()]);
    }

    /// Compiles a system meta-predicate in place, if it is one whose goals are known well enough.
    pub(super) fn meta_call(
        &mut self,
        module: Atom,
        term: &Term,
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let Some((name, args)) = term.callable() else { return Ok(false) };
        let positions: &[usize] = match (name, args.len()) {
            (names::CALL, 1) if args[0].as_var().is_some() => return Ok(false),
            (names::CALL | names::NOT_PROVABLE | names::NOT | names::ONCE | names::IGNORE, 1) => {
                &[0]
            }
            (names::FORALL | names::EXISTS, 1) => {
                return self.quantified(module, name, &args[0], out);
            }
            (names::FORALL, 2) => &[0, 1],
            (names::FINDALL, 3 | 4) => &[1],
            (names::CATCH, 3) => &[0, 2],
            _ => return Ok(false),
        };
        let goals = positions.iter().map(|&position| self.known_goal(&args[position], module));
        let Some(goals) = goals.collect::<Option<Vec<_>>>() else { return Ok(false) };
        self.nesting += 1;
        let mut first = self.opaque(&goals[0])?;
        let second = goals.get(1).map_or(Ok(Vec::new()), |goal| self.opaque(goal))?;
        self.nesting -= 1;
        match name {
            names::CALL => out.append(&mut first),
            names::ONCE => self.conditional(first, Vec::new(), vec![Goal::Fail], out),
            names::IGNORE => self.conditional(first, Vec::new(), Vec::new(), out),
            names::FORALL => {
                self.negation(second, &mut first);
                self.negation(first, out);
            }
            names::FINDALL => self.findall(term, first, out)?,
            names::CATCH => self.catch(&args[1], first, second, out)?,
            _ => self.negation(first, out),
        }
        Ok(true)
    }

    /// A goal that means the same compiled as called. One with a variable for a part does not,
    /// since the call would see the cuts and errors in that variable's value.
    pub(super) fn known_goal<'t>(&self, term: &'t Term, module: Atom) -> Option<clause::Goal<'t>> {
        let goal = self.parse(term, module).ok().filter(|_| self.nesting < MAX_NESTING)?;
        let open = goal.descendants().skip(1).any(|inner| matches!(inner, clause::Goal::Meta(..)));
        (!open).then_some(goal)
    }

    fn findall(&mut self, term: &Term, mut goals: Vec<Goal>, out: &mut Vec<Goal>) -> Result<()> {
        let (args, site, bag) = (term.args(), self.site(term.span), self.new_pattern());
        let (template, result) = (self.pattern(&args[0])?, self.pattern(&args[2])?);
        let nil = Pattern::Atom(names::NIL);
        let (checked, tail) = match args.get(3) {
            Some(tail) => (nil, self.pattern(tail)?),
            None => (result.clone(), nil),
        };
        out.push(self.internal("$findall_begin", [checked, bag.clone()], site));
        goals.extend([self.internal("$findall_add", [bag.clone(), template], site), Goal::Fail]);
        let mut end = vec![self.internal("$findall_end", [bag, tail, result], site)];
        end.push(Goal::wake());
        out.push(Goal::Or(vec![goals, end]));
        Ok(())
    }

    /// `$catch/2` returns at once, and a second time, with its flag bound, if it catches a ball.
    fn catch(
        &mut self,
        catcher: &Term,
        mut goals: Vec<Goal>,
        recovery: Vec<Goal>,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        let (catcher, flag) = (self.pattern(catcher)?, self.new_pattern());
        out.push(self.internal("$catch", [catcher, flag.clone()], Site::NONE));
        goals.push(self.internal("$catch_exit", [flag.clone()], Site::NONE));

        out.push(Goal::If(Box::new([vec![Goal::HasType(flag, Type::VAR)], goals, recovery])));
        Ok(())
    }
}

fn names_its_choice(branches: &[Vec<Goal>]) -> bool {
    branches.iter().any(|branch| matches!(branch.first(), Some(Goal::GetChoice(_))))
}

/// The goals as a condition that needs no choice point. Only its first answer counts, so a
/// disjunction is an if-then-else where it comes last, or where its branches bind nothing.
fn as_shallow_condition(goals: &[Goal]) -> Option<Vec<Goal>> {
    let binds_nothing = |goal: &Goal| matches!(goal, Goal::HasType(..) | Goal::Identical(..));
    let convert = |(index, goal): (usize, &Goal)| match goal {
        Goal::Or(branches)
            if index + 1 == goals.len() || branches.iter().flatten().all(binds_nothing) =>
        {
            branches.iter().try_rfold(Goal::Fail, |otherwise, branch| {
                Some(Goal::If(Box::new([
                    as_shallow_condition(branch)?,
                    Vec::new(),
                    vec![otherwise],
                ])))
            })
        }
        Goal::Assuming(assumption, inner) if index + 1 == goals.len() => {
            Some(Goal::Assuming(assumption.clone(), as_shallow_condition(inner)?))
        }
        _ => goal.is_shallow().then(|| goal.clone()),
    };
    let mut converted: Vec<Goal> = goals.iter().enumerate().map(convert).collect::<Option<_>>()?;
    // At the end of a condition, the test for a resource needs no condition of its own.
    if let Some(Goal::If(parts)) = converted.pop_if(|goal| is_first_answer(goal)) {
        let [test, ..] = *parts;
        converted.extend(test);
    }
    Some(converted)
}

/// Whether a goal is one that `keep_first_answer` has made.
fn is_first_answer(goal: &Goal) -> bool {
    let Goal::If(parts) = goal else { return false };
    matches!(parts.each_ref().map(Vec::as_slice), [[Goal::FirstResource(..), _], [], [Goal::Fail]])
}
