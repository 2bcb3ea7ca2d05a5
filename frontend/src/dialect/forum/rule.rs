//! Inference rules: what a program is reduced to, for the analysis and the code generator.
//!
//! Read upwards, a rule takes atoms from a sequent, shares the rest among its premises, and adds
//! atoms to each. The six forms of clause, and the identity, are these cases:
//!
//! | Rule             | Takes       | Each premise adds |
//! |------------------|-------------|-------------------|
//! | identity         | `A ⊢ A`     | no premise        |
//! | `H :- true`      | `⊢ H`       | no premise        |
//! | `H :- bot`       | `⊢ H`       | nothing           |
//! | `H :- B`         | `⊢ H`       | `⊢ B`             |
//! | `H :- B \| C`    | `⊢ H`       | `⊢ B, C`          |
//! | `H :- B -<> C`   | `⊢ H`       | `B ⊢ C`           |
//! | `H :- B, C`      | `⊢ H`       | `⊢ B` and `⊢ C`   |
//!
//! A chain such as `B | C | D` stays one rule. Cut into binary steps it would prove the same, but
//! the search would also try every other rule between those steps.

use crate::{Atom, Span, Term, VarId};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Side {
    /// Left of the turnstile.
    Assumption,
    /// Right of the turnstile.
    Goal,
}

/// A predicate on one side of a sequent: all that the analysis sees of an atom.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Place {
    pub side: Side,
    pub name: Atom,
    pub arity: usize,
}

/// An atom on one side of a sequent.
#[derive(Debug)]
pub struct Token {
    pub place: Place,
    pub args: Vec<Term>,
}

#[derive(Default, Debug)]
pub struct Premise {
    pub adds: Vec<Token>,
    /// Side conditions to run once the premise is proved.
    pub after: Vec<Term>,
}

#[derive(Default, Debug)]
pub struct Body {
    /// Side conditions to run ahead of the premises.
    pub before: Vec<Term>,
    pub premises: Vec<Premise>,
}

#[derive(Debug)]
pub struct Rule {
    /// Never empty.
    pub takes: Vec<Token>,
    pub body: Body,
    /// How many variables the rule's terms may mention.
    pub variables: usize,
    /// The source of the rule, which the identity does not have.
    pub span: Option<Span>,
}

impl Token {
    pub fn new(side: Side, name: Atom, args: Vec<Term>) -> Self {
        Self { place: Place { side, name, arity: args.len() }, args }
    }
}

impl Body {
    /// Appends side conditions, to run after all that the body has so far.
    pub fn require(&mut self, conditions: impl IntoIterator<Item = Term>) {
        let last = self.premises.last_mut();
        last.map_or(&mut self.before, |premise| &mut premise.after).extend(conditions);
    }

    /// Every atom that some premise adds.
    pub fn adds(&self) -> impl Iterator<Item = &Token> {
        self.premises.iter().flat_map(|premise| &premise.adds)
    }
}

impl Rule {
    /// The rule that closes a goal against an assumption of the same predicate.
    pub fn identity(Place { name, arity, .. }: Place) -> Self {
        let args = || (0..arity).map(|index| Term::var(VarId(index as u32), Span::default()));
        let takes = [Side::Goal, Side::Assumption].map(|s| Token::new(s, name, args().collect()));
        Self { takes: takes.into(), body: Body::default(), variables: arity, span: None }
    }

    /// The premise, if the rule is a Petri net's transition: it moves atoms without arguments and
    /// does nothing else.
    pub fn transition(&self) -> Option<&Premise> {
        let [premise] = &self.body.premises[..] else { return None };
        let plain = self.takes.iter().chain(&premise.adds).all(|token| token.args.is_empty());
        (plain && self.body.before.is_empty() && premise.after.is_empty()).then_some(premise)
    }
}
