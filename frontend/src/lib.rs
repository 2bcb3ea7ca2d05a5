//! Text to checked clauses with source spans. This crate does no I/O and runs nothing.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

#![forbid(unsafe_code)]

pub mod atom;
pub mod clause;
mod compat;
pub mod diagnostic;
pub mod dialect;
pub mod encoding;
pub mod ops;
pub mod reader;
mod render;
pub mod source;
pub mod term;

pub use atom::{Atom, Atoms, names};
pub use compat::Compat;
pub use diagnostic::{Diagnostic, Severity};
pub use encoding::Encoding;
pub use ops::{Fixity, Ops};
pub use reader::{Quotes, ReadOptions, Reader};
pub use source::{FileId, Sources, Span};
pub use term::{Kind, ReadTerm, Term, VarId, Variable};
