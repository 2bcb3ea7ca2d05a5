//! What `call/N` has found lately. Native code reads it, and so goes straight to the predicate.

use crate::Machine;
use tllp_frontend::Atom;
use tllp_ir::PredId;
use tllp_store::Cell;

pub const CALL_CACHE_BITS: u32 = 8;
pub const CALL_CACHE_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// Its place is given by the top bits of the factor times the sum of its two keys.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub struct CachedCall {
    /// The goal's [`Cell::key_bits`].
    pub goal: u64,
    /// The cell of the goal's module, plus the number of the `call/N` in the upper half.
    pub context: u64,
    pub pred: u64,
}

impl Machine {
    /// Notes that the `call/N` that is running finds `pred` for a goal, and passes the arguments as they are.
    #[inline]
    pub(super) fn cache_call(&mut self, goal: Cell, module: Atom, extra: usize, pred: PredId) {
        if let Some(&Some(call)) = self.code.meta_calls.get(extra) {
            let (goal, context) =
                (goal.key_bits(), Cell::atom(module).bits() + (u64::from(call.as_u32()) << 32));
            let place = goal.wrapping_add(context).wrapping_mul(CALL_CACHE_FACTOR)
                >> (u64::BITS - CALL_CACHE_BITS);
            self.native.calls[place as usize] =
                CachedCall { goal, context, pred: pred.as_u32().into() };
            self.code.has_cached_calls = true;
        }
    }

    pub(crate) fn forget_cached_calls(&mut self) {
        if std::mem::take(&mut self.code.has_cached_calls) {
            self.native.calls.fill(CachedCall::default());
        }
    }
}
