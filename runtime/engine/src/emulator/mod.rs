//! The emulator: the IR as bytecode for a register machine, and the loop that runs it.

mod assemble;
mod coverage;
mod op;
mod places;
mod print;
mod run;

pub use coverage::Coverage;
pub use op::Op;

use crate::program::{Constant, ExitsId, Stage};
use std::rc::Rc;
use std::sync::Arc;
use tllp_ir::Function;
use tllp_store::{Cell, Continuation, LiveContinuations, NativeCode};

/// The code of a predicate, or of one clause of a clause set.
#[derive(Default)]
pub struct Unit {
    /// Its IR, if it may be compiled further.
    pub(crate) function: Option<Arc<Function>>,
    ops: Box<[Op]>,
    /// The position of each block among them.
    starts: Box<[u32]>,
    /// The constants that operands point at.
    pool: Vec<Box<[Cell]>>,
    /// One for each of the function's resumptions.
    pub(crate) continuations: Box<[Continuation]>,
    /// The lists of live slots that the continuations point into.
    live: Box<[u32]>,
    pub(crate) native: Option<NativeCode>,
    pub(crate) stage: Stage,
    pub(crate) ticket: u64,
    pub(crate) exits: Option<ExitsId>,
    /// The program's epoch when it was made.
    pub(crate) epoch: u32,
}

/// The constants of a single clause, which are numbered from `first` but are not among the program's.
#[derive(Clone)]
pub(crate) struct OwnConstants {
    pub first: usize,
    pub items: Rc<[Constant]>,
}

impl Unit {
    /// Code from an object, which has continuations of its own and no bytecode.
    pub(crate) fn linked(code: NativeCode, epoch: u32) -> Box<Self> {
        Box::new(Self { native: Some(code), stage: Stage::Final, epoch, ..Self::default() })
    }

    #[inline]
    pub(crate) fn entry(&self) -> *const Op {
        self.ops.as_ptr()
    }

    /// Whether nothing returns or backtracks into it.
    pub(crate) fn is_idle(&self, on_stack: &LiveContinuations) -> bool {
        !self.continuations.iter().any(|place| on_stack.contains(&std::ptr::from_ref(place)))
    }

    /// The memory that it holds, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let constants = self
            .ops
            .iter()
            .map(Op::untrapped)
            .map(|op| if let Op::Copy { term, .. } = op { term.size() } else { 0 });
        let cells = constants.chain(self.pool.iter().map(|chunk| chunk.len())).sum::<usize>();
        size_of::<Self>()
            + 2 * size_of_val(&*self.ops)
            + size_of_val(&*self.continuations)
            + size_of_val(&*self.live)
            + cells * size_of::<Cell>()
    }
}

/// The code for a call of a predicate that heads resources. See [`crate::resources`].
pub(crate) fn resource_call(store: &tllp_store::Store, pool: u32, arity: usize) -> Box<[Op]> {
    let entry = op::Src(std::ptr::from_ref(&store.regs.x[arity]) as usize);
    [Op::PickupForCall { pool }, Op::Consume { entry }, Op::ExecuteClosure { entry, arity }].into()
}
