//! The linear propagator for integers of any size and infinite domains.

use super::sum::term_span;
use super::{BOUND, Relation, Sum};
use crate::finite::propagator::{Kind, Propagator};
use crate::finite::word::SMALL_BITS;
use crate::finite::{Int, Outcome, Solver, Word, require};
use smallvec::SmallVec;

impl<W: Word> Propagator<W> {
    /// Whether every partial sum fits a small word. Domains only shrink, so it then always will.
    pub(super) fn fits_words(self) -> bool {
        let magnitude = |word: W| word.is_small().then(|| word.value().abs());
        let total = magnitude(self.arg(BOUND)).and_then(|bound| {
            self.terms().try_fold(bound, |total, (factor, x)| {
                let [min, max] = x.bound_words();
                let largest = magnitude(min)?.max(magnitude(max)?);
                total.checked_add(magnitude(factor)?.checked_mul(largest)?)
            })
        });
        total.is_some_and(|total| total < 1 << (SMALL_BITS - 1))
    }
}

impl<W: Word> Solver<'_, W> {
    pub(in crate::finite) fn wide_linear(&mut self, p: Propagator<W>) -> Outcome<bool> {
        if p.fits_words() {
            p.set_kind(self.heap, Kind::SmallLinear);
            self.schedule(p);
            return Ok(false);
        }
        let (mut sum, mut relation) = (p.sum(), p.relation());
        sum.simplify();
        match p.truth() {
            Some(truth) if !truth.is_fixed() => {
                let Some(holds) = sum.decide(relation) else { return Ok(false) };
                return self.set_value(truth, holds.into()).map(|()| true);
            }
            Some(truth) if truth.min() == 0 => relation = sum.negate_relation(relation),
            _ => {}
        }
        if sum.terms.len() <= 1 {
            return self.post_linear(sum, relation).map(|()| true);
        }
        if let Some(holds) = sum.decide(relation) {
            return require(holds).map(|()| true);
        }
        if relation != Relation::NotEqual {
            self.bound_terms(&sum, 1)?;
        }
        if relation == Relation::Equal {
            self.bound_terms(&sum, -1)?;
        }
        Ok(false)
    }

    /// Narrows each variable to what keeps `sign` times the sum at most zero.
    fn bound_terms(&mut self, sum: &Sum<W>, sign: i64) -> Outcome {
        let sign = Int::Small(sign);
        let least = |(factor, x): &(Int, _)| term_span(&(factor * &sign), *x).low;
        let lows: SmallVec<[Int; 4]> = sum.terms.iter().map(least).collect();
        let unbounded = lows.iter().filter(|low| !low.is_finite()).count();
        let finite = lows.iter().filter(|low| low.is_finite());
        let total = finite.fold(&sum.constant * &sign, |total, low| &total + low);
        for ((factor, x), low) in sum.terms.iter().zip(&lows) {
            let room = match (unbounded, low.is_finite()) {
                (0, _) => low - &total,
                (1, false) => -&total,
                _ => continue,
            };
            let factor = factor * &sign;
            if factor.sign() > 0 {
                self.at_most(*x, &room.div_floor(&factor))?;
            } else {
                self.at_least(*x, &room.div_ceil(&factor))?;
            }
        }
        Ok(())
    }
}
