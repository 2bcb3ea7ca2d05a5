//! A machine as a whole process, for `tllp-jit` and the executables that it builds: Ctrl-C, the main
//! goal, and the exit status.

mod memory;
mod signals;

pub use memory::{address_space_left, default_memory_limit, parse_memory_limit};

use crate::loader;
use crate::loader::{Loaded, PreparedQuery};
use std::io::{IsTerminal, Write};
use tllp_engine::Machine;
use tllp_engine::execute::Query;
use tllp_frontend::{Diagnostic, Span, names};
use tllp_store::{Exception, Functor, Result, Signal, Stop};

pub type Status = u8;

pub const PROVED: Status = 0;
pub const FAILED: Status = 1;
pub const ERROR: Status = 2;
/// What shells report for a program that Ctrl-C has ended.
pub const INTERRUPTED: Status = 130;

/// Whether diagnostics should be in colour.
pub fn wants_colour() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

/// Does `work` with the process's one machine, flushes its output, and gives the exit status.
pub fn with_machine(
    memory_limit: Option<usize>,
    work: impl FnOnce(&mut Machine) -> Loaded<Status>,
) -> Status {
    signals::fill_standard_files();
    let run = || run_machine(memory_limit.unwrap_or_else(default_memory_limit), work);
    // Measuring the main thread's stack means parsing the map of the process, so its limit is asked first.
    if memory::main_stack_limit().is_some_and(|limit| limit >= 4 * crate::STACK_NEEDED) {
        run()
    } else {
        crate::with_enough_stack(run)
    }
}

fn run_machine(memory_limit: usize, work: impl FnOnce(&mut Machine) -> Loaded<Status>) -> Status {
    let mut machine = match crate::new_machine_on_this_stack(memory_limit) {
        Ok(machine) => machine,
        Err(error) => {
            let _ = writeln!(
                std::io::stderr(),
                "error: cannot reserve address space ({error}); try a lower --memory-limit"
            );
            return ERROR;
        }
    };
    signals::catch_interrupts(machine.store.interrupter());
    loader::state_mut(&mut machine).reporter.colour = wants_colour();
    let mut ended = work(&mut machine);
    if let Ok(_) | Err(Stop::Halt(_)) = ended {
        ended = run_halt_hooks(&mut machine).and(ended);
    }
    let status = ended.unwrap_or_else(|stop| stopped(&mut machine, stop));
    machine.streams.end_texts();
    let flushed = machine.flush_output();
    let flushed = settle(&mut machine, flushed);
    machine.shut_down();
    if [ended.err(), flushed.err()].contains(&Some(Stop::Interrupt)) {
        signals::die_by_interrupt();
    }
    if let Ok(None) = flushed { ERROR } else { status }
}

/// Runs the goals of `at_halt/1`, if the program has loaded its library.
fn run_halt_hooks(machine: &mut Machine) -> Loaded {
    if machine.store.atoms.find_reserved("$run_halt_hooks").is_none() {
        return Ok(());
    }
    let goal = machine.system_goal("$run_halt_hooks", &[]);
    let ran = machine.solve_in(names::USER, goal);
    settle(machine, ran).map(drop)
}

fn stopped(machine: &mut Machine, stop: Stop) -> Status {
    let status = match stop {
        Stop::Halt(status) => return status as Status,
        Stop::BrokenPipe => return PROVED,
        Stop::Interrupt => INTERRUPTED,
        Stop::TimeLimit => ERROR,
    };
    // While the signal stands, a write that would block gives up.
    let stop_waiting = |machine: &Machine| {
        if stop == Stop::Interrupt {
            machine.store.interrupter().raise(Signal::Interrupt);
        }
    };
    stop_waiting(machine);
    loader::report(machine, Diagnostic::error(Span::default(), stop.to_string()));
    stop_waiting(machine);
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
