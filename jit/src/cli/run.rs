//! `tllp-jit run`.

use super::reports::Reports;
use super::session::{Execution, Query, Sources};
use clap::{ArgGroup, Args};
use tllp_runtime::Machine;
use tllp_runtime::loader::{Loaded, Mode};
use tllp_runtime::process::{self, Status};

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
        machine.loader.dialect_options.discard_answers = !self.query.all;
        if !self.sources.load(machine, Mode::Run)? {
            return Ok(process::ERROR);
        } else if self.query.goal.is_none() && machine.is_script() {
            return Ok(process::PROVED);
        }
        machine.loader.mode = Mode::Consult;
        let Some(read) = machine.read_query("<goal>", self.goal()) else {
            return Ok(process::ERROR);
        };
        let Some(query) = machine.prepare_query(read, self.query.all)? else {
            return Ok(process::ERROR);
        };
        process::prove(machine, &query, self.query.answers())
    }
}
