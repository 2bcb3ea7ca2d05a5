//! The top layer of the runtime: the loader, images, the tools that watch a run, the process and the C
//! interface. With the layers below, it is all that a compiled program links. It knows nothing of
//! Cranelift.
//!
//! Each part keeps its state in an extension of the machine, where no lower layer can see it.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

pub mod capi;
mod catalogue;
pub mod embed;
pub mod image;
pub mod loader;
pub mod manual;
mod messages;
pub mod process;
pub mod spelling;
mod swi_hints;
pub mod tools;

pub use catalogue::CATALOGUE;

use std::io;
use tllp_engine::Machine;

/// The native stack that the compiler and direct code need, in bytes.
const STACK_NEEDED: usize = 1 << 20;

/// A machine with every built-in, which may use `memory_limit` bytes.
pub fn new_machine(memory_limit: usize) -> io::Result<Box<Machine>> {
    with_enough_stack(|| new_machine_on_this_stack(memory_limit))
}

fn new_machine_on_this_stack(memory_limit: usize) -> io::Result<Box<Machine>> {
    let mut machine = Machine::new(&CATALOGUE, memory_limit)?;
    machine.extension::<loader::Loader>();
    Ok(machine)
}

/// Does `work` on a stack of its own, if the thread has less than the machine needs left.
pub fn with_enough_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_NEEDED, 8 * STACK_NEEDED, work)
}
