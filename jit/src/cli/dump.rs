//! `tllp-jit dump`.

use super::session::{Execution, Sources};
use clap::{Args, ValueEnum};
use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::dialect;
use tllp_ir::PredId;
use tllp_jit::codegen::Listing;
use tllp_jit::codegen::memory::InMemory;
use tllp_runtime::loader::{Loaded, Mode};
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process};

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(true)))]
pub struct Dump {
    #[arg(long, value_enum, default_value_t)]
    stage: Stage,
    #[command(flatten)]
    sources: Sources,
    /// Show the IR's side exits too, which lead to careful code for coroutines and changes to the program
    #[arg(long)]
    exits: bool,
    /// Show only this predicate, such as append/3
    #[arg(long, value_name = "NAME/ARITY")]
    only: Option<String>,
    /// Show this goal's code too. A Forum program's code depends on its goal [default there: main]
    #[arg(short, long)]
    goal: Option<String>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Stage {
    /// The typed IR
    #[default]
    Ir,
    /// The emulator's code
    Bytecode,
    /// Cranelift's IR, after its optimiser
    Clif,
    /// The host's assembly language
    Asm,
}

impl Dump {
    pub fn execute(&self) -> Status {
        Execution::default().with_machine(|machine| self.dump(machine))
    }

    fn dump(&self, machine: &mut Machine) -> Loaded<Status> {
        if !self.sources.load(machine, Mode::Inspect)? {
            return Ok(process::ERROR);
        }
        let is_forum = self.sources.files.iter().any(|file| dialect::extension_of(file) == "forum");
        if let Some(goal) = self.goal.as_deref().or(is_forum.then_some("main")) {
            let Some(read) = loader::read_query(machine, "<goal>", goal) else {
                return Ok(process::ERROR);
            };
            if loader::prepare_query(machine, read, true)?.is_none() {
                return Ok(process::ERROR);
            }
        }
        let mut code = InMemory::new(false);
        // Compiling adds predicates, for the rule resources and goal arguments that it meets.
        let mut preds = (0..).map(PredId::from_u32);
        while let Some(pred) =
            preds.next().filter(|pred| (pred.as_u32() as usize) < machine.program.preds().len())
        {
            let owner = machine.program[pred].owner.unwrap_or(pred);
            if machine.is_user_pred(pred)
                && self.only.as_ref().is_none_or(|only| *only == machine.pred_name(owner))
            {
                machine.compile(pred);
                let text = self.stage_text(machine, pred, &mut code);
                let written = machine.write_stdout(&format!("{text}\n"));
                if process::settle(machine, written)?.is_none() {
                    return Ok(process::ERROR);
                }
            }
        }
        Ok(process::PROVED)
    }

    fn stage_text(&self, machine: &Machine, pred: PredId, code: &mut InMemory) -> String {
        let mut native = |listing| {
            let listed = code.list(&machine.job(pred)?, listing);
            Some(listed.unwrap_or_else(|error| format!("; {}: {error}\n", machine.pred_name(pred))))
        };
        let text = match self.stage {
            Stage::Clif => native(Listing::Clif),
            Stage::Asm => native(Listing::Assembly),
            Stage::Ir => machine.ir(pred).map(|function| function.display(machine, self.exits)),
            Stage::Bytecode => machine.bytecode_text(pred),
        };
        text.unwrap_or_else(|| {
            let kind = if matches!(machine.program[pred].definition, Definition::Indexed(_)) {
                "a set of clauses"
            } else {
                "not compiled"
            };
            format!("; {} is {kind}\n", machine.pred_name(pred))
        })
    }
}
