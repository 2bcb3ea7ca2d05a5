//! Resource formulas, flattened. One parser serves source terms and terms made at run time.

use crate::{Atom, Kind, Term, names};
use std::rc::Rc;

/// A term, as far as a resource formula cares.
pub trait Formula: Copy {
    fn shape(self) -> Shape;
    /// An argument of a compound, from 0.
    fn operand(self, index: usize) -> Self;
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Shape {
    Var,
    Callable(Atom, usize),
    Number,
}

/// How often and when a resource may be used.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Lifetime {
    /// Once, at exactly its time.
    Exact,
    /// `#`: once, at its time or later.
    Lasting,
    /// `!`: any number of times, at its time or later.
    Unlimited,
}

/// One resource, which is used as any one of its clauses.
#[derive(Clone, Debug)]
pub struct Resource<T> {
    /// Ticks from the time at which it is added: one for each `@R`, and the value of N for each `@(N, R)`.
    pub delay: u32,
    pub further_delays: Vec<T>,
    pub lifetime: Lifetime,
    pub clauses: Vec<ResourceClause<T>>,
}

#[derive(Clone, Debug)]
pub struct ResourceClause<T> {
    pub head: T,
    /// The goals of its body. That of `G => A` is marked `true`, as it runs as `!G`.
    pub conditions: Vec<(T, bool)>,
    /// The variables that are fresh at each use.
    pub quantified: Vec<T>,
}

