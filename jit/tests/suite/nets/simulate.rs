//! `simulate`: its choices, its limits and its reports.

use super::{command, source};
use crate::support::{Run, wait};
use std::fs;
use std::io::{Read, read_to_string};
use std::process::Stdio;
use std::time::Duration;

const SHOP: &str = "initially((saw, 2 * board)). cut :: saw, board ~> @(2, (saw, blank)).";

fn simulate(rules: &str, args: &[&str]) -> Run {
    command("simulate", rules, args)
}

/// The firings of each rule.
fn firings(rules: &str, options: &str) -> Vec<u32> {
    let goal = format!(
        "simulate([seed(1), {options}], R), member(firings(F), R), forall(member(_-N, F), writeln(N))"
    );
    let outcome = Run::program(&source(rules)).goal(&goal).once();
    assert_eq!(outcome.status, Ok(0), "{outcome}");
    outcome.stdout.lines().map(|line| line.parse().expect("a count")).collect()
}

#[test]
fn it_ends_with_firings_and_counts_over_time() {
    let expected = "0: cut :: saw, board ~> @(2,saw), @(2,blank)\n\
                    2: cut :: saw, board ~> @(2,saw), @(2,blank)\n\n\
                    ticks: 4\nsteps: 2\nended: no rule can fire\n\n\
                    rule  firings\ncut         2\n\n\
                    token  mean  largest\nblank  0.50        2\nboard  0.50        2\nsaw    0.00        1\n";
    simulate(SHOP, &["--trace"]).once().prints(expected);
    let timeless = simulate("initially(3 * a). a ~> b(1).", &[]).once();
    assert!(
        timeless.stdout.ends_with("a      1.50        3\nb/1    1.50        3\n"),
        "{timeless}"
    );
}

#[test]
fn it_stops_at_either_limit() {
    for (limit, start) in [
        (["--ticks", "1"], "ticks: 1\nsteps: 1\nended: the limit on ticks\n"),
        (["--ticks", "2"], "ticks: 2\nsteps: 2\nended: the limit on ticks\n"),
        (["--steps", "0"], "ticks: 0\nsteps: 0\nended: the limit on steps\n"),
    ] {
        let outcome = simulate(SHOP, &limit).once();
        assert!(outcome.stdout.starts_with(start), "{outcome}");
    }
    let endless = source("initially(a). a ~> a.");
    let goal = "catch(call_with_time_limit(0.05, simulate([], _)), E, write(E))";
    Run::program(&endless).goal(goal).once().prints("time_limit_exceeded");
}

