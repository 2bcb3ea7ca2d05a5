//! Sets of values as bits. A *window* is one word of them, for the values from some integer on.

use super::Span;
use super::word::SMALL_BITS;

/// How many values a word of bits covers.
pub const WINDOW: i64 = SMALL_BITS as i64;
/// The widest domain that is kept as bits.
pub const MAX_BIT_SET: i64 = 256 * WINDOW;

/// A word whose lowest `count` bits are set.
#[inline(always)]
pub fn ones(count: i64) -> u64 {
    (1 << count) - 1
}

/// The positions of the bits that are set, lowest first.
#[inline(always)]
pub fn positions(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

/// The spans of consecutive members in a window.
pub fn runs(from: i64, bits: u64) -> impl Iterator<Item = Span> {
    let (firsts, lasts) = (positions(bits & !(bits << 1)), positions(bits & !(bits >> 1)));
    firsts.zip(lasts).map(move |(first, last)| Span::new(from + first as i64, from + last as i64))
}
