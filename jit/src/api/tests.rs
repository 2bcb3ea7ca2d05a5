//! The Rust interface, as a host uses it.

use crate::{Engine, Error, Term};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

fn engine(program: &str) -> Engine {
    let mut engine = Engine::with_memory_limit(256 << 20).unwrap();
    engine.load("test.tllp", program).unwrap();
    engine
}

/// The text of `X` in each answer.
fn values(engine: &mut Engine, goal: &str) -> Vec<String> {
    engine.query(goal).unwrap().map(|answer| answer.unwrap()["X"].to_string()).collect()
}

fn error(engine: &mut Engine, goal: &str) -> Error {
    engine.query(goal).and_then(|answers| answers.collect::<Result<Vec<_>, _>>()).unwrap_err()
}

fn ball(engine: &mut Engine, goal: &str) -> String {
    match error(engine, goal) {
        Error::Exception { ball: Some(ball), .. } => ball.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn terms_cross_both_ways_and_their_text_reads_back() {
    let term = Term::compound(
        "f",
        [
            Term::Var(0),
            "it's \\ \n é".into(),
            vec![i64::MIN, 0, i64::MAX].into(),
            Term::List(vec![]),
            Term::Big("-18446744073709551616".into()),
            Term::Big("1/3".into()),
            1e100.into(),
            Term::compound(".", [1.into(), Term::Var(0)]),
        ],
    );
    let mut engine = engine("");
    let goal = format!("X = {term}, X = Y");
    let answer = engine.query_with(&goal, &[("Y", term.clone())]).unwrap().next().unwrap().unwrap();
    assert_eq!((&answer["X"], &answer["Y"]), (&term, &term));
}

#[test]
fn long_lists_cross_and_deep_cyclic_or_huge_terms_are_errors() {
    let mut engine = engine(
        "nest(0, z) :- !.  nest(N, s(T)) :- M is N - 1, nest(M, T).
         twice(0, z) :- !.  twice(N, t(T, T)) :- M is N - 1, twice(M, T).",
    );
    let answer = engine.query("numlist(1, 1000000, X)").unwrap().next().unwrap().unwrap();
    assert_eq!(answer["X"].as_list().map(<[Term]>::len), Some(1_000_000));
    assert_eq!(values(&mut engine, "nest(999, X)")[0].len(), 3 * 999 + 1);
    for goal in ["nest(1000000, X)", "X = f(X)", "X = [a|X]"] {
        assert!(ball(&mut engine, goal).contains("representation_error(term_depth)"), "{goal}");
    }
    assert!(ball(&mut engine, "twice(100, X)").contains("resource_error(memory)"));
    for bad in ["1/0", "", "x"] {
        assert!(engine.query_with("X = X", &[("X", Term::Big(bad.into()))]).is_err());
    }
}

#[test]
fn errors_leave_the_engine_fit_for_use() {
    let mut engine = engine("p(1).\np(X) :- X is foo + 1.\nloop :- loop.");
    let syntax = engine.load("bad.pl", "q(.\nr(]).").unwrap_err().to_string();
    assert!(syntax.contains("bad.pl:1") && syntax.contains("bad.pl:2"), "{syntax}");
    assert!(matches!(error(&mut engine, "p("), Error::Source(_)));
    assert!(error(&mut engine, "p(X)").to_string().contains("test.tllp:2"));
    assert_eq!(ball(&mut engine, "throw(f(x))"), "f(x)");
    assert!(matches!(error(&mut engine, "halt(3)"), Error::Halt(3)));
    assert!(engine.query_with("p(X)", &[("Y", 1.into())]).is_err());
    engine.set_time_limit(Some(Duration::from_millis(50)));
    assert!(matches!(error(&mut engine, "catch(loop, _, true)"), Error::TimeLimit));
    assert!(matches!(error(&mut engine, "call_cleanup(loop, loop)"), Error::TimeLimit));
    assert!(matches!(engine.load("loop.pl", ":- loop."), Err(Error::TimeLimit)));
    engine.set_time_limit(None);
    assert_eq!(values(&mut engine, "p(X), !"), ["1"]);
}

#[test]
fn a_dropped_query_is_closed() {
    let mut engine = engine(":- dynamic closed/1.");
    for _ in 0..1000 {
        let goal = "call_cleanup(between(1, inf, _), assertz(closed(yes)))";
        assert_eq!(engine.query(goal).unwrap().take(2).count(), 2);
    }
    assert_eq!(values(&mut engine, "aggregate_all(count, closed(_), X)"), ["1000"]);
}

#[test]
fn a_rust_predicate_binds_fails_throws_and_panics() {
    let mut engine = engine(
        "sum(0, S, S) :- !.  sum(N, A, S) :- half(N, H), B is A + H, M is N - 1, sum(M, B, S).",
    );
    let half = |args: &mut [Term]| {
        let number = args[0].as_int().ok_or("no_integer")?;
        assert_ne!(number, -2, "a panic");
        args[1] = (number / 2).into();
        Ok(number >= 0)
    };
    engine.define("half", 2, half).unwrap();
    assert_eq!(values(&mut engine, "member(N, [8, -8, 3]), half(N, X)"), ["4", "1"]);
    assert_eq!(values(&mut engine, "sum(200000, 0, X)"), ["10000000000"]);
    assert_eq!(values(&mut engine, "catch(half(a, _), X, true)"), ["no_integer"]);
    let panicked = catch_unwind(AssertUnwindSafe(|| values(&mut engine, "sum(-2, 0, X)")));
    assert!(panicked.is_err());
    assert_eq!(values(&mut engine, "half(6, X), \\+ half(6, 2)"), ["3"]);
    assert!(engine.define("atom_length", 2, half).is_err());
}

#[test]
fn a_name_may_choose_a_dialect() {
    let mut engine = engine("");
    engine.load("double.cfl", "double(X) = X + X.").unwrap();
    assert_eq!(values(&mut engine, "double(X) = 42"), ["21"]);
}

#[test]
fn engines_move_between_threads_and_share_nothing() {
    let program = "fib(N, N) :- N < 2, !.
        fib(N, F) :- A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.";
    let workers = [20, 21, 22, 23].map(|n| {
        let mut engine = engine(&format!("{program} n({n})."));
        std::thread::spawn(move || (values(&mut engine, "n(N), fib(N, X)").remove(0), engine))
    });
    for (worker, expected) in workers.into_iter().zip(["6765", "10946", "17711", "28657"]) {
        let (value, mut engine) = worker.join().unwrap();
        assert_eq!(value, expected);
        assert_eq!(values(&mut engine, "n(N), fib(N, X)"), [expected]);
    }
}

#[test]
fn dropping_an_engine_frees_it() {
    // Together these reserve more address space than a process has.
    let witness = Arc::new(());
    for _ in 0..200 {
        let (mut engine, held) = (Engine::with_memory_limit(1 << 38).unwrap(), witness.clone());
        engine.define("held", 0, move |_| Ok(Arc::strong_count(&held) == 2)).unwrap();
        assert_eq!(engine.query("held").unwrap().count(), 1);
    }
}

#[test]
fn an_engine_runs_on_a_thread_with_a_small_stack() {
    let work = || {
        let mut engine = Engine::new().unwrap();
        engine
            .load("sum.pl", "sum(0, 0) :- !.\nsum(N, S) :- M is N - 1, sum(M, T), S is T + N.")
            .unwrap();
        let goal = "forall(between(1, 300, _), sum(100000, _)), sum(100000, S)";
        engine.query(goal).unwrap().next().unwrap().unwrap()["S"].as_int()
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), Some(5_000_050_000));
}

#[test]
fn an_engine_outlives_its_queries_atoms() {
    let mut engine = Engine::with_memory_limit(8 << 20).unwrap();
    engine.load("test.pl", "size(Atom, Size) :- atom_length(Atom, Size).").unwrap();
    let padding = "x".repeat(1000);
    for number in 10_000..30_000 {
        assert_eq!(values(&mut engine, &format!("size({padding}{number}, X)")), ["1005"]);
    }
}
