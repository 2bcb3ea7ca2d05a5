//! Bodies. `=` and `is` run inline when they can, and call the library to wake or to wait.

use super::careful::View;
use super::{Emitter, Frame};
use crate::dialect::andor::budget::SLICE;
use crate::dialect::andor::program::{Clause, Goal, GoalKind, ProcedureId, Step, distinct_vars};
use crate::{Term, VarId, names};
use rustc_hash::FxHashSet;

/// The goals of one body so far, and what is known after them.
struct Goals<'g, 'a> {
    emitter: &'g Emitter<'g, 'a>,
    view: &'g View<'g>,
    goals: Vec<Term>,
    atomic: FxHashSet<VarId>,
    /// Variables that some goal may have hooked. Only a call can hook one, and only one that it can
    /// reach: `exposed` has those that became reachable since the last call.
    hookable: FxHashSet<VarId>,
    exposed: Vec<VarId>,
    /// Inputs that may be assumed atomic, and outputs that may be assumed unbound.
    assumable: FxHashSet<VarId>,
    assumptions: Vec<Term>,
}

impl Emitter<'_, '_> {
    /// A body that assumes nothing.
    pub(super) fn careful_body(&self, frame: &Frame, clause: &Clause, view: &View) -> Vec<Term> {
        let mut goals = Goals::new(self, view);
        goals.hookable.extend(&clause.outputs);
        goals.body(frame, clause);
        goals.goals
    }

    /// Tests that nearly always hold at the commit, and a body that relies on them. Testing them
    /// first keeps library calls out of the body, so that a loop stays a loop.
    pub(super) fn hopeful_body(
        &self,
        frame: &Frame,
        clause: &Clause,
        atomic: FxHashSet<VarId>,
    ) -> (Vec<Term>, Vec<Term>) {
        let view = View::default();
        let mut goals =
            Goals { atomic, exposed: clause.outputs.clone(), ..Goals::new(self, &view) };
        goals.assumable.extend(clause.inputs.iter().chain(&clause.outputs));
        for step in &clause.guard {
            if let Step::Match { shape, .. } = step {
                goals.assumable.extend(shape.vars());
            }
        }
        goals.body(frame, clause);
        (goals.assumptions, goals.goals)
    }
}

impl<'g, 'a> Goals<'g, 'a> {
    fn new(emitter: &'g Emitter<'g, 'a>, view: &'g View<'g>) -> Self {
        let (goals, atomic, hookable, exposed, assumable, assumptions) = Default::default();
        Self { emitter, view, goals, atomic, hookable, exposed, assumable, assumptions }
    }

    fn body(&mut self, frame: &Frame, clause: &Clause) {
        let mut fuel = self.pass_fuel(frame, clause).into_iter();
        for Goal { span, kind } in &clause.body {
            let Emitter { b, .. } = self.emitter;
            b.at(*span);
            match kind {
                GoalKind::Fail => self.goals.push(b.apply(names::FAIL, [])),
                GoalKind::Bind { var, value } => {
                    let value = self.expose(value);
                    let write = self.write(*var, value);
                    self.goals.push(write);
                }
                GoalKind::Arithmetic { source, result, waiter } => {
                    self.arithmetic(source, *result, *waiter, clause)
                }
                GoalKind::Call { callee, inputs, outputs } => {
                    let mut arguments: Vec<Term> =
                        inputs.iter().map(|it| self.expose(it)).collect();
                    arguments.extend(self.emitter.vars(outputs));
                    arguments.extend(fuel.next().flatten().into_iter().flatten());
                    self.goals.push(self.emitter.named(*callee, "", arguments));
                    self.called();
                }
                GoalKind::Prolog { action, inputs, outputs } => {
                    let input = b.list(inputs.iter().map(|it| self.expose(it)));
                    let goal = self.await_input(action.clone(), input, outputs);
                    self.goals.push(goal);
                }
                GoalKind::Output { goals, turn, done } => {
                    let turn = turn.map_or_else(|| b.nil(), |var| self.emitter.var(var));
                    let input = b.apply(
                        names::MINUS,
                        [turn, b.list(goals.iter().map(|it| self.expose(it)))],
                    );
                    let goal = self.await_input(b.atom("output"), input, &[*done]);
                    self.goals.push(goal);
                }
            }
        }
    }

