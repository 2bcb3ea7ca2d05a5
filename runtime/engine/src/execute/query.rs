//! Queries: running a goal from Rust, one answer at a time.
//!
//! A query starts with a barrier, a choice point that neither failure nor an exception passes. Queries
//! nest: one that is opened while another is open has to be closed before the other goes on.

use super::Next;
use super::dispatch::Exit;
use crate::Machine;
use crate::observer::Event;
use std::time::Instant;
use tllp_frontend::names;
use tllp_ir::{PredId, Site};
use tllp_store::{Cell, ChoiceId, Exception, Kind, Result, Slot};

/// Each open query may hold native stack, so there is a limit to them.
const MAX_DEPTH: usize = 128;

/// An open query. It has to be given to [`Machine::close_query`].
#[must_use]
pub struct Query {
    barrier: ChoiceId,
    /// Holds its goal or argument.
    term: Slot,
    /// What runs for the next answer, unless there can be none.
    next: Option<Next>,
    bags: usize,
}

impl Machine {
    /// Opens a query that calls `goal` in `user`.
    pub fn open_query(&mut self, goal: Cell) -> Result<Query> {
        let call = self.system_pred("call", 1);
        self.open_call(call, goal)
    }

    /// Opens a query that calls a predicate of one argument.
    pub fn open_call(&mut self, pred: PredId, argument: Cell) -> Result<Query> {
        if self.control.depth == MAX_DEPTH {
            return Err(self.store.resource_error("nested_queries"));
        }
        self.store.push_search(Kind::Barrier, &[], 0)?;
        if self.control.depth == self.control.query_terms.len() {
            self.control.query_terms.push(self.store.new_slot());
        }
        let term = self.control.query_terms[self.control.depth];
        self.store.set_slot_untrailed(term, argument);
        self.control.depth += 1;
        Ok(Query {
            barrier: self.store.newest_choice(),
            term,
            next: Some(Next::Call(pred)),
            bags: self.control.bags.len(),
        })
    }

    /// The goal or argument that a query was opened with, where it is now. Any cell from before
    /// [`Self::next_answer`] may have been moved by the collector.
    pub fn query_term(&self, query: &Query) -> Cell {
        self.store.slot(query.term).deref()
    }

    /// Finds the next answer, if there is one. The ball of an exception lasts until the machine
    /// next runs, and [`Self::error_site`] has its place.
    pub fn next_answer(&mut self, query: &mut Query) -> Result<bool> {
        let Some(next) = query.next.take() else { return Ok(false) };
        if matches!(next, Next::Call(_)) {
            self.store.regs.x[0] = self.query_term(query);
            self.store.return_to_query();
        }
        let started = (self.program.features.counts && self.control.depth == 1).then(Instant::now);
        let outcome = match self.advance(next) {
            Exit::Finished(outcome) => outcome,
            Exit::Native(code) => self.run_native(code),
        };
        self.statistics.querying += started.map(|it| it.elapsed()).unwrap_or_default();
        if matches!(outcome, Ok(true) | Err(Exception::Stop(_))) {
            self.observe(Event::Reached);
        }
        if let Ok(true) = outcome {
            query.next = Some(Next::Fail);
        }
        outcome
    }

    /// Whether a query that has just given an answer has left a choice point.
    pub fn may_have_more(&self, query: &Query) -> bool {
        query.next.is_some() && self.store.newest_choice() != query.barrier
    }

    /// Ends a query, and undoes its bindings. The ball of its exception is lost.
    pub fn close_query(&mut self, query: Query) -> Result<()> {
        self.store.cut_to(query.barrier);
        self.store.set_slot_untrailed(query.term, Cell::NIL);
        self.store.forget_due();
        self.orphan_cleanups();
        self.store.restore_choice(&mut self.resources);
        self.abandon_tables();
        self.abandon_alarms();
        self.store.pop_choice();
        self.drop_bags(query.bags);
        self.control.depth -= 1;
        let Some(handlers) = self.take_due_cleanups() else { return Ok(()) };
        let site = self.control.error_site;
        let goal = self.system_goal("$run_cleanups", &[handlers]);
        let mark = self.pause_alarms();
        let outcome = self.solve(goal).map(drop);
        self.reset_alarms(mark);
        self.control.error_site = site;
        outcome
    }

    /// Closes a query that ended in `outcome`, and gives that, with any ball copied.
    pub fn finish_query<T>(&mut self, query: Query, outcome: Result<T>) -> Result<T> {
        let Err(Exception::Ball(ball)) = outcome else {
            let closed = self.close_query(query);
            return outcome.and_then(|value| closed.map(|()| value));
        };
        let ball = self.store.save(ball);
        if let Err(stop @ Exception::Stop(_)) = self.close_query(query) {
            return Err(stop);
        }
        Err(Exception::Ball(self.store.load(&ball)))
    }

    /// Proves `goal` once, for its side effects.
    pub fn solve(&mut self, goal: Cell) -> Result<bool> {
        Ok(self.solve_with(goal, |_, _| ())?.is_some())
    }

    /// Proves `goal` once, and gives what `read` makes of it while it is bound.
    pub fn solve_with<T>(
        &mut self,
        goal: Cell,
        read: impl FnOnce(&mut Self, Cell) -> T,
    ) -> Result<Option<T>> {
        let mut query = self.open_query(goal)?;
        let outcome = self.next_answer(&mut query);
        let outcome = outcome.map(|proved| proved.then(|| read(self, self.query_term(&query))));
        self.finish_query(query, outcome)
    }

    /// [`Self::solve`], with the goal's predicates looked up in a module.
    pub fn solve_in(&mut self, module: tllp_frontend::Atom, goal: Cell) -> Result<bool> {
        let goal = self.store.compound(names::COLON, &[module.into(), goal]);
        self.solve(goal)
    }

    /// The goal of the program in which the last exception arose, if that is known.
    pub fn error_site(&self) -> Site {
        self.control.error_site
    }
}
