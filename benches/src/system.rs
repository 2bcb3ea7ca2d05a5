//! The systems under comparison, and how each is made to run a program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;

use crate::Result;
use crate::process::{self, Usage};
use crate::program::Program;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum System {
    /// tllp-jit run --engine jit
    Jit,
    /// tllp-jit run --engine auto
    Auto,
    /// An executable from tllp-jit build
    Aot,
    /// tllp-jit run --engine emu
    Emu,
    /// GNU Prolog's native code
    Gplc,
    /// SWI-Prolog with -O
    Swipl,
}

impl System {
    pub fn name(self) -> &'static str {
        match self {
            System::Jit => "jit",
            System::Auto => "auto",
            System::Aot => "aot",
            System::Emu => "emu",
            System::Gplc => "gplc",
            System::Swipl => "swipl",
        }
    }

    pub fn is_ours(self) -> bool {
        !matches!(self, System::Gplc | System::Swipl)
    }
}

/// A program that is ready to run.
pub struct Prepared {
    pub command: Command,
    /// The CPU time of its compiler, if it has a separate one.
    pub build_seconds: Option<f64>,
}

pub struct Tools {
    pub tllp: PathBuf,
    /// Holds the sources and executables. They stay there, for profiling.
    pub folder: PathBuf,
    pub verbose: bool,
}

impl Tools {
    /// Those of the `wanted` systems, or of all, that are on this machine.
    pub fn installed(&self, wanted: &[System]) -> Vec<System> {
        let mut systems = System::value_variants().to_vec();
        systems.retain(|system| wanted.is_empty() || wanted.contains(system));
        systems.retain(|system| {
            let found = system.is_ours()
                || process::run(Command::new(system.name()).arg("--version"), "").is_ok();
            if !found {
                eprintln!("{} is not installed: skipped", system.name());
            }
            found
        });
        systems
    }

    pub fn prepare(&self, name: &str, system: System, program: &Program) -> Result<Prepared> {
        let stem = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let executable = self.folder.join(format!("{stem}-{}", system.name()));
        let source = executable.with_extension(program.extension);
        if system == System::Gplc {
            return self.with_gplc(&source, &executable, program);
        }
        fs::write(&source, &program.text)?;
        let mut command =
            Command::new(if system.is_ours() { &self.tllp } else { Path::new("swipl") });
        match system {
            System::Swipl => command.args(["-O", "-q", "-f", "none", "-t", "halt"]),
            System::Aot => command.args(["build", "-o"]).arg(&executable),
            engine => command.args(["run", "--engine", engine.name()]),
        };
        command.args(&program.flags).args(["-g", &program.goal]).arg(&source);
        if system != System::Aot {
            return Ok(Prepared { command, build_seconds: None });
        }
        let build_seconds = Some(self.run(&mut command, "")?.seconds);
        Ok(Prepared { command: Command::new(executable), build_seconds })
    }

    /// Builds only if the source has changed, and remembers how long that took.
    fn with_gplc(&self, source: &Path, executable: &Path, program: &Program) -> Result<Prepared> {
        let text = format!("{}\n:- initialization(({})).\n", program.text, program.goal);
        let record = executable.with_extension("seconds");
        if !record.exists() || fs::read_to_string(source).ok().as_ref() != Some(&text) {
            fs::write(source, text)?;
            let mut gplc = Command::new("gplc");
            gplc.arg("--no-top-level").args(&program.flags).arg("-o").args([executable, source]);
            let build = self.run(&mut gplc, "").inspect_err(|_| drop(fs::remove_file(source)))?;
            fs::write(&record, build.seconds.to_string())?;
        }
        let mut command = Command::new(executable);
        // GNU Prolog has no collector and its stacks do not grow. The sizes are in KiB.
        command.envs([("GLOBALSZ", "1500000"), ("LOCALSZ", "200000"), ("TRAILSZ", "100000")]);
        Ok(Prepared { command, build_seconds: Some(fs::read_to_string(record)?.parse()?) })
    }

    pub fn run(&self, command: &mut Command, input: &str) -> Result<Usage> {
        if self.verbose {
            eprintln!("echo {input:?} | {command:?}");
        }
        process::run(command, input)
    }
}
