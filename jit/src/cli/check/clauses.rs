//! Warnings about the way that clauses are written.

use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, FileId, Span, Variable, clause, names};
use tllp_ir::PredId;
use tllp_runtime::loader::Transcript;
use tllp_runtime::spelling;

/// How many of a clause's variables a singleton is compared with.
const MAX_COMPARED: usize = 100;

pub fn singletons(transcript: &Transcript) -> impl Iterator<Item = Diagnostic> {
    transcript.variables.iter().flat_map(|variables| {
        let lonely = variables.iter().filter(|it| it.occurrences == 1 && !it.name.starts_with('_'));
        lonely.map(|variable| singleton(variable, variables))
    })
}

fn singleton(Variable { name, span, .. }: &Variable, all: &[Variable]) -> Diagnostic {
    let others = all.iter().take(MAX_COMPARED).filter(|other| other.name != *name);
    let close = others.filter_map(|other| Some((spelling::slips(name, &other.name)?, &other.name)));
    let help = match close.min() {
        Some((_, other)) => format!("did you mean `{other}`? If not, call it `_{name}`"),
        None => format!("call it `_{name}` if that is intended"),
    };
    Diagnostic::warning(*span, format!("singleton variable `{name}`")).with_help(help)
}

/// Each clause that takes up a predicate again, after those of another.
pub fn scattered(transcript: &Transcript, machine: &Machine) -> Vec<Diagnostic> {
    // The clauses that one term expands to have its span, and are not the user's to arrange.
    let expands = machine.expanders(names::TERM_EXPANSION).next().is_some();
    let mut latest: FxHashMap<(FileId, PredId), Span> = FxHashMap::default();
    let mut current: FxHashMap<FileId, PredId> = FxHashMap::default();
    let mut warnings = Vec::new();
    for statement in &transcript.statements {
        let Some(pred) = statement.pred else { continue };
        let (whole, span) = (statement.term.span, clause::split(&statement.term).0.span);
        if expands && statement.term.args().first().is_none_or(|arg| arg.span == whole) {
            continue;
        }
        let is_resumed = current.insert(span.file, pred) != Some(pred);
        let is_declared = machine.program[pred].discontiguous || machine.program[pred].multifile;
        if let Some(earlier) =
            latest.insert((span.file, pred), span).filter(|_| is_resumed && !is_declared)
        {
            let name = machine.pred_name(pred);
            warnings.push(
                Diagnostic::warning(
                    span,
                    format!("the clauses of {name} are scattered, not together"),
                )
                .with_label(earlier, "the one before it is here")
                .with_help(format!("move this clause, or declare `:- discontiguous {name}.`")),
            );
        }
    }
    warnings
}
