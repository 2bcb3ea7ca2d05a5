//! Constraints over integers, solved by propagation.
//!
//! A variable has a *domain*, the values that it may still take. A *propagator* removes values that its
//! constraint rules out. It watches its variables, and goes on the [`Agenda`] when they change. The
//! [`Solver`] runs the agenda until it is empty or a domain is.
//!
//! Variables and propagators are nodes in the caller's memory, reached through [`Word`]. So whatever
//! undoes, copies and collects that memory does the same for constraints, and nothing else lasts from
//! one propagation to the next.
//!
//! Bounds are an [`Int`] in general, which may be big or infinite. A variable whose bounds both fit a
//! word is *small*, and has faster operations on `i64` and on bit sets.

mod agenda;
mod bits;
mod booleans;
mod describe;
mod domain;
mod functions;
mod globals;
mod int;
mod linear;
mod merge;
mod narrowing;
mod propagator;
mod variable;
mod word;

pub use agenda::{Agenda, Solver};
pub use booleans::Connective;
pub use describe::Constraint;
pub use domain::{Domain, Span};
pub use functions::Function;
pub use globals::Task;
pub use int::Int;
pub use linear::{Relation, Sum};
pub use variable::Var;
pub use word::Word;

/// Why propagation has stopped short.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Failure {
    /// The constraints have no solution.
    Inconsistent,
    /// A value would not fit in memory.
    TooLarge,
}

pub type Outcome<T = ()> = Result<T, Failure>;

#[inline(always)]
fn require(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Failure::Inconsistent) }
}
