//! Numbers as values, and their form on the heap.

use crate::term::{BoxKind, Cell, View};
use crate::{Result, Store};
use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};
use std::cmp::Ordering;

/// A number in its narrowest form, which the `From` conversions find.
#[derive(Clone, PartialEq, Debug)]
pub enum Number {
    Int(i64),
    Big(IBig),
    Rational(Box<RBig>),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or(Number::Big(value), Number::Int)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Self {
        if value.denominator().is_one() {
            return value.into_parts().0.into();
        }
        Number::Rational(Box::new(value))
    }
}

impl Number {
    /// The number that `term` is, if it is one.
    #[inline]
    pub fn of(term: Cell) -> Option<Self> {
        match term.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Big(cell) => Some(Self::unbox(cell)),
            _ => None,
        }
    }

    fn unbox(cell: Cell) -> Self {
        let signed =
            |negative, words| IBig::from_parts(Sign::from(negative), UBig::from_words(words));
        let (kind, words) = cell.unbox();
        if kind != BoxKind::Rational {
            return signed(kind == BoxKind::Negative, words).into();
        }
        let length = words[0] as i64;
        let (numerator, denominator) = words[1..].split_at(length.unsigned_abs() as usize);
        let parts =
            Relaxed::from_parts(signed(length < 0, numerator), UBig::from_words(denominator));
        // SAFETY: both types are transparent wrappers of one representation, and a fraction on the
        // heap is in lowest terms. The safe way would search for a common divisor again.
        unsafe { std::mem::transmute::<Relaxed, RBig>(parts) }.into()
    }

    /// The exact value. Infinities and NaN have none.
    pub fn to_rational(&self) -> Option<RBig> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone().into()),
            Number::Rational(value) => Some((**value).clone()),
            Number::Float(value) => RBig::try_from(*value).ok(),
        }
    }

    /// The order by exact value, which NaN has no place in.
    #[inline]
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        const EXACT_IN_FLOAT: u64 = 1 << 53;
        use Number::{Big, Float, Int};
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Big(a), Big(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            (Int(a), Float(b)) if a.unsigned_abs() <= EXACT_IN_FLOAT => (*a as f64).partial_cmp(b),
            (Float(a), Int(b)) if b.unsigned_abs() <= EXACT_IN_FLOAT => a.partial_cmp(&(*b as f64)),
            (Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Float(b)) if !b.is_finite() => 0.0.partial_cmp(b),
            _ => Some(self.to_rational()?.cmp(&other.to_rational()?)),
        }
    }

    /// The standard order of terms: by value, with a float before an equal exact number.
    pub fn standard_order(&self, other: &Self) -> Ordering {
        let sign = |number: &Self| if let Number::Float(value) = number { *value } else { 0.0 };
        let exact = |number: &Self| !matches!(number, Number::Float(_));
        self.compare(other)
            .unwrap_or_else(|| sign(self).total_cmp(&sign(other)))
            .then_with(|| exact(self).cmp(&exact(other)))
    }
}

impl Cell {
    /// The value of an integer that two words hold.
    #[inline]
    pub fn as_wide(self) -> Option<i128> {
        let (kind, words) = match self.view() {
            View::Int(value) => return Some(value.into()),
            View::Big(cell) => cell.unbox(),
            _ => return None,
        };
        let magnitude = match (kind, words) {
            (BoxKind::Rational, _) => return None,
            (_, &[low]) => i128::from(low),
            (_, &[low, high]) => i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low),
            _ => return None,
        };
        Some(if kind == BoxKind::Negative { -magnitude } else { magnitude })
    }
}

impl Store {
    #[inline]
    pub fn wide_integer(&mut self, value: i128) -> Cell {
        i64::try_from(value)
            .ok()
            .and_then(Cell::try_int)
            .unwrap_or_else(|| self.big_integer(&value.into()))
    }

    pub fn expect_number(&mut self, term: Cell) -> Result<Number> {
        Number::of(term).ok_or_else(|| self.expected("number", term))
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        Cell::try_int(value).unwrap_or_else(|| self.big_integer(&value.into()))
    }

    #[inline]
    pub fn number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) => self.integer(value),
            Number::Float(value) => self.float(value),
            Number::Big(value) => self.big_integer(&value),
            Number::Rational(value) => {
                let (sign, numerator) = value.numerator().as_sign_words();
                let length = numerator.len() as i64;
                let length = if sign == Sign::Negative { -length } else { length };
                let words = [&[length as u64], numerator, value.denominator().as_words()].concat();
                self.boxed(BoxKind::Rational, &words)
            }
        }
    }

    fn big_integer(&mut self, value: &IBig) -> Cell {
        let (sign, words) = value.as_sign_words();
        let kind = if sign == Sign::Negative { BoxKind::Negative } else { BoxKind::Positive };
        self.boxed(kind, words)
    }
}
