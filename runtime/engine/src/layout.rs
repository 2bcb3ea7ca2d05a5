//! The offsets by which generated code reaches the engine's part of a machine.

use crate::Machine;
use crate::execute::native::BAILED_FLAGS;
use crate::resources::FilterView;
use std::mem::offset_of;
use tllp_ir::PredId;
use tllp_store::Store;

// The offsets of the store's registers then hold from the start of a machine too.
const _: () = assert!(offset_of!(Machine, store) == 0 && offset_of!(Store, regs) == 0);

pub mod machine {
    use super::*;
    pub use tllp_store::layout::registers::*;

    pub const ENTRIES: i32 = offset_of!(Machine, native.entries) as i32;
    pub const CONSTANTS: i32 = offset_of!(Machine, native.constants) as i32;
    pub const FILTERS: i32 = offset_of!(Machine, native.filters) as i32;
    pub const CURRENT: i32 = offset_of!(Machine, native.current) as i32;
    pub const TOO_DEEP: i32 = offset_of!(Machine, native.too_deep) as i32;
    pub const EXIT: i32 = offset_of!(Machine, native.exit) as i32;
    pub const NATIVE_FLOOR: i32 = offset_of!(Machine, native.floor) as i32;

    pub fn bailed(pred: PredId) -> i32 {
        (offset_of!(Machine, native.bailed) + pred.as_u32() as usize % BAILED_FLAGS) as i32
    }
}

pub mod filter {
    use super::*;

    pub const COUNTS: i32 = offset_of!(FilterView, counts) as i32;
    pub const MASK: i32 = offset_of!(FilterView, mask) as i32;
    pub const TIME_FACTOR: i32 = offset_of!(FilterView, time_factor) as i32;

    pub fn of(pred: PredId) -> i32 {
        pred.as_u32() as i32 * size_of::<FilterView>() as i32
    }
}
