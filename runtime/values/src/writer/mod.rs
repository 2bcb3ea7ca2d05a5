//! Terms to text. With `quoted`, the text reads back as the same term.

mod layout;
#[cfg(test)]
mod tests;
mod tokens;

pub use tokens::{float_text, push_integer, variable_name};

use rustc_hash::FxHashMap;
use tllp_frontend::ops::MAX_PRIORITY;
use tllp_frontend::{Atom, Compat, Ops};
use tllp_store::{Cell, Result, Store};

/// The options of `write_term/2`. The cells in them are good until the next collection.
#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    /// Whether quotes are doubled and control characters stand as they are, as only SWI-Prolog reads them.
    pub verbatim: bool,
    pub ignore_ops: bool,
    /// Whether `'$VAR'(1)` is written as `B`.
    pub numbervars: bool,
    /// Whether a space follows each comma.
    pub spacing: bool,
    /// Whether `'$portrayed'(Atom)` stands for text that a `portray/1` hook has made.
    pub portrayed: bool,
    /// What lies deeper, or further along a list, is written as `...`. Zero means no limit.
    pub max_depth: u32,
    /// A term of higher priority is put in parentheses.
    pub priority: u16,
    pub variable_names: FxHashMap<Cell, Atom>,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            quoted: false,
            verbatim: false,
            ignore_ops: false,
            numbervars: false,
            spacing: false,
            portrayed: false,
            max_depth: 0,
            priority: MAX_PRIORITY,
            variable_names: FxHashMap::default(),
        }
    }
}

impl WriteOptions {
    /// As `write/1` writes.
    pub fn write() -> Self {
        Self { numbervars: true, ..Self::default() }
    }

    /// As `writeq/1` writes.
    pub fn writeq() -> Self {
        Self { quoted: true, ..Self::write() }
    }

    /// As `write_canonical/1` writes.
    pub fn canonical() -> Self {
        Self { quoted: true, ignore_ops: true, ..Self::default() }
    }
}

/// The text of a term. One that the memory limit has no room for is cut short with `...`.
pub fn term_text(store: &Store, ops: &Ops, term: Cell, options: &WriteOptions) -> String {
    let mut text = String::new();
    if !layout::write(store, ops, term, options, &mut text) {
        text.push_str("...");
    }
    text
}

/// A number as `writeq/1` writes it.
pub fn number_text(number: &tllp_store::Number) -> String {
    let mut text = String::new();
    tokens::Tokens::new(&mut text, Compat::Tllp).push_number(number, true);
    text
}

/// Adds the whole text of a term to `text`.
pub fn write_term(
    store: &mut Store,
    ops: &Ops,
    term: Cell,
    options: &WriteOptions,
    text: &mut String,
) -> Result<()> {
    if layout::write(store, ops, term, options, text) {
        return Ok(());
    }
    Err(store.resource_error("memory"))
}
