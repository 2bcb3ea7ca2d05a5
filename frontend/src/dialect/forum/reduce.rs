//! Reduces clauses with nested bodies to [`Rule`]s.
//!
//! `|`, `-<>` and `bot` can be taken apart at once, so a nest of them is one premise. Any other
//! formula inside such a nest has to wait its turn: a fresh atom stands for it, and gets a rule.

use super::formula::{Formula, Signature, indicator, split_clause};
use super::rule::{Body, Premise, Rule, Side, Token};
use crate::dialect::Context;
use crate::dialect::build::{copy, operands};
use crate::{Atom, Diagnostic, ReadTerm, Term, names};
use rustc_hash::FxHashSet;

/// How often connectives may alternate inside one another: the reducer recurses that far.
const MAX_NESTING: usize = 200;

type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Reducer<'r, 'c> {
    signature: &'r Signature,
    cx: &'r mut Context<'c>,
    rules: Vec<Rule>,
    /// The variable count of the clause at hand.
    variables: usize,
    stand_ins: usize,
    /// The predicates found to have no consumer, and a warning for each.
    dead_ends: FxHashSet<(Atom, usize)>,
    warnings: Vec<Diagnostic>,
}

/// A premise in the making, with the side conditions that were hoisted out of it.
#[derive(Default)]
struct Nest {
    before: Vec<Term>,
    premise: Premise,
    has_formula: bool,
}

impl<'r, 'c> Reducer<'r, 'c> {
    pub fn new(signature: &'r Signature, cx: &'r mut Context<'c>) -> Self {
        let (rules, dead_ends, warnings) = Default::default();
        Self { signature, cx, rules, variables: 0, stand_ins: 0, dead_ends, warnings }
    }

    pub fn clause(&mut self, clause: &ReadTerm) -> Result<()> {
        self.variables = clause.variables.len();
        let (head, body) = split_clause(&clause.term);
        let takes = operands(head, names::BAR).into_iter().map(|atom| self.head_atom(atom));
        let takes = takes.collect::<Result<_>>()?;
        let body = body.map_or(Ok(Body::default()), |body| self.body(body, 0))?;
        self.add_rule(takes, body, &clause.term);
        Ok(())
    }

    pub fn goal(&mut self, goal: &Term, variables: usize) -> Result<Body> {
        self.variables = variables;
        self.body(goal, 0)
    }

    /// The rules in the order in which they are tried, identities first, and the warnings.
    pub fn finish(self, goal: &Body) -> (Vec<Rule>, Vec<Diagnostic>) {
        let bodies = self.rules.iter().map(|rule| &rule.body).chain([goal]);
        let places = bodies.flat_map(Body::adds).map(|token| token.place);
        let mut seen = FxHashSet::default();
        let assumed = places.filter(|place| place.side == Side::Assumption && seen.insert(*place));
        let mut rules: Vec<Rule> = assumed.map(Rule::identity).collect();
        rules.extend(self.rules);
        (rules, self.warnings)
    }

    fn add_rule(&mut self, takes: Vec<Token>, body: Body, source: &Term) {
        self.rules.push(Rule { takes, body, variables: self.variables, span: Some(source.span) });
    }

    fn head_atom(&self, term: &Term) -> Result<Token> {
        if let Formula::Atom(name, args) = self.signature.outermost(term, self.cx)? {
            return Ok(token(Side::Goal, name, args));
        }
        let found = indicator(term, self.cx.atoms);
        let message = format!("`{found}` in a head is outside the Forum fragment");
        Err(Diagnostic::error(term.span, message).with_help("a head is atoms joined by `|`"))
    }

