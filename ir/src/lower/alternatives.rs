//! Trying one thing and then another, with a choice point only where it cannot be avoided.
//!
//! An alternative starts with a *guard*: its head and leading tests. The guard runs in a shallow
//! scope, where failure is a jump that undoes the guard's own bindings. Only a guard that succeeds,
//! and is not followed by a cut, pushes the choice point.

use super::{Flow, Lowerer, State};
use crate::goal::Goal;
use crate::{Block, BlockKind, Inst, Terminator, Trailing, Value};

/// A guard with no cut after it takes the tests among this many leading goals.
const MAX_UNCUT_GUARD: usize = 8;

/// An alternative's goals, divided at the end of its guard.
#[derive(Clone, Copy)]
pub struct Split<'g> {
    pub guard: &'g [Goal],
    /// The cut that follows the guard, if there is one.
    pub commit: &'g [Goal],
    pub rest: &'g [Goal],
}

/// A guard that is being lowered.
pub struct Scope {
    /// The state at its start, and the tops of the trail and the heap there.
    pub before: State,
    pub mark: (Value, Value),
    /// The blocks that fail in it, and whether each has trailed.
    pub failures: Vec<(Block, bool)>,
}

impl<'g> Split<'g> {
    pub fn of(goals: &'g [Goal]) -> Self {
        let shallow = goals.iter().take_while(|goal| goal.is_shallow()).count();
        if let Some(Goal::CutTo(_)) = goals.get(shallow) {
            return Self {
                guard: &goals[..shallow],
                commit: &goals[shallow..=shallow],
                rest: &goals[shallow + 1..],
            };
        }
        let steps = goals[..shallow].iter().enumerate().filter(|(_, goal)| !goal.is_checkpoint());
        let leading =
            steps.take_while(|(_, goal)| !matches!(goal, Goal::Invoke(..))).take(MAX_UNCUT_GUARD);
        let tests = leading.filter(|(_, goal)| !matches!(goal, Goal::Is(..) | Goal::Expect(..)));
        let end = tests.last().map_or(0, |(last, _)| last + 1);
        Self { guard: &goals[..end], commit: &[], rest: &goals[end..] }
    }

    pub fn commits(&self) -> bool {
        !self.commit.is_empty()
    }
}

impl Lowerer {
    /// Runs `guard`, which is told how to trail its last binding, ahead of another alternative.
    /// Gives the state after it, and that in which the other alternative starts.
    pub(super) fn attempt(
        &mut self,
        mut state: State,
        commits: bool,
        guard: impl FnOnce(&mut Self, State, Trailing) -> Flow,
    ) -> (Flow, Flow) {
        let mark = (self.value(), self.value());
        self.emit(&state, Inst::Mark { trail: mark.0, heap: mark.1 });
        let last = if commits { self.trailing() } else { Trailing::Always };
        self.scopes.push(Scope { before: state.clone(), mark, failures: Vec::new() });
        state.trailed = false;
        let mut passed = guard(self, state, last);
        let Scope { before, failures, .. } =
            self.scopes.pop().expect("the guard has left its scopes");
        let failed = self.gather(failures, mark).map(|block| State { block, ..before.clone() });
        let mut retried = None;
        if let Some(state) = &mut passed {
            if !commits && self.direct {
                let block = std::mem::replace(&mut state.block, self.block(BlockKind::Plain));
                self.terminate(block, Terminator::Bail);
            } else if !commits {
                retried = Some(self.push_choice(state, &before, mark));
            }
            state.trailed |= before.trailed;
        }
        (passed, self.merge(failed.into_iter().chain(retried)))
    }

    /// Leads the blocks that failed to one block, undoing on the way what they have bound.
    fn gather(
        &mut self,
        failures: Vec<(Block, bool)>,
        (trail, heap): (Value, Value),
    ) -> Option<Block> {
        let those =
            |trailed| failures.iter().filter(move |edge| edge.1 == trailed).map(|edge| edge.0);
        let undo = self.funnel(those(true).collect());
        if let Some(block) = undo {
            self.function.blocks[block].insts.push(Inst::Undo { trail, heap });
        }
        self.funnel(those(false).chain(undo).collect())
    }

    fn funnel(&mut self, blocks: Vec<Block>) -> Option<Block> {
        if blocks.len() < 2 {
            return blocks.first().copied();
        }
        let target = self.block(BlockKind::Plain);
        for block in blocks {
            self.terminate(block, Terminator::Jump { target, args: Vec::new() });
        }
        Some(target)
    }

    /// Pushes a choice point that backtracks to `before`, and gives the state there.
    fn push_choice(&mut self, state: &mut State, before: &State, mark: (Value, Value)) -> State {
        let next = self.block(BlockKind::Plain);
        let alternative =
            self.block(BlockKind::Retry { saved: Vec::new(), live: None, pickup: false });
        let mark = state.trailed.then_some(mark);
        self.terminate(state.block, Terminator::Try { mark, next, alternative });
        (state.block, state.choice) = (next, None);
        let mut retried = State { block: alternative, current: false, ..before.clone() };
        retried.forget_fields();
        retried
    }
}
