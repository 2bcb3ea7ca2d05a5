//! `tllp-jit run`.

use super::reports::Reports;
use super::session::{Execution, Query, Sources};
use clap::{ArgGroup, Args};
use tllp_engine::Machine;
use tllp_runtime::loader::{Loaded, Mode};
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process};

#[derive(Args)]
#[command(group(ArgGroup::new("input").args(["files", "goal"]).required(true).multiple(true)))]
pub struct Run {
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    execution: Execution,
    /// Arguments for the program's `argv` flag
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

impl Run {
    pub fn execute(&self) -> Status {
        self.execution.with_machine(|machine| {
            self.reports.around(machine, self.goal(), |machine| self.run(machine))
        })
    }

    fn goal(&self) -> &str {
        self.query.goal.as_deref().unwrap_or("main")
    }

    fn run(&self, machine: &mut Machine) -> Loaded<Status> {
        machine.flags.argv.clone_from(&self.arguments);
        loader::state_mut(machine).dialect_options.discard_answers = !self.query.all;
        if !self.sources.load(machine, Mode::Run)? {
            return Ok(process::ERROR);
        } else if self.query.goal.is_none() && process::is_script(machine) {
            return Ok(process::PROVED);
        }
        loader::state_mut(machine).mode = Mode::Consult;
        let Some(read) = loader::read_query(machine, "<goal>", self.goal()) else {
            return Ok(process::ERROR);
        };
        let Some(query) = loader::prepare_query(machine, read, self.query.all)? else {
            return Ok(process::ERROR);
        };
        process::prove(machine, &query, self.query.answers())
    }
}
