//! Keeps a solver in step with an engine that backtracks, and that does not wait for its verdicts.
//!
//! The *depth* is the number of the solver's choice points. The engine keeps the depth that it
//! expects in state that backtracking restores, and [`Interface::rewind`] catches up before the
//! solver's next use, so backtracking itself costs nothing. Each verdict, whenever it comes, belongs
//! to the depth at which its constraint was sent, and is forgotten when that depth is left.

use super::constraint::{Constraint, Var};
use super::fraction::Fraction;
use super::process::{Process, SolverCommand};
use super::protocol::{Reply, Request};
use super::service::Inline;
use super::{Fault, Solver, excerpt};
use std::collections::VecDeque;

/// How many constraints the engine may be ahead of the solver. The work is wasted if the first
/// of them fails.
const LEAD: usize = 256;

/// A reply that has yet to come.
#[derive(Clone, Copy)]
enum Awaited {
    Greeting,
    /// The verdict on a constraint sent at `depth`, when the engine had `vars` variables.
    Verdict {
        depth: usize,
        vars: usize,
    },
    /// The answer to a question.
    Answer,
    /// The reply to a request that backtracking or an interrupt has overtaken.
    Obsolete,
}

/// A value that the solver has found.
pub struct Fixed {
    depth: usize,
    pub var: Var,
    pub value: Fraction,
}

#[derive(Default)]
pub struct Interface {
    /// The child to start, or `None` for our solver inline.
    command: Option<SolverCommand>,
    /// Started by the first request. After a fault it stays stopped, since its store is lost.
    solver: Option<Result<Box<dyn Solver>, Fault>>,
    depth: usize,
    awaited: VecDeque<Awaited>,
    /// The depth of the first constraint that the solver has refused.
    refuted_at: Option<usize>,
    /// In the order of their finding, and so of their depth.
    fixed: Vec<Fixed>,
    answer: Option<Reply>,
}

impl Interface {
    pub fn new(command: SolverCommand) -> Self {
        Self { command: Some(command), ..Self::default() }
    }

    /// What to tell the user about `fault`.
    pub fn describe(&self, fault: &Fault) -> String {
        let name = self.command.as_ref().map_or("inline", |command| &command.name);
        format!("`{name}` {}", fault.0)
    }

    /// Follows the engine back to `depth`.
    pub fn rewind(&mut self, depth: usize) {
        if depth >= self.depth {
            return;
        }
        self.send(Request::Pop(self.depth - depth));
        self.depth = depth;
        self.refuted_at = self.refuted_at.filter(|&at| at <= depth);
        self.fixed.truncate(self.fixed.partition_point(|fixed| fixed.depth <= depth));
        for awaited in &mut self.awaited {
            if matches!(*awaited, Awaited::Verdict { depth: sent_at, .. } if sent_at > depth) {
                *awaited = Awaited::Obsolete;
            }
        }
    }

    /// Gives the solver a choice point, and returns the new depth.
    pub fn push(&mut self) -> usize {
        self.send(Request::Push);
        self.depth += 1;
        self.depth
    }

    /// Sends a constraint on variables below `vars`, and does not wait for the verdict.
    pub fn assert(&mut self, constraint: Constraint, vars: usize) {
        self.send(Request::Assert(constraint));
        self.awaited.push_back(Awaited::Verdict { depth: self.depth, vars });
    }

    /// Sends a question, whose reply [`Self::take_answer`] has once all replies have come.
    pub fn ask(&mut self, question: Request) {
        self.send(question);
        for awaited in self.awaited.iter_mut().filter(|it| matches!(it, Awaited::Answer)) {
            *awaited = Awaited::Obsolete;
        }
        self.awaited.push_back(Awaited::Answer);
    }

    pub fn take_answer(&mut self) -> Option<Reply> {
        self.answer.take()
    }

    /// Takes in the replies that have come. It waits a moment for more if the engine is too far
    /// ahead, or if it needs them `all`. True if the engine may go on, false to be called again.
    pub fn listen(&mut self, all: bool) -> Result<bool, Fault> {
        while let Some(&awaited) = self.awaited.front() {
            let wait = self.awaited.len() > LEAD || all && !self.is_refuted();
            let received = self.solver().as_mut().map_err(|fault| fault.clone())?.receive(wait);
            match received.map_err(|fault| self.abandon(fault))? {
                Some(reply) => self.accept(awaited, reply)?,
                None => return Ok(!wait),
            }
        }
        Ok(true)
    }

    /// Whether the solver has refused a constraint that the engine has not taken back.
    pub fn is_refuted(&self) -> bool {
        self.refuted_at.is_some()
    }

    /// Whether the solver has agreed to every constraint, and has found just this many values.
    pub fn is_settled(&self, fixed: usize) -> bool {
        self.awaited.is_empty() && !self.is_refuted() && self.fixed.len() == fixed
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The values that follow from the constraints that the engine has not taken back.
    pub fn fixed(&self) -> &[Fixed] {
        &self.fixed
    }

    /// Stops a solver that gave `reply` where it makes no sense.
    pub fn reject(&mut self, reply: &Reply) -> Fault {
        let reply = excerpt(&reply.to_string());
        self.abandon(Fault(format!("answered {reply}, which does not fit the request")))
    }

    fn accept(&mut self, awaited: Awaited, reply: Reply) -> Result<(), Fault> {
        match (awaited, reply) {
            (Awaited::Greeting, Reply::Ready) | (Awaited::Obsolete, _) => {}
            (Awaited::Verdict { depth, .. }, Reply::Fail) => {
                self.refuted_at.get_or_insert(depth);
            }
            (Awaited::Verdict { depth, vars }, Reply::Ok(fixed))
                if fixed.iter().all(|(var, _)| var.index() < vars) =>
            {
                self.fixed.extend(fixed.into_iter().map(|(var, value)| Fixed { depth, var, value }))
            }
            (Awaited::Answer, reply) => self.answer = Some(reply),
            (_, reply) => return Err(self.reject(&reply)),
        }
        self.awaited.pop_front();
        Ok(())
    }

    fn abandon(&mut self, fault: Fault) -> Fault {
        self.solver = Some(Err(fault.clone()));
        fault
    }

    /// A fault shows when the reply is wanted.
    fn send(&mut self, request: Request) {
        if let Ok(solver) = self.solver() {
            solver.send(request);
        }
    }

    fn solver(&mut self) -> &mut Result<Box<dyn Solver>, Fault> {
        self.solver.get_or_insert_with(|| {
            let mut solver: Box<dyn Solver> = match &self.command {
                Some(command) => Box::new(Process::start(command)?),
                None => Box::<Inline>::default(),
            };
            solver.send(Request::Hello);
            self.awaited.push_back(Awaited::Greeting);
            Ok(solver)
        })
    }
}
