//! `tllp-jit test`: loads programs with their unit tests, and runs these by `library/plunit.pl`.

use super::session::{Execution, Sources};
use clap::{ArgGroup, Args};
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, Span};
use tllp_runtime::loader::{self, Loaded, Mode};
use tllp_runtime::process::{self, Status};
use tllp_store::{Cell, Stop};

#[derive(Args)]
#[command(group(ArgGroup::new("input").args(["files"]).required(true)))]
pub struct Test {
    #[command(flatten)]
    sources: Sources,
    /// Run only this unit, or this test of a unit
    #[arg(long, value_name = "UNIT[:TEST]")]
    only: Vec<String>,
    #[command(flatten)]
    execution: Execution,
}

impl Test {
    pub fn execute(mut self) -> Status {
        // The tests in `NAME.plt` are loaded after `NAME.pl`.
        for file in &mut self.sources.files {
            let program = file.with_extension("pl");
            if file.extension().is_some_and(|it| it == "plt") && file.exists() && program.exists() {
                *file = program;
            }
        }
        self.sources.files.dedup();
        self.execution.with_machine(|machine| match self.run(machine) {
            // The status of `halt` says nothing of the tests, and might pass for their success.
            Err(Stop::Halt(_)) => {
                let message = "the program halted before its tests had ended";
                loader::report(machine, Diagnostic::error(Span::default(), message));
                Ok(process::ERROR)
            }
            ended => ended,
        })
    }

    fn run(&self, machine: &mut Machine) -> Loaded<Status> {
        if !self.sources.load_without_main(machine)? {
            return Ok(process::ERROR);
        }
        let files = self.sources.files.iter().map(|file| file.to_string_lossy());
        if call_on_names(machine, "$load_test_files", files)? != process::PROVED
            || loader::state(machine).reporter.errors > 0
        {
            return Ok(process::ERROR);
        }
        loader::state_mut(machine).mode = Mode::Consult;
        call_on_names(machine, "$run_named_tests", self.only.iter())
    }
}

fn call_on_names(
    machine: &mut Machine,
    predicate: &str,
    names: impl Iterator<Item = impl AsRef<str>>,
) -> Loaded<Status> {
    let names: Vec<Cell> = names.map(|name| machine.store.atom(name.as_ref())).collect();
    let list = machine.store.list(&names);
    call(machine, predicate, &[list])
}

fn call(machine: &mut Machine, name: &str, args: &[Cell]) -> Loaded<Status> {
    let goal = machine.system_goal(name, args);
    let proved = machine.solve(goal);
    Ok(match process::settle(machine, proved)? {
        Some(true) => process::PROVED,
        Some(false) => process::FAILED,
        None => process::ERROR,
    })
}
