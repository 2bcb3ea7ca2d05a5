//! Relations between terms, beyond plain unification and order.

use super::{Cell, Numbering, Revisits, View};
use crate::Store;
use rustc_hash::{FxHashSet, FxHasher};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

/// How many subterms a hash looks at, which bounds its work on a cyclic term.
const HASHED_SUBTERMS: usize = 1 << 16;

impl Store {
    pub fn is_ground(&self, term: Cell) -> bool {
        !self.any_variable(term, |_| true)
    }

    /// Walks two terms in step, and asks `leaves` about each pair that is not two compounds.
    fn zip_terms(
        &mut self,
        pair: (Cell, Cell),
        mut leaves: impl FnMut(&mut Self, Cell, Cell) -> bool,
    ) -> bool {
        let mut revisits = Revisits::new(self);
        let mut first = Some(pair);
        let mut pending = SmallVec::<[_; 8]>::new();
        while let Some((left, right)) = first.take().or_else(|| pending.pop()) {
            let (left, right) = (left.deref(), right.deref());
            match (left.as_compound(), right.as_compound()) {
                (Some(a), Some(b)) if a.functor() != b.functor() => return false,
                (Some(a), Some(_)) if revisits.again((left, right), a.arity()) => {}
                (Some(a), Some(b)) => {
                    first = Some((a.arg(0), b.arg(0)));
                    (1..a.arity())
                        .rev()
                        .for_each(|index| pending.push((a.arg(index), b.arg(index))));
                }
                _ if leaves(self, left, right) => {}
                _ => return false,
            }
        }
        true
    }

    pub fn unify_with_occurs_check(&mut self, left: Cell, right: Cell) -> bool {
        self.zip_terms((left, right), |store, left, right| {
            let (leaf, other) = if left.is_var() { (left, right) } else { (right, left) };
            let occurs =
                leaf.is_var() && leaf != other && store.any_variable(other, |it| it == leaf);
            !occurs && store.unify(left, right)
        })
    }

    pub fn is_variant(&mut self, left: Cell, right: Cell) -> bool {
        let (mut forth, mut back) = (Numbering::default(), Numbering::default());
        self.zip_terms((left, right), |store, left, right| {
            if left.is_var() && right.is_var() {
                forth.number(left) == back.number(right)
            } else {
                store.identical(left, right)
            }
        })
    }

    pub fn subsumes(&mut self, general: Cell, specific: Cell) -> bool {
        let fixed = self.term_variables(specific);
        let mark = self.trail_mark();
        let mut distinct = FxHashSet::default();
        let subsumes = self.unify_trailing_all(general, specific)
            && fixed.iter().all(|var| var.is_var() && distinct.insert(var.deref()));
        self.undo_bindings(mark);
        subsumes
    }

    /// The variables that unifying the terms would bind, each with its value. Binds nothing.
    pub fn unifier(&mut self, left: Cell, right: Cell) -> Option<Vec<[Cell; 2]>> {
        let mark = self.trail_mark();
        let bindings = self.unify_trailing_all(left, right).then(|| {
            self.trailed_since(mark).iter().rev().map(|&var| [var, var.word(0)]).collect()
        });
        self.undo_bindings(mark);
        bindings
    }

    /// A hash that variants share, and that is the same in every machine.
    pub fn term_hash(&self, term: Cell) -> u64 {
        let mut hasher = FxHasher::default();
        let mut queue = SmallVec::<[Cell; 32]>::from_slice(&[term]);
        let mut next = 0;
        while let Some(&term) = queue.get(next) {
            next += 1;
            match term.view() {
                View::Var(_) => hasher.write_u8(1),
                View::Int(value) => hasher.write_i64(value),
                View::Atom(atom) => self.atoms.text(atom).hash(&mut hasher),
                View::Float(_) | View::Big(_) | View::String(_) => {
                    term.deref().unbox().1.hash(&mut hasher)
                }
                View::Compound(compound) => {
                    (self.atoms.text(compound.name()), compound.arity()).hash(&mut hasher);
                    queue.extend(compound.args().take(HASHED_SUBTERMS - queue.len()));
                }
            }
        }
        hasher.finish()
    }
}
