//! `trace/0`: a line on standard error for each port, and for each event of a resource.

use super::Event;
use crate::Machine;
use crate::error::Result;
use crate::execute::Next;
use crate::machine::Slot;
use crate::term::Cell;
use tllp_frontend::Atom;
use tllp_frontend::clause::Lifetime;
use tllp_ir::PredId;

/// Deeper goals are indented no further.
const MAX_INDENT: i64 = 20;

pub(super) fn switch(m: &mut Machine, on: bool) -> Result<Next> {
    m.observers.tracing = on;
    m.review_observers();
    Ok(Next::Proceed)
}

/// Passes a port of a goal's box, into it or out of it.
pub(super) fn port(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (port, goal, descent) = (m.expect_atom(args[0])?, args[1], m.expect_int(args[2])?.signum());
    let depth = m.add_to_slot(Slot::TRACE_DEPTH, descent) - descent.min(0);
    let is_switch =
        goal.as_atom().is_some_and(|it| matches!(m.atoms.text(it), "trace" | "notrace"));
    if m.observers.tracing && !is_switch {
        let (port, goal) = (m.atoms.shared_text(port), m.goal_text(goal));
        m.trace_line(&port, depth, &goal);
    }
    Ok(true)
}

/// Calls the goal of a box, which is no control construct.
pub(super) fn call_untraced(m: &mut Machine) -> Result<Next> {
    let (goal, module) = (m.expect_callable(m.regs.x[0])?, m.expect_atom(m.regs.x[1])?);
    m.regs.x.iter_mut().zip(goal.args()).for_each(|(register, arg)| *register = arg);
    let pred = m.resolve(module, goal.functor());
    Ok(m.call_from(module, pred))
}

impl Machine {
    /// Makes a call of `call/N`, whose arguments are in the registers, through the ports.
    #[cold]
    pub(crate) fn call_traced(&mut self, module: Atom, pred: PredId, name: Atom) -> Next {
        if self.program.is_system(module) || self.atoms.text(name).starts_with('$') {
            return self.call_from(module, pred);
        }
        let args = self.regs.x[..self.program[pred].functor.arity as usize].to_vec();
        let goal = self.compound(name, &args);
        self.tail_call("$traced", &[goal, module.into()])
    }

    pub(super) fn trace_event(&mut self, event: Event) {
        let is_unlimited = |id| self.resources.entry(id).lifetime == Lifetime::Unlimited;
        let (word, text) = match event {
            Event::Added(id) if self.resources.entry(id).sibling != id => {
                ("Or", self.clause_text(id))
            }
            Event::Added(id) => {
                ("Add", format!("{}, usable {}", self.clause_text(id), self.lifetime_text(id)))
            }
            Event::Used(id, goal) if is_unlimited(id) => ("Use", self.goal_text(goal)),
            Event::Used(_, goal) => ("Consume", self.goal_text(goal)),
            Event::Released(id) if !is_unlimited(id) => ("Erase", self.clause_text(id)),
            Event::LeftOver(_) => ("Left over", self.resource_text(self.resources.top)),
            Event::Unbalanced(id) => {
                ("Left over", format!("{}, on the right of &", self.resource_text(id)))
            }
            Event::Released(_) | Event::Missed(..) | Event::Bang | Event::RightSide(_) => return,
        };
        self.trace_line(word, self.slot(Slot::TRACE_DEPTH).int_value() + 1, &text);
    }

    fn trace_line(&mut self, word: &str, depth: i64, text: &str) {
        let indent = "  ".repeat((depth - 1).clamp(0, MAX_INDENT) as usize);
        self.write_stderr(&format!("[tick {}] {indent}{word}: ({depth}) {text}\n", self.now()));
    }
}
