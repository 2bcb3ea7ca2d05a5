//! Calling a predicate that heads resources: `pickup_timed_resource`, `consume`, `execute_closure`.
//!
//! A search merges up to four chains, newest first: entries for this tick and lasting ones, each with
//! the call's key or with a variable in its place. It leaves a choice point only if there is another
//! candidate, or a program clause to fall back on.

use super::table::{Change, Entry, Id, State, Table, timed};
use crate::Machine;
use crate::execute::Next;
use crate::index::{NONE, OPEN, Source};
use crate::machine::{Kind, Slot};
use crate::observe::Event;
use crate::term::Cell;
use tllp_frontend::clause::Lifetime;
use tllp_frontend::names;
use tllp_ir::PredId;

/// How many entries that do not apply a search looks past, to avoid a choice point.
const LOOKAHEAD: usize = 8;
/// The words that a search keeps in its choice point: its table, its index and its chains.
const WORDS: usize = 6;

#[derive(Clone, Copy)]
struct Search {
    table: u32,
    index: u32,
    chains: [u32; 4],
}

impl Search {
    #[inline]
    fn save(self) -> [Cell; WORDS] {
        let [a, b, c, d] = self.chains;
        [self.table, self.index, a, b, c, d].map(|word| Cell::int(word.into()))
    }

    #[inline]
    fn restore(words: &[Cell]) -> Self {
        let word = |index: usize| words[index].int_value() as u32;
        Self { table: word(0), index: word(1), chains: [word(2), word(3), word(4), word(5)] }
    }

    /// The chain whose next entry is the newest, unless all have ended.
    #[inline]
    fn newest(&self, table: &Table) -> Option<usize> {
        match self.chains {
            [first, NONE, NONE, NONE] => (first != NONE).then_some(0),
            [NONE, _, NONE, NONE] => Some(1),
            chains => (0..4)
                .filter(|&chain| chains[chain] != NONE)
                .max_by_key(|&chain| table.entries[chains[chain] as usize].serial),
        }
    }
}

impl Machine {
    #[inline]
    pub(super) fn number_in(&self, slot: Slot) -> i64 {
        self.slot(slot).int_value()
    }

    #[inline]
    pub(crate) fn pickup_timed_resource(&mut self, number: u32) -> Next {
        let now = self.number_in(Slot::TIME);
        let table = &mut self.resources.tables[number as usize];
        let (position, key) = table.index_for(&self.regs.x[..table.arity]);
        let first =
            |key, present: bool| if present { table.indexes[position].first(key) } else { NONE };
        let (exact, lasting, open) = (table.exact > 0, table.lasting > 0, table.open > 0);
        let chains = [
            first(timed(key, now), exact),
            first(key, lasting),
            first(timed(OPEN, now), exact && open),
            first(OPEN, lasting && open),
        ];
        let (pred, arity) = (table.pred, table.arity);
        let mut search = Search { table: number, index: position as u32, chains };
        if self.is_observed() {
            self.observe_search(search, pred);
        }
        let has_clauses = self.program[pred].clause_count() > 0;
        let Some(id) = self.take_candidate(&mut search) else {
            return if has_clauses { Next::Clauses(pred) } else { Next::Fail };
        };
        let barrier = self.choice_cell();
        if (has_clauses || self.may_have_candidate(&mut search))
            && let Err(exception) = self.push_search(Kind::ResourceRetry, &search.save(), arity)
        {
            return Next::Throw(exception);
        }
        self.use_resource(id, barrier)
    }

    /// Reports a search that is going to find nothing.
    #[cold]
    fn observe_search(&mut self, mut search: Search, pred: PredId) {
        let goal = self.called_goal(pred);
        while let Some(id) = self.take_candidate(&mut search) {
            if self.unifiable(goal, self.resources.entry(id).head) {
                return;
            }
        }
        self.observe(Event::Missed(pred, goal));
    }

    /// Backtracks into a search.
    #[inline]
    pub(crate) fn retry_resource(&mut self) -> Next {
        let barrier = self.resume_search(WORDS);
        let mut search = Search::restore(self.search_words(WORDS));
        let pred = self.resources.tables[search.table as usize].pred;
        let Some(id) = self.take_candidate(&mut search) else {
            self.pop_choice();
            return Next::Clauses(pred);
        };
        if self.may_have_candidate(&mut search) || self.program[pred].clause_count() > 0 {
            self.search_words(WORDS).copy_from_slice(&search.save());
        } else {
            self.pop_choice();
        }
        self.use_resource(id, barrier)
    }

