//! Functions of integers. Each tries machine words first, and is exact whatever the size.

use dashu_base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use tllp_store::{Exception, Number, Result, Store};

pub fn type_error(store: &mut Store, expected: &str, culprit: &Number) -> Exception {
    let culprit = store.number(culprit.clone());
    store.type_error(expected, culprit)
}

fn to_big(store: &mut Store, x: &Number) -> Result<IBig> {
    match x {
        Number::Int(value) => Ok((*value).into()),
        Number::Big(value) => Ok(value.clone()),
        _ => Err(type_error(store, "integer", x)),
    }
}

/// An integer that is at least `least`, which is 0 or 1.
fn at_least(store: &mut Store, x: &Number, least: u8) -> Result<UBig> {
    let value = to_big(store, x)?;
    if value < least.into() {
        let domain = if least == 0 { "not_less_than_zero" } else { "not_less_than_one" };
        let culprit = store.number(x.clone());
        return Err(store.domain_error(domain, culprit));
    }
    Ok(value.unsigned_abs())
}

/// Checks that there is memory for a result of this many bits, before any work on it.
pub fn reserve_bits(store: &mut Store, bits: usize) -> Result<()> {
    store.reserve(bits / 64)
}

/// Applies `small` if it can give the answer, and `big` otherwise.
#[inline]
pub fn binary(
    store: &mut Store,
    (x, y): (&Number, &Number),
    small: impl Fn(i64, i64) -> Option<i64>,
    big: impl Fn(IBig, IBig) -> IBig,
) -> Result<Number> {
    if let (Number::Int(x), Number::Int(y)) = (x, y)
        && let Some(result) = small(*x, *y)
    {
        return Ok(Number::Int(result));
    }
    Ok(big(to_big(store, x)?, to_big(store, y)?).into())
}

/// [`binary`], for a function whose second operand is a divisor.
#[inline]
fn division(
    store: &mut Store,
    (x, y): (&Number, &Number),
    small: impl Fn(i64, i64) -> Option<i64>,
    big: impl Fn(IBig, IBig) -> IBig,
) -> Result<Number> {
    if matches!(y, Number::Int(0)) {
        to_big(store, x)?;
        return Err(store.evaluation_error("zero_divisor"));
    }
    binary(store, (x, y), small, big)
}

pub fn truncated_quotient(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    short_quotient(x, y).map_or_else(|| division(store, (x, y), i64::checked_div, |x, y| x / y), Ok)
}

/// The quotient of two positive big integers of about one size, if their leading bits settle it.
fn short_quotient(x: &Number, y: &Number) -> Option<Number> {
    let (Number::Big(x), Number::Big(y)) = (x, y) else { return None };
    let dropped = x.bit_len().max(y.bit_len()).checked_sub(126)?;
    let [x, y] = [x, y].map(|value| u128::try_from(value >> dropped).ok());
    let (least, most) = (x? / (y? + 1), (x? + 1).checked_div(y?)?);
    (least == most).then_some(Number::Int(least.try_into().ok()?))
}

pub fn remainder(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    division(store, (x, y), i64::checked_rem, |x, y| x % y)
}

pub fn floored_quotient(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    let small = |x: i64, y| x.checked_sub(small_modulus(x, y)?)?.checked_div(y);
    if let Some(quotient) = short_quotient(x, y) {
        return Ok(quotient);
    }
    division(store, (x, y), small, |x, y| {
        let (quotient, rest) = x.div_rem(&y);
        if !rest.is_zero() && rest.sign() != y.sign() { quotient - IBig::ONE } else { quotient }
    })
}

pub fn modulus(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    division(store, (x, y), small_modulus, |x, y| big_modulus(&x, &y))
}

fn small_modulus(x: i64, y: i64) -> Option<i64> {
    let rest = x.checked_rem(y)?;
    Some(if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest })
}

fn big_modulus(x: &IBig, y: &IBig) -> IBig {
    let rest = x % y;
    if !rest.is_zero() && rest.sign() != y.sign() { rest + y } else { rest }
}

fn big_gcd(x: &IBig, y: &IBig) -> IBig {
    if x.is_zero() && y.is_zero() { IBig::ZERO } else { x.gcd(y).into() }
}

