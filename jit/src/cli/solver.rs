//! The options that choose a constraint solver, and `tllp-jit solver`, which is ours as a process.

use clap::{Args, ValueEnum};
use std::io::{self, ErrorKind, Write};
use std::time::Duration;
use tllp_builtins::clpq;
use tllp_engine::Machine;
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process};
use tllp_solvers::linear;
use tllp_solvers::linear::SolverCommand;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Args, Default)]
pub struct SolverOptions {
    /// Where our solver for linear constraints runs
    #[arg(long, value_enum, default_value_t)]
    solver: Place,
    /// A shell command that speaks the solver protocol, to use in place of our solver
    #[arg(long, value_name = "COMMAND", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    solver_command: Option<String>,
    /// How long a solver process may take over one reply [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    solver_timeout: Option<Duration>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Place {
    /// In the engine's process
    #[default]
    Inline,
    /// In a child process, while the engine goes on
    Process,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

impl SolverOptions {
    /// Sets up a machine that has loaded nothing yet.
    pub fn apply(&self, machine: &mut Machine) {
        let (name, program, args) = match (&self.solver_command, self.solver) {
            (Some(line), _) => (line.as_str(), "/bin/sh".into(), vec!["-c".into(), line.into()]),
            (None, Place::Process) => {
                let program = std::env::current_exe().unwrap_or_else(|_| "tllp-jit".into());
                ("tllp-jit solver", program.into(), vec!["solver".into()])
            }
            (None, Place::Inline) => return,
        };
        let timeout = self.solver_timeout.unwrap_or(DEFAULT_TIMEOUT);
        clpq::use_solver_process(
            machine,
            SolverCommand { name: name.into(), program, args, timeout },
        );
        loader::state_mut(machine).dialect_options.concurrent_solver = true;
    }
}

/// Answers the solver protocol on the standard streams.
pub fn serve() -> Status {
    match linear::serve(io::stdin().lock(), io::stdout().lock()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            let _ = writeln!(io::stderr(), "error: {error}");
            process::ERROR
        }
        _ => process::PROVED,
    }
}
