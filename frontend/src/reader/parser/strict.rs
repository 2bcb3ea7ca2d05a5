//! What a name means in the standard's grammar, where priorities are never bent.

use super::{Construct, Parsed, Parser, Step};
use crate::reader::lexer::TokenKind;
use crate::reader::syntax_error;
use crate::{Atom, Span, Term};

impl Parser<'_> {
    /// A name that is no functor is a prefix operator or an atom. An atom that is an operator is no operand.
    pub(super) fn strict_name(&mut self, name: Atom, span: Span) -> Step {
        let ends = match *self.kind(0) {
            TokenKind::Punctuation(',') => !self.context.comma_is_operator,
            TokenKind::Punctuation('|') => !self.context.bar_is_operator,
            TokenKind::Punctuation(')' | ']' | '}') | TokenKind::End => true,
            _ => false,
        };
        let is_operand =
            self.frames.last().is_some_and(|it| matches!(it.construct, Construct::Operator { .. }));
        if !self.ops.is_op(name) || ends && !is_operand {
            return Ok(Some(Parsed::primary(Term::atom(name, span))));
        }
        let (message, help) = match self.ops.prefix(name).filter(|_| !ends) {
            Some(op) if op.priority <= self.context.max_priority => {
                return Ok(self.prefix(name, op, span));
            }
            Some(_) => ("operator priority clash", "put this term in parentheses"),
            None => ("an operator cannot be an operand", "put it in parentheses"),
        };
        Err(syntax_error(span, message).with_help(help))
    }
}
