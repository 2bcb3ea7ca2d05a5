//! Constrained variables, and the interface's state that backtracking restores.
//!
//! The attribute of a constrained variable is its *record*, `v(Var, Name, Notes, Waiting)`, which
//! `library/clpq.pl` describes. `Name` is the variable's number in the solver, or else a
//! *definition* `[Constant, Factor-Record, ...]` of a variable that the solver has not heard of.

use super::number_of;
use crate::attributes::{attribute, put_attribute};
use tllp_engine::Machine;
use tllp_frontend::{Atom, names};
use tllp_solvers::linear::{Fraction, Interface, Linear, Var};
use tllp_store::{Cell, Compound, Result, Slot};

#[derive(Default)]
pub struct Constraints {
    pub interface: Interface,
    state: Option<State>,
    /// The record of each variable, by its number.
    records: Vec<Slot>,
    pub polls: u32,
    /// The variable that last kept a group from being forgotten.
    pub unsolved: usize,
}

/// The slots that backtracking restores, and the atoms that every constraint needs.
#[derive(Clone, Copy)]
pub struct State {
    /// `v(Depth)`, made when the solver got its latest choice point, or just the depth.
    pub depth: Slot,
    /// How many variables have a number.
    pub vars: Slot,
    /// How many had one when the last constraint was sent.
    pub sent_vars: Slot,
    /// See [`super::groups`].
    pub groups: Slot,
    /// How many of the solver's values have been bound.
    pub delivered: Slot,
    pub waiting: Slot,
    pub mode: Slot,
    pub v: Atom,
    module: Cell,
}

pub fn state(m: &mut Machine) -> State {
    m.extension::<Constraints>().state.unwrap_or_else(|| {
        let [depth, vars, sent_vars, groups, delivered, waiting, mode] =
            [(); 7].map(|()| m.store.new_slot());
        let (v, module) = (m.store.intern("v"), m.store.atom("clpq"));
        let state = State { depth, vars, sent_vars, groups, delivered, waiting, mode, v, module };
        *m.extension::<Constraints>().state.insert(state)
    })
}

/// The count that `term` is. A slot that was never set counts as 0.
pub fn count(term: Cell) -> usize {
    term.as_int().unwrap_or(0) as usize
}

#[derive(Clone, Copy)]
pub struct Record {
    pub cell: Cell,
    term: Compound,
}

impl Record {
    const VAR: usize = 0;
    const NAME: usize = 1;
    const NOTES: usize = 2;
    const WAITING: usize = 3;

    pub fn from_cell(cell: Cell) -> Option<Self> {
        cell.as_compound().filter(|term| term.arity() == 4).map(|term| Self { cell, term })
    }

    /// The record of the unbound variable `var`, if it has one.
    pub fn of(m: &mut Machine, var: Cell) -> Option<Self> {
        m.store.attributes(var)?;
        let module = state(m).module;
        Self::from_cell(attribute(&m.store, var, module)?)
    }

    pub fn named(m: &mut Machine, name: Var) -> Option<Self> {
        let slot = *m.extension::<Constraints>().records.get(name.index())?;
        Self::from_cell(m.store.slot(slot))
    }

    /// Gives `var` a record with a new number.
    pub fn numbered(m: &mut Machine, var: Cell) -> Result<Self> {
        let record = Self::attach(m, var, Cell::NIL)?;
        record.renumber(m)?;
        Ok(record)
    }

    /// Gives `var` a record that defines it as `expr`.
    pub fn defined(m: &mut Machine, var: Cell, expr: &Linear) -> Result<()> {
        let (mut parts, number) = (Cell::NIL, Cell::atom(names::NUMBER));
        for (name, factor) in expr.terms() {
            let Some(record) = Self::named(m, *name) else { continue };
            if record.term.arg(Self::NOTES).as_cons().is_none_or(|(latest, _)| latest != number) {
                record.note(m, number)?;
            }
            let part = [m.store.number(number_of(factor.clone())), record.cell];
            let part = m.store.compound(names::MINUS, &part);
            parts = m.store.cons(part, parts);
        }
        let constant = m.store.number(number_of(expr.constant.clone()));
        let definition = m.store.cons(constant, parts);
        Self::attach(m, var, definition).map(drop)
    }

    fn attach(m: &mut Machine, var: Cell, name: Cell) -> Result<Self> {
        let State { v, module, .. } = state(m);
        let cell = m.store.compound(v, &[var, name, Cell::NIL, Cell::NIL]);
        put_attribute(&mut m.store, var, module, cell)?;
        Ok(Self::from_cell(cell).expect("it was just made"))
    }

    /// Makes it the record of a variable that is new to the solver.
    pub fn renumber(self, m: &mut Machine) -> Result<()> {
        let vars = state(m).vars;
        let number = count(m.store.slot(vars));
        if number == m.extension::<Constraints>().records.len() {
            let slot = m.store.new_slot();
            m.extension::<Constraints>().records.push(slot);
        }
        let slot = m.extension::<Constraints>().records[number];
        m.store.set_slot(slot, self.cell);
        m.store.set_slot(vars, Cell::int(number as i64 + 1));
        m.store.set_arg(self.term, Self::NAME, Cell::int(number as i64), true)
    }

    /// The variable, or what it has been bound to.
    pub fn var(self) -> Cell {
        self.term.arg(Self::VAR)
    }

    pub fn name(self) -> Option<Var> {
        self.term.arg(Self::NAME).as_int().map(|number| Var(number as u32))
    }

    /// Whether the variable is bound, and the solver has nothing more to hear or say of it.
    pub fn is_solved(self) -> bool {
        !self.var().is_var() && self.term.arg(Self::NOTES) == Cell::NIL
    }

    /// The constant of its definition, and the factor and record of each other part.
    pub fn definition(self) -> Option<(Cell, impl Iterator<Item = (Cell, Record)>)> {
        let (constant, parts) = self.term.arg(Self::NAME).as_cons()?;
        let part = |part: Cell| {
            let [factor, record] = part.args_of(names::MINUS)?;
            Some((factor, Self::from_cell(record)?))
        };
        Some((constant, parts.elements().filter_map(part)))
    }

    /// Whether its number belongs to another record, which it is a copy of.
    pub fn is_copy(self, m: &mut Machine) -> bool {
        self.name().is_some_and(|name| Self::named(m, name).is_none_or(|it| it.cell != self.cell))
    }

    pub fn note(self, m: &mut Machine, note: Cell) -> Result<()> {
        let notes = m.store.cons(note, self.term.arg(Self::NOTES));
        m.store.set_arg(self.term, Self::NOTES, notes, true)
    }

    /// Binds the variable to the value that the solver has found.
    pub fn bind(self, m: &mut Machine, value: Fraction) -> Result<bool> {
        // With no notes, the hook does not tell the solver what it knows already.
        m.store.set_arg(self.term, Self::NOTES, Cell::NIL, true)?;
        let var = self.var();
        let chain = var.is_var().then(|| m.store.attributes(var)?.as_compound()).flatten();
        if chain.is_some_and(|link| link.arg(1) == self.cell && link.arg(2) == Cell::NIL)
            && self.term.arg(Self::WAITING) == Cell::NIL
        {
            // The hook would have nothing at all to do.
            m.store.set_attributes(var, Cell::NIL);
        }
        let value = m.store.number(number_of(value));
        Ok(m.store.unify(var, value))
    }
}
