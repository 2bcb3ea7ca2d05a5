//! Procedures to Prolog. A procedure `p/2` takes its inputs, its outputs and, if it is recursive,
//! its fuel before and after. It becomes up to three predicates:
//!
//! | Predicate | Runs |
//! |---|---|
//! | `'$p/2'` | a call; see [`direct`] |
//! | `'$p/2 careful'` | a call that has met a variable, a hook or a vector; see [`careful`] |
//! | `'$p/2 resume'` | a goal that the scheduler has woken or split |

mod careful;
mod direct;
mod goals;

use super::budget::{Budgets, SLICE};
use super::program::{Clause, Definition, Procedure, ProcedureId};
use crate::dialect::build::Builder;
use crate::{Term, VarId, names};

pub struct Emitter<'e, 'a> {
    b: &'e Builder<'a>,
    procedures: &'e [Procedure],
    budgets: &'e Budgets,
}

/// The arguments of the clause that is being made.
#[derive(Clone)]
struct Frame {
    id: ProcedureId,
    inputs: Vec<Term>,
    outputs: Vec<Term>,
    /// Before and after, if the procedure is recursive.
    fuel: Option<[Term; 2]>,
}

impl Frame {
    fn arguments(&self) -> impl Iterator<Item = Term> {
        self.inputs.iter().chain(&self.outputs).chain(self.fuel.iter().flatten()).cloned()
    }
}

impl<'e, 'a> Emitter<'e, 'a> {
    pub fn new(b: &'e Builder<'a>, procedures: &'e [Procedure], budgets: &'e Budgets) -> Self {
        Self { b, procedures, budgets }
    }

    /// The goal that runs the query `id`, and binds `answers` in each world.
    pub fn solve(&self, id: ProcedureId, answers: &[VarId]) -> Term {
        let b = self.b;
        let (outputs, answers) = (b.list(b.fresh_vars(answers.len())), b.list(self.vars(answers)));
        let (query, waiting) = (self.named(id, " resume", []), b.fresh());
        let solve =
            b.call("$andor_solve", [query, outputs, b.int(SLICE), answers, waiting.clone()]);
        // As a goal of its own, it makes the query the place of a deadlock.
        b.all([solve, b.call("$andor_no_deadlock", [waiting])])
    }

    pub fn procedure(&self, id: ProcedureId) -> Vec<Term> {
        let mut clauses: Vec<Term> = self.yield_clause(id).into_iter().collect();
        match &self.procedures[id].definition {
            Definition::Or(arms) => {
                clauses.push(self.branch(id, arms.len()));
                clauses.extend(
                    arms.iter().zip(1..).map(|(&arm, n)| self.resume(id, " arm", Some(n), arm)),
                );
            }
            Definition::And(own) if own[0].guard.is_empty() => {
                let frame = self.clause_frame(id, &own[0]);
                let body = self.careful_body(&frame, &own[0], &careful::View::default());
                clauses.push(self.b.clause(self.head(&frame), body));
            }
            Definition::And(own) => {
                clauses.extend(self.direct(id, own));
                clauses.extend(self.careful(id, own));
            }
        }
        clauses.push(self.resume(id, " resume", None, id));
        clauses
    }

    fn yield_clause(&self, id: ProcedureId) -> Option<Term> {
        let b = self.b;
        let frame = self.frame(id);
        let [before, after] = frame.fuel.clone()?;
        let is_spent = b.apply(names::LESS_EQUAL, [before.clone(), b.int(0)]);
        let requeue = b.call("$andor_yield", self.at_rest(&frame, " resume"));
        Some(b.clause(self.head(&frame), [is_spent, self.cut(), b.unify(after, before), requeue]))
    }

    fn branch(&self, id: ProcedureId, size: usize) -> Term {
        let b = self.b;
        let frame = self.frame(id);
        let arguments = [b.int(size as i64)].into_iter().chain(self.at_rest(&frame, " arm"));
        let [before, after] = self.fuel_or_slice(&frame);
        let (charge, left) = self.charge(id, before);
        let branch = b.call("$andor_branch", arguments.chain([left, after]));
        b.clause(self.head(&frame), charge.into_iter().chain([branch]))
    }

    /// A clause for the scheduler to call, which calls `callee` for one arm or for any.
    fn resume(&self, id: ProcedureId, suffix: &str, arm: Option<i64>, callee: ProcedureId) -> Term {
        let b = self.b;
        let frame = self.frame(callee);
        let fuel = frame.fuel.clone().unwrap_or_else(|| {
            let untouched = b.fresh();
            [untouched.clone(), untouched]
        });
        let arm = arm.map_or_else(|| b.fresh(), |number| b.int(number));
        let rest = [arm, b.list(frame.outputs.clone())].into_iter().chain(fuel);
        b.clause(
            self.named(id, suffix, frame.inputs.iter().cloned().chain(rest)),
            [self.head(&frame)],
        )
    }

    /// Starts a clause that stands for a whole procedure.
    fn frame(&self, id: ProcedureId) -> Frame {
        let Procedure { shown, inputs, outputs, .. } = &self.procedures[id];
        let all = shown.vars().chain(inputs.iter().chain(outputs).copied());
        self.b.start(shown.span, all.map(|var| var.index() + 1).max().unwrap_or(0));
        self.frame_of(id, inputs, outputs)
    }

    /// Starts a clause that stands for `clause`, and has its variables.
    fn clause_frame(&self, id: ProcedureId, clause: &Clause) -> Frame {
        self.b.start(clause.span, clause.variables);
        self.frame_of(id, &clause.inputs, &clause.outputs)
    }

    fn frame_of(&self, id: ProcedureId, inputs: &[VarId], outputs: &[VarId]) -> Frame {
        let fuel = self.budgets.cost(id).map(|_| [self.b.fresh(), self.b.fresh()]);
        Frame { id, inputs: self.vars(inputs), outputs: self.vars(outputs), fuel }
    }

    fn head(&self, frame: &Frame) -> Term {
        self.named(frame.id, "", frame.arguments())
    }

    fn named(&self, id: ProcedureId, suffix: &str, args: impl IntoIterator<Item = Term>) -> Term {
        self.b.call(&format!("${}{suffix}", self.procedures[id].name), args)
    }

    /// A goal as the scheduler holds it: a closure and its outputs.
    fn at_rest(&self, frame: &Frame, suffix: &str) -> [Term; 2] {
        [self.named(frame.id, suffix, frame.inputs.clone()), self.b.list(frame.outputs.clone())]
    }

    fn fuel_or_slice(&self, frame: &Frame) -> [Term; 2] {
        frame.fuel.clone().unwrap_or_else(|| [self.b.int(SLICE), self.b.fresh()])
    }

    /// The goal that pays for one step of a procedure, if any, and the fuel that is then left.
    fn charge(&self, id: ProcedureId, fuel: Term) -> (Option<Term>, Term) {
        let b = self.b;
        let Some(cost) = self.budgets.cost(id) else { return (None, fuel) };
        let left = b.fresh();
        (Some(b.apply(names::IS, [left.clone(), b.apply(names::MINUS, [fuel, b.int(cost)])])), left)
    }

    fn var(&self, var: VarId) -> Term {
        Term::var(var, self.b.span())
    }

    fn vars(&self, vars: &[VarId]) -> Vec<Term> {
        vars.iter().map(|&var| self.var(var)).collect()
    }

    fn cut(&self) -> Term {
        self.b.apply(names::CUT, [])
    }
}
