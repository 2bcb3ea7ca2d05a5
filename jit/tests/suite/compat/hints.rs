//! In the usual mode, nobody is left guessing that `--compat swi` is the cure.

use crate::support::Run;

#[test]
fn an_error_that_the_mode_cures_says_so() {
    for program in [
        "main :- X is 6 / 2, length(_, X).",
        "main :- _ is 2 ^ -1.",
        "main :- atom_length(\"abc\", _).",
        "main :- atom_length(123, _).",
        "main :- atom_chars(_, \"abc\").",
        "main :- arg(_, f(a), _).",
        "main :- current_prolog_flag(unheard_of, _) ; true.",
        "main :- write_term('', [cycles(true), blobs(portray)]).",
        ":- set_prolog_flag(double_quotes, string).\nmain.",
        "main => true.",
        "main, true => true.",
        "main :- $(true).",
        "main :- _ = _{a: 1}.",
        "p(D) :- _ = D.a.\nmain.",
        "main :- _ = f().",
        "main :- _ = 'two\nlines'.",
    ] {
        Run::source("a.pl", program).once().reports(&["`--compat swi`"]);
        Run::source("a.pl", program).args(&["--compat", "swi"]).once().prints("");
    }
}

#[test]
fn other_errors_do_not() {
    for goal in ["length(_, 2.5)", "atom_length(f(x), _)", "missing", "atom_length(_, _)"] {
        let outcome = Run::new(&["run"]).goal(goal).once();
        assert!(outcome.status == Ok(2) && !outcome.stderr.contains("--compat"), "{outcome}");
    }
}

#[test]
fn check_warns_of_the_silent_cases() {
    let check = |clause: &str, mode| {
        Run::new(&["check", "--compat", mode, "a.pl"]).file("a.pl", clause).once()
    };
    for (clause, warning) in [
        ("p :- writeln(\"hi\").", "printed as a list of codes"),
        ("p :- X = \"hi\", print(X).", "printed as a list of codes"),
        ("p :- format(\"~s~t~*|~w\", [\"a\", 4, \"b\"]).", "a.pl:1:35"),
        ("p(L) :- split_string(L, \",\", \"\", [K|_]), K == \"a\".", "is compared with"),
        ("p(S) :- read_line_to_string(S, L), memberchk(L, [\"y\", \"n\"]).", "is compared with"),
        ("p(X) => X = 1.", "no rule for this head"),
    ] {
        check(clause, "tllp").assert(0, "", &[warning, "`--compat swi`"]);
        check(clause, "swi").prints("");
    }
    check("p(X) :- format(\"~s ~w\", [\"a\", X]), atom_codes(X, L), L == \"a\".", "tllp")
        .prints("");
}

#[test]
fn check_knows_the_predicates_of_a_test_unit() {
    let text = ":- begin_tests(a).\ntest(x) :- helper.\nhelper.\ntest(y, fail) :- missing.\ntest(z).\n:- end_tests(a).\n";
    let outcome = Run::new(&["check", "a.pl"]).file("a.pl", text).once();
    outcome.assert(0, "", &["missing/0"]);
    assert_eq!(outcome.stderr.matches("warning:").count(), 1, "{outcome}");
}
