//! Arithmetic on unbounded integers, fractions and floats.

mod eval;
mod float;
mod function;
mod integer;
mod mixed;
mod plain;
#[allow(unsafe_code, reason = "it declares functions of the C library")]
mod special;
mod swi;
mod table;

pub use eval::Evaluator;
pub use float::to_float;
pub use function::Function;
pub use plain::Plain;
