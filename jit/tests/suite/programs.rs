//! Tests as data: each program with an expected output runs in every mode.
//!
//! Beside `NAME.out` may stand `NAME.in`, the standard input, and `NAME.err`, each of whose lines
//! must appear on standard error. A program's opening comment may hold these lines:
//!
//! ```text
//! % args: -g "queens(6, Qs)" --all
//! % status: 1
//! % stress: no
//! ```

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, iter, thread};

use crate::support::{Mode, Run, in_workspace};

const EXTENSIONS: [&str; 6] = ["pl", "tllp", "llp", "forum", "andor", "cfl"];

#[test]
fn examples() {
    let folder = in_workspace("examples");
    let programs = entries(&folder).into_iter().filter(|path| is_program(path));
    check_all(programs.map(|program| {
        let output = folder.join("expected").join(program.file_name().unwrap());
        Case { program, output: output.with_extension("out"), executable: Mode::ALL_NATIVE }
    }));
}

#[test]
fn test_programs() {
    let mut pending = vec![in_workspace("jit/tests/programs")];
    let mut cases = vec![];
    while let Some(path) = pending.pop() {
        let output = path.with_extension("out");
        if path.is_dir() {
            pending.extend(entries(&path));
        } else if is_program(&path) && output.exists() {
            // A program with no output of its own is there for another one to load.
            cases.push(Case { program: path, output, executable: Mode::AOT });
        }
    }
    check_all(cases.into_iter());
}

/// Checks the cases whose path holds `TLLP_TEST_ONLY`, and reports every failure.
fn check_all(cases: impl Iterator<Item = Case>) {
    let filter = env::var("TLLP_TEST_ONLY").unwrap_or_default();
    let chosen: Vec<_> = cases.filter(|c| c.program.to_string_lossy().contains(&filter)).collect();
    assert!(!chosen.is_empty() || !filter.is_empty(), "no programs were found");
    // These tests outlast the others, so each takes two threads.
    let next = AtomicUsize::new(0);
    let work = || -> Vec<String> {
        iter::from_fn(|| chosen.get(next.fetch_add(1, Ordering::Relaxed)))
            .filter_map(|case| {
                Some(format!("=== {}: {}", case.program.display(), case.check().err()?))
            })
            .collect()
    };
    let failures = thread::scope(|scope| {
        let other = scope.spawn(work);
        [work(), other.join().expect("the other thread's cases")].concat()
    });
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

struct Case {
    program: PathBuf,
    output: PathBuf,
    executable: Mode,
}

impl Case {
    fn check(&self) -> Result<(), String> {
        let source = fs::read(&self.program).map_err(|error| error.to_string())?;
        let source = String::from_utf8_lossy(&source);
        let setting = |key: &str| {
            let mut comment = source.lines().map_while(|line| line.strip_prefix('%'));
            comment.find_map(|line| line.trim().strip_prefix(key)).map(str::trim)
        };
        let status = setting("status:").map_or(0, |text| text.parse().expect("an exit status"));
        let args = words(setting("args:").unwrap_or_default());
        let mut modes =
            if setting("stress:") == Some("no") { Mode::unstressed() } else { Mode::all() };
        if env::var_os("TLLP_TEST_MODES").is_none() && cfg!(not(no_runtime_library)) {
            modes.push(self.executable);
        }
        // `build` lacks some options of `run`, and stops at errors in the text before any directive.
        if status == 2 && has_errors(&self.program) || args.iter().any(is_run_only) {
            modes.retain(|mode| !mode.builds);
        }
        // A program that is too big for stress is too slow for emulation.
        modes.retain(|mode| !mode.aarch64 || setting("stress:") != Some("no"));
        if modes.is_empty() {
            return Ok(());
        }
        let stdout = fs::read_to_string(&self.output)
            .map_err(|error| format!("{}: {error}", self.output.display()))?;
        let messages = fs::read_to_string(self.output.with_extension("err")).unwrap_or_default();
        Run::new(&["run", &self.program.to_string_lossy()])
            .args(&args)
            .stdin(fs::read(self.output.with_extension("in")).unwrap_or_default())
            .agreed(&modes)?
            .check(status, &stdout, &messages.lines().collect::<Vec<_>>())
    }
}

fn has_errors(program: &Path) -> bool {
    Run::new(&["dump", &program.to_string_lossy()]).once().status != Ok(0)
}

fn is_run_only(arg: &&str) -> bool {
    let shared = ["--", "--all", "--max-answers", "--memory-limit", "--encoding", "--no-analysis"];
    arg.starts_with("--") && !shared.contains(arg)
}

/// Splits at spaces, except between double quotes.
fn words(line: &str) -> Vec<&str> {
    let mut words = vec![];
    for (index, part) in line.split('"').enumerate() {
        if index % 2 == 1 { words.push(part) } else { words.extend(part.split_whitespace()) }
    }
    words
}

fn is_program(path: &Path) -> bool {
    EXTENSIONS.iter().any(|extension| path.extension().is_some_and(|own| own == *extension))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("a folder of programs");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("a folder's entry").path()).collect();
    paths.sort();
    paths
}
