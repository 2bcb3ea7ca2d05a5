//! Terms that wait for their parts: opening one, giving it each part, and finishing it.

use super::operators::links;
use super::{Construct, Context, Frame, Parsed, Parser, Step};
use crate::ops::{ARGUMENT_PRIORITY, FORMULA_PRIORITY};
use crate::reader::lexer::TokenKind;
use crate::{Compat, Span, Term, names};

impl Parser<'_> {
    pub(super) fn push(
        &mut self,
        construct: Construct,
        start: Span,
        mut inner: Context,
    ) -> Option<Parsed> {
        if self.compat == Compat::Iso && !inner.comma_is_operator {
            inner.max_priority = inner.max_priority.min(ARGUMENT_PRIORITY);
        }
        let outer = std::mem::replace(&mut self.context, inner);
        self.frames.push(Frame { construct, start, first_operand: self.operands.len(), outer });
        None
    }

    pub(super) fn open(&mut self, bracket: char) -> Step {
        let start = self.advance();
        Ok(match bracket {
            '(' => self.push(Construct::Parentheses, start, Context::FREE),
            '[' => match self.eat(']') {
                Some(end) => self.after_name(names::NIL, start.to(end))?,
                None => self.push(Construct::List, start, Context::LIST_ITEM),
            },
            _ => match self.eat('}') {
                Some(end) => self.after_name(names::CURLY, start.to(end))?,
                None => self.push(Construct::Braces, start, Context::FREE),
            },
        })
    }

    /// Gives `frame` the part that it waited for.
    pub(super) fn resume(&mut self, mut frame: Frame, part: Parsed) -> Step {
        use Construct::*;
        self.operands.push(part.term);
        if let ChainArguments(name) = frame.construct
            && (part.priority < FORMULA_PRIORITY || *self.kind(0) == TokenKind::Punctuation(','))
        {
            frame.construct = Arguments(name);
        }
        let (closer, expected) = match frame.construct {
            Operator { priority, .. } => {
                let parsed = self.finish(&frame, part.extent);
                return Ok(Some(Parsed { priority, ..parsed }));
            }
            Dict => return self.resume_dict(frame),
            Arguments(_) | ChainArguments(_) => (')', "an operator, `,` or `)`"),
            Parentheses => (')', "an operator or `)`"),
            Braces => ('}', "an operator or `}`"),
            List => (']', "an operator, `,`, `|` or `]`"),
            ListTail => (']', "an operator or `]`"),
        };
        if let Some(end) = self.eat(closer) {
            return Ok(Some(self.finish(&frame, end)));
        }
        let has_items = matches!(frame.construct, Arguments(_) | List);
        if frame.construct == List && self.eat('|').is_some() {
            frame.construct = ListTail;
        } else if !(has_items && self.eat(',').is_some()) {
            return Err(self.unexpected(expected, Some(frame.start)));
        }
        self.frames.push(frame);
        Ok(None)
    }

    pub(super) fn finish(&mut self, frame: &Frame, end: Span) -> Parsed {
        self.context = frame.outer;
        let span = frame.start.to(end);
        let mut parts: Vec<Term> = self.operands.drain(frame.first_operand..).collect();
        let term = match frame.construct {
            Construct::ChainArguments(name) => links(self.atoms.text(name))
                .rfold(parts.remove(0), |inner, link| Term::apply(link, vec![inner], span)),
            Construct::Operator { name, .. } | Construct::Arguments(name) => {
                Term::apply(name, parts, span)
            }
            Construct::Dict => Term::apply(names::DICT, parts, span),
            Construct::Parentheses => parts.remove(0),
            Construct::Braces => Term::apply(names::CURLY, parts, span),
            Construct::List => Term::list(parts, Term::atom(names::NIL, end), span),
            Construct::ListTail => {
                let tail = parts.remove(parts.len() - 1);
                Term::list(parts, tail, span)
            }
        };
        Parsed { term, priority: 0, extent: span }
    }
}
