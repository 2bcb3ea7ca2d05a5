//! Pruning loses no proof: a depth-bounded prover finds the same answers with and without the graph.
//!
//! The prover follows the sequent calculus, and splits the context of a tensor in every way.

use super::super::counts::Sequent;
use super::super::graph::{Graph, NodeId};
use super::super::rule::{Place, Premise, Rule, Token};
use super::problem;
use crate::{Atom, Kind};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::collections::BTreeSet;

const DEPTH: usize = 4;
/// Larger sequents are given up, with or without the graph: they split in too many ways.
const WIDTH: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
enum Value {
    Var(usize),
    Constant(Atom),
}

type Fact = (Place, Vec<Value>);

/// The value of each variable so far. One that is unbound is its own value.
#[derive(Clone)]
struct Bindings(Vec<Value>);

impl Bindings {
    /// Makes room for `count` variables, and gives the number of the first.
    fn extend(&mut self, count: usize) -> usize {
        let base = self.0.len();
        self.0.extend((base..base + count).map(Value::Var));
        base
    }

    fn resolve(&self, value: Value) -> Value {
        match value {
            Value::Var(var) if self.0[var] != value => self.resolve(self.0[var]),
            _ => value,
        }
    }

    fn unify(mut self, left: &Fact, right: &Fact) -> Option<Self> {
        for (&a, &b) in left.1.iter().zip(&right.1) {
            let (a, b) = (self.resolve(a), self.resolve(b));
            match (a.min(b), a.max(b)) {
                (Value::Var(var), other) => self.0[var] = other,
                _ if a == b => {}
                _ => return None,
            }
        }
        (left.0 == right.0).then_some(self)
    }
}

fn instantiate(token: &Token, base: usize) -> Fact {
    let args = token.args.iter().map(|arg| match arg.kind {
        Kind::Var(var) => Value::Var(base + var.index()),
        _ => Value::Constant(arg.callable().unwrap().0),
    });
    (token.place, args.collect())
}

struct Prover<'p> {
    rules: &'p [Rule],
    graph: &'p Graph,
}

impl Prover<'_> {
    fn prove(&self, node: NodeId, facts: &[Fact], depth: usize, from: &Bindings) -> Vec<Bindings> {
        // The generated code relies on the counts too, not just on the arcs.
        let tokens: Vec<Token> = facts.iter().map(|f| Token { place: f.0, args: vec![] }).collect();
        let fits = |node: &Sequent| node.meet(&Sequent::of(&tokens)).is_some();
        if depth == 0 || facts.len() > WIDTH || !self.graph.nodes[node].as_ref().is_some_and(fits) {
            return Vec::new();
        }
        let mut proofs = Vec::new();
        for arc in &self.graph.arcs[self.graph.arcs_from(node)] {
            let (rule, mut bindings) = (&self.rules[arc.rule], from.clone());
            let base = bindings.extend(rule.variables);
            for (rest, bindings) in take(&rule.takes, base, facts.to_vec(), bindings) {
                let premises: Vec<_> = rule.body.premises.iter().zip(arc.to.clone()).collect();
                proofs.extend(self.prove_all(&premises, base, &rest, depth - 1, bindings));
            }
        }
        proofs
    }

    fn prove_all(
        &self,
        premises: &[(&Premise, NodeId)],
        base: usize,
        facts: &[Fact],
        depth: usize,
        bindings: Bindings,
    ) -> Vec<Bindings> {
        let Some(((premise, node), later)) = premises.split_first() else {
            return if facts.is_empty() { vec![bindings] } else { Vec::new() };
        };
        let mut proofs = Vec::new();
        let all = (1 << facts.len()) - 1;
        for subset in if later.is_empty() { all..=all } else { 0..=all } {
            let [rest, mut share] = [0, 1].map(|side| {
                let chosen = facts.iter().enumerate().filter(|(at, _)| subset >> at & 1 == side);
                chosen.map(|(_, fact)| fact.clone()).collect::<Vec<_>>()
            });
            share.extend(premise.adds.iter().map(|token| instantiate(token, base)));
            for bindings in self.prove(*node, &share, depth, &bindings) {
                proofs.extend(self.prove_all(later, base, &rest, depth, bindings));
            }
        }
        proofs
    }
}

/// Every way to take `tokens` out of `facts`.
fn take(
    tokens: &[Token],
    base: usize,
    facts: Vec<Fact>,
    from: Bindings,
) -> Vec<(Vec<Fact>, Bindings)> {
    let Some((token, later)) = tokens.split_first() else { return vec![(facts, from)] };
    let wanted = instantiate(token, base);
    let choices = (0..facts.len()).filter_map(|at| {
        let bindings = from.clone().unify(&wanted, &facts[at])?;
        Some(take(later, base, [&facts[..at], &facts[at + 1..]].concat(), bindings))
    });
    choices.flatten().collect()
}

fn atom() -> impl Strategy<Value = String> + Clone {
    select(&["a", "a", "b", "b", "p(X)", "p(Y)", "p(u)", "p(v)"][..]).prop_map(str::to_owned)
}

fn formula() -> impl Strategy<Value = String> {
    let unit = select(&["true", "true", "bot"][..]).prop_map(str::to_owned);
    prop_oneof![3 => atom(), 1 => unit].prop_recursive(2, 4, 2, |inner| {
        let left = prop_oneof![atom(), inner.clone()];
        let connective = select(&["|", ",", "-<>"][..]);
        (left, connective, inner).prop_map(|(a, connective, b)| format!("({a} {connective} {b})"))
    })
}

fn program() -> impl Strategy<Value = String> {
    let head = || vec(atom(), 1..3).prop_map(|atoms| atoms.join(" | "));
    let rule = (head(), formula()).prop_map(|(head, body)| format!("{head} :- {body}"));
    vec(prop_oneof![3 => rule, 1 => head()], 3..7).prop_map(|clauses| clauses.join(".\n") + ".")
}

#[test]
fn pruning_changes_no_answer_set() {
    let mut runner = TestRunner::deterministic();
    let (mut provable_and_pruned, mut refuted) = (0, 0);
    for case in 0..3000 {
        let (program, goal) = (program(), formula()).new_tree(&mut runner).unwrap().current();
        let problem = problem(&program, &goal);
        let build = [Graph::initial, Graph::explore_within_bounds][case % 2];
        let Some(mut graph) = build(&problem.rules, &problem.goal) else { continue };
        let initial = graph.size();
        graph.refine();
        let answers = |graph: &Graph| -> BTreeSet<Vec<Value>> {
            let mut start = Bindings(Vec::new());
            start.extend(2);
            let roots: Vec<_> = problem.goal.premises.iter().zip(graph.roots.clone()).collect();
            let proofs =
                Prover { rules: &problem.rules, graph }.prove_all(&roots, 0, &[], DEPTH, start);
            proofs
                .iter()
                .map(|proof| (0..2).map(|v| proof.resolve(Value::Var(v))).collect())
                .collect()
        };
        let expected = answers(&Graph::unpruned(&problem.rules, &problem.goal));
        assert_eq!(answers(&graph), expected, "{goal} in\n{program}");
        provable_and_pruned += usize::from(!expected.is_empty() && graph.size() != initial);
        refuted += usize::from(graph.is_unprovable());
    }
    assert!(provable_and_pruned > 100 && refuted > 200, "{provable_and_pruned} and {refuted}");
}
