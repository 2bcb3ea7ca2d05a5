//! Visits each state of a net once, breadth first.
//!
//! The depth of a state is a number of firings, so a state that follows another by the passing of time
//! jumps the queue. States keep their parents but not their arcs: a trace comes from expanding the
//! states on its path again.

use super::findings::{Findings, Graph, Progress};
use super::marking::Marking;
use super::options::Options;
use super::rule::{Change, Firing, Rule};
use super::space::{Effect, Space};
use super::states::State;
use super::tokens::{Give, too_large};
use super::{Job, out_of};
use rustc_hash::FxHashSet;
use tllp_engine::Machine;
use tllp_store::{Cell, Result, Store};

/// In tokens of states.
const WORK_BETWEEN_POLLS: usize = 1 << 16;

/// What comes next for the current state.
#[derive(Clone, Copy)]
enum Stage {
    /// The initial tokens are still being given.
    Start,
    Enter,
    /// Firing the rules that have no clause.
    Plain,
    /// Firing those that have, from this position among them on.
    Clauses(usize),
    Done,
}

/// The way back from a state that was looked for.
struct Path {
    /// The states still to reach, the next one last.
    states: Vec<State>,
    /// Whether an arc to the next has been found.
    has_step: bool,
    tick: i64,
}

pub struct Explorer {
    space: Space,
    stage: Stage,
    initial: Vec<Give>,
    /// A left side to look for.
    pub target: Option<Rule>,
    wants_deadlock: bool,
    max_states: usize,

    /// The effect of each rule without a clause.
    effects: Vec<Effect>,
    /// Those rules by an entry that they need, and those that need none.
    by_entry: Vec<Vec<u32>>,
    sources: Vec<u32>,
    with_clauses: Vec<usize>,

    /// The next state in the order of finding, and where those of its depth end.
    queue: State,
    depth_end: State,
    /// The state that time has led to, and those that have jumped the queue in this way.
    urgent: Option<State>,
    visited_early: FxHashSet<State>,
    /// Whether the current state has an arc.
    has_arc: bool,
    path: Option<Path>,

    findings: Findings,
    progress: Progress,
    work: usize,
    enabled: Vec<u32>,
    effect: Effect,
}

impl Explorer {
    pub fn new(
        rules: &[Rule],
        target: Option<Rule>,
        marking: &mut Marking,
        options: &Options,
    ) -> Self {
        let mut space = Space::default();
        let mut by_entry = vec![Vec::new(); marking.len()];
        let (mut effects, mut sources, mut with_clauses) = (Vec::new(), Vec::new(), Vec::new());
        for (number, rule) in rules.iter().enumerate() {
            let mut effect = Effect::default();
            if let Some(firing) = Firing::of(rules, number) {
                space.effect_of(marking, firing, &mut effect);
                let needed = rule.conditions.iter().find(|it| it.change == Change::Rise);
                needed
                    .map_or(&mut sources, |it| &mut by_entry[it.entry as usize])
                    .push(number as u32);
            } else {
                with_clauses.push(number);
            }
            effects.push(effect);
        }
        let has_patterns = |rule: &Rule| rule.matches_anything || !rule.triggers.is_empty();
        space.keeps_groups = rules.iter().chain(&target).any(has_patterns);
        Self {
            space,
            stage: Stage::Start,
            initial: Vec::new(),
            target,
            wants_deadlock: options.is_set("deadlock"),
            max_states: options.count("max_states").map_or(usize::MAX, |limit| limit as usize),
            effects,
            by_entry,
            sources,
            with_clauses,
            queue: 0,
            depth_end: 0,
            urgent: None,
            visited_early: FxHashSet::default(),
            has_arc: false,
            path: None,
            findings: Findings::new(options.is_set("$graph")),
            progress: Progress::new(options.is_set("$progress")),
            work: 0,
            enabled: Vec::new(),
            effect: Effect::default(),
        }
    }

    pub fn give(&mut self, gives: &[Give]) {
        self.initial.extend(gives);
    }

    /// Goes on until a clause or the target has to be tried in the current state, or the exploration ends.
    pub fn next(&mut self, m: &mut Machine, rules: &[Rule], marking: &mut Marking) -> Result<Job> {
        loop {
            match self.stage {
                Stage::Start => self.start(&mut m.store, marking)?,
                Stage::Enter => {
                    self.enter(m, marking)?;
                    let is_searching = self.path.is_none() && !self.wants_deadlock;
                    if is_searching
                        && matches!(self.stage, Stage::Plain)
                        && self.may_be_target(marking)
                    {
                        return Ok(Job::Target);
                    }
                }
                Stage::Plain => self.fire_plain(m, rules, marking)?,
                Stage::Clauses(from) => {
                    let mut rest = self.with_clauses[from..].iter();
                    if let Some(skipped) = rest.position(|&it| rules[it].may_fire(&marking.counts))
                    {
                        self.stage = Stage::Clauses(from + skipped + 1);
                        return Ok(Job::Rule(self.with_clauses[from + skipped]));
                    }
                    self.stage = Stage::Enter;
                    if !self.leave(&mut m.store, marking)? || !self.wants_deadlock {
                        continue;
                    } else if self.target.is_none() {
                        self.retrace();
                    } else if self.may_be_target(marking) {
                        return Ok(Job::Target);
                    }
                }
                Stage::Done => return Ok(Job::Done),
            }
        }
    }

