//! What an executable does when it starts. The build goes through the same steps, short of running.

use crate::Machine;
use crate::loader::{Loaded, Mode, PreparedQuery};
use crate::process::{self, Status};
use crate::program::Definition;
use std::path::PathBuf;
use tllp_frontend::Span;

/// The command line that a program was built with.
#[derive(Clone, Default)]
pub struct Launch {
    pub files: Vec<PathBuf>,
    pub goal: Option<String>,
    /// How many answers to print, if any.
    pub answers: Option<u64>,
    pub no_analysis: bool,
    pub memory_limit: Option<usize>,
    pub gc_stress: bool,
    pub report_emulated: bool,
}

impl Launch {
    pub(crate) fn load_files(&self, machine: &mut Machine) -> Loaded {
        machine.loader.dialect_options.no_analysis = self.no_analysis;
        self.files.iter().try_for_each(|file| {
            let path = machine.find_source(file).unwrap_or_else(|| file.into());
            machine.consult(&path, Span::default())
        })
    }

    /// Loads the files, and gives the goal to prove, unless there are errors or they need none.
    pub fn prepare(&self, machine: &mut Machine, mode: Mode) -> Loaded<Option<PreparedQuery>> {
        machine.loader.mode = mode;
        machine.loader.dialect_options.discard_answers = self.answers.is_none();
        self.load_files(machine)?;
        if machine.loader.reporter.errors > 0 || self.goal.is_none() && machine.is_script() {
            return Ok(None);
        }
        machine.loader.mode = Mode::Consult;
        let read = machine.read_query("<goal>", self.goal.as_deref().unwrap_or("main"));
        read.map_or(Ok(None), |read| machine.prepare_query(read, self.answers.is_some()))
    }

    /// Runs the program that the machine has taken on.
    pub(crate) fn run(&self, machine: &mut Machine) -> Loaded<Status> {
        machine.set_gc_stress(self.gc_stress);
        machine.ahead.report_emulated = self.report_emulated;
        let Some(mut goal) = self.prepare(machine, Mode::Run)? else {
            let failed = machine.loader.reporter.errors > 0;
            return Ok(if failed { process::ERROR } else { process::PROVED });
        };
        // The goal's predicate has no name, so it has to be moved to the number that its code has.
        if let Some(built) = machine.ahead.goal {
            let prepared = &mut machine.program[std::mem::replace(&mut goal.pred, built)];
            let clauses = std::mem::replace(&mut prepared.definition, Definition::Undefined);
            machine.program[built].definition = clauses;
        }
        process::prove(machine, &goal, self.answers)
    }
}
