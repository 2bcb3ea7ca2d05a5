//! `tllp-jit check`.

use crate::support::{Run, in_workspace};
use serde_json::{Value, json};
use std::fs;

fn check(program: &str) -> Run {
    Run::new(&["check", "test.tllp"]).file("test.tllp", program)
}

#[track_caller]
fn assert_warns(program: &str, messages: &[&str]) {
    let outcome = check(program).once();
    outcome.assert(0, "", messages);
    assert_eq!(outcome.stderr.matches("warning: ").count(), 1, "{outcome}");
    assert!(!outcome.stderr.contains('\x1b'), "colour without a terminal");
}

#[test]
fn the_examples_raise_no_alarm() {
    let examples = fs::read_dir(in_workspace("examples")).expect("the examples").flatten();
    for path in examples.map(|entry| entry.path()).filter(|path| path.is_file()) {
        Run::new(&["check", &path.to_string_lossy()]).once().prints("");
    }
}

#[test]
fn an_unknown_predicate_gets_a_suggestion() {
    assert_warns(
        "p.\nq :- apend(_, _, _).",
        &["apend/3", "test.tllp:2:6", "did you mean `append/3`?"],
    );
    assert_warns("p :- walk(1). walk(_, _).", &["walk/1", "did you mean `walk/2`?"]);
    assert_warns("p :- ticket -<> tiket.", &["did you mean `ticket/0`?"]);
    assert_warns(":- initialization(mian, main). main.", &["did you mean `main/0`?"]);
    for goal in [
        "maplist(f, [])",
        "call(f, 1)",
        "\\+ f(_)",
        "bagof(X, Y^(f(X), X = Y), _)",
        "maplist([X]>>f(X), [])",
    ] {
        assert_warns(&format!("p :- {goal}."), &["unknown predicate f/1"]);
    }
}

#[test]
fn an_uncaught_error_gets_a_suggestion_too() {
    let outcome = Run::program("main :- p.\np :- lenght([], _).").everywhere();
    outcome.reports(&["in p/0", "test.tllp:2", "did you mean `length/2`?"]);
}

#[test]
fn singletons_and_scattered_clauses_are_shown() {
    assert_warns(
        "p(_Unused, _, X, X,\n Lonely).",
        &["singleton variable `Lonely`", "test.tllp:2:2"],
    );
    assert_warns("p(1).\nq.\np(2).\np(3).", &["p/1 are scattered", "test.tllp:3:1"]);
}

#[test]
fn a_resource_that_its_scope_cannot_consume_is_shown() {
    for body in
        ["t(1) -<> q", "t(1) -<> t(2)", "t(1) -<> ! t(_)", "t(1) -<> @ erase", "t(_), t(1) -<> q"]
    {
        assert_warns(
            &format!("p :- {body}. q :- write(x), q."),
            &["nothing can consume the resource t/1"],
        );
    }
    for body in ["@ t -<> q", "t -<> @ q", "@ # t -<> q", "t -<> @ later"] {
        let program = format!("p :- {body}. q :- t. later :- ( q ; @ later ).");
        assert_warns(&program, &["t/0 is wanted only at another tick"]);
    }
}

#[test]
fn slips_that_erase_or_a_negation_hides_are_shown() {
    assert_warns("p :- (coin, tiket) -<> (coin, erase).", &["no goal calls the resource tiket/0"]);
    for goal in ["\\+ \\+ t", "forall(t, true)", "\\+ q", "findall(x, q, _)"] {
        assert_warns(&format!("p :- t -<> {goal}. q :- t."), &["is given back"]);
    }
    assert_warns(
        "run(0) :- !, erase. run(N) :- light(C), M is N - 1, @ light(C) -<> run(M).",
        &["light/1 is wanted only at another tick"],
    );
    assert_warns("p :- @(2, t) -<> @(3, t).", &["t/0 is wanted only at another tick"]);
}

#[test]
fn a_connective_that_means_something_else_is_shown() {
    assert_warns(
        "coin. (tea & coffee) :- coin.\np :- coin & coin.",
        &["redefines the connective", "test.tllp:1:8"],
    );
    assert_warns("p :- # a, b -<> b.", &["`#` marks a resource", "(# a, b) -<> Goal"]);
    assert_warns("a. b. p :- @(a, b).", &["no number of ticks", "`@ (a, b)`"]);
    assert_warns("p :- @(a, b) -<> @ b.", &["no number of ticks"]);
}

#[test]
fn what_may_work_raises_no_alarm() {
    for program in [
        "p :- t -<> q. q :- r. r :- t.",
        "p :- @ @ @ t -<> q. q :- ( t ; @ q ).",
        "p :- # t -<> @ @ t.",
        "p :- @ t -<> erase. q :- t.",
        "p :- t -<> (\\+ \\+ t, erase).",
        "p :- t -<> (forall(t, true), t).",
        "p :- @(3, t) -<> @ @(2, t).",
        "p(N) :- @(N, t) -<> @(N + 0, t).",
        "p :- t(1) -<> exists X \\ t(X).",
        "top :- write(x). p :- top.",
        "p :- (a & b) -<> b.",
        "p(G) :- t -<> G.",
        "p :- t(1) -<> maplist(t, [1]).",
        "p :- t -<> (t -<> r) -<> r.",
        "p :- R = (t -<> r), R -<> t -<> r.",
        "p :- add(r, r). add(R, G) :- R -<> (G ; r).",
        "p :- unused => true.",
        "p :- assertz((q :- t)), t -<> q.",
        "p :- assertz(seen(1)), seen(_).",
        "p :- current_predicate(hook/0), hook.",
        "p :- call(',', true, true).",
        "p :- phrase(g, _). g --> [x], g.",
        ":- discontiguous p/0. p. q. p.",
        ":- table p/0. p :- q. p. q.",
        ":- if(fail). p(X) :- missing. :- endif.",
    ] {
        let outcome = check(program).once();
        assert_eq!(outcome.check(0, "", &[]), Ok(()), "{program}");
    }
}

#[test]
fn nothing_runs() {
    check(":- write(ran). :- initialization(halt(3)). main :- write(ran).").once().prints("");
}

#[test]
fn errors_are_status_two_and_hide_no_warning() {
    let outcome = check("main :- broken, missing.\nbroken :- a b.\n").once();
    outcome.reports(&["syntax error", "unknown predicate missing/0"]);
    assert!(!outcome.stderr.contains("broken/0"), "{outcome}");
    check("p(X).").args(&["--deny-warnings"]).once().reports(&["singleton"]);
    check("p.").goal("p, q").once().assert(0, "", &["unknown predicate q/0"]);
}

#[test]
fn json_has_every_part_of_a_diagnostic() {
    let parsed = |program| {
        let outcome = check(program).args(&["--format", "json"]).once();
        assert_eq!(outcome.stderr, "");
        serde_json::from_str::<Value>(&outcome.stdout).expect("JSON")
    };
    assert_eq!(parsed("p."), json!([]));
    assert_eq!(parsed("p(")[0]["severity"], "error");
    let expected = json!([{
        "severity": "warning", "message": "unknown predicate wirte/1", "help": "did you mean `write/1`?",
        "file": "test.tllp", "line": 2, "column": 6, "end_line": 2, "end_column": 14, "labels": [],
    }]);
    assert_eq!(parsed("p.\né :- wirte(1)."), expected);
}
