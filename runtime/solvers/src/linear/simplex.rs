//! An exact, incremental simplex solver.
//!
//! An equation defines one of its variables for good. An inequality is a bound on one variable, as
//! in the general simplex of Dutertre and de Moura, but the trial point is kept *strictly* inside
//! every bound. Where that is impossible, the row that says so names bounds that can only hold as
//! equations, and they are turned into equations. So the free variables always range over a region
//! with an interior, and two hard questions become easy: a variable is determined exactly when its
//! row is a constant, and `e =\= 0` is broken exactly when the row of `e` is zero.

use super::constraint::{Constraint, Linear, Relation, Var};
use super::fraction::Fraction;
use super::tableau::{Bound, Side, Tableau, Value};
use std::cmp::Reverse;

/// Pivots that one repair may choose for sparseness, before Bland's rule makes sure that it ends.
const SPARSE_PIVOTS: usize = 50;

/// The constraints have no solution.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Inconsistent;

type Verdict = Result<(), Inconsistent>;

/// The least upper bound of an expression.
#[derive(Clone, PartialEq, Debug)]
pub struct Optimum {
    pub value: Fraction,
    /// Where it is reached or approached: the value of each variable that was asked for.
    pub vertex: Vec<Fraction>,
}

#[derive(Default)]
pub struct Simplex {
    pub(super) tableau: Tableau,
    /// The depth at which the constraints became inconsistent, if they are.
    failed_at: Option<usize>,
}

impl Simplex {
    pub fn depth(&self) -> usize {
        self.tableau.depth()
    }

    pub fn is_consistent(&self) -> bool {
        self.failed_at.is_none()
    }

    pub fn push(&mut self) {
        self.tableau.push();
    }

    pub fn pop(&mut self) {
        self.tableau.pop();
        self.failed_at = self.failed_at.filter(|&depth| depth <= self.depth());
    }

