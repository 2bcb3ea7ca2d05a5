//! The executable as a process: its standard files, signals and limits.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{io, thread};

use crate::support::{Run, wait};

const PATIENCE: Duration = Duration::from_secs(60);
const FIB: &str = "fib(N, N) :- N < 2, !.
    fib(N, F) :- A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.
    main :- fib(30, F), writeln(F).";

/// The command, run by a shell after `setup`.
fn after(setup: &str, run: &Run, flags: &[&str]) -> Command {
    let (inner, mut shell) = (run.command(flags), Command::new("sh"));
    shell.arg("-c").arg(format!("{setup}; exec \"$@\"")).arg("sh").arg(inner.get_program());
    shell.args(inner.get_args()).current_dir(run.path(""));
    shell
}

/// Starts a command, and sends it Ctrl-C a while after its first line.
fn interrupted(mut command: Command) -> Child {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("the program starts");
    BufReader::with_capacity(1, child.stdout.as_mut().expect("its output is piped"))
        .read_line(&mut String::new())
        .expect("it prints");
    thread::sleep(Duration::from_millis(200));
    // SAFETY: the process is our child.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    child
}

#[test]
fn the_work_is_done_though_nothing_reads_standard_error() {
    let run = Run::program("main :- format(user_error, 'working~n', []), writeln(done), fail.");
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let output = run.command(&[]).stderr(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"done\n"[..]));
    run.execute(after("exec 2>&-", &run, &[])).assert(1, "done\n", &[]);
}

#[test]
fn ctrl_c_kills_by_the_signal_even_in_a_read_or_a_write_that_waits() {
    for work in ["repeat, fail", "read(_)", "repeat, writeln(more), fail"] {
        let run = Run::program(&format!("main :- nl, flush_output, {work}."));
        let end = wait(&mut interrupted(run.command(&[])), PATIENCE);
        assert!(end.as_ref().is_err_and(|end| end.contains("SIGINT")), "{work}: {end:?}");
    }
}

#[test]
fn ctrl_c_stays_ignored_if_it_was() {
    let run = Run::program("main :- nl, flush_output, get_char(C), write(C).");
    let mut child = interrupted(after("trap '' INT", &run, &[]));
    drop(child.stdin.take());
    let mut rest = String::new();
    child.stdout.take().unwrap().read_to_string(&mut rest).unwrap();
    assert_eq!((wait(&mut child, PATIENCE), &*rest), (Ok(0), "end_of_file"));
}

#[test]
fn a_time_limit_ends_a_read_or_a_write_that_waits() {
    for work in ["read(_)", "(repeat, writeln(more), fail)"] {
        let text = format!(
            "main :- catch(call_with_time_limit(0.1, {work}), time_limit_exceeded, tell(over)), told."
        );
        let run = Run::program(&text);
        let mut child =
            run.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let is_over = |_: &u32| {
            thread::sleep(Duration::from_millis(10));
            run.path("over").exists()
        };
        assert!((0..6000).find(is_over).is_some(), "{work}");
        io::copy(&mut child.stdout.take().unwrap(), &mut io::sink()).unwrap();
        assert_eq!(wait(&mut child, PATIENCE), Ok(0));
    }
}

#[test]
fn the_defaults_fit_a_small_address_space_and_a_small_stack() {
    let run = Run::program(FIB);
    for setup in ["ulimit -v 1000000", "ulimit -s 256"] {
        for engine in ["auto", "jit"] {
            run.execute(after(setup, &run, &["--engine", engine])).prints("832040\n");
        }
    }
    let endless = Run::program("main :- main, main.");
    endless.execute(after("ulimit -v 1000000", &endless, &[])).reports(&["out of memory"]);
}

#[test]
fn without_executable_memory_auto_emulates_and_jit_says_why() {
    /// Linux's "memory deny write execute".
    fn refuse() -> io::Result<()> {
        // SAFETY: the call takes only numbers.
        let status = unsafe {
            libc::prctl(
                libc::PR_SET_MDWE,
                libc::PR_MDWE_REFUSE_EXEC_GAIN as libc::c_ulong,
                0usize,
                0usize,
                0usize,
            )
        };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
    let run = Run::program(FIB);
    let command = |engine| {
        let mut command = run.command(&["--engine", engine]);
        // SAFETY: the function makes one system call.
        unsafe { command.pre_exec(refuse) };
        command
    };
    if command("emu").output().is_err() {
        return println!("skipped: this kernel cannot refuse executable memory");
    }
    run.execute(command("auto")).prints("832040\n");
    run.execute(command("jit")).reports(&["refuses executable memory"]);
}

#[test]
fn running_out_of_memory_names_the_cause() {
    let program = "path(X, Y) :- edge(X, Y).
        path(X, Y) :- step(X, Z), edge(Z, Y).
        step(X, Y) :- path(X, Y), edge(_, _).
        edge(a, b). edge(c, d).
        grow(List) :- grow([x|List]).
        hoard(N) :- assertz(kept(N)), M is N + 1, hoard(M).
        :- table endless/1.
        endless(N) :- between(1, inf, N).";
    for (goal, messages) in [
        ("path(e, _)", &["the stack took", "path/2", "step/2", "were recursing", "test.tllp:"][..]),
        ("grow([])", &["terms took", "grow/1 was running", "test.tllp:5"]),
        ("hoard(0)", &["clauses took", "of the 32M"]),
        ("endless(_)", &["tables took"]),
        ("assertz((left :- left, left)), left", &["the stack took", "left/0 was recursing"]),
    ] {
        Run::program(program)
            .goal(goal)
            .args(&["--memory-limit", "32M"])
            .on_engines()
            .reports(messages);
    }
}
