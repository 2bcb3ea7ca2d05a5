//! Goals that evaluate expressions and solve conditions.
//!
//! A *value* is a number, a logic variable, or a constructor whose arguments may still be thunks.
//! A thunk is `'$cfl_thunk'(Done, Value, Goal)`: it runs at most once, and all who hold it share
//! its value. A logic variable is only ever bound to a term without thunks.

use super::emit::{Emitter, distinct};
use super::symbols::{Comparison, Operation, Role, conditional, is_atomic, is_number, symbol};
use crate::{Atom, Kind, Term, VarId, names};
use rustc_hash::FxHashMap;

/// A clause body under construction.
#[derive(Clone, Default)]
pub struct Body {
    pub goals: Vec<Term>,
    /// The variables that may hold a thunk, each with its value once a goal has found that.
    lazy: FxHashMap<VarId, Option<VarId>>,
}

impl Body {
    /// A body for what follows the goals so far, in a branch or in another predicate.
    pub fn branch(&self) -> Self {
        Self { goals: Vec::new(), lazy: self.lazy.clone() }
    }

    pub fn add_lazy(&mut self, vars: &[VarId]) {
        self.lazy.extend(vars.iter().map(|&var| (var, None)));
    }

    /// The variable that holds the value of `var`, if that needs no further goal.
    pub fn value_of(&self, var: VarId) -> Option<VarId> {
        self.lazy.get(&var).copied().unwrap_or(Some(var))
    }

    /// The most evaluated form of `var`.
    pub fn latest(&self, var: VarId) -> VarId {
        self.value_of(var).unwrap_or(var)
    }
}

