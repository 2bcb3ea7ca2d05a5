//! Places the checks at which code stops for the collector and for interrupts.
//!
//! They stand where the live values are known without a map: at the entry, which has just its
//! arguments, and at returns, which have just the frame. The heap has room past its limit for what
//! runs between two checks. Every entry has one, so a loop can be interrupted, and a caller can leave
//! it to its callee to run the goals that are due.

use crate::{Block, BlockKind, Function, Inst, Terminator, Test};
use cranelift_entity::SecondaryMap;

pub fn heap_checks(function: &mut Function) {
    let mut allocates = SecondaryMap::<Block, bool>::new();

    for (block, data) in function.blocks.iter().rev() {
        let builds = |inst: &Inst| {
            matches!(
                inst,
                Inst::Build { .. }
                    | Inst::Constant { .. }
                    | Inst::Eval { .. }
                    | Inst::OpenScope
                    | Inst::Advance { .. }
            )
        };
        allocates[block] = data.insts.iter().any(builds)
            || matches!(
                data.terminator,
                Terminator::Branch { test: Test::Builtin { .. } | Test::FirstResource { .. }, .. }
                    | Terminator::Pickup { .. }
            )
            || function.local_successors(block).any(|next| allocates[next]);
    }
    for (block, data) in function.blocks.iter_mut() {
        let needed = match data.kind {
            BlockKind::Entry => true,
            BlockKind::Return { .. } => allocates[block],
            BlockKind::Plain | BlockKind::Retry { .. } => false,
        };
        if needed {
            data.insts.insert(0, Inst::CheckHeap);
        }
    }
}
