//! `tllp-jit explore`.

use super::{Options, Report, call, for_nets, graph};
use crate::cli::session::{Execution, Sources};
use clap::{Args, value_parser};
use std::io::IsTerminal;
use tllp_builtins::nets::{step_text, text};
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, Span, Variable, names};
use tllp_runtime::loader::{self, Loaded};
use tllp_runtime::process::{self, Status};
use tllp_store::{Cell, Result};

/// The most states that are drawn, unless the user allows more.
const MAX_DRAWN: i64 = 1000;

#[derive(Args)]
#[command(mut_args(for_nets))]
pub struct Explore {
    #[command(flatten)]
    sources: Sources,
    /// Print a shortest trace to a state in which this matches
    #[arg(long, value_name = "LEFT_SIDE", allow_hyphen_values = true)]
    find: Option<String>,
    /// Print a shortest trace to a state in which nothing can happen any more
    #[arg(long)]
    deadlock: bool,
    /// Print the graph of states, for Graphviz
    #[arg(long, conflicts_with_all = ["find", "deadlock"])]
    dot: bool,
    /// Give up rather than keep more states than this [default: none, or 1000 with --dot]
    #[arg(long, value_name = "N", value_parser = value_parser!(i64).range(1..))]
    max_states: Option<i64>,
    #[command(flatten)]
    execution: Execution,
}

impl Explore {
    pub fn execute(&self) -> Status {
        self.execution.with_machine(|machine| self.explore(machine))
    }

    fn explore(&self, m: &mut Machine) -> Loaded<Status> {
        if !self.sources.load_without_main(m)? {
            return Ok(process::ERROR);
        }
        let mut options = Options::default();
        if let Some(left_side) = &self.find
            && add_target(m, &mut options, left_side).is_none()
        {
            return Ok(process::ERROR);
        }
        options.add_flag(m, "deadlock", self.deadlock);
        options.add_count(m, "max_states", self.max_states.or(self.dot.then_some(MAX_DRAWN)));
        options.add_flag(m, "$graph", self.dot);
        options.add_flag(m, "$progress", std::io::stderr().is_terminal());
        call(m, "$net_explore", options, |m, report| self.show(m, report))
    }

    fn show(&self, m: &mut Machine, report: Report) -> Result<Status> {
        if report.get(m, "trace").is_some() {
            for step in report.list(m, "trace") {
                let line = step_text(m, step) + "\n";
                m.write_stdout(&line)?;
            }
        } else if self.find.is_some() || self.deadlock {
            for kind in report.list(m, "unseen") {
                let message = format!("no state has any token of the kind {}", text(m, kind));
                loader::report(m, Diagnostic::warning(Span::default(), message));
            }
            return Ok(process::FAILED);
        } else if self.dot {
            let graph = graph::dot(m, report);
            m.write_stdout(&graph)?;
        } else {
            for name in ["states", "arcs", "deadlocks"] {
                m.write_stdout(&format!("{name}: {}\n", report.count(m, name)))?;
            }
        }
        Ok(process::PROVED)
    }
}

/// Adds the options for `--find`, or reports why its text is no term.
fn add_target(m: &mut Machine, options: &mut Options, left_side: &str) -> Option<()> {
    let read = loader::read_query(m, "<find>", left_side)?;
    let mut cells = Vec::new();
    let target = m.store.term_to_heap(&read.term, &mut cells);
    let binding = |(variable, cell): (&Variable, Cell)| {
        let name = m.store.atom(&variable.name);
        m.store.compound(names::UNIFY, &[name, cell])
    };
    let bindings: Vec<Cell> = read.variables.iter().zip(cells).map(binding).collect();
    let bindings = m.store.list(&bindings);
    options.add(m, "find", target);
    options.add(m, "$variables", bindings);
    Some(())
}
