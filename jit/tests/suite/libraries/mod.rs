//! The libraries that SWI-Prolog programs expect, and `tllp-jit test`.

mod formats;
mod units;

use crate::goals::assert_answers;
use crate::support::{Mode, Run};

/// Checks a table whose lines are a goal, a tab and the list of the values of its `X`, or its error.
/// The goals run in order, in one process.
fn check_table(table: &str, flags: &[&str]) {
    let rows: Vec<_> = table.lines().filter_map(|line| line.split_once('\t')).collect();
    let input: String = rows.iter().map(|(goal, _)| format!("{goal} .\n")).collect();
    let run = Run::source("support.pl", include_str!("support.pl")).args(flags).stdin(input);
    for mode in Mode::unstressed() {
        let outcome = run.on(mode);
        assert_answers(&rows, &outcome.stdout, mode);
        assert_eq!(outcome.stdout.lines().count(), rows.len(), "on {}: {outcome}", mode.name);
    }
}

#[test]
fn the_goals_give_their_answers() {
    check_table(include_str!("goals.tsv"), &[]);
}

#[test]
fn lazy_lists_and_references_survive_collections() {
    Run::source("support.pl", include_str!("support.pl"))
        .goal(
            "open_string('1 22 333', S), assertz(fact(a), R), \
             phrase_from_stream((string(_), blank, numbers(Ns)), S), \
             clause(H, _, R), erase(R), \\+ fact(_), print(Ns-H)",
        )
        .everywhere()
        .prints("[22,333]-fact(a)");
}

#[test]
fn a_file_larger_than_memory_is_parsed_lazily() {
    let program = "lines(N, N) --> eos, !.
                   lines(M, N) --> string_without([10], _), [10], { L is M + 1 }, lines(L, N).
                   main :- phrase_from_file(lines(0, N), 'big.txt'), print(N).";
    Run::program(program)
        .file("big.txt", "0123456789012345678\n".repeat(100_000))
        .args(&["--memory-limit", "16M"])
        .once()
        .prints("100000");
}

#[test]
fn clpr_answers_with_floats() {
    let program = ":- use_module(library(clpr)).
                   main :- {X = 2 * Y, 3 * Y + 1 = 2.5}, {U = V + 1}, U = W, V = 2,
                           {A >= 2, B =< 2, A =< B + 3}, inf(A, Low), maximize(A),
                           print([X, Y, W, Low, A, B]).";
    Run::program(program).everywhere().prints("[1.0,0.5,3.0,2.0,5.0,2.0]");
}

#[test]
fn what_is_left_out_is_named() {
    let run = |goal| Run::new(&["run"]).goal(goal).once();
    run("use_module(library(chr))").reports(&["leaves out Constraint Handling Rules"]);
    run("use_module(library(optparse))").reports(&["leaves out this library of SWI-Prolog"]);
    run("thread_create(true, _)").reports(&["leaves out threads"]);
}

#[test]
fn results_are_strings_in_swi_mode() {
    let goal = r#"atom_json_dict("{\"k\": [\"v\", 1]}", D, [default_tag(t)]),
                  re_split("b+", "abbc", Parts), string_lines("x\ny", Lines),
                  findall(L, phrase(sequence(integer, `,`, L), `1,2`, _), All),
                  print([D, Parts, Lines, All])"#;
    let run = Run::source("t.pl", "").args(&["--compat", "swi"]).goal(goal);
    run.on_engines().prints(r#"[t{k:["v",1]},["a","bb","c"],["x","y"],[[1,2]]]"#);
}

#[test]
fn a_program_declares_functions_and_options_of_tables() {
    let program = ":- arithmetic_function(twice/1).
                   twice(X, Y) :- Y is 2 * X.
                   :- table as(p/1, subsumptive).
                   p(X) :- p(X) ; X is twice(twice(1 + 2)) + 1.
                   main :- p(X), twice(X) > 25, print(X).";
    Run::program(program).everywhere().prints("13");
}

#[test]
fn clpr_applies_to_goals_that_are_built_at_run_time() {
    let goal =
        "use_module(library(clpr)), G = {X = 2 * Y}, G, Y = 1.5, {Z = 1.7 * 4.5}, print(X-Z)";
    Run::new(&["run"]).goal(goal).on_engines().prints("3.0-7.6499999999999995");
}

#[test]
fn the_hooks_of_at_halt_run_at_the_end() {
    let program = ":- at_halt(write(b)).
                   :- at_halt(throw(oops)).
                   :- at_halt(write(c)).
                   main :- at_halt(write(a)).";
    Run::program(program).everywhere().assert(0, "abc", &["oops"]);
    Run::program(program).goal("main, catch(halt(3), _, true)").once().assert(3, "abc", &["oops"]);
}