    /// Pays for the step, and gives the fuel arguments of each call, if it takes them.
    fn pass_fuel(&mut self, frame: &Frame, clause: &Clause) -> Vec<Option<[Term; 2]>> {
        let Emitter { b, budgets, .. } = self.emitter;
        let callees: Vec<ProcedureId> = clause.calls().map(|(callee, _)| callee).collect();
        let own_slice = |&callee| budgets.cost(callee).map(|_| [b.int(SLICE), b.fresh()]);
        let mut passed: Vec<_> = callees.iter().map(own_slice).collect();
        let Some([before, mut after]) = frame.fuel.clone() else { return passed };
        let sharing: Vec<usize> =
            (0..callees.len()).filter(|&n| budgets.shares(frame.id, callees[n])).collect();
        let Some((&first, later)) = sharing.split_first() else {
            self.goals.push(b.unify(after, before));
            return passed;
        };
        for &call in later.iter().rev() {
            let between = b.fresh();
            passed[call] = Some([between.clone(), std::mem::replace(&mut after, between)]);
        }
        let (charge, left) = self.emitter.charge(frame.id, before);
        self.goals.extend(charge);
        passed[first] = Some([left, after]);
        passed
    }

    fn arithmetic(
        &mut self,
        source: &Term,
        result: Option<VarId>,
        waiter: ProcedureId,
        clause: &Clause,
    ) {
        let Emitter { b, .. } = self.emitter;
        let mut tests = Vec::new();
        for var in distinct_vars(source) {
            let test = b.apply(names::ATOMIC, [self.view.apply(&self.emitter.var(var))]);
            if self.assumable.contains(&var)
                && !clause.outputs.contains(&var)
                && self.atomic.insert(var)
            {
                self.assumptions.push(test);
            } else if !self.atomic.contains(&var) {
                tests.push(test);
            }
        }
        let inline = match result {
            Some(var) => {
                let number = b.fresh();
                let evaluate = b.apply(names::IS, [number.clone(), self.view.apply(source)]);
                b.all([evaluate, self.write(var, number)])
            }
            None => self.view.apply(source),
        };
        if tests.is_empty() {
            self.atomic.extend(result.filter(|var| !self.hookable.contains(var)));
            return self.goals.push(inline);
        }
        let operands = self.emitter.vars(&distinct_vars(source));
        let operands: Vec<Term> = operands.iter().map(|it| self.expose(it)).collect();
        let waiting = self.emitter.named(
            waiter,
            "",
            [operands, self.emitter.vars(result.as_slice())].concat(),
        );
        self.called();
        self.goals.push(b.if_then_else(b.all(tests), inline, waiting));
    }

    fn write(&mut self, var: VarId, value: Term) -> Term {
        let Emitter { b, .. } = self.emitter;
        let output = self.emitter.var(var);
        let is_unbound = b.apply(names::VAR, [output.clone()]);
        if !self.hookable.contains(&var) {
            if self.assumable.contains(&var) {
                self.assumptions.push(is_unbound);
            }
            return b.unify(output, value);
        }
        let held = b.fresh();
        let wake = b.call("$andor_bind", [output.clone(), held.clone()]);
        b.all([
            b.unify(held.clone(), value),
            b.if_then_else(is_unbound, b.unify(output, held), wake),
        ])
    }

    fn await_input(&mut self, action: Term, input: Term, outputs: &[VarId]) -> Term {
        let Emitter { b, .. } = self.emitter;
        self.called();
        b.call("$andor_await", [action, input, b.list(self.emitter.vars(outputs))])
    }

    /// `term` as the code has it, for a place from which other goals can reach it.
    fn expose(&mut self, term: &Term) -> Term {
        self.exposed.extend(term.vars());
        self.view.apply(term)
    }

    fn called(&mut self) {
        self.hookable.extend(self.exposed.drain(..));
    }
}
