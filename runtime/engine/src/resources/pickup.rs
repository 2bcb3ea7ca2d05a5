//! Picking a resource up for a call, trying the next, and consuming one.
//!
//! A pick-up that has further candidates leaves a *cursor* of two words, for its choice point to keep. Most often
//! that is the next candidate and the address of the index's [`super::View`], which native code can follow. In any
//! other case the second word is a record with the whole search.

use super::chains::END;
use super::entry::{Entry, NONE};
use super::search::{Ahead, CHAINS, LOOKAHEAD, Search, Situation};
use crate::{Machine, slots};
use smallvec::SmallVec;
use tllp_frontend::names;
use tllp_ir::entry::STATE;
use tllp_ir::{PredId, Usage};
use tllp_store::{Boundary, Cell, Record};

/// The second word of the cursor of a pick-up that has no further candidate.
pub const FINISHED: Cell = Cell::NIL;

/// The pool's number, the index's, the call's arguments, and then the next entry of each chain.
type SavedSearch = Record<{ FIRST_LINK + CHAINS }>;
const FIRST_LINK: usize = 3;

type Args = SmallVec<[Cell; 8]>;

impl Machine {
    #[inline(always)]
    pub(super) fn pool_of(&self, pred: PredId) -> u32 {
        self.program[pred].resources.expect("a resource's predicate is declared first")
    }

    /// The first `count` operands, with a variable for each `$unset`.
    #[inline(always)]
    fn wanted(&mut self, count: usize) -> Args {
        let mut args = Args::new();
        for index in 0..count {
            let operand = self.store.regs.operands[index];
            args.push(if operand == Cell::atom(names::UNSET) {
                self.store.new_var()
            } else {
                operand
            });
        }
        args
    }

    #[inline(always)]
    pub(super) fn start_search(
        &mut self,
        number: u32,
        args: &[Cell],
        at: &Situation,
        enumerates: bool,
    ) -> Search {
        if at.level > 0 {
            self.tables.note_look_up(number);
        }
        let pool = &mut self.resources.pools[number as usize];
        loop {
            match pool.search(args, at, enumerates) {
                Ok(search) => return search,
                Err(selector) => pool.build_index(selector, number, &mut self.store),
            }
        }
    }

    /// The first candidate for a call of the first `count` operands. Leaves the cursor in the machine.
    #[inline(never)]
    pub(crate) fn pickup_operands(&mut self, pred: PredId, count: usize) -> Option<Entry> {
        let args = self.wanted(count);
        self.pickup(self.pool_of(pred), &args)
    }

    #[inline(always)]
    pub(super) fn pickup(&mut self, number: u32, args: &[Cell]) -> Option<Entry> {
        let at = Situation::of(&self.store);
        let mut search = self.start_search(number, args, &at, true);
        let pool = &mut self.resources.pools[number as usize];
        let found = pool.take_candidate(&mut search, args, &at)?;
        let is_simple =
            search.is_exact && search.count == 1 && at.level == 0 && !pool.options.counted;
        self.native.cursor = match pool.look_ahead(&mut search, args, &at, LOOKAHEAD) {
            Ahead::Nothing => [NONE, FINISHED],
            Ahead::Candidate(next) if is_simple => {
                let index = &pool.indexes[search.index];
                [index.node(next).entry.cell(), view_word(index)]
            }
            _ => [NONE, self.save_search(number, &search, args)],
        };
        Some(found)
    }

    #[inline(never)]
    fn save_search(&mut self, number: u32, search: &Search, args: &[Cell]) -> Cell {
        let mut fields = [NONE; FIRST_LINK + CHAINS];
        fields[..FIRST_LINK].copy_from_slice(&[
            Cell::int(number.into()),
            Cell::int(search.index as i64),
            self.store.compound(names::SEARCH, args),
        ]);
        let saved = self.store.record(names::SEARCH, fields);
        self.save_links(saved, number, search);
        saved.cell()
    }

    fn save_links(&self, saved: SavedSearch, number: u32, search: &Search) {
        let members = &self.resources.pools[number as usize].front.members;
        for (chain, &link) in search.links.iter().enumerate() {
            saved.set(
                FIRST_LINK + chain,
                if link == END { NONE } else { members[link as usize - 1].entry.cell() },
            );
        }
    }

