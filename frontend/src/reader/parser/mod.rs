//! Tokens to a term, by operator precedence. What a recursive parser would keep on the native
//! stack is a vector of [`Frame`]s here, so that a term may be of any depth.

mod dicts;
mod frames;
mod operators;
mod strict;

use super::lexer::{Token, TokenKind};
use super::number;
use super::unexpected::{self, Surroundings};
use crate::ops::MAX_PRIORITY;
use crate::{Atom, Atoms, Compat, Diagnostic, Ops, Span, Term, names};

pub fn parse(
    tokens: &mut [Token],
    text: &str,
    atoms: &Atoms,
    ops: &Ops,
    compat: Compat,
) -> Result<Term, Diagnostic> {
    let (frames, operands) = (Vec::with_capacity(8), Vec::with_capacity(16));
    Parser { tokens, next: 0, text, atoms, ops, compat, frames, operands, context: Context::FREE }
        .run()
}

/// What the term being read may contain.
#[derive(Clone, Copy)]
struct Context {
    max_priority: u16,
    comma_is_operator: bool,
    bar_is_operator: bool,
}

impl Context {
    const FREE: Self =
        Self { max_priority: MAX_PRIORITY, comma_is_operator: true, bar_is_operator: true };
    /// ISO stops at 999 here. Allowing more reads `f(a :- b)` and `#(a & b)`.
    const ARGUMENT: Self = Self { comma_is_operator: false, ..Self::FREE };
    const LIST_ITEM: Self = Self { bar_is_operator: false, ..Self::ARGUMENT };

    fn up_to(self, max_priority: u16) -> Self {
        Self { max_priority, ..self }
    }
}

/// A term that waits for its next part.
struct Frame {
    construct: Construct,
    /// The operator, or the opening bracket with its functor.
    start: Span,
    /// Where its finished parts begin among the operands.
    first_operand: usize,
    outer: Context,
}

#[derive(Clone, Copy, PartialEq)]
enum Construct {
    Operator {
        name: Atom,
        priority: u16,
    },
    Arguments(Atom),
    /// What follows `@#(`. In `@#(a & b)` the name is two operators; in `@#(a)` it is a
    /// functor, as in any Prolog.
    ChainArguments(Atom),
    Parentheses,
    Braces,
    Dict,
    List,
    ListTail,
}

/// A finished term.
struct Parsed {
    term: Term,
    priority: u16,
    /// Its span with any parentheses around it.
    extent: Span,
}

impl Parsed {
    fn primary(term: Term) -> Self {
        Self { priority: 0, extent: term.span, term }
    }
}

/// Either a finished term, or `None` after pushing a frame that wants one.
type Step = Result<Option<Parsed>, Diagnostic>;

struct Parser<'a> {
    tokens: &'a mut [Token],
    next: usize,
    text: &'a str,
    atoms: &'a Atoms,
    ops: &'a Ops,
    compat: Compat,
    frames: Vec<Frame>,
    operands: Vec<Term>,
    context: Context,
}

impl Parser<'_> {
    fn run(mut self) -> Result<Term, Diagnostic> {
        let mut finished: Option<Parsed> = None;
        loop {
            finished = match finished {
                None => self.operand()?,
                Some(left) if self.is_before_next_item() => {
                    self.operands.push(left.term);
                    self.next += 1;
                    None
                }
                Some(left) => match self.operator_after(&left) {
                    Some((name, op)) => self.operator(left, name, op),
                    None => match self.frames.pop() {
                        Some(frame) => self.resume(frame, left)?,
                        None if *self.kind(0) == TokenKind::End => return Ok(left.term),
                        None => return Err(self.unexpected("an operator or a full stop", None)),
                    },
                },
            };
        }
    }

    /// Whether a comma comes next, between arguments or list items. That leaves their frame as it is.
    #[inline]
    fn is_before_next_item(&self) -> bool {
        matches!(self.kind(0), TokenKind::Punctuation(','))
            && self.frames.last().is_some_and(|frame| {
                matches!(frame.construct, Construct::Arguments(_) | Construct::List)
            })
    }

    fn token(&self, distance: usize) -> &Token {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    fn kind(&self, distance: usize) -> &TokenKind {
        &self.token(distance).kind
    }

    fn advance(&mut self) -> Span {
        self.next += 1;
        self.tokens[self.next - 1].span
    }

    fn eat(&mut self, punctuation: char) -> Option<Span> {
        matches!(self.kind(0), TokenKind::Punctuation(c) if *c == punctuation)
            .then(|| self.advance())
    }

    /// Whether no layout stands before the token at `distance`.
    fn touches(&self, distance: usize) -> bool {
        self.tokens[self.next + distance - 1].span.end == self.token(distance).span.start
    }

    fn opens_arguments(&self, distance: usize) -> bool {
        matches!(self.kind(distance), TokenKind::Punctuation('(')) && self.touches(distance)
    }

    /// Reads from where a term must start.
    fn operand(&mut self) -> Step {
        Ok(match *self.kind(0) {
            _ if self.opens_dict() => self.open_dict()?,
            TokenKind::Number(_) | TokenKind::Operand(_) => Some(Parsed::primary(self.literal())),
            TokenKind::Name(names::MINUS) | TokenKind::QuotedName(names::MINUS)
                if self.is_sign() =>
            {
                let sign = self.advance();
                let Term { kind, span } = self.literal();
                Some(Parsed::primary(Term { kind: number::negate(kind), span: sign.to(span) }))
            }
            TokenKind::Name(name) if self.is_chain(name) => self.chain(name),
            TokenKind::Name(name) | TokenKind::QuotedName(name) => {
                let span = self.advance();
                self.after_name(name, span)?
            }
            TokenKind::Punctuation(bracket @ ('(' | '[' | '{')) => self.open(bracket)?,
            _ => return Err(self.unexpected(unexpected::TERM, None)),
        })
    }

    fn literal(&mut self) -> Term {
        let span = self.advance();
        match std::mem::replace(&mut self.tokens[self.next - 1].kind, TokenKind::End) {
            TokenKind::Number(kind) | TokenKind::Operand(kind) => Term { kind, span },
            _ => unreachable!("the caller saw a literal"),
        }
    }

    fn is_sign(&self) -> bool {
        matches!(self.kind(1), TokenKind::Number(_))
            && (self.compat == Compat::Iso
                || self.touches(1) && matches!(self.kind(0), TokenKind::Name(_)))
    }

    /// The error for the next token. `opening` is the bracket that is still open, if any.
    fn unexpected(&self, expected: &str, opening: Option<Span>) -> Diagnostic {
        let surroundings = Surroundings {
            text: self.text,
            compat: self.compat,
            previous: self.next.checked_sub(1).map(|index| self.tokens[index].span),
            opening,
        };
        match self.next_operator() {
            Some((_, op)) if expected != unexpected::TERM => {
                surroundings.priority_clash(self.token(0), op)
            }
            _ => surroundings.mismatch(self.token(0), expected),
        }
    }
}