#[test]
fn ctrl_c_shows_how_far_it_has_got() {
    let rules =
        "initially(n(0)). n(0) ~> { nl, flush_output }, n(1). n(N) ~> { N > 0, M is N + 1 }, n(M).";
    for (name, expected) in
        [("simulate", "stopped by the user\n\nrule "), ("explore", "no verdict")]
    {
        let run = command(name, rules, &[]);
        let mut command = run.command(&[]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        // SAFETY: the process is our child.
        unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
        assert!(wait(&mut child, Duration::from_secs(60)).is_err_and(|end| end.contains("SIGINT")));
        let shown = read_to_string(child.stdout.unwrap().chain(child.stderr.unwrap())).unwrap();
        assert!(shown.contains(expected), "{shown}");
    }
}

#[test]
fn short_and_long_delays_fall_due_on_time() {
    let rules = "initially(t(D, 0)) :- member(D, [1, 2, 31, 63, 64, 65, 128, 1000]).
                 t(D, Due) ~> { current_tick(Due), Next is Due + D }, @(D, t(D, Next)).
                 main :- simulate([ticks(1001)], R), memberchk(state(S), R), write(S).";
    let state = "[@(1,t(1,1002)),@(1,t(2,1002)),@(7,t(63,1008)),@(22,t(31,1023)),@(23,t(64,1024)),\
                 @(23,t(128,1024)),@(39,t(65,1040)),@(999,t(1000,2000))]";
    Run::program(&source(rules)).once().prints(state);
}

#[test]
fn a_seed_gives_one_run_on_every_engine() {
    let rules = "initially((p(1), p(2), p(3))).
                 p(X) ~> { random_between(1, 4, D), member(Y, [a, b]) }, @(D, q(X, Y)).
                 q(X, a) ~> p(X). q(X, _) ~> @p(X).";
    let run = |seed| {
        let goal = format!("simulate([seed({seed}), steps(300), trace(true)], _)");
        Run::program(&source(rules)).goal(&goal).everywhere().stdout
    };
    assert_ne!(run(7), run(8));
    assert!(
        simulate(rules, &["--seed=7", "--steps=300", "--trace"]).once().stdout.starts_with(&run(7))
    );
}

#[test]
fn a_run_gives_the_random_numbers_back() {
    let rules = "initially(a). a ~> { _ is random(9) }.
                 draw(Goal, X) :- set_random(seed(5)), Goal, X is random(1 << 40).
                 main :- draw(true, X), draw(simulate([seed(1)], _), X), draw(explore([from(b)], _), X).";
    Run::program(&source(rules)).once().prints("");
}

#[test]
fn runs_inside_runs_count_against_the_memory_limit() {
    let endless = "initially(a). a ~> { simulate([], _) }.";
    simulate(endless, &["--memory-limit", "16M"]).once().assert(2, "", &["limit on memory"]);
}

#[test]
fn rules_tokens_and_answers_are_all_chosen_evenly() {
    let is_even = |counts: &[u32]| counts.iter().all(|count| (2700..3300).contains(count));
    let among_rules = firings(
        "initially((a, p(1), p(2))). a ~> a. b ~> b. p(X) ~> p(X). has(a) ~> true.",
        "steps(9000)",
    );
    assert!(is_even(&[among_rules[0], among_rules[2], among_rules[3]]), "{among_rules:?}");
    for choice in ["a, has(p(X)) ~> r(X).", "a ~> { between(1, 3, X) }, r(X)."] {
        let rules =
            format!("initially((a, p(1), p(2), p(3))). {choice} r(1) ~> a. r(2) ~> a. r(3) ~> a.");
        let counts = firings(&rules, "steps(18000)");
        assert!(is_even(&counts[1..]), "{choice} {counts:?}");
    }
}

#[test]
fn a_failed_goal_is_tried_again_when_the_clock_or_the_database_may_have_changed() {
    let clock = "initially((a, beat)). beat ~> @beat. a, { current_tick(T), T >= 5 } ~> true.";
    assert_eq!(firings(clock, "ticks(4)"), [5, 0]);
    assert_eq!(firings(clock, "ticks(5)"), [6, 1]);
    let database = ":- dynamic open/0. initially((a, 50 * b)).
                    a, { open } ~> true. b ~> c. 50 * c ~> { assertz(open) }.";
    assert_eq!(firings(database, "steps(100)"), [1, 50, 1]);
}

#[test]
fn tokens_that_are_gone_take_no_memory() {
    let rules = "initially(next(0)).
                 next(N) ~> { M is N + 1 }, job(N, new), key(N), @next(M). key(N), job(N, _) ~> true.";
    let outcome = simulate(rules, &["--steps", "400000", "--memory-limit", "4M"]).once();
    assert!(outcome.stdout.contains("rule(2)   200000"), "{outcome}");
    let hoard = "initially(n(0)). n(N) ~> { M is N + 1 }, n(M), kept(N).";
    simulate(hoard, &["--memory-limit", "4M"]).once().assert(2, "", &["limit on memory", "steps"]);
}

#[test]
fn the_user_may_choose_each_firing() {
    let rules = "initially(a). left :: a ~> @b. right(X) :: a, { member(X, [1, 2]) } ~> c(X). back :: b ~> a.";
    let outcome = simulate(rules, &["--interactive"]).stdin("1\n\n9\n3\n").once();
    for part in [
        "tick 0: a\n   1. left :: a ~> @(1,b)\n   2. right(1) ::",
        "tick 1: b\n",
        "1 to 3",
        "steps: 3\nended: no rule",
    ] {
        assert!(outcome.stdout.contains(part), "{part}\n{outcome}");
    }
    let outcome = simulate(rules, &["--interactive"]).once();
    assert!(outcome.stdout.contains("steps: 0\nended: stopped by the user"), "{outcome}");
}

#[test]
fn the_timeline_has_a_row_for_each_token() {
    let run = simulate(SHOP, &["--timeline", "page.html"]);
    assert_eq!(run.once().status, Ok(0));
    let page = fs::read_to_string(run.path("page.html")).expect("a page");
    assert_eq!(page.matches("<tr data-predicate").count(), 7);
    assert_eq!(page.matches("<td>consumed at 2<").count(), 2);
    simulate(SHOP, &["--timeline", "net.tllp"]).once().assert(2, "", &["source file"]);
}
