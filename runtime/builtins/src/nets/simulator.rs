//! Runs a net: fires one of the rules that can fire, at random, and moves time when none can.

use super::agenda::Agenda;
use super::calendar::Calendar;
use super::census::{Census, Clock, History};
use super::marking::{Id, Marking};
use super::options::Options;
use super::rule::{Change, Firing, Rule, SavedFiring};
use super::tokens::{Give, side_text, state_term, step_text, too_large};
use super::{Job, MAX_AMOUNT, out_of, prompt, properties};
use fastrand::Rng;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_store::{Cell, Result, Store};

/// After this many turns of its loop, a simulation looks at its memory and for signals.
const POLL_INTERVAL: u32 = 1024;
/// Entries of tokens that are gone are freed when there are this many more than twice those in use.
const SWEEP_MARGIN: usize = 256;

pub struct Simulator {
    pub random: Rng,
    agenda: Agenda,
    coming: Calendar,
    clock: Clock,
    limits: Clock,
    /// The position among the awake of a rule whose clause is running, and has not fired.
    trying: Option<usize>,
    /// That of the rule that has fired last, until it has been looked at again.
    fired: Option<usize>,
    /// While the user chooses: the ways to fire so far, and the next rule to ask for more.
    menu: Option<(Vec<SavedFiring>, usize)>,
    is_tracing: bool,
    ending: &'static str,
    firings: Vec<i64>,
    census: Census,
    history: Option<History>,
    /// How many entries the rules have made. Those stay.
    fixed_entries: usize,
    sweep_at: usize,
    until_poll: u32,
}

impl Simulator {
    pub fn new(rules: &[Rule], marking: &Marking, options: &Options) -> Self {
        let limit = |name| options.count(name).unwrap_or(i64::MAX);
        Self {
            // The goals draw from the seed itself, and should not repeat the choices of rules.
            random: Rng::with_seed(options.count("seed").unwrap_or(0) as u64).fork(),
            agenda: Agenda::new(rules, marking.len()),
            coming: Calendar::default(),
            clock: Clock::default(),
            limits: Clock { tick: limit("ticks"), steps: limit("steps") },
            trying: None,
            fired: None,
            menu: options.is_set("$interactive").then(Default::default),
            is_tracing: options.is_set("trace"),
            ending: "interrupt",
            firings: vec![0; rules.len()],
            census: Census::default(),
            history: options.count("$history").map(|limit| History::new(limit as usize)),
            fixed_entries: marking.len(),
            sweep_at: 0,
            until_poll: 0,
        }
    }

    pub fn tick(&self) -> i64 {
        self.clock.tick
    }

    /// Whether a rule's clause is wanted for all its ways to fire, and not just the first.
    #[inline]
    pub fn wants_all_ways(&self) -> bool {
        self.menu.is_some()
    }

    /// Goes on until a rule's clause has to run, or the simulation ends.
    #[inline]
    pub fn next(&mut self, m: &mut Machine, rules: &[Rule], marking: &mut Marking) -> Result<Job> {
        if self.menu.is_some() {
            return self.next_by_hand(m, rules, marking);
        }
        if let Some(position) = self.trying.take() {
            let rule = &rules[self.agenda.awake[position] as usize];
            self.agenda.stall(position, rule.conditions.len());
        }
        while self.goes_on(m, marking)? {
            // Most rules block themselves, and so need no draw to find that out.
            if let Some(position) = self.fired.take() {
                self.agenda.block_if_need_be(position, rules, &marking.counts);
            }
            let position = match self.agenda.awake.len() {
                0 if self.pass_time(&mut m.store, marking)? => continue,
                0 => break,
                1 => 0,
                count => self.random.u32(..count as u32) as usize,
            };
            let rule = self.agenda.awake[position] as usize;
            if self.agenda.block_if_need_be(position, rules, &marking.counts) {
                continue;
            } else if let Some(firing) = Firing::of(rules, rule) {
                self.fire(m, rules, marking, firing)?;
                self.fired = Some(position);
            } else {
                self.trying = Some(position);
                return Ok(Job::Rule(rule));
            }
        }
        Ok(Job::Done)
    }

