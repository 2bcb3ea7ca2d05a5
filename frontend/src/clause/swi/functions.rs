//! `Dict.key` and `Dict.function(...)`, `name()` as a head or a goal, and `$` among the goals of a body.
//!
//! Each `Dict.Function` becomes a variable, which a goal just before the one that holds it computes.

use super::{Fresh, args_mut, conjunction, take, unqualified_mut};
use crate::{Atom, Kind, Term, names};

/// Goals that lie deeper than this inside other goals are taken as data.
const MAX_DEPTH: usize = 200;

/// Gives the positions of the arguments that a predicate calls as they are.
pub type GoalArguments<'a> = &'a mut dyn FnMut(Atom, usize) -> Vec<usize>;

/// Whether a term has anything that this module rewrites.
pub fn has_notation(term: &Term) -> bool {
    term.subterms()
        .filter_map(Term::callable)
        .any(|(name, _)| matches!(name, names::DICT_DOT | names::NO_ARGUMENTS | names::DOLLAR))
}

/// A clause, a directive, or the definition `Dict.name(Args...) := Value :- Body`, as a plain term.
pub fn plain_clause(mut clause: Term, goal_arguments: GoalArguments) -> Term {
    let mut rewriter = Rewriter { fresh: Fresh::after(&clause), goal_arguments, lambdas: 0 };
    let span = clause.span;
    let (mut head, mut body) =
        match (clause.callable().map(|(name, _)| name), args_mut(&mut clause)) {
            (Some(names::NECK | names::QUERY), [goal]) => {
                rewriter.goal(goal, 0);
                return clause;
            }
            (Some(names::NECK), [head, body]) => (take(head), Some(take(body))),
            _ => (clause, None),
        };
    body.iter_mut().for_each(|body| rewriter.goal(body, 0));
    let mut goals = Vec::from_iter(body);
    let plain = unqualified_mut(&mut head);
    // The value of a function comes from its body. The functions in any other head come first.
    let is_function = function_head(plain);
    drop_parentheses(plain);
    let mut computed = Vec::new();
    rewriter.extract(plain, &mut computed);
    goals.splice(if is_function { goals.len()..goals.len() } else { 0..0 }, computed);
    match goals.pop() {
        Some(last) => Term::apply(names::NECK, vec![head, conjunction(goals, last)], span),
        None => head,
    }
}

/// The same for a query, whose variables keep their numbers.
pub fn plain_goal(goal: &mut Term, goal_arguments: GoalArguments) {
    Rewriter { fresh: Fresh::after(goal), goal_arguments, lambdas: 0 }.goal(goal, 0);
}

/// Turns `Dict.name(Args...) := Value` into `name(Args..., Dict, Value)`, and says whether the head was that.
fn function_head(head: &mut Term) -> bool {
    let Some((names::ASSIGN, [left, value])) = head.callable() else { return false };
    let Some((names::DICT_DOT, [dict, function])) = left.callable() else { return false };
    let Kind::Compound(name, args) = &function.kind else { return false };
    let own = args.iter().filter(|arg| arg.kind != Kind::Atom(names::NO_ARGUMENTS));
    *head = Term::apply(*name, own.chain([dict, value]).cloned().collect(), head.span);
    true
}

fn drop_parentheses(term: &mut Term) {
    if let Some((name, [Term { kind: Kind::Atom(names::NO_ARGUMENTS), .. }])) = term.callable() {
        term.kind = Kind::Atom(name);
    }
}

struct Rewriter<'a> {
    fresh: Fresh,
    goal_arguments: GoalArguments<'a>,
    /// How many lambda expressions lie around the current goal.
    lambdas: usize,
}

impl Rewriter<'_> {
    fn goal(&mut self, mut goal: &mut Term, depth: usize) {
        while let Some((names::COMMA, [first, rest])) = goal.callable() {
            let is_cut = |term: &Term| term.kind == Kind::Atom(names::CUT);
            let guards_rest =
                first.kind == Kind::Atom(names::DOLLAR) && !rest.subterms().any(is_cut);
            let [first, rest] = args_mut(goal) else { return };
            self.goal(first, depth + 1);
            if guards_rest {
                let span = rest.span;
                *rest = Term::apply(names::DOLLAR, vec![take(rest)], span);
            }
            goal = rest;
        }
        let plain = unqualified_mut(goal);
        drop_parentheses(plain);
        let called = match plain.callable() {
            Some((names::DOLLAR, [])) => return plain.kind = Kind::Atom(names::CUT),
            Some((name, args)) if depth < MAX_DEPTH => match (name, args.len()) {
                (
                    names::COMMA | names::SEMICOLON | names::BAR | names::ARROW | names::SOFT_ARROW,
                    2,
                ) => vec![0, 1],
                (names::CARET, 2) => vec![1],
                (_, arity) => (self.goal_arguments)(name, arity),
            },
            _ => Vec::new(),
        };
        let mut goals = Vec::new();
        if matches!(plain.callable(), Some((names::DICT_DOT, _))) {
            self.extract(plain, &mut goals);
        }
        for (position, arg) in args_mut(plain).iter_mut().enumerate() {
            if called.contains(&position) {
                self.goal(arg, depth + 1)
            } else {
                self.extract(arg, &mut goals)
            }
        }
        *goal = conjunction(goals, take(goal));
    }

    /// Replaces each function in a term by a variable, and adds the goals that compute them, innermost first.
    fn extract(&mut self, term: &mut Term, goals: &mut Vec<Term>) {
        let mut pending = self.outermost(term);
        let first = goals.len();
        // Outer before inner and right before left is the reverse of the order in which they run.
        while let Some(mut goal) = pending.pop() {
            pending.extend(self.outermost(&mut goal));
            goals.push(goal);
        }
        goals[first..].reverse();
    }

    /// Takes out the functions that are inside no other, from left to right, each as its goal.
    fn outermost(&mut self, term: &mut Term) -> Vec<Term> {
        let (mut goals, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            match term.callable() {
                Some((names::DICT_DOT, [_, _])) => {
                    let (value, span) = (self.fresh.var(term.span), term.span);
                    let args = args_mut(term).iter_mut().map(take).chain([value.clone()]);
                    goals.push(Term::apply(names::DICT_VALUE, args.collect(), span));
                    *term = value;
                }
                // The body of a lambda expression has its own variables at each call.
                Some((names::LAMBDA, [_, _])) if self.lambdas < MAX_DEPTH => {
                    self.lambdas += 1;
                    self.goal(&mut args_mut(term)[1], self.lambdas);
                    self.lambdas -= 1;
                }
                _ => pending.extend(args_mut(term).iter_mut().rev()),
            }
        }
        goals
    }
}
