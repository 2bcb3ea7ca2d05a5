//! Turns a proof graph into TLLP: a predicate for each node, and a clause for each arc.
//!
//! Atoms are TLLP resources, whose rules are those of system IO: a premise may consume what the
//! earlier ones left, and must consume what was added to it. Where the graph says that a node
//! consumes exactly one atom of a place, a caller that has that atom *holds* it in arguments
//! instead. So a Horn program comes out as plain Prolog.

use super::counts::Counts;
use super::graph::{Arc, Graph, NodeId};
use super::rule::{Body, Place, Premise, Rule, Side, Token};
use crate::dialect::Query;
use crate::dialect::build::{Builder, copy};
use crate::{Atoms, ReadTerm, Span, Term, VarId, names};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The most arguments in which a predicate holds atoms.
const MAX_HELD_ARGUMENTS: usize = 32;
/// Past this many predicates for one node, its further callers hold nothing.
const MAX_VARIANTS: usize = 4;

/// One predicate: a node, entered with an atom of each of these places in the arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry {
    node: NodeId,
    held: Vec<Place>,
}

pub struct Emitter<'a> {
    build: Builder<'a>,
    rules: &'a [Rule],
    graph: &'a Graph,
    /// Keeps the predicates of one query apart from those of the next.
    serial: usize,
    entries: Vec<Entry>,
    numbers: FxHashMap<Entry, usize>,
    variants: Vec<usize>,
    /// Whether each node has a transition, and so a last argument for the run of them so far.
    has_history: Vec<bool>,
    /// The places that some clause looks up.
    resources: BTreeSet<Place>,
}

impl<'a> Emitter<'a> {
    pub fn new(atoms: &'a mut Atoms, rules: &'a [Rule], graph: &'a Graph, serial: usize) -> Self {
        let mut has_history = vec![false; graph.nodes.len()];
        for arc in &graph.arcs {
            has_history[arc.from] |= rules[arc.rule].transition().is_some();
        }
        let (entries, numbers, resources) = Default::default();
        let (build, variants) = (Builder::new(atoms), vec![0; graph.nodes.len()]);
        Self { build, rules, graph, serial, entries, numbers, variants, has_history, resources }
    }

    /// The code for `goal`, which was written at `span` and has that many `variables`.
    pub fn query(mut self, goal: &Body, span: Span, variables: usize) -> Query {
        self.build.start(span, variables);
        let graph = self.graph;
        if graph.is_unprovable() {
            return Query { clauses: Vec::new(), goal: self.build.apply(names::FAIL, []) };
        }
        let mut goals: Vec<Term> = goal.before.iter().map(copy).collect();
        goals.extend(self.premises(goal, &graph.roots, Vec::new(), None));
        let goal = self.build.all(goals);
        let mut clauses = Vec::new();
        let mut number = 0;
        while let Some(entry) = self.entries.get(number).cloned() {
            let arcs = &graph.arcs[graph.arcs_from(entry.node)];
            clauses.extend(arcs.iter().map(|arc| self.clause(number, &entry, arc, span)));
            number += 1;
        }
        self.build.start(span, 0);
        let declarations = self.resources.iter().map(|&place| self.declaration(place));
        Query { clauses: declarations.chain(clauses).collect(), goal }
    }

    fn clause(&mut self, number: usize, entry: &Entry, arc: &Arc, query: Span) -> Term {
        let rule = &self.rules[arc.rule];
        self.build.start(rule.span.unwrap_or(query), rule.variables);
        let mut wanted: Vec<&Token> = rule.takes.iter().collect();
        let (mut parameters, mut kept) = (Vec::new(), Vec::new());
        for &place in &entry.held {
            if let Some(index) = wanted.iter().position(|token| token.place == place) {
                parameters.extend(wanted.remove(index).args.iter().map(copy));
            } else {
                let args = self.build.fresh_vars(place.arity);
                parameters.extend(args.iter().cloned());
                kept.push(Token { place, args });
            }
        }
        let mut goals: Vec<Term> = wanted.into_iter().map(|token| self.take(token)).collect();
        goals.extend(rule.body.before.iter().map(copy));
        let mut history = None;
        if self.has_history[entry.node] {
            let (so_far, next) = (self.build.fresh(), self.build.fresh());
            parameters.push(so_far.clone());
            if let Some(premise) = rule.transition() {
                let step = self.transition(rule, premise);
                goals.push(self.build.call("$forum_fire", [step, so_far, next.clone()]));
                history = Some(next);
            }
        }
        goals.extend(self.premises(&rule.body, &arc.to, kept.iter().collect(), history));
        self.build.clause(self.predicate(number, parameters), goals)
    }

