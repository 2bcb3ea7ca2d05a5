//! The driver for objects, and what it takes to make an executable of one.

mod emit;
mod link;
mod output;
pub mod symbols;
mod target;

pub use emit::{PROGRAM_SYMBOL, emit};
pub use link::Linker;
pub use output::{Access, write_whole};
pub use target::{Cpu, Target};

/// A failure, as a sentence for the user.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
