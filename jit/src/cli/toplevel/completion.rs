//! What Tab completes: the name of a predicate, or inside quotes the name of a file.

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::{Context, Helper, highlight, hint, validate};
use std::collections::BTreeSet;
use tllp_runtime::Machine;

pub struct Names(BTreeSet<String>);

impl Names {
    pub fn of(machine: &Machine) -> Self {
        Self(machine.known_predicates().map(|(name, ..)| name.to_owned()).collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..position];
        if before.matches('\'').count() % 2 == 1 {
            let (start, files) = FilenameCompleter::new().complete_path(line, position)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let typed = &before[start..];
        let names = self.0.iter().filter(|name| !typed.is_empty() && name.starts_with(typed));
        Ok((start, names.cloned().collect()))
    }
}

impl hint::Hinter for Names {
    type Hint = String;
}

impl highlight::Highlighter for Names {}
impl validate::Validator for Names {}
impl Helper for Names {}
