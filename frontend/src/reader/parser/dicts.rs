//! SWI-Prolog's `Tag{Key: Value, ...}`, which reads as `$dict(Tag, Key, Value, ...)` with the keys in standard order.

use super::{Construct, Context, Frame, Parsed, Parser, Step};
use crate::reader::lexer::TokenKind;
use crate::reader::{chars, syntax_error};
use crate::{Compat, Diagnostic, Kind, Term, names};

impl Parser<'_> {
    /// Whether the next token is a tag with a brace right after it.
    pub(super) fn opens_dict(&self) -> bool {
        self.compat == Compat::Swi
            && *self.kind(1) == TokenKind::Punctuation('{')
            && self.touches(1)
            && match *self.kind(0) {
                TokenKind::Operand(Kind::Var(_)) | TokenKind::QuotedName(_) => true,
                TokenKind::Name(name) => {
                    name == names::ALWAYS || self.atoms.text(name).starts_with(chars::starts_word)
                }
                _ => false,
            }
    }

    pub(super) fn open_dict(&mut self) -> Step {
        let tag = self.single_token();
        let start = tag.span.to(self.advance());
        if let Some(end) = self.eat('}') {
            return Ok(Some(Parsed::primary(Term::apply(names::DICT, vec![tag], start.to(end)))));
        }
        self.push(Construct::Dict, start, Context::ARGUMENT);
        self.operands.push(tag);
        self.key().map(|()| None)
    }

    /// Goes on after a value.
    pub(super) fn resume_dict(&mut self, frame: Frame) -> Step {
        if let Some(end) = self.eat('}') {
            self.sort_pairs(frame.first_operand + 1)?;
            return Ok(Some(self.finish(&frame, end)));
        } else if self.eat(',').is_none() {
            return Err(self.unexpected("an operator, `,` or `}`", Some(frame.start)));
        }
        self.frames.push(frame);
        self.key().map(|()| None)
    }

    fn single_token(&mut self) -> Term {
        match *self.kind(0) {
            TokenKind::Name(name) | TokenKind::QuotedName(name) => Term::atom(name, self.advance()),
            _ => self.literal(),
        }
    }

    /// Reads a key and its colon.
    fn key(&mut self) -> Result<(), Diagnostic> {
        use TokenKind::{Name, Number, QuotedName};
        if !matches!(
            (self.kind(0), self.kind(1)),
            (Name(_) | QuotedName(_) | Number(Kind::Int(_)), Name(names::COLON))
        ) {
            return Err(syntax_error(self.token(0).span, "expected `Key: Value` in a dict")
                .with_help("a key is an atom or a small integer"));
        }
        let key = self.single_token();
        self.operands.push(key);
        self.advance();
        Ok(())
    }

    /// Sorts the keys and values among the operands from `first` on.
    fn sort_pairs(&mut self, first: usize) -> Result<(), Diagnostic> {
        let (pairs, _) = self.operands[first..].as_chunks_mut();
        pairs.sort_by_key(|[key, _]| match key.kind {
            Kind::Int(number) => (None, number),
            _ => (key.callable().map(|(name, _)| self.atoms.text(name)), 0),
        });
        match pairs.array_windows().find(|[[a, _], [b, _]]| a == b) {
            Some([_, [key, _]]) => Err(syntax_error(key.span, "the dict has this key already")),
            None => Ok(()),
        }
    }
}