    /// Whether the limit on steps allows another. Now and then, it sees to memory and signals.
    #[inline]
    fn goes_on(&mut self, m: &mut Machine, marking: &mut Marking) -> Result<bool> {
        if self.until_poll == 0 || marking.len() > self.sweep_at {
            self.poll(m, marking)?;
        }
        self.until_poll -= 1;
        if self.clock.steps == self.limits.steps {
            self.ending = "steps";
        }
        Ok(self.clock.steps != self.limits.steps)
    }

    #[cold]
    fn poll(&mut self, m: &mut Machine, marking: &mut Marking) -> Result<()> {
        self.until_poll = POLL_INTERVAL;
        if marking.len() > self.sweep_at {
            let coming = self.coming.tokens(self.clock.tick).map(|give| give.token);
            marking.sweep((0..self.fixed_entries as Id).chain(coming));
            self.sweep_at = 2 * marking.len() + self.coming.bytes() / 64 + SWEEP_MARGIN;
        }
        let bytes = marking.bytes() + self.coming.bytes();
        if bytes + m.store.bytes_in_use() > m.store.memory_limit() {
            return Err(out_of(&mut m.store, "memory", &self.progress()));
        }
        m.store.check_interrupt()
    }

    pub fn progress(&self) -> String {
        format!("stopped at tick {}, after {} steps", self.clock.tick, self.clock.steps)
    }

    /// [`Self::next`], with the user to choose among all the ways to fire.
    fn next_by_hand(
        &mut self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
    ) -> Result<Job> {
        while let Some((ways, next)) = &mut self.menu {
            if self.clock.steps == self.limits.steps {
                self.ending = "steps";
                break;
            }
            while let Some(rule) =
                (*next..rules.len()).find(|&it| rules[it].may_fire(&marking.counts))
            {
                *next = rule + 1;
                let Some(firing) = Firing::of(rules, rule) else { return Ok(Job::Rule(rule)) };
                ways.push(firing.save(m, rules));
            }
            *next = 0;
            let ways = std::mem::take(ways);
            if ways.is_empty() {
                if self.pass_time(&mut m.store, marking)? {
                    continue;
                }
                break;
            }
            let Some(way) = self.ask(m, marking, &ways)? else {
                self.ending = "user";
                break;
            };
            let name = Some(m.store.load(&way.name));
            self.fire(m, rules, marking, Firing { name, ..way.borrowed() })?;
        }
        Ok(Job::Done)
    }

