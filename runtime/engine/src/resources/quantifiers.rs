//! The instructions around the goal of `forall X \ G`.
//!
//! X is a constant that no program can spell. It must not escape, so the next `forall` at the same depth can have
//! the same one.

use super::entry::Entry;
use crate::{Machine, slots};
use tllp_store::{Cell, Result};

/// The unbound variables that a goal shares with what is outside it: those of a term, and of the resources.
pub fn outer_variables(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let heap_mark = m.store.heap_mark();
    let entries = Entry::down_from(m.store.slot(slots::NEWEST)).filter(|entry| entry.is_alive());
    let terms: Vec<Cell> =
        entries.flat_map(|entry| [entry.head(), entry.closure()]).chain([args[0]]).collect();
    let terms = m.store.list(&terms);
    let variables = m.store.term_variables(terms);
    m.store.discard_terms_since(heap_mark);
    Ok(Some(m.store.list(&variables)))
}

pub fn new_constant(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let depth = m.store.slot(slots::FORALL_DEPTH).int_value() + 1;
    m.store.set_slot(slots::FORALL_DEPTH, Cell::int(depth));
    Ok(Some(m.store.atoms.intern_reserved(&format!("$c{depth}")).into()))
}

/// Fails if the constant has reached one of the outer variables.
pub fn end_forall(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let depth = m.store.slot(slots::FORALL_DEPTH).int_value() - 1;
    m.store.set_slot(slots::FORALL_DEPTH, Cell::int(depth));
    let is_constant =
        |term: Cell| term.as_callable().is_some_and(|it| args[0].as_atom() == Some(it.name()));
    Ok(!m.store.subterms(args[1]).any(is_constant))
}
