//! What an executable does when it starts. The build goes through the same steps, short of running.

use super::linkage;
use crate::loader::{Loaded, Mode, PreparedQuery};
use crate::process::Status;
use crate::{loader, process};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::{Compat, Span};

/// The command line that a program was built with.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Launch {
    #[serde(serialize_with = "lossy_names")]
    pub files: Vec<PathBuf>,
    pub goal: Option<String>,
    /// How many answers to print, if any.
    pub answers: Option<u64>,
    pub compat: Compat,
    pub no_analysis: bool,
    pub breadth_first: bool,
    pub memory_limit: Option<usize>,
    pub gc_stress: bool,
    pub report_emulated: bool,
}

/// A bundle knows its files by the same lossy names.
fn lossy_names<S: serde::Serializer>(files: &[PathBuf], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(files.iter().map(|file| file.to_string_lossy()))
}

impl Launch {
    pub(crate) fn load_files(&self, machine: &mut Machine) -> Loaded {
        loader::state_mut(machine).dialect_options.no_analysis = self.no_analysis;
        loader::state_mut(machine).dialect_options.breadth_first = self.breadth_first;
        self.files.iter().try_for_each(|file| {
            let path = loader::find_source(machine, file).unwrap_or_else(|| file.into());
            loader::consult(machine, &path, Span::default())
        })
    }

    /// Loads the files, and gives the goal to prove, unless there are errors or they need none.
    pub fn prepare(&self, machine: &mut Machine, mode: Mode) -> Loaded<Option<PreparedQuery>> {
        loader::state_mut(machine).mode = mode;
        loader::state_mut(machine).dialect_options.discard_answers = self.answers.is_none();
        self.load_files(machine)?;
        if loader::state(machine).reporter.errors > 0
            || self.goal.is_none() && process::is_script(machine)
        {
            return Ok(None);
        }
        loader::state_mut(machine).mode = Mode::Consult;
        let read = loader::read_query(machine, "<goal>", self.goal.as_deref().unwrap_or("main"));
        read.map_or(Ok(None), |read| loader::prepare_query(machine, read, self.answers.is_some()))
    }

    /// Runs the program that the machine has taken on.
    pub(crate) fn run(&self, machine: &mut Machine) -> Loaded<Status> {
        machine.store.set_gc_stress(self.gc_stress);
        linkage(machine).report_emulated = self.report_emulated;
        let Some(mut goal) = self.prepare(machine, Mode::Run)? else {
            let failed = loader::state(machine).reporter.errors > 0;
            return Ok(if failed { process::ERROR } else { process::PROVED });
        };
        // The goal's predicate has no name, so it has to be moved to the number that its code has.
        if let Some(built) = linkage(machine).goal {
            let prepared = &mut machine.program[std::mem::replace(&mut goal.pred, built)];
            let clauses = std::mem::replace(&mut prepared.definition, Definition::Undefined);
            machine.program[built].definition = clauses;
        }
        process::prove(machine, &goal, self.answers)
    }
}
