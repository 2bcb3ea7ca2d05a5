//! The offsets by which generated code reaches the registers and the records on the stack.

use crate::{Choice, Continuation, Frame, Registers, Slot};
use std::mem::offset_of;

pub const WORD: i32 = 8;
pub const CONTINUATION_CODE: i32 = offset_of!(Continuation, native) as i32;

pub const CONTINUATION_CLOSES_SCOPE: i32 = offset_of!(Continuation, closes_scope) as i32;

pub mod registers {
    use super::*;

    pub const HEAP_TOP: i32 = offset_of!(Registers, heap_top) as i32;
    pub const HEAP_LIMIT: i32 = offset_of!(Registers, heap_limit) as i32;
    pub const FRAME: i32 = offset_of!(Registers, frame) as i32;
    pub const CHOICE: i32 = offset_of!(Registers, choice) as i32;
    pub const CONTINUATION: i32 = offset_of!(Registers, continuation) as i32;
    pub const TRAIL_TOP: i32 = offset_of!(Registers, trail_top) as i32;
    pub const STACK_LIMIT: i32 = offset_of!(Registers, stack_limit) as i32;
    pub const HEAP_START: i32 = offset_of!(Registers, heap_start) as i32;
    pub const ATTRIBUTED_COUNT: i32 = offset_of!(Registers, attributed_count) as i32;
    pub const DUE_FROM: i32 = offset_of!(Registers, due_from) as i32;
    pub const SITE: i32 = offset_of!(Registers, site) as i32;
    pub const CALLEE: i32 = offset_of!(Registers, callee) as i32;
    pub const RESULT: i32 = offset_of!(Registers, result) as i32;

    /// The offset of a fixed slot.
    pub const fn slot(slot: Slot) -> i32 {
        offset_of!(Registers, slots) as i32 + slot.0 as i32 * WORD
    }

    pub const fn input(index: usize) -> i32 {
        offset_of!(Registers, inputs) as i32 + index as i32 * WORD
    }

    pub const fn counter(counter: tllp_ir::Counter) -> i32 {
        offset_of!(Registers, counters) as i32 + counter as i32 * WORD
    }

    pub const fn operand(index: usize) -> i32 {
        offset_of!(Registers, operands) as i32 + index as i32 * WORD
    }

    pub const fn register(index: usize) -> i32 {
        offset_of!(Registers, x) as i32 + index as i32 * WORD
    }
}

pub mod frame {
    use super::*;

    pub const PREVIOUS: i32 = offset_of!(Frame, previous) as i32;
    pub const CONTINUATION: i32 = offset_of!(Frame, continuation) as i32;

    pub const fn slot(slot: u32) -> i32 {
        size_of::<Frame>() as i32 + slot as i32 * WORD
    }
}

pub mod choice {
    use super::*;

    pub const ALTERNATIVE: i32 = offset_of!(Choice, alternative) as i32;
    pub const PREVIOUS: i32 = offset_of!(Choice, previous) as i32;
    pub const FRAME: i32 = offset_of!(Choice, frame) as i32;
    pub const CONTINUATION: i32 = offset_of!(Choice, continuation) as i32;
    pub const HEAP_TOP: i32 = offset_of!(Choice, heap_top) as i32;
    pub const TRAIL_TOP: i32 = offset_of!(Choice, trail_top) as i32;

    pub const fn saved(index: usize) -> i32 {
        size_of::<Choice>() as i32 + index as i32 * WORD
    }
}
