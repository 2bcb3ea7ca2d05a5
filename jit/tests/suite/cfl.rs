//! The constraint functional logic dialect: its goals, its errors, and big programs.

use crate::support::{Mode, Run};

const FUNCTIONS: &str = include_str!("cfl/functions.cfl");
/// Each goal is a line `?- Goal`, followed by what `--all` prints for it.
const GOALS: &str = include_str!("cfl/goals.txt");

fn check_goals(modes: &[Mode], solver: &str) {
    let faults = GOALS.split("?- ").skip(1).filter_map(|case| {
        let (goal, answers) = case.split_once('\n').expect("a goal ends its line");
        let run = Run::source("functions.cfl", FUNCTIONS).goal(goal);
        let outcome = run.args(&["--all", "--solver", solver]).agreed(modes);
        let checked = outcome.and_then(|it| it.check(answers.is_empty().into(), answers, &[]));
        checked.err().map(|fault| format!("{goal}: {fault}"))
    });
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn goals_give_their_answers() {
    check_goals(&Mode::all(), "inline");
}

#[test]
fn goals_give_the_same_answers_with_a_solver_process() {
    check_goals(&Mode::unstressed(), "process");
}

#[test]
fn every_faulty_equation_is_reported_with_its_place() {
    let program = "\
        likes(mary, wine).\n\
        X = f(X).\n\
        [X | _] = X.\n\
        f(X) = 1 :- missing(X).\n\
        g(X) = 1 :- X > 0, !.\n\
        h(X) = 1 :- X + 1.\n\
        k(X) = 1 :- (X > 0 -> true).\n";
    Run::source("bad.cfl", program).once().reports(&[
        "this is not an equation",
        "bad.cfl:1:1",
        "an equation cannot define this",
        "bad.cfl:2:1",
        "bad.cfl:3:1",
        "`missing/1` is neither a function nor a predicate",
        "bad.cfl:4:13",
        "an equation cannot have a cut",
        "bad.cfl:5:20",
        "expected an equation or an inequality",
        "bad.cfl:6:13",
        "a conditional needs both branches",
    ]);
}

#[test]
fn bad_arithmetic_is_an_error_at_its_line() {
    let program = "ratio(X, Y) = X / Y.\nnext(X) = X + 1.\n";
    let run = |goal| Run::source("a.cfl", program).goal(goal).on_engines();
    run("Z = ratio(1, 0)").reports(&["division by zero", "a.cfl:1"]);
    run("Z = next(foo)").reports(&["found foo", "a.cfl:2"]);
}

#[test]
fn a_file_uses_the_functions_and_predicates_of_earlier_files() {
    let run = |files: [&str; 3]| {
        Run::new(&["run"])
            .args(&files)
            .file("greet.pl", "greet(X) :- format('hello ~w~n', [X]).")
            .file("square.cfl", "square(X) = X * X.")
            .file("main.cfl", "main :- greet(square(3)).")
            .once()
    };
    run(["greet.pl", "square.cfl", "main.cfl"]).prints("hello 9\n");
    run(["greet.pl", "main.cfl", "square.cfl"]).reports(&["`square/1` is defined too late"]);
}

#[test]
fn initialization_takes_a_goal_of_the_dialect() {
    let program = ":- initialization(main).\nmain :- 2 * X = 5, write(X), nl.\n";
    Run::source("a.cfl", program).once().prints("5r2\n");
}

#[test]
fn long_lists_and_tables_load() {
    let numbers: Vec<String> = (1..=100_000).map(|n| n.to_string()).collect();
    let table: String = (1..=2000).map(|n| format!("square({n}) = {}.\n", n * n)).collect();
    let program = format!("{FUNCTIONS}{table}numbers = [{}].\n", numbers.join(","));
    let run = Run::source("a.cfl", program).goal("S = sum(numbers), square(N) = 1000000");
    run.args(&["--all"]).on_engines().prints("S = 5000050000, N = 1000\n");
}

#[test]
fn too_deep_an_expression_is_an_error() {
    let program = format!("f(X) = {}.\n", vec!["X"; 50_000].join(" + "));
    Run::source("a.cfl", program).once().reports(&["nested more than 1000 deep", "a.cfl:1:8"]);
}
