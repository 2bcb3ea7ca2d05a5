//! Dividing a predicate's blocks among routines.
//!
//! The entry, each return and each alternative starts a routine, which takes the blocks that it
//! reaches by itself. A block that several routines reach is copied into each if little follows it,
//! and otherwise starts a routine of its own.

use cranelift_codegen::entity::{EntityRef, SecondaryMap};
use cranelift_module::FuncId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use tllp_engine::execute::native::REGISTER_ARGS;
use tllp_engine::program::Coverage;
use tllp_ir::liveness::live_in;
use tllp_ir::{Block, BlockKind, Function, Inst, Terminator, Test, Value};

/// The most code that is copied, in instructions.
const MAX_COPIED: usize = 32;

pub struct Routine {
    pub id: FuncId,
    pub root: Block,
    /// Its blocks, in order.
    pub blocks: Vec<Block>,
    /// The values that it is given, in registers as far as those go, and then in the machine's.
    pub inputs: Vec<Value>,
}

pub struct Partition {
    /// In the order of their roots.
    pub routines: Vec<Routine>,
    /// The blocks that only the failure of a guard's assumptions leads to.
    pub cold: SecondaryMap<Block, bool>,
    /// The blocks that have continuations, in order.
    pub resumptions: Vec<Block>,
    /// The blocks that are left to the emulator, each with the address of its bytecode and its live values.
    pub unreached: FxHashMap<Block, (usize, Vec<Value>)>,
    /// The arguments that are not passed in registers. They stay in the machine's until a call.
    resident: Vec<Value>,
}

impl Routine {
    /// What follows the predicate's name in its own.
    pub fn part(&self) -> String {
        if self.root == Function::ENTRY { String::new() } else { format!(".{}", self.root) }
    }

    pub fn register_inputs(&self) -> usize {
        self.inputs.len().min(REGISTER_ARGS)
    }

    /// For an alternative, the blocks up to whose end nothing has touched the stack on any path.
    pub fn keeping_choice(&self, function: &Function) -> FxHashSet<Block> {
        let (mut intact, mut spoiled) = (FxHashSet::default(), FxHashSet::default());
        if !matches!(function.blocks[self.root].kind, BlockKind::Retry { pickup: false, .. }) {
            return intact;
        }
        for &block in &self.blocks {
            let data = &function.blocks[block];
            if !spoiled.contains(&block)
                && !data
                    .insts
                    .iter()
                    .any(|inst| matches!(inst, Inst::Allocate { .. } | Inst::Cut { .. }))
            {
                intact.insert(block);
            }
            // Some built-ins cut, and a call leaves the routine.
            if !intact.contains(&block)
                || matches!(
                    data.terminator,
                    Terminator::Try { .. } | Terminator::Branch { test: Test::Builtin { .. }, .. }
                )
            {
                spoiled.extend(data.terminator.successors());
            }
        }
        intact
    }
}

impl Partition {
    pub fn of(function: &Function, coverage: Option<&Coverage>) -> Self {
        let bytecode = |block: Block| coverage.and_then(|it| it.unreached[block.index()]);
        let resident = function.blocks[Function::ENTRY]
            .params
            .get(REGISTER_ARGS..)
            .unwrap_or_default()
            .to_vec();
        let live_in = live_in(function);
        let mut routines: Vec<Routine> = Vec::new();
        let mut unreached = FxHashMap::default();
        let mut reached_by = SecondaryMap::<Block, BTreeSet<usize>>::new();
        for (block, data) in function.blocks.iter() {
            let mut owners = std::mem::take(&mut reached_by[block]);
            if let Some(address) = bytecode(block) {
                owners.iter().for_each(|&owner| routines[owner].blocks.push(block));
                unreached.insert(block, (address, live_in[block].to_vec()));
                continue;
            }
            if data.kind != BlockKind::Plain || owners.len() > 1 && !is_small(function, block) {
                let given = if data.kind == BlockKind::Plain { &live_in[block][..] } else { &[] };
                let inputs = data
                    .params
                    .iter()
                    .chain(given)
                    .copied()
                    .filter(|value| !resident.contains(value))
                    .collect();
                owners = BTreeSet::from([routines.len()]);
                routines.push(Routine {
                    id: FuncId::new(0),
                    root: block,
                    blocks: Vec::new(),
                    inputs,
                });
            }
            owners.iter().for_each(|&owner| routines[owner].blocks.push(block));
            function.local_successors(block).for_each(|next| reached_by[next].extend(&owners));
        }
        let resumptions = function.resumptions().map(|(block, _)| block).collect();
        let mut cold = cold_blocks(function);
        unreached.keys().for_each(|&block| cold[block] = true);
        Self { routines, cold, resumptions, resident, unreached }
    }

    /// Direct code is one function.
    pub fn whole(function: &Function, id: FuncId) -> Self {
        let inputs = function.blocks[Function::ENTRY].params.clone();
        let routines = vec![Routine {
            id,
            root: Function::ENTRY,
            blocks: function.blocks.keys().collect(),
            inputs,
        }];
        Self {
            routines,
            cold: cold_blocks(function),
            resumptions: Vec::new(),
            resident: Vec::new(),
            unreached: FxHashMap::default(),
        }
    }

    pub fn rooted_at(&self, block: Block) -> Option<&Routine> {
        self.routines
            .binary_search_by_key(&block, |routine| routine.root)
            .ok()
            .map(|index| &self.routines[index])
    }

    /// The register of the machine in which an argument stays, if it does.
    pub fn home(&self, value: Value) -> Option<usize> {
        self.resident
            .iter()
            .position(|&resident| resident == value)
            .map(|index| REGISTER_ARGS + index)
    }

    /// The register of the machine for an input of a routine that is past those in registers.
    pub fn spill(&self, input: usize) -> usize {
        input + self.resident.len()
    }
}

fn is_small(function: &Function, root: Block) -> bool {
    let (mut pending, mut size) = (BTreeSet::from([root]), 0);
    while let Some(block) = pending.pop_first().filter(|_| size <= MAX_COPIED) {
        size += function.blocks[block].size();
        pending.extend(function.local_successors(block));
    }
    size <= MAX_COPIED
}

fn cold_blocks(function: &Function) -> SecondaryMap<Block, bool> {
    let mut cold = SecondaryMap::with_default(true);
    for (block, data) in function.blocks.iter() {
        cold[block] =
            cold[block] && data.kind == BlockKind::Plain || data.terminator == Terminator::Bail;
        let unknown = if let Terminator::Guard { unknown, .. } = data.terminator {
            Some(unknown)
        } else {
            None
        };
        for next in function.local_successors(block).filter(|&next| Some(next) != unknown) {
            cold[next] &= cold[block];
        }
    }
    cold
}
