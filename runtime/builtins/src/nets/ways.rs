//! The ways to fire that an exploration knows by heart: that of each rule without a clause, and those that
//! clauses have shown.

use super::marking::{Id, Marking};
use super::rule::{Change, Firing, Rule, SavedFiring};
use super::space::{Effect, Space};
use super::unfolding::{NODE_BYTES, Unfolding, Walk};
use tllp_engine::Machine;

/// The unfoldings together take at most the memory limit divided by this.
const MEMORY_SHARE: usize = 8;
/// A larger one is no faster than its clause, since it is not in the cache.
const MAX_NODES: usize = 1 << 18;

pub struct Way {
    pub firing: SavedFiring,
    pub effect: Effect,
}

/// A rule with a clause.
struct Clause {
    rule: usize,
    /// Without one, the clause runs in every state.
    unfolding: Option<Unfolding>,
}

#[derive(Default)]
pub struct Ways {
    /// For each rule.
    known: Vec<Vec<Way>>,
    /// The rules without a clause by an entry that they need, and those that need none.
    by_entry: Vec<Vec<u32>>,
    sources: Vec<u32>,
    clauses: Vec<Clause>,
    /// The known ways that are open in the current state, each as a rule and a position.
    enabled: Vec<(u32, u32)>,
    /// The position of the clause whose turn it is, and if its walk has begun, how many were enabled then.
    turn: usize,
    walk: Option<usize>,
    /// How many ways the clauses have shown.
    learnt: usize,
}

impl Ways {
    pub fn new(m: &mut Machine, rules: &[Rule], marking: &mut Marking, space: &mut Space) -> Self {
        let mut ways = Self::default();
        ways.known.resize_with(rules.len(), Vec::new);
        ways.by_entry.resize_with(marking.len(), Vec::new);
        let max_nodes = m.store.memory_limit() / MEMORY_SHARE / NODE_BYTES / rules.len().max(1);
        for (number, rule) in rules.iter().enumerate() {
            let Some(firing) = Firing::of(rules, number) else {
                let unfolding = Some(Unfolding::new(max_nodes.min(MAX_NODES)));
                ways.clauses.push(Clause { rule: number, unfolding });
                continue;
            };
            ways.add(firing.save(m, rules), marking, space);
            let needed = rule.conditions.iter().find(|it| it.change == Change::Rise);
            let list = needed.map_or(&mut ways.sources, |it| &mut ways.by_entry[it.entry as usize]);
            list.push(number as u32);
        }
        ways
    }

    pub fn bytes(&self) -> usize {
        self.learnt * NODE_BYTES
    }

    fn add(&mut self, firing: SavedFiring, marking: &mut Marking, space: &mut Space) {
        let mut effect = Effect::default();
        space.effect_of(marking, firing.borrowed(), &mut effect);
        self.known[firing.rule].push(Way { firing, effect });
    }

    /// Starts on the state with these tokens, by finding the rules without a clause that can fire.
    #[inline]
    pub fn enter(&mut self, rules: &[Rule], marking: &Marking, marked: &[(Id, i64)]) {
        self.enabled.clear();
        self.turn = 0;
        let lists = marked.iter().filter_map(|it| self.by_entry.get(it.0 as usize));
        for list in lists.chain([&self.sources]) {
            for &rule in list {
                if rules[rule as usize].may_fire(&marking.counts) {
                    self.enabled.push((rule, 0));
                }
            }
        }
    }

    /// Goes on through the rules with a clause, and gives the next whose clause has to run.
    #[inline]
    pub fn next_clause(&mut self, rules: &[Rule], marking: &Marking) -> Option<usize> {
        loop {
            let &mut Clause { rule, ref mut unfolding } = self.clauses.get_mut(self.turn)?;
            if self.walk.is_none() && !rules[rule].may_fire(&marking.counts) {
                self.turn += 1;
                continue;
            }
            if let Some(tree) = unfolding {
                let before = *self.walk.get_or_insert_with(|| {
                    tree.start_walk();
                    self.enabled.len()
                });
                match tree.walk(&rules[rule], marking, |way| self.enabled.push((rule as u32, way)))
                {
                    Walk::NeedsClause => return Some(rule),
                    Walk::Done => {}
                    Walk::GivesUp => {
                        self.enabled.truncate(before);
                        self.learnt -= std::mem::take(&mut self.known[rule]).len();
                        *unfolding = None;
                    }
                }
            }
            (self.turn, self.walk) = (self.turn + 1, None);
            if unfolding.is_none() {
                return Some(rule);
            }
        }
    }

    /// The unfolding for which a clause is running, if it is for one.
    #[inline]
    pub fn unfolding(&mut self) -> Option<&mut Unfolding> {
        self.walk.and_then(|_| self.clauses[self.turn].unfolding.as_mut())
    }

    /// Takes a way to fire from a clause that is running for its unfolding.
    pub fn learn(&mut self, firing: SavedFiring, marking: &mut Marking, space: &mut Space) {
        self.unfolding().into_iter().for_each(Unfolding::note_way);
        self.learnt += 1;
        self.add(firing, marking, space);
    }

    /// Those that are open in the current state, once no clause has to run any more.
    #[inline]
    pub fn enabled(&self) -> impl Iterator<Item = &Way> {
        self.enabled.iter().map(|&(rule, way)| &self.known[rule as usize][way as usize])
    }
}
