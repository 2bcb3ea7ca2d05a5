//! Functions of any numbers. The result is exact unless an operand is a float.

use super::{float, integer};
use dashu_base::{BitTest, Sign};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::cmp::Ordering;
use tllp_store::Number::{Big, Float, Int, Rational};
use tllp_store::{Number, Result, Store};

/// An operator, on each kind of number.
struct Operator {
    small: fn(i64, i64) -> Option<i64>,
    big: fn(&IBig, &IBig) -> IBig,
    rational: fn(RBig, RBig) -> RBig,
    float: fn(f64, f64) -> f64,
}

macro_rules! operator {
    ($checked:ident, $op:tt) => {
        Operator {
            small: i64::$checked,
            big: |x, y| x $op y,
            rational: |x, y| x $op y,
            float: |x, y| x $op y,
        }
    };
}

impl Operator {
    #[inline(always)]
    fn apply(&self, store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
        Ok(match (x, y) {
            (Int(x), Int(y)) => match (self.small)(*x, *y) {
                Some(result) => Int(result),
                None => (self.big)(&(*x).into(), &(*y).into()).into(),
            },
            (Float(_), _) | (_, Float(_)) => return float::binary(store, x, y, self.float),
            (Big(x), Big(y)) => (self.big)(x, y).into(),
            (Big(x), Int(y)) => (self.big)(x, &(*y).into()).into(),
            (Int(x), Big(y)) => (self.big)(&(*x).into(), y).into(),
            _ => {
                integer::reserve_bits(store, bits(x) + bits(y))?;
                (self.rational)(exact(store, x)?, exact(store, y)?).into()
            }
        })
    }
}

/// The size of a number that needs more than a word.
fn bits(x: &Number) -> usize {
    match x {
        Int(_) | Float(_) => 0,
        Big(x) => x.bit_len(),
        Rational(x) => x.numerator().bit_len() + x.denominator().bit_len(),
    }
}

pub fn exact(store: &mut Store, x: &Number) -> Result<RBig> {
    x.to_rational().ok_or_else(|| store.evaluation_error("undefined"))
}

/// An integer or a fraction.
pub fn expect_rational(store: &mut Store, x: &Number) -> Result<RBig> {
    if let Float(_) = x { Err(integer::type_error(store, "rational", x)) } else { exact(store, x) }
}

pub fn add(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    operator!(checked_add, +).apply(store, x, y)
}

pub fn subtract(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    operator!(checked_sub, -).apply(store, x, y)
}

pub fn multiply(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    if let (Big(x), Big(y)) = (x, y) {
        integer::reserve_bits(store, x.bit_len() + y.bit_len())?;
    }
    operator!(checked_mul, *).apply(store, x, y)
}

pub fn divide(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    const EXACT_IN_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;
    match (x, y) {
        (Float(_), _) | (_, Float(_)) => float::divide(store, x, y),
        (Rational(_), _) | (_, Rational(_)) => divide_exactly(store, x, y),
        (Int(x), Int(y)) if *y != 0 && x.unsigned_abs().max(y.unsigned_abs()) <= EXACT_IN_FLOAT => {
            Ok(Float(*x as f64 / *y as f64))
        }
        _ => {
            let quotient = divide_exactly(store, x, y)?;
            float::to_float(store, &quotient).map(Float)
        }
    }
}

pub fn divide_exactly(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    integer::reserve_bits(store, bits(x) + bits(y))?;
    let (x, y) = (expect_rational(store, x)?, expect_rational(store, y)?);
    if y.is_zero() {
        return Err(store.evaluation_error("zero_divisor"));
    }
    Ok((x / y).into())
}

pub fn negate(store: &mut Store, x: &Number) -> Result<Number> {
    if let Float(x) = x { Ok(Float(-x)) } else { subtract(store, &Int(0), x) }
}

pub fn absolute(store: &mut Store, x: &Number) -> Result<Number> {
    match x {
        Float(x) => Ok(Float(x.abs())),
        _ if x.compare(&Int(0)) == Some(Ordering::Less) => negate(store, x),
        _ => Ok(x.clone()),
    }
}

pub fn sign(x: &Number) -> Number {
    match (x, x.compare(&Int(0))) {
        (_, Some(Ordering::Equal) | None) => x.clone(),
        (Float(x), _) => Float(x.signum()),
        (_, Some(order)) => Int(order as i64),
    }
}

/// `y` if it is on the `wanted` side of `x`, or else `x`. A NaN wins.
pub fn extreme(x: &Number, y: &Number, wanted: Ordering) -> Number {
    match y.compare(x) {
        Some(order) => if order == wanted { y } else { x }.clone(),
        None => Float(f64::NAN),
    }
}

/// `^/2`.
pub fn power(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    if let (Int(x), Int(y)) = (x, y)
        && let Some(result) = u32::try_from(*y).ok().and_then(|y| x.checked_pow(y))
    {
        return Ok(Int(result));
    }
    if matches!((x, y), (Float(_), _) | (_, Float(_) | Rational(_))) {
        return float::power(store, x, y);
    }
    let (sign, exponent) = exact(store, y)?.into_parts().0.into_parts();
    if sign == Sign::Negative && !matches!(x, Int(-1..=1) | Rational(_)) {
        return Err(integer::type_error(store, "float", x));
    }
    let (numerator, denominator) = exact(store, x)?.into_parts();
    let numerator = integer::power(store, &numerator, &exponent)?.into();
    let denominator = integer::power(store, &denominator.into(), &exponent)?.into();
    match (sign, denominator) {
        (Sign::Positive, Int(1)) => Ok(numerator),
        (Sign::Positive, denominator) => divide_exactly(store, &numerator, &denominator),
        (Sign::Negative, denominator) => divide_exactly(store, &denominator, &numerator),
    }
}

/// `**/2`, which ISO makes a float for two integers.
pub fn float_power(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    if let Rational(_) = x { power(store, x, y) } else { float::power(store, x, y) }
}

/// Rounds to an integer, in the way that both functions agree on.
#[inline]
pub fn round(
    store: &mut Store,
    x: &Number,
    float: impl Fn(f64) -> f64,
    rational: impl Fn(&RBig) -> IBig,
) -> Result<Number> {
    match x {
        Int(_) | Big(_) => Ok(x.clone()),
        Float(x) if x.abs() < i64::MAX as f64 => Ok(Int(float(*x) as i64)),
        _ => Ok(rational(&exact(store, x)?).into()),
    }
}

pub fn round_half_up(x: &RBig) -> IBig {
    (x + RBig::from_parts_const(Sign::Positive, 1, 2)).floor()
}

/// The simplest fraction that rounds to the same float.
pub fn rationalize(store: &mut Store, x: &Number) -> Result<Number> {
    let value = exact(store, x)?;
    let (Float(float), false) = (x, value.is_int()) else { return Ok(value.into()) };
    let two = RBig::from(2);
    let below = (exact(store, &Float(float.next_down()))? + &value) / &two;
    let above = (exact(store, &Float(float.next_up()))? + &value) / &two;
    Ok(RBig::simplest_in(below, above).into())
}
