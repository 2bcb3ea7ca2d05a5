//! The command line.

mod analyze;
mod build;
mod check;
mod dump;
mod nets;
mod reports;
mod run;
mod runtime;
mod session;
mod solver;
mod test;
mod timeline;
mod toplevel;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// A native-code compiler for Prolog and TLLP, Prolog with linear resources and time.
///
/// Without a command, it loads the files and starts the toplevel.
#[derive(Parser)]
#[command(name = "tllp-jit", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    toplevel: toplevel::Toplevel,
}

// Only the chosen command's options are built, which shortens start-up. A doc comment on one of their
// structs would then replace the command's description.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Load a program and prove a goal
    Run(run::Run),
    /// Report errors and likely slips, without running the program
    Check(check::Check),
    /// Run the unit tests of a program
    Test(test::Test),
    /// Run a net, choosing among its rules at random
    Simulate(nets::Simulate),
    /// Visit every state of a net
    Explore(nets::Explore),
    /// Compile a program to an executable or an object
    Build(build::Build),
    /// Write out the runtime's static library and C header
    Runtime(runtime::Runtime),
    /// Show a stage of the compiler
    Dump(dump::Dump),
    /// Show how the analysis of a Forum goal prunes its proof graph
    Analyze(analyze::Analyze),
    /// Be a solver for linear constraints, on standard input and output
    Solver,
}

pub fn main() -> ExitCode {
    let Cli { command, toplevel } = Cli::parse();
    let Some(command) = command else { return toplevel.execute().into() };
    ExitCode::from(match command {
        Command::Run(run) => run.execute(),
        Command::Check(check) => check.execute(),
        Command::Test(test) => test.execute(),
        Command::Simulate(simulate) => simulate.execute(),
        Command::Explore(explore) => explore.execute(),
        Command::Build(build) => build.execute(),
        Command::Runtime(runtime) => runtime.execute(),
        Command::Dump(dump) => dump.execute(),
        Command::Analyze(analyze) => analyze.execute(),
        Command::Solver => solver::serve(),
    })
}