/// Expressions.
impl Emitter<'_> {
    /// Evaluates `expr`, and gives the term for its value.
    pub fn value(&mut self, expr: &Term, body: &mut Body) -> Term {
        match self.symbols.role(expr) {
            Role::Variable(var) => {
                let value = body.value_of(var).unwrap_or_else(|| {
                    let value = self.fresh_var();
                    body.lazy.insert(var, Some(value));
                    body.goals.push(self.goal(expr, "$cfl_value", [expr.clone(), self.var(value)]));
                    value
                });
                Term::var(value, expr.span)
            }
            Role::Constructor => self.delayed(expr, body),
            _ => {
                let value = self.build.fresh();
                self.evaluate(expr, &value, body);
                value
            }
        }
    }

    /// Binds the new variable `target` to the value of `expr`, by a last call where there is one.
    pub fn evaluate(&mut self, expr: &Term, target: &Term, body: &mut Body) {
        let goal = match self.symbols.role(expr) {
            Role::Variable(var) if body.value_of(var).is_none() => {
                self.goal(expr, "$cfl_value", [expr.clone(), target.clone()])
            }
            Role::Variable(_) | Role::Constructor => {
                let value = self.value(expr, body);
                self.build.unify(target.clone(), value)
            }
            Role::Function => {
                let strict = symbol(expr).and_then(|f| self.symbols.strict.get(&f).copied());
                let (predicate, mut args) = self.call(expr, strict, body);
                args.push(target.clone());
                Term::apply(predicate, args, expr.span)
            }
            Role::Arithmetic(_) => {
                let sum = self.formula(expr, body);
                let direct = self.build.apply(names::IS, [target.clone(), sum.clone()]);
                let general =
                    self.goal(expr, "$clpq_post", [self.build.unify(target.clone(), sum.clone())]);
                self.on_integers(&[&sum], direct, general)
            }
            Role::Comparison(comparison) => self.truth(expr, comparison, target, body),
            Role::Conditional => self.choose(expr, body, |emitter, branch, body| {
                emitter.evaluate(branch, target, body);
            }),
        };
        body.goals.push(goal);
    }

    /// The term for `expr` that evaluates nothing until its value is needed.
    fn delayed(&mut self, expr: &Term, body: &mut Body) -> Term {
        match (self.symbols.role(expr), expr.callable()) {
            (Role::Variable(var), _) => Term::var(body.latest(var), expr.span),
            (Role::Constructor, None) => expr.clone(),
            (Role::Constructor, Some((name, args))) => {
                let args = args.iter().map(|arg| self.delayed(arg, body)).collect();
                Term::apply(name, args, expr.span)
            }
            (Role::Function, _) => {
                let (predicate, args) = self.call(expr, None, body);
                self.thunk(self.build.apply(predicate, args))
            }
            _ => self.delayed_formula(expr, body),
        }
    }

    fn delayed_formula(&mut self, expr: &Term, body: &mut Body) -> Term {
        let vars = distinct(expr.vars().map(|var| body.latest(var)));
        let vars = vars.into_iter().map(|var| Term::var(var, expr.span));
        let (name, result, mut inner) = (self.helper(), self.build.fresh(), body.branch());
        self.evaluate(expr, &result, &mut inner);
        let head = self.build.apply(name, vars.clone().chain([result]));
        self.define([self.build.clause(head, inner.goals)]);
        let thunk = self.thunk(self.build.apply(name, vars));
        if !self.is_cheap(expr) {
            return thunk;
        }
        // Adding integers that are at hand costs less than a thunk, and cannot be observed.
        let (mut sum, term) = (expr.clone(), self.build.fresh());
        super::emit::rename(&mut sum, |var| body.latest(var));
        let direct = self.build.apply(names::IS, [term.clone(), sum.clone()]);
        body.goals.push(self.on_integers(&[&sum], direct, self.build.unify(term.clone(), thunk)));
        term
    }

    fn is_cheap(&self, expr: &Term) -> bool {
        expr.subterms().all(|term| {
            let role = self.symbols.role(term);
            is_number(term)
                || matches!(role, Role::Variable(_) | Role::Arithmetic(Operation::Additive))
        })
    }

    fn thunk(&self, goal: Term) -> Term {
        self.build.call("$cfl_thunk", [self.build.fresh(), self.build.fresh(), goal])
    }

    /// The predicate and arguments of a call. Only the argument at `strict` is evaluated.
    fn call(&mut self, expr: &Term, strict: Option<usize>, body: &mut Body) -> (Atom, Vec<Term>) {
        let (function, args) = expr.callable().expect("a call has a name");
        let args = args.iter().enumerate().map(|(at, arg)| {
            if Some(at) == strict { self.value(arg, body) } else { self.delayed(arg, body) }
        });
        let args = args.collect();
        (self.predicate(function), args)
    }

    /// The arithmetic of `expr`, over the values of its other parts.
    fn formula(&mut self, expr: &Term, body: &mut Body) -> Term {
        match expr.callable() {
            Some((name, args)) if self.symbols.is_arithmetic(expr) => {
                let args = args.iter().map(|arg| self.formula(arg, body)).collect();
                Term::apply(name, args, expr.span)
            }
            _ => self.value(expr, body),
        }
    }

    /// The goal that is `direct` when Prolog's own arithmetic is sure to compute `formulas`
    /// exactly and without error, and `general` otherwise.
    fn on_integers(&self, formulas: &[&Term], direct: Term, general: Term) -> Term {
        let vars = distinct(formulas.iter().flat_map(|formula| formula.vars()));
        let is_integer = |var| self.build.apply(names::INTEGER, [self.var(var)]);
        let mut guards: Vec<Term> = vars.into_iter().map(is_integer).collect();
        for term in formulas.iter().flat_map(|formula| formula.subterms()) {
            match (self.symbols.role(term), term.args()) {
                (Role::Arithmetic(Operation::Division), [_, divisor]) => match divisor.kind {
                    Kind::Var(_) | Kind::Int(_) => {
                        let zero = self.build.int(0);
                        guards.push(self.build.apply(names::NOT_EQUAL, [divisor.clone(), zero]));
                    }
                    _ => return general,
                },
                (Role::Variable(_), _)
                | (Role::Arithmetic(Operation::Additive | Operation::Total), _) => {}
                _ if matches!(term.kind, Kind::Int(_) | Kind::Big(_)) => {}
                _ => return general,
            }
        }
        if guards.is_empty() {
            return direct;
        }
        self.build.if_then_else(self.build.all(guards), direct, general)
    }

    /// A call of the run-time library, which errors blame on `source`.
    pub fn goal(&self, source: &Term, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        Term { span: source.span, ..self.build.call(name, args) }
    }
}

