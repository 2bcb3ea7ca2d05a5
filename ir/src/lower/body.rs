//! The goals of a body.

use super::alternatives::Split;
use super::{Flow, Lowerer, State};
use crate::exits::{Checkpoint, Reason};
use crate::goal::{Goal, Pattern};
use crate::{
    BlockKind, BuiltinInfo, Inst, Operand, PredId, Site, Terminator, Test, Trailing, Type,
};

impl Lowerer {
    /// The goals that end a clause.
    pub(super) fn finish(&mut self, state: State, goals: &[Goal]) {
        let Some((last, leading)) = goals.split_last() else {
            return self
                .terminate(state.block, Terminator::Proceed { pop: false, wake: state.bound });
        };
        let Some(mut state) = self.goals(state, leading) else { return };
        match last {
            Goal::Call(pred, args, site) => {
                let args = self.arguments(&mut state, args, *site);
                self.terminate(state.block, Terminator::Execute { pred: *pred, args, pop: false });
            }
            Goal::Checkpoint(Checkpoint { reason: Reason::Due, .. }) | Goal::IfBound(_) => {
                self.finish(state, &[])
            }
            Goal::Or(_) | Goal::If(_) => {
                for (state, goals) in self.branches(state, last) {
                    self.finish(state, goals);
                }
            }
            _ => {
                if let Some(state) = self.goals(state, std::slice::from_ref(last)) {
                    self.finish(state, &[]);
                }
            }
        }
    }

    pub(super) fn goals(&mut self, state: State, goals: &[Goal]) -> Flow {
        self.guard_goals(state, goals, self.trailing())
    }

    /// `last` is how to trail a binding that completes the last goal.
    pub(super) fn guard_goals(&mut self, state: State, goals: &[Goal], last: Trailing) -> Flow {
        let final_step = goals.iter().rposition(|goal| !goal.is_checkpoint());
        goals.iter().enumerate().try_fold(state, |state, (index, goal)| {
            self.goal(state, goal, if Some(index) == final_step { last } else { self.trailing() })
        })
    }

    fn goal(&mut self, mut state: State, goal: &Goal, last: Trailing) -> Flow {
        match goal {
            Goal::True => {}
            Goal::Fail => return self.fail(state),
            Goal::Unify(left, right) => return self.equate(state, left, right, last),
            Goal::Is(result, expr, site) => {
                let number = self.evaluate(&mut state, expr, *site);
                return self.unify(state, result, number, last);
            }
            Goal::Compare(comparison, left, right, site) => {
                return self.compare(state, *comparison, [left, right], *site);
            }
            // A variable's first occurrence needs no cell to be known for a variable.
            Goal::HasType(Pattern::Var(var), ty) if state.vars[var.index()].is_none() => {
                return if ty.meets(Type::VAR) { Some(state) } else { self.fail(state) };
            }
            Goal::Expect(term, ty) => {
                let term = self.operand(&mut state, term);
                let (yes, no) = self.has_type(state, term, *ty);
                self.unless_direct(no);
                return yes;
            }
            Goal::Invoke(member, args, output) => {
                let args = args.iter().map(|arg| self.operand(&mut state, arg)).collect();
                let (result, ty) =
                    (self.value(), output.as_ref().map_or(Type::INT, |output| output.1));
                let mut state =
                    self.require(state, Test::Invoke { member: *member, args, result, ty });
                let result = state.define(result, ty, None);
                let Some((pattern, _)) = output else { return Some(state) };
                return self.unify(state, pattern, result, last);
            }
            Goal::Return(result) => {
                let value = self.operand(&mut state, result);
                self.terminate(state.block, Terminator::Return { value });
                return None;
            }
            Goal::HasType(term, ty) => {
                let term = self.operand(&mut state, term);
                let (yes, no) = self.has_type(state, term, *ty);
                no.and_then(|state| self.fail(state));
                return yes;
            }
            Goal::Identical(left, right) => {
                let terms = [left, right].map(|term| self.operand(&mut state, term));
                let (yes, no) = self.identical(state, terms);
                no.and_then(|state| self.fail(state));
                return yes;
            }
            Goal::Builtin(builtin, args, site) => {
                return self.builtin(state, *builtin, args, *site, last);
            }
            Goal::FirstResource(pred, args, usage) => {
                return Some(self.first_resource(state, *pred, args, *usage));
            }
            Goal::Pickup(pred, args) => return self.pickup(state, *pred, args),
            Goal::AddResource(pred, flags, parts) => {
                self.add_resource(&mut state, *pred, *flags, parts)
            }
            Goal::OpenScope => self.emit(&state, Inst::OpenScope),
            Goal::CloseScope => return Some(self.require(state, Test::CloseScope)),
            Goal::ReturnsToClose => {
                return Some(self.require(state, Test::ReturnsToClose { in_frame: false }));
            }
            Goal::Advance(ticks) => {
                let ticks = self.operand(&mut state, ticks);
                let ticks = self.deref(&mut state, ticks);
                self.emit(&state, Inst::Advance { ticks });
            }
            Goal::Call(pred, args, site) => self.call(&mut state, *pred, args, *site),
            Goal::GetChoice(var) => state.vars[var.index()] = Some(self.get_choice(&mut state)),
            Goal::CutTo(var) => {
                let choice = self.operand(&mut state, &Pattern::Var(*var));
                let choice = self.deref(&mut state, choice);
                if state.choice.replace(choice) != Some(choice) {
                    self.emit(&state, Inst::Cut { choice });
                    state.bound = true;
                }
            }
            Goal::IfBound(goals) if state.bound => {
                return self.goals(state, goals).map(|state| State { bound: false, ..state });
            }
            Goal::IfBound(_) => {}
            Goal::Checkpoint(checkpoint) => self.checkpoint(&mut state, checkpoint),
            Goal::Assuming(..) => unreachable!("assumed goals have been put in line"),
            Goal::Or(_) | Goal::If(_) => {
                let branches = self.branches(state, goal);
                let ends: Vec<State> = branches
                    .into_iter()
                    .filter_map(|(state, goals)| self.goals(state, goals))
                    .collect();
                return self.merge(ends);
            }
        }
        Some(state)
    }

