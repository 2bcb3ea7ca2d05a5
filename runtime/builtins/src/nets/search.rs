//! Visits each state of a net once, breadth first.
//!
//! The depth of a state is a number of firings, so a state that follows another by the passing of time
//! jumps the queue. States keep their parents but not their arcs: a trace comes from visiting the
//! states on its path again.

use super::findings::{Findings, Graph, Progress};
use super::marking::Marking;
use super::options::Options;
use super::out_of;
use super::rule::{Firing, SavedFiring};
use super::space::{Effect, Space};
use super::states::State;
use super::tokens::{Give, too_large};
use rustc_hash::FxHashSet;
use tllp_engine::Machine;
use tllp_store::{Result, Store};

/// In tokens of states.
const WORK_BETWEEN_POLLS: usize = 1 << 16;

/// The way back from a state that was looked for.
struct Path {
    /// The states still to reach, the next one last.
    states: Vec<State>,
    /// Whether an arc to the next has been found.
    has_step: bool,
    tick: i64,
}

pub struct Search {
    pub space: Space,
    pub findings: Findings,
    /// Memory that counts against the limit beside its own.
    pub other_bytes: usize,
    max_states: usize,
    /// The next state in the order of finding, and where those of its depth end.
    queue: State,
    depth_end: State,
    /// The state that time has led to, and those that have jumped the queue in this way.
    urgent: Option<State>,
    visited_early: FxHashSet<State>,
    /// Whether the current state has an arc.
    has_arc: bool,
    path: Option<Path>,
    progress: Progress,
    work: usize,
    effect: Effect,
}

impl Search {
    pub fn new(options: &Options) -> Self {
        Self {
            space: Space::default(),
            findings: Findings::new(options.is_set("$graph")),
            other_bytes: 0,
            max_states: options.count("max_states").map_or(usize::MAX, |limit| limit as usize),
            queue: 0,
            depth_end: 0,
            urgent: None,
            visited_early: FxHashSet::default(),
            has_arc: false,
            path: None,
            progress: Progress::new(options.is_set("$progress")),
            work: 0,
            effect: Effect::default(),
        }
    }

    pub fn start(
        &mut self,
        store: &mut Store,
        marking: &mut Marking,
        gives: &[Give],
    ) -> Result<()> {
        let mut effect = Effect::default();
        let firing = Firing { rule: 0, name: None, claims: &[], gives };
        self.space.effect_of(marking, firing, &mut effect);
        self.add(store, marking, &effect)?;
        self.depth_end = self.space.states.end();
        Ok(())
    }

    /// Counts the work of reading or writing a state, and now and then shows progress and looks for signals.
    #[inline]
    fn poll(&mut self, m: &mut Machine) -> Result<()> {
        self.work += 1 + self.space.marked.len();
        if self.work < WORK_BETWEEN_POLLS {
            return Ok(());
        }
        self.work = 0;
        self.progress.show(m, || self.findings.summary(self.space.states.count()));
        m.store.check_interrupt()
    }

    /// Makes the next state the current one, and says whether there is one.
    #[inline]
    pub fn enter(&mut self, m: &mut Machine, marking: &mut Marking) -> Result<bool> {
        self.poll(m)?;
        self.has_arc = false;
        if let Some(path) = &mut self.path {
            if !std::mem::take(&mut path.has_step) {
                let error = m.store.error_of("existence_error", &["trace", "again"], &[]);
                return Err(m.store.explain(error, "a goal of a rule has changed its answers"));
            }
            self.urgent = path.states.pop().filter(|_| !path.states.is_empty());
        }
        if let Some(state) = self.urgent.take() {
            self.space.enter(marking, state);
            return Ok(true);
        }
        while self.path.is_none() && self.queue < self.space.states.end() {
            if self.queue == self.depth_end {
                self.findings.depth += 1;
                self.depth_end = self.space.states.end();
            }
            self.queue = self.space.enter(marking, self.queue);
            if self.visited_early.is_empty() || !self.visited_early.remove(&self.space.current) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes an arc of the current state. Only a trace or a graph needs its `firing`.
    #[inline(always)]
    pub fn follow(
        &mut self,
        m: &mut Machine,
        marking: &mut Marking,
        effect: &Effect,
        firing: impl FnOnce(&mut Machine) -> SavedFiring,
    ) -> Result<()> {
        self.has_arc = true;
        let known = self.space.find(marking, effect);
        if let Some(path) = &mut self.path {
            if !path.has_step && known == path.states.last().copied() {
                path.has_step = true;
                self.findings.trace.push((path.tick, firing(m)));
            }
            return Ok(());
        }
        let next = match known {
            Some(state) => state,
            None => self.poll(m).and_then(|()| self.add(&mut m.store, marking, effect))?,
        };
        self.findings.arcs += 1;
        if let Some(graph) = &mut self.findings.graph {
            graph.firings.push((self.space.current, next, firing(m).name));
            self.check_memory(&mut m.store, marking)?;
        }
        Ok(())
    }

    fn add(&mut self, store: &mut Store, marking: &mut Marking, effect: &Effect) -> Result<State> {
        if self.space.states.count() == self.max_states {
            return Err(out_of(store, "states", &self.progress()));
        }
        self.check_memory(store, marking)?;
        self.space.add(marking, effect).ok_or_else(|| too_large(store, "a count"))
    }

    #[inline]
    pub fn check_memory(&self, store: &mut Store, marking: &Marking) -> Result<()> {
        let graph = self.findings.graph.as_ref().map_or(0, Graph::bytes);
        let bytes = self.space.bytes() + graph + self.other_bytes + marking.bytes();
        if bytes + store.bytes_in_use() > store.memory_limit() {
            return Err(out_of(store, "memory", &self.progress()));
        }
        Ok(())
    }

    /// Lets time pass if no rule has fired, and says whether the search has met a deadlock.
    #[inline]
    pub fn leave(&mut self, store: &mut Store, marking: &mut Marking) -> Result<bool> {
        if self.has_arc {
            return Ok(false);
        }
        let mut effect = std::mem::take(&mut self.effect);
        let Some(ticks) = self.space.wait(marking, &mut effect) else {
            self.findings.note_deadlock(self.space.current);
            return Ok(self.path.is_none());
        };
        let known = self.space.find(marking, &effect);
        if let Some(path) = &mut self.path {
            path.has_step = known == path.states.last().copied();
            path.tick = path.tick.saturating_add(ticks);
            return Ok(false);
        }
        let next = known.map_or_else(|| self.add(store, marking, &effect), Ok)?;
        if next >= self.depth_end && self.visited_early.insert(next) {
            self.space.states.set_parent(next, self.space.current);
            self.urgent = Some(next);
        }
        if let Some(graph) = &mut self.findings.graph {
            graph.waits.push((self.space.current, next, ticks));
        }
        self.effect = effect;
        Ok(false)
    }

    /// From now on it visits only the states on the way to the current one.
    pub fn retrace(&mut self) {
        let parent = |&state: &State| (state > 0).then(|| self.space.states.parent(state));
        let states = std::iter::successors(Some(self.space.current), parent).collect();
        self.findings.found = Some(self.space.current);
        self.path = Some(Path { states, has_step: true, tick: 0 });
    }

    pub fn is_retracing(&self) -> bool {
        self.path.is_some()
    }

    /// How far it has got.
    pub fn progress(&self) -> String {
        let summary = self.findings.summary(self.space.states.count());
        format!("stopped after {summary}, so there is no verdict")
    }

    /// Clears what it has shown on the terminal.
    pub fn end(&mut self, m: &mut Machine) {
        self.progress.clear(m);
    }
}
