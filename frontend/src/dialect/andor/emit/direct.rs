//! Clause selection for inputs that are plain values: ordinary Prolog clauses with a cut.
//!
//! Ahead of the first clause that reads a position stands a *screen*, which hands the call to the
//! careful predicate unless that position is plain. So a clause that is passed over has failed for
//! good, and all of them together make one decision tree.

use super::Emitter;
use crate::dialect::andor::program::{Clause, Need, ProcedureId, Step};
use crate::dialect::build::copy;
use crate::{Atom, Term, VarId, names};
use rustc_hash::{FxHashMap, FxHashSet};

/// A position in the inputs of a call.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Path {
    input: usize,
    /// Each functor on the way down, and the argument that is taken from it.
    descent: Vec<(Atom, usize, usize)>,
}

impl Emitter<'_, '_> {
    pub(super) fn direct(&self, id: ProcedureId, clauses: &[Clause]) -> Vec<Term> {
        let mut screened = FxHashSet::default();
        let mut emitted = Vec::new();
        for (clause, number) in clauses.iter().zip(1..) {
            for (path, need) in positions_read(clause) {
                if !screened.contains(&(path.clone(), Need::Whole))
                    && screened.insert((path.clone(), need))
                {
                    emitted.extend(self.screens(id, number, &path, need));
                }
            }
            emitted.push(self.direct_clause(id, number, clause));
        }
        emitted
    }

    fn screens(&self, id: ProcedureId, number: usize, path: &Path, need: Need) -> Vec<Term> {
        let b = self.b;
        let screen = |is_doubtful: &dyn Fn(Term) -> Term| {
            let frame = self.frame(id);
            let mut goals = Vec::new();
            let mut value = frame.inputs[path.input].clone();
            for &(name, arity, index) in &path.descent {
                let args = b.fresh_vars(arity);
                let whole = std::mem::replace(&mut value, args[index].clone());
                goals.push(b.unify(whole, b.apply(name, args)));
            }
            goals.extend([
                is_doubtful(value),
                self.cut(),
                self.try_clause(&frame, b.int(number as i64), b.nil()),
            ]);
            b.clause(self.head(&frame), goals)
        };
        match need {
            Need::Outermost => vec![
                screen(&|value| b.apply(names::VAR, [value])),
                screen(&|value| b.unify(value, b.call("$andor", b.fresh_vars(3)))),
            ],
            Need::Whole => vec![screen(&|value| {
                b.apply(names::NOT_PROVABLE, [b.apply(names::ATOMIC, [value])])
            })],
        }
    }

    fn direct_clause(&self, id: ProcedureId, number: usize, clause: &Clause) -> Term {
        let b = self.b;
        let frame = self.clause_frame(id, clause);
        let mut goals: Vec<Term> = clause.guard.iter().map(|step| self.direct_step(step)).collect();
        goals.push(self.cut());
        let atomic = clause.guard.iter().flat_map(reads).filter(|&(_, need)| need == Need::Whole);
        let (assumptions, body) =
            self.hopeful_body(&frame, clause, atomic.map(|(var, _)| var).collect());
        if assumptions.is_empty() {
            goals.extend(body);
        } else {
            let careful = self.try_clause(&frame, b.int(number as i64), b.nil());
            goals.push(b.if_then_else(b.all(assumptions), b.all(body), careful));
        }
        b.clause(self.head(&frame), goals)
    }

    fn direct_step(&self, step: &Step) -> Term {
        let b = self.b;
        match step {
            Step::Match { var, shape } => b.unify(self.var(*var), shape.clone()),
            Step::Alias { new, old } => b.unify(self.var(*new), self.var(*old)),
            Step::Compare { left, right, same } => {
                let test = if *same { names::IDENTICAL } else { names::NOT_IDENTICAL };
                b.apply(test, [copy(left), copy(right)])
            }
            Step::Test { goal, .. } => copy(goal),
        }
    }
}

/// What must be plain for a step to run as Prolog. A value that is needed whole must be atomic.
fn reads(step: &Step) -> Vec<(VarId, Need)> {
    match step {
        Step::Match { var, .. } => vec![(*var, Need::Outermost)],
        Step::Alias { .. } => Vec::new(),
        Step::Compare { left, right, .. } => {
            let is_constant = |side: &Term| side.as_var().is_none() && side.args().is_empty();
            let shallow = is_constant(left) || is_constant(right);
            let need = if shallow { Need::Outermost } else { Need::Whole };
            left.vars().chain(right.vars()).map(|var| (var, need)).collect()
        }
        Step::Test { reads, need, .. } => reads.iter().map(|&var| (var, *need)).collect(),
    }
}

/// The positions that a guard reads, each after those above it. What the guard computes itself has
/// no position, and is plain.
fn positions_read(clause: &Clause) -> Vec<(Path, Need)> {
    let root = |(input, &var)| (var, Path { input, descent: Vec::new() });
    let mut paths: FxHashMap<VarId, Path> = clause.inputs.iter().enumerate().map(root).collect();
    let mut found = Vec::new();
    for step in &clause.guard {
        found.extend(
            reads(step)
                .into_iter()
                .filter_map(|(var, need)| Some((paths.get(&var)?.clone(), need))),
        );
        match step {
            Step::Match { var, shape } => {
                let Some((path, (name, args))) = paths.get(var).cloned().zip(shape.callable())
                else {
                    continue;
                };
                for (index, part) in shape.vars().enumerate() {
                    let mut below = path.clone();
                    below.descent.push((name, args.len(), index));
                    paths.insert(part, below);
                }
            }
            Step::Alias { new, old } => {
                paths.extend(paths.get(old).cloned().map(|path| (*new, path)))
            }
            Step::Compare { .. } | Step::Test { .. } => {}
        }
    }
    found
}
