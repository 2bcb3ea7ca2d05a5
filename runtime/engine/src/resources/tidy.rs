//! The pools under backtracking and garbage collection. Each addition is on the trail, as the number of its pool.
//!
//! An entry is gone for good if it was dead by the time of the first choice point after its addition. So is one
//! whose only tick has passed, if an `erase` covers it and the time cannot go back to it within its scope.

use super::chains::END;
use super::entry::{Entry, Mark};
use super::pool::Resources;
use crate::slots;
use tllp_ir::entry::{BELOW, STATE};
use tllp_store::{Cell, Client, Past, Slot};

/// What may yet become of the entries, at one moment. It is asked about them oldest first.
pub(super) struct Outlook {
    now: i64,
    level: i64,
    with_floor: Cell,
    /// The marks that are newer than the last entry that was asked about, newest first.
    scopes: Vec<Mark>,
    erases: Vec<Mark>,
}

impl Outlook {
    /// `is_wanted` has to hold for every mark that is newer than an entry that will be asked about.
    pub fn new(slot: impl Fn(Slot) -> Cell, is_wanted: impl Fn(Mark) -> bool) -> Self {
        let marks =
            |list| Mark::down_from(slot(list)).take_while(|&mark| is_wanted(mark)).collect();
        let [now, level] = [slots::TIME, slots::LEVEL].map(|number| slot(number).int_value());
        Self {
            now,
            level,
            with_floor: slot(slots::WITH_FLOOR),
            scopes: marks(slots::SCOPES),
            erases: marks(slots::ERASES),
        }
    }

    /// The oldest of some marks that is newer than an entry.
    #[inline(always)]
    fn first_after(marks: &mut Vec<Mark>, entry: Entry) -> Option<Mark> {
        while marks.pop_if(|mark| !mark.0.is_newer_than(entry.cell())).is_some() {}
        marks.last().copied()
    }

    /// Whether the end of the left side of `&` may bring it back.
    #[inline(always)]
    fn may_revive(&self, entry: Entry) -> bool {
        !entry.0.is_newer_than(self.with_floor)
    }

    /// Whether no goal can use it any more, and nothing will miss it.
    #[inline(always)]
    pub fn has_expired(&mut self, entry: Entry) -> bool {
        !entry.lasts()
            && entry.time()
                < Self::first_after(&mut self.scopes, entry).map_or(self.now, Mark::time)
            && Self::first_after(&mut self.erases, entry)
                .is_some_and(|erase| entry.is_covered(erase.time()))
            && entry.level() == self.level
            && !self.may_revive(entry)
    }
}

impl Resources {
    /// The entries of these additions, oldest first, each with the number of its addition. They come just before
    /// those of the last call.
    fn added_by(&mut self, changes: &[i64]) -> Vec<(usize, Entry)> {
        let entry = |(change, &number): (usize, &i64)| {
            let pool = &mut self.pools[number as usize];
            pool.tidied += 1;
            (change, pool.front.members[pool.front.members.len() - pool.tidied].entry)
        };
        let mut entries: Vec<_> = changes.iter().enumerate().rev().map(entry).collect();
        // An entry that has taken another's place is newer than its addition.
        entries.sort_by_key(|(_, entry)| entry.cell().bits());
        entries
    }
}

impl Client for Resources {
    #[inline(always)]
    fn undo(&mut self, number: i64) {
        if let (Some(entry), Some(agenda)) = (self.pools[number as usize].pop(), &mut self.agenda) {
            agenda.remove(entry);
        }
    }

    fn has_changes(&self) -> bool {
        self.pools.iter().any(|pool| !pool.front.members.is_empty())
    }

    fn tidy(&mut self, changes: &[i64], past: &Past) -> Vec<bool> {
        if self.keeps_all {
            return vec![true; changes.len()];
        }
        let entries = self.added_by(changes);
        let is_wanted =
            |mark: Mark| past.has_made(mark.0) || mark.0.is_newer_than(entries[0].1.cell());
        let mut outlook = Outlook::new(|slot| past.slot(slot), is_wanted);
        // The earliest `erase` is for older entries, and each of the others for an entry that stays.
        let (latest_erase, mut last_kept) =
            (outlook.erases.first().copied(), outlook.erases.last().copied());
        let mut keep_erase = |erase: Option<Mark>| {
            if let (Some(erase), Some(kept)) = (erase, last_kept)
                && erase.0.is_newer_than(kept.0.cell())
            {
                erase.0.set(Mark::OLDER, kept.0.cell());
                last_kept = Some(erase);
            }
        };
        let mut stays = |entry: Entry| {
            while let Some(gone) =
                Entry::of(entry.0.get(BELOW)).filter(|below| below.position() == END)
            {
                entry.0.set(BELOW, gone.0.get(BELOW));
            }
            let owner = entry.owner();
            let is_gone = !past.has_changed(owner.0, STATE)
                && if owner.is_alive() {
                    outlook.has_expired(entry)
                } else {
                    !outlook.may_revive(entry)
                };
            if is_gone {
                owner.0.set(STATE, Cell::int(0));
                entry.set_position(END);
                self.pools[entry.pool() as usize].has_gaps = true;
            } else {
                keep_erase(Outlook::first_after(&mut outlook.erases, entry));
            }
            !is_gone
        };
        let mut needed = vec![true; changes.len()];
        entries.iter().for_each(|&(change, entry)| needed[change] = stays(entry));
        keep_erase(latest_erase);
        needed
    }

    fn finish_tidying(&mut self) {
        for pool in &mut self.pools {
            pool.tidied = 0;
            if std::mem::take(&mut pool.has_gaps) {
                pool.purge();
                self.agenda = None;
            }
        }
    }

    fn each_root(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        for pool in &mut self.pools {
            let in_indexes = pool.indexes.iter_mut().flat_map(|index| index.entries_mut());
            for entry in
                pool.front.members.iter_mut().map(|member| &mut member.entry).chain(in_indexes)
            {
                // SAFETY: it is the collector that visits.
                visit(unsafe { entry.0.as_root() });
            }
        }
    }
}
