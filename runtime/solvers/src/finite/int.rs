//! Integers of any size, with the two infinities as bounds.

use super::word::{Word, fits_word};
use dashu_base::{BitTest, DivRem, Signed, UnsignedAbs};
use dashu_int::IBig;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Int {
    /// Below every integer.
    Inf,
    Small(i64),
    /// Outside the range of `i64`.
    Big(Box<IBig>),
    /// Above every integer.
    Sup,
}

use Int::{Big, Inf, Small, Sup};

impl From<i64> for Int {
    fn from(value: i64) -> Self {
        Small(value)
    }
}

impl From<IBig> for Int {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Big(Box::new(value)), Small)
    }
}

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    /// The integer in a word, or `missing` if there is none.
    #[inline]
    pub fn read<W: Word>(word: W, missing: Int) -> Int {
        if word.is_small() { Small(word.value()) } else { word.as_big().map_or(missing, Int::from) }
    }

    /// The integer in a word that has one.
    #[inline]
    pub fn of<W: Word>(word: W) -> Int {
        Int::read(word, Sup)
    }

    /// Its word, which is `NONE` for an infinity.
    #[inline]
    pub fn word<W: Word>(&self, heap: &mut W::Heap) -> W {
        match self {
            Small(value) if fits_word(*value) => W::small(*value),
            Small(_) | Big(_) => W::big(heap, self.to_big()),
            Inf | Sup => W::NONE,
        }
    }

    /// Its value, if that fits a small word.
    #[inline]
    pub fn as_small(&self) -> Option<i64> {
        if let Small(value) = *self { fits_word(value).then_some(value) } else { None }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    /// The value of one that is finite.
    pub(super) fn to_big(&self) -> IBig {
        match self {
            Small(value) => (*value).into(),
            Big(value) => (**value).clone(),
            Inf | Sup => unreachable!("an infinity has no value"),
        }
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Small(value) => value.signum(),
            Big(value) if value.is_negative() => -1,
            Inf => -1,
            Big(_) | Sup => 1,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    /// The number of bits in its magnitude.
    pub(super) fn bits(&self) -> usize {
        match self {
            Small(value) => value.unsigned_abs().bit_len(),
            Big(value) => (&**value).unsigned_abs().bit_len(),
            Inf | Sup => usize::MAX,
        }
    }

    #[inline]
    pub fn plus(&self, step: i64) -> Int {
        self + &Small(step)
    }

    fn infinity(sign: i64) -> Int {
        if sign < 0 { Inf } else { Sup }
    }

    /// The quotient rounded toward zero, and the sign of what that leaves out. The divisor is not
    /// zero. An infinite one counts as very large, unless the dividend is infinite too.
    #[inline]
    fn divide(&self, divisor: &Int) -> (Int, i64) {
        match (self, divisor) {
            (&Small(a), &Small(b)) if a != i64::MIN => {
                (Small(a / b), (a % b).signum() * b.signum())
            }
            (Inf | Sup, _) => (Int::infinity(self.sign() * divisor.sign()), 0),
            (_, Inf | Sup) => (Int::ZERO, self.sign() * divisor.sign()),
            _ => {
                let (quotient, rest) = self.to_big().div_rem(divisor.to_big());
                (quotient.into(), Int::from(rest).sign() * divisor.sign())
            }
        }
    }

    pub(super) fn div_truncate(&self, divisor: &Int) -> Int {
        self.divide(divisor).0
    }

    pub(super) fn div_floor(&self, divisor: &Int) -> Int {
        let (quotient, rest) = self.divide(divisor);
        quotient.plus(rest.min(0))
    }

    pub(super) fn div_ceil(&self, divisor: &Int) -> Int {
        let (quotient, rest) = self.divide(divisor);
        quotient.plus(rest.max(0))
    }

    pub(super) fn div_exact(&self, divisor: &Int) -> Option<Int> {
        let (quotient, rest) = self.divide(divisor);
        (rest == 0).then_some(quotient)
    }

    /// The remainder that has the sign of the divisor.
    pub(super) fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }

    pub(super) fn gcd(&self, other: &Int) -> Int {
        let (mut a, mut b) = (self.abs(), other.abs());
        while b != Int::ZERO {
            let rest = a.modulo(&b);
            a = std::mem::replace(&mut b, rest);
        }
        a
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |int: &Int| match int {
            Small(_) => 0,
            Big(_) => int.sign(),
            Inf | Sup => 2 * int.sign(),
        };
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Callers never add opposite infinities.
impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if let Some(sum) = a.checked_add(*b) => Small(sum),
            (Inf, _) | (_, Inf) => Inf,
            (Sup, _) | (_, Sup) => Sup,
            _ => with_big(self, other, |a, b| a + b),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self + &-other
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        self * &Small(-1)
    }
}

/// Zero times an infinity is zero, as it is for every integer that the infinity bounds.
impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if let Some(product) = a.checked_mul(*b) => Small(product),
            (Small(0), _) | (_, Small(0)) => Int::ZERO,
            (Inf | Sup, _) | (_, Inf | Sup) => Int::infinity(self.sign() * other.sign()),
            _ => with_big(self, other, |a, b| a * b),
        }
    }
}

#[cold]
pub(super) fn with_big(a: &Int, b: &Int, operation: fn(IBig, IBig) -> IBig) -> Int {
    operation(a.to_big(), b.to_big()).into()
}
