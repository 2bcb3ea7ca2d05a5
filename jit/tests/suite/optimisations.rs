//! A snapshot of the IR for each optimisation, and a check of what it is there to show.

use crate::support::Run;

fn dump(stage: &str, program: &str, only: Option<&str>) -> String {
    let only: Vec<&str> = only.into_iter().flat_map(|only| ["--only", only]).collect();
    let run = Run::new(&["dump", "--stage", stage, "test.tllp"]).args(&only);
    let outcome = run.file("test.tllp", program).once();
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Ok(0), ""));
    outcome.stdout
}

/// The part of a predicate's IR that runs when what it switches on is bound, and what its guards
/// compare is numbers. An output may be unbound.
fn with_bound_inputs(ir: &str, outputs: &[&str]) -> String {
    let general = ir.split("}\n").next().unwrap_or_default();
    let (mut reached, mut kept) = (vec!["block0".to_string()], String::new());
    for block in general.split("\nblock").skip(1).map(|text| format!("block{text}\n")) {
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|c: char| !c.is_alphanumeric());
            words.filter(|word| word.starts_with("block")).map(String::from).collect()
        };
        if reached.contains(&words(&block)[0]) {
            let last = block.trim_end().lines().last().unwrap_or_default();
            let is_output =
                outputs.iter().any(|output| last.contains(&format!("switch {output} ")));
            let (before, after) =
                last.split_once("var: ").filter(|_| !is_output).unwrap_or((last, ""));
            reached.extend(words(before.split(" unknown ").next().unwrap_or_default()));
            reached.extend(words(after.split_once(',').unwrap_or_default().1));
            kept += &block;
        }
    }
    kept
}

/// Checks that the code for bound inputs pushes no choice point, and gives it.
fn deterministic(program: &str, pred: &str, outputs: &[&str]) -> String {
    let ir = with_bound_inputs(&dump("ir", program, Some(pred)), outputs);
    assert!(ir.contains("proceed") && !ir.contains("push_choice"), "{ir}");
    ir
}

const TAK: &str = "
    tak(X, Y, Z, A) :- X =< Y, Z = A.
    tak(X, Y, Z, A) :-
        X > Y, X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
        tak(X1, Y, Z, A1), tak(Y1, Z, X, A2), tak(Z1, X, Y, A3), tak(A1, A2, A3, A).";

#[test]
fn append_is_indexed_on_its_first_argument() {
    let program = "append([], L, L). append([H|T], L, [H|R]) :- append(T, L, R).";
    let ir = deterministic(program, "append/3", &["v2"]);
    assert!(!ir.contains("allocate"));
    insta::assert_snapshot!(ir);
}

#[test]
fn a_test_before_a_cut_is_a_branch() {
    let program = "
        partition([], _, [], []).
        partition([X|L], Y, [X|L1], L2) :- X =< Y, !, partition(L, Y, L1, L2).
        partition([X|L], Y, L1, [X|L2]) :- partition(L, Y, L1, L2).";
    insta::assert_snapshot!(deterministic(program, "partition/4", &["v2", "v3"]));
}

#[test]
fn exclusive_guards_are_one_branch() {
    let ir = deterministic(TAK, "tak/4", &[]);
    assert_eq!(ir.matches("guard").count(), 1);
    insta::assert_snapshot!(ir);
}

#[test]
fn selection_looks_at_later_arguments_and_inside_them() {
    let program = "area(_, shape(square, S), S). area(_, shape(circle, R), R). area(_, none, 0).";
    insta::assert_snapshot!(deterministic(program, "area/3", &[]));
}

#[test]
fn a_guard_that_fails_undoes_its_own_bindings() {
    let program = "small(X, yes) :- atom(X), !. small(_, no).";
    let ir = deterministic(program, "small/2", &["v1"]);
    insta::assert_snapshot!(ir);
}

