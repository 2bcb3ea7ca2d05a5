//! What the commands share: the options that set up a machine, and loading a program into it.

use super::solver::SolverOptions;
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use tllp_engine::Machine;
use tllp_engine::program::Tier;
use tllp_frontend::{Compat, Encoding, Span};
use tllp_jit::codegen::memory;
use tllp_runtime::loader::{Loaded, Mode};
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process};

// How to read a program.
#[derive(Args)]
pub struct Sources {
    /// Source files: .tllp, .llp, .pl, .pnml, .forum, .andor or .cfl
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The encoding of files that are not UTF-8 and do not declare one, such as shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<Encoding>,
    /// Follow another system's rules: swi or iso [default: $TLLP_COMPAT, or else tllp]
    #[arg(long, value_name = "MODE", default_value = default_compat(), hide_default_value = true)]
    pub compat: Compat,
    /// Forum: try every rule at every step
    #[arg(long)]
    pub no_analysis: bool,
    /// Forum: the order of the search for a proof
    #[arg(long, value_enum, value_name = "ORDER", default_value_t)]
    pub search: Search,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Search {
    /// Needs little memory, but may miss a proof
    #[default]
    Depth,
    /// Finds a proof if there is one
    Breadth,
}

// What to prove, and which answers to print.
#[derive(Args)]
pub struct Query {
    /// The goal to prove [default: main]
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// Print each answer on a line
    #[arg(long)]
    pub all: bool,
    /// Print no more than this many answers
    #[arg(long, value_name = "N", requires = "all", value_parser = clap::value_parser!(u64).range(1..))]
    max_answers: Option<u64>,
}

impl Query {
    /// The most answers to print, if any are printed.
    pub fn answers(&self) -> Option<u64> {
        self.all.then(|| self.max_answers.unwrap_or(u64::MAX))
    }
}

// How to run a program.
#[derive(Args, Default)]
pub struct Execution {
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// The most memory for terms, stacks and clauses, such as 512M or 4G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = process::parse_memory_limit)]
    memory_limit: Option<usize>,
    /// List native code in /tmp/perf-PID.map, so that `perf` names predicates
    #[arg(long)]
    perf_map: bool,
    #[command(flatten)]
    solver: SolverOptions,
    /// Collect garbage very often, to test the collector
    #[arg(long, hide = true)]
    gc_stress: bool,
    /// With `auto`, compile a predicate after this many steps, and wait for its code
    #[arg(long, hide = true, value_name = "N")]
    jit_threshold: Option<u32>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Engine {
    /// Start in the emulator, and compile what gets hot
    #[default]
    Auto,
    /// Native code for every static predicate that is called
    Jit,
    /// The emulator alone
    Emu,
}

/// As a default, so that a wrong value gets the same message as a wrong argument.
fn default_compat() -> &'static str {
    let name = std::env::var_os("TLLP_COMPAT").filter(|name| !name.is_empty());
    name.map_or(Compat::Tllp.name(), |name| name.to_string_lossy().into_owned().leak())
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("unknown encoding")
}

impl Execution {
    /// Does `work` with a new machine, and gives the exit status.
    pub fn with_machine(&self, work: impl FnOnce(&mut Machine) -> Loaded<Status>) -> Status {
        if let Engine::Jit = self.engine
            && let Err(error) = memory::check_executable_memory()
        {
            let reason = tllp_values::streams::describe(&error);
            let message = format!(
                "the system refuses executable memory: {reason}\nhelp: `--engine auto` and `--engine emu` do without"
            );
            return super::runtime::status(Err(message.into()));
        }
        process::with_machine(self.memory_limit, |machine| {
            machine.store.set_gc_stress(self.gc_stress);
            let tier = match (self.engine, self.jit_threshold) {
                (Engine::Emu, _) => Tier::Never,
                (Engine::Jit, _) => Tier::Always,
                (Engine::Auto, Some(threshold)) => Tier::WhenHot { threshold, wait: true },
                (Engine::Auto, None) => memory::AUTO,
            };
            memory::attach(machine, tier, self.perf_map);
            self.solver.apply(machine);
            work(machine)
        })
    }
}

impl Sources {
    /// Loads the files, and says whether they are free of errors.
    pub fn load(&self, machine: &mut Machine, mode: Mode) -> Loaded<bool> {
        machine.set_compat(self.compat);
        loader::state_mut(machine).mode = mode;
        loader::state_mut(machine).encoding = self.encoding;
        loader::state_mut(machine).dialect_options.no_analysis = self.no_analysis;
        loader::state_mut(machine).dialect_options.breadth_first = self.search == Search::Breadth;
        for file in &self.files {
            loader::consult(
                machine,
                &loader::find_source(machine, file).unwrap_or_else(|| file.clone()),
                Span::default(),
            )?;
        }
        Ok(loader::state(machine).reporter.errors == 0)
    }

    /// Loads for a command that has a goal of its own, so that `initialization(Goal, main)` must not take over.
    pub fn load_without_main(&self, machine: &mut Machine) -> Loaded<bool> {
        machine.set_compat(self.compat);
        let disarm = machine.system_goal("$disarm_main", &[]);
        let proved = machine.solve(disarm);
        Ok(process::settle(machine, proved)? == Some(true) && self.load(machine, Mode::Run)?)
    }
}
