//! `tllp-jit check`: the errors of loading, and warnings about what is probably a slip.

mod clauses;
mod connectives;
mod json;
mod outline;
mod resources;
mod swi;
mod unknown;

use super::session::{Execution, Sources};
use clap::{Args, ValueEnum};
use outline::Outline;
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, Severity};
use tllp_runtime::loader::{Loaded, Mode, Transcript};
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process};

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(true)))]
pub struct Check {
    #[command(flatten)]
    sources: Sources,
    /// Check this goal along with the program
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Exit with status 2 after a warning, as after an error
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// With source excerpts, on standard error
    #[default]
    Text,
    /// One array, on standard output
    Json,
}

impl Check {
    pub fn execute(&self) -> Status {
        Execution::default().with_machine(|machine| self.check(machine))
    }

    fn check(&self, machine: &mut Machine) -> Loaded<Status> {
        let mut diagnostics = self.diagnose(machine)?;
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        diagnostics.dedup();
        let is_fatal = |it: &Diagnostic| self.deny_warnings || it.severity == Severity::Error;
        let status =
            if diagnostics.iter().any(is_fatal) { process::ERROR } else { process::PROVED };
        let written = match self.format {
            Format::Json => machine.write_stdout(&json::render(&diagnostics, &machine.sources)),
            Format::Text => {
                for diagnostic in diagnostics {
                    loader::report(machine, diagnostic);
                    machine.write_stderr("\n");
                }
                Ok(())
            }
        };
        Ok(process::settle(machine, written)?.map_or(process::ERROR, |()| status))
    }

    fn diagnose(&self, machine: &mut Machine) -> Loaded<Vec<Diagnostic>> {
        loader::state_mut(machine).reporter.collected = Some(Vec::new());
        loader::state_mut(machine).transcript = Some(Transcript::default());
        let loaded =
            self.sources.load(machine, Mode::Inspect).and_then(|_| self.load_goal(machine));
        let mut diagnostics =
            loader::state_mut(machine).reporter.collected.take().unwrap_or_default();
        loaded?;
        let transcript = loader::state_mut(machine).transcript.take().unwrap_or_default();
        diagnostics.extend(clauses::singletons(&transcript));
        diagnostics.extend(clauses::scattered(&transcript, machine));
        diagnostics.extend(swi::silent_differences(&transcript, machine));
        let outline = Outline::of(&transcript, machine);
        diagnostics.extend(unknown::predicates(&outline, machine));
        diagnostics.extend(connectives::redefined(&outline, &transcript, machine));
        diagnostics.extend(connectives::lasting_goals(&outline, machine));
        diagnostics.extend(connectives::tick_counts(&outline, machine));
        // A clause that could not be loaded may consume anything.
        if loader::state(machine).reporter.errors == 0 {
            diagnostics.extend(resources::unconsumable(&outline, machine));
        }
        Ok(diagnostics)
    }

    fn load_goal(&self, machine: &mut Machine) -> Loaded {
        let read = self.goal.as_ref().and_then(|goal| loader::read_query(machine, "<goal>", goal));
        read.map_or(Ok(()), |read| loader::prepare_query(machine, read, false).map(drop))
    }
}
