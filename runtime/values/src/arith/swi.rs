//! The functions to which SWI-Prolog gives another meaning than ISO does.

use super::{float, integer, mixed};
use dashu_base::BitTest;
use std::cmp::Ordering;
use tllp_frontend::names;
use tllp_store::Number::{Big, Float, Int, Rational};
use tllp_store::{Exception, Functor, Number, Result, Store};

/// The quotient, which is an integer where one integer divides another.
pub fn divide(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    quotient(store, x, y).map_err(|error| name_division(store, error))
}

/// Gives a division by zero the context `(/)/2`, which programs often print.
#[cold]
fn name_division(store: &mut Store, error: Exception) -> Exception {
    let Exception::Ball(ball) = error else { return error };
    let zero_divisor = store.atom("zero_divisor");
    match ball.args_of(names::ERROR) {
        Some([formal, context]) if formal.arguments().eq([zero_divisor]) => {
            let args = [store.indicator(Functor::new(names::SLASH, 2)), context];
            let context = store.structure("context", &args);
            Exception::Ball(store.compound(names::ERROR, &[formal, context]))
        }
        _ => error,
    }
}

#[inline]
fn quotient(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    if matches!((x, y), (Int(_) | Big(_), Int(_) | Big(_)))
        && integer::remainder(store, x, y)? == Int(0)
    {
        return integer::truncated_quotient(store, x, y);
    }
    // It rounds each integer to a float before it divides, where they fit.
    let fits = |number: &Number| {
        matches!(number, Int(_)) || matches!(number, Big(it) if it.bit_len() < 1000)
    };
    if fits(x) && fits(y) { float::divide(store, x, y) } else { mixed::divide(store, x, y) }
}

/// Both `**` and `^`: exact where the operands are, unless an integer has a negative exponent.
pub fn power(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    let sign = |number: &Number| number.compare(&Int(0));
    match (x, sign(y)) {
        (_, Some(Ordering::Equal)) | (Int(1), _) => Ok(Int(1)),
        (_, Some(Ordering::Less)) if sign(x) == Some(Ordering::Equal) => {
            Err(store.evaluation_error("zero_divisor"))
        }
        (Int(0), Some(_)) => Ok(Int(0)),
        (Int(-1) | Rational(_), _) | (_, Some(Ordering::Greater)) => mixed::power(store, x, y),
        _ => float::power(store, x, y),
    }
}

/// As [`mixed::extreme`], but of two equal numbers it prefers a float, and tells the zeros apart.
pub fn extreme(x: &Number, y: &Number, wanted: Ordering) -> Number {
    if x.compare(y) != Some(Ordering::Equal) {
        return mixed::extreme(x, y, wanted);
    }
    let is_minus_zero =
        |number: &Number| matches!(number, Float(it) if *it == 0.0 && it.is_sign_negative());
    let prefers_y = match is_minus_zero(x).cmp(&is_minus_zero(y)) {
        Ordering::Equal => matches!(y, Float(_)),
        order => order == wanted,
    };
    if prefers_y { y } else { x }.clone()
}

pub fn integer_part(store: &mut Store, x: &Number) -> Result<Number> {
    match x {
        Float(_) => float::unary(store, x, f64::trunc),
        _ => mixed::round(store, x, f64::trunc, dashu_ratio::RBig::trunc),
    }
}

pub fn fractional_part(store: &mut Store, x: &Number) -> Result<Number> {
    if let Float(_) = x {
        return float::unary(store, x, |x| float::fractional_part(x).copysign(x));
    }
    let whole = integer_part(store, x)?;
    mixed::subtract(store, x, &whole)
}

/// It keeps the kind of its first operand.
pub fn copy_sign(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    let is_negative = match y {
        Float(value) => value.is_sign_negative(),
        _ => y.compare(&Int(0)) == Some(Ordering::Less),
    };
    let size = mixed::absolute(store, x)?;
    if is_negative { mixed::negate(store, &size) } else { Ok(size) }
}
