//! Arithmetic on unbounded integers, fractions and floats.

mod eval;
mod float;
mod function;
mod integer;
mod mixed;
mod table;

pub use eval::Evaluator;
pub use float::to_float;
pub use function::Function;
