//! `tllp-jit analyze`.

use super::session::{Execution, Sources};
use clap::Args;
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, Span};
use tllp_runtime::loader::{Loaded, Mode};
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process};

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(true)), mut_arg("no_analysis", |flag| flag.hide(true)))]
pub struct Analyze {
    #[command(flatten)]
    sources: Sources,
    /// The goal to analyse
    #[arg(short, long, allow_hyphen_values = true, default_value = "main")]
    goal: String,
    /// Print the refined graph, for Graphviz
    #[arg(long)]
    dot: bool,
}

impl Analyze {
    pub fn execute(&self) -> Status {
        Execution::default().with_machine(|machine| self.analyze(machine))
    }

    fn analyze(&self, machine: &mut Machine) -> Loaded<Status> {
        if !self.sources.load(machine, Mode::Inspect)? {
            return Ok(process::ERROR);
        }
        let Some(goal) = loader::read_query(machine, "<goal>", &self.goal) else {
            return Ok(process::ERROR);
        };
        let Some(analysis) =
            loader::with_dialect(machine, |dialect, cx| dialect.analyze(&goal, cx))
        else {
            loader::report(
                machine,
                Diagnostic::error(Span::default(), "`analyze` needs a Forum program"),
            );
            return Ok(process::ERROR);
        };
        let Some(analysis) = analysis else { return Ok(process::ERROR) };
        let written = machine.write_stdout(if self.dot { &analysis.dot } else { &analysis.rounds });
        Ok(process::settle(machine, written)?.map_or(process::ERROR, |()| process::PROVED))
    }
}
