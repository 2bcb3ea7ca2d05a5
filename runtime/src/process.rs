//! A machine as a whole process, for `tllp-jit` and the executables that it builds: Ctrl-C, the main
//! goal, and the exit status.

use crate::loader;
use crate::loader::{Loaded, PreparedQuery};
use std::io::{IsTerminal, Write};
use std::sync::OnceLock;
use tllp_engine::Machine;
use tllp_engine::execute::Query;
use tllp_frontend::{Diagnostic, Span, names};
use tllp_store::{Exception, Functor, Interrupter, Result, Signal, Stop};

pub type Status = u8;

pub const PROVED: Status = 0;
pub const FAILED: Status = 1;
pub const ERROR: Status = 2;
/// What shells report for a program that Ctrl-C has ended.
pub const INTERRUPTED: Status = 130;

pub const DEFAULT_MEMORY_LIMIT: usize = 2 << 30;
const MIN_MEMORY_LIMIT: usize = 1 << 20;

/// A number of bytes, such as `512M`, `1.5G`, `64MiB` or `1000000`.
pub fn parse_memory_limit(text: &str) -> std::result::Result<usize, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let shift = match unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit) {
        "" => 0,
        "k" => 10,
        "m" => 20,
        "g" => 30,
        "t" => 40,
        _ => return Err("the unit must be K, M, G or T"),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| "expected a size, such as 512M")?
        * (1u64 << shift) as f64;
    if bytes < MIN_MEMORY_LIMIT as f64 {
        Err("the limit must be at least 1M")
    } else {
        Ok(bytes as usize)
    }
}

static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();

extern "C" fn on_interrupt(_: libc::c_int) {
    let Some(interrupter) = INTERRUPTER.get() else { return };
    // A second Ctrl-C that finds the first unanswered is for a built-in that does not look.
    if interrupter.cancel(Signal::Interrupt) {
        // SAFETY: `_exit` may be called from a signal handler.
        unsafe { libc::_exit(INTERRUPTED.into()) };
    }
    interrupter.raise(Signal::Interrupt);
}

fn catch_interrupts(machine: &Machine) {
    if INTERRUPTER.set(machine.store.interrupter()).is_ok() {
        // SAFETY: an all-zero `sigaction` is valid, and the handler only touches atomics. Without
        // `SA_RESTART`, a read that is waiting returns.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_interrupt as extern "C" fn(libc::c_int) as usize;
            libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
            libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        }
    }
}

/// Whether diagnostics should be in colour.
pub fn wants_colour() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

/// Does `work` with the process's one machine, flushes its output, and gives the exit status.
pub fn with_machine(
    memory_limit: Option<usize>,
    work: impl FnOnce(&mut Machine) -> Loaded<Status>,
) -> Status {
    let mut machine = match crate::new_machine(memory_limit.unwrap_or(DEFAULT_MEMORY_LIMIT)) {
        Ok(machine) => machine,
        Err(error) => {
            let _ = writeln!(
                std::io::stderr(),
                "error: cannot reserve address space ({error}); try a lower --memory-limit"
            );
            return ERROR;
        }
    };
    catch_interrupts(&machine);
    loader::state_mut(&mut machine).reporter.colour = wants_colour();
    let status = work(&mut machine).unwrap_or_else(|stop| stopped(&mut machine, stop));
    let flushed = machine.flush_output();
    let status = if let Ok(None) = settle(&mut machine, flushed) { ERROR } else { status };
    machine.shut_down();
    status
}

fn stopped(machine: &mut Machine, stop: Stop) -> Status {
    let status = match stop {
        Stop::Halt(status) => return status as Status,
        Stop::BrokenPipe => return PROVED,
        Stop::Interrupt => INTERRUPTED,
        Stop::TimeLimit => ERROR,
    };
    loader::report(machine, Diagnostic::error(Span::default(), stop.to_string()));
    status
}

/// The value of `result`, or `None` after reporting its uncaught ball.
pub fn settle<T>(machine: &mut Machine, result: Result<T>) -> Loaded<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Exception::Stop(stop)) => Err(stop),
        Err(Exception::Ball(ball)) => {
            loader::report(machine, loader::uncaught(machine, ball));
            Ok(None)
        }
    }
}

/// Proves a goal once, or prints as many of its `answers` as asked.
pub fn prove(machine: &mut Machine, goal: &PreparedQuery, answers: Option<u64>) -> Loaded<Status> {
    let proved = loader::open_prepared(machine, goal).and_then(|mut query| {
        let proved = match answers {
            Some(limit) => print_answers(machine, &mut query, limit),
            None => machine.next_answer(&mut query),
        };
        machine.finish_query(query, proved)
    });
    Ok(settle(machine, proved)?.map_or(ERROR, |proved| if proved { PROVED } else { FAILED }))
}

fn print_answers(machine: &mut Machine, query: &mut Query, limit: u64) -> Result<bool> {
    let mut count = 0;
    while count < limit && machine.next_answer(query)? {
        let text = loader::answer_text(machine, machine.query_term(query), ", ")?;
        machine.write_stdout(&(text + "\n"))?;
        count += 1;
    }
    Ok(count > 0)
}

/// Whether the program has started itself by `initialization/1`, and so needs no default goal:
/// it has called `main` that way, or has no `main`.
pub fn is_script(m: &mut Machine) -> bool {
    let main = m.store.intern("main");
    let goals = &loader::state(m).initializations;
    let calls_main = goals
        .iter()
        .flat_map(|goal| goal.subterms())
        .any(|term| term.callable() == Some((main, &[])));
    calls_main
        || !goals.is_empty() && m.find_in_program(names::USER, Functor::new(main, 0)).is_none()
}
