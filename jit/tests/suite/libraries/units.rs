//! Unit tests in Prolog.

use crate::support::Run;

fn shapes(args: &[&str]) -> Run {
    let run = Run::new(&["test"]).args(args).file("shapes.pl", include_str!("shapes.pl"));
    run.file("shapes.plt", include_str!("shapes.plt"))
}

#[test]
fn each_failure_is_reported_at_its_line() {
    let messages = [
        "shapes.plt:7: error: test a:wrong: wrong answer, by ==\n  expected: 5\n  got:      4\n",
        "shapes.plt:8: warning: test a:choice: succeeded with a choice point",
        "shapes.plt:12: error: test a:each, for [2]: wrong answer",
        "shapes.plt:15: error: test a:ball: wrong exception",
        "shapes.plt:16: error: test a:unknown: threw an exception: unknown procedure",
        "shapes.plt:17: note: test a:later: blocked: slow",
        "shapes.plt:20: error: test a:slip: unknown option nodet",
        "% tests: 12 passed, 5 failed, 1 blocked, 1 fixme",
    ];
    for engine in ["auto", "emu", "jit"] {
        shapes(&["shapes.pl", "--engine", engine]).once().assert(1, "cleaned\n", &messages);
    }
    shapes(&["shapes.plt", "--gc-stress"]).once().assert(1, "cleaned\n", &messages);
}

#[test]
fn tests_can_be_selected() {
    let run = shapes(&["shapes.pl", "--only", "b", "--only", "a:own"]);
    run.once().assert(0, "cleaned\n", &["% tests: 2 passed"]);
    shapes(&["shapes.pl", "--only", "a:none"]).once().reports(&["a:none"]);
}

fn test_of(text: &str) -> Run {
    Run::new(&["test", "t.pl"]).file("t.pl", text)
}

#[test]
fn a_run_that_proves_nothing_does_not_pass() {
    test_of("p.").once().assert(1, "", &["none to run"]);
    test_of("p(.").once().reports(&["t.pl:1"]);
    let halting = ":- begin_tests(u).\ntest(a) :- halt.\n:- end_tests(u).";
    test_of(halting).once().reports(&["halted before its tests had ended"]);
}

#[test]
fn a_program_runs_its_own_tests_with_resources() {
    let program = "test(outside).
                   :- begin_tests(u).
                   :- table loop/0.
                   loop :- loop.
                   test(tabled, fail) :- loop.
                   test(used) :- coin -<> coin.
                   test(unused, fail) :- coin -<> true.
                   :- end_tests(u).
                   main :- run_tests, findall(X, test(X), Xs), print(Xs).";
    Run::program(program).everywhere().assert(0, "[outside]", &["% tests: 3 passed"]);
}

#[test]
fn hundreds_of_tests_run_alike() {
    let tests: String = (0..300).map(|n| format!("test(t{n}, X == {n}) :- X = {n}.\n")).collect();
    let text = format!(":- begin_tests(u).\n{tests}:- end_tests(u).");
    test_of(&text).once().assert(0, "", &["% tests: 300 passed"]);
}
