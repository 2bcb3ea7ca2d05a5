//! Calling a predicate that heads resources, where code does not look them up by itself: the predicate has rules
//! or clauses too, or the call comes through `call/N`, or a tool is watching.
//!
//! The call runs three instructions: `pickup_timed_resource`, `consume` and `execute_closure`. The first leaves
//! the entry in the register after the arguments, and the cut barrier in the next.

use super::entry::{Entry, NONE};
use super::pickup::FINISHED;
use super::search::Situation;
use crate::Machine;
use crate::execute::Next;
use crate::observer::Event;
use smallvec::SmallVec;
use tllp_frontend::names;
use tllp_ir::PredId;
use tllp_store::{Cell, Kind};

/// The choice point holds the cursor and the pool's number, and then the arguments.
const WORDS: usize = 3;

impl Machine {
    #[inline(always)]
    pub(crate) fn call_resources(&mut self, number: u32) -> Next {
        let pool = &self.resources.pools[number as usize];
        if pool.front.members.is_empty() && !self.is_observed() {
            self.tables.note_look_up(number);
            Next::Clauses(pool.pred)
        } else {
            Next::Emulate(&raw const pool.code[0])
        }
    }

    #[inline(always)]
    fn has_clauses(&self, number: u32) -> bool {
        let pool = &self.resources.pools[number as usize];
        pool.has_clauses && self.program[pool.pred].clause_count() > 0
    }

    /// Gives what runs instead of the next instruction, if anything does. It leaves a choice point only if there is
    /// another candidate, or a program clause to fall back on.
    #[inline(never)]
    pub(crate) fn pickup_timed_resource(&mut self, number: u32) -> Option<Next> {
        let pool = &self.resources.pools[number as usize];
        let (pred, args) =
            (pool.pred, SmallVec::<[Cell; 8]>::from_slice(&self.store.regs.x[..pool.arity]));
        if self.is_observed() {
            self.observe_search(number, pred, &args);
        }
        let has_clauses = self.has_clauses(number);
        let Some(entry) = self.pickup(number, &args) else {
            return Some(if has_clauses { Next::Clauses(pred) } else { Next::Fail });
        };
        let (barrier, [next, how]) = (self.store.newest_choice().to_cell(), self.native.cursor);
        if (has_clauses || how != FINISHED)
            && let Err(exception) = self.store.push_search(
                Kind::ResourceRetry,
                &[next, how, Cell::int(number.into())],
                args.len(),
            )
        {
            return Some(Next::Throw(exception));
        }
        self.hand_over(entry, args.len(), barrier);
        None
    }

    /// Backtracks into a call.
    #[inline(never)]
    pub(crate) fn retry_resource(&mut self) -> Next {
        let barrier = self.store.resume_search(WORDS, &mut self.resources).to_cell();
        let words = self.store.search_words();
        let (mut cursor, number) = ([words[0], words[1]], words[2].int_value() as u32);
        let found = if cursor == [NONE, FINISHED] { None } else { self.follow_cursor(&mut cursor) };
        if found.is_some() && (cursor[1] != FINISHED || self.has_clauses(number)) {
            self.store.search_words()[..2].copy_from_slice(&cursor);
        } else {
            self.store.pop_choice();
        }
        let pool = &self.resources.pools[number as usize];
        let Some(entry) = found else { return Next::Clauses(pool.pred) };
        let after_pickup = &raw const pool.code[1];
        self.hand_over(entry, pool.arity, barrier);
        Next::Emulate(after_pickup)
    }

    #[inline(always)]
    fn hand_over(&mut self, entry: Entry, arity: usize, barrier: Cell) {
        if self.is_observed() {
            let goal = self.called_goal(self.resources.pools[entry.pool() as usize].pred);
            self.observe(Event::Tried(entry.id(), goal));
        }
        self.store.regs.x[arity..][..2].copy_from_slice(&[entry.cell(), barrier]);
    }

    /// Reports a search that is going to find nothing.
    #[cold]
    fn observe_search(&mut self, number: u32, pred: PredId, args: &[Cell]) {
        let (goal, at) = (self.called_goal(pred), Situation::of(&self.store));
        let mut search = self.start_search(number, args, &at, false);
        while let Some(entry) =
            self.resources.pools[number as usize].take_candidate(&mut search, args, &at)
        {
            if self.store.unifiable(goal, entry.head()) {
                return;
            }
        }
        self.observe(Event::Missed(pred, goal));
    }

    /// A fact is unified with the arguments. A compiled rule is called with those, its free variables and the cut
    /// barrier.
    #[inline(never)]
    pub(crate) fn execute_closure(&mut self, entry: Entry, arity: usize) -> Next {
        let (head, closure, barrier) =
            (entry.head(), entry.closure(), self.store.regs.x[arity + 1]);
        if closure == Cell::NIL {
            return if self.unify_arguments(head) { Next::Proceed } else { Next::Fail };
        }
        let Some(compiled) = closure.as_compound().filter(|closure| closure.name() == names::CALL)
        else {
            return self.execute_rule_term(head, closure, barrier).unwrap_or_else(Next::Throw);
        };
        let extra = compiled.args().skip(1).chain([barrier]);
        self.store.regs.x[arity..]
            .iter_mut()
            .zip(extra)
            .for_each(|(register, value)| *register = value);
        Next::Call(PredId::from_u32(compiled.arg(0).int_value() as u32))
    }

    /// Unifies the arguments of `head` with the registers.
    #[inline(always)]
    pub(super) fn unify_arguments(&mut self, head: Cell) -> bool {
        head.arguments().enumerate().all(|(index, own)| {
            let arg = self.store.regs.x[index];
            arg == own || self.store.unify(arg, own)
        })
    }
}
