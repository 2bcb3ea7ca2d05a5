//! Calling a predicate that heads resources: `pickup_timed_resource`, `consume`, `execute_closure`.
//!
//! A search merges up to four chains, newest first: entries for this tick and lasting ones, each with
//! the call's key or with a variable in its place. It leaves a choice point only if there is another
//! candidate, or a program clause to fall back on.

use super::entry::{Change, Entry, Id, State};
use super::pool::Pool;
use crate::execute::Next;
use crate::index::{Choice, Key, NONE, OPEN};
use crate::observer::Event;
use crate::{Machine, index, slots};
use smallvec::SmallVec;
use tllp_frontend::clause::Lifetime;
use tllp_frontend::names;
use tllp_ir::{PredId, Usage};
use tllp_store::{Boundary, Cell, Kind, Node, Result, Slot};

/// How many entries that do not apply a search looks past, to avoid a choice point.
const LOOKAHEAD: usize = 8;

/// The next entry of each chain. Most searches have one chain, and code of their own.
#[derive(Clone, Copy)]
struct Search<const CHAINS: usize> {
    pool: u32,
    index: u32,
    chains: [u32; CHAINS],
}

impl<const CHAINS: usize> Search<CHAINS> {
    /// The words that it keeps in its choice point: its pool and index, and then its chains.
    const WORDS: usize = 1 + CHAINS;
    const KIND: Kind = if CHAINS == 1 { Kind::ResourceRetry } else { Kind::MergedResourceRetry };

    #[inline(always)]
    fn start(number: u32, pool: &Pool, Choice { position, key }: Choice, now: i64) -> Self {
        let index = &pool.indexes[position];
        let mut chains = [NONE; CHAINS];
        for (chain, first) in chains.iter_mut().enumerate() {
            let exact = if CHAINS == 1 { pool.lasting == 0 } else { chain % 2 == 0 };
            let key = if chain < 2 { key } else { OPEN };
            *first = index.first(if exact { Key::timed(key, now) } else { Key::timeless(key) });
        }
        Self { pool: number, index: position as u32, chains }
    }

    #[inline(always)]
    fn save(self, words: &mut [Cell]) {
        words[0] = Id { pool: self.pool, slot: self.index }.to_cell();
        words[1..]
            .iter_mut()
            .zip(self.chains)
            .for_each(|(word, next)| *word = Cell::int(next.into()));
    }

    #[inline(always)]
    fn restore(words: &[Cell]) -> Self {
        let Id { pool, slot: index } = Id::from_cell(words[0]);
        Self {
            pool,
            index,
            chains: std::array::from_fn(|chain| words[1 + chain].int_value() as u32),
        }
    }

    /// The chain whose next entry is the newest, unless all have ended.
    #[inline(always)]
    fn newest(&self, pool: &Pool) -> Option<usize> {
        if CHAINS == 1 {
            return (self.chains[0] != NONE).then_some(0);
        }
        (0..CHAINS)
            .filter(|&chain| self.chains[chain] != NONE)
            .max_by_key(|&chain| pool.entries[self.chains[chain] as usize].serial)
    }
}

impl Machine {
    #[inline]
    pub(super) fn number_in(&self, slot: Slot) -> i64 {
        self.store.slot(slot).int_value()
    }

    #[inline(never)]
    pub(crate) fn pickup_timed_resource(&mut self, number: u32) -> Next {
        let (now, pool) = (self.number_in(slots::TIME), &mut self.resources.pools[number as usize]);
        match pool.index_for(&self.store.regs.x[..pool.arity], now) {
            Ok(choice) if pool.has_one_chain() => self.pickup::<1>(number, choice),
            Ok(choice) => self.pickup_merged(number, choice),
            Err(selector) => {
                pool.build_index(selector, number, &mut self.store);
                self.pickup_timed_resource(number)
            }
        }
    }

    #[inline(never)]
    fn pickup_merged(&mut self, number: u32, choice: Choice) -> Next {
        self.pickup::<4>(number, choice)
    }