    /// The goals that prove the premises of `body` at `nodes`, and consume the atoms `kept`.
    fn premises<'t>(
        &mut self,
        body: &'t Body,
        nodes: &[NodeId],
        mut kept: Vec<&'t Token>,
        mut history: Option<Term>,
    ) -> Vec<Term> {
        let mut goals = Vec::new();
        for (premise, &node) in body.premises.iter().zip(nodes) {
            let is_its_own = |token: &mut &Token| {
                self.consumes_one(node, token.place)
                    && premise.adds.iter().all(|added| added.place != token.place)
            };
            let tokens = premise.adds.iter().chain(kept.extract_if(.., is_its_own)).collect();
            goals.push(self.enter(node, tokens, history.take()));
            goals.extend(premise.after.iter().map(copy));
        }
        if kept.is_empty() { goals } else { vec![self.lend(&kept, self.build.all(goals))] }
    }

    /// The goal that proves `node` with `tokens` added.
    fn enter(&mut self, node: NodeId, mut tokens: Vec<&Token>, history: Option<Term>) -> Term {
        let mut held = self.holdable(node, &tokens);
        let mut entry = Entry { node, held: held.iter().map(|token| token.place).collect() };
        if !self.numbers.contains_key(&entry) && self.variants[node] >= MAX_VARIANTS {
            held.clear();
            entry.held.clear();
        }
        tokens.retain(|token| entry.held.binary_search(&token.place).is_err());
        let number = *self.numbers.entry(entry).or_insert_with_key(|entry| {
            self.variants[node] += 1;
            self.entries.push(entry.clone());
            self.entries.len() - 1
        });
        let mut args: Vec<Term> = held.iter().flat_map(|token| &token.args).map(copy).collect();
        if self.has_history[node] {
            args.push(history.unwrap_or_else(|| self.build.atom("start")));
        }
        self.lend(&tokens, self.predicate(number, args))
    }

    /// Those of `tokens` that can enter `node` as arguments, sorted by place.
    fn holdable<'t>(&self, node: NodeId, tokens: &[&'t Token]) -> Vec<&'t Token> {
        let (mut held, mut room) = (Vec::new(), MAX_HELD_ARGUMENTS);
        for &token in tokens {
            if self.consumes_one(node, token.place) && token.place.arity <= room {
                room -= token.place.arity;
                held.push(token);
            }
        }
        held.sort_by_key(|token| token.place);
        held
    }

    fn consumes_one(&self, node: NodeId, place: Place) -> bool {
        self.graph.nodes[node].as_ref().is_some_and(|node| node.counts(place) == Counts::ONE)
    }

    /// `goal`, with `tokens` as resources that it must consume.
    fn lend(&self, tokens: &[&Token], goal: Term) -> Term {
        if tokens.is_empty() {
            return goal;
        }
        let resources = self.build.all(tokens.iter().map(|token| self.resource(token)));
        self.build.apply(names::LOLLI, [resources, goal])
    }

    fn take(&mut self, token: &Token) -> Term {
        self.resources.insert(token.place);
        let goal = self.resource(token);
        if !token.args.is_empty() {
            return goal;
        }
        // Equal atoms differ only in when they fall due, and the newest falls due first.
        self.build.apply(names::ARROW, [goal, self.build.all([])])
    }

    /// What `rule` takes from and adds to each place, as `library(forum)` wants it.
    fn transition(&self, rule: &Rule, premise: &Premise) -> Term {
        let mut changes: BTreeMap<Place, [i64; 2]> = BTreeMap::new();
        for (column, tokens) in [&rule.takes, &premise.adds].into_iter().enumerate() {
            tokens.iter().for_each(|token| changes.entry(token.place).or_default()[column] += 1);
        }
        self.build.list(changes.into_iter().map(|(place, [taken, added])| {
            let key = (place.side as i64) << u32::BITS | i64::from(place.name.index());
            self.build.call("change", [key, taken, added].map(|number| self.build.int(number)))
        }))
    }

    fn predicate(&self, number: usize, args: Vec<Term>) -> Term {
        self.build.call(&format!("$forum{}_{number}", self.serial), args)
    }

    fn resource(&self, token: &Token) -> Term {
        self.build.call(&self.resource_name(token.place), token.args.iter().map(copy))
    }

    fn resource_name(&self, place: Place) -> String {
        let side = match place.side {
            Side::Assumption => "assumption",
            Side::Goal => "goal",
        };
        format!("${side} {}", self.build.text(place.name))
    }

    /// Looking up a place that nothing adds has to fail quietly.
    fn declaration(&self, place: Place) -> Term {
        let name = self.build.atom(&self.resource_name(place));
        let indicator = self.build.apply(names::SLASH, [name, self.build.int(place.arity as i64)]);
        self.build.directive(self.build.call("resource", [indicator]))
    }
}

/// `goal`, the code of `query`, giving each answer once however many proofs it has.
pub fn without_repeats(goal: Term, query: &ReadTerm, atoms: &mut Atoms) -> Term {
    let build = Builder::new(atoms);
    let used = goal.vars().map(|var| var.index() + 1).fold(query.variables.len(), usize::max);
    build.start(query.term.span, used);
    let shown = query.variables.iter().zip(0..).filter(|(var, _)| !var.name.starts_with('_'));
    let answer = build.list(shown.map(|(var, number)| Term::var(VarId(number), var.span)));
    let seen = build.fresh();
    let start = build.call("$forum_no_answers", [seen.clone()]);
    build.all([start, goal, build.call("$forum_new_answer", [answer, seen])])
}
