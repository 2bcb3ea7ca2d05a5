//! Loading programs: files, clauses, directives, modules, dialects and queries.
//!
//! The loader reports every problem as a diagnostic and goes on, so that one run shows them all. Only
//! a [`tllp_store::Stop`], such as `halt/1` in a directive, ends a load early.

mod builtins;
mod bundle;
mod clauses;
mod determinism;
mod dialects;
mod directives;
mod exhaustion;
mod files;
pub(crate) mod libraries;
mod modes;
mod modules;
mod pnml;
mod queries;
mod report;
mod tabling;
mod transcript;

pub(crate) use builtins::BUILTINS;
use builtins::expect_source;
pub(crate) use bundle::{Bundle, bundle};
use clauses::{check_body, check_resources, declare_resources, expand, load_expanded, load_term};
pub use dialects::with_dialect;
use dialects::{read_dialect, select_dialect};
use directives::{conditional_compilation, directive, run_directive};
pub use files::{changed_files, consult, ensure_loaded, find_source, load_file, load_text};
use files::{include, note_module, read_terms, reload};
use modules::{declare_module, import_all, import_some};
pub use queries::{
    PreparedQuery, answer_text, open_prepared, prepare_command, prepare_query, read_query,
};
pub(crate) use queries::{forget_query_text, read_goal, translate_query};
pub use report::{Reporter, report, site_span, uncaught};
use report::{blame_span, check_time, exception_for, reported};
use tabling::{declare_tabled, rename_if_tabled};
pub use transcript::{Statement, Transcript};

use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use tllp_engine::Machine;
use tllp_frontend::dialect::{self, Dialect};
use tllp_frontend::{Atom, Compat, Encoding, FileId, Term, names};
use tllp_store::{Functor, Stop};

pub type Loaded<T = ()> = Result<T, Stop>;

/// Which directives a load runs.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Mode {
    /// All of them, whatever errors there have been.
    #[default]
    Consult,
    /// All of them until the first error, and declarations from then on.
    Run,
    /// The same, but not the goals of `initialization/1`.
    Rehearse,
    /// Only declarations, such as `op/3` and `dynamic/1`.
    Inspect,
}

#[derive(Default)]
pub struct Loader {
    pub mode: Mode,
    /// For files that do not say what theirs is.
    pub encoding: Option<Encoding>,
    pub dialect_options: dialect::Options,
    pub reporter: Reporter,
    /// What has been read, if it is wanted.
    pub transcript: Option<Transcript>,
    /// The goals of the `initialization` directives that have been seen.
    pub initializations: Vec<Term>,
    /// The translator of the dialect in use, with the extension that chose it.
    dialect: Option<(String, Box<dyn Dialect>)>,
    /// The files being loaded, innermost last.
    active: Vec<Active>,
    files: FxHashMap<PathBuf, File>,
    pub(crate) bundle: Bundle,
    /// Each name by which a file has been asked for, oldest first.
    asked: Vec<PathBuf>,
    /// Bodies that add resources, with their modules. They are checked at the end of the load, since
    /// the program may yet define `-<>` or `=>` itself. The first `declared` have had their heads
    /// declared.
    unchecked: Vec<(Atom, Term)>,
    declared: usize,
    /// Whether the `initialization` goals that are running are those of a file in SWI-Prolog's mode.
    initializes_leniently: bool,
    /// The name that the clauses of each tabled predicate get, until the load ends.
    tabled: FxHashMap<(Atom, Functor), Atom>,
}

/// The loader of a machine.
pub fn state(m: &Machine) -> &Loader {
    m.find_extension().expect("a machine is made with its loader")
}

pub fn state_mut(m: &mut Machine) -> &mut Loader {
    m.extension()
}

/// A file that has been loaded.
struct File {
    id: FileId,
    /// The module that it declares, if it does.
    module: Option<Atom>,
    modified: Option<SystemTime>,
    /// Whether Ctrl-C or a time limit has ended its loading.
    was_cut_short: bool,
}

/// A file that is being loaded or included.
struct Active {
    path: PathBuf,
    id: FileId,
    compat: Compat,
    /// The file that its predicates belong to, which for an included file is the including one.
    owner: FileId,
    module: Atom,
    /// Goals to run when it is loaded, with their modules.
    initializations: Vec<(Atom, Term)>,
    conditions: Vec<directives::Condition>,
    /// The predicates that it has declared `det`, with their modules.
    deterministic: Vec<(Atom, Functor)>,
}

impl Loader {
    /// The module that clauses go to.
    pub fn module(&self) -> Atom {
        self.active.last().map_or(names::USER, |active| active.module)
    }

    /// Whether a file is in the dialect that is in use.
    fn is_in_dialect(&self, path: &Path) -> bool {
        self.dialect
            .as_ref()
            .is_some_and(|(extension, _)| tllp_frontend::dialect::extension_of(path) == *extension)
    }

    /// The file being loaded, by its full name.
    pub(crate) fn current_file(&self) -> Option<PathBuf> {
        self.active
            .last()
            .map(|active| std::path::absolute(&active.path).unwrap_or(active.path.clone()))
    }

    fn runs_goals(&self) -> bool {
        match self.mode {
            Mode::Consult => true,
            Mode::Run | Mode::Rehearse => self.reporter.errors == 0,
            Mode::Inspect => false,
        }
    }
}
