//! The offsets that generated code uses, and its calling conventions.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Signature};
use cranelift_codegen::isa::CallConv;

pub use tllp_engine::layout::{cached_call, front, machine, node, view, witness};
pub use tllp_store::layout::{CONTINUATION_CLOSES_SCOPE, CONTINUATION_CODE, WORD, choice, frame};

pub fn signature(convention: CallConv, params: usize, returns: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(params), returns: words(returns), call_conv: convention }
}

/// A routine takes the heap's top and then `inputs` words, all in registers. So it does no harm to
/// call one with more or fewer than it takes, as the stubs do.
pub fn routine_signature(inputs: usize) -> Signature {
    signature(CallConv::Tail, 1 + inputs, 0)
}
