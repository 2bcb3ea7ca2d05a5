//! From the core language to the IR, by running the clauses on what is known at compile time.
//!
//! A [`State`] is a place in the code with the knowledge that holds there. Each step takes one and
//! gives the states that follow, and emits only the tests whose outcome the state leaves open. A
//! step that cannot succeed gives `None`.

mod alternatives;
mod arithmetic;
mod body;
mod exits;
mod outlook;
mod resources;
mod select;
mod state;
mod unify;

pub(crate) use alternatives::Split;

use crate::exits::Target;
use crate::goal::Predicate;
use crate::{Block, BlockData, BlockKind, Function, Inst, Mode, Operand, Terminator, Value};
use alternatives::Scope;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use state::State;

/// A guess, which spares most functions the copying of their blocks.
const BLOCKS_PER_CLAUSE: usize = 24;

type Flow = Option<State>;

struct Lowerer {
    function: Function,
    /// The clause that new blocks belong to.
    clause: u32,
    /// The shallow scopes around the current goal, outermost first.
    scopes: Vec<Scope>,
    /// While a clause's guard is lowered ahead of other clauses: that clause and those.
    remaining_clauses: Vec<usize>,
    /// The number of each exit.
    exits: FxHashMap<Target, u32>,
    /// Whether this is direct code, which bails out where it would need the heap or the stack.
    direct: bool,
    /// The block that does nothing but backtrack.
    backtrack: Block,
}

/// Lowers a predicate, or with a `mode` the member of a direct form. Also gives where its exits lead.
pub fn predicate(predicate: &Predicate, mode: Option<&Mode>) -> (Function, Vec<Target>) {
    let function = Function {
        pred: predicate.id,
        blocks: PrimaryMap::with_capacity(BLOCKS_PER_CLAUSE * predicate.clauses.len()),
        value_count: 0,
        mode: mode.cloned(),
        direct: Vec::new(),
        exits: None,
    };
    let mut lowerer = Lowerer {
        function,
        clause: 0,
        scopes: Vec::new(),
        remaining_clauses: Vec::new(),
        exits: FxHashMap::default(),
        direct: mode.is_some(),
        backtrack: Function::ENTRY,
    };
    let entry = lowerer.block(BlockKind::Entry);
    lowerer.backtrack = lowerer.block(BlockKind::Plain);
    let params: Vec<Value> = (0..predicate.arity).map(|_| lowerer.value()).collect();
    let mut state = State::new(entry, params.iter().copied().map(Operand::Value).collect());
    for (&param, input) in params.iter().zip(mode.iter().flat_map(|mode| &mode.inputs)) {
        state.define(param, input.1, None);
    }
    state.current = !predicate.outlives_changes;
    lowerer.function.blocks[entry].params = params;
    select::clauses(&mut lowerer, &predicate.clauses, state);
    let mut exits: Vec<(Target, u32)> = lowerer.exits.into_iter().collect();
    exits.sort_by_key(|exit| exit.1);
    (lowerer.function, exits.into_iter().map(|exit| exit.0).collect())
}

impl Lowerer {
    fn block(&mut self, kind: BlockKind) -> Block {
        self.function.blocks.push(BlockData::failing(kind, self.clause))
    }

    fn value(&mut self) -> Value {
        self.function.value_count += 1;
        Value::from_u32(self.function.value_count - 1)
    }

    fn emit(&mut self, state: &State, inst: Inst) {
        self.function.blocks[state.block].insts.push(inst);
    }

    fn terminate(&mut self, block: Block, terminator: Terminator) {
        self.function.blocks[block].terminator = terminator;
    }

    /// The same knowledge, in a new block for a branch to lead to.
    fn fork(&mut self, state: &State) -> State {
        State { block: self.block(BlockKind::Plain), ..state.clone() }
    }

    /// Ends `state` with a test, and gives the states in which it holds and in which it does not.
    fn branch(&mut self, state: State, test: crate::Test) -> (State, State) {
        let (yes, no) = (self.fork(&state), self.fork(&state));
        self.terminate(state.block, Terminator::Branch { test, yes: yes.block, no: no.block });
        (yes, no)
    }

    /// Ends `state` with a test, and fails unless it holds. The test may have bound variables.
    fn require_binding(&mut self, mut state: State, test: crate::Test) -> State {
        state.note_binding();
        self.require(state, test)
    }

    /// Ends `state` with a test, and fails unless it holds.
    fn require(&mut self, state: State, test: crate::Test) -> State {
        let (yes, no) = (self.block(BlockKind::Plain), self.failure(state.trailed));
        self.terminate(state.block, Terminator::Branch { test, yes, no });
        State { block: yes, ..state }
    }

    /// In direct code, ends a state that the inference did not expect. Otherwise leaves it be.
    fn unless_direct(&mut self, flow: Flow) -> Flow {
        match flow {
            Some(state) if self.direct => self.terminate(state.block, Terminator::Bail),
            flow => return flow,
        }
        None
    }

    /// The type of a number that has been computed.
    fn number_type(&self) -> crate::Type {
        self.function.number_type()
    }

    fn fail(&mut self, state: State) -> Flow {
        self.fail_from(state.block, state.trailed);
        None
    }

    /// A block for a branch that fails.
    fn failure(&mut self, trailed: bool) -> Block {
        if self.scopes.is_empty() {
            return self.backtrack;
        }
        let block = self.block(BlockKind::Plain);
        self.fail_from(block, trailed);
        block
    }

    fn fail_from(&mut self, block: Block, trailed: bool) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.failures.push((block, trailed));
        }
    }
}