    /// Lowers the tests that pick a branch. Gives the start of each, with the goals that remain.
    fn branches<'g>(&mut self, state: State, goal: &'g Goal) -> Vec<(State, &'g [Goal])> {
        let splits: Vec<Split> = match goal {
            Goal::If(parts) => {
                let (then, otherwise) = self.attempt(state, true, |this, state, last| {
                    this.guard_goals(state, &parts[0], last)
                });
                let starts = [then, otherwise].into_iter().zip(&parts[1..]);
                return starts.filter_map(|(start, goals)| Some((start?, &goals[..]))).collect();
            }
            _ => goal.branches().iter().map(|goals| Split::of(goals)).collect(),
        };
        let (mut starts, mut next) = (Vec::new(), Some(state));
        for (index, split) in splits.iter().enumerate() {
            let Some(state) = next.take() else { break };
            if index + 1 == splits.len() {
                starts.push((state, &goal.branches()[index][..]));
                break;
            }
            let passed;
            (passed, next) = self.attempt(state, split.commits(), |this, state, last| {
                this.guard_goals(state, split.guard, last)
            });
            starts.extend(
                passed
                    .and_then(|state| self.goals(state, split.commit))
                    .map(|state| (state, split.rest)),
            );
        }
        starts
    }

    /// `=/2`: the side that has a value already is matched against the other.
    fn equate(
        &mut self,
        mut state: State,
        left: &Pattern,
        right: &Pattern,
        last: Trailing,
    ) -> Flow {
        let cost = |pattern: &Pattern| match *pattern {
            Pattern::Var(var) if state.vars[var.index()].is_some() => 0,
            Pattern::Var(_) => 2,
            _ => 1,
        };
        let (built, matched) =
            if cost(left) <= cost(right) { (left, right) } else { (right, left) };
        let term = self.operand(&mut state, built);
        self.unify(state, matched, term, last)
    }

    pub(super) fn get_choice(&mut self, state: &mut State) -> Operand {
        let dst = self.value();
        self.emit(state, Inst::GetChoice { dst });
        let choice = state.define(dst, Type::INT, None);
        *state.choice.insert(choice)
    }

    /// The states in which the term is of the type, and in which it is not.
    pub(super) fn has_type(&mut self, mut state: State, term: Operand, ty: Type) -> (Flow, Flow) {
        let term = self.deref(&mut state, term);
        let value = state.typed(term);
        if value.ty.within(ty) {
            return (Some(state), None);
        } else if !value.ty.meets(ty) {
            return (None, Some(state));
        }
        let (mut yes, mut no) = self.branch(state, Test::HasType { value, ty });
        yes.narrow(term, ty);
        no.narrow(term, Type::DEREFERENCED - ty);
        (Some(yes), Some(no))
    }

    /// The states in which the terms are identical, and in which they are not.
    pub(super) fn identical(&mut self, mut state: State, terms: [Operand; 2]) -> (Flow, Flow) {
        if terms[0] == terms[1] {
            return (Some(state), None);
        }
        let terms = terms.map(|term| self.deref(&mut state, term));
        let [left, right] = terms.map(|term| state.typed(term));
        if !left.ty.meets(right.ty) || terms.iter().all(|term| term.value().is_none()) {
            return (None, Some(state));
        }
        let (yes, no) = self.branch(state, Test::Identical { left, right });
        (Some(yes), Some(no))
    }

    fn builtin(
        &mut self,
        mut state: State,
        builtin: BuiltinInfo,
        args: &[Pattern],
        site: Site,
        last: Trailing,
    ) -> Flow {
        let (inputs, output) = args.split_at(args.len() - usize::from(builtin.returns));
        let args = inputs.iter().map(|arg| self.operand(&mut state, arg)).collect();
        let result = builtin.returns.then(|| self.value());
        if !builtin.pure {
            state.forget_fields();
            state.choice = None;
        }
        let binds = !builtin.pure || builtin.binds && !builtin.returns;
        let trailing = if binds { self.trailing() } else { Trailing::IfOlder };
        let test = Test::Builtin { id: builtin.id, args, result, trailing, site };
        let bound = state.bound || builtin.binds;
        state.current &= !builtin.defines;
        let state =
            if binds { self.require_binding(state, test) } else { self.require(state, test) };
        let state = State { bound, ..state };
        match (output, result) {
            ([pattern], Some(result)) => self.unify(state, pattern, Operand::Value(result), last),
            _ => Some(state),
        }
    }

    fn arguments(&mut self, state: &mut State, args: &[Pattern], site: Site) -> Vec<Operand> {
        if site != Site::NONE {
            self.emit(state, Inst::Blame { site });
        }
        args.iter().map(|arg| self.operand(state, arg)).collect()
    }

    fn call(&mut self, state: &mut State, pred: PredId, args: &[Pattern], site: Site) {
        let args = self.arguments(state, args, site);
        let next = self.block(BlockKind::Return { live: Vec::new() });
        self.terminate(state.block, Terminator::Call { pred, args, next });
        state.note_binding();
        state.forget_fields();
        state.block = next;
        state.choice = None;
        state.bound = false;
        state.current = false;
    }
}
