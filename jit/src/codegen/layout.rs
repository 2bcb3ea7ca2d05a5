//! The offsets that generated code uses, and its calling conventions.

use cranelift_codegen::ir::{AbiParam, Signature, types::I64};
use cranelift_codegen::isa::CallConv;
use std::mem::offset_of;
use tllp_runtime::machine::{Choice, Continuation, FilterView, Frame, Registers};

pub const WORD: i32 = 8;

pub mod machine {
    use super::*;

    pub const HEAP_TOP: i32 = offset_of!(Registers, heap_top) as i32;
    pub const HEAP_LIMIT: i32 = offset_of!(Registers, heap_limit) as i32;
    pub const FRAME: i32 = offset_of!(Registers, frame) as i32;
    pub const CHOICE: i32 = offset_of!(Registers, choice) as i32;
    pub const CONTINUATION: i32 = offset_of!(Registers, continuation) as i32;
    pub const TRAIL_TOP: i32 = offset_of!(Registers, trail_top) as i32;
    pub const STACK_LIMIT: i32 = offset_of!(Registers, stack_limit) as i32;
    pub const ENTRIES: i32 = offset_of!(Registers, entries) as i32;
    pub const CONSTANTS: i32 = offset_of!(Registers, constants) as i32;
    pub const FILTERS: i32 = offset_of!(Registers, filters) as i32;
    pub const SLOTS: i32 = offset_of!(Registers, slots) as i32;
    pub const SITE: i32 = offset_of!(Registers, site) as i32;
    pub const CALLEE: i32 = offset_of!(Registers, callee) as i32;
    pub const RESULT: i32 = offset_of!(Registers, result) as i32;

    pub const fn counter(counter: tllp_ir::Counter) -> i32 {
        offset_of!(Registers, counters) as i32 + counter as i32 * WORD
    }

    pub const NATIVE_FLOOR: i32 = offset_of!(Registers, native_floor) as i32;

    pub fn bailed(pred: tllp_ir::PredId) -> i32 {
        (offset_of!(Registers, bailed)
            + pred.as_u32() as usize % tllp_runtime::machine::BAILED_FLAGS) as i32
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

pub mod filter {
    use super::*;

    pub const COUNTS: i32 = offset_of!(FilterView, counts) as i32;
    pub const MASK: i32 = offset_of!(FilterView, mask) as i32;
    pub const TIME_FACTOR: i32 = offset_of!(FilterView, time_factor) as i32;

    pub fn of(pred: tllp_ir::PredId) -> i32 {
        pred.as_u32() as i32 * size_of::<FilterView>() as i32
    }
}

pub const CONTINUATION_CODE: i32 = offset_of!(Continuation, native) as i32;

pub fn signature(convention: CallConv, params: usize, returns: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(params), returns: words(returns), call_conv: convention }
}

/// A routine takes the heap's top and then `inputs` words, all in registers. So it does no harm to
/// call one with more or fewer than it takes, as the stubs do.
pub fn routine_signature(inputs: usize) -> Signature {
    signature(CallConv::Tail, 1 + inputs, 0)
}
