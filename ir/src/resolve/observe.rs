//! The goals that let the tracer, `--explain` and `--timeline` follow a program. None is emitted
//! unless its feature is on.

use super::{Resolver, Result};
use crate::goal::{Goal, Pattern};
use crate::{Site, Target};
use tllp_frontend::{Atom, Span, Term, clause, names};

impl Resolver<'_> {
    /// Decides how a clause is watched. The library's are not.
    pub(super) fn choose_observation(&mut self, module: Atom, clause: &Term) {
        let (wanted, is_own) = (self.program.features(), self.source.blamed);
        self.features.places = is_own && wanted.places;
        self.features.ports = is_own && (wanted.ports || self.starts_tracer(module, clause));
    }

    /// Whether a clause calls the system's `trace/0`. Such a clause is running when the tracer starts,
    /// so it cannot wait for its ports until all code is compiled again.
    fn starts_tracer(&mut self, module: Atom, clause: &Term) -> bool {
        let Some(trace) = self.program.atoms().find("trace") else { return false };
        let Some(body) = clause::split(clause).1 else { return false };
        let is_trace = |term: &Term| term.callable() == Some((trace, &[]));
        let mut is_called = false;
        if body.subterms().any(is_trace) {
            clause::survey(body, module, self.program.atoms(), self.program, &mut |found| {
                is_called |= matches!(found, clause::Found::Call(_, call) if is_trace(call));
            });
        }
        is_called && self.program.resolve(module, trace, 0).system
    }

    /// Compiles a call to go through the tracer's ports, if it should. `call/N` sees to that itself.
    pub(super) fn traced_call(
        &mut self,
        module: Atom,
        term: &Term,
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let is_shown =
            |name| name != names::CALL && !self.program.atoms().text(name).starts_with('$');
        if !self.features.ports || !term.callable().is_some_and(|(name, _)| is_shown(name)) {
            return Ok(false);
        }
        let args = [self.pattern(term)?, Pattern::Atom(module)];
        out.push(self.internal("$traced", args, self.site(term.span)));
        Ok(true)
    }

    /// Makes `span` the place of the goals from `start` on.
    pub(super) fn mark_place(
        &mut self,
        span: Span,
        start: usize,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        if self.needs_marks(&out[start..]) {
            let numbers = [span.file.0, span.start, span.end, span.line];
            let numbers = numbers.map(|number| Term::int(number.into(), span));
            let place = self.pattern(&Term::apply(names::NEXT, numbers.into(), span))?;
            out.insert(start, self.internal("$place", [place], Site::NONE));
        }
        Ok(())
    }

    /// Marks where the goals from `start` on begin, and where they have been proved.
    pub(super) fn mark_proof(&mut self, start: usize, out: &mut Vec<Goal>) {
        if self.needs_marks(&out[start..]) {
            let attempt = self.new_pattern();
            out.insert(start, self.internal("$attempt", [attempt.clone()], Site::NONE));
            out.push(self.internal("$proved", [attempt], Site::NONE));
        }
    }

    /// Takes the marks of proof off the end of a body, so that last calls stay last.
    pub(super) fn unmark_last_goals(&mut self, goals: &mut Vec<Goal>) {
        if !self.features.places {
            return;
        }
        let Target::Builtin(proved) = self.program.internal("$proved", 1) else { return };
        while goals.pop_if(|goal| matches!(goal, Goal::Builtin(it, ..) if *it == proved)).is_some()
        {
        }
        let branches = match goals.last_mut() {
            Some(Goal::Or(branches)) => &mut branches[..],
            Some(Goal::If(branches)) => &mut branches[1..],
            Some(Goal::Assuming(_, goals)) => std::slice::from_mut(goals),
            _ => return,
        };
        branches.iter_mut().for_each(|branch| self.unmark_last_goals(branch));
    }

    /// Tests and cuts stay bare, so that a watched program leaves the same choice points.
    fn needs_marks(&self, goals: &[Goal]) -> bool {
        fn is_bare(goal: &Goal) -> bool {
            goal.is_shallow()
                || matches!(goal, Goal::CutTo(_))
                || matches!(goal, Goal::Or(_) | Goal::Assuming(..))
                    && goal.branches().iter().flatten().all(is_bare)
        }
        self.features.places && !goals.iter().all(is_bare)
    }
}
