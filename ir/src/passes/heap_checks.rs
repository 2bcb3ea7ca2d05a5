//! Places the checks at which code stops for the collector and for interrupts.
//!
//! They stand where the live values are known without a map: at the entry, which has just its
//! arguments, and at returns, which have just the frame. The heap has room past its limit for what
//! runs between two checks. Every loop passes an entry that calls, so it can be interrupted.

use crate::{Block, BlockKind, Function, Inst, Terminator, Test};
use cranelift_entity::SecondaryMap;

pub fn heap_checks(function: &mut Function) {
    let mut allocates = SecondaryMap::<Block, bool>::new();
    let mut calls = false;
    for (block, data) in function.blocks.iter().rev() {
        let builds = |inst: &Inst| {
            matches!(inst, Inst::Build { .. } | Inst::Constant { .. } | Inst::Eval { .. })
        };
        calls |= matches!(data.terminator, Terminator::Call { .. } | Terminator::Execute { .. });
        allocates[block] = data.insts.iter().any(builds)
            || matches!(data.terminator, Terminator::Branch { test: Test::Builtin { .. }, .. })
            || function.local_successors(block).any(|next| allocates[next]);
    }
    for (block, data) in function.blocks.iter_mut() {
        let needed = match data.kind {
            BlockKind::Entry => calls || allocates[block],
            BlockKind::Return { .. } => allocates[block],
            BlockKind::Plain | BlockKind::Retry { .. } => false,
        };
        if needed {
            data.insts.insert(0, Inst::CheckHeap);
        }
    }
}
