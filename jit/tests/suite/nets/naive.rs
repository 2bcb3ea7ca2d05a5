//! Seeded random nets, with arguments and delays, against a naive explorer.

use super::source;
use crate::random::{Rng, seeds};
use crate::support::{Mode, Run};

const NETS_IN_A_RUN: u64 = 10;

fn token(rng: &mut Rng, values: &str) -> String {
    match rng.below(5) {
        0 => "a".into(),
        1 => "b".into(),
        2 | 3 => format!("p({})", rng.word(values)),
        _ => format!("q({}, f({}))", rng.word(values), rng.word(values)),
    }
}

fn result(rng: &mut Rng, values: &str) -> String {
    let token = token(rng, values);
    match rng.below(10) {
        0 => format!("2 * {token}"),
        1..=3 => format!("@({}, {token})", rng.word(values)),
        _ => token,
    }
}

/// A left side, and the values that its right side may use.
fn left_side(rng: &mut Rng) -> (String, String) {
    let (mut items, mut values) = (Vec::new(), String::from("0 1 2"));
    for position in 0..1 + rng.below(3) {
        let token = token(rng, "0 1 X X Y _");
        let item = match rng.below(10) {
            0 => format!("2 * {token}"),
            1 if position > 0 => format!("has({token})"),
            2 | 3 if position > 0 => format!("no({token})"),
            4 if values.contains('X') => format!("{{ X =\\= {} }}", rng.below(3)),
            5 if !values.contains('Z') => "{ member(Z, [0, 2]) }".into(),
            _ => token,
        };
        let bound = [" X", " Y", " Z"].into_iter().filter(|it| item.contains(it.trim()));
        values.extend(bound.filter(|_| !item.starts_with("no")));
        items.push(item);
    }
    (items.join(", "), values)
}

/// A module that holds a net twice: as rules, and as facts for `naive.pl`.
fn net(seed: u64) -> String {
    let rng = &mut Rng::new(seed);
    let initial: Vec<_> = (0..4 + rng.below(5)).map(|_| result(rng, "0 1 2")).collect();
    let mut text = format!("initially(({0})).\nstart(({0})).\n", initial.join(", "));
    text += &format!("target(({})).\n", left_side(rng).0);
    for number in 0..3 + rng.below(5) {
        let (left, values) = left_side(rng);
        let results: Vec<_> = (0..rng.below(3)).map(|_| result(rng, &values)).collect();
        let right = if results.is_empty() { "true".into() } else { results.join(", ") };
        text +=
            &format!("r{number} :: {left} ~> {right}.\nrule(r{number}, ({left}), ({right})).\n");
    }
    format!(":- module(net{seed}, []).\n{}", source(&text))
}

#[test]
fn random_nets_have_the_states_of_a_naive_explorer_and_their_traces_replay() {
    let seeds = seeds(60);
    let mut finite = 0;
    for first in seeds.clone().step_by(NETS_IN_A_RUN as usize) {
        let batch = first..seeds.end.min(first + NETS_IN_A_RUN);
        let modules: Vec<_> = batch.clone().map(|seed| format!("net{seed}")).collect();
        let goal =
            format!("forall(member(M, [{}]), (use_module(M), check(M)))", modules.join(", "));
        let run = Run::program(include_str!("naive.pl")).goal(&goal);
        let run =
            batch.clone().fold(run, |run, seed| run.file(&format!("net{seed}.pl"), net(seed)));
        let outcome =
            run.agreed(&Mode::in_turn((first / NETS_IN_A_RUN) as usize)).expect("one outcome");
        let culprit = first + outcome.stdout.lines().count() as u64;
        assert_eq!(outcome.status, Ok(0), "seed {culprit}:\n{}\n{outcome}", net(culprit));
        finite += outcome.stdout.matches("finite").count();
    }
    assert!(finite > 0 || seeds.count() < 10);
}
