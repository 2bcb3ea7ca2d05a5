//! `library(nets)`, `simulate` and `explore`.

mod explore;
mod naive;
mod pnml;
mod simulate;

use crate::support::Run;

/// A program whose `rules` start on its second line.
fn source(rules: &str) -> String {
    format!(":- use_module(library(nets)).\n{rules}\n")
}

/// `tllp-jit COMMAND net.tllp ARGS`.
fn command(command: &str, rules: &str, args: &[&str]) -> Run {
    Run::new(&[command, "net.tllp"]).file("net.tllp", source(rules)).args(args)
}

fn counts(states: usize, arcs: usize, deadlocks: usize) -> String {
    format!("states: {states}\narcs: {arcs}\ndeadlocks: {deadlocks}\n")
}
