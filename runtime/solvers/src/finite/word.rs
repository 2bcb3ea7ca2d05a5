//! What the solver needs from the memory that holds it.

use dashu_int::IBig;
use std::hash::Hash;

/// A word of a memory whose changes can be undone: an integer, a node of words, or something of the
/// caller's that the solver only keeps.
pub trait Word: Copy + Eq + Hash {
    type Heap;

    /// Ends a list, and stands for a missing bound.
    const NONE: Self;

    /// The word for an integer of [`SMALL_BITS`] bits and a sign.
    fn small(value: i64) -> Self;
    fn is_small(self) -> bool;
    /// The value of a word that is small.
    fn value(self) -> i64;

    /// The word for an integer that is not small.
    fn big(heap: &mut Self::Heap, value: IBig) -> Self;
    fn as_big(self) -> Option<IBig>;

    fn node(heap: &mut Self::Heap, fields: &[Self]) -> Self;
    /// The number of fields of a node, or else 0.
    fn fields(self) -> usize;
    fn get(self, field: usize) -> Self;
    /// Replaces a field until that is undone.
    fn set(self, heap: &mut Self::Heap, field: usize, value: Self);
    /// Replaces a field by a small integer, for good.
    fn overwrite(self, heap: &mut Self::Heap, field: usize, value: i64);
    /// Exchanges two fields that have never been replaced, for good.
    fn swap(self, heap: &mut Self::Heap, first: usize, second: usize);

    /// Whether a node is so new that no change of it needs to be undone.
    fn is_recent(self, heap: &Self::Heap) -> bool;

    /// Tells the owner of the variable `node` its value, and says whether the owner accepts it.
    fn bind(self, heap: &mut Self::Heap, node: Self, value: Self) -> bool;
    /// Whether the caller needs control back from a long propagation.
    fn must_pause(heap: &Self::Heap) -> bool;
    /// The size of the largest integer that is worth computing.
    fn max_bits(heap: &Self::Heap) -> usize;
}

pub const SMALL_BITS: u32 = 60;

#[inline(always)]
pub fn fits_word(value: i64) -> bool {
    (-(1 << SMALL_BITS)..1 << SMALL_BITS).contains(&value)
}