    fn may_be_target(&self, marking: &Marking) -> bool {
        self.target.as_ref().is_some_and(|target| target.may_fire(&marking.counts))
    }

    fn start(&mut self, store: &mut Store, marking: &mut Marking) -> Result<()> {
        let mut effect = Effect::default();
        let firing = Firing { rule: 0, name: None, claims: &[], gives: &self.initial };
        self.space.effect_of(marking, firing, &mut effect);
        self.add(store, marking, &effect)?;
        (self.stage, self.depth_end) = (Stage::Enter, self.space.states.end());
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

    /// Makes the next state the current one, if there is one.
    fn enter(&mut self, m: &mut Machine, marking: &mut Marking) -> Result<()> {
        self.poll(m)?;
        (self.stage, self.has_arc) = (Stage::Plain, false);
        if let Some(path) = &mut self.path {
            if !std::mem::take(&mut path.has_step) {
                let error = m.store.error_of("existence_error", &["trace", "again"], &[]);
                return Err(m.store.explain(error, "a goal of a rule has changed its answers"));
            }
            self.urgent = path.states.pop().filter(|_| !path.states.is_empty());
        }
        if let Some(state) = self.urgent.take() {
            self.space.enter(marking, state);
            return Ok(());
        }
        while self.path.is_none() && self.queue < self.space.states.end() {
            if self.queue == self.depth_end {
                self.findings.depth += 1;
                self.depth_end = self.space.states.end();
            }
            self.queue = self.space.enter(marking, self.queue);
            if self.visited_early.is_empty() || !self.visited_early.remove(&self.space.current) {
                return Ok(());
            }
        }
        self.stage = Stage::Done;
        Ok(())
    }

    fn fire_plain(&mut self, m: &mut Machine, rules: &[Rule], marking: &mut Marking) -> Result<()> {
        let (mut enabled, effects) =
            (std::mem::take(&mut self.enabled), std::mem::take(&mut self.effects));
        enabled.clear();
        let lists = self.space.marked.iter().filter_map(|it| self.by_entry.get(it.0 as usize));
        for list in lists.chain([&self.sources]) {
            enabled.extend(
                list.iter().filter(|&&rule| rules[rule as usize].may_fire(&marking.counts)),
            );
        }
        enabled.iter().for_each(|&rule| self.space.expect(&effects[rule as usize]));
        let fired = enabled.iter().try_for_each(|&rule| {
            let Some(firing) = Firing::of(rules, rule as usize) else { return Ok(()) };
            self.follow(m, rules, marking, firing, &effects[rule as usize])
        });
        (self.enabled, self.effects, self.stage) = (enabled, effects, Stage::Clauses(0));
        fired
    }

    /// Takes a way to fire from a rule's clause.
    pub fn offer(
        &mut self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
        firing: Firing,
    ) -> Result<()> {
        let mut effect = std::mem::take(&mut self.effect);
        self.space.effect_of(marking, firing, &mut effect);
        let followed = self.follow(m, rules, marking, firing, &effect);
        self.effect = effect;
        followed
    }

    #[inline(always)]
    fn follow(
        &mut self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
        firing: Firing,
        effect: &Effect,
    ) -> Result<()> {
        self.has_arc = true;
        let known = self.space.find(marking, effect);
        if let Some(path) = &mut self.path {
            if !path.has_step && known == path.states.last().copied() {
                path.has_step = true;
                self.findings.trace.push((path.tick, firing.save(m, rules)));
            }
            return Ok(());
        }
        let next = match known {
            Some(state) => state,
            None => self.poll(m).and_then(|()| self.add(&mut m.store, marking, effect))?,
        };
        self.findings.arcs += 1;
        if let Some(graph) = &mut self.findings.graph {
            graph.firings.push((self.space.current, next, firing.save(m, rules).name));
        }
        Ok(())
    }

    fn add(&mut self, store: &mut Store, marking: &mut Marking, effect: &Effect) -> Result<State> {
        let graph = self.findings.graph.as_ref().map_or(0, Graph::bytes);
        let bytes = self.space.bytes() + graph + marking.bytes() + store.bytes_in_use();
        if self.space.states.count() == self.max_states {
            return Err(out_of(store, "states", &self.progress()));
        } else if bytes > store.memory_limit() {
            return Err(out_of(store, "memory", &self.progress()));
        }
        self.space.add(marking, effect).ok_or_else(|| too_large(store, "a count"))
    }

    /// Lets time pass if no rule has fired, and says whether the search has met a deadlock.
    fn leave(&mut self, store: &mut Store, marking: &mut Marking) -> Result<bool> {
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

    /// The current state is the one that was looked for. What is left to do is its trace.
    pub fn retrace(&mut self) {
        let parent = |&state: &State| (state > 0).then(|| self.space.states.parent(state));
        let states = std::iter::successors(Some(self.space.current), parent).collect();
        self.findings.found = Some(self.space.current);
        (self.path, self.stage) = (Some(Path { states, has_step: true, tick: 0 }), Stage::Enter);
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

    pub fn report(&self, m: &mut Machine, marking: &mut Marking) -> Result<Cell> {
        self.findings.report(m, marking, &self.space, self.target.as_ref())
    }
}
