//! Puts blocks in an order in which every edge leads forward and the likeliest successor comes
//! next. Blocks that cannot be reached are dropped, and those that only fail become one.

use crate::{Block, BlockData, BlockKind, Function, Terminator};
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

pub fn order(function: &mut Function) {
    share_failure(function);
    let count = function.blocks.len();
    let mut postorder = Vec::with_capacity(count);
    let mut seen = EntitySet::with_capacity(count);
    let mut pending = vec![(Function::ENTRY, false)];
    while let Some((block, finished)) = pending.pop() {
        if finished {
            postorder.push(block);
        } else if seen.insert(block) {
            pending.push((block, true));
            let successors = function.blocks[block].terminator.successors();
            pending.extend(successors.map(|next| (next, false)));
        }
    }
    let mut numbers = SecondaryMap::with_default(Function::ENTRY);
    numbers.resize(count);
    let mut blocks = PrimaryMap::with_capacity(postorder.len());
    for block in postorder.into_iter().rev() {
        let empty = BlockData::failing(BlockKind::Plain, 0);
        numbers[block] = blocks.push(std::mem::replace(&mut function.blocks[block], empty));
    }
    for data in blocks.values_mut() {
        data.terminator.retarget(|block| numbers[block]);
    }
    function.blocks = blocks;
}

fn share_failure(function: &mut Function) {
    let failures: Vec<Block> =
        function.blocks.keys().filter(|&block| function.blocks[block].is_failure()).collect();
    let fails = |block: Block| failures.binary_search(&block).is_ok();
    for data in function.blocks.values_mut() {
        match data.terminator {
            Terminator::Jump { target, .. } if fails(target) => data.terminator = Terminator::Fail,
            _ => data.terminator.retarget(|block| if fails(block) { failures[0] } else { block }),
        }
    }
}
