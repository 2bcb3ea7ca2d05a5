//! What a simulation records of its tokens: how many of each kind were due, and the life of each.

use super::marking::{Id, Marking};
use super::rule::Rule;
use super::tokens::Give;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use tllp_store::{Cell, Store, StoredTerm};

/// How far a simulation has come.
#[derive(Clone, Copy, Default)]
pub struct Clock {
    pub tick: i64,
    pub steps: i64,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    count: i64,
    largest: i64,
    /// The sum of each change times its moment, from which the area under the count follows.
    moments: i128,
}

#[derive(Default)]
pub struct Census {
    /// For each kind. Until time moves, a moment is a step.
    tallies: Vec<Tally>,
}

impl Census {
    /// Notes a change, and gives the new count of the kind.
    #[inline]
    pub fn note(&mut self, kind: usize, change: i64, clock: Clock) -> i64 {
        if self.tallies.len() <= kind {
            self.tallies.resize(kind + 1, Tally::default());
        }
        let tally = &mut self.tallies[kind];
        let moment = if clock.tick == 0 { clock.steps } else { clock.tick };
        tally.count += change;
        tally.largest = tally.largest.max(tally.count);
        tally.moments += i128::from(change) * i128::from(moment);
        tally.count
    }

    /// From now on moments are ticks, and all that has happened took none.
    pub fn leave_first_tick(&mut self) {
        self.tallies.iter_mut().for_each(|tally| tally.moments = 0);
    }

    /// The sorted list of `kind(Name/Arity, Mean, Largest)`.
    pub fn term(&self, store: &mut Store, marking: &Marking, clock: Clock) -> Cell {
        let length = if clock.tick == 0 { clock.steps + 1 } else { clock.tick };
        let mut rows = Vec::new();
        for (number, kind) in marking.kinds.iter().enumerate() {
            let Tally { count, largest, moments } =
                self.tallies.get(number).copied().unwrap_or_default();
            let area = i128::from(count) * i128::from(length) - moments;
            let name = match kind.functor {
                Some(functor) => store.indicator(functor),
                None => store.atom("other"),
            };
            let mean = store.float(area as f64 / length as f64);
            rows.push(store.structure("kind", &[name, mean, Cell::int(largest)]));
        }
        rows.sort_by(|&a, &b| store.compare(a, b));
        store.list(&rows)
    }
}

struct Life {
    token: StoredTerm,
    /// The rule that gave it, unless it was there initially.
    rule: Option<usize>,
    added: Clock,
    due: i64,
    taken: Option<Clock>,
}

/// The lives of the first tokens. Of equal ones, that which has waited longest is taken first.
#[derive(Default)]
pub struct History {
    limit: usize,
    /// The memory that the lives will take as terms.
    bytes: usize,
    lives: Vec<Life>,
    /// How many tokens there have been.
    total: i64,
    /// For each token, what has not been taken, by when it is due.
    untaken: FxHashMap<Id, BTreeSet<(i64, usize)>>,
}

impl History {
    pub fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    #[cold]
    pub fn give(
        &mut self,
        store: &mut Store,
        marking: &mut Marking,
        give: Give,
        rule: Option<usize>,
        added: Clock,
    ) {
        self.total = self.total.saturating_add(give.count);
        for _ in 0..(self.limit - self.lives.len()).min(give.count as usize) {
            let mark = store.heap_mark();
            let term = marking.term(store, give.token);
            let due = added.tick + give.delay;
            self.untaken.entry(give.token).or_default().insert((due, self.lives.len()));
            let token = store.save(term);
            store.discard_terms_since(mark);
            self.bytes += size_of::<Life>() + token.size() * size_of::<Cell>();
            self.lives.push(Life { token, rule, added, due, taken: None });
            if self.bytes > store.memory_limit() / 4 {
                self.limit = self.lives.len();
                break;
            }
        }
    }

    #[cold]
    pub fn take(&mut self, token: Id, count: i64, clock: Clock) {
        let Some(untaken) = self.untaken.get_mut(&token) else { return };
        for _ in 0..count {
            let Some(&(_, life)) = untaken.first().filter(|it| it.0 <= clock.tick) else { return };
            untaken.pop_first();
            self.lives[life].taken = Some(clock);
        }
    }

    /// `history(Total, Lives)`, each `life(Token, Rules, Added, Due, Taken)`. Rules and Taken are lists of
    /// at most one. If time has never moved, the moments are steps, and what is not due comes after them.
    pub fn term(&self, store: &mut Store, rules: &[Rule], end: Clock) -> Cell {
        let moment = |clock: Clock| if end.tick == 0 { clock.steps } else { clock.tick };
        let mut term = |life: &Life| {
            let due = match (end.tick, life.due) {
                (0, 0) => life.added.steps,
                (0, _) => end.steps + 1,
                (_, due) => due,
            };
            let rule = life.rule.map(|rule| store.load(&rules[rule].name));
            let taken = life.taken.map(|clock| Cell::int(moment(clock)));
            let args = [
                store.load(&life.token),
                store.list(rule.as_slice()),
                Cell::int(moment(life.added)),
                store.integer(due),
                store.list(taken.as_slice()),
            ];
            store.structure("life", &args)
        };
        let lives: Vec<Cell> = self.lives.iter().map(&mut term).collect();
        let args = [store.integer(self.total), store.list(&lives)];
        store.structure("history", &args)
    }
}
