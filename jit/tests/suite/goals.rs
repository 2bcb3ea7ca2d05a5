//! Tables of TLLP goals with their answers, each compiled as a clause, called and asserted.
//!
//! `language.tsv` has every rule of the language, with answers in order. `resources.tsv` has 600
//! generated goals, each with the set of answers that a naive prover found.

use crate::support::{Mode, Run};

const SUPPORT: &str = include_str!("../goals/support.tllp");
const LANGUAGE: &str = include_str!("../goals/language.tsv");
const CONFORMANCE: &str = include_str!("../goals/resources.tsv");

/// How `query/2` runs the goal with a given number.
enum Style {
    Compiled,
    Called,
    Asserted,
}

impl Style {
    fn program(&self, goals: &[&str]) -> String {
        let clause = |(number, goal)| match self {
            Style::Compiled => format!("q{number}(X-Y) :- {goal}.\n"),
            Style::Called | Style::Asserted => format!("goal({number}, ({goal}), X-Y).\n"),
        };
        let body = match self {
            Style::Compiled => "atomic_list_concat([q, N], Name), call(Name, A)",
            Style::Called => "goal(N, Goal, A), call(Goal)",
            Style::Asserted => "goal(N, Goal, B), assertz((q(N, B) :- Goal)), q(N, A)",
        };
        let clauses: String = goals.iter().enumerate().map(clause).collect();
        format!("{SUPPORT}\n:- dynamic goal/3, q/2.\nquery(N, A) :- {body}.\n{clauses}")
    }
}

#[test]
fn the_rules_hold_in_clauses() {
    check(LANGUAGE, "in_order", Style::Compiled);
}

#[test]
fn the_rules_hold_through_call() {
    check(LANGUAGE, "in_order", Style::Called);
}

#[test]
fn the_rules_hold_in_asserted_clauses() {
    check(LANGUAGE, "in_order", Style::Asserted);
}

#[test]
fn generated_goals_conform_in_clauses() {
    check(CONFORMANCE, "sorted", Style::Compiled);
}

#[test]
fn generated_goals_conform_through_call() {
    check(CONFORMANCE, "sorted", Style::Called);
}

#[test]
fn generated_goals_conform_in_asserted_clauses() {
    check(CONFORMANCE, "sorted", Style::Asserted);
}

fn check(table: &str, order: &str, style: Style) {
    let rows: Vec<_> = table.lines().filter_map(|line| line.split_once('\t')).collect();
    let goals: Vec<_> = rows.iter().map(|(goal, _)| *goal).collect();
    let run = Run::program(&style.program(&goals))
        .goal(&format!("forall(between(0, {}, N), answers({order}, N))", rows.len() - 1));
    for mode in Mode::all() {
        let outcome = run.on(mode);
        assert_answers(&rows, &outcome.stdout, mode);
        let stopped_at = rows.get(outcome.stdout.lines().count());
        let ending = (outcome.status, stopped_at);
        assert_eq!(ending, (Ok(0), None), "on {}: {:.2000}", mode.name, outcome.stderr);
    }
}

/// Checks each line of `stdout` against the answer in its row.
pub fn assert_answers(rows: &[(&str, &str)], stdout: &str, mode: Mode) {
    let wrong: Vec<_> = (rows.iter().zip(stdout.lines()))
        .filter(|((_, expected), actual)| expected != actual)
        .map(|((goal, expected), actual)| format!("{goal}\n    gives {actual}, not {expected}"))
        .collect();
    assert!(wrong.is_empty(), "on {}:\n{}", mode.name, wrong.join("\n"));
}
