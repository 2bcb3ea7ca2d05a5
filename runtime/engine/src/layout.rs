//! The offsets by which generated code reaches the engine's part of a machine.

use crate::Machine;
use crate::execute::CachedCall;
use crate::execute::native::BAILED_FLAGS;
use crate::resources::{Front, Member, Node, View, Witness};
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
    pub const VIEWS: i32 = offset_of!(Machine, native.views) as i32;
    pub const CURSOR: i32 = offset_of!(Machine, native.cursor) as i32;
    pub const DEATHS: i32 = offset_of!(Machine, native.deaths) as i32;
    pub const CURRENT: i32 = offset_of!(Machine, native.current) as i32;
    pub const TOO_DEEP: i32 = offset_of!(Machine, native.too_deep) as i32;
    pub const EXIT: i32 = offset_of!(Machine, native.exit) as i32;
    pub const NATIVE_FLOOR: i32 = offset_of!(Machine, native.floor) as i32;

    pub const IS_WATCHED: i32 = offset_of!(Machine, resources.keeps_all) as i32;
    pub const CALLS: i32 = offset_of!(Machine, native.calls) as i32;

    pub fn bailed(pred: PredId) -> i32 {
        (offset_of!(Machine, native.bailed) + pred.as_u32() as usize % BAILED_FLAGS) as i32
    }
}

pub mod view {
    use super::*;

    pub const BUCKETS: i32 = offset_of!(View, buckets) as i32;
    pub const NODES: i32 = offset_of!(View, nodes.start) as i32;
    pub const NODE_COUNT: i32 = offset_of!(View, nodes.length) as i32;
    pub const BASE_KEY: i32 = offset_of!(View, base_key) as i32;
    pub const WEIGHTS: i32 = offset_of!(View, weights) as i32;
    pub const NEXT: i32 = offset_of!(View, next) as i32;
    pub const WITNESSES: i32 = offset_of!(View, witnesses) as i32;
    pub const MULTIPLIER: i32 = offset_of!(View, multiplier) as i32;
    pub const SHIFT: i32 = offset_of!(View, shift) as i32;
    pub const TIME_FACTOR: i32 = offset_of!(View, time_factor) as i32;
    pub const IS_COUNTED: i32 = offset_of!(View, is_counted) as i32;
}

/// From the address of the nodes, plus a position times the size of a node.
pub mod node {
    use super::*;

    pub const SIZE: i32 = size_of::<Node>() as i32;
    pub const KEY: i32 = offset_of!(Node, key) as i32 - SIZE;
    pub const ENTRY: i32 = offset_of!(Node, entry) as i32 - SIZE;
    pub const NEXT: i32 = offset_of!(Node, next) as i32 - SIZE;
    pub const SKIP: i32 = offset_of!(Node, skip) as i32 - SIZE;
    pub const SHADOWED: i32 = offset_of!(Node, shadowed) as i32 - SIZE;
    pub const LENGTH: i32 = offset_of!(Node, length) as i32 - SIZE;
}

/// The same for witnesses.
pub mod witness {
    use super::*;

    pub const SIZE: i32 = size_of::<Witness>() as i32;
    pub const POSITION: i32 = offset_of!(Witness, position) as i32 - SIZE;
    pub const DEATH: i32 = offset_of!(Witness, death) as i32 - SIZE;
}

pub mod cached_call {
    use super::*;

    pub const SIZE: i32 = size_of::<CachedCall>() as i32;
    pub const GOAL: i32 = offset_of!(CachedCall, goal) as i32;
    pub const CONTEXT: i32 = offset_of!(CachedCall, context) as i32;
    pub const PRED: i32 = offset_of!(CachedCall, pred) as i32;
}

pub mod front {
    use super::*;

    pub const MEMBERS: i32 = offset_of!(Front, members.start) as i32;
    pub const MEMBER_COUNT: i32 = offset_of!(Front, members.length) as i32;
    pub const MEMBER_SIZE: i32 = size_of::<Member>() as i32;
    pub const LASTING: i32 = offset_of!(Front, lasting) as i32;
    pub const ROOM: i32 = offset_of!(Front, room) as i32;
    pub const FIRST_INDEX: i32 = offset_of!(Front, first_index) as i32;
    pub const NUMBER: i32 = offset_of!(Front, number) as i32;
}
