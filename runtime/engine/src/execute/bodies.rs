//! Bodies that are built at run time. One is interpreted until its *shape* has come often: its control
//! constructs, the functors of its goals, and those of its arithmetic. That shape is then compiled, as a
//! predicate that takes such a body apart and runs it.

use super::{Next, Routine};
use crate::Machine;
use crate::program::{Definition, Precompiled, SourceClause};
use rustc_hash::FxHashMap;
use tllp_frontend::clause::{is_connective, is_control};
use tllp_frontend::{Atom, Span, names};
use tllp_ir::{Comparison, Features, PredId};
use tllp_store::{Cell, Compound, Functor};

/// Interpreting a body this many times costs about as much as compiling it.
const HOT: u32 = 100;
const MAX_TOKENS: usize = 160;
/// The most shapes that are counted, and that are compiled.
const MAX_COUNTED: usize = 1 << 13;
const MAX_COMPILED: usize = 1 << 11;

/// In a shape, a goal that is a variable, or an operand that is left for the code to evaluate.
const ANY: u64 = 0;

#[derive(Default)]
pub(crate) struct Bodies {
    counts: FxHashMap<Box<[u64]>, u32>,
    compiled: FxHashMap<Box<[u64]>, PredId>,
    shape: Vec<u64>,
}

/// What an argument of a goal is to its shape.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// A goal whose cuts are those of the body.
    Goal,
    Condition,
    /// A goal that becomes a body only when it is reached, so a variable in it may be anything by then.
    Negated,
    Module,
    Expression,
    Data,
}

/// The parts of a goal in the position `within`, unless all are data.
#[inline]
fn parts(goal: Functor, within: Part) -> Option<[Part; 2]> {
    let condition = if within == Part::Goal { Part::Condition } else { within };
    Some(match (goal.name, goal.arity) {
        (names::COMMA | names::SEMICOLON, 2) => [within; 2],
        (names::ARROW | names::SOFT_ARROW, 2) => [condition, within],
        (names::NOT_PROVABLE, 1) => [Part::Negated; 2],
        (names::COLON, 2) => [Part::Module, within],
        (names::IS, 2) => [Part::Data, Part::Expression],
        (name, 2) if Comparison::named(name).is_some() => [Part::Expression; 2],
        _ => return None,
    })
}

impl Machine {
    /// Runs a body that [`Self::body`] has checked, whose cuts go back to `barrier`.
    pub(crate) fn run_body(&mut self, body: Cell, module: Atom, barrier: Cell) -> Next {
        self.run_compiled_body(body, module, barrier)
            .unwrap_or_else(|| self.interpret(body, module, barrier))
    }

    pub(super) fn interpret(&mut self, body: Cell, module: Atom, barrier: Cell) -> Next {
        self.call_routine(Routine::Interpret, &[body, module.into(), barrier])
    }

    /// Runs a term by the code for its shape, if that is hot. Only a well-formed body has a shape.
    pub(super) fn run_compiled_body(
        &mut self,
        body: Cell,
        module: Atom,
        barrier: Cell,
    ) -> Option<Next> {
        if self.program.features != Features::default() {
            return None;
        }
        let mut shape = std::mem::take(&mut self.control.bodies.shape);
        shape.clear();
        shape.push(Cell::atom(module).bits());
        let pred = self.add_shape(body, Part::Goal, &mut shape).and_then(|()| {
            self.control
                .bodies
                .compiled
                .get(&*shape)
                .copied()
                .or_else(|| self.count_shape(&shape, body, module))
        });
        self.control.bodies.shape = shape;
        let pred = pred?;
        self.store.regs.x[..2].copy_from_slice(&[body, barrier]);
        Some(Next::Call(pred))
    }

