//! Walking lists and terms that may be cyclic.

use super::{Cell, View};
use crate::Store;
use rustc_hash::FxHashSet;
use std::hash::Hash;

/// Notices that a walk has been somewhere before, at no cost to walks of plain trees.
///
/// A tree has fewer nodes than the machine has cells. Only a walk that goes on for longer, as on a
/// cyclic or heavily shared term, starts to remember its places.
pub struct Revisits<K> {
    free_steps: usize,
    seen: FxHashSet<K>,
}

impl<K: Hash + Eq> Revisits<K> {
    pub fn new(machine: &Store) -> Self {
        Self { free_steps: machine.cells_in_use(), seen: FxHashSet::default() }
    }

    /// Whether the walk is known to have visited `place`, which has `cells` cells, already.
    #[inline]
    pub fn again(&mut self, place: K, cells: usize) -> bool {
        if self.free_steps >= cells {
            self.free_steps -= cells;
            return false;
        }
        !self.seen.insert(place)
    }
}

/// The dereferenced elements of a list. It ends at the first tail that is no list cell, or soon
/// after closing a cycle.
#[derive(Clone)]
pub struct Elements {
    rest: Cell,
    /// Brent's cycle detection: an earlier tail, moved up at each power of two.
    landmark: Cell,
    count: usize,
}

impl Elements {
    /// What has not been walked. At the end this is `[]` for a proper list, a variable for a
    /// partial one, and a list cell for a cyclic one.
    pub fn rest(&self) -> Cell {
        self.rest
    }
}

impl Iterator for Elements {
    type Item = Cell;

    #[inline]
    fn next(&mut self) -> Option<Cell> {
        if self.rest == self.landmark {
            return None;
        }
        let (head, tail) = self.rest.as_cons()?;
        self.count += 1;
        if self.count.is_power_of_two() {
            self.landmark = self.rest;
        }
        self.rest = tail;
        Some(head)
    }
}

impl Cell {
    #[inline]
    pub fn elements(self) -> Elements {
        Elements { rest: self.deref(), landmark: Cell::NIL, count: 0 }
    }
}

impl Store {
    /// The dereferenced subterms of `term`, depth first and left to right. A shared or cyclic part
    /// comes at least once, and only finitely often.
    pub fn subterms(&self, term: Cell) -> impl Iterator<Item = Cell> + use<> {
        let mut revisits = Revisits::new(self);
        let mut first = Some(term.deref());
        let mut pending = smallvec::SmallVec::<[Cell; 16]>::new();
        std::iter::from_fn(move || {
            let term = first.take().or_else(|| pending.pop())?;
            if let View::Compound(compound) = term.view()
                && !revisits.again(compound.identity(), compound.arity())
            {
                pending.extend(compound.args().rev());
            }
            Some(term)
        })
    }

    /// The distinct variables of `term`, in the order of their first occurrence.
    pub fn term_variables(&self, term: Cell) -> Vec<Cell> {
        let mut seen = FxHashSet::default();
        self.subterms(term).filter(|&cell| cell.is_var() && seen.insert(cell)).collect()
    }

    pub fn is_acyclic(&self, term: Cell) -> bool {
        if is_small_tree(term, &mut { SMALL_TREE }) {
            return true;
        }
        let mut budget = self.cells_in_use();
        let mut within_budget = |cell: Cell| {
            budget = budget.saturating_sub(cell.as_compound().map_or(0, |it| it.arity()));
            budget > 0
        };
        self.subterms(term).all(&mut within_budget) || !has_cycle(term)
    }
}

/// How many compounds a term may have for a plain recursion to look through it.
const SMALL_TREE: u32 = 200;

fn is_small_tree(term: Cell, fuel: &mut u32) -> bool {
    term.deref().arguments().all(|arg| {
        arg.is_immediate()
            || fuel.checked_sub(1).is_some_and(|left| {
                *fuel = left;
                is_small_tree(arg, fuel)
            })
    })
}

/// A depth-first search that remembers every compound.
fn has_cycle(term: Cell) -> bool {
    let (mut entered, mut left) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![(term, false)];
    while let Some((term, leaving)) = pending.pop() {
        let Some(compound) = term.as_compound() else { continue };
        if leaving {
            left.insert(compound.identity());
        } else if entered.insert(compound.identity()) {
            pending.push((term, true));
            pending.extend(compound.args().map(|arg| (arg, false)));
        } else if !left.contains(&compound.identity()) {
            return true;
        }
    }
    false
}
