//! Sums of big integers with small factors, such as `10*(A - 3*B) + 1`.
//!
//! Most arithmetic on big integers is of this form. A sum refers to its integers where they lie, so it costs
//! nothing until its value is wanted, and that is written straight to the heap. Its sign, or a small
//! quotient of two sums, mostly follows from the leading words alone.

use super::{BoxKind, Cell, Tag, View};
use crate::Store;
use std::cmp::Ordering;

/// The most big integers in a sum.
const MAX_TERMS: usize = 4;
/// The fewest words of an integer for which all this pays.
const MIN_WORDS: usize = 3;
/// A bound on the relative error of an estimate, well above what rounding its few terms can add up to.
const ROUNDING: f64 = 1.0 / (1_u64 << 45) as f64;
const WORD: f64 = (1_u128 << 64) as f64;

/// It holds cells, so it must not be kept while a goal runs. A step that does not fit it gives `None`.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    /// Each is a factor and a box, whose own sign the factor has taken.
    terms: [(i64, Cell); MAX_TERMS],
    count: usize,
    constant: i64,
}

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl Sum {
    pub fn of(term: Cell) -> Option<Self> {
        let big = match term.view() {
            View::Int(value) => return Some(value.into()),
            View::Big(big) => big,
            _ => return None,
        };
        let sign = match big.unbox() {
            (_, words) if words.len() < MIN_WORDS => return None,
            (BoxKind::Positive, _) => 1,
            (BoxKind::Negative, _) => -1,
            _ => return None,
        };
        Some(Self { terms: [(sign, big); MAX_TERMS], count: 1, constant: 0 })
    }

    pub fn as_int(&self) -> Option<i64> {
        (self.count == 0).then_some(self.constant)
    }

    pub fn plus(mut self, other: &Self) -> Option<Self> {
        self.constant = self.constant.checked_add(other.constant)?;
        for &(factor, big) in &other.terms[..other.count] {
            match self.terms[..self.count].iter_mut().find(|term| term.1 == big) {
                Some((own, _)) => *own = own.checked_add(factor)?,
                None => {
                    *self.terms.get_mut(self.count)? = (factor, big);
                    self.count += 1;
                }
            }
        }
        Some(self)
    }

    pub fn minus(self, other: &Self) -> Option<Self> {
        self.plus(&other.times(-1)?)
    }

    pub fn times(mut self, scale: i64) -> Option<Self> {
        self.constant = self.constant.checked_mul(scale)?;
        for (factor, _) in &mut self.terms[..self.count] {
            *factor = factor.checked_mul(scale)?;
        }
        Some(self)
    }

    /// How it compares with zero, unless its terms nearly cancel.
    pub fn sign(&self) -> Option<Ordering> {
        if let Some(value) = self.as_int() {
            return Some(value.cmp(&0));
        }
        let (low, high) = self.bounds(self.longest());
        if low > 0.0 { Some(Ordering::Greater) } else { (high < 0.0).then_some(Ordering::Less) }
    }

    /// The whole part of a quotient of positive sums, if it is small and not too near the next.
    pub fn quotient(&self, divisor: &Self) -> Option<i64> {
        let length = self.longest().max(divisor.longest());
        let ((least, most), (lowest, highest)) = (self.bounds(length), divisor.bounds(length));
        let (low, high) = ((least / highest).floor(), (most / lowest).floor());
        (least > 0.0 && lowest > 0.0 && low == high).then_some(low as i64)
    }

    fn parts(&self) -> impl Iterator<Item = (i64, &[u64])> {
        self.terms[..self.count].iter().map(|&(factor, big)| (factor, big.unbox().1))
    }

    fn longest(&self) -> usize {
        self.parts().map(|(_, words)| words.len()).fold(MIN_WORDS, usize::max)
    }

    /// Bounds on the value, in units of the second highest of `length` words. The constant is less than one.
    fn bounds(&self, length: usize) -> (f64, f64) {
        let (mut value, mut error) = (0.0, 1.0);
        for (factor, words) in self.parts() {
            let word = |index: usize| words.get(index).map_or(0.0, |&word| word as f64);
            let term = factor as f64 * (word(length - 1) * WORD + word(length - 2));
            value += term;
            error += (factor as f64).abs() * (1.0 + ROUNDING) + term.abs() * ROUNDING;
        }
        (value - error, value + error)
    }
}

