//! Bounds for quotients and remainders. The divisor has lost the value 0 already.

use super::products::{over_signs, quotients};
use crate::finite::{Int, Outcome, Solver, Span, Var, Word};

/// What may be left of a division, whose remainder has a sign that `signed` can have.
fn remainders(divisor: &Span, signed: &Span) -> Span {
    let most = divisor.magnitudes().high.plus(-1);
    let low = if signed.low.sign() < 0 { -&most } else { Int::ZERO };
    Span { low, high: if signed.high.sign() > 0 { most } else { Int::ZERO } }
}

impl<W: Word> Solver<'_, W> {
    /// `x / y = z`, rounded down or else toward zero.
    pub(super) fn quotient(&mut self, x: Var<W>, y: Var<W>, z: Var<W>, floors: bool) -> Outcome {
        let round = if floors { Int::div_floor } else { Int::div_truncate };
        let divisor = y.span();
        self.confine(z, &over_signs(&x.span(), &divisor, |x, y| quotients(x, y, [round; 2])))?;
        let product = z.span().times(&divisor);
        let rest = if floors {
            remainders(&divisor, &divisor)
        } else {
            // The remainder has the sign of the product, or either sign if that is zero.
            remainders(&divisor, &Span::new(product.low.plus(-1), product.high.plus(1)))
        };
        self.confine(x, &Span::new(&product.low + &rest.low, &product.high + &rest.high))?;
        if x.low().sign() >= 0 && y.low().sign() > 0 && z.low().sign() >= 0 {
            self.at_least(y, &x.low().div_floor(&z.high().plus(1)).plus(1))?;
            if z.low().sign() > 0 {
                self.at_most(y, &x.high().div_floor(&z.low()))?;
            }
        }
        Ok(())
    }

    /// `z` is what is left of `x / y`, rounded down or else toward zero.
    pub(super) fn remainder(&mut self, x: Var<W>, y: Var<W>, z: Var<W>, floors: bool) -> Outcome {
        let signed = if floors { y } else { x };
        self.confine(z, &remainders(&y.span(), &signed.span()))?;
        let margin = i64::from(floors);
        if z.low().sign() > 0 {
            self.at_least(signed, &z.low().plus(margin))?;
        }
        if z.high().sign() < 0 {
            self.at_most(signed, &z.high().plus(-margin))?;
        }
        let is_natural = x.low().sign() >= 0;
        if y.low().sign() <= 0 || !floors && !is_natural {
            return Ok(());
        }
        if is_natural {
            self.at_most(z, &x.high())?;
        }
        y.value().map_or(Ok(()), |modulus| self.residue(x, &modulus, z))
    }

    /// `x mod modulus = z`, for a positive modulus.
    fn residue(&mut self, x: Var<W>, modulus: &Int, z: Var<W>) -> Outcome {
        let period = |value: &Int| &value.div_floor(modulus) * modulus;
        let Span { low, high } = x.span();
        if low.is_finite() {
            let start = period(&low);
            let start = if &low - &start > z.high() { &start + modulus } else { start };
            self.at_least(x, &(&start + &z.low()))?;
        }
        if high.is_finite() {
            let start = period(&high);
            let start = if &high - &start < z.low() { &start - modulus } else { start };
            self.at_most(x, &(&start + &z.high()))?;
        }
        let Span { low, high } = x.span();
        if x.is_finite() && period(&low) == period(&high) {
            self.confine(z, &Span::new(low.modulo(modulus), high.modulo(modulus)))?;
        }
        Ok(())
    }
}
