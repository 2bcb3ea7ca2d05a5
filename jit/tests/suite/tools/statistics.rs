//! `run --stats`.

use crate::support::{Mode, Outcome, Run};

const PROGRAM: &str =
    "main :- count(1000), \\+ ( pick(_), fail ), garbage_collect, count(0), write(ok).
    count(0) :- !.
    count(N) :- M is N - 1, count(M).
    pick(1). pick(2).";

fn figure(outcome: &Outcome, name: &str) -> f64 {
    let value =
        outcome.stderr.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(':'));
    let value = value.and_then(|text| text.split_whitespace().next()?.parse().ok());
    value.unwrap_or_else(|| panic!("no figure for {name}\n{outcome}"))
}

#[test]
fn every_engine_counts_the_same() {
    let run = Run::program(PROGRAM).args(&["--stats"]);
    let counts = |mode| {
        let outcome = run.on(mode);
        outcome.assert(0, "ok", &["load time", "compile time", "run time", "collection time"]);
        assert!(figure(&outcome, "total time") >= figure(&outcome, "run time"));
        ["inferences", "choice points", "collections", "predicates compiled"]
            .map(|it| figure(&outcome, it))
    };
    let all: Vec<_> = Mode::unstressed().into_iter().map(counts).collect();
    assert!(all.iter().all(|counts| *counts == all[0]), "{all:?}");
    let [inferences, choice_points, collections, compiled] = all[0];
    assert!((1000.0..1010.0).contains(&inferences), "{inferences}");
    assert!((1.0..5.0).contains(&choice_points), "{choice_points}");
    assert!(collections == 1.0 && compiled > 0.0, "{all:?}");
}

#[test]
fn only_native_engines_compile_to_native_code() {
    let native = |engine| {
        let outcome = Run::program(PROGRAM).args(&["--stats", "--engine", engine]).once();
        figure(&outcome, "to native code")
    };
    assert!(native("emu") == 0.0 && native("jit") > 0.0);
}

#[test]
fn a_run_is_reported_however_it_ends() {
    for (goal, status) in [("fail", 1), ("throw(x)", 2), ("halt(3)", 3)] {
        Run::new(&["run", "--stats", "-g", goal]).once().assert(status, "", &["inferences"]);
    }
}
