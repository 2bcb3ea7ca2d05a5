//! Runs benchmarks side by side on our engines and on other Prolog systems, checks that their
//! answers agree, and reports the figures against our targets. See `docs/performance.md`.

mod chart;
mod lab;
mod page;
mod process;
mod program;
mod report;
mod suites;
mod system;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::lab::{Effort, Lab};
use crate::suites::SUITES;
use crate::system::{System, Tools};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Compares tllp-jit with GNU Prolog's native code and SWI-Prolog.
#[derive(Parser)]
struct Options {
    /// The suites to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(SUITES.iter().map(|suite| suite.name)))]
    suites: Vec<String>,
    /// Run only the benchmarks whose name contains one of these
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// The systems to compare [default: all that are installed]
    #[arg(long, value_delimiter = ',')]
    systems: Vec<System>,
    /// Take fewer and shorter samples
    #[arg(long)]
    quick: bool,
    /// The executable to measure [default: a release build of this checkout]
    #[arg(long, value_name = "PATH")]
    tllp: Option<PathBuf>,
    /// Rewrite the suites' summaries in docs/performance.md, and its chart
    #[arg(long, conflicts_with_all = ["only", "quick", "systems"])]
    write: bool,
    /// Show each command, to run it again under a profiler
    #[arg(long, short)]
    verbose: bool,
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: Options) -> Result<()> {
    let tools = tools(options.tllp, options.verbose)?;
    process::limit_cpu_time()?;
    let systems = tools.installed(&options.systems);
    let effort = if options.quick { Effort::QUICK } else { Effort::FULL };
    let mut lab = Lab::new(tools, systems, options.only, effort);
    let chosen = |name| options.suites.is_empty() || options.suites.iter().any(|s| s == name);
    for suite in SUITES.iter().filter(|suite| chosen(suite.name)) {
        let faults = lab.faults();
        let report = (suite.run)(&mut lab)?;
        if report.is_empty() {
            continue;
        }
        println!("\n## {}\n\n{report}", suite.title);
        // Figures are published only if every answer was right.
        if options.write && lab.faults() == faults {
            page::rewrite(&workspace().join("docs"), suite, &report)?;
        }
    }
    match lab.faults() {
        0 => Ok(()),
        faults => Err(format!("{faults} runs failed or gave a different answer").into()),
    }
}

fn tools(tllp: Option<PathBuf>, verbose: bool) -> Result<Tools> {
    let own_path = env::current_exe()?;
    let target = own_path.ancestors().nth(2).ok_or("this program is not in a target folder")?;
    let tllp = match tllp {
        Some(path) => fs::canonicalize(&path).map_err(|e| format!("{}: {e}", path.display()))?,
        None => {
            let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
            cargo.current_dir(workspace()).args(["build", "--release", "-p", "tllp-jit"]);
            if !cargo.status()?.success() {
                return Err("tllp-jit does not build".into());
            }
            target.join("release/tllp-jit")
        }
    };
    let folder = target.join("benchmarks");
    fs::create_dir_all(&folder)?;
    Ok(Tools { tllp, folder, verbose })
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}
