//! The constraints that remain, as goals that would post them again.

use super::comparisons::CONNECTIVES;
use super::expressions::FUNCTIONS;
use super::{Fd, Field, Sum, Var, domains};
use crate::attributes::put_attribute;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use tllp_engine::Machine;
use tllp_solvers::finite::{Constraint, Int, Relation, Span, Word};
use tllp_store::{Cell, Result};

/// `copy_term/3` calls this for each variable, and then undoes what it has changed.
pub fn goals(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let fd = Fd::new(m);
    let Some(first) = fd.known(args[0]) else { return Ok(Some(Cell::NIL)) };
    let mut writer = Writer { fd, seen: FxHashSet::default(), pending: VecDeque::new() };
    writer.variable(first);
    let mut goals = Vec::new();
    while let Some(x) = writer.pending.pop_front() {
        let (var, domain) = (writer.variable(x), x.domain());
        let constraints = writer.fd.solver.take_constraints(x);
        if domain != Span::ALL.into() || x == first && constraints.is_empty() {
            let domain = domains::term(&mut writer.fd, &domain);
            goals.push(writer.term("in", &[var, domain]));
        }
        goals.extend(constraints.into_iter().map(|it| writer.constraint(it)));
        if writer.fd.known(var).is_some() {
            put_attribute(writer.fd.solver.heap, var, writer.fd.module, Cell::NIL)?;
        }
    }
    Ok(Some(m.store.list(&goals)))
}

struct Writer<'a> {
    fd: Fd<'a>,
    seen: FxHashSet<Field>,
    /// The variables that goals have mentioned, and that are still to be described.
    pending: VecDeque<Var>,
}

impl Writer<'_> {
    fn term(&mut self, name: &str, args: &[Cell]) -> Cell {
        self.fd.store().structure(name, args)
    }

    fn variable(&mut self, x: Var) -> Cell {
        if let Some(value) = x.value() {
            return self.fd.number(&value);
        }
        if self.seen.insert(x.word()) {
            self.pending.push_back(x);
        }
        if x.owner() == Field::NONE {
            let name = self.fd.store().new_var();
            x.set_owner(self.fd.store(), Field(name));
        }
        x.owner().0.deref()
    }

    fn constraint(&mut self, constraint: Constraint<Field>) -> Cell {
        match constraint {
            Constraint::Linear { sum, relation, truth } => {
                let comparison = self.comparison(sum, relation);
                truth.map_or(comparison, |truth| self.reified(comparison, truth))
            }
            Constraint::Connective { connective, operands, truth } => {
                let name = CONNECTIVES.iter().find(|it| it.1 == connective).map_or("", |it| it.0);
                let operands = operands.map(|x| self.variable(x));
                let formula = self.term(name, &operands);
                self.reified(formula, truth)
            }
            Constraint::Member { var, domain, truth } => {
                let args = [self.variable(var), domains::term(&mut self.fd, &domain)];
                let membership = self.term("in", &args);
                self.reified(membership, truth)
            }
            Constraint::Function { function, operands, result, defined } => {
                let named = FUNCTIONS.iter().find(|it| it.2 == function);
                let (name, arity) = named.map_or(("", 0), |it| (it.0, it.1));
                let operands = operands.map(|x| self.variable(x));
                let sides = [self.term(name, &operands[..arity]), self.variable(result)];
                let equation = self.term("#=", &sides);
                if defined.value() == Some(Int::ONE) {
                    return equation;
                }
                // An expression equals itself exactly where it is defined.
                let is_defined = self.term("#=", &[sides[0], sides[0]]);
                let is_zero = self.term("#=", &[sides[1], Cell::int(0)]);
                let flag = self.variable(defined);
                let parts = [
                    self.term("#<==>", &[is_defined, flag]),
                    self.term("#==>", &[flag, equation]),
                    self.term("#\\/", &[flag, is_zero]),
                ];
                let first_two = self.term("#/\\", &parts[..2]);
                self.term("#/\\", &[first_two, parts[2]])
            }
            Constraint::Global { source } => {
                for var in self.fd.store().term_variables(source.0) {
                    self.fd.known(var).map(|x| self.variable(x));
                }
                source.0
            }
        }
    }

    fn reified(&mut self, formula: Cell, truth: Var) -> Cell {
        if truth.value() == Some(Int::ONE) {
            return formula;
        }
        let truth = self.variable(truth);
        self.term("#<==>", &[formula, truth])
    }

    /// Each term goes to the side where its factor is positive.
    fn comparison(&mut self, sum: Sum, relation: Relation) -> Cell {
        let (left, right) = (self.side(&sum, 1), self.side(&sum, -1));
        let (name, reversed) = match relation {
            Relation::Equal => ("#=", "#="),
            Relation::NotEqual => ("#\\=", "#\\="),
            Relation::AtMost => ("#=<", "#>="),
        };
        let constant = &sum.constant;
        let (name, sides) = match (left, right) {
            (None, Some(right)) => (reversed, [right, self.fd.number(constant)]),
            (Some(left), Some(right)) if relation == Relation::AtMost && constant.sign() == 0 => {
                (reversed, [right, left])
            }
            (Some(_), Some(right)) if relation != Relation::AtMost && constant.sign() > 0 => {
                (name, [self.plus(left, constant), right])
            }
            _ => (name, [left.unwrap_or(Cell::int(0)), self.plus(right, &-constant)]),
        };
        self.term(name, &sides)
    }

    fn side(&mut self, sum: &Sum, sign: i64) -> Option<Cell> {
        let mut side = None;
        for (factor, x) in sum.terms.iter().filter(|term| term.0.sign() == sign) {
            let parts = [self.fd.number(&factor.abs()), self.variable(*x)];
            let term = if parts[0] == Cell::int(1) { parts[1] } else { self.term("*", &parts) };
            side = Some(side.map_or(term, |before| self.term("+", &[before, term])));
        }
        side
    }

    fn plus(&mut self, side: Option<Cell>, constant: &Int) -> Cell {
        let number = self.fd.number(constant);
        match side {
            Some(side) if constant.sign() == 0 => side,
            Some(side) => self.term("+", &[side, number]),
            None => number,
        }
    }
}
