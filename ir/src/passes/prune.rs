//! Removes values that nothing uses, and the instructions and parameters that only made them.

use crate::{Function, Inst, Piece, Terminator, Value};
use cranelift_entity::EntitySet;

pub fn prune(function: &mut Function) {
    let mut used = EntitySet::<Value>::with_capacity(function.value_count as usize);
    let is_direct = function.mode.is_some();
    // The graph has no cycles, so one backward sweep sees every use before its definition.
    for block in function.blocks.keys().rev() {
        let params = match function.blocks[block].terminator {
            Terminator::Jump { target, .. } => function.blocks[target].params.clone(),
            _ => Vec::new(),
        };
        let data = &mut function.blocks[block];
        if let Terminator::Jump { args, .. } = &mut data.terminator {
            let mut params = params.iter();
            args.retain(|_| params.next().is_some_and(|&param| used.contains(param)));
        }
        data.terminator.each_use(&mut |value| {
            used.insert(value);
        });
        data.insts.reverse();
        data.insts.retain_mut(|inst| keep(inst, is_direct, &mut used));
        data.insts.reverse();
    }
    for data in function.blocks.values_mut().skip(1) {
        data.params.retain(|&param| used.contains(param));
    }
}

/// Whether `inst` is needed. If so, trims it and marks what it uses.
fn keep(inst: &mut Inst, is_direct: bool, used: &mut EntitySet<Value>) -> bool {
    let defs = inst.defs();
    // Direct code bails out where it dereferences an unbound variable, and has dropped tests on that account.
    let bails_out = is_direct && matches!(inst, Inst::Deref { .. });
    let has_effect = defs.is_empty() || matches!(inst, Inst::Eval { .. }) || bails_out;
    if !has_effect && !defs.iter().any(|&def| used.contains(def)) {
        return false;
    }
    inst.each_operand(&mut |operand| {
        if let Some(value) = operand.value() {
            used.insert(value);
        }
    });
    inst.each_use(&mut |value| {
        used.insert(value);
    });
    match inst {
        Inst::Unpack { fields, .. } => fields.retain(|field| used.contains(field.1)),
        Inst::Build { cells, .. } => {
            for cell in cells {
                if let Piece::Fresh(var) = cell {
                    *var = var.filter(|&value| used.contains(value));
                }
            }
        }
        _ => {}
    }
    true
}
