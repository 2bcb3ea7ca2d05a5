//! Walking lists and terms that may be cyclic.

use super::{Cell, Numbering, Tag};
use crate::Store;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::hash::Hash;
use std::ops::Range;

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
        self.has_seen(place)
    }

    #[cold]
    fn has_seen(&mut self, place: K) -> bool {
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

/// The words of a compound that have yet to be visited.
#[derive(Clone, Copy)]
struct Run {
    term: Cell,
    next: usize,
    end: usize,
}

impl Run {
    const EMPTY: Self = Self { term: Cell::NIL, next: 0, end: 0 };
}

/// See [`Store::subterms`].
pub struct Subterms {
    first: Option<Cell>,
    run: Run,
    /// Only runs that are not empty wait here, so a list needs none.
    pending: SmallVec<[Run; 8]>,
    revisits: Revisits<Cell>,
}

impl Iterator for Subterms {
    type Item = Cell;

    #[inline(always)]
    fn next(&mut self) -> Option<Cell> {
        if self.run.next == self.run.end && self.first.is_none() {
            self.run = self.pending.pop()?;
        }
        let term = self
            .first
            .take()
            .unwrap_or_else(|| {
                self.run.next += 1;
                self.run.term.word(self.run.next - 1)
            })
            .deref();
        let Some(Range { start: next, end }) = term.argument_words() else { return Some(term) };
        if !self.revisits.again(term, end - next) {
            let rest = std::mem::replace(&mut self.run, Run { term, next, end });
            if rest.next < rest.end {
                self.pending.push(rest);
            }
        }
        Some(term)
    }
}

impl Store {
    /// The dereferenced subterms of `term`, depth first and left to right. A shared or cyclic part
    /// comes at least once, and only finitely often.
    #[inline]
    pub fn subterms(&self, term: Cell) -> Subterms {
        Subterms {
            first: Some(term),
            run: Run::EMPTY,
            pending: SmallVec::new(),
            revisits: Revisits::new(self),
        }
    }

    /// The distinct variables of `term`, in the order of their first occurrence.
    pub fn term_variables(&self, term: Cell) -> Vec<Cell> {
        let mut variables = Numbering::default();
        self.any_variable(term, |var| {
            variables.number(var);
            false
        });
        variables.into_vec()
    }

    /// Whether a variable of `term` passes a test. They come from left to right, and may come again.
    #[inline]
    pub(super) fn any_variable(&self, term: Cell, mut test: impl FnMut(Cell) -> bool) -> bool {
        any_in_tree(term, MAX_DEPTH, &mut self.cells_in_use(), &mut test)
            .unwrap_or_else(|| self.subterms(term).any(|it| it.tag() == Tag::Ref && test(it)))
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

/// How deep a plain recursion goes into arguments other than last ones.
const MAX_DEPTH: u32 = 200;

/// [`Store::any_variable`] by recursion, unless the term is too deep or has more than `fuel` cells.
fn any_in_tree(
    mut term: Cell,
    depth: u32,
    fuel: &mut usize,
    test: &mut impl FnMut(Cell) -> bool,
) -> Option<bool> {
    loop {
        term = term.deref();
        let Some(words) = term.argument_words() else {
            return Some(term.tag() == Tag::Ref && test(term));
        };
        *fuel = fuel.checked_sub(words.len())?;
        for arg in (words.start..words.end - 1).map(|index| term.word(index).deref()) {
            let has_passed = match arg.tag() {
                Tag::Ref => test(arg),
                Tag::List | Tag::Struct => any_in_tree(arg, depth.checked_sub(1)?, fuel, test)?,
                _ => false,
            };
            if has_passed {
                return Some(true);
            }
        }
        term = term.word(words.end - 1);
    }
}

/// How many compounds a term may have for a plain recursion to look through it.
const SMALL_TREE: u32 = 200;

fn is_small_tree(mut term: Cell, fuel: &mut u32) -> bool {
    loop {
        term = term.deref();
        let Some(words) = term.argument_words() else { return true };
        let (first, last) = (words.start, words.end - 1);
        let Some(left) = fuel.checked_sub(1) else { return false };
        *fuel = left;
        let is_leaf = |arg: Cell| !matches!(arg.tag(), Tag::List | Tag::Struct);
        if !(first..last)
            .map(|index| term.word(index).deref())
            .all(|arg| is_leaf(arg) || is_small_tree(arg, fuel))
        {
            return false;
        }
        term = term.word(last);
    }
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