#[test]
fn a_body_of_built_ins_has_no_frame_and_builds_no_expression() {
    let ir = dump("ir", "show(X) :- Y is X * X + 1, write(Y), nl.", None);
    assert!(!ir.contains("allocate") && !ir.contains("build"));
    insta::assert_snapshot!(ir);
}

#[test]
fn a_ground_term_that_is_only_read_is_built_once() {
    let ir = dump("ir", "prime(N, P) :- arg(N, primes(2, 3, 5, 7), P).", None);
    assert!(ir.contains("constant primes(2,3,5,7)") && !ir.contains("build"));
    insta::assert_snapshot!(ir);
}

#[test]
fn only_what_may_wake_a_goal_or_be_outdated_has_an_exit() {
    let program = "half(X, Y) :- Y is X // 2. step(X, done) :- X > 0, !, next(X, Y), half(Y, Z), next(Z, _). step(_, _).";
    let run = Run::new(&["dump", "--exits", "--only", "step/2", "test.pl"]);
    let ir = run.file("test.pl", program).once().stdout;
    assert!(
        ["if due", "if outdated", "if attributed"].iter().all(|exit| ir.contains(exit)),
        "{ir}"
    );
    insta::assert_snapshot!(ir);
}

#[test]
fn small_predicates_are_inlined() {
    let program = "
        larger(X, Y, Z) :- X >= Y, !, Z = X.
        larger(_, Y, Y).
        largest(A, B, C, Z) :- larger(A, B, M), larger(M, C, Z).";
    let ir = dump("ir", program, Some("largest/4"));
    assert!(!ir.contains("larger/3") && !ir.contains("build"));
    insta::assert_snapshot!(ir);
}

#[test]
fn a_function_on_integers_gets_a_direct_form() {
    let ir = dump("ir", TAK, None);
    let direct = &ir[ir.find("direct tak/4(0:int, 1:int, 2:int) -> 3:").unwrap()..];
    insta::assert_snapshot!(direct);
}

#[test]
fn a_written_goal_is_compiled_into_the_predicate_that_calls_it() {
    let program = "
        map(_, [], []).
        map(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), map(G, Xs, Ys).
        add(K, X, Y) :- Y is X + K.
        shift(K, Xs, Ys) :- map(add(K), Xs, Ys).";
    let ir = dump("ir", program, Some("shift/3"));
    let copy = with_bound_inputs(&ir[ir.find("predicate $closure/3").unwrap()..], &["v1"]);
    assert!(copy.contains("eval") && !copy.contains("call"));
    insta::assert_snapshot!(copy);
}

#[test]
fn findall_runs_its_goal_in_place() {
    let ir = dump("ir", "all(L) :- findall(X, (p(X), X > 0), L).", None);
    assert!(ir.contains("call p/1") && !ir.contains("findall/3"));
    insta::assert_snapshot!(ir);
}

#[test]
fn a_resource_in_a_condition_needs_no_choice_point() {
    let program = ":- resource token/1. take(N, R) :- ( token(N) -> R = yes ; R = no ).";
    let ir = deterministic(program, "take/2", &[]);
    assert!(ir.contains("consume"));
    insta::assert_snapshot!(ir);
}

#[test]
fn a_resource_under_negation_is_only_looked_at() {
    let ir = deterministic(":- resource token/1. has(N) :- \\+ \\+ token(N).", "has/1", &[]);
    assert!(ir.contains("peek"));
    insta::assert_snapshot!(ir);
}

#[test]
fn bytecode_has_the_instructions_of_the_resource_machine() {
    insta::assert_snapshot!(dump(
        "bytecode",
        "main :- @ a -<> # b -<> @ (a, erase).",
        Some("main/0")
    ));
}

#[test]
fn native_stages_are_shown() {
    assert!(dump("clif", TAK, None).contains("return_call_indirect"));
    assert!(dump("asm", TAK, None).contains("; tak/4.direct0"));
}
