//! ANDOR-II against a reference, and at its limits. Smaller cases are data, in `programs/andor`.

mod generate;
mod reference;

use crate::random::{Rng, seeds};
use crate::support::{Mode, Outcome, Run, wait};
use generate::Program;
use std::io::{BufRead, BufReader, read_to_string};
use std::process::{Command, Stdio};
use std::time::Duration;

fn source(text: &str) -> Run {
    Run::source("test.andor", text)
}

fn sorted<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let mut lines: Vec<&str> = lines.collect();
    lines.sort_unstable();
    lines.join("\n")
}

#[test]
fn colouring_gives_the_answers_of_copying_worlds() {
    let (mut searches, mut deadlocks) = (0, 0);
    let seeds = seeds(300);
    for seed in seeds.clone() {
        let program = Program::new(&mut Rng::new(seed));
        let Some(expected) = reference::run(&program) else { continue };
        // Most programs have one answer or none, and a sample of those is enough.
        if expected.answers.len() < 2 && seed % 5 != 0 {
            continue;
        }
        let goal = format!("p{}(A, B)", program.0.len() - 1);
        let run = source(&program.to_string()).goal(&goal).args(&["--all"]);
        let (status, messages): (i32, &[&str]) = match expected.deadlock {
            true => (2, &["deadlock"]),
            false => (expected.answers.is_empty().into(), &[]),
        };
        let answers = sorted(expected.answers.iter().map(String::as_str));
        // Compiling is most of a run's time, so the engines take turns, and the emulator most.
        let modes = Mode::unstressed();
        let turn = if seed % 3 == 0 { seed as usize / 3 % modes.len() } else { 0 };
        let outcome = run.on(modes[turn]);
        let checked = Outcome { stdout: sorted(outcome.stdout.lines()), ..outcome }
            .check(status, &answers, messages);
        assert!(checked.is_ok(), "seed {seed}:\n{program}\n{}", checked.unwrap_err());
        searches += usize::from(expected.answers.len() > 1);
        deadlocks += usize::from(expected.deadlock);
    }
    let cases = seeds.count();
    assert!(
        searches >= cases / 10 && deadlocks >= cases / 100,
        "{searches} and {deadlocks} of {cases}"
    );
}

const STREAMS: &str = "
    :- mode count(+, +, -), merge(+, +, -), sum(+, +, -), add(+, +, +, -), ask(+, +, -), echo(+, -).
    count(N, Last, S) :- N > Last | S = [].
    count(N, Last, S) :- N =< Last | S = [N|Rest], M is N + 1, count(M, Last, Rest).
    merge([X|Xs], Ys, Zs) :- true | Zs = [X|Rest], merge(Xs, Ys, Rest).
    merge(Xs, [Y|Ys], Zs) :- true | Zs = [Y|Rest], merge(Xs, Ys, Rest).
    merge([], Ys, Zs) :- true | Zs = Ys.
    sum([], Total, Sum) :- true | Sum = Total.
    sum([X|Xs], Total, Sum) :- true | add(X, Xs, Total, Sum).
    add(X, Xs, Total, Sum) :- true | More is Total + X, sum(Xs, More, Sum).
    ask(0, _, Out) :- true | Out = [].
    ask(N, [_|In], Out) :- N > 0 | Out = [N|Rest], M is N - 1, ask(M, In, Rest).
    echo([], Out) :- true | Out = [].
    echo([X|In], Out) :- true | Out = [X|Rest], echo(In, Rest).";

#[test]
fn long_streams_run_in_bounded_memory() {
    for (goal, total) in [
        ("count(1, 10000000, S), sum(S, 0, T)", "50000005000000"),
        ("sum(S, 0, T), merge(A, B, S), count(1, 1000000, A), count(1, 500000, B)", "625000750000"),
        ("ask(200000, [go|Replies], S), echo(S, Replies), sum(S, 0, T)", "20000100000"),
    ] {
        let run = source(STREAMS).goal(&format!("{goal}, write(T)"));
        run.args(&["--memory-limit", "16M"]).once().prints(total);
    }
}

const SEARCH: &str = "
    :- mode from(+, -), upto(+, +, -), square(+, -), spin(+), grow(+).
    :- or_predicate from/2, upto/3.
    from(N, X) :- X = N.
    from(N, X) :- M is N + 1, from(M, X).
    upto(N, Last, X) :- N =< Last, X = N.
    upto(N, Last, X) :- N < Last, M is N + 1, upto(M, Last, X).
    square(f(X), Y) :- integer(X) | Y is X * X.
    spin(X) :- true | spin(X).
    grow(List) :- true | grow([x|List]).";

#[test]
fn branch_points_have_no_bound() {
    let goal = "upto(1, 100000, X), square(f(X), Y), Y - X > 9999600000";
    let answers = "X = 99999, Y = 9999800001\nX = 100000, Y = 10000000000\n";
    source(SEARCH).goal(goal).args(&["--all"]).once().prints(answers);
}

#[test]
fn endlessly_many_worlds_give_answers_as_they_finish() {
    let run = source(SEARCH).goal("from(1, X), X mod 10000 =:= 0");
    let answers = "X = 10000\nX = 20000\nX = 30000\n";
    run.args(&["--all", "--max-answers", "3"]).once().prints(answers);
}

#[test]
fn an_endless_program_stops_at_the_memory_limit() {
    for goal in ["grow([])", "from(1, X), X < 0"] {
        source(SEARCH)
            .goal(goal)
            .args(&["--memory-limit", "16M"])
            .on_engines()
            .reports(&["memory"]);
    }
}

#[test]
fn an_endless_program_stops_at_ctrl_c() {
    let run = source(SEARCH).goal("write(started), nl, flush_output, spin(a), spin(b)");
    for engine in ["emu", "jit"] {
        let mut command = run.command(&["--engine", engine]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap();
        assert!(wait(&mut child, Duration::from_secs(60)).is_err_and(|end| end.contains("SIGINT")));
        let message = read_to_string(child.stderr.unwrap()).unwrap();
        assert!(message.contains("interrupt"), "{message}");
    }
}

#[test]
fn long_literals_take_no_native_stack() {
    let list = format!("{:?}", (0..100_000).collect::<Vec<_>>());
    let text = format!(":- mode same(+).\nsame({list}).\nmain :- X = {list}, same(X), write(yes).");
    source(&text).once().prints("yes");
}

#[test]
fn a_file_calls_the_predicates_of_earlier_files() {
    let main = "main :- upto(1, 9, X), square(f(X), Y), Y > 50, write(X).";
    source(SEARCH).file("main.andor", main).args(&["main.andor"]).once().prints("8");
}

#[test]
fn assignment_may_be_written_as_in_kl1_and_the_file_named_in_capitals() {
    let text = ":- mode double(+, -).\ndouble(X, Y) :- Z := X + 1, Z > 0 | Y := 2 * X.\n";
    let run = Run::source("DOUBLE.ANDOR", text).goal("double(21, Y)").args(&["--all"]);
    run.on_engines().prints("Y = 42\n");
}
