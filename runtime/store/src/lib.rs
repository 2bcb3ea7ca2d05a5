//! The lowest layer of the runtime: cells, the heap, the trail, the stack and the collector.
//!
//! The store knows nothing of programs. A layer that keeps terms of its own, or changes that
//! backtracking must undo, says so through [`Client`].
//!
//! # Safety
//!
//! This crate owns the raw pointers. From outside it, a cell can be made only by building a term, and
//! a choice point is reached only through checks. What skips a check is an `unsafe fn`, for the
//! emulator and for native code.
//!
//! One rule is not in the types. A [`Cell`] points into its store, where the collector moves terms and
//! backtracking discards them. Both happen only while goals run, so code must not keep a cell across
//! running a goal. It puts the term in a [`Slot`] or a [`StoredTerm`] instead.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

mod attributes;
mod client;
mod continuation;
mod error;
mod gc;
mod lasting;
pub mod layout;
mod memory;
mod raw;
mod registers;
mod signals;
mod slots;
mod stack;
mod suspended;
mod term;
#[cfg(test)]
mod tests;
mod trail;

pub use client::Client;
pub use continuation::{Continuation, Kind};
pub use error::{Exception, Result, Stop};
pub use gc::{CollectorStatistics, LiveAtoms, LiveContinuations, Past};
pub use memory::HeapMark;
pub use registers::*;
pub use signals::{Interrupter, Signal};
pub use slots::Slot;
pub use stack::ChoiceId;
pub use suspended::Suspended;
pub use term::*;
pub use trail::{Boundary, TrailMark};

use gc::{Collector, Generations};
use memory::Memory;
use signals::Signals;
use std::io;
use tllp_frontend::{Atoms, Compat};

/// The memory of one machine.
#[repr(C)]
pub struct Store {
    /// First, so that native code reaches the registers at small offsets.
    pub regs: Registers,
    pub atoms: Atoms,
    /// The mode that built-ins follow.
    pub compat: Compat,
    memory: Memory,
    collector: Collector,
    generations: Generations,
    signals: Signals,
    /// The slots that are not among the registers.
    more_slots: Vec<Cell>,
    copier: term::Copier,
    /// The continuations that belong to no predicate, in the order of their kinds.
    builtin_continuations: Box<[Continuation]>,
}

impl Store {
    /// An empty store that may use `memory_limit` bytes.
    pub fn new(memory_limit: usize) -> io::Result<Self> {
        let memory = Memory::new(memory_limit)?;
        let mut store = Self {
            regs: Registers::new(&memory),
            atoms: Atoms::default(),
            generations: Generations::new(memory.heap.start),
            compat: Compat::default(),
            memory,
            collector: Collector::default(),
            signals: Signals::default(),
            more_slots: Vec::new(),
            copier: term::Copier::default(),
            builtin_continuations: Continuation::builtin(),
        };
        store.lay_stack_base();
        store.plan_next_collection(0);
        Ok(store)
    }
}

impl AsMut<Store> for Store {
    fn as_mut(&mut self) -> &mut Store {
        self
    }
}
