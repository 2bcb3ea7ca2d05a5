//! The Rust interface.

mod answers;
mod convert;
mod engine;
mod error;
mod term;
#[cfg(test)]
mod tests;

pub use answers::{Answer, Answers};
pub use engine::{Compat, Engine};
pub use error::Error;
pub use term::Term;
