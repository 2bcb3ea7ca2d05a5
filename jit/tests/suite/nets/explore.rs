//! What the forms of a rule mean, and what `explore` prints.

use super::{command, counts, source};
use crate::support::{Run, in_workspace};
use std::fs;

fn explore(rules: &str, args: &[&str]) -> Run {
    command("explore", rules, args)
}

#[test]
fn each_form_has_its_states_and_arcs() {
    for (rules, (states, arcs, deadlocks)) in [
        ("initially(true).", (1, 0, 1)),
        ("initially(5 * a). 2 * a ~> b.", (3, 2, 1)),
        ("initially(a). a, a ~> b. a, has(a) ~> c.", (1, 0, 1)),
        ("initially(a). has(a), no(2 * b) ~> b.", (3, 2, 1)),
        ("initially(a). a, no(a) ~> b.", (1, 0, 1)),
        ("initially(a). a ~> a. a ~> a.", (1, 2, 0)),
        // Equal tokens are one choice, and each binding is a way to fire.
        ("initially(3 * p(1)). p(_) ~> true.", (4, 3, 1)),
        ("initially((p(1), p(2))). p(_), p(_) ~> true.", (2, 2, 1)),
        ("initially((p(1), 2 * p(2))). 2 * p(X) ~> q(X).", (2, 1, 1)),
        ("initially((p(f(1), 1), p(f(2), 3), p(g(1), 1))). p(f(X), X) ~> true.", (2, 1, 1)),
        ("initially(a). a ~> { member(X, [1, 2, 2]) }, b(X).", (3, 3, 2)),
        ("initially(a). a ~> b, { fail }.", (1, 0, 1)),
        ("initially(a). a ~> { member(X, [1, 2]), ! }, b(X).", (2, 1, 1)),
        ("initially((n(2), 5 * a)). n(N), N * a ~> { M is N + 1 }, n(M).", (3, 2, 1)),
        ("initially((n(0), a(1))). n(N), N * a(_) ~> true.", (2, 1, 1)),
        ("initially((wants(k(1)), k(1), k(2))). wants(T), T ~> { R = (x, @x) }, R.", (3, 1, 1)),
        ("initially((1, 2.0, 1 rdiv 2, [x])). 1, 2.0, [_] ~> 100000000000000000000000.", (2, 1, 1)),
        // A `no` with a pattern that not every token of its kind matches, and patterns after several answers.
        ("initially((a, q(1, 2))). a, no(q(X, X)) ~> a, q(3, 3).", (2, 1, 1)),
        ("initially((a, p(1))). { dif(X, 1) }, a, no(p(X)) ~> b.", (2, 1, 1)),
        ("initially((a, q(1, 2))). a, { X = Y }, no(q(X, Y)) ~> b.", (2, 1, 1)),
        ("initially((a, q(f(1)))). a, no(q(g(_))) ~> a, q(g(1)).", (2, 1, 1)),
        ("initially(p(1)). { member(X, [1, 2, 1]) }, no(p(X)), p(_) ~> p(X).", (2, 3, 0)),
        ("initially(p(1)). p(X), no(2 * q(_)) ~> p(X), q(X).", (3, 2, 1)),
        // The passing of time makes states but no arcs, and waits for every rule.
        ("initially(a). a ~> @(3, a).", (2, 1, 0)),
        ("initially((a, @b)). a ~> a. b ~> c.", (1, 1, 0)),
        ("initially((@(2, a), @(1, @(2, b)))).", (3, 0, 1)),
        ("initially(p(N)) :- between(1, 3, N). initially(p(1)). p(_) ~> true.", (12, 20, 1)),
    ] {
        let outcome = explore(rules, &[]).once();
        assert_eq!(outcome.stdout, counts(states, arcs, deadlocks), "{rules}\n{outcome}");
    }
}

#[test]
fn philosophers_with_arguments_have_the_counts_of_the_contest() {
    let text = fs::read_to_string(in_workspace("examples/philosophers.tllp")).expect("an example");
    let run =
        Run::new(&["explore", "p.tllp"]).file("p.tllp", text.replace("seats(5)", "seats(10)"));
    run.once().prints(&counts(59_049, 459_270, 2));
}