/// Conditions and tests.
impl Emitter<'_> {
    pub fn solve(&mut self, condition: &Term, body: &mut Body) {
        let goal = match (self.symbols.role(condition), condition.callable()) {
            (Role::Comparison(comparison), _) => self.require(condition, comparison, body),
            (Role::Conditional, _) => self.choose(condition, body, Self::solve),
            (_, Some((names::COMMA, both @ [_, _]))) => {
                return both.iter().for_each(|part| self.solve(part, body));
            }
            (_, Some((names::SEMICOLON, both @ [_, _]))) => {
                let branches = [0, 1].map(|at| self.branch(&both[at], body, Self::solve));
                self.build.any(branches)
            }
            (_, Some((names::NOT_PROVABLE, [inner]))) => {
                let goal = self.branch(inner, body, Self::solve);
                let agreed = self.build.all([goal, self.goal(condition, "$clpq_settle", [])]);
                self.build.apply(names::NOT_PROVABLE, [agreed])
            }
            (_, Some((names::TRUE | names::FAIL | names::FALSE, []))) => condition.clone(),
            _ => {
                let (delayed, goal) = (self.delayed(condition, body), self.build.fresh());
                body.goals.push(self.goal(condition, "$cfl_normal", [delayed, goal.clone()]));
                self.goal(condition, "$cfl_prolog", [goal])
            }
        };
        body.goals.push(goal);
    }

    /// The goal that makes the comparison `source` hold.
    fn require(&mut self, source: &Term, comparison: Comparison, body: &mut Body) -> Term {
        let sides = self.sides(source, body);
        let [left, right] = &sides;
        if comparison == Comparison::Equal && !self.has_arithmetic(source) {
            if is_atomic(left) || is_atomic(right) {
                return Term::apply(names::UNIFY, sides.into(), source.span);
            }
            return self.goal(source, "$cfl_equal", sides);
        }
        let direct = self.build.apply(comparison.operator(), sides.clone());
        let general =
            self.goal(source, "$cfl_require", [self.relation(source, comparison, &sides)]);
        self.on_integers(&[left, right], direct, general)
    }

    /// The goal that binds `target` to whether the comparison `source` holds.
    fn truth(
        &mut self,
        source: &Term,
        comparison: Comparison,
        target: &Term,
        body: &mut Body,
    ) -> Term {
        let sides = self.sides(source, body);
        let is = |truth| self.build.unify(target.clone(), self.build.apply(truth, []));
        let test = self.build.apply(comparison.operator(), sides.clone());
        let direct = self.build.if_then_else(test, is(names::TRUE), is(names::FALSE));
        let relation = self.relation(source, comparison, &sides);
        let general = self.goal(source, "$cfl_truth", [relation, target.clone()]);
        self.on_integers(&[&sides[0], &sides[1]], direct, general)
    }

    fn sides(&mut self, comparison: &Term, body: &mut Body) -> [Term; 2] {
        [0, 1].map(|at| self.formula(&comparison.args()[at], body))
    }

    fn has_arithmetic(&self, comparison: &Term) -> bool {
        comparison.args().iter().any(|side| self.symbols.is_arithmetic(side))
    }

    /// A comparison as the run-time library takes it. `==` and `\==` compare two values; `=` and
    /// `\=` compare a value with a formula; Prolog's arithmetic comparisons take two formulas.
    fn relation(&self, source: &Term, comparison: Comparison, sides: &[Term; 2]) -> Term {
        let mut sides = sides.clone();
        let is_formula = [0, 1].map(|at| self.symbols.is_arithmetic(&source.args()[at]));
        let operator = match (comparison, is_formula) {
            (Comparison::Numeric(_), _) | (_, [true, true]) => comparison.operator(),
            (Comparison::Equal, [false, false]) => names::IDENTICAL,
            (Comparison::Unequal, [false, false]) => names::NOT_IDENTICAL,
            (_, [formula_first, _]) => {
                sides.rotate_left(formula_first.into());
                if comparison == Comparison::Equal { names::UNIFY } else { names::NOT_UNIFY }
            }
        };
        self.build.apply(operator, sides)
    }

    /// The goal for a conditional, whose branches `translate` deals with.
    fn choose(
        &mut self,
        source: &Term,
        body: &mut Body,
        translate: impl Fn(&mut Self, &Term, &mut Body),
    ) -> Term {
        let [test, then, otherwise] = conditional(source).expect("it is a conditional");
        let test = self.as_expression(test);
        let truth = self.value(&test, body);
        if self.symbols.comparison(&test).is_none() {
            body.goals.push(self.goal(&test, "$cfl_boolean", [truth.clone()]));
        }
        let holds = self.build.apply(names::IDENTICAL, [truth, self.build.apply(names::TRUE, [])]);
        let [then, otherwise] = [then, otherwise].map(|it| self.branch(it, body, &translate));
        self.build.if_then_else(holds, then, otherwise)
    }

    /// A test with its outermost "and", "or" or "not" as a conditional.
    fn as_expression(&self, test: &Term) -> Term {
        let [yes, no] = [names::TRUE, names::FALSE].map(|truth| self.build.apply(truth, []));
        let (first, then, otherwise) = match test.callable() {
            _ if conditional(test).is_some() => return test.clone(),
            Some((names::COMMA, [first, second])) => (first, self.as_expression(second), no),
            Some((names::SEMICOLON, [first, second])) => (first, yes, self.as_expression(second)),
            Some((names::NOT_PROVABLE, [first])) => (first, no, yes),
            _ => return test.clone(),
        };
        self.build.if_then_else(first.clone(), then, otherwise)
    }

    /// The goal for `source` in a branch, whose evaluations the rest of `body` cannot count on.
    fn branch(
        &mut self,
        source: &Term,
        body: &Body,
        translate: impl Fn(&mut Self, &Term, &mut Body),
    ) -> Term {
        let mut inner = body.branch();
        translate(self, source, &mut inner);
        self.build.all(inner.goals)
    }
}
