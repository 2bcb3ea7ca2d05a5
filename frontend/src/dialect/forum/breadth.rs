//! Turns rules into TLLP for a breadth-first search, which `library/forum_breadth.pl` carries out.
//!
//! Each rule is a clause of one predicate, which takes the rule's atoms from a state and says what is left
//! to do. A program that only moves atoms without arguments is a Petri net, and goes to `library(nets)`.

use super::rule::{Body, Place, Rule, Side, Token};
use crate::dialect::Query;
use crate::dialect::build::{Builder, copy};
use crate::{Atoms, Span, Term, VarId};
use std::collections::BTreeSet;

pub struct Emitter<'a> {
    build: Builder<'a>,
    /// Keeps the predicates of one query apart from those of the next.
    serial: usize,
    /// A clause for each run of side conditions that follows a premise.
    conditions: Vec<Term>,
}

fn is_of_net(takes: &[Token], body: &Body) -> bool {
    body.before.is_empty()
        && body.premises.len() <= 1
        && body.premises.iter().all(|premise| premise.after.is_empty())
        && takes.iter().chain(body.adds()).all(|token| token.args.is_empty())
}

impl<'a> Emitter<'a> {
    pub fn new(atoms: &'a mut Atoms, serial: usize) -> Self {
        Self { build: Builder::new(atoms), serial, conditions: Vec::new() }
    }

    /// The code for `goal`, which was written at `span` and has that many `variables`.
    pub fn query(mut self, rules: &[&Rule], goal: &Body, span: Span, variables: usize) -> Query {
        let is_net = rules.iter().all(|rule| is_of_net(&rule.takes, &rule.body))
            && matches!(&goal.premises[..], [only] if only.adds.iter().all(|it| it.args.is_empty()));
        let steps = rules.iter().filter(|_| !is_net).map(|rule| self.step(rule, span));
        let mut clauses: Vec<Term> = steps.collect();
        self.build.start(span, variables);
        let mut goals: Vec<Term> = goal.before.iter().map(copy).collect();
        if is_net {
            goals.push(self.net(rules, &goal.premises[0].adds));
            goals.extend(goal.premises[0].after.iter().map(copy));
        } else {
            let answer = (0..variables).map(|number| Term::var(VarId(number as u32), span));
            let answer = self.build.list(answer);
            let tasks = self.tasks(goal);
            goals.push(self.build.call("$forum_breadth", [self.name("step", []), tasks, answer]));
        }
        clauses.append(&mut self.conditions);
        Query { clauses, goal: self.build.all(goals) }
    }

    /// `step(First, State0, State, Tasks)`, where the search has taken the atom `First` already.
    fn step(&mut self, rule: &Rule, query: Span) -> Term {
        self.build.start(rule.span.unwrap_or(query), rule.variables);
        let states = self.build.fresh_vars(rule.takes.len());
        let take = |(token, pair): (&Token, &[Term])| {
            self.build.call("$forum_take", [self.atom(token), pair[0].clone(), pair[1].clone()])
        };
        let takes = rule.takes[1..].iter().zip(states.windows(2)).map(take);
        let goals: Vec<Term> = takes.chain(rule.body.before.iter().map(copy)).collect();
        let [before, after] = [0, states.len() - 1].map(|position| states[position].clone());
        let args = [self.atom(&rule.takes[0]), before, after, self.tasks(&rule.body)];
        self.build.clause(self.name("step", args), goals)
    }

    /// What proves the premises of a body. The last ends when the rule's conclusion does, so they share a scope.
    fn tasks(&mut self, body: &Body) -> Term {
        let mut tasks = Vec::new();
        for (premise, number) in body.premises.iter().zip(1..) {
            let atoms = self.build.list(premise.adds.iter().map(|token| self.atom(token)));
            let task = if number == body.premises.len() { "last" } else { "premise" };
            tasks.push(self.build.call(task, [atoms]));
            if !premise.after.is_empty() {
                let variables: BTreeSet<_> =
                    premise.after.iter().flat_map(Term::vars).map(|it| it.0).collect();
                let args = variables.iter().map(|&it| Term::var(VarId(it), self.build.span()));
                let name = format!("after{}", self.conditions.len());
                let head = self.name(&name, [self.build.list(args)]);
                tasks.push(self.build.call("goal", [copy(&head)]));
                self.conditions.push(self.build.clause(head, premise.after.iter().map(copy)));
            }
        }
        self.build.list(tasks)
    }

    /// The goal that explores the net. A token `size` for each atom lets a proof's last rule see that no other is left.
    fn net(&self, rules: &[&Rule], start: &[Token]) -> Term {
        let build = &self.build;
        let counted =
            |name, count: usize, token| build.call(name, [build.int(count as i64), token]);
        let size = |name, count| counted(name, count, build.atom("size"));
        let gives = |tokens: &[Token]| {
            let atoms = tokens.iter().map(|token| self.atom(token));
            build.all(atoms.chain([size("*", tokens.len())]))
        };
        let transition = |rule: &&Rule| {
            let takes = rule.takes.iter().map(|token| counted("take", 1, self.atom(token)));
            let mut needs: Vec<Term> = takes.chain([size("take", rule.takes.len())]).collect();
            let right = match rule.body.premises.first() {
                Some(premise) => gives(&premise.adds),
                None => {
                    needs.push(size("no", rule.takes.len() + 1));
                    build.atom("proved")
                }
            };
            build.call("rule", [build.nil(), build.list(needs), build.call("gives", [right])])
        };
        let proved = build.list([counted("take", 1, build.atom("proved"))]);
        build.call("$net_reaches", [build.list(rules.iter().map(transition)), gives(start), proved])
    }

    fn name(&self, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        self.build.call(&format!("$forum{}_{name}", self.serial), args)
    }

    fn atom(&self, Token { place: Place { side, name, .. }, args }: &Token) -> Term {
        let side = if *side == Side::Goal { "goal" } else { "assumption" };
        self.build.call(&format!("${side} {}", self.build.text(*name)), args.iter().map(copy))
    }
}