    fn ask<'w>(
        &mut self,
        m: &mut Machine,
        marking: &mut Marking,
        ways: &'w [SavedFiring],
    ) -> Result<Option<&'w SavedFiring>> {
        let mark = m.store.heap_mark();
        let state = self.state(&mut m.store, marking);
        let heading = format!("tick {}: {}", self.clock.tick, side_text(m, state));
        let mut line = |way: &SavedFiring| {
            let step = way.step(m, marking, self.clock.tick);
            step_text(m, step).split_once(": ").map_or_else(String::new, |(_, rule)| rule.into())
        };
        let lines: Vec<String> = ways.iter().map(&mut line).collect();
        m.store.discard_terms_since(mark);
        Ok(prompt::choose(m, &heading, &lines, &mut self.random)?.map(|number| &ways[number]))
    }

    /// Takes a way to fire from a rule's clause.
    #[inline]
    pub fn offer(
        &mut self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
        firing: Firing,
    ) -> Result<()> {
        if let Some((ways, _)) = &mut self.menu {
            ways.push(firing.save(m, rules));
            return Ok(());
        }
        self.fired = self.trying.take();
        self.fire(m, rules, marking, firing)
    }

    #[inline(always)]
    fn fire(
        &mut self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
        firing: Firing,
    ) -> Result<()> {
        if self.is_tracing {
            self.trace(m, rules, marking, firing)?;
        }
        self.clock.steps += 1;
        self.firings[firing.rule] += 1;
        for claim in firing.taken() {
            self.change(marking, claim.token, -claim.count);
            if let Some(history) = &mut self.history {
                history.take(claim.token, claim.count, self.clock);
            }
        }
        self.agenda.note_step(rules[firing.rule].is_opaque());
        self.give(&mut m.store, marking, firing.gives, Some(firing.rule))
    }

    #[cold]
    fn trace(
        &self,
        m: &mut Machine,
        rules: &[Rule],
        marking: &mut Marking,
        firing: Firing,
    ) -> Result<()> {
        let mark = m.store.heap_mark();
        let step = firing.save(m, rules).step(m, marking, self.clock.tick);
        let line = step_text(m, step) + "\n";
        m.store.discard_terms_since(mark);
        m.streams.write_text(&mut m.store, m.streams.current_output, &line)
    }

    /// Adds the tokens of a rule, or some initial ones.
    #[inline(always)]
    pub fn give(
        &mut self,
        store: &mut Store,
        marking: &mut Marking,
        gives: &[Give],
        rule: Option<usize>,
    ) -> Result<()> {
        for &give in gives {
            if let Some(history) = &mut self.history {
                history.give(store, marking, give, rule, self.clock);
            }
            if give.delay > 0 {
                self.coming.add(self.clock.tick, give);
            } else if self.change(marking, give.token, give.count) > MAX_AMOUNT {
                return Err(too_large(store, "a count"));
            }
        }
        Ok(())
    }

    /// Changes the count of a token, and gives that of its kind.
    #[inline(always)]
    fn change(&mut self, marking: &mut Marking, token: Id, count: i64) -> i64 {
        let change = if count > 0 { Change::Rise } else { Change::Fall };
        self.agenda.note_change(token, change);
        marking.add(token, count, |group| self.agenda.note_change(group, change));
        self.census.note(marking.kind(token), count, self.clock)
    }

    /// Moves to the next tick at which a token is due, and says whether the simulation goes on.
    fn pass_time(&mut self, store: &mut Store, marking: &mut Marking) -> Result<bool> {
        let Some(due) = self.coming.next(self.clock.tick) else {
            self.ending = "deadlock";
            return Ok(false);
        };
        let tick = due.min(self.limits.tick);
        if tick > MAX_AMOUNT {
            return Err(too_large(store, "the time"));
        } else if self.clock.tick == 0 && tick > 0 {
            self.census.leave_first_tick();
        }
        self.clock.tick = tick;
        if tick < due {
            self.ending = "ticks";
            return Ok(false);
        }
        while let Some((token, count)) = self.coming.take(due) {
            if self.change(marking, token, count) > MAX_AMOUNT {
                return Err(too_large(store, "a count"));
            }
        }
        self.agenda.note_step(true);
        Ok(true)
    }

    fn state(&self, store: &mut Store, marking: &mut Marking) -> Cell {
        let due = |token| Give { token, count: marking.counts[token as usize], delay: 0 };
        let coming = self.coming.tokens(self.clock.tick);
        let tokens = marking.present().map(due).chain(coming).collect();
        state_term(store, marking, tokens)
    }

    /// The report of `simulate/2`.
    pub fn report(&self, store: &mut Store, rules: &[Rule], marking: &mut Marking) -> Cell {
        let mut pair = |(rule, &count): (&Rule, &i64)| {
            let name = store.load(&rule.name);
            store.compound(names::MINUS, &[name, Cell::int(count)])
        };
        let firings: Vec<Cell> = rules.iter().zip(&self.firings).map(&mut pair).collect();
        let mut report = vec![
            ("ticks", Cell::int(self.clock.tick)),
            ("steps", Cell::int(self.clock.steps)),
            ("ended", store.atom(self.ending)),
            ("firings", store.list(&firings)),
            ("tokens", self.census.term(store, marking, self.clock)),
            ("state", self.state(store, marking)),
        ];
        report
            .extend(self.history.as_ref().map(|it| ("history", it.term(store, rules, self.clock))));
        properties(store, &report)
    }
}
