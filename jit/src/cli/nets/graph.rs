//! The states of a net as a Graphviz graph.

use super::Report;
use tllp_builtins::nets::text;
use tllp_engine::Machine;
use tllp_store::Cell;

/// The first state is bold, a deadlock has two borders, and the passing of time is dashed.
pub fn dot(m: &mut Machine, report: Report) -> String {
    let mut dot = String::from("digraph states {\n  node [shape=box];\n");
    for [number, tokens, is_deadlock] in report.rows(m, "nodes") {
        let number = number.int_value();
        let lines: Vec<String> = tokens.elements().map(|it| escape(&text(m, it))).collect();
        let first = if number == 0 { ", style=bold" } else { "" };
        let last = if is_deadlock == Cell::int(1) { ", peripheries=2" } else { "" };
        dot += &format!("  {number} [label=\"{}\"{first}{last}];\n", lines.join("\\n"));
    }
    for (list, sign, style) in [("firings", "", ""), ("waits", "+", ", style=dashed")] {
        for [from, to, label] in report.rows(m, list) {
            let [from, to] = [from, to].map(Cell::int_value);
            let label = escape(&text(m, label));
            dot += &format!("  {from} -> {to} [label=\"{sign}{label}\"{style}];\n");
        }
    }
    dot + "}\n"
}

/// The text as the inside of a quoted label, in which Graphviz also expands entities.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
