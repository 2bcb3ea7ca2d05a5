//! Functions whose result is a float, and the errors that stand in for infinities and NaN.

use dashu_base::BitTest;
use tllp_store::{Number, Result, Store};

/// The nearest float.
#[inline]
pub fn to_float(store: &mut Store, x: &Number) -> Result<f64> {
    let value = match x {
        Number::Float(value) => return Ok(*value),
        Number::Int(value) => return Ok(*value as f64),
        Number::Big(value) => value.to_f64().value(),
        Number::Rational(value) => value.to_f64().value(),
    };
    if value.is_finite() { Ok(value) } else { Err(store.evaluation_error("float_overflow")) }
}

/// `result`, unless it is an infinity or a NaN that no operand explains.
#[inline]
fn checked(store: &mut Store, result: f64, operands: &[f64]) -> Result<Number> {
    if result.is_nan() && !operands.iter().any(|x| x.is_nan()) {
        Err(store.evaluation_error("undefined"))
    } else if result.is_infinite() && operands.iter().all(|x| x.is_finite()) {
        Err(store.evaluation_error("float_overflow"))
    } else {
        Ok(Number::Float(result))
    }
}

#[inline]
pub fn unary(store: &mut Store, x: &Number, function: impl Fn(f64) -> f64) -> Result<Number> {
    let x = to_float(store, x)?;
    checked(store, function(x), &[x])
}

#[inline]
pub fn binary(
    store: &mut Store,
    x: &Number,
    y: &Number,
    function: impl Fn(f64, f64) -> f64,
) -> Result<Number> {
    let (x, y) = (to_float(store, x)?, to_float(store, y)?);
    checked(store, function(x, y), &[x, y])
}

/// A function with poles, where it is undefined: it does not overflow.
pub fn with_poles(store: &mut Store, x: &Number, function: fn(f64) -> f64) -> Result<Number> {
    unary(store, x, |x| match function(x) {
        result if result.is_infinite() && x != f64::INFINITY => f64::NAN,
        result => result,
    })
}

/// A logarithm, which integers too big for a float have too.
pub fn logarithm(store: &mut Store, x: &Number, function: fn(f64) -> f64) -> Result<Number> {
    const FLOAT_BITS: usize = 1000;
    if let Number::Big(value) = x
        && let Some(excess) = value.bit_len().checked_sub(FLOAT_BITS)
    {
        let leading = Number::Big(value >> excess);
        return unary(store, &leading, |x| function(x) + excess as f64 * function(2.0));
    }
    with_poles(store, x, function)
}

pub fn logarithm_to_base(store: &mut Store, base: &Number, x: &Number) -> Result<Number> {
    let (base, x) = (logarithm(store, base, f64::ln)?, logarithm(store, x, f64::ln)?);
    divide(store, &x, &base)
}

#[inline]
pub fn divide(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    let (x, y) = (to_float(store, x)?, to_float(store, y)?);
    if y == 0.0 && x != 0.0 && !x.is_nan() {
        return Err(store.evaluation_error("zero_divisor"));
    }
    checked(store, x / y, &[x, y])
}

pub fn power(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    binary(store, x, y, |x, y| if x == 0.0 && y < 0.0 { f64::NAN } else { x.powf(y) })
}

pub fn atan2(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    binary(store, x, y, |x, y| if x == 0.0 && y == 0.0 { f64::NAN } else { x.atan2(y) })
}

pub fn fractional_part(x: f64) -> f64 {
    if x.is_infinite() { 0.0 } else { x.fract() }
}

/// `floor(x + 1/2)`, without the rounding error of the sum.
pub fn round_half_up(x: f64) -> f64 {
    let floor = x.floor();
    if x - floor >= 0.5 { floor + 1.0 } else { floor }
}
