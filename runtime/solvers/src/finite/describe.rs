//! Reading constraints back, for answers to show.

use super::agenda::Watch;
use super::propagator::{Kind, Propagator};
use super::variable::{ON_BOUNDS, ON_DOMAIN, ON_VALUE};
use super::{Connective, Domain, Function, Relation, Solver, Sum, Var, Word};

/// A constraint that is still in force. A `truth` is 1 if it holds, and 0 if it does not.
pub enum Constraint<W> {
    /// The sum is in the relation to zero.
    Linear {
        sum: Sum<W>,
        relation: Relation,
        truth: Option<Var<W>>,
    },
    Connective {
        connective: Connective,
        operands: [Var<W>; 2],
        truth: Var<W>,
    },
    Member {
        var: Var<W>,
        domain: Domain,
        truth: Var<W>,
    },
    /// `defined` says whether the function has a value for these operands.
    Function {
        function: Function,
        operands: [Var<W>; 2],
        result: Var<W>,
        defined: Var<W>,
    },
    /// What the caller gave when it posted a global constraint.
    Global {
        source: W,
    },
}

impl<W: Word> Var<W> {
    fn propagators(self) -> impl Iterator<Item = Propagator<W>> {
        let lists = [ON_VALUE, ON_BOUNDS, ON_DOMAIN].into_iter();
        let all = lists.flat_map(move |list| Watch::list(self, list)).map(Watch::propagator);
        all.filter(|propagator| !propagator.is_spent())
    }

    /// How many constraints are in force on it.
    pub fn degree(self) -> usize {
        self.propagators().filter(|it| !it.has_kind(Kind::AllDistinct)).count()
    }
}

impl<W: Word> Solver<'_, W> {
    /// Removes the constraints on a variable and gives them, so that each is described once.
    pub fn take_constraints(&mut self, x: Var<W>) -> Vec<Constraint<W>> {
        let mut constraints = Vec::new();
        for propagator in x.propagators() {
            constraints.extend(propagator.describe());
            propagator.retire(self.heap);
        }
        constraints.reverse();
        constraints
    }
}

impl<W: Word> Propagator<W> {
    fn describe(self) -> Option<Constraint<W>> {
        match self.kind() {
            Kind::Apart | Kind::Offset | Kind::Equals | Kind::SmallLinear | Kind::WideLinear => {
                let (mut sum, mut relation, mut truth) = self.as_linear()?;
                sum.simplify();
                if let Some(known) = truth.take_if(|truth| truth.is_fixed())
                    && known.min() == 0
                {
                    relation = sum.negate_relation(relation);
                }
                let is_open = truth.is_some() || sum.decide(relation) != Some(true);
                is_open.then_some(Constraint::Linear { sum, relation, truth })
            }
            Kind::Connective => Some(self.describe_connective()),
            Kind::Member => Some(self.describe_member()),
            Kind::Function => Some(self.describe_function()),
            Kind::AllDifferent if self.vars(1).filter(|x| !x.is_fixed()).count() < 2 => None,
            Kind::Element
            | Kind::AllDifferent
            | Kind::AllDistinct
            | Kind::Table
            | Kind::Cardinality
            | Kind::Circuit
            | Kind::Cumulative => self.source().map(|source| Constraint::Global { source }),
        }
    }
}
