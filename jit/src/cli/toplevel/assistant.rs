//! What the line editor knows of Prolog: which names Tab completes, and where a query ends.

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper, Result};
use std::collections::BTreeSet;
use tllp_engine::Machine;
use tllp_frontend::{Atoms, FileId, Ops, ReadOptions, Reader};
use tllp_runtime::spelling;

pub struct Assistant {
    predicates: BTreeSet<String>,
    /// Whether the text starts a query, so that it can be told whether it also ends one.
    starts_query: bool,
}

impl Assistant {
    pub fn new(machine: &Machine, starts_query: bool) -> Self {
        let predicates =
            spelling::known_predicates(machine).map(|(name, ..)| name.to_owned()).collect();
        Self { predicates, starts_query }
    }
}

/// Completes the name of a predicate, or inside quotes that of a file.
impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context) -> Result<(usize, Vec<String>)> {
        let before = &line[..position];
        if before.matches('\'').count() % 2 == 1 {
            let (start, files) = FilenameCompleter::new().complete_path(line, position)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let typed = &before[start..];
        let names =
            self.predicates.iter().filter(|name| !typed.is_empty() && name.starts_with(typed));
        Ok((start, names.cloned().collect()))
    }
}

/// Enter starts another line of a query that has no full stop yet.
impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> Result<ValidationResult> {
        let mut atoms = Atoms::default();
        let (ops, mut reader) =
            (Ops::new(&mut atoms), Reader::new(context.input(), FileId::default()));
        let has_begun = reader.next_term(&mut atoms, &ops, &ReadOptions::default()).is_some();
        let is_reply = context.input().trim() == ";";
        Ok(if self.starts_query && has_begun && reader.is_incomplete() && !is_reply {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

/// Says why a new line has no answer above it.
impl Hinter for Assistant {
    type Hint = String;

    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<String> {
        (position == line.len() && line.ends_with('\n'))
            .then(|| "% end the query with a full stop".into())
    }
}

impl Highlighter for Assistant {}

impl Helper for Assistant {}