pub fn gcd(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    let small = |x: i64, y: i64| match (x.unsigned_abs(), y.unsigned_abs()) {
        (0, 0) => Some(0),
        (x, y) => x.gcd(y).try_into().ok(),
    };
    binary(store, (x, y), small, |x, y| big_gcd(&x, &y))
}

pub fn lcm(store: &mut Store, x: &Number, y: &Number) -> Result<Number> {
    let (x, y) = (to_big(store, x)?, to_big(store, y)?);
    reserve_bits(store, x.bit_len() + y.bit_len())?;
    let divisor = big_gcd(&x, &y).max(IBig::ONE);
    Ok(IBig::from((x / divisor * y).unsigned_abs()).into())
}

pub fn complement(store: &mut Store, x: &Number) -> Result<Number> {
    binary(store, (x, &Number::Int(0)), |x, _| Some(!x), |x, _| !x)
}

/// Shifts left for the `direction` plus, and right for minus. A negative count goes the other way.
pub fn shift(store: &mut Store, x: &Number, count: &Number, direction: Sign) -> Result<Number> {
    if let (Number::Int(x), Number::Int(count @ 0..64)) = (x, count) {
        if direction == Sign::Negative {
            return Ok(Number::Int(x >> count));
        }
        if (x << count) >> count == *x {
            return Ok(Number::Int(x << count));
        }
    }
    let value = to_big(store, x)?;
    let (sign, count) = to_big(store, count)?.into_parts();
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    if value.is_zero() || sign != direction {
        let count = count.min(value.bit_len());
        return Ok((value >> count).into());
    }
    reserve_bits(store, value.bit_len().saturating_add(count))?;
    Ok((value << count).into())
}

pub fn power(store: &mut Store, base: &IBig, exponent: &UBig) -> Result<IBig> {
    if base.is_one() || exponent.is_zero() {
        return Ok(IBig::ONE);
    }
    if *base == IBig::NEG_ONE || base.is_zero() {
        return Ok(if exponent.bit(0) { base.clone() } else { base * base });
    }
    let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
    let bits_per_factor = (base.unsigned_abs() - UBig::ONE).bit_len();
    reserve_bits(store, bits_per_factor.saturating_mul(exponent))?;
    Ok(base.pow(exponent))
}

pub fn most_significant_bit(store: &mut Store, x: &Number) -> Result<Number> {
    Ok(Number::Int(at_least(store, x, 1)?.bit_len() as i64 - 1))
}

pub fn least_significant_bit(store: &mut Store, x: &Number) -> Result<Number> {
    Ok(Number::Int(at_least(store, x, 1)?.trailing_zeros().unwrap_or(0) as i64))
}

pub fn population_count(store: &mut Store, x: &Number) -> Result<Number> {
    Ok(Number::Int(at_least(store, x, 0)?.count_ones() as i64))
}

pub fn bit(store: &mut Store, x: &Number, index: &Number) -> Result<Number> {
    let value = at_least(store, x, 0)?;
    let index = usize::try_from(at_least(store, index, 0)?);
    Ok(Number::Int(index.is_ok_and(|index| value.bit(index)).into()))
}

pub fn random_below(store: &mut Store, random: &mut Rng, limit: &Number) -> Result<Number> {
    if let Number::Int(limit @ 1..) = limit {
        return Ok(Number::Int(random.i64(0..*limit)));
    }
    let limit = at_least(store, limit, 1)?;
    // Two spare words make the bias of the remainder too small to see.
    let words: Vec<u64> = (0..limit.as_words().len() + 2).map(|_| random.u64(..)).collect();
    Ok(IBig::from(UBig::from_words(&words) % limit).into())
}

/// The first operand to the power of the second, modulo the third.
pub fn modular_power(store: &mut Store, operands: &[Number]) -> Result<Number> {
    let (base, exponent) = (at_least(store, &operands[0], 0)?, at_least(store, &operands[1], 0)?);
    let ring = dashu_int::fast_div::ConstDivisor::new(at_least(store, &operands[2], 1)?);
    Ok(IBig::from(ring.reduce(base).pow(&exponent).residue() % ring.value()).into())
}
