//! The instructions.

use crate::{Block, BuiltinId, Comparison, ConstId, Expr, Key, PredId, Site, Type, Value};
use serde::{Deserialize, Serialize};
use tllp_frontend::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Operand {
    Value(Value),
    /// A value that is read from its slot of the frame.
    Slot(u32, Value),
    Atom(Atom),
    Int(i64),
}

/// An operand with what is known of it at this use, which lets a back end leave out tests.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Typed {
    pub operand: Operand,
    pub ty: Type,
}

/// Which bindings are recorded on the trail.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Trailing {
    /// Those of variables older than the newest choice point.
    IfOlder,
    /// All, because they may be undone without a choice point, or before it is pushed.
    Always,
}

/// What becomes of a resource that a test finds.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[repr(u64)]
pub enum Usage {
    Take,
    /// Its use is undone at once, as under `\+`, so it may as well be left where it is.
    Peek,
    /// The test binds nothing, and only saves a choice point ahead of a pick-up that would fail.
    Probe,
}

/// One heap cell of a term that is being built.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Piece {
    Operand(Operand),
    /// A new variable, with a value if it is used again.
    Fresh(Option<Value>),
    Functor(Atom, u32),
    /// A list cell that starts at this position of the same run of cells.
    List(u32),
    /// A structure that starts at this position.
    Struct(u32),
}

#[derive(Clone, PartialEq, Debug)]
pub enum Inst {
    /// Follows references. Direct code bails out at an unbound variable.
    Deref {
        dst: Value,
        src: Operand,
    },
    /// Loads arguments, numbered from 0, of a term known to have the key.
    Unpack {
        src: Operand,
        key: Key,
        fields: Vec<(u32, Value)>,
    },
    /// Allocates a run of cells. `dst` is the list, structure or variable at its start.
    Build {
        dst: Value,
        ty: Type,
        cells: Vec<Piece>,
    },
    Constant {
        dst: Value,
        id: ConstId,
        ty: Type,
    },
    /// Binds an unbound variable to something that is no variable.
    Bind {
        var: Operand,
        value: Operand,
        trailing: Trailing,
    },
    /// Evaluates to a number, or throws.
    Eval {
        dst: Value,
        expr: Expr<Typed>,
        site: Site,
    },
    /// Notes the tops of the trail and the heap.
    Mark {
        trail: Value,
        heap: Value,
    },
    /// Goes back to a mark: shallow backtracking.
    Undo {
        trail: Value,
        heap: Value,
    },
    GetChoice {
        dst: Value,
    },
    /// Removes the choice points newer than this one, which may make cleanup handlers due.
    Cut {
        choice: Operand,
    },
    /// Names the place to blame for errors in the library predicate that is about to be called.
    Blame {
        site: Site,
    },
    /// Adds one to a counter, for `--stats`.
    Count {
        counter: Counter,
    },
    /// Pushes a frame with this many slots.
    Allocate {
        slots: u32,
    },
    Store {
        slot: u32,
        src: Value,
    },
    /// Stops for the collector, an interrupt or woken goals if any is due. Only first in an entry or a
    /// return.
    CheckHeap,
    Exit(Box<Exit>),
    /// Brings a new [`crate::entry`] into scope. It repeats the entry's flags, and the arity of its head.
    AddResource {
        pred: PredId,
        entry: Operand,
        flags: i64,
        arity: usize,
    },
    /// The entry that a pick-up, or its retry, has just found.
    Found {
        dst: Value,
    },
    /// Uses an entry up, unless it is unlimited.
    Consume {
        entry: Operand,
    },
    /// Notes the time and the resources in scope, for [`Test::CloseScope`].
    OpenScope,
    /// Moves the time on by a small integer.
    Advance {
        ticks: Operand,
    },
}

