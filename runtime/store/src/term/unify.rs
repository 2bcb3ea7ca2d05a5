//! General unification.

use super::{Cell, Revisits, Tag};
use crate::{Boundary, Store};

/// How many pairs of compounds the recursive unifier takes on, before it leaves the rest to the
/// one that needs no native stack and knows about cycles.
const RECURSION_FUEL: u32 = 256;

impl Store {
    /// Unifies two terms. On failure some bindings may remain, for backtracking to undo.
    #[inline]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_below(left, right, self.trail_boundary())
    }

    /// [`Self::unify`] in fewer steps, where `constant` is an atom or a small integer.
    #[inline(always)]
    pub fn unify_immediate(&mut self, term: Cell, constant: Cell) -> bool {
        let term = term.deref();
        if term.tag() == Tag::Ref {
            self.bind_below(term, constant, self.trail_boundary());
        }
        term == constant || term.tag() == Tag::Ref
    }

    /// Whether the terms would unify. Binds nothing.
    pub fn unifiable(&mut self, left: Cell, right: Cell) -> bool {
        let mark = self.trail_mark();
        let unified = self.unify_trailing_all(left, right);
        self.undo_bindings(mark);
        unified
    }

    /// Unifies so that [`Self::undo_bindings`] can take back every binding.
    #[inline]
    pub fn unify_trailing_all(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_below(left, right, Boundary::ALL)
    }

    /// Unifies, and trails the variables below `boundary`.
    #[inline(always)]
    pub fn unify_below(&mut self, left: Cell, right: Cell, boundary: Boundary) -> bool {
        match self.unify_roots(left, right, boundary) {
            Roots::Settled(unified) => unified,
            Roots::Compounds(left, right) => {
                self.unify_compounds(left, right, boundary, &mut { RECURSION_FUEL })
            }
        }
    }

    /// The same, but a failure undoes what it has trailed.
    #[inline(always)]
    pub fn unify_or_undo(&mut self, left: Cell, right: Cell, boundary: Boundary) -> bool {
        match self.unify_roots(left, right, boundary) {
            Roots::Settled(unified) => unified,
            Roots::Compounds(left, right) => {
                let mark = self.trail_mark();
                let unified = self.unify_compounds(left, right, boundary, &mut { RECURSION_FUEL });
                if !unified {
                    self.unbind(mark);
                }
                unified
            }
        }
    }

    #[inline(always)]
    fn unify_roots(&mut self, left: Cell, right: Cell, boundary: Boundary) -> Roots {
        let (left, right) = (left.deref(), right.deref());
        if left == right {
            return Roots::Settled(true);
        }
        // The younger of two variables is bound, so that it is seldom trailed, and a plain variable
        // is bound to an attributed one.
        if left.tag() == Tag::Ref && (right.tag() != Tag::Ref || left.bits() > right.bits()) {
            self.bind_below(left, right, boundary);
            return Roots::Settled(true);
        }
        if right.tag() == Tag::Ref {
            self.bind_below(right, left, boundary);
            return Roots::Settled(true);
        }
        if left.tag() != right.tag() || left.is_immediate() {
            return Roots::Settled(false);
        }
        Roots::Compounds(left, right)
    }

    fn unify_compounds(
        &mut self,
        mut left: Cell,
        mut right: Cell,
        boundary: Boundary,
        fuel: &mut u32,
    ) -> bool {
        loop {
            if *fuel == 0 {
                return self.unify_large(left, right, boundary);
            }
            *fuel -= 1;
            let (first, last) = match argument_words(left, right) {
                Ok(words) => words,
                Err(unified) => return unified,
            };
            for index in first..last {
                let unified = match self.unify_roots(left.word(index), right.word(index), boundary)
                {
                    Roots::Settled(unified) => unified,
                    Roots::Compounds(a, b) => self.unify_compounds(a, b, boundary, fuel),
                };
                if !unified {
                    return false;
                }
            }
            match self.unify_roots(left.word(last), right.word(last), boundary) {
                Roots::Settled(unified) => return unified,
                Roots::Compounds(a, b) => (left, right) = (a, b),
            }
        }
    }

    #[cold]
    fn unify_large(&mut self, left: Cell, right: Cell, boundary: Boundary) -> bool {
        let mut revisits = Revisits::new(self);
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = match self.unify_roots(left, right, boundary) {
                Roots::Settled(true) => continue,
                Roots::Settled(false) => return false,
                Roots::Compounds(left, right) => (left, right),
            };
            match argument_words(left, right) {
                Ok((first, last)) if !revisits.again((left, right), last + 1 - first) => {
                    pending.extend((first..=last).rev().map(|i| (left.word(i), right.word(i))));
                }
                Ok(_) | Err(true) => {}
                Err(false) => return false,
            }
        }
        true
    }
}

enum Roots {
    Settled(bool),
    /// Two distinct objects with the same tag.
    Compounds(Cell, Cell),
}

/// The first and last word of the arguments that two objects with one tag have to agree on, or else
/// whether they are equal.
#[inline(always)]
fn argument_words(left: Cell, right: Cell) -> Result<(usize, usize), bool> {
    if left.tag() == Tag::List {
        return Ok((0, 1));
    }
    let header = left.word(0);
    if header != right.word(0) {
        Err(false)
    } else if left.tag() == Tag::Struct {
        Ok((1, header.header_words()))
    } else {
        Err((1..=header.header_words()).all(|index| left.word(index) == right.word(index)))
    }
}
