//! Finishes direct code, which has no heap, trail or choice points: it bails out where it would
//! allocate or bind, and what it would mark, undo and cut is nothing.

use crate::{Function, Inst, Terminator};

pub fn bail_out(function: &mut Function) {
    for data in function.blocks.values_mut() {
        if data.insts.iter().any(|inst| {
            matches!(inst, Inst::Build { .. } | Inst::Constant { .. } | Inst::Bind { .. })
        }) {
            (data.insts, data.terminator) = (Vec::new(), Terminator::Bail);
        }
        for inst in &mut data.insts {
            if let Inst::Exit(exit) = inst {
                exit.args.clear();
            }
        }
        data.insts.retain(|inst| !matches!(inst, Inst::Undo { .. } | Inst::Cut { .. }));
    }
    super::order(function);
    super::prune(function);
}
