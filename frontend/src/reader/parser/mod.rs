//! Tokens to a term, by operator precedence. What a recursive parser would keep on the native
//! stack is a vector of [`Frame`]s here, so that a term may be of any depth.

mod dicts;
mod strict;

use super::lexer::{Token, TokenKind};
use super::unexpected::{self, Surroundings};
use super::{chars, number};
use crate::ops::{ARGUMENT_PRIORITY, FORMULA_PRIORITY, MAX_PRIORITY, Op, Position};
use crate::{Atom, Atoms, Compat, Diagnostic, Fixity, Ops, Span, Term, names};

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
    /// How far to look along a run of operators to tell which of them are operands.
    const LOOKAHEAD: usize = 8;

    fn run(mut self) -> Result<Term, Diagnostic> {
        let mut finished = None;
        loop {
            finished = match finished {
                None => self.operand()?,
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

    fn push(&mut self, construct: Construct, start: Span, mut inner: Context) -> Option<Parsed> {
        if self.compat == Compat::Iso && !inner.comma_is_operator {
            inner.max_priority = inner.max_priority.min(ARGUMENT_PRIORITY);
        }
        let outer = std::mem::replace(&mut self.context, inner);
        self.frames.push(Frame { construct, start, first_operand: self.operands.len(), outer });
        None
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

    fn open(&mut self, bracket: char) -> Step {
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

    /// A name is a functor, a prefix operator or an atom, depending on what follows it.
    fn after_name(&mut self, name: Atom, span: Span) -> Step {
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
    fn prefix(&mut self, name: Atom, op: Op, span: Span) -> Option<Parsed> {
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
    fn is_chain(&self, name: Atom) -> bool {
        self.ops.base() == Compat::Tllp
            && chars::is_operator_chain(self.atoms.text(name))
            && !self.ops.is_op(name)
            && links(self.atoms.text(name))
                .all(|link| self.ops.prefix(link).is_some_and(|op| self.has_operand(op, 1)))
    }

    fn chain(&mut self, name: Atom) -> Option<Parsed> {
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

    fn next_operator(&self) -> Option<(Atom, Op)> {
        let name = self.operator_name()?;
        if name == names::DICT_DOT {
            return Some((name, Op { priority: 100, fixity: Fixity::Yfx, extension: false }));
        }
        Some((name, self.ops.infix(name).or_else(|| self.ops.postfix(name))?))
    }

    /// The operator that comes next, if it can take `left` as its operand here.
    fn operator_after(&self, left: &Parsed) -> Option<(Atom, Op)> {
        self.next_operator().filter(|(_, op)| {
            op.priority <= self.context.max_priority && left.priority <= op.left()
        })
    }

    fn operator(&mut self, left: Parsed, name: Atom, op: Op) -> Option<Parsed> {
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

    /// Gives `frame` the part that it waited for.
    fn resume(&mut self, mut frame: Frame, part: Parsed) -> Step {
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

    fn finish(&mut self, frame: &Frame, end: Span) -> Parsed {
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

/// The operators of a chain such as `@#`, outermost first.
fn links(chain: &str) -> impl DoubleEndedIterator<Item = Atom> {
    chain.bytes().map(|byte| if byte == b'@' { names::NEXT } else { names::ALWAYS })
}
