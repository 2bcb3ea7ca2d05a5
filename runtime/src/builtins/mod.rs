//! The built-in predicates that are written in Rust.
//!
//! Each is declared once, in the `BUILTINS` table of the file for its topic. Both engines, `help/1`
//! and the reference manual are driven by these tables. Predicates that call goals or have several
//! answers are written in Prolog, under `library/`, on top of internal ones whose names start with
//! `$`.

mod declare;

pub use declare::{Builtin, Deterministic, Run, Topic, det, test};

/// Every topic, in the order of the manual.
pub const TOPICS: &[Topic] = &[
    // One line a topic: Topic { title: "Atoms and text", builtins: text::BUILTINS },
];
