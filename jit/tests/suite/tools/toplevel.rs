//! The toplevel, from a pipe.

use crate::support::{Outcome, Run};

#[track_caller]
fn session(input: &str) -> Outcome {
    Run::new(&["p.tllp"]).file("p.tllp", "p(1). p(2). p(3).").stdin(input).on_engines()
}

#[test]
fn a_semicolon_asks_for_more_and_a_last_answer_for_nothing() {
    session("p(X).\n;\n;\np(3).\n").prints("X = 1 ;\nX = 2 ;\nX = 3.\ntrue.\n");
    session("p(X), X < 2. ;\np(4).\n").prints("X = 1 ;\nfalse.\nfalse.\n");
}

#[test]
fn no_query_is_taken_for_a_reply_and_no_reply_for_a_query() {
    session("p(X).\nY = 1.\n;\n\n.\np(Z).\n\np(W).").prints("X = 1.\nY = 1.\nZ = 1.\nW = 1.\n");
}

#[test]
fn a_query_ends_at_its_full_stop() {
    session("% a comment.\nX = f('a. b',\n 0'.,\n Y). Z = 1.\nV = 2")
        .prints("X = f('a. b',46,Y).\nZ = 1.\nV = 2.\n");
}

#[test]
fn answers_show_constraints_and_start_on_a_new_line() {
    session("dif(X, a), Y = 1.\nwrite(hi).\n").prints("Y = 1,\ndif(X,a).\nhi\ntrue.\n");
    session("@ r(1) -<> @ r(X).\n").prints("X = 1.\n");
}

#[test]
fn errors_do_not_end_the_session() {
    let outcome = session("p(1 2).\nmembr(_, []).\nthrow(ball).\n1 -<> p(1).\np(1).\n");
    outcome.assert(0, "true.\n", &["syntax error", "did you mean `member/2`?", "ball", "resource"]);
    session("q :- true.\n?- p(1).\n").assert(0, "true.\n", &["a clause is no query", "[user]"]);
    let broken = Run::new(&["a.pl"]).file("a.pl", "p q. r.");
    broken.stdin("r.").once().assert(0, "true.\n", &["syntax error"]);
}

#[test]
fn a_word_that_is_no_file_is_bad_usage() {
    Run::new(&["absent.pl"]).stdin("true.").once().assert(2, "", &["absent.pl"]);
    Run::new(&["chek", "a.pl"]).once().reports(&["did you mean the command `check`?"]);
    Run::new(&["--engine", "emu", "run"]).once().reports(&["a command comes first"]);
}

#[test]
fn halt_leaves() {
    session("halt.\np(1).\n").prints("");
    session("write(a), halt(3).\n").assert(3, "a", &[]);
}

#[test]
fn goals_share_the_input() {
    session("read(X).\nfoo.\n[user].\nq(9).\nend_of_file.\nq(Y).\n")
        .prints("X = foo.\ntrue.\nY = 9.\n");
}

/// A query that rewrites a file. Its time must differ even where the clock of files is coarse.
fn rewrite(file: &str, text: &str) -> String {
    format!(
        "get_time(_T), repeat, get_time(_U), _U > _T + 0.05, !, \
         open('{file}', write, _S), write(_S, '{text}'), close(_S).\n"
    )
}

#[test]
fn make_replaces_code_that_is_hot() {
    let program = "v(1). gone. sum(0, S, S) :- !. sum(N, A, S) :- v(V), B is A + V, M is N - 1, sum(M, B, S).";
    let run = Run::new(&["a.pl"]).file("a.pl", program);
    let edit = rewrite("a.pl", &program.replace("v(1). gone.", "v(2)."));
    let run =
        run.stdin(format!("sum(100000, 0, S).\n{edit}make.\nmake, sum(100000, 0, S).\ngone.\n"));
    for mode in crate::support::Mode::unstressed() {
        std::fs::write(run.path("a.pl"), program).expect("the program");
        run.on(mode).assert(0, "S = 100000.\ntrue.\ntrue.\nS = 200000.\n", &["a.pl", "gone/0"]);
    }
}

#[test]
fn a_goal_after_a_reload_sees_the_new_clauses() {
    for (reload, query) in [("true", "[b], v(X)"), ("consult(b)", "get(X)")] {
        let program = format!(":- [b0]. reload :- {reload}. get(X) :- reload, v(X).");
        let run =
            Run::new(&["a.pl"]).file("a.pl", program).file("b0.pl", "v(1).").file("b.pl", "v(2).");
        run.stdin(query).on_engines().assert(0, "X = 2.\n", &["replaces"]);
    }
}

#[test]
fn make_translates_a_dialect_again() {
    for (file, program, query) in [
        ("a.forum", "v(1).", "v(X).\n"),
        ("a.cfl", "v = 1.", "X = v.\n"),
        ("a.andor", ":- mode v(-). v(X) :- true | X = 1.", "v(X).\n"),
    ] {
        let input = format!(
            "{query}[user].\n:- {}end_of_file.\n",
            rewrite(file, &program.replace('1', "2"))
        );
        let outcome =
            Run::new(&[file]).file(file, program).stdin(format!("{input}make.\n{query}")).once();
        outcome.assert(0, "X = 1.\ntrue.\ntrue.\nX = 2.\n", &[file]);
    }
}

#[test]
fn help_describes_built_ins_connectives_functions_and_the_program() {
    let text = session("help(atom_length/2).\nhelp(last).\nhelp(-<>).\nhelp(gcd).\nhelp(p).\nhelp(lenght).\napropos(tick).\nhelp.").stdout;
    for part in [
        "atom_length(+",
        "last(?List",
        "R -<> G",
        "gcd(X, Y)",
        "Defined in p.tllp",
        "`length/2`",
        "@ G",
        "make.",
    ] {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

#[test]
fn a_failure_can_be_explained() {
    let outcome = Run::new(&["--explain"]).stdin("a -<> true.\n").on_engines();
    outcome.assert(0, "false.\n", &["`a`, added at <query>:1, was left unconsumed"]);
}
