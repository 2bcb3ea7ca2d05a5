//! The linear propagator for sums that fit a word.

use super::{BOUND, LIVE, Relation, TERMS};
use crate::finite::propagator::{Propagator, Status};
use crate::finite::{Outcome, Solver, Var, Word, require};

/// With more terms than this, it pays to put the fixed ones aside.
const FEW_TERMS: usize = 5;
const NO_LIMIT: i64 = i64::MAX;

/// What the domains say of the terms less the bound.
struct Range {
    low: i64,
    high: i64,
    /// The most that one term can vary by.
    widest: i64,
}

impl<W: Word> Solver<'_, W> {
    #[inline(always)]
    pub(in crate::finite) fn small_linear(&mut self, p: Propagator<W>) -> Outcome<Status> {
        if p.int(LIVE) as usize > FEW_TERMS {
            self.put_fixed_terms_aside(p);
        }
        let range = p.range();
        let holds = match p.truth() {
            None => true,
            Some(truth) if truth.min() == truth.max() => truth.min() == 1,
            Some(truth) => return self.decide_truth(p, &range, truth),
        };
        let (rise, fall) = match (p.relation(), holds) {
            (Relation::AtMost, true) if range.high <= 0 => return Ok(Status::Entailed),
            (Relation::AtMost, true) => (-range.low, NO_LIMIT),
            (Relation::AtMost, false) if range.low > 0 => return Ok(Status::Entailed),
            (Relation::AtMost, false) => (NO_LIMIT, range.high - 1),
            (Relation::Equal, true) | (Relation::NotEqual, false) => (-range.low, range.high),
            (Relation::Equal, false) | (Relation::NotEqual, true) => {
                return self.avoid_zero(p, &range);
            }
        };
        require(rise >= 0 && fall >= 0)?;
        if range.widest <= rise.min(fall) {
            return Ok(Status::Stable);
        }
        let is_exact = self.limit_terms(p, rise, fall)?;
        // An inequality moves only bounds that it does not read.
        Ok(if is_exact || rise.max(fall) == NO_LIMIT { Status::Stable } else { Status::Again })
    }

    /// Lets each term be at most `rise` above its least value, and `fall` below its greatest. Says
    /// whether the new bounds are just those, with no rounding and no hole.
    #[inline(always)]
    fn limit_terms(&mut self, p: Propagator<W>, rise: i64, fall: i64) -> Outcome<bool> {
        let mut is_exact = true;
        for (factor, x) in p.terms() {
            let (min, max, size) = (x.min(), x.max(), factor.value().abs());
            let (up, down) = if factor.value() > 0 { (rise, fall) } else { (fall, rise) };
            let width = size * (max - min);
            let steps = |room: i64| if size == 1 { room } else { room / size };
            if width > up {
                self.set_max(x, min + steps(up))?;
                is_exact &= size * (x.max() - min) == up;
            }
            if width > down {
                self.set_min(x, max - steps(down))?;
                is_exact &= size * (max - x.min()) == down;
            }
        }
        Ok(is_exact)
    }

    fn put_fixed_terms_aside(&mut self, p: Propagator<W>) {
        let before = p.int(LIVE) as usize;
        let (mut live, mut bound) = (before, p.int(BOUND));
        for index in (0..before).rev() {
            let (factor, x) = p.term(index);
            if x.min() == x.max() {
                bound -= factor.value() * x.min();
                live -= 1;
                p.swap(self.heap, TERMS + 2 * index, TERMS + 2 * live);
                p.swap(self.heap, TERMS + 2 * index + 1, TERMS + 2 * live + 1);
            }
        }
        if live != before {
            p.set_int(self.heap, LIVE, live as i64);
            p.set_int(self.heap, BOUND, bound);
        }
    }

    fn avoid_zero(&mut self, p: Propagator<W>, range: &Range) -> Outcome<Status> {
        if range.low > 0 || range.high < 0 {
            return Ok(Status::Entailed);
        }
        require(range.low != range.high)?;
        let Some((x, root)) = p.last_open_term(range) else { return Ok(Status::Stable) };
        root.map_or(Ok(()), |root| self.remove(x, root))?;
        Ok(Status::Entailed)
    }

    #[inline(always)]
    fn decide_truth(&mut self, p: Propagator<W>, range: &Range, truth: Var<W>) -> Outcome<Status> {
        let holds = match p.relation() {
            Relation::AtMost if range.low > 0 || range.high <= 0 => range.high <= 0,
            Relation::AtMost => return Ok(Status::Stable),
            relation if !p.may_be_zero(range) => relation == Relation::NotEqual,
            relation if range.low == range.high => relation == Relation::Equal,
            Relation::Equal | Relation::NotEqual => return Ok(Status::Stable),
        };
        self.set_value(truth, holds.into())?;
        Ok(Status::Entailed)
    }
}

impl<W: Word> Propagator<W> {
    #[inline(always)]
    fn range(self) -> Range {
        let start = -self.int(BOUND);
        let mut range = Range { low: start, high: start, widest: 0 };
        for (factor, x) in self.terms() {
            let (a, b) = (factor.value() * x.min(), factor.value() * x.max());
            let (low, high) = (a.min(b), a.max(b));
            range.low += low;
            range.high += high;
            range.widest = range.widest.max(high - low);
        }
        range
    }

    /// If just one variable is not fixed: that one, and the integer for it that makes the sum zero.
    fn last_open_term(self, range: &Range) -> Option<(Var<W>, Option<i64>)> {
        if range.widest != range.high - range.low {
            return None;
        }
        let (factor, x) = self.terms().find(|(_, x)| x.min() != x.max())?;
        let (factor, rise) = (factor.value(), -range.low);
        let least = if factor > 0 { x.min() } else { x.max() };
        Some((x, (rise % factor == 0).then(|| least + rise / factor)))
    }

    fn may_be_zero(self, range: &Range) -> bool {
        if range.low > 0 || range.high < 0 {
            return false;
        }
        if let Some((x, root)) = self.last_open_term(range) {
            return root.is_some_and(|root| x.has(root));
        }
        if self.int(LIVE) != 2 || self.int(BOUND) != 0 {
            return true;
        }
        let ((a, x), (b, y)) = (self.term(0), self.term(1));
        a.value() != -b.value() || x.meets(y)
    }
}