    fn add_shape(&self, term: Cell, part: Part, shape: &mut Vec<u64>) -> Option<()> {
        let term = term.deref();
        match part {
            _ if shape.len() > MAX_TOKENS => return None,
            Part::Data => {}
            Part::Module => shape.push(Cell::atom(term.as_atom()?).bits()),
            Part::Expression if let Some(operation) = self.as_operation(term) => {
                shape.push(term.key_bits());
                operation.args().try_for_each(|arg| self.add_shape(arg, part, shape))?;
            }
            Part::Expression => shape.push(ANY),
            Part::Goal | Part::Condition if term.is_var() => shape.push(ANY),
            Part::Goal | Part::Condition | Part::Negated => {
                let goal = term.as_callable()?;
                shape.push(term.key_bits());
                let (name, arity) = (goal.name(), goal.arity());
                if let Some(parts) = parts(goal.functor(), part) {
                    goal.args()
                        .zip(parts)
                        .try_for_each(|(arg, part)| self.add_shape(arg, part, shape))?;
                } else if name != names::CUT && is_control(name, arity)
                    || is_connective(name, arity)
                    || name == names::GOAL
                    || arity > MAX_TOKENS
                {
                    return None;
                }
            }
        }
        Some(())
    }

    #[inline]
    fn as_operation(&self, term: Cell) -> Option<Compound> {
        term.as_compound().filter(|it| self.evaluator.has_met(it.functor()))
    }

    #[cold]
    fn count_shape(&mut self, shape: &[u64], body: Cell, module: Atom) -> Option<PredId> {
        // In the system's clauses, a goal that is a variable would be taken for `user`'s.
        if self.program.is_system(module) {
            return None;
        }
        let Bodies { counts, compiled, .. } = &mut self.control.bodies;
        if compiled.len() == MAX_COMPILED
            || matches!(self.code.precompiled, Some(Precompiled::Record(_)))
        {
            return None;
        }
        let Some(count) = counts.get_mut(shape) else {
            if counts.len() == MAX_COUNTED {
                counts.clear();
            }
            counts.insert(shape.into(), 1);
            return None;
        };
        *count += 1;
        if *count < self.code.patience(HOT) {
            return None;
        }
        let (shape, _) = counts.remove_entry(shape)?;
        let barrier = self.store.new_var();
        let (pattern, goal) = self.generalise(body, Part::Goal, barrier);
        let head = self.store.compound(names::BODY, &[pattern, barrier]);
        let clause = self.store.compound(names::NECK, &[head, goal]);
        let (term, _) = self.store.term_from_heap(clause, Span::default(), usize::MAX)?;
        let definition = Definition::Clauses(vec![SourceClause { module, term }]);
        let pred = self.anonymous_pred(module, Functor::new(names::BODY, 2), definition);
        self.control.bodies.compiled.insert(shape, pred);
        Some(pred)
    }

    /// The most general term of the same shape, and the same with its cuts going back to `barrier`.
    fn generalise(&mut self, term: Cell, part: Part, barrier: Cell) -> (Cell, Cell) {
        let term = term.deref();
        let (compound, parts) = match (part, term.as_callable()) {
            (Part::Module, _) => return (term, term),
            (Part::Goal, _) if term == names::CUT.into() => {
                return (term, self.store.compound(names::CUT_TO, &[barrier]));
            }
            (Part::Expression, _) if let Some(operation) = self.as_operation(term) => {
                (operation, Some([part; 2]))
            }
            (Part::Data | Part::Expression, _) | (_, None) => {
                let var = self.store.new_var();
                return (var, var);
            }
            (_, Some(goal)) => (goal, parts(goal.functor(), part)),
        };
        let part_at = |index: usize| parts.map_or(Part::Data, |parts| parts[index]);
        let (patterns, goals): (Vec<_>, Vec<_>) = compound
            .args()
            .enumerate()
            .map(|(index, arg)| self.generalise(arg, part_at(index), barrier))
            .unzip();
        (
            self.store.compound(compound.name(), &patterns),
            self.store.compound(compound.name(), &goals),
        )
    }
}
