//! The state that native code reads and writes, and the records on the stack.
//!
//! Frames and choice points share one stack, which grows downward. A new record goes below the
//! lower of the newest frame and the newest choice point.

use super::Continuation;
use crate::memory::Memory;
use crate::term::Cell;
use std::sync::atomic::AtomicUsize;
use tllp_ir::Site;

/// How many temporary registers there are. The first ones carry a call's arguments.
pub const REGISTER_COUNT: usize = 1 << 13;
/// The most arguments that a predicate can have.
pub const MAX_PREDICATE_ARITY: usize = 1024;
/// How many operands a call from native code into the runtime can have.
pub const OPERAND_COUNT: usize = 64;
/// How many slots lie among the registers.
pub const FIXED_SLOTS: usize = 15;

pub const NOTHING_DUE: usize = usize::MAX;

/// The address of native code that follows the machine's calling convention.
pub type NativeCode = *const u8;

#[repr(C)]
pub struct Registers {
    /// The first free cell of the heap. Native code keeps it in a register while it runs.
    pub(crate) heap_top: *mut Cell,
    /// Code that finds the heap's top past this stops for the runtime, so zero is an interrupt.
    pub(crate) heap_limit: AtomicUsize,
    pub(crate) frame: *mut Frame,
    pub(crate) choice: *mut Choice,
    /// Where the current predicate returns to.
    pub(crate) continuation: *const Continuation,
    pub(crate) trail_top: *mut Cell,
    /// The lowest address that a stack record may have.
    pub(crate) stack_limit: usize,
    /// The start of the heap. The variables below it have attributes.
    pub(crate) heap_start: *mut Cell,
    /// How many attributed variables there are.
    pub(crate) attributed_count: usize,
    /// If goals are due, a position in the trail below which no binding has woken one. If not, all ones.
    pub(crate) due_from: usize,
    /// The values of the fixed [`crate::Slot`]s.
    pub(crate) slots: [Cell; FIXED_SLOTS],
    /// The goal to blame for the next error.
    pub site: Site,
    /// The predicate that native code is calling.
    pub callee: u32,
    /// What a call that keeps every register takes, and what it gives.
    pub inputs: [u64; 5],
    pub(crate) result: u64,
    /// The value of each [`tllp_ir::Counter`].
    pub counters: [u64; 2],
    /// The arguments of a built-in, or the leaves of an expression, on their way to the runtime.
    pub operands: [Cell; OPERAND_COUNT],
    /// Arguments and temporaries.
    pub x: [Cell; REGISTER_COUNT],
}

/// What a clause keeps across its calls. Its slots follow.
#[repr(C)]
pub(crate) struct Frame {
    pub previous: *mut Frame,
    pub continuation: *const Continuation,
}

/// What backtracking restores. The alternative's saved values follow.
#[repr(C)]
pub(crate) struct Choice {
    pub alternative: *const Continuation,
    pub previous: *mut Choice,
    pub frame: *mut Frame,
    pub continuation: *const Continuation,
    pub heap_top: *mut Cell,
    pub trail_top: *mut Cell,
}

impl Registers {
    pub(crate) fn new(memory: &Memory) -> Self {
        Self {
            heap_top: memory.heap.start,
            heap_limit: AtomicUsize::new(0),
            frame: std::ptr::null_mut(),
            choice: std::ptr::null_mut(),
            continuation: std::ptr::null(),
            trail_top: memory.trail.start,
            stack_limit: memory.stack.start as usize,
            heap_start: memory.heap.start,
            attributed_count: 0,
            due_from: NOTHING_DUE,
            slots: [Cell::NIL; FIXED_SLOTS],
            site: Site::NONE,
            callee: 0,
            inputs: [0; 5],
            result: 0,
            counters: [0; 2],
            operands: [Cell::default(); OPERAND_COUNT],
            x: [Cell::default(); REGISTER_COUNT],
        }
    }
}
