//! Head patterns and guards, lowered to steps that each read a little and write nothing outside.

use super::program::{Need, Step, distinct_vars};
use super::scope::{Scope, occurrences};
use crate::dialect::build::{copy, substitute};
use crate::{Atoms, Diagnostic, Span, Term, VarId, names};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A ground pattern with more nodes than this is compared as one term, not taken apart.
const LARGE_PATTERN: usize = 48;

/// The kinds of primitive test.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    Arithmetic,
    Same,
    Different,
    /// It looks at the outermost part of its one argument.
    Type,
    /// It reads its arguments whole. Combinations of tests are of this kind.
    Whole,
}

/// What kind of test `goal` is, if it is one.
pub fn primitive(goal: &Term, atoms: &Atoms) -> Option<Primitive> {
    let mut pending = vec![goal];
    while let Some(part) = pending.pop() {
        match part.callable()? {
            (names::COMMA | names::SEMICOLON, parts @ [_, _]) => pending.extend(parts),
            (names::NOT_PROVABLE, parts @ [_]) => pending.extend(parts),
            _ => drop(simple_test(part, atoms)?),
        }
    }
    simple_test(goal, atoms).or(Some(Primitive::Whole))
}

fn simple_test(goal: &Term, atoms: &Atoms) -> Option<Primitive> {
    let (name, args) = goal.callable()?;
    Some(match (atoms.text(name), args.len()) {
        ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => Primitive::Arithmetic,
        ("=" | "==", 2) => Primitive::Same,
        ("\\=" | "\\==", 2) => Primitive::Different,
        ("var" | "nonvar" | "atom" | "atomic" | "compound" | "callable", 1) => Primitive::Type,
        ("number" | "integer" | "float" | "rational", 1) => Primitive::Type,
        ("@<" | "@>" | "@=<" | "@>=", 2) | ("ground" | "is_list", 1) => Primitive::Whole,
        ("true" | "fail" | "false", 0) => Primitive::Whole,
        _ => return None,
    })
}

/// A guard under construction.
#[derive(Default)]
pub struct Guard<'t> {
    pub steps: Vec<Step>,
    /// The variables that have a value so far, and where each gets it.
    pub known: FxHashMap<VarId, Span>,
    /// Patterns that are yet to be matched, each with the variable that holds its subject.
    pending: VecDeque<(VarId, &'t Term)>,
}

impl<'t> Guard<'t> {
    /// Matches the input arguments of a head, and gives a variable for each.
    pub fn head(
        &mut self,
        patterns: impl Iterator<Item = &'t Term>,
        scope: &mut Scope,
    ) -> Vec<VarId> {
        let inputs = patterns.map(|pattern| self.holder(pattern, scope)).collect();
        self.match_pending(scope);
        inputs
    }

    /// Matches the value of `subject` against `pattern`.
    pub fn matches(&mut self, subject: VarId, pattern: &'t Term, scope: &mut Scope) {
        self.pending.push_back((subject, pattern));
        self.match_pending(scope);
    }

    /// A variable for the value that `pattern` will be matched against: itself, if it is new.
    fn holder(&mut self, pattern: &'t Term, scope: &mut Scope) -> VarId {
        let new = pattern.as_var().filter(|var| !self.known.contains_key(var));
        let var = new.unwrap_or_else(|| scope.fresh());
        self.known.insert(var, pattern.span);
        if new.is_none() {
            self.pending.push_back((var, pattern));
        }
        var
    }

    fn match_pending(&mut self, scope: &mut Scope) {
        while let Some((var, pattern)) = self.pending.pop_front() {
            let span = pattern.span;
            let step = match (pattern.as_var(), pattern.callable()) {
                (Some(new), _) if !self.known.contains_key(&new) => {
                    self.known.insert(new, span);
                    Step::Alias { new, old: var }
                }
                _ if pattern.as_var().is_some() || is_large_constant(pattern) => {
                    Step::Compare { left: Term::var(var, span), right: copy(pattern), same: true }
                }
                (_, Some((name, args))) => {
                    let args = args.iter().map(|arg| Term::var(self.holder(arg, scope), arg.span));
                    Step::Match { var, shape: Term::apply(name, args.collect(), span) }
                }
                (_, None) => Step::Match { var, shape: pattern.clone() },
            };
            self.steps.push(step);
        }
    }

