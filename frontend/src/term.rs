//! Terms as they are written: trees with a span on every node.
//!
//! A term may be a million deep. Dropping one, cloning one and [`Term::subterms`] take no native stack;
//! code that recurses checks [`Term::deeper_than`] first.

use crate::{Atom, Span, names};
use dashu_int::IBig;
use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};
use std::ops::{Deref, DerefMut};

/// A variable of one clause or query, numbered from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Serialize, Deserialize)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Kind {
    Var(VarId),
    Atom(Atom),
    Int(i64),
    /// An integer that `i64` cannot hold.
    Big(Box<IBig>),
    /// A fraction that is no integer.
    Rational(Box<RBig>),
    Float(f64),
    String(Box<str>),
    /// A name with at least one argument. A list cell is `'.'/2`.
    Compound(Atom, Args),
}

/// The arguments of a compound term.
#[derive(PartialEq, Debug)]
pub struct Args(Vec<Term>);

/// A term as the reader gives it, with its variables in the order of their [`VarId`].
#[derive(Clone, Debug)]
pub struct ReadTerm {
    pub term: Term,
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// As written. Each `_` is a variable of its own.
    pub name: String,
    pub occurrences: u32,
    /// The first occurrence.
    pub span: Span,
}

/// Terms are equal wherever they were written.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Term {
    pub fn var(var: VarId, span: Span) -> Self {
        Self { kind: Kind::Var(var), span }
    }

    pub fn atom(atom: Atom, span: Span) -> Self {
        Self { kind: Kind::Atom(atom), span }
    }

    pub fn int(value: i64, span: Span) -> Self {
        Self { kind: Kind::Int(value), span }
    }

    /// `name(args...)`, or the atom `name` when there are no arguments.
    #[inline]
    pub fn apply(name: Atom, args: Vec<Term>, span: Span) -> Self {
        if args.is_empty() {
            return Self::atom(name, span);
        }
        Self { kind: Kind::Compound(name, Args(args)), span }
    }

    /// The list of `items` that ends in `tail`.
    pub fn list(items: Vec<Term>, tail: Term, span: Span) -> Self {
        items.into_iter().rfold(tail, |rest, item| Self::apply(names::DOT, vec![item, rest], span))
    }

    /// The name and arguments of an atom or compound term.
    #[inline]
    pub fn callable(&self) -> Option<(Atom, &[Term])> {
        match &self.kind {
            Kind::Atom(name) => Some((*name, &[])),
            Kind::Compound(name, args) => Some((*name, args)),
            _ => None,
        }
    }

    #[inline]
    pub fn args(&self) -> &[Term] {
        self.callable().map_or(&[], |(_, args)| args)
    }

    #[inline]
    pub fn as_var(&self) -> Option<VarId> {
        match self.kind {
            Kind::Var(var) => Some(var),
            _ => None,
        }
    }

    /// This term and all below it, in the order of the text.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending: smallvec::SmallVec<[&Term; 32]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            term.args().iter().rev().for_each(|arg| pending.push(arg));
            Some(term)
        })
    }

    /// Every occurrence of a variable, in the order of the text.
    pub fn vars(&self) -> impl Iterator<Item = VarId> {
        self.subterms().filter_map(Term::as_var)
    }

    /// Whether some subterm lies more than `limit` levels down. Recurses at most that far.
    pub fn deeper_than(&self, limit: usize) -> bool {
        self.args().iter().any(|arg| limit == 0 || arg.deeper_than(limit - 1))
    }
}

impl Args {
    pub fn into_vec(mut self) -> Vec<Term> {
        std::mem::take(&mut self.0)
    }
}

impl Deref for Args {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.0
    }
}

impl DerefMut for Args {
    fn deref_mut(&mut self) -> &mut [Term] {
        &mut self.0
    }
}

impl Clone for Args {
    fn clone(&self) -> Self {
        let mut copy = Args(Vec::new());
        let mut pending = vec![(self, &mut copy)];
        while let Some((source, target)) = pending.pop() {
            target.0.extend(source.iter().map(|term| match term.kind {
                Kind::Compound(name, _) => {
                    Term { kind: Kind::Compound(name, Args(Vec::new())), span: term.span }
                }
                _ => term.clone(),
            }));
            for (term, copy) in source.iter().zip(target.iter_mut()) {
                if let (Kind::Compound(_, args), Kind::Compound(_, copies)) =
                    (&term.kind, &mut copy.kind)
                {
                    pending.push((args, copies));
                }
            }
        }
        copy
    }
}

impl Drop for Args {
    fn drop(&mut self) {
        while let Some(term) = self.0.pop() {
            if let Kind::Compound(_, mut args) = term.kind {
                if self.0.is_empty() {
                    std::mem::swap(&mut self.0, &mut args.0)
                } else {
                    self.0.append(&mut args.0)
                }
            }
        }
    }
}
