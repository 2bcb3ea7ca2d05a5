//! Where a function's values and continuations are kept: registers, slots and lists of live slots.

use super::op::Src;
use crate::Catalogue;
use tllp_ir::{self as ir, BlockKind, Function, Inst, Terminator, TooComplex};
use tllp_store::{Continuation, Kind, REGISTER_COUNT};

pub fn continuations(
    function: &Function,
    catalogue: &Catalogue,
) -> (Box<[u32]>, Box<[Continuation]>) {
    let slots = |kind: &BlockKind| kind.live_slots().unwrap_or_default().to_vec();
    let live: Box<[u32]> = function.resumptions().flat_map(|(_, kind)| slots(kind)).collect();
    let mobilities = function.mobilities(|id| catalogue.builtin(id).ends_construct);
    let mut start = 0;
    let continuations = function.resumptions().map(|(block, kind)| {
        let own = &live[start..][..slots(kind).len()];
        start += own.len();
        Continuation {
            native: std::ptr::null::<u8>().into(),
            bytecode: std::ptr::null(),
            live: own.as_ptr(),
            live_count: own.len() as u32,
            saved: function.saved_words(block) as u32,
            closes_scope: function.blocks[block].closes_scope(),
            mobility: mobilities[block].0,
            frame_slots: mobilities[block].1,
            pred: function.pred.as_u32(),
            kind: Kind::Emulated.into(),
            is_alternative: matches!(kind, BlockKind::Retry { .. }),
            has_frame: kind.live_slots().is_some(),
        }
    });
    let continuations = continuations.collect();
    (live, continuations)
}

/// Gives each value a register that no other on the same path has, above those that carry the
/// arguments of calls. A return starts anew, since no register survives a call. Also gives a spare.
pub fn allocate_registers(function: &Function) -> Result<(Vec<u32>, usize), TooComplex> {
    let exit_arity = |inst: &Inst| if let Inst::Exit(exit) = inst { exit.args.len() } else { 0 };
    let call_arity = |data: &ir::BlockData| {
        let called = match &data.terminator {
            Terminator::Call { args, .. } | Terminator::Execute { args, .. } => args.len(),
            _ => 0,
        };
        data.insts.iter().map(exit_arity).fold(called, usize::max)
    };
    let scratch = function.blocks.values().map(call_arity).fold(function.arity(), usize::max);
    let mut registers = vec![0; function.value_count as usize];
    let mut first_free = vec![scratch as u32 + 1; function.blocks.len()];
    for (block, data) in function.blocks.iter() {
        let mut next = first_free[block.as_u32() as usize];
        let defs = data.insts.iter().flat_map(Inst::defs).chain(data.terminator.def());
        for (index, value) in data.params.iter().copied().chain(defs).enumerate() {
            let is_argument = block == Function::ENTRY && index < data.params.len();
            registers[value.as_u32() as usize] = if is_argument { index as u32 } else { next };
            next += u32::from(!is_argument);
        }
        let frame_fits = |inst: &Inst| !matches!(inst, Inst::Allocate { slots } if slot(*slots).0 >= Src::FRAME_END);
        if next as usize > REGISTER_COUNT || !data.insts.iter().all(frame_fits) {
            return Err(TooComplex);
        } else if !matches!(data.terminator, Terminator::Call { .. }) {
            for successor in data.terminator.successors() {
                let free = &mut first_free[successor.as_u32() as usize];
                *free = next.max(*free);
            }
        }
    }
    Ok((registers, scratch))
}

pub fn slot(slot: u32) -> Src {
    Src(tllp_store::layout::frame::slot(slot) as usize)
}
