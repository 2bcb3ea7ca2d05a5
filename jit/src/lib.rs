//! A native-code compiler for Prolog and TLLP, Prolog with linear resources and time.
//!
//! An [`Engine`] loads program text and answers queries, one [`Answer`] at a time:
//!
//! ```
//! use tllp_jit::Engine;
//!
//! let mut engine = Engine::new()?;
//! engine.load("seats.tllp", "pair(A, B) :- (seat(1), seat(2)) -<> (seat(A), seat(B)).")?;
//! let mut pairs = Vec::new();
//! for answer in engine.query("pair(A, B)")? {
//!     let answer = answer?;
//!     pairs.push(format!("{}-{}", answer["A"], answer["B"]));
//! }
//! pairs.sort();
//! assert_eq!(pairs, ["1-2", "2-1"]);
//! # Ok::<(), tllp_jit::Error>(())
//! ```
//!
//! The default feature `cli` is for the `tllp-jit` executable. A program that only embeds the compiler
//! builds faster with `default-features = false`.

#![warn(missing_docs)]

// The crate has three jobs: the Rust interface, the code generator, and, in `cli/` under `main.rs`,
// the command line.
mod api;
#[doc(hidden)]
pub mod codegen;

/// The manual's example is a test.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;

pub use api::{Answer, Answers, Compat, Engine, Error, Term};
