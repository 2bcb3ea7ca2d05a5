//! Bounds for products, extremes, absolute values and signs.

use crate::finite::bits::{WINDOW, ones, positions};
use crate::finite::{Domain, Int, Outcome, Relation, Solver, Span, Sum, Var, Word, require};
use smallvec::smallvec;

/// The hull of what `rule` makes of `dividend` and each part of `divisor` that has one sign. The
/// rule sees only positive divisors, since a quotient stays the same if both sides are negated.
pub(super) fn over_signs(
    dividend: &Span,
    divisor: &Span,
    rule: impl Fn(&Span, &Span) -> Span,
) -> Span {
    let part = |dividend: &Span, divisor: &Span| {
        let positive = Span::new(divisor.low.clone().max(Int::ONE), divisor.high.clone());
        if positive.is_empty() { Span::EMPTY } else { rule(dividend, &positive) }
    };
    part(dividend, divisor).hull(part(&dividend.negated(), &divisor.negated()))
}

/// The span of the quotients by positive divisors, with a rounding for each of its bounds.
pub(super) fn quotients(
    dividend: &Span,
    divisor: &Span,
    [round_low, round_high]: [fn(&Int, &Int) -> Int; 2],
) -> Span {
    let Span { low, high } = dividend;
    Span {
        low: round_low(low, if low.sign() >= 0 { &divisor.high } else { &divisor.low }),
        high: round_high(high, if high.sign() >= 0 { &divisor.low } else { &divisor.high }),
    }
}

/// Whether the factors are natural numbers whose products fit a word.
#[inline(always)]
pub(super) fn is_modest_product<W: Word>(x: Var<W>, y: Var<W>, z: Var<W>) -> bool {
    let is_modest = |var: Var<W>| var.is_small() && var.min() >= 0 && var.max() < 1 << 30;
    is_modest(x) && is_modest(y) && z.is_small()
}

impl<W: Word> Solver<'_, W> {
    /// `x * y = z`. Says whether it is entailed, or has given way to a linear constraint.
    pub(super) fn product(&mut self, x: Var<W>, y: Var<W>, z: Var<W>) -> Outcome<bool> {
        for (known, other) in [(x, y), (y, x)] {
            if known.value() == Some(Int::ZERO) {
                return self.assign(z, &Int::ZERO).map(|()| true);
            }
            // Bounds say too little here, since an infinite domain does not always pass them on.
            if let Some(factor) = known.value().filter(|_| !other.is_finite()) {
                let terms = smallvec![(factor, other), (Int::Small(-1), z)];
                let sum = Sum { terms, constant: Int::ZERO };
                return self.post_linear(sum, Relation::Equal).map(|()| true);
            }
        }
        self.confine(z, &x.span().times(&y.span()))?;
        for (factor, other) in [(x, y), (y, x)] {
            if !z.contains(&Int::ZERO) {
                self.remove(other, 0)?;
            } else if other.contains(&Int::ZERO) {
                continue;
            }
            let rule =
                |z: &Span, other: &Span| quotients(z, other, [Int::div_ceil, Int::div_floor]);
            self.confine(factor, &over_signs(&z.span(), &other.span(), rule))?;
        }
        Ok(false)
    }

    /// The same, where [`is_modest_product`] holds.
    #[inline(always)]
    pub(super) fn modest_product(&mut self, x: Var<W>, y: Var<W>, z: Var<W>) -> Outcome<bool> {
        self.set_min(z, x.min() * y.min())?;
        self.set_max(z, x.max() * y.max())?;
        for (factor, other) in [(x, y), (y, x)] {
            if factor.min() * other.max() < z.min() {
                require(other.max() > 0)?;
                self.set_min(factor, (z.min() + other.max() - 1) / other.max())?;
            }
            if factor.max() * other.min() > z.max() {
                self.set_max(factor, z.max() / other.min())?;
            }
        }
        Ok(z.max() == 0 && x.max() * y.max() == 0)
    }

    /// `max(x, y) = z`, as seen through `view`, which negates for a minimum.
    pub(super) fn extremum(
        &mut self,
        x: Var<W>,
        y: Var<W>,
        z: Var<W>,
        view: fn(&Span) -> Span,
    ) -> Outcome {
        let (a, b) = (view(&x.span()), view(&y.span()));
        let greater = Span::new(a.low.max(b.low), (&a.high).max(&b.high).clone());
        self.confine(z, &view(&greater))?;
        let result = view(&z.span());
        for (operand, other_high) in [(x, b.high), (y, a.high)] {
            let low = if other_high < result.low { result.low.clone() } else { Int::Inf };
            self.confine(operand, &view(&Span::new(low, result.high.clone())))?;
        }
        Ok(())
    }

    /// `|x| = z`, with their holes.
    pub(super) fn absolute(&mut self, x: Var<W>, z: Var<W>) -> Outcome {
        if x.is_small() && z.is_small() && x.min() > -WINDOW && x.max() < WINDOW {
            let mirror = |bits: u64| bits.reverse_bits() >> (64 - WINDOW);
            let magnitudes = x.window(0) | mirror(x.window(1 - WINDOW));
            self.set_min(z, 0)?;
            self.set_max(z, WINDOW - 1)?;
            self.remove_bits(z, 0, !magnitudes & ones(WINDOW))?;
            return positions(magnitudes & !z.window(0)).try_for_each(|lost| {
                self.remove(x, lost as i64)?;
                self.remove(x, -(lost as i64))
            });
        }
        let naturals = Domain::from(Span::new(0, Int::Sup));
        self.restrict(z, &x.domain().mirrored().intersection(&naturals))?;
        self.restrict(x, &z.domain().mirrored())
    }

    pub(super) fn sign(&mut self, x: Var<W>, z: Var<W>) -> Outcome {
        self.confine(z, &Span::new(x.low().sign(), x.high().sign()))?;
        if !x.contains(&Int::ZERO) || !z.has(0) {
            self.remove(x, 0)?;
            self.remove(z, 0)?;
        }
        let low = if z.min() < 0 { Int::Inf } else { z.low() };
        let high = if z.max() > 0 { Int::Sup } else { z.high() };
        self.confine(x, &Span { low, high })
    }
}
