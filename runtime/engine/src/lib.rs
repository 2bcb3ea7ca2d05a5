//! The engine: predicates and their code, the database, resources, tables, the emulator, and the dispatcher
//! that passes control among them and native code.
//!
//! It knows no particular built-in, file or tool. The layers above hand it a [`Catalogue`] of
//! built-ins, may set an [`observer`] and a [`program::Precompiled`] source of code, and keep their own
//! state in [`Machine::extension`].
//!
//! Internal to `tllp-jit`: its interface may change in any release.

pub mod builtin;
mod catalogue;
pub mod database;
mod emulator;
pub mod execute;
mod index;
pub mod layout;
mod machine;
pub mod observer;
pub mod program;
pub mod resources;
pub mod slots;
pub mod tables;

pub use catalogue::{Catalogue, Library, LibraryFile};
pub use machine::{Machine, Statistics};
