//! The solver's store, and its undoing.
//!
//! A variable is either *free*, with a trial value, or *defined* by a row: an expression in free
//! variables. Either kind may have bounds.

use super::constraint::{Linear, Relation, Var, is_positive};
use super::fraction::Fraction;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// `real + delta·δ`, where δ is positive and smaller than anything that matters.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub struct Value {
    pub real: Fraction,
    delta: Fraction,
}

impl Value {
    /// `self + other * factor`.
    pub fn plus(mut self, other: &Value, factor: &Fraction) -> Self {
        self.real += &(&other.real * factor);
        self.delta += &(&other.delta * factor);
        self
    }

    /// `(self - other) / divisor`.
    pub fn gap(&self, other: &Value, divisor: &Fraction) -> Self {
        let real = &(&self.real - &other.real) / divisor;
        Self { real, delta: &(&self.delta - &other.delta) / divisor }
    }
}

/// An end of a variable's range, and the direction towards it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The side from which an inequality bounds its expression.
    pub fn of(relation: Relation) -> Self {
        match relation {
            Relation::Greater | Relation::GreaterEqual => Self::Lower,
            _ => Self::Upper,
        }
    }

    pub fn relation(self, strict: bool) -> Relation {
        match (self, strict) {
            (Self::Lower, true) => Relation::Greater,
            (Self::Lower, false) => Relation::GreaterEqual,
            (Self::Upper, true) => Relation::Less,
            (Self::Upper, false) => Relation::LessEqual,
        }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The way that `x * factor` goes when `x` goes this way.
    pub fn times(self, factor: &Fraction) -> Self {
        if is_positive(factor) { self } else { self.opposite() }
    }

    /// Whether `a` lies strictly further this way than `b`.
    pub fn beyond<T: Ord>(self, a: &T, b: &T) -> bool {
        if self == Self::Lower { a < b } else { a > b }
    }
}

#[derive(Clone, Debug)]
pub struct Bound {
    /// The limit, moved inward by δ whether the bound is strict or not.
    pub inner: Value,
    pub strict: bool,
}

impl Bound {
    pub fn new(side: Side, limit: Fraction, strict: bool) -> Self {
        let delta = if side == Side::Lower { Fraction::ONE } else { Fraction::NEG_ONE };
        Self { inner: Value { real: limit, delta }, strict }
    }

    pub fn limit(&self) -> &Fraction {
        &self.inner.real
    }
}

/// All that is known of one variable.
#[derive(Clone, Default)]
pub struct Entry {
    /// What the engine calls it. The solver's own variables have no name.
    pub name: Option<Var>,
    pub row: Option<Arc<Linear>>,
    /// The trial value, while the variable is free.
    pub value: Value,
    /// Whether it stands for the expression of a `=\=`. Such a variable is never free.
    pub nonzero: bool,
    bounds: [Option<Arc<Bound>>; 2],
    /// The number of marks when this entry was made or last saved.
    saved_at: usize,
}

impl Entry {
    pub fn bound(&self, side: Side) -> Option<&Bound> {
        self.bounds[side as usize].as_deref()
    }

    pub fn is_bounded(&self) -> bool {
        self.bounds.iter().any(Option::is_some)
    }

    /// The side whose bound `value` breaks.
    pub fn broken_by(&self, value: &Value) -> Option<Side> {
        let breaks = |side: Side| self.bound(side).is_some_and(|b| side.beyond(value, &b.inner));
        Side::BOTH.into_iter().find(|&side| breaks(side))
    }
}

/// A choice point: the sizes to go back to.
struct Mark {
    entries: usize,
    trail: usize,
}

#[derive(Default)]
pub struct Tableau {
    entries: Vec<Entry>,
    /// For each variable, those whose rows mention it.
    users: Vec<BTreeSet<Var>>,
    by_name: FxHashMap<Var, Var>,
    /// Entries as they were before their first change since a mark.
    trail: Vec<(Var, Entry)>,
    marks: Vec<Mark>,
    /// The defined variables that may break their bounds. All others keep them.
    pub suspects: BTreeSet<Var>,
    /// The named variables whose rows have become constants, with those constants.
    pub fixed: Vec<(Var, Fraction)>,
}

impl std::ops::Index<Var> for Tableau {
    type Output = Entry;

    fn index(&self, var: Var) -> &Entry {
        &self.entries[var.index()]
    }
}

impl Tableau {
    pub fn depth(&self) -> usize {
        self.marks.len()
    }

    pub fn push(&mut self) {
        self.marks.push(Mark { entries: self.entries.len(), trail: self.trail.len() });
    }

