//! Going through the entries of a pool that a call may use.
//!
//! A search merges up to four chains of one index, in the order of trying: entries for this tick and lasting
//! ones, each with the call's key or with a variable in its place.

use super::chains::{END, Index};
use super::entry::{Entry, NONE};
use super::pool::{Pool, timed};
use crate::index::{self, Call, Choice, OPEN, Selector};
use crate::slots;
use tllp_store::{Cell, Node, Store};

/// How many entries that do not apply a search looks past, to avoid a choice point. Native code looks no
/// further, so both leave the same ones.
pub const LOOKAHEAD: usize = 32;

pub(super) const CHAINS: usize = 4;

/// Where and when a goal runs.
#[derive(Clone, Copy)]
pub(super) struct Situation {
    pub now: i64,
    pub level: i64,
    filters: Cell,
    /// Whether it is in the left side of `&`, whose end revives entries.
    pub revives: bool,
}

impl Situation {
    #[inline(always)]
    pub fn of(store: &Store) -> Self {
        let [now, level] = [slots::TIME, slots::LEVEL].map(|slot| store.slot(slot).int_value());
        Self {
            now,
            level,
            filters: store.slot(slots::FILTERS),
            revives: store.slot(slots::WITH_FLOOR) != NONE,
        }
    }

    /// An entry of an outer level is visible if the slack of every level since then covers it.
    #[inline(always)]
    pub fn sees(&self, entry: Entry) -> bool {
        self.level == 0 || entry.is_unlimited() || self.passes_filters(entry)
    }

    #[inline(never)]
    fn passes_filters(&self, entry: Entry) -> bool {
        let levels = (self.level - entry.level()) as usize;
        self.filters.elements().take(levels).all(|slack| entry.is_covered(slack.int_value()))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Search {
    pub index: usize,
    /// The next node of each of the first `count` chains. It has the chain's key, and is alive.
    pub links: [u32; CHAINS],
    pub count: usize,
    /// Whether a node needs no comparing with the call, since its key is made of all that the call binds.
    pub is_exact: bool,
}

/// What lies ahead of a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ahead {
    Candidate(u32),
    /// It has not been worth finding out.
    Unknown,
    Nothing,
}

impl Pool {
    /// Starts a search, or else gives the selector of an index to build first. `enumerates` says that more than
    /// the first answer may be wanted.
    #[inline(always)]
    pub fn search(
        &mut self,
        args: &[Cell],
        at: &Situation,
        enumerates: bool,
    ) -> Result<Search, Selector> {
        let useful = self.open_counts.useful(self.front.members.len());
        let call = Call::of(args, useful);
        let Choice { position, key } = match self.whole_choice(args, enumerates) {
            Some(choice) => choice,
            None => {
                let choice =
                    index::choose(&self.indexes, call, args).map_err(Selector::Principal)?;
                if call.is_deep { self.deepen(choice, args, at.now)? } else { choice }
            }
        };
        let index = &mut self.indexes[position];
        let is_exact = useful == index::Arguments::ALL && index.selector.is_on(call.bound);
        let mut search = Search { index: position, links: [END; CHAINS], count: 0, is_exact };
        let has_open = match index.selector {
            Selector::Principal(chosen) => self.open_counts.has_any(chosen),
            Selector::Deep(_) => true,
        };
        let mut follow = |key| {
            search.links[search.count] = index.settle(index.first(key), key, at.now, at.revives);
            search.count += usize::from(search.links[search.count] != END);
        };
        for key in [key, OPEN].into_iter().take(1 + usize::from(has_open)) {
            if self.front.lasting < self.front.members.len() {
                follow(timed(key, at.now));
            }
            if self.front.lasting > 0 {
                follow(key);
            }
        }
        search.is_exact &= !has_open;
        Ok(search)
    }

    /// In a counted pool, a ground call finds its equal entries side by side in the first index.
    #[inline(always)]
    fn whole_choice(&self, args: &[Cell], enumerates: bool) -> Option<Choice> {
        let key = (self.options.counted && enumerates)
            .then(|| self.indexes[0].selector.key(args.iter().map(|&arg| Node::on_heap(arg))))?;
        (key != OPEN).then_some(Choice { position: 0, key })
    }