    #[inline(always)]
    fn pickup<const CHAINS: usize>(&mut self, number: u32, choice: Choice) -> Next {
        let now = self.number_in(slots::TIME);
        let pool = &mut self.resources.pools[number as usize];
        let (pred, arity) = (pool.pred, pool.arity);
        let mut search = Search::<CHAINS>::start(number, pool, choice, now);
        if self.is_observed() {
            self.observe_search(search, pred);
        }
        let has_clauses = self.has_clauses(number);
        let Some(id) = self.take_candidate(&mut search) else {
            return if has_clauses { Next::Clauses(pred) } else { Next::Fail };
        };
        let (barrier, words) = (self.store.newest_choice().to_cell(), Search::<CHAINS>::WORDS);
        if has_clauses || self.may_have_candidate(&mut search) {
            if let Err(exception) =
                self.store.push_search(Search::<CHAINS>::KIND, &[Cell::NIL; 5][..words], arity)
            {
                return Next::Throw(exception);
            }
            search.save(&mut self.store.search_words()[..words]);
        }
        self.use_resource(id, barrier)
    }

    /// Reports a search that is going to find nothing.
    #[cold]
    fn observe_search<const CHAINS: usize>(&mut self, mut search: Search<CHAINS>, pred: PredId) {
        let goal = self.called_goal(pred);
        while let Some(id) = self.take_candidate(&mut search) {
            if self.store.unifiable(goal, self.resources.entry(id).head) {
                return;
            }
        }
        self.observe(Event::Missed(pred, goal));
    }

    #[inline(always)]
    fn has_clauses(&self, number: u32) -> bool {
        let pool = &self.resources.pools[number as usize];
        pool.has_clauses && self.program[pool.pred].clause_count() > 0
    }

    /// Backtracks into a search.
    #[inline(never)]
    pub(crate) fn retry_resource<const CHAINS: usize>(&mut self) -> Next {
        let words = Search::<CHAINS>::WORDS;
        let barrier = self.store.resume_search(words, &mut self.resources).to_cell();
        let mut search = Search::<CHAINS>::restore(&self.store.search_words()[..words]);

        let Some(id) = self.take_candidate(&mut search) else {
            self.store.pop_choice();
            return Next::Clauses(self.resources.pools[search.pool as usize].pred);
        };
        if self.may_have_candidate(&mut search) || self.has_clauses(search.pool) {
            search.save(&mut self.store.search_words()[..words]);
        } else {
            self.store.pop_choice();
        }
        self.use_resource(id, barrier)
    }

    /// Uses the first resource that matches the first `count` operands, for a call whose other answers
    /// would be cut. Trails the variables below `boundary`, and leaves nothing bound if it fails.
    #[inline(always)]
    pub(crate) fn consume_operands(
        &mut self,
        pred: PredId,
        count: usize,
        boundary: Boundary,
        usage: Usage,
    ) -> Result<bool> {
        let plain = self.program[pred]
            .resources
            .and_then(|number| self.consume_plain(number, count, usage));
        plain.map_or_else(|| self.consume_first(pred, count, boundary), Ok)
    }

    #[inline(never)]
    fn consume_first(&mut self, pred: PredId, count: usize, boundary: Boundary) -> Result<bool> {
        let args: SmallVec<[Cell; 8]> = SmallVec::from_slice(&self.store.regs.operands[..count]);
        let args = &args[..];
        let only_facts = |&number: &u32| {
            self.resources.pools[number as usize].rules == 0 && !self.has_clauses(number)
        };
        // The caller may be finishing in code that was made before the predicate changed.
        let Some(number) = self.program[pred].resources.filter(only_facts) else {
            return self.call_once_in_place(pred, args);
        };
        let (now, pool) = (self.number_in(slots::TIME), &mut self.resources.pools[number as usize]);
        match pool.index_for(args, now) {
            Ok(choice) if pool.has_one_chain() => {
                Ok(self.consume_first_fact::<1>(number, choice, args, boundary))
            }
            Ok(choice) => Ok(self.consume_first_fact::<4>(number, choice, args, boundary)),
            Err(selector) => {
                pool.build_index(selector, number, &mut self.store);
                self.consume_first(pred, count, boundary)
            }
        }
    }

    #[inline(always)]
    fn consume_first_fact<const CHAINS: usize>(
        &mut self,
        number: u32,
        choice: Choice,
        args: &[Cell],
        boundary: Boundary,
    ) -> bool {
        let now = self.number_in(slots::TIME);
        let mut search =
            Search::<CHAINS>::start(number, &self.resources.pools[number as usize], choice, now);
        while let Some(id) = self.take_candidate(&mut search) {
            let (&Entry { head, lifetime, .. }, mark) =
                (self.resources.entry(id), self.store.trail_mark());
            // Only a single binding is sure not to need undoing.
            let boundary =
                if matches!(args, [arg] if arg.is_var()) { boundary } else { Boundary::ALL };
            if args
                .iter()
                .zip(head.arguments())
                .all(|(&arg, own)| arg == own || self.store.unify_below(arg, own, boundary))
            {
                if lifetime != Lifetime::Unlimited {
                    self.consume(id);
                }
                return true;
            }
            self.store.undo_bindings(mark);
        }
        false
    }