    /// Undoes everything since the latest mark, and removes it.
    pub fn pop(&mut self) {
        let Some(mark) = self.marks.pop() else { return };
        for (var, saved) in self.trail.split_off(mark.trail) {
            self.relink(var, saved.row.as_deref());
            self.entries[var.index()] = saved;
        }
        for index in mark.entries..self.entries.len() {
            self.relink(Var(index as u32), None);
        }
        for name in self.entries.drain(mark.entries..).filter_map(|entry| entry.name) {
            self.by_name.remove(&name);
        }
        self.users.truncate(mark.entries);
        self.suspects.clear();
        self.fixed.clear();
    }

    /// The variable that the engine calls `name`, made if it is new.
    pub fn named(&mut self, name: Var) -> Var {
        self.by_name.get(&name).copied().unwrap_or_else(|| {
            let var = self.add(Entry { name: Some(name), ..Entry::default() });
            self.by_name.insert(name, var);
            var
        })
    }

    /// A new variable that is defined by `row`.
    pub fn slack(&mut self, row: Linear, nonzero: bool) -> Var {
        let var = self.add(Entry { nonzero, ..Entry::default() });
        self.set_row(var, Some(row));
        var
    }

    pub fn users(&self, var: Var) -> &BTreeSet<Var> {
        &self.users[var.index()]
    }

    /// `expr` in terms of free variables.
    pub fn expanded(&self, expr: &Linear) -> Linear {
        let (mut terms, mut constant) = (Vec::new(), expr.constant.clone());
        for (var, factor) in expr.terms() {
            let Some(row) = &self[*var].row else {
                terms.push((*var, factor.clone()));
                continue;
            };
            terms.extend(row.terms().iter().map(|(var, own)| (*var, own * factor)));
            constant += &(&row.constant * factor);
        }
        Linear::new(terms, constant)
    }

    /// The value of `var` at the trial point.
    pub fn value(&self, var: Var) -> Value {
        let Some(row) = &self[var].row else { return self[var].value.clone() };
        let constant = Value { real: row.constant.clone(), delta: Fraction::ZERO };
        row.terms().iter().fold(constant, |sum, (var, factor)| sum.plus(&self[*var].value, factor))
    }

    /// Moves the free variable `var`.
    pub fn set_value(&mut self, var: Var, value: Value) {
        self.entry_mut(var).value = value;
        let users = self.users[var.index()].iter();
        self.suspects.extend(users.filter(|user| self.entries[user.index()].is_bounded()));
    }

    pub fn set_bound(&mut self, var: Var, side: Side, bound: Option<Bound>) {
        self.entry_mut(var).bounds[side as usize] = bound.map(Arc::new);
    }

    /// Defines the free variable `var` by `row`, and takes it out of all other rows.
    pub fn define(&mut self, var: Var, row: Linear) {
        for user in std::mem::take(&mut self.users[var.index()]) {
            let new = self[user].row.as_ref().map(|old| old.substituted(var, &row));
            self.set_row(user, new);
        }
        self.set_row(var, Some(row));
    }

    /// Makes `defined` free, and defines `free`, which its row mentions, in its place.
    pub fn pivot(&mut self, defined: Var, free: Var) {
        let row = self[defined].row.as_ref().expect("the variable is defined");
        let solved = row.minus(defined).solved_for(free);
        self.set_row(defined, None);
        self.define(free, solved);
    }

    fn add(&mut self, entry: Entry) -> Var {
        self.entries.push(Entry { saved_at: self.depth(), ..entry });
        self.users.push(BTreeSet::new());
        Var(self.entries.len() as u32 - 1)
    }

    fn set_row(&mut self, var: Var, row: Option<Linear>) {
        self.relink(var, row.as_ref());
        let entry = &self.entries[var.index()];
        if let Some(row) = &row {
            if entry.is_bounded() || entry.nonzero {
                self.suspects.insert(var);
            }
            self.fixed.extend(entry.name.zip(row.as_constant().cloned()));
        }
        self.entry_mut(var).row = row.map(Arc::new);
    }

    /// Brings `users` up to date for a row of `var` that is about to become `new`.
    fn relink(&mut self, var: Var, new: Option<&Linear>) {
        let old = self.entries[var.index()].row.as_deref();
        for gone in only_in(old, new) {
            self.users[gone.index()].remove(&var);
        }
        for come in only_in(new, old) {
            self.users[come.index()].insert(var);
        }
    }

    fn entry_mut(&mut self, var: Var) -> &mut Entry {
        let depth = self.depth();
        let entry = &mut self.entries[var.index()];
        if entry.saved_at < depth {
            self.trail.push((var, entry.clone()));
            entry.saved_at = depth;
        }
        entry
    }
}

/// The variables of `row` that `other` lacks.
fn only_in(row: Option<&Linear>, other: Option<&Linear>) -> impl Iterator<Item = Var> {
    let vars = row.into_iter().flat_map(Linear::vars);
    vars.filter(move |&var| other.is_none_or(|other| other.coefficient(var).is_none()))
}