/// Leaves for careful code if a condition holds. Direct code bails out instead.
#[derive(Clone, PartialEq, Debug)]
pub struct Exit {
    pub condition: Condition,
    /// Its number among the function's [`crate::Exits`].
    pub number: u32,
    pub args: Vec<Operand>,
    /// The mark (trail, heap) to go back to first.
    pub undo: Option<(Value, Value)>,
    /// Whether a frame is released once the arguments are read.
    pub pop: bool,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Condition {
    /// A binding has woken a goal, or a cut has made a cleanup handler due.
    Due,
    /// The program has changed in a way that the function assumed it would not.
    Outdated,
    /// One of these terms may hold an attributed variable.
    Attributed(Vec<Operand>),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Counter {
    Inferences,
    ChoicePoints,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Test {
    /// Whether a dereferenced value is of the type.
    HasType {
        value: Typed,
        ty: Type,
    },
    /// If it fails, it has undone the bindings that it has trailed.
    Unify {
        left: Typed,
        right: Typed,
        trailing: Trailing,
    },
    /// `==/2`, on dereferenced values.
    Identical {
        left: Typed,
        right: Typed,
    },
    Compare {
        comparison: Comparison,
        sides: [Expr<Typed>; 2],
        site: Site,
    },
    /// Calls a deterministic built-in, which may return a value.
    Builtin {
        id: BuiltinId,
        args: Vec<Operand>,
        result: Option<Value>,
        trailing: Trailing,
        site: Site,
    },
    /// Uses the first resource that matches, for a call whose other answers would be cut.
    FirstResource {
        pred: PredId,
        args: Vec<Typed>,
        trailing: Trailing,
        usage: Usage,
    },
    /// Takes what has been added since the newest open scope out of scope, and goes back to its time. Fails
    /// if one of those resources is neither consumed nor covered by an `erase`.
    CloseScope,
    /// Whether the predicate's return leads straight to a [`Test::CloseScope`], which can then serve a
    /// scope at the end of the clause too. With `in_frame`, the continuation is in the frame.
    ReturnsToClose {
        in_frame: bool,
    },
    /// In direct code: calls a member of the direct form, for a result of the type.
    Invoke {
        member: u32,
        args: Vec<Operand>,
        result: Value,
        ty: Type,
    },
}

#[derive(Clone, PartialEq, Debug)]
pub enum Terminator {
    Jump {
        target: Block,
        args: Vec<Operand>,
    },
    Branch {
        test: Test,
        yes: Block,
        no: Block,
    },
    /// Dereferences `src` into `dst`, and branches on its key.
    Switch {
        src: Typed,
        dst: Value,
        var: Block,
        cases: Vec<(Key, Block)>,
        default: Block,
    },
    /// Compares ahead of the clauses that ask for it. It never throws: `unknown` is for leaves that
    /// are not numbers, for errors and for NaN.
    Guard {
        comparison: Comparison,
        sides: [Expr<Typed>; 2],
        yes: Block,
        no: Block,
        unknown: Block,
    },
    /// Looks for the facts among a predicate's resources that may match dereferenced arguments, of which
    /// `$unset` matches anything. `several` starts with the choice point for the others.
    Pickup {
        pred: PredId,
        args: Vec<Typed>,
        only: Block,
        several: Block,
        none: Block,
    },
    /// Pushes a choice point, which backtracks to the mark (trail, heap) if one is given.
    Try {
        mark: Option<(Value, Value)>,
        next: Block,
        alternative: Block,
    },
    Call {
        pred: PredId,
        args: Vec<Operand>,
        next: Block,
    },
    /// A last call. With `pop`, the frame is released once the arguments are read.
    Execute {
        pred: PredId,
        args: Vec<Operand>,
        pop: bool,
    },
    /// Returns. With `wake`, any goals that are due run first.
    Proceed {
        pop: bool,
        wake: bool,
    },
    Fail,
    /// In direct code: succeeds with the output.
    Return {
        value: Operand,
    },
    /// In direct code: has the call start again in the general code.
    Bail,
}

impl Operand {
    pub fn value(self) -> Option<Value> {
        match self {
            Operand::Value(value) | Operand::Slot(_, value) => Some(value),
            Operand::Atom(_) | Operand::Int(_) => None,
        }
    }
}
