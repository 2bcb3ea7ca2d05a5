//! The solver as a process: the same answers, the protocol's promises, and solvers that misbehave.

use crate::random::{Rng, seeds};
use crate::support::Run;
use std::fs;

const OURS: &str = concat!("'", env!("CARGO_BIN_EXE_tllp-jit"), "' solver");

fn with_solver(command: &str, goal: &str) -> Run {
    let run = Run::source("a.cfl", "loop = loop.\n").goal(goal);
    run.args(&["--all", "--solver-command", command]).timeout(30)
}

fn constraint(rng: &mut Rng) -> String {
    let product = |rng: &mut Rng| {
        let factor = if rng.chance(4) { "D" } else { rng.pick(&["1", "1", "2", "(-1)", "0.5"]) };
        format!("{factor} * {}", rng.pick(&["A", "B", "C", "D"]))
    };
    let sum: Vec<String> = (0..=rng.below(3)).map(|_| product(rng)).collect();
    let relation = rng.pick(&["=", "=", "=<", "=<", ">=", ">=", "<", ">", "=\\="]);
    format!("{} {relation} {}", sum.join(" + "), rng.below(3))
}

/// A search among constraints.
fn system(rng: &mut Rng) -> String {
    let choice = |rng: &mut Rng| {
        let options: Vec<String> = (0..=rng.below(3)).map(|_| constraint(rng)).collect();
        format!("({})", options.join(" ; "))
    };
    (0..6).map(|_| choice(rng)).collect::<Vec<_>>().join(", ")
}

#[test]
fn every_solver_mode_gives_the_same_answers_in_both_languages() {
    for seed in seeds(25) {
        let goal = system(&mut Rng::new(seed));
        let answers = |file: &str, goal: &str, solver: &str| {
            let outcome =
                Run::source(file, "").goal(goal).args(&["--all", "--solver", solver]).once();
            assert_eq!(outcome.stderr, "", "seed {seed}: {goal}");
            outcome.stdout
        };
        for (file, goal) in [("a.pl", format!("{{{goal}}}")), ("a.cfl", goal)] {
            let inline = answers(file, &goal, "inline");
            assert_eq!(inline, answers(file, &goal, "process"), "seed {seed}: {goal}");
        }
    }
}

#[test]
fn ground_arithmetic_needs_no_solver() {
    with_solver("exit 1", "X = 1 / 3 + 2, X * X > 5").once().prints("X = 7r3\n");
}

#[test]
fn the_solver_gets_a_choice_point_only_before_a_constraint_that_needs_one() {
    let goal = "X + Y = 10, Y > 0, (true ; fail), (true ; fail), (X > 10 ; X - Y = 4)";
    let run = with_solver(&format!("tee requests | {OURS}"), goal);
    run.once().prints("X = 7, Y = 3\n");
    let requests = "hello 1\npush\nassert 1 x0 1 x1 = 10\nassert 1 x1 > 0\n\
                    push\nassert 1 x0 > 10\npop 1\npush\nassert 1 x0 -1 x1 = 4\n";
    assert_eq!(fs::read_to_string(run.path("requests")).unwrap(), requests);
}

#[test]
fn the_engine_goes_on_without_a_verdict_but_prints_nothing() {
    // This solver says nothing until it has read all three constraints.
    let late = "read a; read a; read a; read a; read a; printf 'ready 1\\nok\\nok\\nfail\\n'; cat";
    with_solver(late, "X > 0, Y > 0, Z > 0, write(early)").once().assert(1, "", &[]);
}

#[test]
fn a_late_refusal_stops_an_endless_branch() {
    let run = with_solver(&format!("sleep 0.2; {OURS}"), "X > 1, (X < 0, Y = loop ; X + 1 = 3)");
    run.once().prints("X = 2\n");
}

/// Runs `goal` with a solver that has a child of its own, and then checks that both are gone.
fn check_fault(script: &str, goal: &str, message: &str) {
    let command = format!("sleep 600 >/dev/null & echo $$ $! >pids; {script}");
    let run = with_solver(&command, goal).args(&["--solver-timeout", "2"]);
    run.once().assert(2, "", &["the constraint solver failed", message]);
    for pid in fs::read_to_string(run.path("pids")).expect("a file of ids").split_whitespace() {
        let is_alive = || {
            let status = fs::read_to_string(format!("/proc/{pid}/status"));
            status.is_ok_and(|status| !status.contains("zombie"))
        };
        // A process that is killed takes a moment to go.
        for _ in (0..250).take_while(|_| is_alive()) {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        assert!(!is_alive(), "{script} left {pid} behind");
    }
}

#[test]
fn a_solver_that_dies_is_an_error() {
    check_fault("exit 3", "X > 0", "ended without answering (exit status: 3)");
    check_fault("echo ready 1; kill -9 $$", "X > 0", "SIGKILL");
    check_fault("exec >&-; wait", "X > 0", "closed its output");
    with_solver("./missing", "X > 0").once().reports(&["`./missing` ended without answering"]);
}

#[test]
fn a_solver_that_hangs_is_an_error() {
    check_fault("trap '' TERM; wait", "X > 0, write(early)", "gave no answer in 2 s");
    check_fault("echo ready 1; cat >/dev/null", "X > 0, Y = loop", "gave no answer in 2 s");
}

#[test]
fn a_solver_that_answers_nonsense_is_an_error() {
    check_fault("cat", "X > 0", "answered `hello 1`, which is no reply");
    check_fault("yes ok", "X > 0", "answered `ok`, which does not fit");
    check_fault("echo ready 1; yes ok x7 1", "X > 0", "answered `ok x7 1`, which does not fit");
    check_fault("echo ready 1; yes ok", "X > 0", "answered `ok`, which does not fit");
    check_fault("printf '\\377\\033[2J\\n'; wait", "X > 0", "\\u{1b}[2J");
}

#[test]
fn the_solver_refuses_a_line_that_is_no_request() {
    let outcome = Run::new(&["solver"]).stdin("hello 1\nassert x\n").once();
    outcome.assert(2, "ready 1\n", &["not a request: `assert x`"]);
}