    #[inline(always)]
    fn take_candidate<const CHAINS: usize>(&self, search: &mut Search<CHAINS>) -> Option<Id> {
        let pool = &self.resources.pools[search.pool as usize];
        loop {
            let chain = search.newest(pool)?;
            let slot = search.chains[chain];
            search.chains[chain] = pool.indexes[search.index as usize].next(slot);
            if self.applies(&pool.entries[slot as usize]) {
                return Some(Id { pool: search.pool, slot });
            }
        }
    }

    #[inline(always)]
    fn may_have_candidate<const CHAINS: usize>(&self, search: &mut Search<CHAINS>) -> bool {
        let pool = &self.resources.pools[search.pool as usize];
        for _ in 0..LOOKAHEAD {
            let Some(chain) = search.newest(pool) else { return false };
            let entry = &pool.entries[search.chains[chain] as usize];
            if self.applies(entry) && self.may_match(entry) {
                return true;
            }
            search.chains[chain] = pool.indexes[search.index as usize].next(search.chains[chain]);
        }
        true
    }

    /// Whether an available entry may be used at this time and level.
    #[inline(always)]
    fn applies(&self, entry: &Entry) -> bool {
        let now = self.number_in(slots::TIME);
        let due =
            if entry.lifetime == Lifetime::Exact { entry.time == now } else { entry.time <= now };
        due && (i64::from(entry.level) == self.number_in(slots::LEVEL)
            || entry.lifetime == Lifetime::Unlimited
            || self.passes_filters(entry))
    }

    /// An entry of an outer level is visible if the slack of every level since then covers it.
    #[inline(never)]
    fn passes_filters(&self, entry: &Entry) -> bool {
        let levels = (self.number_in(slots::LEVEL) - i64::from(entry.level)) as usize;
        self.store
            .slot(slots::FILTERS)
            .elements()
            .take(levels)
            .all(|slack| entry.is_covered(slack.int_value()))
    }

    #[inline(always)]
    fn may_match(&self, entry: &Entry) -> bool {
        entry
            .head
            .arguments()
            .zip(&self.store.regs.x)
            .all(|(own, &arg)| index::may_unify(arg, Node::on_heap(own)))
    }

    /// Takes every clause of a resource out of use.
    #[inline(always)]
    pub(super) fn consume(&mut self, first: Id) {
        let mut id = first;
        loop {
            let &Entry { sibling, serial, .. } = self.resources.entry(id);
            self.resources.set_state(id, State::Consumed);
            self.store.trail_change(id.record(Change::Consumed));
            if (serial as i64) < self.number_in(slots::WITH_FLOOR) {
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
        let log = self.store.cons(id.to_cell(), self.store.slot(slots::CONSUMED));
        self.store.set_slot(slots::CONSUMED, log);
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
        if self.unify_arguments(head) { Next::Proceed } else { Next::Fail }
    }

    /// Unifies the arguments of `head` with the registers.
    #[inline(always)]
    pub(super) fn unify_arguments(&mut self, head: Cell) -> bool {
        for (index, own) in head.arguments().enumerate() {
            let arg = self.store.regs.x[index];
            if arg != own && !self.store.unify(arg, own) {
                return false;
            }
        }
        true
    }

    /// A compiled closure is called with the arguments, its free variables and the cut barrier.
    #[inline(never)]
    fn execute_closure(&mut self, head: Cell, closure: Cell, barrier: Cell) -> Next {
        let Some(compiled) = closure.as_compound().filter(|closure| closure.name() == names::CALL)
        else {
            return self.execute_rule_term(head, closure, barrier).unwrap_or_else(Next::Throw);
        };
        let arity = head.as_compound().map_or(0, |head| head.arity());
        let extra = compiled.args().skip(1).chain([barrier]);
        self.store.regs.x[arity..]
            .iter_mut()
            .zip(extra)
            .for_each(|(register, value)| *register = value);
        Next::Call(PredId::from_u32(compiled.arg(0).int_value() as u32))
    }
}
