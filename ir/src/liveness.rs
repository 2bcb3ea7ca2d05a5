//! Which values are needed where.

use crate::{Block, Function, Value};
use cranelift_entity::SecondaryMap;
use std::collections::BTreeSet;

/// For each block, the values that it or a later block reads from registers without defining them.
/// A block's parameters are not among them. Once frames are laid out, nothing is live into a return.
pub type LiveIn = SecondaryMap<Block, Vec<Value>>;

pub fn live_in(function: &Function) -> LiveIn {
    let mut live_in = LiveIn::new();
    for (block, data) in function.blocks.iter().rev() {
        let mut live = live_before_terminator(function, &live_in, block);
        for inst in data.insts.iter().rev() {
            for def in inst.defs() {
                live.remove(&def);
            }
            inst.each_use(&mut |value| {
                live.insert(value);
            });
        }
        live_in[block] = live.into_iter().filter(|value| !data.params.contains(value)).collect();
    }
    live_in
}

/// What the successors of a block need, but for the value that its terminator defines.
pub fn live_out(function: &Function, live_in: &LiveIn, block: Block) -> BTreeSet<Value> {
    let terminator = &function.blocks[block].terminator;
    let needed = terminator.successors().into_iter().flat_map(|next| &live_in[next]);
    needed.copied().filter(|&value| Some(value) != terminator.def()).collect()
}

pub fn live_before_terminator(
    function: &Function,
    live_in: &LiveIn,
    block: Block,
) -> BTreeSet<Value> {
    let mut live = live_out(function, live_in, block);
    function.blocks[block].terminator.each_use(&mut |value| {
        live.insert(value);
    });
    live
}
