//! Explores a net: finds the ways to fire in each state that the search comes to, and looks for a target.

use super::Job;
use super::marking::Marking;
use super::options::Options;
use super::rule::{Firing, Rule};
use super::search::Search;
use super::space::Effect;
use super::tokens::Give;
use super::ways::Ways;
use tllp_engine::Machine;
use tllp_store::{Cell, Result};

/// What comes next for the current state.
#[derive(Clone, Copy)]
enum Stage {
    /// The initial tokens are still being given.
    Start,
    Enter,
    Fire,
}

pub struct Explorer {
    pub search: Search,
    pub ways: Ways,
    stage: Stage,
    initial: Vec<Give>,
    /// A left side to look for.
    pub target: Option<Rule>,
    wants_deadlock: bool,
    effect: Effect,
}

impl Explorer {
    pub fn new(
        m: &mut Machine,
        rules: &[Rule],
        target: Option<Rule>,
        marking: &mut Marking,
        options: &Options,
    ) -> Self {
        let mut search = Search::new(options);
        let has_patterns = |rule: &Rule| rule.matches_anything || !rule.triggers.is_empty();
        search.space.keeps_groups = rules.iter().chain(&target).any(has_patterns);
        Self {
            ways: Ways::new(m, rules, marking, &mut search.space),
            search,
            stage: Stage::Start,
            initial: Vec::new(),
            target,
            wants_deadlock: options.is_set("deadlock"),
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
                Stage::Start => {
                    self.search.start(&mut m.store, marking, &self.initial)?;
                    self.stage = Stage::Enter;
                }
                Stage::Enter => {
                    if !self.search.enter(m, marking)? {
                        return Ok(Job::Done);
                    }
                    self.ways.enter(rules, marking, &self.search.space.marked);
                    self.stage = Stage::Fire;
                    if !self.wants_deadlock && self.may_be_target(marking) {
                        return Ok(Job::Target);
                    }
                }
                Stage::Fire => {
                    if let Some(rule) = self.ways.next_clause(rules, marking) {
                        return Ok(Job::Rule(rule));
                    }
                    self.fire_known(m, marking)?;
                    self.stage = Stage::Enter;
                    if !self.search.leave(&mut m.store, marking)? || !self.wants_deadlock {
                        continue;
                    } else if self.target.is_none() {
                        self.retrace();
                    } else if self.may_be_target(marking) {
                        return Ok(Job::Target);
                    }
                }
            }
        }
    }

    #[inline]
    fn may_be_target(&self, marking: &Marking) -> bool {
        self.target.as_ref().is_some_and(|target| target.may_fire(&marking.counts))
            && !self.search.is_retracing()
    }

    fn fire_known(&mut self, m: &mut Machine, marking: &mut Marking) -> Result<()> {
        self.search.other_bytes = self.ways.bytes();
        for way in self.ways.enabled() {
            self.search.space.expect(&way.effect);
        }
        for way in self.ways.enabled() {
            self.search.follow(m, marking, &way.effect, |_| way.firing.clone())?;
        }
        Ok(())
    }

    /// Takes a way to fire from a rule's clause.
    pub fn offer(
        &mut self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
        firing: Firing,
    ) -> Result<()> {
        if self.ways.unfolding().is_some() {
            self.ways.learn(firing.save(m, rules), marking, &mut self.search.space);
            self.search.other_bytes = self.ways.bytes();
            return self.search.check_memory(&mut m.store, marking);
        }
        self.search.space.effect_of(marking, firing, &mut self.effect);
        self.search.follow(m, marking, &self.effect, |m| firing.save(m, rules))
    }

    /// The current state is the one that was looked for. What is left to do is its trace.
    pub fn retrace(&mut self) {
        self.search.retrace();
        self.stage = Stage::Enter;
    }

    pub fn report(&self, m: &mut Machine, marking: &mut Marking) -> Result<Cell> {
        self.search.findings.report(m, marking, &self.search.space, self.target.as_ref())
    }
}
