//! Arithmetic on unbounded integers, fractions and floats.

mod eval;
mod float;
mod function;
mod integer;
mod mixed;
mod number;
mod table;

pub use eval::eval;
pub(crate) use float::to_float;
pub use function::Function;
pub(crate) use function::FunctionCache;
pub use number::Number;