    /// Adds one goal of a guard.
    pub fn test(&mut self, goal: &'t Term, scope: &mut Scope) -> Result<(), Diagnostic> {
        match (goal.callable(), primitive(goal, scope.cx.atoms)) {
            (Some((names::TRUE, [])), _) => Ok(()),
            (Some((names::UNIFY, [left, right])), _) => self.unify(left, right, scope),
            (Some((names::IS | names::ASSIGN, [result, expression])), _) => {
                let goal = &Term::apply(names::IS, vec![copy(result), copy(expression)], goal.span);
                self.all_known(expression, scope)?;
                let Some(new) = result.as_var().filter(|var| !self.known.contains_key(var)) else {
                    return self.prolog(copy(goal), Need::Whole, scope);
                };
                self.known.insert(new, result.span);
                let reads = distinct_vars(expression);
                self.steps.push(Step::Test { goal: copy(goal), reads, need: Need::Whole });
                Ok(())
            }
            (Some((_, [left, right])), Some(Primitive::Same)) => {
                self.all_known(goal, scope)?;
                self.unify(left, right, scope)
            }
            (Some((_, [left, right])), Some(Primitive::Different)) => {
                self.differ(left, right, scope)
            }
            (Some((name, [arg])), None) if scope.cx.atoms.text(name) == "wait" => {
                let goal = Term::apply(names::NONVAR, vec![copy(arg)], goal.span);
                self.prolog(goal, Need::Outermost, scope)
            }
            (_, Some(Primitive::Type)) => self.prolog(copy(goal), Need::Outermost, scope),
            (_, Some(_)) => self.prolog(copy(goal), Need::Whole, scope),
            (_, None) => Err(Diagnostic::error(goal.span, "this goal cannot stand in a guard")
                .with_help("a guard holds comparisons, type tests, `=`, `is` and `otherwise`")),
        }
    }

    fn prolog(&mut self, goal: Term, need: Need, scope: &Scope) -> Result<(), Diagnostic> {
        self.all_known(&goal, scope)?;
        let reads = match need {
            Need::Outermost => goal.args().iter().filter_map(Term::as_var).collect(),
            Need::Whole => distinct_vars(&goal),
        };
        self.steps.push(Step::Test { goal, reads, need });
        Ok(())
    }

    /// With an input on one side, the other side is a pattern.
    fn unify(
        &mut self,
        left: &'t Term,
        right: &'t Term,
        scope: &mut Scope,
    ) -> Result<(), Diagnostic> {
        if let Some((subject, pattern)) = self.subject(left, right) {
            self.matches(subject, pattern, scope);
            return Ok(());
        }
        self.compare(copy(left), copy(right), true, scope)
    }

    /// In `X \= f(_)`, a variable that occurs nowhere else stands for any term.
    fn differ(
        &mut self,
        left: &'t Term,
        right: &'t Term,
        scope: &mut Scope,
    ) -> Result<(), Diagnostic> {
        match self.subject(left, right) {
            Some((subject, pattern)) if pattern.as_var().is_none() => {
                let any = Term::atom(scope.cx.atoms.intern_system("$andor_any"), pattern.span);
                let pattern =
                    substitute(pattern, |var| scope.occurs_once(var).then(|| any.clone()));
                self.compare(Term::var(subject, left.span), pattern, false, scope)
            }
            _ => self.compare(copy(left), copy(right), false, scope),
        }
    }

    fn compare(
        &mut self,
        left: Term,
        right: Term,
        same: bool,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        self.all_known(&left, scope)?;
        self.all_known(&right, scope)?;
        self.steps.push(Step::Compare { left, right, same });
        Ok(())
    }

    /// The side that is a variable with a value, and the other side.
    fn subject(&self, left: &'t Term, right: &'t Term) -> Option<(VarId, &'t Term)> {
        [(left, right), (right, left)].into_iter().find_map(|(side, other)| {
            side.as_var().filter(|var| self.known.contains_key(var)).map(|var| (var, other))
        })
    }

    fn all_known(&self, term: &Term, scope: &Scope) -> Result<(), Diagnostic> {
        let Some((var, span)) = occurrences(term).find(|(var, _)| !self.known.contains_key(var))
        else {
            return Ok(());
        };
        Err(scope
            .mode_error(span, format!("the guard reads `{}`, which is no input", scope.name(var))))
    }
}

fn is_large_constant(pattern: &Term) -> bool {
    pattern.subterms().nth(LARGE_PATTERN).is_some() && pattern.vars().next().is_none()
}
