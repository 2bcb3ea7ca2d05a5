//! The typed IR.

/// The integers that need no box.
pub const SMALL_INTS: std::ops::RangeInclusive<i64> = -(1 << 60)..=(1 << 60) - 1;
