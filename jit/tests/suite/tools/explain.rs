//! `run --explain`.

use crate::support::{Outcome, Run};

#[track_caller]
fn explained(program: &str) -> Outcome {
    Run::program(program).args(&["--explain"]).everywhere()
}

#[track_caller]
fn assert_blames(program: &str, messages: &[&str]) {
    explained(program).assert(1, "", messages);
}

#[test]
fn a_resource_that_is_left_over_is_named_with_its_place() {
    let program = "main :- N is 3 + 4,\n    ticket(N) -<> ride.\nride.";
    assert_blames(program, &["`ticket(7)`, added at test.tllp:2, was left unconsumed"]);
    assert_blames("main :- ((a & b), c) -<> true.", &["`a & b`", "and so was `c`"]);
    assert_blames("main :- a -<> @ erase.", &["`erase` ran at tick 1, too late"]);
}

#[test]
fn a_goal_is_told_why_it_finds_no_resource() {
    let used_up = "main :- coin -<>\n    (coin,\n     coin).";
    assert_blames(
        used_up,
        &["`coin` at test.tllp:3 found its resource used up", "consumed at tick 0"],
    );
    assert_blames("main :- @ bus -<> bus.", &["ran at tick 0", "is due at tick 1"]);
    assert_blames("main :- bus -<> @ bus.", &["ran at tick 1", "is due at tick 0"]);
    assert_blames("main :- a -<> ! a.", &["is under `!`"]);
    assert_blames("main :- t(1) -<> t(2).", &["`t(2)`", "no resource that matches", "`t(1)`"]);
}

#[test]
fn the_difference_between_the_sides_of_with_is_shown() {
    let differ = "the sides of `&` differ: `b`";
    assert_blames(
        "main :- (a, b) -<> ((a, b) & a).",
        &[differ, "by the left side but not by the right"],
    );
    assert_blames("main :- (a, b) -<> (a & (a, b)).", &[differ, "the left side consumed only `a`"]);
    assert_blames("main :- (a, b) -<> (a & (a, (true & b))).", &[differ, "consumed nothing"]);
}

#[test]
fn only_the_attempt_that_got_furthest_is_shown() {
    let program = "main :- near(1) -<> true.
        main :- \\+ deep, (a, b, far) -<> (a, b).
        main :- near(2) -<> true.
        deep :- (a, b, a, b, a, b, near(3)) -<> (a, b, a, b, a, b).";
    let outcome = explained(program);
    outcome.assert(1, "", &["`far`, added at test.tllp:2"]);
    assert!(!outcome.stderr.contains("near("), "{outcome}");
}

#[test]
fn trouble_that_was_overcome_is_not_blamed() {
    let program = ":- resource a/0.\nmain :- \\+ a,\n    p, 1 > 2.\np.";
    assert_blames(program, &["no resource is to blame", "test.tllp:3"]);
}

#[test]
fn goals_and_resources_that_are_made_at_run_time_are_explained() {
    assert_blames("main :- R = t(1),\n R -<> true.", &["`t(1)`, added at test.tllp:2"]);
    assert_blames("main :- G = (a -<> (a, a)),\n G.", &["`a` at test.tllp:2", "used up"]);
    assert_blames("main :- assertz((p :- t(2) -<> true)), p.", &["`t(2)`", "left unconsumed"]);
}

#[test]
fn a_script_is_explained() {
    assert_blames(
        ":- initialization(go, main).\ngo :- a -<> true.",
        &["`a`, added at test.tllp:2"],
    );
}

#[test]
fn the_program_runs_once_and_as_it_would_unwatched() {
    explained("main :- write(x), a -<> true.").assert(1, "x", &["left unconsumed"]);
    let program = "main :- call_cleanup(p(1), write(done)), write(next), \\+ (a -<> true).
        p(X) :- X > 0, q. p(X) :- X =< 0, q. q.";
    explained(program).prints(&Run::program(program).once().stdout);
}

#[test]
fn long_runs_and_big_terms_stay_cheap() {
    let program = "main :- loop(300000), numlist(1, 1000, L), X = f(X), r(L, X) -<> true.
        loop(0) :- !.
        loop(N) :- \\+ r(N, N), M is N - 1, loop(M).";
    let outcome = Run::program(program).args(&["--explain", "--memory-limit", "8M"]).on_engines();
    outcome.assert(1, "", &["`r([1,2,3,4,5,6,7,8,9,10,11,12|...],f(f("]);
}