    #[inline(always)]
    fn take_candidate(&self, search: &mut Search) -> Option<Id> {
        let table = &self.resources.tables[search.table as usize];
        loop {
            let chain = search.newest(table)?;
            let slot = search.chains[chain];
            search.chains[chain] = table.indexes[search.index as usize].next(slot);
            if self.applies(&table.entries[slot as usize]) {
                return Some(Id { table: search.table, slot });
            }
        }
    }

    #[inline(always)]
    fn may_have_candidate(&self, search: &mut Search) -> bool {
        let table = &self.resources.tables[search.table as usize];
        for _ in 0..LOOKAHEAD {
            let Some(chain) = search.newest(table) else { return false };
            let entry = &table.entries[search.chains[chain] as usize];
            if self.applies(entry) && self.may_match(entry) {
                return true;
            }
            search.chains[chain] = table.indexes[search.index as usize].next(search.chains[chain]);
        }
        true
    }

    /// Whether an available entry may be used at this time and level.
    #[inline(always)]
    fn applies(&self, entry: &Entry) -> bool {
        let now = self.number_in(Slot::TIME);
        let due =
            if entry.lifetime == Lifetime::Exact { entry.time == now } else { entry.time <= now };
        due && (i64::from(entry.level) == self.number_in(Slot::LEVEL)
            || entry.lifetime == Lifetime::Unlimited
            || self.passes_filters(entry))
    }

    /// An entry of an outer level is visible if the slack of every level since then covers it.
    fn passes_filters(&self, entry: &Entry) -> bool {
        let levels = (self.number_in(Slot::LEVEL) - i64::from(entry.level)) as usize;
        self.slot(Slot::FILTERS)
            .elements()
            .take(levels)
            .all(|slack| entry.is_covered(slack.int_value()))
    }

    #[inline(always)]
    fn may_match(&self, entry: &Entry) -> bool {
        let args = entry.head.as_compound().into_iter().flat_map(|head| head.args());
        args.zip(&self.regs.x).all(|(own, &arg)| {
            let wanted = Source::HEAP.shallow(arg);
            wanted == OPEN || [OPEN, wanted].contains(&Source::HEAP.shallow(own))
        })
    }

    /// Takes every clause of a resource out of use.
    #[inline(always)]
    pub(super) fn consume(&mut self, first: Id) {
        let mut id = first;
        loop {
            let &Entry { sibling, serial, .. } = self.resources.entry(id);
            self.resources.set_state(id, State::Consumed);
            self.push_trail_checked(id.record(Change::Consumed));
            if (serial as i64) < self.number_in(Slot::WITH_FLOOR) {
                self.log_consumption(id);
            }
            id = sibling;
            if id == first {
                break;
            }
        }
    }

    #[cold]
    fn log_consumption(&mut self, id: Id) {
        let log = self.cons(id.to_cell(), self.slot(Slot::CONSUMED));
        self.set_slot(Slot::CONSUMED, log);
    }

    #[inline(always)]
    fn use_resource(&mut self, id: Id, barrier: Cell) -> Next {
        if self.is_observed() {
            self.observe_use(id);
        }
        let &Entry { head, closure, lifetime, .. } = self.resources.entry(id);
        if lifetime != Lifetime::Unlimited {
            self.consume(id);
        }
        if closure != Cell::NIL {
            return self.execute_closure(head, closure, barrier);
        }
        if self.unify_arguments(head) { self.succeed() } else { Next::Fail }
    }

    /// Unifies the arguments of `head` with the registers.
    #[inline(always)]
    pub(super) fn unify_arguments(&mut self, head: Cell) -> bool {
        let args = head.as_compound().into_iter().flat_map(|head| head.args());
        args.enumerate().all(|(index, own)| self.unify(self.regs.x[index], own))
    }

    /// A compiled closure is called with the arguments, its free variables and the cut barrier.
    fn execute_closure(&mut self, head: Cell, closure: Cell, barrier: Cell) -> Next {
        let Some(compiled) = closure.as_compound().filter(|closure| closure.name() == names::CALL)
        else {
            return self.execute_rule_term(head, closure, barrier).unwrap_or_else(Next::Throw);
        };
        let arity = head.as_compound().map_or(0, |head| head.arity());
        let extra = compiled.args().skip(1).chain([barrier]);
        self.regs.x[arity..].iter_mut().zip(extra).for_each(|(register, value)| *register = value);
        Next::Call(PredId::from_u32(compiled.arg(0).int_value() as u32))
    }
}
