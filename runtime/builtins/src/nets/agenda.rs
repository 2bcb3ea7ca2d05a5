//! The rules that a simulation has yet to find blocked.
//!
//! A rule that cannot fire sleeps until the one count that blocks it changes. So a firing costs time for
//! the rules that it may have unblocked, however many others there are.

use super::marking::Id;
use super::rule::{Change, Rule};

/// A rule's interest in a change.
struct Watch {
    rule: u32,
    /// Its position in [`Agenda::sleepers`].
    list: usize,
    is_listed: bool,
}

pub struct Agenda {
    /// Among them are all that can fire.
    pub awake: Vec<u32>,
    is_awake: Vec<bool>,
    /// For each rule, one for each condition and then for each trigger, and the last for the unforeseen.
    watches: Vec<Watch>,
    first_watches: Vec<usize>,
    /// The watches to act on: for [`ANY_CHANGE`], for [`SIDE_EFFECTS`], and for each change of each entry.
    sleepers: Vec<Vec<u32>>,
}

const ANY_CHANGE: usize = 0;
const SIDE_EFFECTS: usize = 1;

#[inline]
fn list_of(entry: Id, change: Change) -> usize {
    2 + 2 * entry as usize + change as usize
}

impl Agenda {
    /// All rules awake. They mention only the first `entries`.
    pub fn new(rules: &[Rule], entries: usize) -> Self {
        let (mut watches, mut first_watches) = (Vec::new(), vec![0]);
        for (rule, number) in rules.iter().zip(0..) {
            let conditions = rule.conditions.iter().map(|it| list_of(it.entry, it.change));
            let triggers = rule.triggers.iter().map(|&(entry, change)| list_of(entry, change));
            let unforeseen = rule.matches_anything.then_some(ANY_CHANGE);
            let unforeseen = unforeseen.or(rule.is_opaque().then_some(SIDE_EFFECTS));
            let lists = conditions.chain(triggers).chain(unforeseen);
            watches.extend(lists.map(|list| Watch { rule: number, list, is_listed: false }));
            first_watches.push(watches.len());
        }
        Self {
            awake: (0..rules.len() as u32).collect(),
            is_awake: vec![true; rules.len()],
            watches,
            first_watches,
            sleepers: vec![Vec::new(); list_of(entries as Id, Change::Rise)],
        }
    }

    /// Puts the rule at a position among the awake to sleep if a condition blocks it, and says whether one does.
    #[inline(always)]
    pub fn block_if_need_be(&mut self, position: usize, rules: &[Rule], counts: &[i64]) -> bool {
        let conditions = &rules[self.awake[position] as usize].conditions;
        let Some(blocker) = conditions.iter().position(|it| !it.holds(counts)) else {
            return false;
        };
        let rule = self.sleep(position);
        self.list(self.first_watches[rule] + blocker);
        true
    }

    /// Puts a rule to sleep whose `conditions` all hold, but whose patterns or goals have failed.
    pub fn stall(&mut self, position: usize, conditions: usize) {
        let rule = self.sleep(position);
        let watches = self.first_watches[rule] + conditions..self.first_watches[rule + 1];
        watches.for_each(|watch| self.list(watch));
    }

    #[inline]
    fn sleep(&mut self, position: usize) -> usize {
        let rule = self.awake.swap_remove(position) as usize;
        self.is_awake[rule] = false;
        rule
    }

    #[inline]
    fn list(&mut self, number: usize) {
        let watch = &mut self.watches[number];
        if !std::mem::replace(&mut watch.is_listed, true) {
            self.sleepers[watch.list].push(number as u32);
        }
    }

    #[inline]
    pub fn note_change(&mut self, entry: Id, change: Change) {
        self.wake(list_of(entry, change));
    }

    /// Notes a firing or the passing of time. It `is_opaque` if it may have changed more than tokens.
    #[inline(always)]
    pub fn note_step(&mut self, is_opaque: bool) {
        self.wake(ANY_CHANGE);
        if is_opaque {
            self.wake(SIDE_EFFECTS);
        }
    }

    #[inline(always)]
    fn wake(&mut self, list: usize) {
        if self.sleepers.get(list).is_some_and(|sleepers| !sleepers.is_empty()) {
            self.wake_all(list);
        }
    }

    #[inline]
    fn wake_all(&mut self, list: usize) {
        let sleepers = &mut self.sleepers[list];
        while let Some(number) = sleepers.pop() {
            let watch = &mut self.watches[number as usize];
            watch.is_listed = false;
            if !std::mem::replace(&mut self.is_awake[watch.rule as usize], true) {
                self.awake.push(watch.rule);
            }
        }
    }
}
