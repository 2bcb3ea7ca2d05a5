//! Tables of TLLP goals with their answers, each compiled as a clause, called and asserted.
//!
//! `language.tsv` has every rule of the language, with answers in order. `resources.tsv` has 600
//! generated goals, each with the set of answers that a naive prover found.

use crate::support::{Mode, Run};

const SUPPORT: &str = include_str!("../goals/support.tllp");
const LANGUAGE: &str = include_str!("../goals/language.tsv");
const CONFORMANCE: &str = include_str!("../goals/resources.tsv");

/// The clauses that give `query/2`, from a goal's number and text.
type Style = fn(usize, &str) -> String;

const COMPILED: Style = |n, goal| format!("query({n}, A) :- q{n}(A).\nq{n}(X-Y) :- {goal}.\n");
const CALLED: Style =
    |n, goal| format!("query({n}, A) :- g{n}(Goal, A), call(Goal).\ng{n}(({goal}), X-Y).\n");
const ASSERTED: Style = |n, goal| {
    format!(
        "query({n}, A) :- g{n}(Goal, B), assertz((q{n}(B) :- Goal)), q{n}(A).\ng{n}(({goal}), X-Y).\n"
    )
};

#[test]
fn the_rules_hold_in_clauses() {
    check(LANGUAGE, "in_order", COMPILED);
}

#[test]
fn the_rules_hold_through_call() {
    check(LANGUAGE, "in_order", CALLED);
}

#[test]
fn the_rules_hold_in_asserted_clauses() {
    check(LANGUAGE, "in_order", ASSERTED);
}

#[test]
fn generated_goals_conform_in_clauses() {
    check(CONFORMANCE, "sorted", COMPILED);
}

#[test]
fn generated_goals_conform_through_call() {
    check(CONFORMANCE, "sorted", CALLED);
}

#[test]
fn generated_goals_conform_in_asserted_clauses() {
    check(CONFORMANCE, "sorted", ASSERTED);
}

fn check(table: &str, order: &str, style: Style) {
    let rows: Vec<_> = table.lines().filter_map(|line| line.split_once('\t')).collect();
    let clauses: String = rows.iter().enumerate().map(|(n, (goal, _))| style(n, goal)).collect();
    let run = Run::program(&format!("{SUPPORT}\n:- discontiguous query/2.\n{clauses}"))
        .goal(&format!("forall(between(0, {}, N), answers({order}, N))", rows.len() - 1));
    for mode in Mode::all() {
        let outcome = run.on(mode);
        let wrong: Vec<_> = (rows.iter().zip(outcome.stdout.lines()))
            .filter(|((_, expected), actual)| expected != actual)
            .map(|((goal, expected), actual)| format!("{goal}\n    gives {actual}, not {expected}"))
            .collect();
        assert!(wrong.is_empty(), "on {}:\n{}", mode.name, wrong.join("\n"));
        let stopped_at = rows.get(outcome.stdout.lines().count());
        let ending = (outcome.status, stopped_at);
        assert_eq!(ending, (Ok(0), None), "on {}: {:.2000}", mode.name, outcome.stderr);
    }
}