impl Store {
    /// The value of a sum.
    pub fn sum(&mut self, sum: &Sum) -> Cell {
        let (start, length) = (self.heap_mark(), sum.longest() + 2);
        let (header, words) = self.allocate(1 + length).split_at_mut(1);
        let is_negative = write_magnitude(sum, words);
        let used = words.iter().rposition(|word| word.bits() != 0).map_or(0, |last| last + 1);
        let sign = if is_negative { -1 } else { 1 };
        if used <= 1
            && let Ok(value) = i64::try_from(sign * i128::from(words[0].bits()))
        {
            self.discard_terms_since(start);
            return self.integer(value);
        }
        header[0] =
            Cell::box_header(if is_negative { BoxKind::Negative } else { BoxKind::Positive }, used);
        let big = Cell::pointer(Tag::Big, header.as_ptr());
        self.regs.heap_top = start.0.wrapping_add(1 + used);
        big
    }
}

/// Fills `words`, which have room for a sign, with the absolute value. Says whether the value is negative.
fn write_magnitude(sum: &Sum, words: &mut [Cell]) -> bool {
    // It is worked out in two's complement, with the sign of the first term taken out.
    let mut parts = sum.parts();
    let (first, digits) = parts.next().unwrap_or_default();
    let (low, high) = words.split_at_mut(digits.len());
    let mut carry = 0;
    if first.unsigned_abs() == 1 {
        low.iter_mut().zip(digits).for_each(|(word, &digit)| *word = Cell::raw(digit));
    } else {
        for (word, &digit) in low.iter_mut().zip(digits) {
            let product;
            (product, carry) = digit.carrying_mul(first.unsigned_abs(), carry);
            *word = Cell::raw(product);
        }
    }
    high.fill(Cell::raw(0));
    high[0] = Cell::raw(carry);
    for (factor, digits) in parts.chain([(sum.constant, &[1][..])]) {
        match (factor.unsigned_abs(), (factor < 0) == (first < 0)) {
            (1, true) => accumulate(words, digits, 1, u64::overflowing_add),
            (1, false) => accumulate(words, digits, 1, u64::overflowing_sub),
            (factor, true) => accumulate(words, digits, factor, u64::overflowing_add),
            (factor, false) => accumulate(words, digits, factor, u64::overflowing_sub),
        }
    }
    let has_wrapped = words.last().is_some_and(|word| word.bits() >> 63 == 1);
    if has_wrapped {
        words.iter_mut().for_each(|word| *word = Cell::raw(!word.bits()));
        accumulate(words, &[1], 1, u64::overflowing_add);
    }
    has_wrapped != (first < 0)
}

/// Adds or subtracts a multiple of `digits`.
#[inline(always)]
fn accumulate(
    words: &mut [Cell],
    digits: &[u64],
    factor: u64,
    step: impl Fn(u64, u64) -> (u64, bool),
) {
    let (low, high) = words.split_at_mut(digits.len());
    let mut carry = 0;
    for (word, &digit) in low.iter_mut().zip(digits) {
        // The carry comes in last, so that the next word waits for little.
        let (product, upper) = digit.carrying_mul(factor, 0);
        let (partial, first) = step(word.bits(), product);
        let (result, second) = step(partial, carry);
        (*word, carry) = (Cell::raw(result), upper + u64::from(first) + u64::from(second));
    }
    for word in high {
        let (result, overflowed) = step(word.bits(), carry);
        (*word, carry) = (Cell::raw(result), overflowed.into());
        if !overflowed {
            break;
        }
    }
}
