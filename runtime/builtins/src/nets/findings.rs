//! What an exploration has found, as a line of progress and as its report.

use super::marking::Marking;
use super::properties;
use super::rule::{Change, Rule, SavedFiring};
use super::space::Space;
use super::states::State;
use std::time::{Duration, Instant};
use tllp_engine::Machine;
use tllp_store::{Cell, Result, Store, StoredTerm};

#[derive(Default)]
pub struct Findings {
    pub arcs: u64,
    deadlocks: u64,
    /// How many firings lead to the states that are being visited.
    pub depth: u64,
    /// The state that was looked for, and the firings that lead to it, with their ticks.
    pub found: Option<State>,
    pub trace: Vec<(i64, SavedFiring)>,
    pub graph: Option<Graph>,
}

#[derive(Default)]
pub struct Graph {
    /// From a state to a state by a rule's name, or by some ticks.
    pub firings: Vec<(State, State, StoredTerm)>,
    pub waits: Vec<(State, State, i64)>,
    deadlocks: Vec<State>,
}

impl Findings {
    pub fn new(keeps_graph: bool) -> Self {
        Self { graph: keeps_graph.then(Graph::default), ..Self::default() }
    }

    pub fn note_deadlock(&mut self, state: State) {
        self.deadlocks += 1;
        self.graph.iter_mut().for_each(|graph| graph.deadlocks.push(state));
    }

    pub fn summary(&self, states: usize) -> String {
        let Self { arcs, deadlocks, depth, .. } = self;
        format!("{states} states, {arcs} arcs and {deadlocks} deadlocks, at depth {depth}")
    }

    pub fn report(
        &self,
        m: &mut Machine,
        marking: &mut Marking,
        space: &Space,
        target: Option<&Rule>,
    ) -> Result<Cell> {
        if let Some(state) = self.found {
            let mut steps = Vec::new();
            for (tick, firing) in &self.trace {
                m.store.reserve(2 * self.trace.len())?;
                steps.push(firing.step(m, marking, *tick));
            }
            let report = [
                ("trace", m.store.list(&steps)),
                ("state", space.term(&mut m.store, marking, state)),
            ];
            return Ok(properties(&mut m.store, &report));
        }
        let store = &mut m.store;
        let counts = [
            ("states", space.states.count() as u64),
            ("arcs", self.arcs),
            ("deadlocks", self.deadlocks),
        ];
        let mut report = counts.map(|(name, count)| (name, Cell::int(count as i64))).to_vec();
        report.extend(target.map(|target| ("unseen", unseen_kinds(store, marking, space, target))));
        if let Some(graph) = &self.graph {
            report.extend(graph.properties(store, marking, space)?);
        }
        Ok(properties(store, &report))
    }
}

/// The kinds of token that a target needs and no state has, which may be slips of the pen.
fn unseen_kinds(store: &mut Store, marking: &Marking, space: &Space, target: &Rule) -> Cell {
    let needed = target.conditions.iter().filter(|it| it.change == Change::Rise && it.bound > 0);
    let mut kinds: Vec<usize> = needed.map(|condition| marking.kind(condition.entry)).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let mut tokens = space.states.all().flat_map(|state| space.states.tokens(state));
    while let Some((entry, _)) = tokens.next().filter(|_| !kinds.is_empty()) {
        kinds.retain(|&kind| kind != marking.kind(entry));
    }
    let functors = kinds.iter().filter_map(|&kind| marking.kinds[kind].functor);
    let indicators: Vec<Cell> = functors.map(|functor| store.indicator(functor)).collect();
    store.list(&indicators)
}

impl Graph {
    /// About how much memory its edges take.
    pub fn bytes(&self) -> usize {
        128 * (self.firings.len() + self.waits.len())
    }

    /// Lists of `node(Number, Tokens, IsDeadlock)`, `edge(From, To, Name)` and `edge(From, To, Ticks)`.
    fn properties(
        &self,
        store: &mut Store,
        marking: &mut Marking,
        space: &Space,
    ) -> Result<[(&'static str, Cell); 3]> {
        let states: Vec<State> = space.states.all().collect();
        let number = |state| Cell::int(states.partition_point(|&it| it < state) as i64);
        let mut deadlocks = self.deadlocks.clone();
        deadlocks.sort_unstable();
        let mut node = |&state: &State| {
            let is_deadlock = Cell::int(deadlocks.binary_search(&state).is_ok().into());
            store.reserve(self.bytes() / size_of::<Cell>() + 2 * states.len())?;
            let tokens = space.term(store, marking, state);
            Ok(store.structure("node", &[number(state), tokens, is_deadlock]))
        };
        let nodes: Vec<Cell> = states.iter().map(&mut node).collect::<Result<_>>()?;
        let mut firing = |(from, to, name): &(State, State, StoredTerm)| {
            let name = store.load(name);
            store.structure("edge", &[number(*from), number(*to), name])
        };
        let firings: Vec<Cell> = self.firings.iter().map(&mut firing).collect();
        let mut wait = |&(from, to, ticks): &(State, State, i64)| {
            store.structure("edge", &[number(from), number(to), Cell::int(ticks)])
        };
        let waits: Vec<Cell> = self.waits.iter().map(&mut wait).collect();
        Ok([
            ("nodes", store.list(&nodes)),
            ("firings", store.list(&firings)),
            ("waits", store.list(&waits)),
        ])
    }
}

/// A line on the terminal that a long run keeps up to date.
pub struct Progress {
    /// When to write it next, if ever.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    const PAUSE: Duration = Duration::from_millis(500);
    const CLEAR_LINE: &str = "\r\x1b[K";

    pub fn new(is_wanted: bool) -> Self {
        Self { due: is_wanted.then(|| Instant::now() + Self::PAUSE), is_shown: false }
    }

    pub fn show(&mut self, m: &mut Machine, line: impl FnOnce() -> String) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            m.write_stderr(&format!("{}{}", Self::CLEAR_LINE, line()));
            *self = Self { is_shown: true, ..Self::new(true) };
        }
    }

    pub fn clear(&mut self, m: &mut Machine) {
        if std::mem::take(&mut self.is_shown) {
            m.write_stderr(Self::CLEAR_LINE);
        }
    }
}
