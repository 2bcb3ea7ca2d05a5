//! Text in its several shapes: atoms, numbers, strings, and lists of codes or characters.

use crate::writer::{number_text, push_integer};
use std::sync::Arc;
use tllp_frontend::{Compat, Span, Term, reader};
use tllp_store::{Cell, Result, Store, View};

/// How a character is given as a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Code,
    Char,
}

/// The character with this code, if there is one.
#[inline]
pub fn char_of_code(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

/// The character of a one-character atom.
#[inline]
pub fn as_char(store: &Store, term: Cell) -> Option<char> {
    only_char(store.atoms.text(term.as_atom()?))
}

#[inline]
pub fn expect_char(store: &mut Store, term: Cell, unit: Unit) -> Result<char> {
    match unit {
        Unit::Char => as_char(store, term).ok_or_else(|| store.expected("character", term)),
        Unit::Code => char_of_code(store.expect_int(term)?)
            .ok_or_else(|| store.representation_error("character_code")),
    }
}

/// A character, given as an atom or as a code.
pub fn expect_any_char(store: &mut Store, term: Cell) -> Result<char> {
    match term.as_string().and_then(only_char) {
        Some(c) => Ok(c),
        None => expect_char(store, term, unit_of(term)),
    }
}

fn unit_of(character: Cell) -> Unit {
    if character.is_integer() { Unit::Code } else { Unit::Char }
}

/// The character of a text that has just one.
#[inline]
pub fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

#[inline]
pub fn char_term(store: &mut Store, c: char, unit: Unit) -> Cell {
    match unit {
        Unit::Code => Cell::int(c as i64),
        Unit::Char => store.data_atom(c.encode_utf8(&mut [0; 4])),
    }
}

/// The text of an atom, a string or a number. Anything else is not of the type `expected`.
pub fn atomic_text(store: &mut Store, term: Cell, expected: &str) -> Result<Arc<str>> {
    match term.view() {
        View::Atom(atom) => Ok(store.atoms.shared_text(atom)),
        View::String(string) => Ok(string.as_string().unwrap_or_default().into()),
        View::Var(_) | View::Compound(_) => Err(store.expected(expected, term)),
        _ => Ok(number_text(&store.expect_number(term)?).into()),
    }
}

/// The text of a list of characters, each given as `unit`. SWI-Prolog takes either unit, or a string.
pub fn list_text(store: &mut Store, list: Cell, unit: Unit) -> Result<String> {
    if let Some(text) = ascii_text(store, list, unit).or_else(|| list.as_string().map(String::from))
    {
        return Ok(text);
    }
    let unit = match list.as_cons() {
        Some((first, _)) if store.compat == Compat::Swi => unit_of(first),
        _ => unit,
    };
    let mut elements = list.elements();
    let length = elements.by_ref().count();
    if elements.rest() != Cell::NIL {
        store.expect_list(list)?;
    }
    let mut text = String::with_capacity(length);
    for item in list.elements() {
        text.push(expect_char(store, item, unit)?);
    }
    Ok(text)
}

/// The usual case of [`list_text`], in one pass.
fn ascii_text(store: &Store, list: Cell, unit: Unit) -> Option<String> {
    let (mut elements, mut text) = (list.elements(), String::with_capacity(48));
    for item in elements.by_ref() {
        let byte = match unit {
            Unit::Code => u8::try_from(item.as_int()?).ok()?,
            Unit::Char => {
                <[u8; 1]>::try_from(store.atoms.text(item.as_atom()?).as_bytes()).ok()?[0]
            }
        };
        text.push(byte.is_ascii().then_some(byte)?.into());
    }
    (elements.rest() == Cell::NIL).then_some(text)
}

/// Adds the text of an atom or a small integer, and says whether the term is one.
#[inline]
pub fn push_immediate(store: &Store, term: Cell, text: &mut String) -> bool {
    match term.view() {
        View::Atom(atom) => text.push_str(store.atoms.text(atom)),
        View::Int(value) => push_integer(text, value),
        _ => return false,
    }
    true
}

/// The text of an atom, a string, a number, or a list of codes or characters. `[]` is empty, since it
/// is what `""` reads as.
pub fn any_text(store: &mut Store, term: Cell) -> Result<Arc<str>> {
    match term.as_cons() {
        None if term == Cell::NIL => Ok("".into()),
        None => atomic_text(store, term, "text"),
        Some((first, _)) => Ok(list_text(store, term, unit_of(first))?.into()),
    }
}

/// The list of the characters of `text` that ends in `tail`.
pub fn text_list(store: &mut Store, text: &str, unit: Unit, tail: Cell) -> Result<Cell> {
    store.reserve(2 * text.len())?;
    Ok(text.chars().rfold(tail, |rest, c| {
        let item = char_term(store, c, unit);
        store.cons(item, rest)
    }))
}

#[inline]
pub fn unify_atom(store: &mut Store, term: Cell, text: &str) -> bool {
    match term.view() {
        View::Atom(atom) => store.atoms.text(atom) == text,
        View::Var(_) => {
            let atom = store.data_atom(text);
            store.unify(term, atom)
        }
        _ => false,
    }
}

/// What the predicates that are named for strings give: a string in SWI-Prolog's mode, and else an atom.
#[inline]
pub fn string_term(store: &mut Store, text: &str) -> Result<Cell> {
    if store.compat == Compat::Swi { store.string(text) } else { Ok(store.data_atom(text)) }
}

#[inline]
pub fn unify_string(store: &mut Store, term: Cell, text: &str) -> Result<bool> {
    let string = string_term(store, text)?;
    Ok(store.unify(term, string))
}

pub fn unify_text_list(store: &mut Store, term: Cell, text: &str, unit: Unit) -> Result<bool> {
    if store.compat == Compat::Swi && !term.is_var() && store.is_ground(term) {
        return Ok(list_text(store, term, unit).is_ok_and(|known| known == text));
    }
    let list = text_list(store, text, unit, Cell::NIL)?;
    Ok(store.unify(term, list))
}

/// The number that `text` spells, if it spells one.
pub fn parse_number(store: &mut Store, text: &str) -> Option<Cell> {
    let term = Term { kind: reader::parse_number(text, store.compat)?, span: Span::default() };
    Some(store.term_to_heap(&term, &mut Vec::new()))
}
