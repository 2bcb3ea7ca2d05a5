//! Exact fractions that take two words and no allocation while they are small, as most are.

use dashu_base::{Gcd, Inverse, Sign};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::sync::Arc;

/// Always in lowest terms, and `Small` if it can be, so that equal numbers are equal values.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Fraction {
    /// A numerator that can be negated, and a positive denominator.
    Small(i64, i64),
    Big(Arc<RBig>),
}

use Fraction::{Big, Small};

impl Fraction {
    pub const ZERO: Self = Small(0, 1);
    pub const ONE: Self = Small(1, 1);
    pub const NEG_ONE: Self = Small(-1, 1);

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    /// Its value, if that is a machine integer.
    pub fn as_integer(&self) -> Option<i64> {
        if let Small(whole, 1) = *self { Some(whole) } else { None }
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Small(1, 1))
    }

    /// How it compares with zero.
    pub fn sign(&self) -> Ordering {
        match self {
            Small(numerator, _) => numerator.cmp(&0),
            Big(big) if big.sign() == Sign::Negative => Ordering::Less,
            Big(_) => Ordering::Greater,
        }
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// The reciprocal of a number that is not zero.
    pub fn inv(&self) -> Self {
        match self {
            Small(numerator, denominator) => {
                Small(denominator * numerator.signum(), numerator.abs())
            }
            Big(big) => big.as_ref().inv().into(),
        }
    }

    pub fn denominator(&self) -> Self {
        match self {
            Small(_, denominator) => Small(*denominator, 1),
            Big(big) => RBig::from(big.denominator().clone()).into(),
        }
    }

    fn big(&self) -> Cow<'_, RBig> {
        match self {
            Small(numerator, 1) => Cow::Owned((*numerator).into()),
            Small(numerator, denominator) => {
                Cow::Owned(RBig::from_parts_signed((*numerator).into(), (*denominator).into()))
            }
            Big(big) => Cow::Borrowed(big),
        }
    }
}

/// The fraction with these coprime parts, if the numerator can be negated.
fn small(numerator: i64, denominator: i64) -> Option<Fraction> {
    (numerator != i64::MIN).then_some(Small(numerator, denominator))
}

/// The parts `a` and `b`, of which `b` is positive, without their common divisor; and that.
fn cancelled(a: i64, b: i64) -> (i64, i64, i64) {
    match if b == 1 { 1 } else { a.unsigned_abs().gcd(b.unsigned_abs()) as i64 } {
        1 => (a, b, 1),
        divisor => (a / divisor, b / divisor, divisor),
    }
}

/// `a/b + c/d`, if it is small. Only what the denominators share can cancel.
fn small_sum((a, b): (i64, i64), (c, d): (i64, i64)) -> Option<Fraction> {
    let (b, d, shared) = cancelled(b, d);
    let numerator = a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?;
    let (numerator, shared, _) = cancelled(numerator, shared);
    small(numerator, b.checked_mul(d)?.checked_mul(shared)?)
}

/// `a/b * c/d`, if it is small.
fn small_product((a, b): (i64, i64), (c, d): (i64, i64)) -> Option<Fraction> {
    let ((a, d, _), (c, b, _)) = (cancelled(a, d), cancelled(c, b));
    small(a.checked_mul(c)?, b.checked_mul(d)?)
}

impl Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: Self) -> Fraction {
        match (self, other) {
            (Small(0, _), sum) | (sum, Small(0, _)) => sum.clone(),
            (&Small(a, b), &Small(c, d)) if let Some(sum) = small_sum((a, b), (c, d)) => sum,
            (Big(big), &Small(whole, 1)) | (&Small(whole, 1), Big(big)) => {
                (big.as_ref() + IBig::from(whole)).into()
            }
            _ => (self.big().as_ref() + other.big().as_ref()).into(),
        }
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: Self) -> Fraction {
        match (self, other) {
            (Small(0, _), _) | (_, Small(0, _)) => Fraction::ZERO,
            (Small(1, 1), product) | (product, Small(1, 1)) => product.clone(),
            (Small(-1, 1), product) | (product, Small(-1, 1)) => -product,
            (&Small(a, b), &Small(c, d)) if let Some(it) = small_product((a, b), (c, d)) => it,
            _ => (self.big().as_ref() * other.big().as_ref()).into(),
        }
    }
}

impl Neg for &Fraction {
    type Output = Fraction;

    fn neg(self) -> Fraction {
        match self {
            Small(numerator, denominator) => Small(-numerator, *denominator),
            Big(big) => Big(Arc::new(-big.as_ref())),
        }
    }
}

impl Sub for &Fraction {
    type Output = Fraction;

    fn sub(self, other: Self) -> Fraction {
        self.add(&other.neg())
    }
}

impl Div for &Fraction {
    type Output = Fraction;

    fn div(self, divisor: Self) -> Fraction {
        self.mul(&divisor.inv())
    }
}

impl AddAssign<&Fraction> for Fraction {
    fn add_assign(&mut self, other: &Fraction) {
        *self = &*self + other;
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (&Small(a, b), &Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Fraction {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Fraction {
    fn from(whole: i64) -> Self {
        small(whole, 1).unwrap_or_else(|| Big(Arc::new(whole.into())))
    }
}

impl From<RBig> for Fraction {
    fn from(big: RBig) -> Self {
        let parts = i64::try_from(big.numerator()).ok().zip(i64::try_from(big.denominator()).ok());
        parts.and_then(|parts| small(parts.0, parts.1)).unwrap_or_else(|| Big(Arc::new(big)))
    }
}

impl From<Fraction> for RBig {
    fn from(fraction: Fraction) -> Self {
        match fraction {
            Small(..) => fraction.big().into_owned(),
            Big(big) => Arc::unwrap_or_clone(big),
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Small(whole, 1) => whole.fmt(out),
            Small(numerator, denominator) => write!(out, "{numerator}/{denominator}"),
            Big(big) => big.fmt(out),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_is_exact_across_the_limits_of_a_word() {
        let parts = [1, 2, 6, 15, 1 << 31, 3 << 40, i64::MAX - 1, i64::MAX].map(IBig::from);
        let parts = [&parts[..], &[IBig::ONE << 63, IBig::from(3) << 70]].concat();
        let over =
            |n: IBig| parts.iter().map(move |d| RBig::from_parts_signed(n.clone(), d.clone()));
        let numerators = parts.iter().flat_map(|n| [n.clone(), -n]).chain([IBig::ZERO]);
        let numbers: Vec<RBig> = numerators.flat_map(over).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (&Fraction::from(a.clone()), &Fraction::from(b.clone()));
            assert_eq!([x + y, x - y, x * y], [a + b, a - b, a * b].map(Fraction::from));
            assert_eq!(x.cmp(y), a.cmp(b));
            assert!(b.is_zero() || x / y == (a / b).into());
        }
    }
}