    fn formula<'t>(&self, term: &'t Term, depth: usize) -> Result<Formula<'t>> {
        if depth > MAX_NESTING {
            let message = format!("connectives nest more than {MAX_NESTING} deep");
            return Err(Diagnostic::error(term.span, message));
        }
        self.signature.formula(term, self.cx)
    }

    /// A premise for each factor of a tensor.
    fn body(&mut self, term: &Term, depth: usize) -> Result<Body> {
        let mut body = Body::default();
        self.extend_body(&mut body, term, depth)?;
        Ok(body)
    }

    fn extend_body(&mut self, body: &mut Body, term: &Term, depth: usize) -> Result<()> {
        for factor in operands(term, names::COMMA) {
            match self.formula(factor, depth)? {
                Formula::One => {}
                Formula::Condition => body.require([copy(factor)]),
                _ => {
                    let nest = self.nest(factor, depth)?;
                    body.require(nest.before);
                    body.premises.push(nest.premise);
                }
            }
        }
        Ok(())
    }

    fn nest(&mut self, whole: &Term, depth: usize) -> Result<Nest> {
        let mut nest = Nest::default();
        // A side condition beside `|` adds no formula, but after `-<>` it has to stand for `true`.
        let mut pending = vec![(whole, false)];
        while let Some((term, is_consequent)) = pending.pop() {
            match self.formula(term, depth)? {
                Formula::Par => pending.extend(term.args().iter().rev().map(|arg| (arg, false))),
                Formula::Lolli(assumption, goal) => {
                    self.assume(assumption, &mut nest.premise, depth + 1)?;
                    pending.push((goal, true));
                }
                Formula::Bottom => nest.has_formula = true,
                Formula::Atom(name, args) => {
                    self.check_consumable(term, name);
                    nest.premise.adds.push(token(Side::Goal, name, args));
                    nest.has_formula = true;
                }
                Formula::One | Formula::Tensor | Formula::Condition => {
                    self.nested_tensor(term, is_consequent, &mut nest, depth + 1)?;
                }
            }
        }
        if !nest.has_formula {
            return Err(Diagnostic::error(whole.span, "`|` joins nothing but side conditions")
                .with_help("`|` is par; Prolog's disjunction is `;`"));
        }
        Ok(nest)
    }

    fn nested_tensor(
        &mut self,
        term: &Term,
        is_consequent: bool,
        nest: &mut Nest,
        depth: usize,
    ) -> Result<()> {
        let Body { before, mut premises } = self.body(term, depth)?;
        let only_conditions = before.len() == operands(term, names::COMMA).len();
        // Hoisted, they can bind what the other atoms of the nest need.
        nest.before.extend(before);
        match &mut premises[..] {
            [] if only_conditions && !is_consequent => return Ok(()),
            [only] => {
                nest.premise.adds.append(&mut only.adds);
                nest.premise.after.append(&mut only.after);
            }
            _ => {
                let [added, taken] = self.stand_in(Side::Goal, term);
                self.add_rule(vec![taken], Body { before: Vec::new(), premises }, term);
                nest.premise.adds.push(added);
            }
        }
        nest.has_formula = true;
        Ok(())
    }

    /// Adds what stands left of `-<>` to `premise`.
    fn assume(&mut self, term: &Term, premise: &mut Premise, depth: usize) -> Result<()> {
        for factor in operands(term, names::COMMA) {
            match self.formula(factor, depth)? {
                Formula::One => {}
                Formula::Atom(name, args) => premise.adds.push(token(Side::Assumption, name, args)),
                Formula::Condition => {
                    let message = "assuming a side condition is outside the Forum fragment";
                    return Err(Diagnostic::error(factor.span, message));
                }
                _ => premise.adds.push(self.assume_clause(factor, depth)?),
            }
        }
        Ok(())
    }

    /// An assumed `|`, `-<>` or `bot` is a clause to be used once. Its rule takes the returned atom.
    fn assume_clause(&mut self, clause: &Term, depth: usize) -> Result<Token> {
        let [added, taken] = self.stand_in(Side::Assumption, clause);
        let (mut takes, mut body, mut pending) = (vec![taken], Body::default(), vec![clause]);
        while let Some(term) = pending.pop() {
            match self.formula(term, depth)? {
                Formula::Bottom => {}
                Formula::Par => pending.extend(term.args().iter().rev()),
                Formula::Atom(name, args) => takes.push(token(Side::Goal, name, args)),
                Formula::Lolli(goal, rest) => {
                    self.extend_body(&mut body, goal, depth + 1)?;
                    pending.push(rest);
                }
                Formula::One | Formula::Tensor | Formula::Condition => {
                    let mut premise = Premise::default();
                    self.assume(term, &mut premise, depth + 1)?;
                    body.premises.push(premise);
                }
            }
        }
        self.add_rule(takes, body, clause);
        Ok(added)
    }

    /// A fresh atom over the variables of `term`, twice: to add and to take.
    fn stand_in(&mut self, side: Side, term: &Term) -> [Token; 2] {
        let mut seen = FxHashSet::default();
        let vars = term.vars().filter(|var| seen.insert(*var));
        let args: Vec<Term> = vars.map(|var| Term::var(var, term.span)).collect();
        self.stand_ins += 1;
        let name = self.cx.atoms.intern_system(&format!("$part{}", self.stand_ins));
        [token(side, name, &args), token(side, name, &args)]
    }

    fn check_consumable(&mut self, atom: &Term, name: Atom) {
        if !self.signature.contains(atom) && self.dead_ends.insert((name, atom.args().len())) {
            let message = format!("nothing consumes `{}`", indicator(atom, self.cx.atoms));
            let help = "no head or assumption has it, and it is no Prolog predicate";
            self.warnings.push(Diagnostic::warning(atom.span, message).with_help(help));
        }
    }
}

fn token(side: Side, name: Atom, args: &[Term]) -> Token {
    Token::new(side, name, args.iter().map(copy).collect())
}
