//! Tests of the analysis. What the generated code does is tested through the executable.

mod paper;
mod soundness;

use super::graph::Size;
use super::{Forum, Problem};
use crate::dialect::{Analysis, Context, Dialect};
use crate::{Atoms, FileId, Ops, ReadOptions, ReadTerm, Reader};

/// Loads `program`, which must be free of errors, and hands it to `then` with `goal`.
fn with_program<T>(
    program: &str,
    goal: &str,
    then: impl FnOnce(&Forum, &ReadTerm, &mut Context) -> Option<T>,
) -> T {
    let mut atoms = Atoms::default();
    let (ops, options) = (Ops::new(&mut atoms), ReadOptions::default());
    let mut reader = Reader::new(program, FileId(1));
    let clauses = std::iter::from_fn(|| reader.next_term(&mut atoms, &ops, &options));
    let clauses = clauses.map(Result::unwrap).collect();
    let goal = Reader::new(goal, FileId(2)).only_term(&mut atoms, &ops, &options).unwrap();
    let diagnostics = &mut Vec::new();
    let mut cx = Context { atoms: &mut atoms, diagnostics, is_prolog: &|_, _, _| false };
    let mut forum = Forum::default();
    forum.program(clauses, &mut cx);
    assert_eq!(cx.diagnostics, &[], "in\n{program}");
    then(&forum, &goal, &mut cx).unwrap()
}

fn problem(program: &str, goal: &str) -> Problem {
    with_program(program, goal, |forum, goal, cx| {
        forum.problem(&goal.term, goal.variables.len(), cx)
    })
}

fn analysis(program: &str, goal: &str) -> Analysis {
    with_program(program, goal, Forum::analyze)
}

fn size(nodes: usize, arcs: usize) -> Size {
    Size { nodes, arcs }
}

#[test]
fn a_refined_graph_keeps_only_the_rules_that_can_finish() {
    let program = "g :- s -<> p.\np :- s | s.\np :- t, s.\nt.";
    insta::assert_snapshot!(analysis(program, "g").dot);
}

#[test]
fn goals_that_the_counts_refute_are_unprovable() {
    for (program, goal, unprovable) in [
        ("a.", "a", false),
        ("a.", "a | a", true),
        ("a.", "a, b", true),
        ("a :- a.", "a", true),
        ("a.", "b -<> a", true),
        ("a :- b, b.", "b -<> a", true),
        ("a :- b, b.", "b -<> b -<> a", false),
        ("a :- (b -<> c), b.\nc.", "a", true),
        ("a | b.\nc :- a, b.", "c", true),
        ("a | b.\nc :- a, b.", "c | b | a", false),
        ("", "bot", true),
        ("", "true", false),
    ] {
        let rounds = analysis(program, goal).rounds;
        assert_eq!(rounds.ends_with("unprovable\n"), unprovable, "{goal} in {program}:\n{rounds}");
    }
}

#[test]
fn labels_are_escaped() {
    let dot = analysis(r#"'a"\\\n&'."#, r#"'a"\\\n&'"#).dot;
    assert!(dot.contains(r#"label="⊢ a\"\\ &amp;""#), "{dot}");
}
