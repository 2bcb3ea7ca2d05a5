//! The bytecode.

use crate::builtin::Builtin;
use crate::program::ExitsId;
use std::rc::Rc;
use tllp_ir::{Comparison, Counter, InlineOp, PredId, Site, Trailing, Usage};
use tllp_store::{Cell, Continuation, StoredTerm, Tag};

/// Where an operand is: the address of a register or a constant, or, if it is below
/// [`Src::FRAME_END`], an offset into the frame. So reading one takes no branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Src(pub usize);

impl Src {
    /// No system maps memory this low.
    pub const FRAME_END: usize = 1 << 16;
}

/// The address of a register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Dst(pub *mut Cell);

/// The distance to another instruction.
pub type Jump = i32;

#[derive(Clone, Copy)]
pub enum Piece {
    Copy(Src),
    Fresh(Dst),
    /// A pointer to the cell at this position of the run.
    Inner(Tag, u32),
}

/// A step of an expression on small integers, in postfix order.
#[derive(Clone, Copy)]
pub enum Step {
    Push(Src),
    Unary(InlineOp),
    Binary(InlineOp),
    /// A binary function with this right operand.
    With(InlineOp, Src),
}

/// One expression or two.
pub struct Arithmetic {
    /// For when every value is a small integer. Empty if that cannot be.
    pub steps: Box<[Step]>,
    /// For everything else: a [`crate::execute::Postfix`] and its leaves.
    pub postfix: Box<[u64]>,
    pub leaves: Box<[Src]>,
}

pub struct BuiltinCall {
    pub builtin: &'static Builtin,
    pub args: Box<[Src]>,
    pub trailing: Trailing,
    pub site: Site,
}

pub type Moves = Box<[(Dst, Src)]>;

/// What it takes to leave by a side exit.
pub struct Exit {
    pub exits: ExitsId,
    pub number: u32,
    /// How many values it passes, and the moves that put them in the first registers.
    pub count: usize,
    pub moves: Moves,
    /// The mark (trail, heap) to go back to.
    pub undo: Option<(Src, Src)>,
    pub pop: bool,
}

pub enum Op {
    Move {
        moves: Moves,
    },
    Deref {
        dst: Dst,
        src: Src,
    },
    /// Loads words of a compound.
    Unpack {
        src: Src,
        fields: Box<[(u32, Dst)]>,
    },
    /// Builds a run of cells, and points `dst` at it with the tag.
    Put {
        dst: Dst,
        tag: Tag,
        cells: Box<[Piece]>,
    },
    Copy {
        dst: Dst,
        term: Rc<StoredTerm>,
    },
    Bind {
        var: Src,
        value: Src,
        trailing: Trailing,
    },
    Eval {
        dst: Dst,
        arithmetic: Box<Arithmetic>,
    },
    Mark {
        trail: Dst,
        heap: Dst,
    },
    Undo {
        trail: Src,
        heap: Src,
    },
    GetLevel {
        dst: Dst,
    },
    Cut {
        choice: Src,
    },
    Blame {
        site: Site,
    },
    Count {
        counter: Counter,
    },
    Allocate {
        slots: u32,
    },
    Store {
        slot: u32,
        src: Src,
    },
    /// The first `live` registers hold terms. At an entry, `entered` is the predicate.
    CheckHeap {
        live: u32,
        entered: Option<PredId>,
    },
    ExitIfDue {
        exit: Box<Exit>,
    },
    ExitIfOutdated {
        exit: Box<Exit>,
    },
    ExitIfAttributed {
        terms: Box<[Src]>,
        exit: Box<Exit>,
    },
    /// Starts an alternative: pops the choice point, and reloads what it saved.
    Trust {
        saved: Box<[Dst]>,
    },
    /// The same for a pick-up, whose choice point stays while it has more candidates.
    RetryPickup {
        saved: Box<[Dst]>,
    },
    AddResource {
        pred: PredId,
        entry: Src,
        flags: i64,
    },
    Found {
        dst: Dst,
    },
    Consume {
        entry: Src,
    },
    OpenScope,
    Advance {
        ticks: Src,
    },
    /// The first and the last instruction for a call of a predicate that heads resources.
    PickupForCall {
        pool: u32,
    },
    ExecuteClosure {
        entry: Src,
        arity: usize,
    },

    Jump {
        target: Jump,
    },
    /// Goes on, with the head and tail loaded, if `src` dereferences to a list cell.
    GetList {
        src: Src,
        dst: Dst,
        head: Dst,
        tail: Dst,
        var: Jump,
        default: Jump,
    },
    /// `cases` is sorted by key: an immediate cell, or the header of a compound.
    Switch {
        src: Src,
        dst: Dst,
        cases: Box<[(u64, Jump)]>,
        var: Jump,
        default: Jump,
    },
    /// `tags` has a bit for each tag that passes.
    HasTag {
        src: Src,
        tags: u8,
        no: Jump,
    },
    Unify {
        left: Src,
        right: Src,
        trailing: Trailing,
        no: Jump,
    },
    Identical {
        left: Src,
        right: Src,
        no: Jump,
    },
    Compare {
        comparison: Comparison,
        arithmetic: Box<Arithmetic>,
        no: Jump,
    },
    Guard {
        comparison: Comparison,
        arithmetic: Box<Arithmetic>,
        no: Jump,
        unknown: Jump,
    },
    Builtin {
        call: Box<BuiltinCall>,
        dst: Dst,
        no: Jump,
    },
    FirstResource {
        pred: PredId,
        args: Box<[Src]>,
        trailing: Trailing,
        usage: Usage,
        no: Jump,
    },
    /// Goes on if it finds just one candidate.
    Pickup {
        pred: PredId,
        args: Box<[Src]>,
        several: Jump,
        none: Jump,
    },
    /// Pushes the choice point of a pick-up, with its cursor.
    TryPickup {
        alternative: *const Continuation,
        saved: Box<[Src]>,
    },
    CloseScope {
        no: Jump,
    },
    ReturnsToClose {
        in_frame: bool,
        no: Jump,
    },
    /// Pushes a choice point, which goes back to the mark (trail, heap) if there is one.
    Try {
        alternative: *const Continuation,
        saved: Box<[Src]>,
        mark: Option<Box<(Src, Src)>>,
    },
    Call {
        pred: PredId,
        moves: Moves,
        next: *const Continuation,
    },
    Execute {
        pred: PredId,
        moves: Moves,
        pop: bool,
    },
    Proceed {
        pop: bool,
    },
    Fail,
    /// Stands for an instruction that has not been reached since the traps were set.
    Trap {
        original: Box<Op>,
    },
}

impl Op {
    pub fn untrapped(&self) -> &Self {
        if let Op::Trap { original } = self { original } else { self }
    }

    pub(super) fn jumps_mut(&mut self) -> Vec<&mut Jump> {
        match self {
            Op::Jump { target: no }
            | Op::HasTag { no, .. }
            | Op::Unify { no, .. }
            | Op::Identical { no, .. }
            | Op::Compare { no, .. }
            | Op::FirstResource { no, .. }
            | Op::CloseScope { no }
            | Op::ReturnsToClose { no, .. }
            | Op::Builtin { no, .. } => vec![no],
            Op::GetList { var, default, .. } => vec![var, default],
            Op::Switch { cases, var, default, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([var, default]).collect()
            }
            Op::Guard { no, unknown, .. } => vec![no, unknown],
            Op::Pickup { several, none, .. } => vec![several, none],
            _ => Vec::new(),
        }
    }
}
