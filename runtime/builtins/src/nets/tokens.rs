//! Between terms and the tokens that they stand for: right sides, states and lines of a trace.

use super::MAX_AMOUNT;
use super::marking::{Id, Marking};
use tllp_engine::Machine;
use tllp_frontend::ops::ARGUMENT_PRIORITY;
use tllp_frontend::{Atom, names};
use tllp_store::{Cell, Exception, Flattener, Result, Store};
use tllp_values::writer::WriteOptions;

/// A right side with this many parts is checked for cycles, and against the memory limit.
const CHECKED_PARTS: usize = 1 << 16;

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

pub fn too_large(store: &mut Store, what: &str) -> Exception {
    let error = store.representation_error("max_integer");
    store.explain(error, &format!("{what} of a net cannot pass {MAX_AMOUNT}"))
}

/// Reads right sides whose goals have run.
pub struct RightSides {
    times: Atom,
    later: Atom,
    /// Wraps a token that might look like a connective.
    literal: Atom,
    /// Parts that are still to read, with their counts and delays.
    pending: Vec<(Cell, i64, i64)>,
    gives: Vec<Give>,
}

impl RightSides {
    pub fn new(store: &mut Store) -> Self {
        let [times, later, literal] = ["*", "@", "$token"].map(|it| store.atoms.intern_system(it));
        Self { times, later, literal, pending: Vec::new(), gives: Vec::new() }
    }

    pub fn read(&mut self, m: &mut Machine, marking: &mut Marking, whole: Cell) -> Result<&[Give]> {
        self.gives.clear();
        self.pending.clear();
        let (mut next, mut parts) = (Some((whole, 1, 0)), 0);
        while let Some((term, count, delay)) = next.take().or_else(|| self.pending.pop()) {
            parts += 1;
            if parts % CHECKED_PARTS == 0 {
                self.check_size(&mut m.store, whole, parts)?;
            }
            if let Some([first, rest]) = term.args_of(names::COMMA) {
                self.pending.push((rest, count, delay));
                next = Some((first, count, delay));
            } else if let Some([factor, tokens]) = term.args_of(self.times) {
                let count = amount(m, factor, "a count")?.saturating_mul(count);
                next = Some((tokens, within_limit(&mut m.store, count, "a count")?, delay));
            } else if let Some([ticks, tokens]) = term.args_of(self.later) {
                let delay = amount(m, ticks, "a delay")? + delay;
                next = Some((tokens, count, within_limit(&mut m.store, delay, "a delay")?));
            } else if let Some([tokens]) = term.args_of(self.later) {
                next = Some((tokens, count, delay + 1));
            } else if term != Cell::atom(names::TRUE) && count > 0 {
                let term = term.args_of(self.literal).map_or(term, |[token]| token);
                let token = if term.is_var() { None } else { marking.token(&mut m.store, term)? };
                let token = token.ok_or_else(|| not_ground(m, term))?;
                self.gives.push(Give { token, count, delay });
            }
        }
        Ok(&self.gives)
    }

    #[cold]
    fn check_size(&self, store: &mut Store, whole: Cell, parts: usize) -> Result<()> {
        if parts == CHECKED_PARTS && !store.is_acyclic(whole) {
            return Err(store.type_error("acyclic_term", whole));
        }
        store.reserve(size_of_val(&*self.gives) / size_of::<Cell>())?;
        store.check_interrupt()
    }
}

#[cold]
fn not_ground(m: &mut Machine, term: Cell) -> Exception {
    let reason = format!("the token {:.200} is not ground", text(m, term));
    let error = m.store.instantiation_error();
    m.store.explain(error, &reason)
}

fn within_limit(store: &mut Store, amount: i64, what: &str) -> Result<i64> {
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
    let value =
        value.map_err(|error| m.store.explain(error, &format!("this is {what} of a net")))?;
    within_limit(&mut m.store, value as i64, what)
}