/// How to read a formula.
#[derive(Clone, Copy)]
pub struct Reading {
    /// As if it had `!` before it.
    pub unlimited: bool,
    /// Whether `@(N, R)` is a delay, and no head of the program's.
    pub counts_ticks: bool,
    pub max_parts: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct ResourceError<T> {
    pub fault: Fault,
    pub culprit: T,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fault {
    /// A variable stands where a formula must, so the resource is known only at run time.
    Unbound,
    NotAResource,
    /// `forall` has something else than a variable to quantify.
    NotAVariable,
    /// The formula has more parts than its caller allows, as a cyclic one does.
    TooLarge,
}

/// What encloses a part of a formula, innermost first. It is shared between the sides of `&`.
enum Enclosing<T> {
    Condition(T, bool),
    Quantifier(T),
}

struct Path<T> {
    step: Enclosing<T>,
    outer: Option<Rc<Path<T>>>,
}

impl<T> Drop for Path<T> {
    fn drop(&mut self) {
        let mut outer = self.outer.take();
        while let Some(mut path) = outer.and_then(Rc::into_inner) {
            outer = path.outer.take();
        }
    }
}

impl<T: Formula> Resource<T> {
    /// The resources of `formula`, left to right.
    pub fn parse(formula: T, mut reading: Reading) -> Result<Vec<Self>, ResourceError<T>> {
        let mut resources = Vec::new();
        let mut pending = vec![(formula, 0, Vec::new())];
        while let Some((part, delay, mut further_delays)) = pending.pop() {
            spend(&mut reading.max_parts, part)?;
            let (lifetime, inner) = match part.shape() {
                _ if reading.unlimited => (Lifetime::Unlimited, part),
                Shape::Callable(names::COMMA, 2) => {
                    pending.push((part.operand(1), delay, further_delays.clone()));
                    pending.push((part.operand(0), delay, further_delays));
                    continue;
                }
                Shape::Callable(names::NEXT, 1) => {
                    pending.push((part.operand(0), delay + 1, further_delays));
                    continue;
                }
                Shape::Callable(names::NEXT, 2) if reading.counts_ticks => {
                    further_delays.push(part.operand(0));
                    pending.push((part.operand(1), delay, further_delays));
                    continue;
                }
                Shape::Callable(names::ALWAYS, 1) => (Lifetime::Lasting, part.operand(0)),
                Shape::Callable(names::CUT, 1) => (Lifetime::Unlimited, part.operand(0)),
                _ => (Lifetime::Exact, part),
            };
            if inner.shape() != Shape::Callable(names::TRUE, 0) {
                resources.push(Self {
                    delay,
                    further_delays,
                    lifetime,
                    clauses: parse_clauses(inner, &mut reading)?,
                });
            }
        }
        Ok(resources)
    }
}

impl<T> Resource<T> {
    /// Whether one of its clauses is a fact whose use leaves all other clauses as they are.
    pub fn is_plain(&self, clause: &ResourceClause<T>) -> bool {
        clause.is_fact() && (self.clauses.len() == 1 || self.lifetime == Lifetime::Unlimited)
    }
}

impl<T> ResourceClause<T> {
    pub fn is_fact(&self) -> bool {
        self.conditions.is_empty() && self.quantified.is_empty()
    }
}

fn spend<T>(budget: &mut usize, culprit: T) -> Result<(), ResourceError<T>> {
    *budget = budget.checked_sub(1).ok_or(ResourceError { fault: Fault::TooLarge, culprit })?;
    Ok(())
}

fn parse_clauses<T: Formula>(
    formula: T,
    reading: &mut Reading,
) -> Result<Vec<ResourceClause<T>>, ResourceError<T>> {
    let mut clauses = Vec::new();
    let mut pending: Vec<(T, Option<Rc<Path<T>>>)> = vec![(formula, None)];
    while let Some((part, outer)) = pending.pop() {
        spend(&mut reading.max_parts, part)?;
        let fail = |fault, culprit| Err(ResourceError { fault, culprit });
        let (step, inner) = match part.shape() {
            Shape::Var => return fail(Fault::Unbound, part),
            Shape::Callable(names::WITH, 2) => {
                pending.extend([(part.operand(1), outer.clone()), (part.operand(0), outer)]);
                continue;
            }
            Shape::Callable(name @ (names::LOLLI | names::IMPLIES), 2) => {
                (Enclosing::Condition(part.operand(0), name == names::IMPLIES), part.operand(1))
            }
            Shape::Callable(names::NECK, 2) => {
                (Enclosing::Condition(part.operand(1), false), part.operand(0))
            }
            Shape::Callable(names::FORALL, arity @ (1 | 2)) => {
                let binder = if arity == 1 { part.operand(0) } else { part };
                match binder.shape() {
                    Shape::Var => return fail(Fault::Unbound, binder),
                    shape if arity == 1 && shape != Shape::Callable(names::BACKSLASH, 2) => {
                        return fail(Fault::NotAResource, part);
                    }
                    _ if binder.operand(0).shape() != Shape::Var => {
                        return fail(Fault::NotAVariable, binder.operand(0));
                    }
                    _ => (Enclosing::Quantifier(binder.operand(0)), binder.operand(1)),
                }
            }
            Shape::Callable(names::NEXT, 2) if reading.counts_ticks => {
                return fail(Fault::NotAResource, part);
            }
            Shape::Callable(name, arity) if can_head(name, arity) => {
                clauses.push(clause_of(part, outer.as_deref()));
                continue;
            }
            _ => return fail(Fault::NotAResource, part),
        };
        pending.push((inner, Some(Rc::new(Path { step, outer }))));
    }
    Ok(clauses)
}

fn clause_of<T: Formula>(head: T, mut path: Option<&Path<T>>) -> ResourceClause<T> {
    let mut clause = ResourceClause { head, conditions: Vec::new(), quantified: Vec::new() };
    while let Some(Path { step, outer }) = path {
        match *step {
            Enclosing::Condition(goal, bang) => clause.conditions.push((goal, bang)),
            Enclosing::Quantifier(var) => clause.quantified.push(var),
        }
        path = outer.as_deref();
    }
    clause.conditions.reverse();
    clause
}

fn can_head(name: Atom, arity: usize) -> bool {
    use names::*;
    !matches!(
        (name, arity),
        (COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW | COLON | DOT, 2)
            | (NOT_PROVABLE | NEXT | ALWAYS | CUT | NECK, 1)
            | (CUT | TRUE | FAIL | FALSE | ERASE, 0)
    )
}

impl Fault {
    pub fn message(self) -> &'static str {
        match self {
            Fault::Unbound => "this resource is unbound",
            Fault::NotAResource => "this is not a valid resource",
            Fault::NotAVariable => "`forall` in a resource must quantify a variable",
            Fault::TooLarge => "this resource is too large",
        }
    }
}

impl Formula for &Term {
    fn shape(self) -> Shape {
        match (&self.kind, self.callable()) {
            (Kind::Var(_), _) => Shape::Var,
            (_, Some((name, args))) => Shape::Callable(name, args.len()),
            _ => Shape::Number,
        }
    }

    fn operand(self, index: usize) -> Self {
        &self.args()[index]
    }
}