    /// The next candidate of a pick-up that has been backtracked into. Moves its cursor on.
    #[inline(always)]
    pub(super) fn follow_cursor(&mut self, cursor: &mut [Cell; 2]) -> Option<Entry> {
        let at = Situation::of(&self.store);
        let Some(found) = Entry::of(cursor[0]) else {
            return self.follow_saved_search(cursor, &at);
        };
        let pool = &mut self.resources.pools[found.pool() as usize];
        let index = pool.indexes.iter_mut().find(|index| view_word(index) == cursor[1])?;
        let (key, mut link) = (index.node(found.position()).key, found.position());
        *cursor = loop {
            link = index.settle(index.node(link).next, key, at.now, at.revives);
            if link == END {
                break [NONE, FINISHED];
            } else if index.node(link).entry.time() <= at.now {
                break [index.node(link).entry.cell(), cursor[1]];
            }
        };
        Some(found)
    }

    #[inline(never)]
    fn follow_saved_search(&mut self, cursor: &mut [Cell; 2], at: &Situation) -> Option<Entry> {
        let saved = SavedSearch::of(std::mem::replace(&mut cursor[1], FINISHED))?;
        let (number, index) = (saved.get(0).int_value() as u32, saved.get(1).int_value() as usize);
        let args: Args = saved.get(2).arguments().collect();
        let links = std::array::from_fn(|chain| {
            Entry::of(saved.get(FIRST_LINK + chain)).map_or(END, Entry::position)
        });
        let mut search = Search { index, links, count: CHAINS, is_exact: false };
        let pool = &mut self.resources.pools[number as usize];
        let found = pool.take_candidate(&mut search, &args, at)?;
        if pool.look_ahead(&mut search, &args, at, LOOKAHEAD) != Ahead::Nothing {
            self.save_links(saved, number, &search);
            cursor[1] = saved.cell();
        }
        Some(found)
    }

    /// The next candidate of the pick-up whose choice point has just been restored. Pops that with the last.
    #[inline(never)]
    pub(crate) fn retry_pickup(&mut self) -> Option<Entry> {
        let mut cursor = *self.store.pickup_cursor();
        let found = self.follow_cursor(&mut cursor);
        *self.store.pickup_cursor() = cursor;
        if cursor[1] == FINISHED {
            self.store.pop_choice();
        }
        found
    }

    /// Uses the first resource that matches the first `count` operands, for a call whose other answers would be
    /// cut. Trails the variables below `boundary`, and leaves nothing bound if it fails.
    #[inline(never)]
    pub(crate) fn use_first(
        &mut self,
        pred: PredId,
        count: usize,
        boundary: Boundary,
        usage: Usage,
    ) -> bool {
        let (number, args, at) =
            (self.pool_of(pred), self.wanted(count), Situation::of(&self.store));
        let mut search = self.start_search(number, &args, &at, false);
        while let Some(entry) =
            self.resources.pools[number as usize].take_candidate(&mut search, &args, &at)
        {
            let mark = self.store.trail_mark();
            let mut pairs = args.iter().zip(entry.head().arguments());
            if usage == Usage::Probe
                || pairs.all(|(&arg, own)| arg == own || self.store.unify_trailing_all(arg, own))
            {
                if usage == Usage::Take {
                    self.consume(entry, boundary);
                }
                return true;
            }
            self.store.undo_bindings(mark);
        }
        false
    }

    /// Takes a resource out of use, with all its clauses, unless it is unlimited.
    #[inline(always)]
    pub(crate) fn consume(&mut self, entry: Entry, boundary: Boundary) {
        if entry.is_unlimited() {
            return;
        }
        let owner = entry.owner();
        self.kill(owner, boundary);
        if !owner.0.is_newer_than(self.store.slot(slots::WITH_FLOOR)) {
            let log = self.store.cons(owner.cell(), self.store.slot(slots::CONSUMED));
            self.store.set_slot(slots::CONSUMED, log);
        }
    }

    #[inline(always)]
    pub(super) fn kill(&mut self, owner: Entry, boundary: Boundary) {
        self.native.deaths = Cell::int(self.native.deaths.int_value() + 1);
        self.store.bind_field(owner.0, STATE, self.native.deaths, boundary);
    }
}

/// An aligned address passes for a small integer.
#[inline(always)]
fn view_word(index: &super::chains::Index) -> Cell {
    Cell::int((&raw const *index.view).expose_provenance() as i64 >> Cell::TAG_BITS)
}
