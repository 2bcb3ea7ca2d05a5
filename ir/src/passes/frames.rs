//! Decides what lives in the frame and what in choice points.
//!
//! A path gets a frame just before its first call that is not a last call, so a body of built-ins
//! has none. A value that is needed after a call is stored once, before that call, and read from its
//! slot from then on. No slot is ever reused, since a choice point may still need its value.

use crate::liveness::{LiveIn, ValueSet, live_in};
use crate::{Block, BlockKind, Function, Inst, Operand, Terminator, Test, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Where the live values are, at one point.
#[derive(Clone, Default)]
struct Places {
    has_frame: bool,
    /// Those that have been stored.
    stored: ValueSet,
    /// Those of them that are in no register any more.
    evicted: ValueSet,
}

struct Layout<'f> {
    function: &'f mut Function,
    live_in: LiveIn,
    /// The slot of each stored value, by clause.
    slots: FxHashMap<u32, FxHashMap<Value, u32>>,
    /// The edges into each block, each with its source and the places there.
    incoming: SecondaryMap<Block, Vec<(Block, Places)>>,
}

pub fn frames(function: &mut Function) {
    let live_in = live_in(function);
    let incoming = SecondaryMap::with_capacity(function.blocks.len());
    let mut layout = Layout { function, live_in, slots: FxHashMap::default(), incoming };
    for block in layout.function.blocks.keys() {
        if !layout.function.blocks[block].is_failure() {
            let places = layout.enter(block);
            layout.visit(block, places);
        }
    }
    for data in layout.function.blocks.values_mut() {
        for inst in &mut data.insts {
            if let Inst::Allocate { slots } = inst {
                *slots = layout.slots.get(&data.clause).map_or(0, |all| all.len() as u32);
            }
        }
    }
}

impl Layout<'_> {
    /// The places at the start of a block. Edges that have less in the frame than others catch up.
    fn enter(&mut self, block: Block) -> Places {
        let mut edges = std::mem::take(&mut self.incoming[block]);
        if !edges.iter().any(|edge| edge.1.has_frame) {
            return Places::default();
        }
        let live = self.live_in[block].clone();
        let evicted_somewhere =
            |value: &Value| edges.iter().any(|edge| edge.1.evicted.contains(value));
        let evicted = live.filtered(evicted_somewhere);
        for (source, places) in &mut edges {
            self.store(*source, places, &evicted);
        }
        let stored_everywhere =
            |value: &Value| edges.iter().all(|edge| edge.1.stored.contains(value));
        Places { has_frame: true, stored: live.filtered(stored_everywhere), evicted }
    }

    fn visit(&mut self, block: Block, mut places: Places) {
        let data = &mut self.function.blocks[block];
        let slots = self.slots.entry(data.clause).or_default();
        let mut locate = |operand: &mut Operand| match *operand {
            Operand::Value(value) if places.evicted.contains(&value) => {
                *operand = Operand::Slot(slots[&value], value);
            }
            _ => {}
        };
        for inst in &mut data.insts {
            inst.each_operand_mut(&mut locate);
            if let Inst::Exit(exit) = inst {
                exit.pop = places.has_frame;
            }
        }
        data.terminator.each_operand_mut(&mut locate);
        if let Terminator::Branch { test: Test::ReturnsToClose { in_frame }, .. } =
            &mut data.terminator
        {
            *in_frame = places.has_frame;
        }

        match data.terminator {
            Terminator::Execute { ref mut pop, .. } | Terminator::Proceed { ref mut pop, .. } => {
                *pop = places.has_frame;
            }
            Terminator::Call { next, .. } => {
                self.store(block, &mut places, &self.live_in[next].clone());
                let live = self.resume(block, next, places);
                self.function.blocks[next].kind = BlockKind::Return { live };
            }
            Terminator::Try { next, alternative, .. } => {
                let unstored =
                    self.live_in[alternative].iter().filter(|value| !places.stored.contains(value));
                let saved = unstored.copied().collect();
                let live =
                    places.has_frame.then_some(self.resume(block, alternative, places.clone()));
                let pickup = self.function.is_pickup(alternative);
                self.function.blocks[alternative].kind = BlockKind::Retry { saved, live, pickup };
                self.incoming[next].push((block, places));
            }
            _ => {
                let data = &self.function.blocks[block];
                for next in data.terminator.successors() {
                    // Most blocks have no frame, and an edge without one matters only to a join.
                    let matters =
                        places.has_frame || matches!(data.terminator, Terminator::Jump { .. });
                    if matters && !self.function.blocks[next].is_failure() {
                        self.incoming[next].push((block, places.clone()));
                    }
                }
            }
        }
    }

    /// Adds an edge over which no register survives. Gives the slots that are live across it.
    fn resume(&mut self, source: Block, target: Block, mut places: Places) -> Vec<u32> {
        let slots = &self.slots[&self.function.blocks[source].clause];
        let live = self.live_in[target].iter().filter(|value| places.stored.contains(value));
        let live = live.map(|value| slots[value]).collect();
        places.evicted = places.stored.clone();
        self.incoming[target].push((source, places));
        live
    }

    /// Ends `block` with a frame that holds `values`.
    fn store(&mut self, block: Block, places: &mut Places, values: &[Value]) {
        let data = &mut self.function.blocks[block];
        let slots = self.slots.entry(data.clause).or_default();
        if !std::mem::replace(&mut places.has_frame, true) {
            data.insts.push(Inst::Allocate { slots: 0 });
        }
        for &src in values {
            if places.stored.insert(src) {
                let next = slots.len() as u32;
                data.insts.push(Inst::Store { slot: *slots.entry(src).or_insert(next), src });
            }
        }
    }
}
