//! The command line.

mod analyze;
mod dump;
mod run;
mod session;
mod solver;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// A native-code compiler for Prolog and TLLP, Prolog with linear resources and time.
#[derive(Parser)]
#[command(name = "tllp-jit", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Load a program and prove a goal
    Run(run::Run),
    /// Show a stage of the compiler
    Dump(dump::Dump),
    /// Show how the analysis of a Forum goal prunes its proof graph
    Analyze(analyze::Analyze),
    /// Be a solver for linear constraints, on standard input and output
    Solver,
}

pub fn main() -> ExitCode {
    ExitCode::from(match Cli::parse().command {
        Command::Run(run) => run.execute(),
        Command::Dump(dump) => dump.execute(),
        Command::Analyze(analyze) => analyze.execute(),
        Command::Solver => solver::serve(),
    })
}
