//! The built-in predicates that are written in Rust.
//!
//! Each is declared once, in the `BUILTINS` table of the file for its topic. Both engines, `help/1`
//! and the reference manual are driven by these tables. Predicates that call goals or have several
//! answers are written in Prolog, under `library/`, on top of internal ones whose names start with
//! `$`.

mod arithmetic;
mod attributes;
mod comparison;
mod control;
mod database;
mod declare;
mod flags;
mod globals;
mod io;
mod loading;
mod predicates;
mod registry;
mod sorting;
mod system;
mod terms;
mod text;
mod types;

pub use declare::{Builtin, Deterministic, Run, Topic, control, det, function, on_behalf_of, test};
pub(crate) use globals::Globals;
pub use registry::{find, get};
pub(crate) use system::Stopwatch;

/// Every topic, in the order of the manual.
pub const TOPICS: &[Topic] = &[
    Topic { title: "Control", builtins: control::BUILTINS },
    Topic { title: "Resources", builtins: crate::resources::BUILTINS },
    Topic { title: "The database", builtins: database::BUILTINS },
    Topic { title: "Declaring and inspecting predicates", builtins: predicates::BUILTINS },
    Topic { title: "Loading programs", builtins: loading::BUILTINS },
    Topic { title: "Type tests", builtins: types::BUILTINS },
    Topic { title: "Unification and comparison", builtins: comparison::BUILTINS },
    Topic { title: "Making and inspecting terms", builtins: terms::BUILTINS },
    Topic { title: "Arithmetic", builtins: arithmetic::BUILTINS },
    Topic { title: "Sorting", builtins: sorting::BUILTINS },
    Topic { title: "Atoms and numbers as text", builtins: text::convert::BUILTINS },
    Topic { title: "Joining and splitting text", builtins: text::join::BUILTINS },
    Topic { title: "Lengths of text", builtins: text::slice::BUILTINS },
    Topic { title: "Classes of characters", builtins: text::characters::BUILTINS },
    Topic { title: "Streams", builtins: io::streams::BUILTINS },
    Topic { title: "Properties of streams", builtins: io::properties::BUILTINS },
    Topic { title: "Files", builtins: io::files::BUILTINS },
    Topic { title: "Characters, bytes and lines", builtins: io::characters::BUILTINS },
    Topic { title: "Reading terms", builtins: io::read::BUILTINS },
    Topic { title: "Writing terms", builtins: io::write::BUILTINS },
    Topic { title: "Formatted output", builtins: io::format::BUILTINS },
    Topic { title: "Operators", builtins: io::operators::BUILTINS },
    Topic { title: "Global variables", builtins: globals::BUILTINS },
    Topic { title: "Attributed variables", builtins: attributes::BUILTINS },
    Topic { title: "Linear constraints", builtins: crate::solver::builtins::BUILTINS },
    Topic { title: "Help", builtins: crate::manual::BUILTINS },
    Topic { title: "Tracing", builtins: crate::observe::BUILTINS },
    Topic { title: "Embedding", builtins: crate::embed::BUILTINS },
    Topic { title: "Flags", builtins: flags::BUILTINS },
    Topic { title: "Time, memory and the environment", builtins: system::BUILTINS },
];
