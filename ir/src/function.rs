//! A predicate's code: a graph of blocks in SSA form, with no cycles. A loop is a last call.

use crate::direct::Member;
use crate::{Inst, Mode, PredId, Terminator, Test, Type};
use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "v");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "block");

#[derive(Clone, Debug)]
pub struct Function {
    pub pred: PredId,
    /// Once compiled, every edge leads to a later block.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub value_count: u32,
    /// How it is called, if it is a member of a direct form.
    pub mode: Option<Mode>,
    /// The members of its direct form, if it has one. The first is the predicate itself.
    pub(crate) direct: Vec<Member>,
    /// What is behind its side exits, if it has any.
    pub exits: Option<Box<crate::Exits>>,
}

#[derive(Clone, Debug)]
pub struct BlockData {
    pub kind: BlockKind,
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub terminator: Terminator,
    /// The clause whose frame it uses, if it uses one.
    pub clause: u32,
}

/// How control reaches a block.
#[derive(Clone, PartialEq, Debug)]
pub enum BlockKind {
    /// By a call, with the arguments as its parameters.
    Entry,
    /// By a jump or a branch.
    Plain,
    /// By the return from a call, with nothing in registers. It lists the live slots of the frame.
    Return { live: Vec<u32> },
    /// By backtracking, which pops the choice point. It lists the values that the choice point
    /// holds, and the live slots of the frame if there is one. The choice point of a `pickup` also holds
    /// a cursor of two words, and stays while that has more resources to give.
    Retry { saved: Vec<Value>, live: Option<Vec<u32>>, pickup: bool },
}

impl Function {
    pub const ENTRY: Block = Block(0);

    pub fn arity(&self) -> usize {
        self.blocks[Self::ENTRY].params.len()
    }

    /// What arithmetic gives. Direct code bails out at any other number.
    pub fn number_type(&self) -> Type {
        if self.mode.is_some() { Type::INT } else { Type::NUMBER }
    }

    /// What [`Inst::Deref`] gives.
    pub fn dereferenced_type(&self) -> Type {
        if self.mode.is_some() { Type::NONVAR } else { Type::DEREFERENCED }
    }

    /// A measure of the work of compiling it further.
    pub fn size(&self) -> usize {
        self.blocks.values().map(BlockData::size).sum()
    }

    /// The blocks that `block` goes on to by itself, without a return or backtracking in between.
    pub fn local_successors(&self, block: Block) -> impl Iterator<Item = Block> {
        let successors = self.blocks[block].terminator.successors();
        successors.filter(|&next| self.blocks[next].kind == BlockKind::Plain)
    }

    /// The blocks that have a continuation, in order.
    pub fn resumptions(&self) -> impl Iterator<Item = (Block, &BlockKind)> {
        let kinds = self.blocks.iter().map(|(block, data)| (block, &data.kind));
        kinds.filter(|(_, kind)| matches!(kind, BlockKind::Return { .. } | BlockKind::Retry { .. }))
    }

    /// The values that the choice point for an alternative holds.
    pub fn saved(&self, alternative: Block) -> &[Value] {
        match &self.blocks[alternative].kind {
            BlockKind::Retry { saved, .. } => saved,
            _ => &[],
        }
    }

    /// Whether an alternative is the retry of a pick-up.
    pub fn is_pickup(&self, alternative: Block) -> bool {
        matches!(self.blocks[alternative].kind, BlockKind::Retry { pickup: true, .. })
    }

    /// How many words the choice point for an alternative holds.
    pub fn saved_words(&self, alternative: Block) -> usize {
        self.saved(alternative).len() + 2 * usize::from(self.is_pickup(alternative))
    }
}

impl BlockKind {
    /// The live slots of the frame that a return or a retry starts with, if it starts with one.
    pub fn live_slots(&self) -> Option<&[u32]> {
        match self {
            BlockKind::Return { live } => Some(live),
            BlockKind::Retry { live, .. } => live.as_deref(),
            BlockKind::Entry | BlockKind::Plain => None,
        }
    }
}

impl BlockData {
    /// A block of a clause that fails, until it is given another terminator.
    pub(crate) fn failing(kind: BlockKind, clause: u32) -> Self {
        Self { kind, params: Vec::new(), insts: Vec::new(), terminator: Terminator::Fail, clause }
    }

    pub fn size(&self) -> usize {
        let cells =
            |inst: &Inst| if let Inst::Build { cells, .. } = inst { cells.len() / 4 } else { 0 };
        let searches = matches!(
            self.terminator,
            Terminator::Pickup { .. } | Terminator::Branch { test: Test::FirstResource { .. }, .. }
        );
        1 + 8 * usize::from(searches) + self.insts.iter().map(|inst| 1 + cells(inst)).sum::<usize>()
    }

    /// Whether it does nothing but backtrack, so that any edge may lead to it in any state.
    pub fn is_failure(&self) -> bool {
        self.kind == BlockKind::Plain
            && self.params.is_empty()
            && self.insts.is_empty()
            && matches!(self.terminator, Terminator::Fail)
    }

    /// Whether it is a return that closes a scope before anything else. See [`Test::ReturnsToClose`].
    pub fn closes_scope(&self) -> bool {
        matches!(self.kind, BlockKind::Return { .. })
            && self.insts.iter().all(|inst| *inst == Inst::CheckHeap)
            && matches!(self.terminator, Terminator::Branch { test: Test::CloseScope, .. })
    }
}
