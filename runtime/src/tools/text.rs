//! Goals and resources as short text, at a cost that does not grow with their size.

use super::clauses_of;
use tllp_engine::Machine;
use tllp_engine::resources::Id;
use tllp_frontend::Span;
use tllp_frontend::clause::Lifetime;
use tllp_store::Cell;
use tllp_values::writer::{WriteOptions, variable_name};

/// How many nodes of one argument are shown, how many arguments, and how many bytes in all.
const MAX_NODES: usize = 24;
const MAX_ARGUMENTS: usize = 24;
const MAX_BYTES: usize = 400;

/// A copy of a goal, with `...` for what is too far inside. It shares the unbound variables.
pub(super) fn abridged(m: &mut Machine, goal: Cell) -> Cell {
    let Some(goal) = goal.as_compound() else { return goal.deref() };
    let args = goal.args().take(MAX_ARGUMENTS);
    let mut args: Vec<Cell> = args.map(|arg| abridge(m, arg, &mut { MAX_NODES })).collect();
    args.extend((goal.arity() > MAX_ARGUMENTS).then(|| m.store.atom("...")));
    m.store.compound(goal.name(), &args)
}

fn abridge(m: &mut Machine, term: Cell, nodes: &mut usize) -> Cell {
    let Some(compound) = term.as_compound() else {
        *nodes = nodes.saturating_sub(1);
        return term.deref();
    };
    if *nodes == 0 || compound.arity() > MAX_ARGUMENTS {
        return m.store.atom("...");
    }
    *nodes -= 1;
    let args: Vec<Cell> = compound.args().map(|arg| abridge(m, arg, nodes)).collect();
    m.store.compound(compound.name(), &args)
}

/// A goal on one line. Its variables are `_A`, `_B` and so on, wherever the engine has put them.
pub(super) fn goal_text(m: &mut Machine, goal: Cell) -> String {
    let heap_mark = m.store.heap_mark();
    let goal = abridged(m, goal);
    let variables = m.store.term_variables(goal).into_iter().zip(0..);
    let named = variables.map(|(it, n)| (it, m.store.intern(&format!("_{}", variable_name(n)))));
    let options = WriteOptions { variable_names: named.collect(), ..WriteOptions::writeq() };
    let mut text = m.term_text(goal, &options);
    m.store.discard_terms_since(heap_mark);
    if text.len() > MAX_BYTES {
        text.replace_range(text.floor_char_boundary(MAX_BYTES).., "...");
    }
    text
}

/// One clause of a resource. A rule shows only its head.
pub(super) fn clause_text(m: &mut Machine, id: Id) -> String {
    let entry = m.resources.entry(id);
    let head = goal_text(m, entry.head);
    if entry.is_rule { format!("{head} :- ...") } else { head }
}

/// A resource with all its clauses.
pub(super) fn resource_text(m: &mut Machine, id: Id) -> String {
    clauses_of(m, id)
        .into_iter()
        .rev()
        .take(MAX_ARGUMENTS)
        .map(|id| clause_text(m, id))
        .collect::<Vec<_>>()
        .join(" & ")
}

/// When a resource may be used, to follow the word "usable".
pub(super) fn lifetime_text(m: &Machine, id: Id) -> String {
    let entry = m.resources.entry(id);
    match entry.lifetime {
        Lifetime::Exact => format!("once, at tick {}", entry.time),
        Lifetime::Lasting => format!("once, from tick {}", entry.time),
        Lifetime::Unlimited => format!("any number of times, from tick {}", entry.time),
    }
}

/// `file:line`.
pub fn place_text(m: &Machine, span: Span) -> String {
    match m.sources.get(span.file) {
        Some(source) => format!("{}:{}", source.name, span.line),
        None => "run time".to_owned(),
    }
}