#[test]
fn a_goal_runs_once_for_the_same_tokens_and_never_for_those_that_no_state_has_together() {
    let rules = "initially((x(0), y(1), 3 * c)). c ~> true. x(0), y(1) ~> x(1), y(0).
                 has(x(X)), has(y(Y)), { Z is 1 // (X + Y), write(Z), Z > 1 } ~> true.";
    explore(rules, &[]).once().prints(&format!("11{}", counts(8, 10, 1)));
}

#[test]
fn tokens_that_never_come_twice_are_explored_too() {
    let rules = "initially((n(0), on)). on ~> off. off ~> on.
                 up :: n(N), { N < 9000, M is N + 1 } ~> n(M).";
    explore(rules, &[]).once().prints(&counts(18_002, 36_002, 0));
    let trace = explore(rules, &["--find", "n(9000)"]).once().stdout;
    assert_eq!(trace.lines().count(), 9000);
    assert!(trace.ends_with("0: up :: n(8999) ~> n(9000)\n"));
}

#[test]
fn a_trace_has_the_fewest_firings_however_often_time_passes() {
    let rules = "initially((a, @x, @(2, y), @(3, z))).
                 long :: a ~> b. on :: b ~> goal. short(N) :: a, { N = 1 } ~> @(4, goal).";
    explore(rules, &["--find", "goal, z"]).once().prints("0: short(1) :: a ~> @(4,goal)\n");
    explore(rules, &["--find", "a"]).once().prints("");
    explore(rules, &["--find", "a, goal"]).once().assert(1, "", &[]);
    explore(rules, &["--find", "gaol"]).once().assert(1, "", &["kind gaol/0"]);
}

#[test]
fn a_deadlock_may_have_to_match_too() {
    let rules = "initially(a). quit :: a ~> end(1). on :: a ~> @b. stop :: b ~> end(2).";
    explore(rules, &["--deadlock"]).once().prints("0: quit :: a ~> end(1)\n");
    let run = explore(rules, &["--deadlock", "--find", "end(N), { N > 1 }"]);
    run.once().prints("0: on :: a ~> @(1,b)\n1: stop :: b ~> end(2)\n");
    explore(rules, &["--deadlock", "--find", "b"]).once().assert(1, "", &[]);
}

#[test]
fn a_limit_gives_no_verdict() {
    let endless = "initially(n(0)). n(N) ~> { M is N + 1 }, n(M).";
    let find = ["--find", "n(-1)"];
    explore(endless, &find).args(&["--max-states", "50"]).once().assert(
        2,
        "",
        &["after 50 states"],
    );
    explore(endless, &find).args(&["--memory-limit", "4M"]).once().assert(
        2,
        "",
        &["memory", "states"],
    );
    explore(endless, &["--dot"]).once().assert(2, "", &["after 1000 states"]);
    explore("initially(a). a ~> b.", &["--max-states", "2"]).once().prints(&counts(2, 1, 1));
    explore("initially(a). a ~> a, 10 ^ 16 * b.", &[]).once().reports(&["cannot pass"]);
}

#[test]
fn an_error_has_the_place_of_its_rule() {
    for (rule, message) in [
        ("a ~> b(_).", "b(_) is not ground"),
        ("a ~> _.", "not ground"),
        ("a ~> { random_between(1, 6, D) }, b(D).", "random draw"),
        ("a, { random_float < 0.0 } ~> b.", "random draw"),
        ("a ~> @(random(3), b).", "random draw"),
        ("a, { current_tick(0) } ~> b.", "no part of a state"),
        ("a, { late } ~> b. late :- current_tick(T), T > 3.", "no part of a state"),
        ("a ~> { D = -1 }, @(D, b).", "not negative"),
        ("a ~> { X = f(X) }, X.", "acyclic"),
        ("a ~> { X = (b, X) }, X.", "acyclic"),
        ("a ~> { throw(oops) }.", "oops"),
        ("a ~> @(0.5, b).", "integer"),
        ("@a ~> b.", "a left side"),
        ("a ~> no(b).", "a right side"),
        ("no((a, b)) ~> b.", "one token"),
        ("r :: a ~> b :- c.", "braces"),
    ] {
        explore(&format!("initially(a).\n{rule}"), &[]).once().reports(&[message, "net.tllp:3"]);
    }
    explore("", &[]).once().reports(&["library(nets)"]);
}

#[test]
fn the_graph_shows_time_and_deadlocks() {
    let graph = "digraph states {\n  node [shape=box];\n  0 [label=\"a\", style=bold];\n  \
                 1 [label=\"@(3,b)\"];\n  2 [label=\"b\", peripheries=2];\n  \
                 0 -> 1 [label=\"go\"];\n  1 -> 2 [label=\"+3\", style=dashed];\n}\n";
    explore("initially(a). go :: a ~> @(3, b).", &["--dot"]).once().prints(graph);
}

#[test]
fn a_planner_may_call_it_from_any_state_and_inside_a_rule() {
    let rules = "
        step :: at(N), { N < 5, M is N + 1 } ~> at(M).
        ask :: question(N) ~> { explore([from(at(N)), find(at(5))], [trace(T)|_]), length(T, L) }, answer(L).
        main :- explore([from(question(2)), find(answer(L))], [_, state(State)]), writeln(L-State),
                catch(explore([from(State), max_states(0)], _), error(E, _), writeln(E)),
                ( explore([from([]), find(at(_))], _) -> true ; X is random(1), writeln(X) ).";
    Run::program(&source(rules)).everywhere().prints("3-[answer(3)]\nresource_error(states)\n0\n");
}

#[test]
fn each_module_has_its_own_net_and_goals() {
    let module = |name: &str, top: u32| {
        let rules = format!(
            "top({top}). initially(n(0)). n(N), {{ top(T), N < T, M is N + 1 }} ~> n(M).
             {name} :- explore([], [states(S)|_]), write(S)."
        );
        format!(":- module({name}, [{name}/0]).\n{}", source(&rules))
    };
    let main = ":- use_module(a), use_module(b). main :- a, b, consult(a), a, b:explore([], [S|_]), write(S).";
    let run = Run::program(main).file("a.pl", module("a", 2)).file("b.pl", module("b", 4));
    run.on_engines().prints("353states(5)");
    Run::new(&["explore", "a.pl"]).file("a.pl", module("a", 2)).once().prints(&counts(3, 2, 1));
}

#[test]
fn goals_may_use_coroutines_resources_tables_and_new_atoms() {
    let rules = "
        :- table reach/2.
        reach(X, Y) :- reach(X, Z), edge(Z, Y) ; edge(X, Y).
        edge(1, 2). edge(2, 3). edge(3, 1).
        initially((p(1), p(2))).
        { dif(X, 1) }, p(X), { reach(X, Y), (key(Y) -<> key(3)) } ~> { atom_concat(new, Y, A), garbage_collect }, q(A).
        main :- explore([deadlock(true)], [_, state(S)]), write(S).";
    Run::program(&source(rules)).everywhere().prints("[p(1),q(new3)]");
}

#[test]
fn the_main_goal_of_a_script_is_left_out() {
    let script = ":- initialization(main, main). main :- write(no). initially(a). a ~> b.";
    explore(script, &[]).once().prints("states: 2\narcs: 1\ndeadlocks: 1\n");
}
