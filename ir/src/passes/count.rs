//! Counts calls and choice points, for `--stats`. Both engines run the same counts.

use crate::{Counter, Function, Inst, Terminator};

pub fn count(function: &mut Function) {
    for data in function.blocks.values_mut() {
        let counter = match data.terminator {
            Terminator::Call { .. } | Terminator::Execute { .. } | Terminator::Pickup { .. } => {
                Counter::Inferences
            }
            Terminator::Try { .. } => Counter::ChoicePoints,
            _ => continue,
        };
        data.insts.push(Inst::Count { counter });
    }
}
