//! Terms as runs of tokens, in prefix order. Two terms are variants just if their tokens are the same.

use super::{Cell, Functor, Numbering, Tag, View};
use crate::{Result, Store};

/// An atom or a small integer, a variable's number, a functor, or a word of a boxed number.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Token(Cell);

impl Token {
    /// The one token of a term that is an atom or a small integer.
    #[inline(always)]
    pub fn of_constant(term: Cell) -> Option<Self> {
        Some(term.deref()).filter(|term| term.is_immediate()).map(Self)
    }

    /// The term, if it is an atom or a small integer.
    #[inline(always)]
    pub fn constant(self) -> Option<Cell> {
        (self.0.is_immediate() && !self.0.is_header()).then_some(self.0)
    }

    /// A number of so many bits that no other token has, if there is one.
    #[inline(always)]
    pub fn packed(self, bits: u32) -> Option<u32> {
        (self.0.bits() & !(((1 << bits) - 1) << 2) == 0).then_some((self.0.bits() >> 2) as u32)
    }
}

/// Each time that a run has grown by this much, it is checked against the memory limit.
const CHECKED_STEP: usize = 1 << 16;

/// Some terms that may share variables, on their way to or from tokens.
#[derive(Default)]
pub struct Flattener {
    pub tokens: Vec<Token>,
    pub variables: Numbering,
    pending: Vec<Cell>,
    /// References to the cells that the next tokens go to, last first.
    holes: Vec<Cell>,
}

impl Flattener {
    /// Starts on terms that share no variable with those so far.
    #[inline]
    pub fn clear(&mut self) {
        self.tokens.clear();
        self.variables.clear();
    }

    /// Adds the tokens of a term, without its attributes. A cyclic one is an error.
    #[inline(always)]
    pub fn add(&mut self, store: &mut Store, term: Cell) -> Result<()> {
        let term = term.deref();
        if term.is_immediate() {
            self.tokens.push(Token(term));
            return Ok(());
        }
        self.add_any(store, term)
    }

    fn add_any(&mut self, store: &mut Store, whole: Cell) -> Result<()> {
        let (mut next, mut checked_at) = (Some(whole), self.tokens.len() + CHECKED_STEP);
        let mut is_finite = false;
        self.pending.clear();
        while let Some(term) = next.take().or_else(|| self.pending.pop()) {
            match term.view() {
                View::Int(_) | View::Atom(_) => self.tokens.push(Token(term)),
                View::Var(var) => {
                    let number = Cell::int(self.variables.number(var) as i64);
                    self.tokens.push(Token(Cell::raw(number.bits() | Tag::Ref as u64)));
                }
                View::Float(_) | View::Big(_) | View::String(_) => {
                    let words = 0..=term.word(0).header_words();
                    self.tokens.extend(words.map(|index| Token(term.word(index))));
                }
                View::Compound(compound) => {
                    self.tokens.push(Token(Cell::header(compound.functor())));
                    self.pending.extend(compound.args().rev());
                }
            }
            if self.tokens.len() > checked_at {
                if !is_finite && !store.is_acyclic(whole) {
                    return Err(store.type_error("acyclic_term", whole));
                }
                (is_finite, checked_at) = (true, self.tokens.len() + CHECKED_STEP);
                store.reserve(2 * self.tokens.len())?;
            }
        }
        Ok(())
    }

    /// Builds the term that `tokens` start with, and moves them past it.
    #[inline(always)]
    pub fn take(&mut self, store: &mut Store, tokens: &mut &[Token]) -> Cell {
        match **tokens {
            [Token(cell), ref rest @ ..] if cell.is_immediate() && !cell.is_header() => {
                *tokens = rest;
                cell
            }
            _ => self.take_any(store, tokens),
        }
    }

    fn take_any(&mut self, store: &mut Store, tokens: &mut &[Token]) -> Cell {
        let root = store.new_var();
        self.holes.clear();
        self.holes.push(root);
        while let Some(hole) = self.holes.pop() {
            let (Token(first), raw_words) = (tokens[0], tokens[0].0.raw_words());
            let (own, rest) = tokens.split_at(1 + raw_words);
            *tokens = rest;
            let cell = if raw_words > 0 {
                let cells = store.allocate(own.len());
                cells.iter_mut().zip(own).for_each(|(cell, token)| *cell = token.0);
                let tag = if first.bits() == Cell::FLOAT_HEADER {
                    Tag::Float
                } else if first.heads_string() {
                    Tag::String
                } else {
                    Tag::Big
                };
                Cell::pointer(tag, cells.as_ptr())
            } else if let Some(functor) = Functor::of_header(first.bits()) {
                let (term, args) = store.blank_compound(functor);
                self.holes.extend(args.iter_mut().rev().map(|arg| Cell::pointer(Tag::Ref, arg)));
                term
            } else if first.is_immediate() {
                first
            } else {
                if first.int_value() as usize == self.variables.len() {
                    self.variables.number(hole);
                }
                self.variables[first.int_value() as usize]
            };
            // SAFETY: a hole is a cell that this call has allocated on the heap.
            unsafe { hole.address().write(cell) };
        }
        root.deref()
    }
}

impl crate::LiveAtoms {
    pub fn add_tokens(&mut self, tokens: &[Token]) {
        self.add_cells(tokens.iter().map(|token| token.0));
    }
}
