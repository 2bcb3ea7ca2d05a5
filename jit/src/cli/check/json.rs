//! Diagnostics for editors and scripts.

use serde_json::{Value, json};
use tllp_frontend::{Diagnostic, Severity, Sources, Span};

/// An array with a diagnostic on each line.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let lines: Vec<String> =
        diagnostics.iter().map(|it| format!("\n{}", object(it, sources))).collect();
    format!("[{}{}]\n", lines.join(","), if lines.is_empty() { "" } else { "\n" })
}

fn object(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let mut object = placed(&diagnostic.message, diagnostic.span, sources);
    object["severity"] = json!(match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    });
    object["help"] = json!(diagnostic.help);
    object["labels"] =
        diagnostic.labels.iter().map(|(span, text)| placed(text, *span, sources)).collect();
    object
}

/// Lines and columns count characters, from 1. The end is just past the last character.
fn placed(message: &str, span: Span, sources: &Sources) -> Value {
    let source = sources.get(span.file);
    let text = source.map(|source| &*source.text);
    let column =
        |offset: u32| Some(text?.get(..offset as usize)?.rsplit('\n').next()?.chars().count() + 1);
    let marked = text.and_then(|text| text.get(span.start as usize..span.end as usize));
    json!({
        "message": message,
        "file": source.map(|source| &source.name),
        "line": source.map(|_| span.line),
        "column": column(span.start),
        "end_line": marked.map(|marked| span.line as usize + marked.matches('\n').count()),
        "end_column": column(span.end),
    })
}
