//! Whether a name is an operator where it stands, and what it then applies to.

use super::{Construct, Context, Parsed, Parser, Step};
use crate::ops::{ARGUMENT_PRIORITY, Op, Position};
use crate::reader::chars;
use crate::reader::lexer::TokenKind;
use crate::{Atom, Compat, Fixity, Span, Term, names};

impl Parser<'_> {
    /// How far to look along a run of operators to tell which of them are operands.
    const LOOKAHEAD: usize = 8;

    /// A name is a functor, a prefix operator or an atom, depending on what follows it.
    pub(super) fn after_name(&mut self, name: Atom, span: Span) -> Step {
        if self.opens_arguments(0) {
            let start = span.to(self.advance());
            if self.compat == Compat::Swi
                && let Some(end) = self.eat(')')
            {
                let nothing = vec![Term::atom(names::NO_ARGUMENTS, end)];
                return Ok(Some(Parsed::primary(Term::apply(name, nothing, start.to(end)))));
            }
            return Ok(self.push(Construct::Arguments(name), start, Context::ARGUMENT));
        } else if self.compat == Compat::Iso {
            return self.strict_name(name, span);
        }
        Ok(match self.ops.prefix(name).or_else(|| self.occasional_prefix(name)) {
            Some(op) if self.has_operand(op, 0) => self.prefix(name, op, span),
            _ => Some(Parsed::primary(Term::atom(name, span))),
        })
    }

    /// A word that acts as an operator in `:- mode p(+).` or in `exists X \ G`, though it is none anywhere else.
    fn occasional_prefix(&self, name: Atom) -> Option<Op> {
        let (priority, fixity) = match (name, &self.tokens[0].kind, self.kind(0), self.kind(1)) {
            (
                names::MODE | names::THREAD_LOCAL,
                TokenKind::Name(names::NECK | names::QUERY),
                ..,
            ) if self.next == 2 => (1150, Fixity::Fx),
            (names::EXISTS, _, TokenKind::Operand(_), TokenKind::Name(names::BACKSLASH)) => {
                (950, Fixity::Fy)
            }
            _ => return None,
        };
        Some(Op { priority, fixity, extension: true })
    }

    /// A prefix operator may stand where its priority is too high, as in `X = \+ a` or
    /// `# forall X \ p(X)`. It then reaches as far as it usually does, but not past a comma.
    pub(super) fn prefix(&mut self, name: Atom, op: Op, span: Span) -> Option<Parsed> {
        let allowed = self.context.max_priority;
        let inner = self.context.up_to(op.right().min(allowed.max(ARGUMENT_PRIORITY)));
        self.push(Construct::Operator { name, priority: op.priority.min(allowed) }, span, inner)
    }

    /// Whether the prefix operator `op` applies to what starts at `distance`.
    fn has_operand(&self, op: Op, distance: usize) -> bool {
        self.starts_term(distance) && !(op.extension && self.gives_way(op, distance))
    }

    /// Whether `op` is better read as the left operand of the token at `distance`, so that
    /// `resource-3` and `! ;(a)` mean what they do in a Prolog without these operators.
    fn gives_way(&self, op: Op, distance: usize) -> bool {
        let Some(next) = self.name(distance) else {
            return false;
        };
        // As in `:- meta_predicate xor(0, 0)`.
        let declares = op.priority > ARGUMENT_PRIORITY
            && !self.touches(distance)
            && self.opens_arguments(distance + 1);
        let is_infix = self.ops.infix(next).is_some() && self.starts_term(distance + 1);
        !declares && (is_infix || self.ops.postfix(next).is_some())
    }

    /// Whether a term starts at `distance`. An infix operator does so only as an atom, which it
    /// is when no term follows it.
    fn starts_term(&self, distance: usize) -> bool {
        match *self.kind(distance) {
            TokenKind::QuotedName(names::COMMA | names::BAR) => true,
            TokenKind::Name(name) | TokenKind::QuotedName(name) => {
                self.ops.infix(name).is_none()
                    || self.ops.prefix(name).is_some()
                    || self.opens_arguments(distance + 1)
                    || distance > Self::LOOKAHEAD
                    || !self.starts_term(distance + 1)
            }
            TokenKind::Number(_) | TokenKind::Operand(_) => true,
            TokenKind::Punctuation(c) => matches!(c, '(' | '[' | '{'),
            TokenKind::End => false,
        }
    }

    /// Whether the next token is a name such as `@#` that stands for several prefix operators.
    pub(super) fn is_chain(&self, name: Atom) -> bool {
        self.ops.base() == Compat::Tllp
            && chars::is_operator_chain(self.atoms.text(name))
            && !self.ops.is_op(name)
            && links(self.atoms.text(name))
                .all(|link| self.ops.prefix(link).is_some_and(|op| self.has_operand(op, 1)))
    }

    pub(super) fn chain(&mut self, name: Atom) -> Option<Parsed> {
        let span = self.advance();
        if self.opens_arguments(0) {
            let start = span.to(self.advance());
            return self.push(Construct::ChainArguments(name), start, Context::ARGUMENT);
        }
        for link in links(self.atoms.text(name)) {
            if let Some(op) = self.ops.prefix(link) {
                self.prefix(link, op, span);
            }
        }
        None
    }

    /// The name at `distance`, if it can be an operator. In quotes, a comma or a bar cannot.
    fn name(&self, distance: usize) -> Option<Atom> {
        match *self.kind(distance) {
            TokenKind::QuotedName(names::COMMA | names::BAR) => None,
            TokenKind::Name(name) | TokenKind::QuotedName(name) => Some(name),
            _ => None,
        }
    }

    /// The name that the next token has as an infix or postfix operator.
    fn operator_name(&self) -> Option<Atom> {
        match *self.kind(0) {
            TokenKind::Punctuation(',') if self.context.comma_is_operator => Some(names::COMMA),
            TokenKind::Punctuation('|') if self.context.bar_is_operator => Some(names::BAR),
            _ => self.name(0),
        }
    }

    pub(super) fn next_operator(&self) -> Option<(Atom, Op)> {
        let name = self.operator_name()?;
        if name == names::DICT_DOT {
            return Some((name, Op { priority: 100, fixity: Fixity::Yfx, extension: false }));
        }
        Some((name, self.ops.infix(name).or_else(|| self.ops.postfix(name))?))
    }

    /// The operator that comes next, if it can take `left` as its operand here.
    pub(super) fn operator_after(&self, left: &Parsed) -> Option<(Atom, Op)> {
        self.next_operator().filter(|(_, op)| {
            op.priority <= self.context.max_priority && left.priority <= op.left()
        })
    }

    pub(super) fn operator(&mut self, left: Parsed, name: Atom, op: Op) -> Option<Parsed> {
        let extent = left.extent.to(self.advance());
        let priority = op.priority;
        if op.fixity.position() == Position::Postfix {
            let term = Term::apply(name, vec![left.term], extent);
            return Some(Parsed { term, priority, extent });
        }
        self.push(Construct::Operator { name, priority }, extent, self.context.up_to(op.right()));
        self.operands.push(left.term);
        None
    }
}

/// The operators of a chain such as `@#`, outermost first.
pub(super) fn links(chain: &str) -> impl DoubleEndedIterator<Item = Atom> {
    chain.bytes().map(|byte| if byte == b'@' { names::NEXT } else { names::ALWAYS })
}
