//! The machine's state, which the emulator, native code and the built-ins all work on.

mod continuation;
mod memory;
mod registers;
mod stack;
pub(crate) mod trail;

pub use crate::resources::FilterView;
pub use continuation::{Continuation, Kind};
pub(crate) use memory::{Memory, bytes_between};
pub use registers::*;
pub use trail::{Slot, TrailMark};

use crate::arith::FunctionCache;
use crate::builtins::{Globals, Stopwatch};
use crate::execute::{Control, Signals};
use crate::flags::Flags;
use crate::gc::Collector;
use crate::image::Ahead;
use crate::loader::Loader;
use crate::observe::{Observers, Tally};
use crate::program::{Code, Program};
use crate::resources::Resources;
use crate::streams::Streams;
use crate::term::{Cell, Copier};
use std::any::Any;
use std::io;
use tllp_frontend::{Atoms, Ops, Sources};

/// One independent engine.
#[repr(C)]
pub struct Machine {
    /// First, so that the pointer that native code holds is the machine's own.
    pub(crate) regs: Registers,
    pub(crate) memory: Memory,
    pub atoms: Atoms,
    pub sources: Sources,
    pub ops: Ops,
    /// The operators that the library is written with.
    pub(crate) library_ops: Ops,
    pub streams: Streams,
    pub program: Program,
    pub(crate) code: Code,
    pub(crate) ahead: Ahead,
    pub(crate) control: Control,
    pub(crate) builtin_continuations: Box<[Continuation]>,
    pub(crate) signals: Signals,
    pub collector: Collector,
    pub loader: Loader,
    pub(crate) resources: Resources,
    pub(crate) observers: Observers,
    pub(crate) tally: Tally,
    pub(crate) slots: crate::slab::Slab<Cell>,
    pub(crate) copier: Copier,
    pub flags: Flags,
    pub(crate) functions: FunctionCache,
    pub(crate) globals: Globals,
    pub(crate) random: fastrand::Rng,
    pub(crate) stopwatch: Stopwatch,
    pub(crate) collection_requested: bool,
    extensions: Vec<Box<dyn Any>>,
}

impl Machine {
    /// A machine that may use `memory_limit` bytes.
    pub fn new(memory_limit: usize) -> io::Result<Box<Self>> {
        let memory = Memory::new(memory_limit)?;
        let mut atoms = Atoms::default();
        let ops = Ops::new(&mut atoms);
        let mut machine = Box::new(Self {
            regs: Registers::new(&memory),
            memory,
            sources: Sources::default(),
            library_ops: ops.clone(),
            ops,
            program: Program::default(),
            code: Code::default(),
            ahead: Ahead::default(),
            control: Control::default(),
            builtin_continuations: Continuation::builtin(),
            signals: Signals::default(),
            collector: Collector::default(),
            loader: Loader::default(),
            streams: Streams::new(&mut atoms),
            resources: Resources::default(),
            observers: Observers::default(),
            tally: Tally::default(),
            slots: Slot::reserved(),
            copier: Copier::default(),
            flags: Flags::default(),
            functions: FunctionCache::default(),
            globals: Globals::default(),
            random: fastrand::Rng::new(),
            stopwatch: Stopwatch::default(),
            collection_requested: false,
            extensions: Vec::new(),
            atoms,
        });
        machine.regs.slots = machine.slots.as_ptr();
        machine.lay_stack_base();
        machine.connect_signals();
        machine.plan_next_collection();
        Ok(machine)
    }

    /// Ends the machine of a process that is about to exit. It stops what would outlive the process,
    /// such as a child solver, and leaves the memory to the system, which frees it faster.
    pub(crate) fn shut_down(mut self: Box<Self>) {
        self.extensions.clear();
        std::mem::forget(self);
    }

    /// The state of a part of the system that the core knows nothing of, made on first use.
    /// It is no root of the collector: cells that must last go in a [`Slot`].
    pub fn extension<T: Any + Default>(&mut self) -> &mut T {
        if !self.extensions.iter().any(|extension| extension.is::<T>()) {
            self.extensions.push(Box::<T>::default());
        }
        let found = self.extensions.iter_mut().find_map(|extension| extension.downcast_mut());
        found.expect("it was just added")
    }
}
