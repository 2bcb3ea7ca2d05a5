//! `tllp-jit build`.

use super::runtime;
use super::session::{Query, Search, Sources};
use clap::{ArgGroup, Args, ValueEnum};
use std::borrow::Cow;
use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use tllp_engine::Machine;
use tllp_ir::PredId;
use tllp_jit::codegen::object::{self, Access, Cpu, Linker, Result, Target};
use tllp_runtime::image::Launch;
use tllp_runtime::loader::Mode;
use tllp_runtime::process::Status;
use tllp_runtime::{image, loader, process};
use tllp_values::streams::describe;

#[derive(Args)]
#[command(group(ArgGroup::new("input").args(["files", "goal"]).required(true).multiple(true)))]
pub struct Build {
    #[command(flatten)]
    sources: Sources,
    /// The file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    query: Query,
    /// The most memory that the executable uses for terms, stacks and clauses [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = process::parse_memory_limit)]
    memory_limit: Option<usize>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    emit: Emit,
    /// x86_64-unknown-linux-gnu or aarch64-unknown-linux-gnu [default: this machine's]
    #[arg(long, value_name = "TRIPLE", value_parser = Target::parse)]
    target: Option<Target>,
    /// The processors that the code runs on
    #[arg(long, value_enum, default_value_t)]
    cpu: Cpu,
    /// The program's symbol in C
    #[arg(long, value_name = "SYMBOL", value_parser = symbol, default_value = object::PROGRAM_SYMBOL)]
    name: String,
    /// The C compiler to link with [default: $CC, or cc]
    #[arg(long, value_name = "PROGRAM")]
    linker: Option<OsString>,
    /// The runtime library to link with, which another target needs
    #[arg(long, value_name = "LIBRARY")]
    runtime: Option<PathBuf>,
    /// Have it name each static predicate that it has to emulate
    #[arg(long)]
    report_emulated: bool,
    /// Have it collect garbage very often, to test the collector
    #[arg(long, hide = true)]
    gc_stress: bool,
}

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
enum Emit {
    /// An executable that needs nothing but the C library
    #[default]
    Exe,
    /// A relocatable object, to link with what `tllp-jit runtime` writes
    Obj,
}

fn symbol(text: &str) -> std::result::Result<String, &'static str> {
    let is_word = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_word || !text.starts_with(|c: char| !c.is_ascii_digit()) {
        return Err("expected a C identifier");
    } else if text != object::PROGRAM_SYMBOL && object::symbols::is_taken(text) {
        return Err("the runtime uses that name, or the C library does");
    }
    Ok(text.to_string())
}

/// A program that has been loaded for compiling, with its diagnostics still unreported.
struct Loaded {
    machine: Box<Machine>,
    goal: Option<PredId>,
}

impl Build {
    pub fn execute(&self) -> Status {
        runtime::status(self.build())
    }

    fn build(&self) -> Result {
        let target = self.target.clone().unwrap_or(Target::HOST);
        let isa = target.isa(self.cpu)?;
        let runtime = (self.emit == Emit::Exe).then(|| self.runtime(&target)).transpose()?;
        let launch = self.launch();
        let Loaded { mut machine, goal } = self.load(&launch)?;
        if let Some(source) = machine.sources.iter().find(|it| same_file(&it.name, &self.output)) {
            return Err(format!("the output would overwrite the source `{}`", source.name).into());
        }
        let frozen = image::freeze(&mut machine, launch, goal);
        let object = object::emit(&machine, &frozen, isa, &self.name)?;
        let Some(runtime) = runtime else {
            return object::write_whole(&self.output, &object, Access::Data);
        };
        let executable = Linker::new(self.linker.clone(), &target).link(&object, &runtime)?;
        object::write_whole(&self.output, &executable, Access::Executable)
    }

    fn launch(&self) -> Launch {
        Launch {
            files: self.sources.files.clone(),
            goal: self.query.goal.clone(),
            answers: self.query.answers(),
            compat: self.sources.compat,
            no_analysis: self.sources.no_analysis,
            breadth_first: self.sources.search == Search::Breadth,
            memory_limit: self.memory_limit,
            gc_stress: self.gc_stress,
            report_emulated: self.report_emulated,
        }
    }

    fn runtime(&self, target: &Target) -> Result<Cow<'static, [u8]>> {
        match &self.runtime {
            Some(path) => Ok(Cow::Owned(fs::read(path).map_err(|error| {
                format!("cannot read `{}`: {}", path.display(), describe(&error))
            })?)),
            None if target.is_host() => runtime::library().map(Cow::Borrowed),
            None => Err(format!(
                "an executable for {target} needs that target's runtime library\n\
                 help: name it with `--runtime`, or stop at `--emit obj`"
            ))?,
        }
    }

    /// Loads the program and reports what there is to say of it.
    fn load(&self, launch: &Launch) -> Result<Loaded> {
        let errors = |loaded: &Loaded| loader::state(&loaded.machine).reporter.errors;
        let mut loaded = self.load_in(Mode::Inspect, launch)?;
        // Its text may make sense only after its directives, as when one computes an operator.
        // A pipe cannot be read a second time.
        let is_pipe = |file: &PathBuf| file.exists() && !file.is_file();
        if errors(&loaded) > 0 && !launch.files.iter().any(is_pipe) {
            let again = self.load_in(Mode::Rehearse, launch);
            loaded = again.ok().filter(|again| errors(again) == 0).unwrap_or(loaded);
        }
        let (count, machine) = (errors(&loaded), &mut loaded.machine);
        let diagnostics =
            loader::state_mut(machine).reporter.collected.take().into_iter().flatten();
        let rendered = diagnostics.map(|it| it.render(&machine.sources, process::wants_colour()));
        rendered.for_each(|text| runtime::tell(text.trim_end()));
        if count > 0 {
            Err("the program has errors, so nothing is built".into())
        } else {
            Ok(loaded)
        }
    }

    fn load_in(&self, mode: Mode, launch: &Launch) -> Result<Loaded> {
        let limit = self.memory_limit.unwrap_or_else(process::default_memory_limit);
        let mut machine = tllp_runtime::new_machine(limit)
            .map_err(|error| format!("cannot reserve address space ({error})"))?;
        machine.set_compat(launch.compat);
        // The image has the atoms by their indexes.
        machine.store.atoms.hold();
        // Whatever loading reads or writes, it does again when the executable starts.
        machine.streams.detach_standard();
        loader::state_mut(&mut machine).reporter.collected = Some(Vec::new());
        loader::state_mut(&mut machine).encoding = self.sources.encoding;
        let goal =
            launch.prepare(&mut machine, mode).map_err(|stop| format!("{stop} as it loaded"))?;
        Ok(Loaded { machine, goal: goal.map(|goal| goal.pred) })
    }
}

fn same_file(name: &str, path: &Path) -> bool {
    let identity = |path: &Path| fs::metadata(path).ok().filter(|it| it.is_file());
    let both = identity(name.as_ref()).zip(identity(path));
    both.is_some_and(|(one, other)| (one.dev(), one.ino()) == (other.dev(), other.ino()))
}
