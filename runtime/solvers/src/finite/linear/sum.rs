//! Linear expressions.

use super::Relation;
use crate::finite::{Int, Span, Var, Word};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// Up to this many terms, comparing each pair is the fastest way to find a variable that is repeated.
const FEW_TERMS: usize = 12;

/// A constant and multiples of variables.
#[derive(Clone)]
pub struct Sum<W> {
    pub terms: SmallVec<[(Int, Var<W>); 3]>,
    pub constant: Int,
}

impl<W> From<Int> for Sum<W> {
    fn from(constant: Int) -> Self {
        Sum { terms: SmallVec::new(), constant }
    }
}

impl<W> From<Var<W>> for Sum<W> {
    fn from(x: Var<W>) -> Self {
        Sum { terms: smallvec![(Int::ONE, x)], constant: Int::ZERO }
    }
}

impl<W: Word> Sum<W> {
    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// Adds a multiple of another.
    pub fn add(&mut self, factor: &Int, other: &Self) {
        self.constant = &self.constant + &(factor * &other.constant);
        self.terms.extend(other.terms.iter().map(|(own, x)| (factor * own, *x)));
    }

    /// Leaves one term for each variable that is not fixed, with a factor that is not zero.
    pub fn simplify(&mut self) {
        let mut places = FxHashMap::default();
        for index in 0..self.terms.len() {
            let x = self.terms[index].1;
            let first = if self.terms.len() <= FEW_TERMS {
                self.terms[..index].iter().position(|term| term.1 == x).unwrap_or(index)
            } else {
                *places.entry(x.word()).or_insert(index)
            };
            if let Some(value) = x.value() {
                let factor = std::mem::replace(&mut self.terms[index].0, Int::ZERO);
                self.constant = &self.constant + &(&factor * &value);
            } else if first != index {
                let factor = std::mem::replace(&mut self.terms[index].0, Int::ZERO);
                self.terms[first].0 = &self.terms[first].0 + &factor;
            }
        }
        self.terms.retain(|term| term.0 != Int::ZERO);
    }

    /// Simplifies it, and divides it by what its factors have in common, so that it is in the
    /// relation to zero exactly when it was before. Says whether it is, if that has become plain.
    pub(super) fn normalize(&mut self, relation: Relation) -> Option<bool> {
        self.simplify();
        if self.terms.is_empty() {
            return self.decide(relation);
        }
        if self.terms.iter().any(|term| matches!(term.0, Int::Small(1 | -1))) {
            return None;
        }
        let divisor = self.terms.iter().fold(Int::ZERO, |divisor, term| divisor.gcd(&term.0));
        if relation != Relation::AtMost && self.constant.div_exact(&divisor).is_none() {
            return Some(relation == Relation::NotEqual);
        }
        self.terms.iter_mut().for_each(|term| term.0 = term.0.div_floor(&divisor));
        self.constant = self.constant.div_ceil(&divisor);
        None
    }

    /// Changes it so that it is in the returned relation to zero exactly if it was not in this one.
    pub(in crate::finite) fn negate_relation(&mut self, relation: Relation) -> Relation {
        match relation {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::AtMost => {
                self.terms.iter_mut().for_each(|term| term.0 = -&term.0);
                self.constant = (-&self.constant).plus(1);
                Relation::AtMost
            }
        }
    }

    pub(super) fn span(&self) -> Span {
        self.terms.iter().fold(Span::point(self.constant.clone()), |total, (factor, x)| {
            let term = term_span(factor, *x);
            Span { low: &total.low + &term.low, high: &total.high + &term.high }
        })
    }

    /// Whether it is in the relation to zero, if the domains settle that. It has been simplified.
    pub(in crate::finite) fn decide(&self, relation: Relation) -> Option<bool> {
        let Span { low, high } = self.span();
        if relation == Relation::AtMost {
            return (high.sign() <= 0 || low.sign() > 0).then_some(high.sign() <= 0);
        }
        let may_be_zero = match &self.terms[..] {
            [(factor, x)] => (-&self.constant).div_exact(factor).is_some_and(|it| x.contains(&it)),
            _ if let Some((x, y, 0)) = self.as_difference() => x.meets(y),
            _ => low.sign() <= 0 && high.sign() >= 0,
        };
        (!may_be_zero || low == high).then_some(may_be_zero == (relation == Relation::Equal))
    }

    /// `(x, y, offset)` if it is `x - (y + offset)`.
    pub fn as_difference(&self) -> Option<(Var<W>, Var<W>, i64)> {
        let (x, y) = match self.terms[..] {
            [(Int::Small(1), x), (Int::Small(-1), y)]
            | [(Int::Small(-1), y), (Int::Small(1), x)] => (x, y),
            _ => return None,
        };
        Some((x, y, (-&self.constant).as_small()?))
    }
}

pub(super) fn term_span<W: Word>(factor: &Int, x: Var<W>) -> Span {
    let (a, b) = (factor * &x.low(), factor * &x.high());
    if factor.sign() > 0 { Span::new(a, b) } else { Span::new(b, a) }
}
