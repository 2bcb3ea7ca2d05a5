//! Between terms and the tokens that they stand for: amounts, states and lines of a trace.

use super::MAX_AMOUNT;
use super::marking::{Id, Marking};
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_frontend::ops::ARGUMENT_PRIORITY;
use tllp_store::{Cell, Exception, Flattener, Result, Store};
use tllp_values::writer::WriteOptions;

/// Some equal tokens that are due after a delay.
#[derive(Clone, Copy)]
pub struct Give {
    pub token: Id,
    pub count: i64,
    pub delay: i64,
}

impl Give {
    /// The tokens as a right side writes them.
    pub fn term(&self, store: &mut Store, marking: &mut Marking) -> Cell {
        let mut term = marking.term(store, self.token);
        if self.count != 1 {
            term = store.structure("*", &[Cell::int(self.count), term]);
        }
        if self.delay != 0 {
            term = store.structure("@", &[Cell::int(self.delay), term]);
        }
        term
    }
}

/// The list of a state's tokens: by the time that they have left, and then in the standard order.
pub fn state_term(store: &mut Store, marking: &mut Marking, tokens: Vec<Give>) -> Cell {
    let mut keyed: Vec<_> = tokens.iter().map(|it| (marking.term(store, it.token), *it)).collect();
    keyed.sort_by(|a, b| a.1.delay.cmp(&b.1.delay).then_with(|| store.compare(a.0, b.0)));
    let merged = keyed.chunk_by(|(_, a), (_, b)| (a.token, a.delay) == (b.token, b.delay));
    let term = |same: &[(Cell, Give)]| {
        let count = same.iter().fold(0, |sum, (_, give)| MAX_AMOUNT.min(sum + give.count));
        Give { count, ..same[0].1 }.term(store, marking)
    };
    let terms: Vec<Cell> = merged.map(term).collect();
    store.list(&terms)
}

/// A token or a rule's name as text, on one line and with `_` for each variable.
pub fn text(m: &mut Machine, term: Cell) -> String {
    let mut flattener = Flattener::default();
    // A cyclic name has no list of variables, and the writer copes with it.
    let _ = flattener.add(&mut m.store, term);
    let blank = m.store.intern("_");
    let variable_names = flattener.variables.iter().map(|&variable| (variable, blank)).collect();
    let options = WriteOptions::default();
    let priority = ARGUMENT_PRIORITY;
    m.term_text(term, &WriteOptions { quoted: true, priority, variable_names, ..options })
}

/// A list of tokens as a side of a rule.
pub fn side_text(m: &mut Machine, tokens: Cell) -> String {
    let texts: Vec<String> = tokens.elements().map(|token| text(m, token)).collect();
    if texts.is_empty() { "true".into() } else { texts.join(", ") }
}

/// The line of a trace for `step(Tick, Name, Left, Right)`.
pub fn step_text(m: &mut Machine, step: Cell) -> String {
    let step_name = m.store.intern("step");
    let Some([tick, name, left, right]) = step.args_of(step_name) else { return text(m, step) };
    let [tick, name] = [tick, name].map(|term| text(m, term));
    format!("{tick}: {name} :: {} ~> {}", side_text(m, left), side_text(m, right))
}

#[cold]
pub fn too_large(store: &mut Store, what: &str) -> Exception {
    let error = store.representation_error("max_integer");
    store.explain(error, &format!("{what} of a net cannot pass {MAX_AMOUNT}"))
}

#[inline]
pub fn within_limit(store: &mut Store, amount: i64, what: &str) -> Result<i64> {
    if amount > MAX_AMOUNT { Err(too_large(store, what)) } else { Ok(amount) }
}

/// The value of an expression for a count or a delay.
#[inline]
pub fn amount(m: &mut Machine, expression: Cell, what: &str) -> Result<i64> {
    match expression.as_int() {
        Some(amount @ 0..=MAX_AMOUNT) => Ok(amount),
        _ => evaluated(m, expression, what),
    }
}

fn evaluated(m: &mut Machine, expression: Cell, what: &str) -> Result<i64> {
    let value = m.eval(expression).and_then(|number| {
        let value = m.store.number(number);
        m.store.expect_natural(value)
    });
    let is_unexplained = |ball: Cell| ball.args_of(names::ERROR).is_some_and(|[_, it]| it.is_var());
    let value = value.map_err(|error| match error {
        Exception::Ball(ball) if is_unexplained(ball) => {
            m.store.explain(error, &format!("this is {what} of a net"))
        }
        _ => error,
    })?;
    within_limit(&mut m.store, value as i64, what)
}