    /// Runs `work`, and then takes back what it did.
    pub fn trying<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.push();
        let result = work(self);
        self.pop();
        result
    }

    /// Adds a constraint, and gives the variables that this determines.
    pub fn assert(&mut self, constraint: Constraint) -> Result<Vec<(Var, Fraction)>, Inconsistent> {
        if self.is_consistent() && self.add(constraint).and_then(|()| self.repair()).is_err() {
            self.failed_at = Some(self.depth());
        }
        let fixed = std::mem::take(&mut self.tableau.fixed);
        if self.is_consistent() { Ok(fixed) } else { Err(Inconsistent) }
    }

    /// The least upper bound of `objective` under consistent constraints, if it has one.
    pub fn maximize(&mut self, objective: Linear, at: &[Var]) -> Option<Optimum> {
        self.trying(|solver| {
            let objective = objective.renamed(|name| solver.tableau.named(name));
            let goal = solver.tableau.slack(solver.tableau.expanded(&objective), false);
            while let Some((var, way)) = solver.improving(goal) {
                solver.advance(var, way)?;
            }
            let value = solver.tableau.value(goal).real;
            let vertex = at.iter().map(|&name| {
                let var = solver.tableau.named(name);
                solver.tableau.value(var).real
            });
            Some(Optimum { value, vertex: vertex.collect() })
        })
    }

    fn add(&mut self, Constraint { relation, expr }: Constraint) -> Verdict {
        let expr = expr.renamed(|name| self.tableau.named(name));
        if relation == Relation::Equal {
            return self.equate(&expr);
        }
        // A bound on one variable needs no row, however that variable is defined.
        let is_bound = relation != Relation::NotEqual && expr.terms().len() == 1;
        let expr = if is_bound { expr } else { self.tableau.expanded(&expr) };
        match expr.terms() {
            [] => require(relation.holds(&expr.constant)),
            _ if relation == Relation::NotEqual => {
                self.tableau.slack(expr, true);
                Ok(())
            }
            [(var, factor)] => {
                self.bound(*var, relation.scaled(factor), -&(&expr.constant / factor))
            }
            _ => {
                let slack = self.tableau.slack(expr, false);
                self.bound(slack, relation, Fraction::ZERO)
            }
        }
    }

    fn equate(&mut self, expr: &Linear) -> Verdict {
        let expr = self.tableau.expanded(expr);
        let Some(var) = expr.vars().min_by_key(|&var| self.cost_of_defining(var)) else {
            return require(expr.constant.is_zero());
        };
        self.tableau.define(var, expr.solved_for(var));
        Ok(())
    }

    /// Cheapest is a variable with no bounds to keep, in few rows, and new.
    fn cost_of_defining(&self, var: Var) -> impl Ord + use<> {
        (self.tableau[var].is_bounded(), self.tableau.users(var).len(), Reverse(var))
    }

    /// Adds the inequality `var relation limit`.
    fn bound(&mut self, var: Var, relation: Relation, limit: Fraction) -> Verdict {
        let (side, strict) = (Side::of(relation), relation.is_strict());
        let entry = &self.tableau[var];
        if let Some(old) = entry.bound(side)
            && (side.beyond(&limit, old.limit()) || limit == *old.limit() && old.strict >= strict)
        {
            return Ok(());
        }
        if let Some(other) = entry.bound(side.opposite())
            && !side.beyond(&limit, other.limit())
        {
            require(limit == *other.limit() && !strict && !other.strict)?;
            return self.fix(var, limit);
        }
        let bound = Bound::new(side, limit, strict);
        if entry.row.is_some() {
            self.tableau.suspects.insert(var);
        } else if side.beyond(&entry.value, &bound.inner) {
            self.tableau.set_value(var, bound.inner.clone());
        }
        self.tableau.set_bound(var, side, Some(bound));
        Ok(())
    }

    /// Replaces the bounds of `var` by an equation with `value`, which they allow.
    fn fix(&mut self, var: Var, value: Fraction) -> Verdict {
        for side in Side::BOTH {
            self.tableau.set_bound(var, side, None);
        }
        self.equate(&Linear::offset(var, -&value))
    }

    /// Moves the trial point until it is strictly inside every bound.
    fn repair(&mut self) -> Verdict {
        let mut pivots = 0;
        while let Some(var) = self.tableau.suspects.pop_first() {
            let entry = &self.tableau[var];
            let Some(row) = &entry.row else { continue };
            if entry.nonzero {
                require(row.as_constant().is_none_or(|value| !value.is_zero()))?;
                continue;
            }
            let value = self.tableau.value(var);
            let Some(side) = entry.broken_by(&value) else { continue };
            let movable = self.movable(var, side.opposite()).map(|(free, _)| free);
            let cost = |&free: &Var| (pivots < SPARSE_PIVOTS).then(|| self.cost_of_defining(free));
            match movable.min_by_key(cost) {
                Some(free) => self.pull_inside(var, side, &value, free),
                None => self.collapse(var, side, &value)?,
            }
            pivots += 1;
        }
        Ok(())
    }

    /// The free variables that can move `var` towards `side`, each with the way it must go.
    fn movable(&self, var: Var, side: Side) -> impl Iterator<Item = (Var, Side)> {
        self.levers(var, side).filter(|&(free, way)| {
            let entry = &self.tableau[free];
            entry.bound(way).is_none_or(|bound| way.beyond(&bound.inner, &entry.value))
        })
    }

    /// The first free variable that can raise `goal`, and the way it must go.
    fn improving(&self, goal: Var) -> Option<(Var, Side)> {
        self.movable(goal, Side::Upper).next()
    }

    /// The variables of the row of `var`, each with the way that moves `var` towards `side`.
    fn levers(&self, var: Var, side: Side) -> impl Iterator<Item = (Var, Side)> {
        let terms = self.tableau[var].row.iter().flat_map(|row| row.terms());
        terms.map(move |(free, factor)| (*free, side.times(factor)))
    }

    /// Brings `var` from `value` to its bound on `side`, at the expense of `free`.
    fn pull_inside(&mut self, var: Var, side: Side, value: &Value, free: Var) {
        let target = self.inner(var, side).clone();
        // A variable that is in no other row can just move, which keeps the rows short.
        if self.tableau.users(free).len() == 1 {
            let step = target.gap(value, self.factor(var, free));
            let moved = step.plus(&self.tableau[free].value, &Fraction::ONE);
            if self.tableau[free].broken_by(&moved).is_none() {
                return self.tableau.set_value(free, moved);
            }
        }
        self.tableau.pivot(var, free);
        self.tableau.set_value(var, target);
    }

    /// Nothing can bring `var` from `value` inside its bound on `side`. If it just touches that
    /// bound, so must every variable of its row touch the bound that holds it back.
    fn collapse(&mut self, var: Var, side: Side, value: &Value) -> Verdict {
        require(value.real == self.inner(var, side).real)?;
        let mut tight = Vec::new();
        for (var, side) in self.levers(var, side.opposite()).chain([(var, side)]) {
            require(self.tableau[var].bound(side).is_some_and(|bound| !bound.strict))?;
            tight.push((var, self.inner(var, side).real.clone()));
        }
        tight.into_iter().try_for_each(|(var, limit)| self.fix(var, limit))
    }

    /// Moves the free variable `var` as far as the bounds let it go; `None` if none stops it.
    fn advance(&mut self, var: Var, way: Side) -> Option<()> {
        let pace = if way == Side::Upper { Fraction::ONE } else { Fraction::NEG_ONE };
        let users = self.tableau.users(var).iter();
        let paces = users.map(|&user| (user, self.factor(user, var) * &pace));
        let stops = paces.chain([(var, pace.clone())]).filter_map(|(mover, pace)| {
            let bound = self.tableau[mover].bound(Side::Upper.times(&pace))?;
            Some((bound.inner.gap(&self.tableau.value(mover), &pace), mover, &bound.inner))
        });
        let (_, stopper, at) = stops.min()?;
        let at = at.clone();
        if stopper != var {
            self.tableau.pivot(stopper, var);
        }
        self.tableau.set_value(stopper, at);
        Some(())
    }

    fn inner(&self, var: Var, side: Side) -> &Value {
        &self.tableau[var].bound(side).expect("the variable has that bound").inner
    }

    /// The coefficient of `free` in the row of `var`.
    fn factor(&self, var: Var, free: Var) -> &Fraction {
        let row = self.tableau[var].row.as_ref();
        row.and_then(|row| row.coefficient(free)).expect("the row mentions the variable")
    }
}

fn require(condition: bool) -> Verdict {
    if condition { Ok(()) } else { Err(Inconsistent) }
}
