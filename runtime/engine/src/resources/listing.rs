//! The resources as the tools and `current_resource/2` see them.

use super::NEVER;
use super::entry::{Entry, Mark};
use super::pool::{Pool, Resources};
use super::search::Situation;
use super::tidy::Outlook;
use crate::{Machine, slots};
use tllp_frontend::clause::Lifetime;
use tllp_ir::PredId;
use tllp_store::Cell;

/// An entry: the number of its pool, and its position there. It stays the same while a tool is watching.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
pub struct Id {
    pool: u32,
    position: u32,
}

/// One clause of a resource.
#[derive(Clone, Copy)]
pub struct Listed {
    pub pred: PredId,
    pub head: Cell,
    pub is_rule: bool,
    /// Its first usable tick.
    pub time: i64,
    pub lifetime: Lifetime,
    pub is_available: bool,
    /// Whether it is one more clause of the resource that was added before it.
    pub is_alternative: bool,
}

impl Id {
    pub fn to_cell(self) -> Cell {
        Cell::int(i64::from(self.pool) << 32 | i64::from(self.position))
    }

    pub fn from_cell(cell: Cell) -> Self {
        Self { pool: (cell.int_value() >> 32) as u32, position: cell.int_value() as u32 }
    }

    pub(super) fn entry_in(self, pools: &[Pool]) -> Entry {
        pools[self.pool as usize].front.members[self.position as usize - 1].entry
    }
}

impl Entry {
    #[inline(always)]
    pub(super) fn id(self) -> Id {
        Id { pool: self.pool(), position: self.position() }
    }
}

impl Listed {
    /// Whether an `erase` with this slack may take it.
    pub fn is_covered(&self, slack: i64) -> bool {
        slack != NEVER && (self.lifetime != Lifetime::Exact || self.time >= slack)
    }
}

impl Resources {
    pub fn entry(&self, id: Id) -> Listed {
        let entry = id.entry_in(&self.pools);
        Listed {
            pred: self.pools[id.pool as usize].pred,
            head: entry.head(),
            is_rule: entry.closure() != Cell::NIL,
            time: entry.time(),
            lifetime: entry.lifetime(),
            is_available: entry.is_alive(),
            is_alternative: entry.is_alternative(),
        }
    }

    /// The clause of the same resource that was added first.
    pub fn first_clause(&self, id: Id) -> Id {
        Entry::down_from(id.entry_in(&self.pools).cell())
            .find(|entry| !entry.is_alternative())
            .map_or(id, Entry::id)
    }
}

impl Machine {
    /// The entries in scope, newest first.
    pub fn in_scope(&self) -> impl Iterator<Item = Id> {
        Entry::down_from(self.store.slot(slots::NEWEST))
            .filter(|entry| entry.position() > 0)
            .map(Entry::id)
    }

    /// The unconsumed entries that the current goal sees, of one predicate or of all, newest first. Those that have
    /// expired for good are left out, as the collector may have taken them.
    pub fn current_resources(&self, pred: Option<PredId>) -> Vec<Listed> {
        let mut entries: Vec<Entry> = match pred.map(|pred| self.program[pred].resources) {
            Some(number) => number
                .iter()
                .flat_map(|&number| self.resources.pools[number as usize].front.members.iter())
                .map(|member| member.entry)
                .collect(),
            None => Entry::down_from(self.store.slot(slots::NEWEST)).collect(),
        };
        let at = Situation::of(&self.store);
        entries.retain(|&entry| entry.is_alive() && at.sees(entry));
        entries.sort_unstable_by_key(|entry| entry.cell().bits());
        let is_wanted =
            |mark: Mark| entries.first().is_some_and(|oldest| mark.0.is_newer_than(oldest.cell()));
        let mut outlook = Outlook::new(|slot| self.store.slot(slot), is_wanted);
        entries.retain(|&entry| !outlook.has_expired(entry));
        entries.into_iter().rev().map(|entry| self.resources.entry(entry.id())).collect()
    }
}
