//! Linear constraints: bringing one to its normal form, and choosing its propagator.
//!
//! The arguments of the general propagator are named by the constants here. It says that its terms
//! add up to something in a relation to `BOUND`.

mod binary;
mod small;
mod sum;
mod wide;

pub use sum::Sum;

use super::agenda::{BOTH_MOVED, Event, MAX_MOVED, MIN_MOVED};
use super::propagator::{Kind, Propagator};
use super::{Int, Outcome, Solver, Var, Word, require};
use smallvec::SmallVec;

const RELATION: usize = 0;
/// The variable that says whether the constraint holds, or `NONE` if it must.
const TRUTH: usize = 1;
const BOUND: usize = 2;
/// How many terms count. Those after them are fixed, and have gone into the bound.
const LIVE: usize = 3;
/// A factor and a variable for each term.
const TERMS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

impl<W: Word> Solver<'_, W> {
    /// Posts that the sum is in the relation to zero, exactly if `truth` is 1. Without one, it is.
    pub fn post_reified(
        &mut self,
        mut sum: Sum<W>,
        relation: Relation,
        truth: Option<Var<W>>,
    ) -> Outcome {
        let Some(truth) = truth else { return self.post_linear(sum, relation) };
        self.make_boolean(truth)?;
        if truth.is_fixed() {
            let relation = if truth.min() == 1 { relation } else { sum.negate_relation(relation) };
            return self.post_linear(sum, relation);
        }
        if let Some(holds) = sum.normalize(relation) {
            return self.set_value(truth, holds.into());
        }
        if let [(factor, x)] = &sum.terms[..]
            && relation != Relation::AtMost
            && let Some(value) = (&-&sum.constant * factor).as_small()
        {
            self.post_equals(*x, value, relation == Relation::Equal, truth);
        } else {
            self.post_general(&sum, relation, Some(truth));
        }
        Ok(())
    }

    /// Posts that the sum is in the relation to zero.
    pub fn post_linear(&mut self, mut sum: Sum<W>, relation: Relation) -> Outcome {
        if let Some(holds) = sum.normalize(relation) {
            return require(holds);
        }
        if let [(factor, x)] = &sum.terms[..] {
            // The normal form has made the factor 1 or -1.
            let value = &-&sum.constant * factor;
            return match relation {
                Relation::Equal => self.assign(*x, &value),
                Relation::NotEqual => self.exclude(*x, &value),
                Relation::AtMost if factor.sign() > 0 => self.at_most(*x, &value),
                Relation::AtMost => self.at_least(*x, &value),
            };
        }
        match (relation, sum.as_difference()) {
            (Relation::Equal, Some((x, y, offset))) => self.post_offset(x, y, offset),
            (Relation::NotEqual, Some((x, y, offset))) => self.post_apart(x, y, offset),
            _ => self.post_general(&sum, relation, None),
        }
        Ok(())
    }

    /// A variable that equals the sum.
    pub fn variable_for(&mut self, mut sum: Sum<W>) -> Outcome<Var<W>> {
        sum.simplify();
        match sum.terms[..] {
            [] => return Ok(self.constant(&sum.constant)),
            [(Int::Small(1), x)] if sum.constant == Int::ZERO => return Ok(x),
            _ => {}
        }
        let result = self.auxiliary();
        self.confine(result, &sum.span())?;
        sum.terms.push((Int::Small(-1), result));
        self.post_linear(sum, Relation::Equal)?;
        Ok(result)
    }

    fn post_general(&mut self, sum: &Sum<W>, relation: Relation, truth: Option<Var<W>>) {
        let mut arguments = SmallVec::<[W; 16]>::from_slice(&[
            W::small(relation as i64),
            truth.map_or(W::NONE, Var::word),
            (-&sum.constant).word(self.heap),
            W::small(sum.terms.len() as i64),
        ]);
        for (factor, x) in &sum.terms {
            arguments.extend_from_slice(&[factor.word(self.heap), x.0]);
        }
        let p = Propagator::new(self.heap, Kind::WideLinear, arguments);
        if p.fits_words() {
            p.set_kind(self.heap, Kind::SmallLinear);
        }
        for (factor, x) in &sum.terms {
            let event = match (relation, truth) {
                (Relation::Equal | Relation::NotEqual, Some(_)) if sum.terms.len() <= 2 => {
                    Event::Domain
                }
                (Relation::NotEqual, None) => Event::Value,
                (Relation::AtMost, None) if factor.sign() > 0 => Event::Bounds(MIN_MOVED),
                (Relation::AtMost, None) => Event::Bounds(MAX_MOVED),
                _ => Event::Bounds(BOTH_MOVED),
            };
            self.watch(p, *x, event);
        }
        truth.into_iter().for_each(|truth| self.watch(p, truth, Event::Value));
        self.schedule(p);
    }
}

impl<W: Word> Propagator<W> {
    #[inline(always)]
    fn relation(self) -> Relation {
        match self.int(RELATION) {
            0 => Relation::Equal,
            1 => Relation::NotEqual,
            _ => Relation::AtMost,
        }
    }

    #[inline(always)]
    fn truth(self) -> Option<Var<W>> {
        (self.arg(TRUTH) != W::NONE).then(|| self.var(TRUTH))
    }

    /// The word of the factor, and the variable.
    #[inline(always)]
    fn term(self, index: usize) -> (W, Var<W>) {
        (self.arg(TERMS + 2 * index), self.var(TERMS + 2 * index + 1))
    }

    #[inline(always)]
    fn terms(self) -> impl Iterator<Item = (W, Var<W>)> {
        (0..self.int(LIVE) as usize).map(move |index| self.term(index))
    }

    /// The terms less the bound.
    fn sum(self) -> Sum<W> {
        let terms = self.terms().map(|(factor, x)| (Int::of(factor), x)).collect();
        Sum { terms, constant: -&Int::of(self.arg(BOUND)) }
    }

    /// Its constraint, if that is linear.
    pub(super) fn as_linear(self) -> Option<(Sum<W>, Relation, Option<Var<W>>)> {
        match self.kind() {
            Kind::SmallLinear | Kind::WideLinear => {
                Some((self.sum(), self.relation(), self.truth()))
            }
            Kind::Apart => Some((self.difference(), Relation::NotEqual, None)),
            Kind::Offset => Some((self.difference(), Relation::Equal, None)),
            Kind::Equals => Some(self.equality()),
            _ => None,
        }
    }
}
