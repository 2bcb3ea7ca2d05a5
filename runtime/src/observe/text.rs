//! Goals and resources as short text, at a cost that does not grow with their size.

use crate::Machine;
use crate::resources::Id;
use crate::term::Cell;
use crate::writer::{WriteOptions, variable_name};
use tllp_frontend::clause::Lifetime;
use tllp_frontend::{Span, names};

/// How many nodes of one argument are shown, how many arguments, and how many bytes in all.
const MAX_NODES: usize = 24;
const MAX_ARGUMENTS: usize = 24;
const MAX_BYTES: usize = 400;

impl Machine {
    /// A copy of a goal, with `...` for what is too far inside. It shares the unbound variables.
    pub(super) fn abridged(&mut self, goal: Cell) -> Cell {
        let Some(goal) = goal.as_compound() else { return goal.deref() };
        let args = goal.args().take(MAX_ARGUMENTS);
        let mut args: Vec<Cell> = args.map(|arg| self.abridge(arg, &mut { MAX_NODES })).collect();
        args.extend((goal.arity() > MAX_ARGUMENTS).then(|| self.atom("...")));
        self.compound(goal.name(), &args)
    }

    fn abridge(&mut self, term: Cell, nodes: &mut usize) -> Cell {
        let Some(compound) = term.as_compound() else {
            *nodes = nodes.saturating_sub(1);
            return term.deref();
        };
        if *nodes == 0 || compound.arity() > MAX_ARGUMENTS {
            return self.atom("...");
        }
        *nodes -= 1;
        let args: Vec<Cell> = compound.args().map(|arg| self.abridge(arg, nodes)).collect();
        self.compound(compound.name(), &args)
    }

    /// A goal on one line. Its variables are `_A`, `_B` and so on, wherever the engine has put them.
    pub(super) fn goal_text(&mut self, goal: Cell) -> String {
        let heap_top = self.regs.heap_top;
        let goal = self.abridged(goal);
        let variables = self.term_variables(goal).into_iter().zip(0..);
        let named = variables.map(|(it, n)| (it, self.intern(&format!("_{}", variable_name(n)))));
        let options = WriteOptions { variable_names: named.collect(), ..WriteOptions::writeq() };
        let mut text = self.term_text(goal, &options);
        self.regs.heap_top = heap_top;
        if text.len() > MAX_BYTES {
            text.replace_range(text.floor_char_boundary(MAX_BYTES).., "...");
        }
        text
    }

    /// One clause of a resource. A rule shows only its head.
    pub(super) fn clause_text(&mut self, id: Id) -> String {
        let entry = *self.resources.entry(id);
        let head = self.goal_text(entry.head);
        let is_rule = entry.closure != Cell::atom(names::NIL);
        if is_rule { format!("{head} :- ...") } else { head }
    }

    /// A resource with all its clauses.
    pub(super) fn resource_text(&mut self, id: Id) -> String {
        let mut clauses: Vec<Id> = self.siblings(id).take(MAX_ARGUMENTS).collect();
        clauses.sort_by_key(|&id| std::cmp::Reverse(self.resources.entry(id).serial));
        clauses.into_iter().map(|id| self.clause_text(id)).collect::<Vec<_>>().join(" & ")
    }

    /// When a resource may be used, to follow the word "usable".
    pub(super) fn lifetime_text(&self, id: Id) -> String {
        let entry = self.resources.entry(id);
        match entry.lifetime {
            Lifetime::Exact => format!("once, at tick {}", entry.time),
            Lifetime::Lasting => format!("once, from tick {}", entry.time),
            Lifetime::Unlimited => format!("any number of times, from tick {}", entry.time),
        }
    }

    /// `file:line`.
    pub fn place_text(&self, span: Span) -> String {
        match self.sources.get(span.file) {
            Some(source) => format!("{}:{}", source.name, span.line),
            None => "run time".to_owned(),
        }
    }
}
