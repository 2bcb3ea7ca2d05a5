//! `trace/0`: a line on standard error for each port, and for each event of a resource.

use super::{
    add_to_slot, clause_text, goal_text, lifetime_text, resource_text, review_observers, tools,
};
use tllp_engine::execute::Next;
use tllp_engine::observer::Event;
use tllp_engine::{Machine, slots};
use tllp_frontend::clause::Lifetime;
use tllp_store::{Cell, Result};

/// Deeper goals are indented no further.
const MAX_INDENT: i64 = 20;

pub(super) fn switch(m: &mut Machine, on: bool) -> Result<Next> {
    tools(m).tracing = on;
    review_observers(m);
    Ok(Next::Proceed)
}

/// Passes a port of a goal's box, into it or out of it.
pub(super) fn port(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (port, goal, descent) =
        (m.store.expect_atom(args[0])?, args[1], m.store.expect_int(args[2])?.signum());
    let depth = add_to_slot(m, slots::TRACE_DEPTH, descent) - descent.min(0);
    let is_switch =
        goal.as_atom().is_some_and(|it| matches!(m.store.atoms.text(it), "trace" | "notrace"));
    if tools(m).tracing && !is_switch {
        let (port, goal) = (m.store.atoms.shared_text(port), goal_text(m, goal));
        trace_line(m, &port, depth, &goal);
    }
    Ok(true)
}

/// Calls the goal of a box, which is no control construct.
pub(super) fn call_untraced(m: &mut Machine) -> Result<Next> {
    let (goal, module) =
        (m.store.expect_callable(m.store.regs.x[0])?, m.store.expect_atom(m.store.regs.x[1])?);
    m.store.regs.x.iter_mut().zip(goal.args()).for_each(|(register, arg)| *register = arg);
    let pred = m.resolve(module, goal.functor());
    Ok(m.call_from(module, pred))
}

pub(super) fn trace_event(m: &mut Machine, event: Event) {
    let is_unlimited = |id| m.resources.entry(id).lifetime == Lifetime::Unlimited;
    let (word, text) = match event {
        Event::Added(id) if m.resources.entry(id).is_alternative => ("Or", clause_text(m, id)),
        Event::Added(id) => {
            ("Add", format!("{}, usable {}", clause_text(m, id), lifetime_text(m, id)))
        }
        Event::Used(id, goal) if is_unlimited(id) => ("Use", goal_text(m, goal)),
        Event::Used(_, goal) => ("Consume", goal_text(m, goal)),
        Event::Released(id) if !is_unlimited(id) => ("Erase", clause_text(m, id)),
        Event::LeftOver { .. } => {
            let Some(id) = m.in_scope().next() else { return };
            ("Left over", resource_text(m, id))
        }
        Event::Unbalanced(id) => {
            ("Left over", format!("{}, on the right of &", resource_text(m, id)))
        }
        Event::Tried(..)
        | Event::Reached
        | Event::Released(_)
        | Event::Missed(..)
        | Event::Bang
        | Event::RightSide(_) => return,
    };
    trace_line(m, word, m.store.slot(slots::TRACE_DEPTH).int_value() + 1, &text);
}

fn trace_line(m: &mut Machine, word: &str, depth: i64, text: &str) {
    let indent = "  ".repeat((depth - 1).clamp(0, MAX_INDENT) as usize);
    m.write_stderr(&format!("[tick {}] {indent}{word}: ({depth}) {text}\n", m.now()));
}
