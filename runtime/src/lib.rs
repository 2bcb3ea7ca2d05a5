//! The machine: terms, unification, the trail, resources, the collector, the database, built-ins,
//! the loader and the emulator. It knows nothing of Cranelift: compiled programs link it alone.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

pub mod arith;
pub mod builtins;
pub mod capi;
mod clock;
pub mod database;
pub mod embed;
mod emulator;
pub mod error;
pub mod execute;
pub mod flags;
pub mod gc;
pub mod image;
mod index;
pub mod loader;
pub mod machine;
pub mod manual;
mod messages;
pub mod observe;
pub mod process;
pub mod program;
mod resources;
mod slab;
pub mod solver;
pub mod spelling;
pub mod streams;
pub mod term;
pub mod text;
pub mod writer;

pub use error::{Exception, Stop};
pub use machine::Machine;
pub use term::Cell;
pub use writer::WriteOptions;
