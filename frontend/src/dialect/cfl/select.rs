//! Chooses among the equations of a function, evaluating no more than the choice needs.
//!
//! What all the equations need is evaluated once, before the choice: backtracking would undo it,
//! and doing it again for each equation can take exponential time. A place that they all test then
//! selects a clause by its constructor, or, if it is unbound, is narrowed to each in turn.
//! Equations that need nothing in common are alternatives.

use super::emit::{Emitter, distinct};
use super::evaluate::Body;
use super::rule::Rule;
use super::symbols::{Comparison, Symbol, Symbols, is_atomic, symbol};
use super::syntax::Equation;
use crate::{Atom, Kind, Term, VarId, names};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// The most equations that are checked in advance to save a choice point.
const LOOKAHEAD: usize = 8;

/// The equations of a function at the start of a call.
pub struct Call {
    rules: Vec<Rule>,
    args: Vec<VarId>,
    body: Body,
    /// How many variables it has numbered.
    vars: usize,
}

impl Call {
    pub fn new(arity: usize, equations: &[Equation]) -> Self {
        let own = equations.iter().map(|equation| equation.vars).max().unwrap_or(0);
        let args: Vec<VarId> = (own..own + arity).map(|index| VarId(index as u32)).collect();
        let rules = equations.iter().map(|it| Rule::new(it, &args, VarId(own as u32))).collect();
        let mut body = Body::default();
        body.add_lazy(&args);
        Self { rules, args, body, vars: own + arity }
    }

    /// The argument that is evaluated before anything else, which a caller need not delay.
    pub fn strict_argument(&self, symbols: &Symbols) -> Option<usize> {
        let first = common_demand(&self.rules, symbols, &self.body)?.as_var()?;
        self.args.iter().position(|&arg| arg == first)
    }
}

/// What the first rule evaluates next and every other needs too, a place they all test if any.
fn common_demand(rules: &[Rule], symbols: &Symbols, body: &Body) -> Option<Term> {
    let mut demands = rules.first()?.next_demands(symbols, body);
    demands.retain(|expr| rules.iter().all(|rule| rule.demands(expr, symbols, body)));
    demands.into_iter().min_by_key(|expr| tested_by_all(rules, expr).is_none())
}

fn tested_by_all(rules: &[Rule], expr: &Term) -> Option<VarId> {
    expr.as_var().filter(|&place| rules.iter().all(|rule| rule.pattern(place).is_some()))
}

/// Splits `rules` into the longest runs that have a demand in common.
fn runs(rules: Vec<Rule>, symbols: &Symbols, body: &Body) -> Vec<Vec<Rule>> {
    let (mut runs, mut shared) = (Vec::<Vec<Rule>>::new(), Vec::new());
    for rule in rules {
        shared.retain(|expr| rule.demands(expr, symbols, body));
        match runs.last_mut() {
            Some(run) if !shared.is_empty() => run.push(rule),
            _ => {
                shared = rule.next_demands(symbols, body);
                runs.push(vec![rule]);
            }
        }
    }
    runs
}

#[derive(PartialEq, Eq, Hash)]
enum Constructor {
    Symbol(Option<Symbol>),
    Number(RBig),
}

/// Groups `rules` by their constructor at `place`, in the order of first appearance.
fn cases(rules: Vec<Rule>, place: VarId) -> Vec<Vec<Rule>> {
    let (mut cases, mut index) = (Vec::<Vec<Rule>>::new(), FxHashMap::default());
    for rule in rules {
        let pattern = rule.pattern(place).expect("every rule tests the place");
        let constructor = match &pattern.kind {
            Kind::Int(value) => Constructor::Number((*value).into()),
            Kind::Big(value) => Constructor::Number((**value).clone().into()),
            Kind::Rational(value) => Constructor::Number((**value).clone()),
            _ => Constructor::Symbol(symbol(pattern)),
        };
        let at = *index.entry(constructor).or_insert_with(|| {
            cases.push(Vec::new());
            cases.len() - 1
        });
        cases[at].push(rule);
    }
    cases
}

