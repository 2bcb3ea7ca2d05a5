//! The modes of `--compat`, and what the usual mode says of them.

mod differential;
mod hints;
mod iso;

use crate::support::Run;

const HALF: &str = "X is 4 / 2, print(X), nl";

#[test]
fn the_environment_chooses_the_mode_unless_the_command_does() {
    let with = |value: &str, args: &[&str]| {
        let run = Run::new(&["run"]).goal(HALF).args(args);
        let mut command = run.command(&[]);
        command.env("TLLP_COMPAT", value);
        run.execute(command)
    };
    with("swi", &[]).prints("2\n");
    with("", &[]).prints("2.0\n");
    with("swi", &["--compat", "tllp"]).prints("2.0\n");
    with("yap", &[]).reports(&["yap", "the modes are `swi`, `iso` and `tllp`"]);
}

#[test]
fn the_toplevel_has_the_mode() {
    let run = Run::new(&["--compat", "swi"])
        .file("a.pl", "p(\"s\").")
        .stdin("[a].\np(X), Y = t{k: 6}.k, Z is Y / 2.\n");
    let outcome = run.once();
    assert!(["X = \"s\"", "Z = 3"].iter().all(|part| outcome.stdout.contains(part)), "{outcome}");
}

#[test]
fn loading_goes_on_after_a_bad_directive_or_clause() {
    let text = ":- missing.\n:- fail.\n:- use_module(library(absent)).\nbad(.\n:- initialization(throw(x)).\n\
                :- writeln(loaded).\nmain :- writeln(ran).\n:- initialization(main).\n";
    Run::source("a.pl", text).args(&["--compat", "swi"]).on_engines().assert(
        0,
        "loaded\nran\n",
        &[
            "warning: unknown procedure missing/0",
            "warning: this directive failed",
            "a.pl:4:5",
            "warning: unhandled exception: x",
        ],
    );
    Run::new(&["check", "--compat", "swi", "a.pl"])
        .file("a.pl", text)
        .once()
        .reports(&["syntax error"]);
}

#[test]
fn bad_dicts_and_open_quotes_are_errors_with_their_places() {
    let text = "a(_{k: 1, k: 2}).\nb(_{f(x): 1}).\nc(_{k: 1 b}).\n\"d\" :- true.\ne(\"open\n).\n";
    Run::new(&["check", "--compat", "swi", "a.pl"]).file("a.pl", text).once().reports(&[
        "has this key already",
        "a.pl:1:11",
        "expected `Key: Value`",
        "a.pl:2:5",
        "a.pl:3:10",
        "a string cannot be the head",
        "never closed",
        "a.pl:5:3",
    ]);
}

#[test]
fn huge_notations_load() {
    let (chain, list) = (".k".repeat(3000), vec!["a"; 50_000].join(","));
    let text = format!(
        "p([{list}]) => true.\nmain :- D = _{{k: D}}, X = D{chain}, is_dict(X), writeln(done).\n"
    );
    Run::source("a.pl", text).args(&["--compat", "swi"]).once().prints("done\n");
}

#[test]
fn harmless_flags_may_be_set_in_every_mode() {
    let goal = "set_prolog_flag(stack_limit, 9), current_prolog_flag(stack_limit, L), \
                current_prolog_flag(version_data, V), compound(V), write(L), nl";
    for mode in ["tllp", "swi", "iso"] {
        Run::new(&["run", "--compat", mode]).goal(goal).once().prints("9\n");
    }
    Run::new(&["run", "--compat", "swi"])
        .goal("set_prolog_flag(occurs_check, true)")
        .once()
        .reports(&["flag_value"]);
}

#[test]
fn bytes_that_do_not_decode_are_a_warning_in_swi_mode() {
    let run = Run::source("a.pl", b"\nmain :- atom_codes('\xe9t', Codes), print(Codes).\n");
    run.args(&["--compat", "swi"]).once().assert(0, "[65533,116]", &["warning: ", "a.pl:2:21"]);
}

#[test]
fn a_loop_that_is_declared_det_runs_in_constant_space() {
    let text = ":- det(count/1).
                count(N) :- ( N =:= 0 -> true ; M is N - 1, count(M) ).
                main :- count(1000000), write(done).";
    let run = Run::source("a.pl", text).args(&["--compat", "swi", "--memory-limit", "4M"]);
    run.on_engines().prints("done");
}

#[test]
fn det_is_only_a_hint_in_the_default_mode() {
    Run::source("a.pl", ":- det(p/1). p(1). p(2). main :- p(X), write(X).").once().prints("1");
}

#[test]
fn a_program_sets_its_arguments_in_swi_mode() {
    let goal = "set_prolog_flag(argv, [a]), current_prolog_flag(argv, X), print(X)";
    Run::new(&["run", "--compat", "swi"]).goal(goal).once().prints("[a]");
}
