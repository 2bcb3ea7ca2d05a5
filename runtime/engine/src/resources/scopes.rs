//! Adding resources, opening and closing their scopes, moving the time on, and `erase`.
//!
//! `erase` takes nothing. It leaves a mark with its time. A resource's *slack* is the earliest time of an `erase`
//! since it was added, and one that is left at the end of its scope counts as erased if that slack covers it.

use super::NEVER;
use super::chains::END;
use super::entry::{Entry, Mark, NONE};
use crate::observer::Event;
use crate::{Machine, slots};
use tllp_frontend::names;
use tllp_ir::PredId;
use tllp_ir::entry::{BELOW, INFO, STATE, TIME};
use tllp_store::{Cell, Client, Result, Slot};

/// The machine is charged for the pools each time that one has grown by this many entries.
const ACCOUNTING_STEP: u32 = 1 << 10;

impl Machine {
    #[inline(always)]
    pub fn now(&self) -> i64 {
        self.store.slot(slots::TIME).int_value()
    }

    /// Brings a new entry into scope.
    #[inline(never)]
    pub(crate) fn add_entry(&mut self, pred: PredId, entry: Entry) {
        let (number, below, delay) =
            (self.pool_of(pred), self.store.slot(slots::NEWEST), entry.time());
        entry.0.set(TIME, Cell::int(self.now() + delay));
        entry.0.set(BELOW, below);
        entry.0.set(INFO, entry.info_with(number, self.store.slot(slots::LEVEL).int_value()));
        if entry.is_alternative()
            && !entry.is_unlimited()
            && let Some(sibling) = Entry::of(below)
        {
            entry.0.set(STATE, sibling.owner().cell());
        }
        if Entry::of(below).is_some_and(|below| self.store.is_recent(below.0)) {
            // The trail has what the slot held at the choice point.
            self.store.set_slot_untrailed(slots::NEWEST, entry.cell());
        } else {
            self.store.set_slot(slots::NEWEST, entry.cell());
        }
        let revived = self.store.slot(slots::WITH_FLOOR) != NONE;
        if revived || !self.vacate(number) {
            self.store.trail_change(number.into());
        }

        self.resources.pools[number as usize].push(entry, &self.store, revived);
        if delay > 0
            && let Some(agenda) = &mut self.resources.agenda
        {
            agenda.insert(entry);
        }
        if entry.position().is_multiple_of(ACCOUNTING_STEP) {
            self.account_for_resources();
        }
        if self.resources.agenda.is_none() && !self.resources.keeps_all {
            let next_accounting = (entry.position() + 1).next_multiple_of(ACCOUNTING_STEP);
            self.resources.pools[number as usize].allow_additions(next_accounting as usize - 1);
        }
        self.observe(Event::Added(entry.id()));
    }

    /// Takes a pool's newest entry out if it is dead for good, and says whether it has. The next entry then stands
    /// in its place, on the trail too, so a state that is consumed and added again keeps its pool as it is.
    #[inline(always)]
    fn vacate(&mut self, number: u32) -> bool {
        let pool = &self.resources.pools[number as usize];
        let spent = pool.front.members.last().map(|member| member.entry).filter(|last| {
            // The skips of a queue reach from old nodes to newer ones.
            self.store.is_recent(last.0)
                && !last.is_alive()
                && !pool.options.fifo
                && !self.resources.keeps_all
        });
        if let Some(spent) = spent {
            self.resources.undo(number.into());
            spent.set_position(END);
        }
        spent.is_some()
    }

    /// Brings the memory that the machine is charged for the pools up to date.
    pub(crate) fn account_for_resources(&mut self) {
        let bytes = self.resources.bytes();
        let charged = std::mem::replace(&mut self.resources.charged, bytes);
        self.store.refund(charged);
        self.store.charge(bytes);
    }

    #[inline(always)]
    fn push_mark(&mut self, list: Slot, time: i64, older: Cell) {
        let mark = self.store.record(names::SCOPE, [Cell::int(time), older]);
        self.store.set_slot(list, mark.cell());
    }

    #[inline(always)]
    pub(crate) fn open_scope(&mut self) {
        self.push_mark(slots::SCOPES, self.now(), self.store.slot(slots::SCOPES));
    }

    #[inline(always)]
    pub(crate) fn advance_time(&mut self, ticks: i64) {
        self.store.set_slot(slots::TIME, Cell::int(self.now() + ticks));
    }

    /// Takes the entries of the newest scope out of it, and goes back to its time. Fails if one is neither consumed
    /// nor covered.
    #[inline(never)]
    pub(crate) fn close_scope(&mut self) -> bool {
        let Some(scope) = Mark::of(self.store.slot(slots::SCOPES)) else { return false };
        let (mut newest, mut erases, mut slack) =
            (self.store.slot(slots::NEWEST), self.store.slot(slots::ERASES), NEVER);
        while scope.0.cell().bits() < newest.bits()
            && let Some(entry) = Entry::of(newest)
        {
            while let Some(erase) = Mark::of(erases).filter(|erase| erase.0.is_newer_than(newest)) {
                (slack, erases) = (erase.time(), erase.older());
            }
            if entry.is_alive() {
                if !entry.is_unlimited() && !entry.is_covered(slack) {
                    self.observe_left_over(entry, scope, slack);
                    return false;
                }
                self.observe(Event::Released(entry.id()));
                if entry.owner() == entry {
                    self.kill(entry, self.store.trail_boundary());
                }
            }
            newest = entry.0.get(BELOW);
        }
        self.store.set_slot(slots::NEWEST, newest);
        // Of the marks that are newer than every entry, the earliest says all.
        let last = Mark::down_from(self.store.slot(slots::ERASES))
            .take_while(|erase| erase.0.is_newer_than(newest))
            .last();
        last.into_iter().for_each(|erase| self.store.set_slot(slots::ERASES, erase.0.cell()));
        self.store.set_slot(slots::TIME, Cell::int(scope.time()));
        self.store.set_slot(slots::SCOPES, scope.older());
        true
    }

    #[inline(always)]
    fn observe_left_over(&mut self, entry: Entry, scope: Mark, slack: i64) {
        if self.is_observed() {
            self.store.set_slot(slots::NEWEST, entry.cell());
            let count = Entry::down_from(entry.cell())
                .take_while(|entry| entry.0.is_newer_than(scope.0.cell()))
                .count();
            self.observe(Event::LeftOver { count, slack });
        }
    }

    /// Notes an `erase` at a time.
    pub(super) fn erase_at(&mut self, time: i64) {
        let marks = self.store.slot(slots::ERASES);
        let is_redundant = |mark: Mark| {
            mark.time() <= time && mark.0.is_newer_than(self.store.slot(slots::NEWEST))
        };
        if !Mark::of(marks).is_some_and(is_redundant) {
            let earlier = Mark::down_from(marks).find(|mark| mark.time() < time);
            self.push_mark(slots::ERASES, time, earlier.map_or(NONE, |mark| mark.0.cell()));
        }
    }
}

pub fn top(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.erase_at(m.now());
    Ok(true)
}
