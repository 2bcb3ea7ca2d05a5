//! Text in its several shapes: atoms, numbers, and lists of codes or characters.

use crate::Machine;
use crate::arith::Number;
use crate::error::Result;
use crate::term::{Cell, View};
use crate::writer::WriteOptions;
use std::sync::Arc;
use tllp_frontend::{Span, Term, reader};

/// How a character is given as a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Code,
    Char,
}

/// The character with this code, if there is one.
pub fn char_of_code(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

impl Machine {
    /// The longest text that one built-in may make.
    pub fn max_text_bytes(&self) -> usize {
        self.memory.limit / 4
    }

    /// Checks that the memory limit leaves room for a text of this length.
    pub fn reserve_text(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.max_text_bytes() { Err(self.resource_error("memory")) } else { Ok(()) }
    }

    /// The character of a one-character atom.
    pub fn as_char(&self, term: Cell) -> Option<char> {
        let mut chars = self.atoms.text(term.as_atom()?).chars();
        chars.next().filter(|_| chars.next().is_none())
    }

    #[inline]
    pub fn expect_char(&mut self, term: Cell, unit: Unit) -> Result<char> {
        match unit {
            Unit::Char => self.as_char(term).ok_or_else(|| self.expected("character", term)),
            Unit::Code => char_of_code(self.expect_int(term)?)
                .ok_or_else(|| self.representation_error("character_code")),
        }
    }

    /// A character, given as an atom or as a code.
    pub fn expect_any_char(&mut self, term: Cell) -> Result<char> {
        self.expect_char(term, if term.is_integer() { Unit::Code } else { Unit::Char })
    }

    #[inline]
    pub fn char_term(&mut self, c: char, unit: Unit) -> Cell {
        match unit {
            Unit::Code => Cell::int(c as i64),
            Unit::Char => self.atom(c.encode_utf8(&mut [0; 4])),
        }
    }

    /// The text of an atom or a number. Anything else is not of the type `expected`.
    pub fn atomic_text(&mut self, term: Cell, expected: &str) -> Result<Arc<str>> {
        match term.view() {
            View::Atom(atom) => Ok(self.atoms.shared_text(atom)),
            View::Var(_) | View::Compound(_) => Err(self.expected(expected, term)),
            _ => Ok(self.term_text(term, &WriteOptions::writeq()).into()),
        }
    }

    /// The text of a list of characters, each given as `unit`.
    pub fn list_text(&mut self, list: Cell, unit: Unit) -> Result<String> {
        let mut elements = list.elements();
        let length = elements.by_ref().count();
        if elements.rest() != Cell::NIL {
            self.expect_list(list)?;
        }
        let mut text = String::with_capacity(length);
        for item in list.elements() {
            text.push(self.expect_char(item, unit)?);
        }
        Ok(text)
    }

    /// The text of an atom, a number, or a list of codes or characters. `[]` is empty, since it
    /// is what `""` reads as.
    pub fn any_text(&mut self, term: Cell) -> Result<Arc<str>> {
        match term.as_cons() {
            None if term == Cell::NIL => Ok("".into()),
            None => self.atomic_text(term, "text"),
            Some((first, _)) => {
                let unit = if first.is_integer() { Unit::Code } else { Unit::Char };
                Ok(self.list_text(term, unit)?.into())
            }
        }
    }

    /// The list of the characters of `text` that ends in `tail`.
    pub fn text_list(&mut self, text: &str, unit: Unit, tail: Cell) -> Result<Cell> {
        self.reserve(2 * text.len())?;
        Ok(text.chars().rfold(tail, |rest, c| {
            let item = self.char_term(c, unit);
            self.cons(item, rest)
        }))
    }

    pub fn unify_atom(&mut self, term: Cell, text: &str) -> bool {
        match term.view() {
            View::Atom(atom) => self.atoms.text(atom) == text,
            View::Var(_) => {
                let atom = self.atom(text);
                self.unify(term, atom)
            }
            _ => false,
        }
    }

    pub fn unify_text_list(&mut self, term: Cell, text: &str, unit: Unit) -> Result<bool> {
        let list = self.text_list(text, unit, Cell::NIL)?;
        Ok(self.unify(term, list))
    }

    /// The number that `text` spells, if it spells one.
    pub fn parse_number(&mut self, text: &str) -> Option<Cell> {
        let term = Term { kind: reader::parse_number(text)?, span: Span::default() };
        Some(self.term_to_heap(&term, &mut Vec::new()))
    }

    pub fn expect_number(&mut self, term: Cell) -> Result<Number> {
        Number::of(term).ok_or_else(|| self.expected("number", term))
    }
}
