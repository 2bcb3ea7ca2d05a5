//! Clause selection that looks through hooks and vectors, and collects the obstacles that it meets.
//!
//! `'$p/2 careful'(N, Obstacles, Args...)` tries clause N and those below it. With N = 0 no clause
//! can commit, and the goal splits, waits or fails.

use super::{Emitter, Frame};
use crate::dialect::andor::program::{Clause, Need, ProcedureId, Step};
use crate::dialect::build::{copy, substitute};
use crate::{Term, VarId, names};
use rustc_hash::FxHashMap;

/// The clause number that stands for giving up.
const NO_CLAUSE: usize = 0;

/// What the steps so far have learned of the variables of a clause.
#[derive(Default)]
pub(super) struct View<'c> {
    /// What was found behind a variable, and how much of it is known to be plain.
    values: FxHashMap<VarId, (Term, Need)>,
    shapes: FxHashMap<VarId, &'c Term>,
}

impl View<'_> {
    pub(super) fn apply(&self, term: &Term) -> Term {
        substitute(term, |var| self.values.get(&var).map(|(value, _)| value.clone()))
    }

    /// A term rebuilt from what was found in it. A goal that is split or woken goes on from there,
    /// and does not walk the same chain of vectors again.
    fn melt(&self, term: &Term) -> Term {
        substitute(term, |var| match self.shapes.get(&var) {
            Some(shape) => Some(self.melt(shape)),
            None => self.values.get(&var).map(|(value, _)| value.clone()),
        })
    }
}

/// One clause on its way to becoming nested if-then-elses.
struct Attempt<'c> {
    frame: Frame,
    obstacles: Term,
    /// The clause to try if this one cannot commit.
    next: usize,
    view: View<'c>,
    /// From the outside in.
    layers: Vec<Layer>,
}

enum Layer {
    Run(Term),
    /// What is inside runs if the condition holds.
    Check {
        condition: Term,
        otherwise: Term,
    },
}

impl Emitter<'_, '_> {
    pub(super) fn careful(&self, id: ProcedureId, clauses: &[Clause]) -> Vec<Term> {
        let next = |number| if number < clauses.len() { number + 1 } else { NO_CLAUSE };
        let attempts = clauses.iter().zip(1..).map(|(it, n)| self.attempt(id, it, n, next(n)));
        attempts.chain([self.give_up(id)]).collect()
    }

    pub(super) fn try_clause(&self, frame: &Frame, number: Term, obstacles: Term) -> Term {
        self.named(frame.id, " careful", [number, obstacles].into_iter().chain(frame.arguments()))
    }

    /// The goal is left with each input as far as it can be read. Inputs that come from the same
    /// choices thus go down their chains of vectors in step, and are never read from the top again.
    fn give_up(&self, id: ProcedureId) -> Term {
        let b = self.b;
        let frame = self.frame(id);
        let obstacles = b.cons(b.fresh(), b.fresh());
        let read = Frame { inputs: b.fresh_vars(frame.inputs.len()), ..frame.clone() };
        let look = |(input, value): (&Term, &Term)| {
            b.call("$andor_look", [input.clone(), value.clone(), b.fresh()])
        };
        let looks = frame.inputs.iter().zip(&read.inputs).map(look);
        let goal =
            self.at_rest(&read, " resume").into_iter().chain([copy(&self.procedures[id].shown)]);
        let arguments =
            [obstacles.clone()].into_iter().chain(goal).chain(self.fuel_or_slice(&frame));
        let head = self.try_clause(&frame, b.int(NO_CLAUSE as i64), obstacles);
        b.clause(head, looks.chain([b.call("$andor_block", arguments)]))
    }

