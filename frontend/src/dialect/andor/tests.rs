//! Tests of the checks and of the shape of the code. What it does is tested through the executable.

use super::Andor;
use crate::dialect::{Context, Dialect};
use crate::{Atoms, Fixity, Ops, ReadOptions, Reader, Sources, Term};

/// The clauses for a program, and its diagnostics as the user sees them.
fn translate(text: &str, atoms: &mut Atoms) -> (Vec<Term>, String) {
    let (mut sources, mut andor) = (Sources::default(), Andor::default());
    let mut ops = Ops::new(atoms);
    for &(priority, fixity, name) in andor.operators() {
        ops.define(priority, Fixity::parse(fixity).unwrap(), atoms.intern(name));
    }
    let mut reader = Reader::new(text, sources.add("test.andor", text));
    let terms = std::iter::from_fn(|| reader.next_term(atoms, &ops, &ReadOptions::default()));
    let terms = terms.map(Result::unwrap).collect();
    let mut diagnostics = Vec::new();
    let is_prolog = &|atoms: &Atoms, name, _| atoms.text(name) == "length";
    let clauses =
        andor.program(terms, &mut Context { atoms, diagnostics: &mut diagnostics, is_prolog });
    (clauses, diagnostics.iter().map(|it| it.render(&sources, false) + "\n").collect())
}

fn diagnostics(text: &str) -> String {
    translate(text, &mut Atoms::default()).1
}

#[test]
fn mode_errors_show_the_clause_and_the_variable() {
    insta::assert_snapshot!(diagnostics(
        "\
:- mode p(+, -).
p(In, Out) :- true | In = Out.
p([get(Reply)|_], _) :- true |
    p([], [Reply]).
p(In, _) :- In = f(Part) | Part is 1 + 1.
p(_, Out) :- Out > 0 | true.
p(In, _) :- In < Limit | p(Limit, _)."
    ));
}

#[test]
fn a_second_producer_is_shown_beside_the_first() {
    insta::assert_snapshot!(diagnostics(
        "\
:- mode p(+, -), two(-, -).
p(In, Out) :- true |
    p(In, Out),
    Out = done.
two(_, _) :- true | two(Both, Both)."
    ));
}

#[test]
fn bad_declarations_are_errors() {
    insta::assert_snapshot!(diagnostics(
        "\
:- mode p(+, ?), q(+), q(-), r(+), length(+, -), 3.
:- or_predicate q/1, s.
:- dynamic t/1.
p(_, _).
q(X) :- X > 0 | true.
u(_) :- u(1).
A = A.
otherwise."
    ));
}

#[test]
fn bad_goals_are_errors() {
    insta::assert_snapshot!(diagnostics(
        "\
:- mode p(+).
p(X) :- p(X) | X.
p(X) :- true | p(X, X), length(X, _), q, !.
p(X) :- true | ( X > 0 -> p(1) ; p(2) )."
    ));
}

#[test]
fn likely_slips_are_warnings() {
    insta::assert_snapshot!(diagnostics(
        "\
:- mode max(+, +, -).
max(X, Y, Z) :- X >= Y, Z = X.
max(X, Y, Z) :- X < Y | max(Y, Typo, Z)."
    ));
}

#[test]
fn a_guard_has_a_limit() {
    let variables: Vec<String> = (0..300).map(|n| format!("_V{n}")).collect();
    let text = format!(":- mode p(+).\np([{}]).", variables.join(", "));
    assert!(diagnostics(&text).starts_with("error: this reads more than 200 values at once"));
}

#[test]
fn search_elsewhere_does_not_change_the_code_of_an_and_predicate() {
    let append = "
        :- mode app(+, +, -).
        app([], Ys, Zs) :- true | Zs = Ys.
        app([X|Xs], Ys, Zs) :- true | Zs = [X|Rest], app(Xs, Ys, Rest).";
    let search = ":- or_predicate coin/1. :- mode coin(-). coin(heads). coin(tails).";
    let atoms = &mut Atoms::default();
    let (alone, _) = translate(append, atoms);
    let (together, _) = translate(&format!("{append} {search}"), atoms);
    assert!(!alone.is_empty() && together.len() > alone.len() && together.starts_with(&alone));
}
