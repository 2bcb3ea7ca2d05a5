//! `tllp-jit run`: answers, exit statuses, and what a bad program is told.

use crate::support::Run;

const PAIRS: &str = "p(4, 3). p(1, a). p(f(x), 'B c').";

#[test]
fn main_is_proved_once_and_only_the_program_prints() {
    Run::program("main :- (X = 1 ; X = 2), write(X), nl.").everywhere().prints("1\n");
    Run::program(PAIRS).goal("p(X, Y)").everywhere().prints("");
}

#[test]
fn all_prints_an_answer_a_line() {
    let all = |goal| Run::program(PAIRS).goal(goal).args(&["--all"]).everywhere();
    all("p(X, Y)").prints("X = 4, Y = 3\nX = 1, Y = a\nX = f(x), Y = 'B c'\n");
    all("p(1, a) ; p(4, 3)").prints("true\ntrue\n");
    all("r(1) -<> r(2) -<> (r(X), r(Y))").prints("X = 2, Y = 1\nX = 1, Y = 2\n");
}

#[test]
fn max_answers_ends_an_endless_search() {
    let run = Run::program("n(0). n(N) :- n(M), N is M + 1.").goal("n(X)").timeout(30);
    run.args(&["--all", "--max-answers", "3"]).everywhere().prints("X = 0\nX = 1\nX = 2\n");
}

#[test]
fn failure_is_status_one() {
    for flags in [&[][..], &["--all"]] {
        let outcome = Run::program(PAIRS).goal("p(2, _)").args(flags).everywhere();
        assert_eq!((outcome.status, outcome.stdout.as_str()), (Ok(1), ""));
    }
}

#[test]
fn halt_gives_its_status_and_loses_no_output() {
    Run::program("main :- write(a), halt(7), write(b).").everywhere().assert(7, "a", &[]);
    Run::program("main :- a -<> (write(a), halt).").everywhere().prints("a");
}

#[test]
fn an_uncaught_error_loses_no_output() {
    Run::program("main :- write(a), throw(my_ball).").everywhere().assert(2, "a", &["my_ball"]);
}

#[test]
fn several_files_make_one_program() {
    let run = Run::source("a.llp", "main :- r(1) -<> use.").file("b.pl", "use :- r(X), write(X).");
    run.args(&["b.pl"]).everywhere().prints("1");
}

#[test]
fn every_syntax_error_is_shown_with_its_line() {
    let run = Run::program("main :- write(ran).\np(1 :- q.\nq.\nr :- a b.\n");
    run.on_engines().assert(2, "", &["test.tllp:2", "p(1 :- q.", "test.tllp:4", "r :- a b."]);
}

#[test]
fn a_bad_resource_is_a_load_error_with_its_place() {
    for resource in ["(a ; b)", "1", "(a -> b)", "(\\+ a)", "(a & @ b)", "# (a, b)", "(a -<> 1)"] {
        let program = format!("main :- write(ran).\np :-\n    {resource} -<> c.\n");
        Run::program(&program).on_engines().assert(2, "", &["resource", "test.tllp:3"]);
    }
}

#[test]
fn a_number_for_a_goal_is_a_load_error_with_its_place() {
    for body in ["true, 1", "true & 1", "@ 1", "a -<> 1"] {
        let program = format!("main :- write(ran).\np :- {body}.\n");
        Run::program(&program).on_engines().assert(2, "", &["not a goal", "test.tllp:2"]);
    }
}

#[test]
fn a_bad_resource_in_a_variable_is_a_run_time_error_with_its_place() {
    let program = "main.\nadd(R) :- write(ran), (R -<> true).\n";
    let add = |goal| Run::program(program).goal(goal).everywhere();
    add("add(_)").assert(2, "ran", &["instantiat", "test.tllp:2"]);
    add("add((a ; b))").assert(2, "ran", &["resource", "test.tllp:2"]);
}

#[test]
fn an_unknown_predicate_is_named_with_its_place() {
    Run::program("main :- p.\np :- missing(1).\n")
        .everywhere()
        .reports(&["missing/1", "test.tllp:2"]);
    Run::program("p.").everywhere().reports(&["main/0"]);
}

#[test]
fn a_missing_file_is_named() {
    Run::new(&["run", "absent.tllp"]).on_engines().reports(&["absent.tllp"]);
}

#[test]
fn a_bad_goal_is_shown() {
    Run::program("p.").goal("p(1 2)").on_engines().reports(&["p(1 2)"]);
    Run::program("p.").goal("(a ; b) -<> p").on_engines().reports(&["resource"]);
}

#[test]
fn bad_usage_is_status_two() {
    Run::program("main.").args(&["--engine", "steam"]).once().reports(&["steam"]);
    Run::program("main.").args(&["--no-such-flag"]).once().reports(&["--no-such-flag"]);
    Run::program("main.").args(&["--all", "--max-answers", "many"]).once().reports(&["many"]);
}
