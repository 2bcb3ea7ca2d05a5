//! An equation partway through being matched, and what it needs evaluated next.

use super::emit::rename;
use super::evaluate::Body;
use super::symbols::{Comparison, Role, Symbols};
use super::syntax::Equation;
use crate::{Kind, Span, Term, VarId};

/// The arguments of a call and their parts are *places*: variables that all the equations of a
/// function share. They are numbered after the equations' own variables.
pub struct Rule {
    /// The patterns that are left, each with its place and each starting with a constructor.
    pub tests: Vec<(VarId, Term)>,
    pub conditions: Vec<Term>,
    pub result: Term,
    pub span: Span,
    first_place: VarId,
}

impl Rule {
    /// The rule for a call whose arguments are the places `args`, which start at `first_place`.
    pub fn new(equation: &Equation, args: &[VarId], first_place: VarId) -> Self {
        let (conditions, result) = (equation.conditions.clone(), equation.result.clone());
        let span = equation.span;
        let mut rule = Self { tests: Vec::new(), conditions, result, span, first_place };
        rule.match_all(0, args, &equation.patterns);
        rule
    }

    pub fn pattern(&self, place: VarId) -> Option<&Term> {
        self.tests.iter().find(|test| test.0 == place).map(|test| &test.1)
    }

    /// Goes on from the constructor at `place` having matched, with its arguments at `args`.
    pub fn descend(&mut self, place: VarId, args: &[VarId]) {
        let at = self.tests.iter().position(|test| test.0 == place).expect("the place is tested");
        let (_, pattern) = self.tests.remove(at);
        self.match_all(at, args, pattern.args());
    }

    fn match_all(&mut self, at: usize, places: &[VarId], patterns: &[Term]) {
        for (&place, pattern) in places.iter().zip(patterns).rev() {
            let Some(own) = pattern.as_var() else {
                self.tests.insert(at, (place, pattern.clone()));
                continue;
            };
            for term in self.conditions.iter_mut().chain([&mut self.result]) {
                rename(term, |var| if var == own { place } else { var });
            }
        }
    }

    /// Every place that the rule still needs.
    pub fn places(&self) -> impl Iterator<Item = VarId> {
        let used = self.conditions.iter().chain([&self.result]).flat_map(Term::vars);
        self.tests.iter().map(|test| test.0).chain(used.filter(|&var| var >= self.first_place))
    }

    /// Turns a next condition `Place = constant` into a pattern, so that it can select a clause.
    pub fn promote_condition(&mut self, symbols: &Symbols) {
        let next = self.conditions.first().filter(|_| self.tests.is_empty());
        let Some((Comparison::Equal, left, right)) = next.and_then(|it| symbols.comparison(it))
        else {
            return;
        };
        let test = [(left, right), (right, left)].into_iter().find_map(|(place, constant)| {
            let place = place.as_var().filter(|&var| var >= self.first_place)?;
            symbols.is_constant(constant).then(|| (place, constant.clone()))
        });
        if let Some(test) = test {
            self.tests.push(test);
            self.conditions.remove(0);
        }
    }

    /// What the rule evaluates next, whatever happens.
    pub fn next_demands(&self, symbols: &Symbols, body: &Body) -> Vec<Term> {
        if self.tests.is_empty() {
            return self.operands(symbols, body).into_iter().cloned().collect();
        }
        self.tests.iter().map(|(place, pattern)| Term::var(*place, pattern.span)).collect()
    }

    /// Whether the rule gives no result without the value of `expr`.
    pub fn demands(&self, expr: &Term, symbols: &Symbols, body: &Body) -> bool {
        expr.as_var().is_some_and(|place| self.pattern(place).is_some())
            || self.operands(symbols, body).contains(&expr)
    }

    /// The unevaluated expressions over places whose values the first condition needs.
    fn operands(&self, symbols: &Symbols, body: &Body) -> Vec<&Term> {
        let comparison = self.conditions.first().filter(|it| symbols.comparison(it).is_some());
        let mut pending: Vec<&Term> = comparison.iter().flat_map(|it| it.args()).rev().collect();
        let mut found = Vec::new();
        while let Some(operand) = pending.pop() {
            let is_work = match symbols.role(operand) {
                Role::Variable(var) => body.value_of(var).is_none(),
                role => role != Role::Constructor,
            };
            if is_work && operand.vars().all(|var| var >= self.first_place) {
                found.push(operand);
            }
            if symbols.is_arithmetic(operand) {
                pending.extend(operand.args().iter().rev());
            }
        }
        found
    }

    /// Puts the place `value` for the operand `expr`. Only one occurrence is replaced, since two
    /// calls may have different results.
    pub fn share(&mut self, expr: &Term, value: &Term, symbols: &Symbols) {
        let mut pending: Vec<&mut Term> = arguments(&mut self.conditions[0]).collect();
        while let Some(operand) = pending.pop() {
            if operand == expr {
                return *operand = value.clone();
            }
            if symbols.is_arithmetic(operand) {
                pending.extend(arguments(operand));
            }
        }
    }
}

/// The arguments of `term`, last first.
fn arguments(term: &mut Term) -> impl Iterator<Item = &mut Term> {
    let args = if let Kind::Compound(_, args) = &mut term.kind { Some(args) } else { None };
    args.into_iter().flat_map(|args| args.iter_mut().rev())
}
