//! Term-building helpers that the translators share.

use crate::{Atom, Atoms, Span, Term, VarId, names};
use std::cell::{Cell, RefCell};

/// Makes terms that carry the span of the source they stand for.
///
/// Every method takes `&self`, so that calls nest as the terms do.
pub struct Builder<'a> {
    atoms: RefCell<&'a mut Atoms>,
    span: Cell<Span>,
    next_var: Cell<u32>,
}

impl<'a> Builder<'a> {
    pub fn new(atoms: &'a mut Atoms) -> Self {
        Self { atoms: RefCell::new(atoms), span: Cell::default(), next_var: Cell::new(0) }
    }

    /// Starts a clause for the source at `span`, which has taken the first `used` variables.
    pub fn start(&self, span: Span, used: usize) {
        self.span.set(span);
        self.next_var.set(used as u32);
    }

    /// Goes on with the same clause, for the source at `span`.
    pub fn at(&self, span: Span) {
        self.span.set(span);
    }

    pub fn span(&self) -> Span {
        self.span.get()
    }

    pub fn intern(&self, text: &str) -> Atom {
        self.atoms.borrow_mut().intern_system(text)
    }

    pub fn text(&self, atom: Atom) -> std::sync::Arc<str> {
        self.atoms.borrow().shared_text(atom)
    }

    /// A variable that is new to the clause.
    pub fn fresh(&self) -> Term {
        Term::var(VarId(self.next_var.replace(self.next_var.get() + 1)), self.span())
    }

    pub fn fresh_vars(&self, count: usize) -> Vec<Term> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn int(&self, value: i64) -> Term {
        Term::int(value, self.span())
    }

    pub fn atom(&self, text: &str) -> Term {
        Term::atom(self.intern(text), self.span())
    }

    /// `name(args...)`, or the atom `name` when there are no arguments.
    pub fn apply(&self, name: Atom, args: impl IntoIterator<Item = Term>) -> Term {
        Term::apply(name, args.into_iter().collect(), self.span())
    }

    /// [`Self::apply`], for a name given as text.
    pub fn call(&self, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        self.apply(self.intern(name), args)
    }

    pub fn nil(&self) -> Term {
        self.apply(names::NIL, [])
    }

    pub fn cons(&self, head: Term, tail: Term) -> Term {
        self.apply(names::DOT, [head, tail])
    }

    pub fn list(&self, items: impl IntoIterator<Item = Term>) -> Term {
        Term::list(items.into_iter().collect(), self.nil(), self.span())
    }

    pub fn unify(&self, left: Term, right: Term) -> Term {
        self.apply(names::UNIFY, [left, right])
    }

    /// The conjunction of `goals`: `true` if there are none.
    pub fn all(&self, goals: impl IntoIterator<Item = Term>) -> Term {
        self.join(names::COMMA, goals, names::TRUE)
    }

    /// The disjunction of `goals`: `fail` if there are none.
    pub fn any(&self, goals: impl IntoIterator<Item = Term>) -> Term {
        self.join(names::SEMICOLON, goals, names::FAIL)
    }

    pub fn if_then_else(&self, condition: Term, then: Term, otherwise: Term) -> Term {
        self.apply(names::SEMICOLON, [self.apply(names::ARROW, [condition, then]), otherwise])
    }

    /// `head :- body`, or the fact `head` when the body has no goals.
    pub fn clause(&self, head: Term, body: impl IntoIterator<Item = Term>) -> Term {
        let mut body = body.into_iter().peekable();
        if body.peek().is_none() { head } else { self.apply(names::NECK, [head, self.all(body)]) }
    }

    pub fn directive(&self, goal: Term) -> Term {
        self.apply(names::NECK, [goal])
    }

    fn join(&self, operator: Atom, goals: impl IntoIterator<Item = Term>, unit: Atom) -> Term {
        let goals: Vec<Term> = goals.into_iter().collect();
        let joined =
            goals.into_iter().rev().reduce(|rest, goal| self.apply(operator, [goal, rest]));
        joined.unwrap_or_else(|| self.apply(unit, []))
    }
}

/// The operands of a nest of the binary `operator`, left to right. Takes no native stack.
pub fn operands(term: &Term, operator: Atom) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.callable() {
            Some((name, [left, right])) if name == operator => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

/// A clone of `term` that takes no native stack, however long a list it holds.
pub fn copy(term: &Term) -> Term {
    substitute(term, |_| None)
}

/// A [`copy`] of `term` in which each variable that `replace` knows is replaced.
pub fn substitute(term: &Term, replace: impl Fn(VarId) -> Option<Term>) -> Term {
    let parents_first: Vec<&Term> = term.subterms().skip(1).collect();
    let mut done = Vec::new();
    let rebuild = |term: &Term, done: &mut Vec<Term>| match term.callable() {
        Some((name, args)) => {
            let args = done.drain(done.len() - args.len()..).rev().collect();
            Term::apply(name, args, term.span)
        }
        None => term.as_var().and_then(&replace).unwrap_or_else(|| term.clone()),
    };
    for subterm in parents_first.into_iter().rev() {
        let rebuilt = rebuild(subterm, &mut done);
        done.push(rebuilt);
    }
    rebuild(term, &mut done)
}