    fn attempt(&self, id: ProcedureId, clause: &Clause, number: usize, next: usize) -> Term {
        let b = self.b;
        let frame = self.clause_frame(id, clause);
        let obstacles = b.fresh();
        let head = self.try_clause(&frame, b.int(number as i64), obstacles.clone());
        let mut it = Attempt { frame, obstacles, next, view: View::default(), layers: Vec::new() };
        if clause.otherwise {
            let all_failed = b.apply(names::IDENTICAL, [it.obstacles.clone(), b.nil()]);
            self.check(&mut it, all_failed, NO_CLAUSE);
        }
        for step in &clause.guard {
            self.careful_step(&mut it, step);
        }
        let body = b.all(self.careful_body(&it.frame, clause, &it.view));
        let nested = it.layers.into_iter().rfold(body, |inside, layer| match layer {
            Layer::Run(goal) => b.all([goal, inside]),
            Layer::Check { condition, otherwise } => b.if_then_else(condition, inside, otherwise),
        });
        b.clause(head, [nested])
    }

    fn careful_step<'c>(&self, it: &mut Attempt<'c>, step: &'c Step) {
        let b = self.b;
        let condition = match step {
            Step::Match { var, shape } => {
                self.look(it, *var, Need::Outermost);
                it.view.shapes.insert(*var, shape);
                b.unify(it.view.apply(&self.var(*var)), shape.clone())
            }
            Step::Alias { new, old } => {
                let alias = b.unify(self.var(*new), it.view.apply(&self.var(*old)));
                return it.layers.push(Layer::Run(alias));
            }
            Step::Compare { left, right, same } => {
                for var in [left, right].into_iter().filter_map(Term::as_var) {
                    self.look(it, var, Need::Outermost);
                }
                let result = b.fresh();
                let sides = [it.view.apply(left), it.view.apply(right)];
                self.read(it, "$andor_compare", sides, &result);
                b.apply(
                    names::IDENTICAL,
                    [result, b.atom(if *same { "same" } else { "different" })],
                )
            }
            Step::Test { goal, reads, need } => {
                reads.iter().for_each(|&var| self.look(it, var, *need));
                it.view.apply(goal)
            }
        };
        let next = it.next;
        self.check(it, condition, next);
    }

    fn look(&self, it: &mut Attempt, var: VarId, need: Need) {
        if it.view.values.get(&var).is_some_and(|&(_, known)| known == need || known == Need::Whole)
        {
            return;
        }
        let (term, value) = (it.view.apply(&self.var(var)), self.b.fresh());
        it.view.values.insert(var, (value.clone(), need));
        match need {
            Need::Outermost => self.read(it, "$andor_look", [term], &value),
            Need::Whole => self.read(it, "$andor_whole", [term, value], &self.b.fresh()),
        }
    }

    /// Calls a reader of the library, which gives the obstacle in `found` if it meets one. A vector
    /// is split at once, so that in each world the goal takes the first clause that it can.
    fn read(
        &self,
        it: &mut Attempt,
        reader: &str,
        terms: impl IntoIterator<Item = Term>,
        found: &Term,
    ) {
        let b = self.b;
        let (state, next) = (b.fresh(), b.fresh());
        let call = b.call(reader, terms.into_iter().chain([found.clone(), state.clone()]));
        let state_is = |name| b.apply(names::IDENTICAL, [state.clone(), b.atom(name)]);
        let go_to = |number: usize| b.unify(next.clone(), b.int(number as i64));
        let choose = b.if_then_else(state_is("split"), go_to(NO_CLAUSE), go_to(it.next));
        let inputs = it.frame.inputs.iter().map(|input| it.view.melt(input)).collect();
        let melted = Frame { inputs, ..it.frame.clone() };
        let blocked =
            self.try_clause(&melted, next.clone(), b.cons(found.clone(), it.obstacles.clone()));
        let check =
            Layer::Check { condition: state_is("ready"), otherwise: b.all([choose, blocked]) };
        it.layers.extend([Layer::Run(call), check]);
    }

    /// Goes on only if `condition` holds, and otherwise to the clause `next`.
    fn check(&self, it: &mut Attempt, condition: Term, next: usize) {
        let inputs = it.frame.inputs.iter().map(|input| it.view.apply(input)).collect();
        let frame = Frame { inputs, ..it.frame.clone() };
        let otherwise = self.try_clause(&frame, self.b.int(next as i64), it.obstacles.clone());
        it.layers.push(Layer::Check { condition, otherwise });
    }
}