impl Emitter<'_> {
    /// Defines the predicate of the function `name`. With `poll`, each call looks for news from a
    /// solver that runs beside the engine, so that a refuted branch cannot run for ever.
    pub fn function(&mut self, name: Atom, call: Call, poll: bool) {
        let Call { rules, args, mut body, vars } = call;
        self.owner = name;
        self.build.start(rules[0].span, vars);
        let result = self.build.fresh();
        let args = args.into_iter().map(|arg| self.var(arg)).chain([result.clone()]);
        let head = self.build.apply(self.predicate(name), args);
        body.goals.extend(poll.then(|| self.build.atom("$clpq_poll")));
        let clause = self.clause(head, rules, &result, body);
        self.define([clause]);
    }

    /// The clause that goes on from `body` to give `result` by each of `rules`.
    fn clause(&mut self, head: Term, mut rules: Vec<Rule>, result: &Term, mut body: Body) -> Term {
        let span = rules[0].span;
        while rules.len() > 1 {
            rules.iter_mut().for_each(|rule| rule.promote_condition(self.symbols));
            let Some(demand) = common_demand(&rules, self.symbols, &body) else {
                self.alternatives(std::mem::take(&mut rules), result, &mut body);
                break;
            };
            let value = self.value(&demand, &mut body);
            if let Some(place) = tested_by_all(&rules, &demand) {
                self.switch(place, std::mem::take(&mut rules), result, &mut body);
            } else if demand.as_var().is_none() {
                rules.iter_mut().for_each(|rule| rule.share(&demand, &value, self.symbols));
            }
        }
        if let Some(rule) = rules.pop() {
            self.apply(rule, result, &mut body);
        }
        Term { span, ..self.build.clause(Term { span, ..head }, body.goals) }
    }

    /// Goes on by the one rule that is left.
    fn apply(&mut self, mut rule: Rule, result: &Term, body: &mut Body) {
        while let Some(&(place, _)) = rule.tests.first() {
            let value = self.value(&self.var(place), body);
            let shape = self.descend(place, std::slice::from_mut(&mut rule), body);
            body.goals.push(self.build.unify(value, shape));
        }
        rule.conditions.iter().for_each(|condition| self.solve(condition, body));
        self.evaluate(&rule.result, result, body);
    }

    /// Takes `rules` past their constructor at `place`, and gives that with its new places.
    fn descend(&self, place: VarId, rules: &mut [Rule], body: &mut Body) -> Term {
        let pattern = rules[0].pattern(place).expect("every rule tests the place");
        let (shape, args) = self.shape(pattern);
        body.add_lazy(&args);
        rules.iter_mut().for_each(|rule| rule.descend(place, &args));
        shape
    }

    /// The outermost constructor of `pattern` over new variables, and those.
    fn shape(&self, pattern: &Term) -> (Term, Vec<VarId>) {
        let args: Vec<VarId> = pattern.args().iter().map(|_| self.fresh_var()).collect();
        match pattern.callable() {
            Some((name, _)) => (self.build.apply(name, args.iter().map(|&it| self.var(it))), args),
            None => (pattern.clone(), args),
        }
    }

    /// The arguments of a helper that goes on with `rules`.
    fn live(&self, rules: &[Rule], result: &Term, body: &Body) -> Vec<Term> {
        let places = distinct(rules.iter().flat_map(Rule::places).map(|place| body.latest(place)));
        places.into_iter().map(|place| self.var(place)).chain([result.clone()]).collect()
    }

    fn switch(&mut self, place: VarId, rules: Vec<Rule>, result: &Term, body: &mut Body) {
        let (name, live) = (self.helper(), self.live(&rules, result, body));
        let goal = |first: Term| std::iter::once(first).chain(live.iter().cloned());
        let mut clauses = Vec::new();
        for mut case in cases(rules, place) {
            let mut inner = body.branch();
            let head = self.build.apply(name, goal(self.descend(place, &mut case, &mut inner)));
            clauses.push(self.clause(head, case, result, inner));
        }
        self.define(clauses);
        body.goals.push(self.build.apply(name, goal(self.var(body.latest(place)))));
    }

    fn alternatives(&mut self, rules: Vec<Rule>, result: &Term, body: &mut Body) {
        let name = self.helper();
        let goal = self.build.apply(name, self.live(&rules, result, body));
        let refutations: Vec<_> = rules.iter().map(|rule| self.refutation(rule, body)).collect();
        let (mut later, mut clauses) = (refutations.as_slice(), Vec::new());
        for run in runs(rules, self.symbols, body) {
            later = &later[run.len()..];
            let mut inner = body.branch();
            inner.goals.extend(self.commit_if(later));
            clauses.push(self.clause(goal.clone(), run, result, inner));
        }
        self.define(clauses);
        body.goals.push(goal);
    }

    /// The goal that cuts the later rules away when each of them is refuted.
    fn commit_if(&self, refutations: &[Option<Term>]) -> Option<Term> {
        if !(1..=LOOKAHEAD).contains(&refutations.len()) {
            return None;
        }
        let tests: Vec<Term> = refutations.iter().cloned().collect::<Option<_>>()?;
        let [cut, go_on] = [names::CUT, names::TRUE].map(|name| self.build.apply(name, []));
        Some(self.build.if_then_else(self.build.all(tests), cut, go_on))
    }

    /// A test of values at hand that, if it succeeds, shows that `rule` does not apply.
    fn refutation(&self, rule: &Rule, body: &Body) -> Option<Term> {
        let mismatch = rule.tests.iter().find_map(|(place, pattern)| {
            let value = self.var(body.value_of(*place)?);
            let differs = if is_atomic(pattern) { names::NOT_IDENTICAL } else { names::NOT_UNIFY };
            let differs = self.build.apply(differs, [value.clone(), self.shape(pattern).0]);
            Some(self.build.all([self.build.apply(names::NONVAR, [value]), differs]))
        });
        mismatch.or_else(|| self.opposite(rule.conditions.first()?, body))
    }

    /// A test that the comparison `condition` is false, if its sides need no evaluation.
    fn opposite(&self, condition: &Term, body: &Body) -> Option<Term> {
        let (comparison, left, right) = self.symbols.comparison(condition)?;
        let at_hand = |side: &Term| match side.as_var() {
            Some(var) => body.value_of(var).map(|value| self.var(value)),
            None => self.symbols.is_constant(side).then(|| side.clone()),
        };
        let sides = [at_hand(left)?, at_hand(right)?];
        let (kind, operator) = match comparison {
            Comparison::Equal => (names::ATOMIC, names::IDENTICAL),
            Comparison::Unequal => (names::ATOMIC, names::NOT_IDENTICAL),
            Comparison::Numeric(operator) => (names::NUMBER, operator),
        };
        let kinds = sides.clone().map(|side| self.build.apply(kind, [side]));
        let fails = self.build.apply(names::NOT_PROVABLE, [self.build.apply(operator, sides)]);
        Some(self.build.all(kinds.into_iter().chain([fails])))
    }
}
