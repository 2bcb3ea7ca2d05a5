//! Arithmetic on unbounded integers, fractions and floats.

mod number;

pub use number::Number;
