//! `trace/0`.

use crate::support::Run;

#[track_caller]
fn assert_trace(program: &str, lines: &[&str]) {
    let outcome = Run::program(program).everywhere();
    assert_eq!(outcome.stderr.lines().collect::<Vec<_>>(), lines);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Ok(0), ""));
}

#[test]
fn all_four_ports_are_shown_until_notrace() {
    assert_trace(
        "main :- q(_), trace, p(X), X > 1, notrace, q(_). p(X) :- q(X). q(1). q(2).",
        &[
            "[tick 0] Call: (1) p(_A)",
            "[tick 0]   Call: (2) q(_A)",
            "[tick 0]   Exit: (2) q(1)",
            "[tick 0] Exit: (1) p(1)",
            "[tick 0] Call: (1) 1>1",
            "[tick 0] Fail: (1) 1>1",
            "[tick 0] Redo: (1) p(1)",
            "[tick 0]   Redo: (2) q(1)",
            "[tick 0]   Exit: (2) q(2)",
            "[tick 0] Exit: (1) p(2)",
            "[tick 0] Call: (1) 2>1",
            "[tick 0] Exit: (1) 2>1",
        ],
    );
}

#[test]
fn resources_are_shown_with_their_ticks() {
    assert_trace(
        "main :- trace, \\+ (a -<> true), (@ r(1), # spare) -<> @ (call(r, _), erase).",
        &[
            "[tick 0] Add: (1) a, usable once, at tick 0",
            "[tick 0] Left over: (1) a",
            "[tick 0] Add: (1) spare, usable once, from tick 0",
            "[tick 0] Add: (1) r(1), usable once, at tick 1",
            "[tick 1] Call: (1) r(_A)",
            "[tick 1]   Consume: (2) r(1)",
            "[tick 1] Exit: (1) r(1)",
            "[tick 0] Erase: (1) spare",
        ],
    );
}

#[test]
fn a_caught_exception_restores_the_depth() {
    assert_trace(
        "main :- trace, catch(p, x, q). p :- throw(x). q.",
        &[
            "[tick 0] Call: (1) p",
            "[tick 0]   Call: (2) throw(x)",
            "[tick 0] Call: (1) q",
            "[tick 0] Exit: (1) q",
        ],
    );
}

#[test]
fn a_program_may_have_a_trace_of_its_own() {
    Run::program("main :- trace, p. trace :- write(own). p.").everywhere().prints("own");
}

#[test]
fn a_trace_that_is_not_started_leaves_last_calls_last() {
    let program = "main :- loop(300000).
        loop(N) :- ( N < 0 -> trace ; N =:= 0 -> true ; M is N - 1, loop(M) ).";
    Run::program(program).args(&["--memory-limit", "4M"]).on_engines().prints("");
}
