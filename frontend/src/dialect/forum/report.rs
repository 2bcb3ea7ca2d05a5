//! Shows an analysis: its rounds as text, and its graph for Graphviz.

use super::counts::Sequent;
use super::graph::{Graph, Size};
use super::rule::{Rule, Side};
use crate::Atoms;

/// A line for each of `sizes`: the initial graph, and then each round.
pub fn rounds(sizes: &[Size], graph: &Graph) -> String {
    let line = |(round, Size { nodes, arcs }): (usize, &Size)| match round {
        0 => format!("initial: {nodes} nodes, {arcs} arcs\n"),
        _ => format!("round {round}: {nodes} nodes, {arcs} arcs\n"),
    };
    let lines: String = sizes.iter().enumerate().map(line).collect();
    if graph.is_unprovable() { lines + "unprovable\n" } else { lines }
}

/// A box for each node and a point for each arc, from which its premises branch.
pub fn dot(graph: &Graph, rules: &[Rule], atoms: &Atoms) -> String {
    let mut lines = vec!["node [shape=box];".to_owned()];
    if graph.is_unprovable() {
        lines.push("label=\"unprovable\";".to_owned());
    }
    for (id, node) in graph.nodes.iter().enumerate() {
        let Some(node) = node else { continue };
        let style = if graph.roots.contains(&id) { ", peripheries=2" } else { "" };
        lines.push(format!("n{id} [label=\"{}\"{style}];", escape(&sequent(node, atoms))));
    }
    for (id, arc) in graph.arcs.iter().enumerate() {
        let source = rules[arc.rule].span;
        let label = source.map_or("identity".to_owned(), |span| format!("line {}", span.line));
        lines.push(format!("a{id} [shape=point];"));
        lines.push(format!("n{} -> a{id} [label=\"{label}\", arrowhead=none];", arc.from));
        lines.extend(arc.to.iter().map(|to| format!("a{id} -> n{to};")));
    }
    format!("digraph proofs {{\n  {}\n}}\n", lines.join("\n  "))
}

fn sequent(sequent: &Sequent, atoms: &Atoms) -> String {
    let [left, right] = [Side::Assumption, Side::Goal].map(|side| {
        let entries = sequent.entries().iter().filter(|entry| entry.0.side == side);
        let show =
            entries.map(|(place, counts)| format!("{}{}", atoms.text(place.name), counts.mark()));
        show.collect::<Vec<_>>().join(", ")
    });
    format!("{left} ⊢ {right}").trim().to_owned()
}

/// `text` as it must be written between the quotes of a label.
fn escape(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
