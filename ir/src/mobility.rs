//! Which returns still work from a copy of their frame, after the choice points of their time are gone. Tabling
//! suspends a call by copying them.

use crate::{Block, BlockKind, BuiltinId, Function, Inst, Operand, Terminator, Test, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[repr(u8)]
pub enum Mobility {
    /// What follows cuts to a choice point, or ends a construct such as `catch/3`, from before the call.
    #[default]
    Fixed,
    Movable,
    /// It is movable, and what follows can only fail, so it needs none of its callers.
    Final,
}

/// What the code from the start of a block on may do.
#[derive(Clone, Copy)]
struct Outlook {
    /// The earliest block that begins something which it ends.
    begun_in: u32,
    may_return: bool,
}

impl Function {
    /// The mobility of each return, and the size of its frame. A built-in that `ends_construct` gets what began that as
    /// its first argument.
    pub fn mobilities(
        &self,
        ends_construct: impl Fn(BuiltinId) -> bool,
    ) -> SecondaryMap<Block, (Mobility, u32)> {
        let mut mobilities = SecondaryMap::new();
        if !self.resumptions().any(|(_, kind)| matches!(kind, BlockKind::Return { .. })) {
            return mobilities;
        }
        // A parameter may come from anywhere, so it counts as made at the entry.
        let (mut made_in, mut is_choice) =
            (SecondaryMap::<Value, u32>::new(), SecondaryMap::<Value, bool>::new());
        let mut frame_slots = FxHashMap::default();
        for (block, data) in self.blocks.iter() {
            for value in data.insts.iter().flat_map(Inst::defs).chain(data.terminator.def()) {
                made_in[value] = block.as_u32();
            }
            for inst in &data.insts {
                match *inst {
                    Inst::GetChoice { dst } => is_choice[dst] = true,
                    Inst::Deref { dst, src } => {
                        made_in[dst] = src.value().map_or(0, |src| made_in[src])
                    }
                    Inst::Allocate { slots } => _ = frame_slots.insert(data.clause, slots),
                    _ => {}
                }
            }
        }
        let origin = |operand: &Operand| operand.value().map_or(0, |value| made_in[value]);
        let mut outlooks =
            SecondaryMap::with_default(Outlook { begun_in: u32::MAX, may_return: false });
        for (block, data) in self.blocks.iter().rev() {
            let Outlook { mut begun_in, mut may_return } = outlooks[block];
            for next in data.terminator.successors() {
                begun_in = begun_in.min(outlooks[next].begun_in);
                may_return |= outlooks[next].may_return;
            }
            let mut note_choice = |operand: &Operand| {
                if operand.value().is_some_and(|value| is_choice[value]) {
                    begun_in = begun_in.min(origin(operand));
                }
            };
            data.insts.iter().for_each(|inst| inst.each_operand(&mut note_choice));
            data.terminator.each_operand(&mut note_choice);
            for inst in &data.insts {
                if let Inst::Cut { choice } = inst {
                    begun_in = begun_in.min(origin(choice));
                }
            }
            match &data.terminator {
                Terminator::Branch { test: Test::CloseScope, .. } => begun_in = 0,
                Terminator::Branch { test: Test::Builtin { id, args, .. }, .. }
                    if ends_construct(*id) =>
                {
                    begun_in = begun_in.min(args.first().map_or(0, origin));
                }
                Terminator::Execute { .. } | Terminator::Proceed { .. } => may_return = true,
                _ => {}
            }
            outlooks[block] = Outlook { begun_in, may_return };
            if matches!(data.kind, BlockKind::Return { .. })
                && begun_in >= block.as_u32()
                && let Some(&slots) = frame_slots.get(&data.clause)
            {
                mobilities[block] =
                    (if may_return { Mobility::Movable } else { Mobility::Final }, slots);
            }
        }
        mobilities
    }
}
