//! Powers and shifts, and bounds for powers.

use super::Function;
use crate::finite::{Domain, Failure, Int, Outcome, Solver, Span, Var, Word};
use dashu_base::UnsignedAbs;
use dashu_int::IBig;

/// A bound with more bits than this is not worth computing.
pub(super) const MAX_BOUND_BITS: usize = 1 << 16;

/// The count that an integer is, if something of `size` bits can be repeated so often.
fn within(count: &Int, size: usize, max_bits: usize) -> Outcome<usize> {
    let count = count.as_small().and_then(|count| usize::try_from(count).ok());
    count.filter(|count| count.saturating_mul(size) <= max_bits).ok_or(Failure::TooLarge)
}

/// The power, if it is an integer.
pub(super) fn power(base: &Int, exponent: &Int, max_bits: usize) -> Outcome<Option<Int>> {
    Ok(Some(match (base, exponent.sign()) {
        (Int::Small(-1), _) if exponent.modulo(&Int::Small(2)) == Int::ONE => Int::Small(-1),
        (Int::Small(1 | -1), _) | (_, 0) => Int::ONE,
        (_, -1) => return Ok(None),
        (Int::Small(0), _) => Int::ZERO,
        _ => base.to_big().pow(within(exponent, base.bits() - 1, max_bits)?).into(),
    }))
}

/// Shifts left, or right by a negative count.
pub(super) fn shift(value: &Int, count: &Int, max_bits: usize) -> Outcome<Int> {
    if count.sign() >= 0 && value.sign() != 0 {
        return Ok((value.to_big() << within(count, 1, max_bits)?).into());
    }
    Ok(match within(&-count, 1, value.bits()) {
        Ok(count) => value.div_floor(&(IBig::ONE << count).into()),
        Err(_) => value.sign().min(0).into(),
    })
}

/// At least the power of two natural numbers, either of which may be infinite.
pub(super) fn upper_power(base: &Int, exponent: &Int) -> Int {
    if !base.is_finite() || !exponent.is_finite() {
        return Int::Sup;
    }
    power(base, exponent, MAX_BOUND_BITS).ok().flatten().unwrap_or(Int::Sup)
}

/// At most the power of two natural numbers.
fn lower_power(base: &Int, exponent: &Int) -> Int {
    power(base, exponent, MAX_BOUND_BITS).ok().flatten().unwrap_or_else(|| base.clone())
}

/// The greatest integer whose power is at most a natural number.
fn root(value: &Int, degree: usize) -> Int {
    match value {
        Int::Sup => Int::Sup,
        _ if degree >= value.bits() => value.sign().into(),
        _ => IBig::from(value.to_big().unsigned_abs().nth_root(degree)).into(),
    }
}

/// The greatest exponent for which the power of a base from 2 on is at most a positive number.
fn logarithm(value: &Int, base: &Int) -> Int {
    if !value.is_finite() {
        return Int::Sup;
    }
    Int::Small(value.to_big().ilog(&base.to_big().unsigned_abs()) as i64)
}

/// The part of a span that is not negative.
fn naturals(span: Span) -> Span {
    Span { low: span.low.max(Int::ZERO), high: span.high }
}

impl<W: Word> Solver<'_, W> {
    /// `x ^ degree = z`, for a positive degree.
    pub(super) fn fixed_power(&mut self, x: Var<W>, degree: usize, z: Var<W>) -> Outcome {
        let exponent = Int::Small(degree as i64);
        let powers = |span: Span| match span {
            span if span.is_empty() => Span::EMPTY,
            span => {
                Span::new(lower_power(&span.low, &exponent), upper_power(&span.high, &exponent))
            }
        };
        let roots = |span: Span| match span {
            span if span.is_empty() => Span::EMPTY,
            span if span.low == Int::ZERO => Span::new(0, root(&span.high, degree)),
            span => Span::new(root(&span.low.plus(-1), degree).plus(1), root(&span.high, degree)),
        };
        if degree.is_multiple_of(2) {
            self.confine(z, &powers(x.span().magnitudes()))?;
            return self.restrict(x, &Domain::from(roots(z.span())).mirrored());
        }
        let odd = |rule: &dyn Fn(Span) -> Span, span: Span| {
            rule(naturals(span.negated())).negated().hull(rule(naturals(span)))
        };
        self.confine(z, &odd(&powers, x.span()))?;
        self.confine(x, &odd(&roots, z.span()))
    }

    /// `x ^ y = z`.
    pub(super) fn power(&mut self, x: Var<W>, y: Var<W>, z: Var<W>) -> Outcome {
        match y.value().and_then(|degree| degree.as_small()) {
            Some(0) => return self.assign(z, &Int::ONE),
            Some(degree @ 1..) => return self.fixed_power(x, degree as usize, z),
            _ => {}
        }
        if y.high().sign() < 0 {
            self.restrict(x, &Domain::from(Span::point(Int::ONE)).mirrored())?;
        }
        // Only 1 and -1 have powers with negative exponents, and only they and 0 have small ones.
        let results = z.span().magnitudes();
        if results.low > Int::ONE {
            self.at_least(y, &Int::ONE)?;
            self.restrict(x, &Domain::from(Span::new(2, results.high.clone())).mirrored())?;
        }
        let bases = x.span().magnitudes();
        let least_base = if results.low > Int::ONE { bases.low.max(2.into()) } else { bases.low };
        if least_base > Int::ONE {
            self.confine(y, &Span::new(0, logarithm(&results.high.max(Int::ONE), &least_base)))?;
        }
        let most = match bases.high {
            Int::Small(0 | 1) => Int::ONE,
            _ => upper_power(&bases.high, &y.high().max(Int::ZERO)),
        };
        let least = match x.low().sign() {
            1 => lower_power(&x.low(), &y.low().max(Int::ZERO)).min(most.clone()),
            0 => Int::ZERO,
            _ => -&most,
        };
        self.confine(z, &Span::new(least, most))?;
        if bases.high > Int::ONE && bases.high.is_finite() && results.low > Int::ONE {
            self.at_least(y, &logarithm(&results.low.plus(-1), &bases.high).plus(1))?;
        }
        self.try_values(Function::Power, x, y, z)
    }
}