    /// The best index for a call with compound arguments, or the selector of a better one.
    #[inline(never)]
    fn deepen(&mut self, first: Choice, args: &[Cell], now: i64) -> Result<Choice, Selector> {
        let (has_exact, has_lasting) =
            (self.front.lasting < self.front.members.len(), self.front.lasting > 0);
        let keys = |key| {
            [key, OPEN].into_iter().flat_map(move |key| {
                has_exact.then(|| timed(key, now)).into_iter().chain(has_lasting.then_some(key))
            })
        };
        let population = |index: &Index, key| keys(key).map(|key| index.population(key)).sum();
        let (best, count) = index::deepen(&self.indexes, first, args, population);
        if !self.patience.runs_out(count, self.front.members.len()) {
            return Ok(best);
        }
        let (index, mut heads) = (&mut self.indexes[best.position], Vec::new());
        for key in keys(best.key) {
            let mut link = index.first(key);
            while link != END {
                let node = index.node(link);
                heads.extend((node.key == key).then(|| Node::on_heap(node.entry.head())));
                link = node.next;
            }
        }
        index::design(&self.indexes, args, &heads).map_or(Ok(best), Err)
    }

    /// Moves on to the next candidate, past at most `patience` entries that are none.
    #[inline(always)]
    pub fn look_ahead(
        &mut self,
        search: &mut Search,
        args: &[Cell],
        at: &Situation,
        mut patience: usize,
    ) -> Ahead {
        loop {
            let links = search.links[..search.count].iter().copied().filter(|&link| link != END);
            let position = match search.count {
                1 => Some(search.links[0]).filter(|&link| link != END),
                _ if self.options.fifo => links.min(),
                _ => links.max(),
            };
            let Some(position) = position else { return Ahead::Nothing };
            let entry = self.indexes[search.index].node(position).entry;
            let may_match = || {
                entry
                    .head()
                    .arguments()
                    .zip(args)
                    .all(|(own, &arg)| index::may_unify(arg, Node::on_heap(own)))
            };
            if entry.time() <= at.now
                && at.sees(entry)
                && (search.is_exact || may_match())
                && !(self.options.counted && self.follows_equal(position, at))
            {
                return Ahead::Candidate(position);
            } else if patience == 0 {
                return Ahead::Unknown;
            }
            patience -= 1;
            self.pass(search, position, position, at);
        }
    }

    /// Gives the next candidate, and moves past it.
    #[inline(always)]
    pub fn take_candidate(
        &mut self,
        search: &mut Search,
        args: &[Cell],
        at: &Situation,
    ) -> Option<Entry> {
        let Ahead::Candidate(position) = self.look_ahead(search, args, at, usize::MAX) else {
            return None;
        };
        let member = self.front.members[position as usize - 1];
        self.pass(
            search,
            position,
            if self.options.counted && search.index == 0 { member.last_equal } else { position },
            at,
        );
        Some(member.entry)
    }

    /// Moves the chains that are at `position` to what follows the node `last`.
    #[inline(always)]
    fn pass(&mut self, search: &mut Search, position: u32, last: u32, at: &Situation) {
        let index = &mut self.indexes[search.index];
        let next =
            index.settle(index.node(last).next, index.node(position).key, at.now, at.revives);
        search.links[..search.count]
            .iter_mut()
            .filter(|link| **link == position)
            .for_each(|link| *link = next);
    }

    /// Whether a search tries an equal entry before this one.
    #[inline(never)]
    fn follows_equal(&mut self, position: u32, at: &Situation) -> bool {
        let (index, class) =
            (&mut self.indexes[0], self.front.members[position as usize - 1].class);
        let key = index.node(position).key;
        let mut link = index.settle(index.first(key), key, at.now, at.revives);
        while link != END && (link < position) == self.options.fifo && link != position {
            let member = self.front.members[link as usize - 1];
            if member.class == class && at.sees(member.entry) {
                return true;
            }
            let last = if member.class == class { link } else { member.last_equal };
            link = index.settle(index.node(last).next, key, at.now, at.revives);
        }
        false
    }
}
