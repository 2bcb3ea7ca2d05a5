//! The state that native code reads and writes, and the records on the stack.
//!
//! Frames and choice points share one stack, which grows downward. A new record goes below the
//! lower of the newest frame and the newest choice point.

use super::Continuation;
use crate::term::Cell;
use std::sync::atomic::AtomicUsize;

/// How many temporary registers there are. The first ones carry a call's arguments.
pub const REGISTER_COUNT: usize = 1 << 13;
/// The most arguments that a predicate can have.
pub const MAX_PREDICATE_ARITY: usize = 1024;
/// How many operands a call from native code into the runtime can have.
pub const OPERAND_COUNT: usize = 64;
pub const BAILED_FLAGS: usize = 1024;

/// The address of native code that follows the machine's calling convention.
pub type NativeCode = *const u8;

#[repr(C)]
pub struct Registers {
    /// The first free cell of the heap. Native code keeps it in a register while it runs.
    pub heap_top: *mut Cell,
    /// Code that finds the heap's top past this calls for attention, so zero is an interrupt.
    pub heap_limit: AtomicUsize,
    pub frame: *mut Frame,
    pub choice: *mut Choice,
    /// Where the current predicate returns to.
    pub continuation: *const Continuation,
    pub trail_top: *mut Cell,
    /// The lowest address that a stack record may have.
    pub stack_limit: usize,
    /// The native entry of each predicate, by its number.
    pub entries: *const NativeCode,
    /// The ground terms of code that was compiled ahead of time.
    pub constants: *const Cell,
    /// The filter of each predicate's resources, by its number.
    pub filters: *const crate::resources::FilterView,
    /// The values of the [`super::Slot`]s, of which the first is the time.
    pub slots: *const Cell,
    /// The goal to blame for the next error, as the bits of a [`tllp_ir::Site`].
    pub site: u64,
    /// The predicate that native code is calling.
    pub callee: u32,
    /// The lowest address of the native stack that direct code may use.
    pub native_floor: usize,
    /// Whether the direct code of a predicate has bailed out, by its number modulo the length.
    pub bailed: [bool; BAILED_FLAGS],
    /// What a call that keeps every register gives.
    pub result: u64,
    /// The value of each [`tllp_ir::Counter`].
    pub counters: [u64; 2],
    pub operands: [Cell; OPERAND_COUNT],
    pub x: [Cell; REGISTER_COUNT],
}

/// What a clause keeps across its calls. Its slots follow.
#[repr(C)]
pub struct Frame {
    pub previous: *mut Frame,
    pub continuation: *const Continuation,
}

/// What backtracking restores. The alternative's saved values follow.
#[repr(C)]
pub struct Choice {
    pub alternative: *const Continuation,
    pub previous: *mut Choice,
    pub frame: *mut Frame,
    pub continuation: *const Continuation,
    pub heap_top: *mut Cell,
    pub trail_top: *mut Cell,
}

impl Registers {
    /// `count` new cells, for the caller to fill in.
    #[inline]
    pub(crate) fn allocate(&mut self, memory: &super::Memory, count: usize) -> &mut [Cell] {
        let start = self.heap_top;
        self.heap_top = start.wrapping_add(count);
        assert!(self.heap_top <= memory.heap.end, "a built-in did not reserve its heap");
        // SAFETY: the cells are mapped, and were above the heap's top, so nothing else uses them.
        unsafe { std::slice::from_raw_parts_mut(start, count) }
    }

    pub(super) fn new(memory: &super::Memory) -> Self {
        Self {
            heap_top: memory.heap.start,
            heap_limit: AtomicUsize::new(0),
            frame: std::ptr::null_mut(),
            choice: std::ptr::null_mut(),
            continuation: std::ptr::null(),
            trail_top: memory.trail.start,
            stack_limit: memory.stack.start as usize,
            entries: std::ptr::null(),
            constants: std::ptr::null(),
            filters: std::ptr::null(),
            slots: std::ptr::null(),
            site: 0,
            callee: 0,
            native_floor: 0,
            bailed: [false; BAILED_FLAGS],
            result: 0,
            counters: [0; 2],
            operands: [Cell::default(); OPERAND_COUNT],
            x: [Cell::default(); REGISTER_COUNT],
        }
    }
}
