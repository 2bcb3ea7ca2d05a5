//! An entry of the resource table, and the trail's records of changes to it.

use crate::term::{Cell, Tag};
use tllp_frontend::clause::Lifetime;

/// An entry: the number of its predicate's table, and its own number there.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Id {
    pub table: u32,
    pub slot: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum State {
    Available,
    Consumed,
    OutOfScope,
    Free,
}

/// One clause of a resource.
#[derive(Clone, Copy)]
pub struct Entry {
    pub head: Cell,
    /// `[]` for a fact.
    pub closure: Cell,
    pub time: i64,
    pub lifetime: Lifetime,
    pub state: State,
    pub level: u32,
    /// The next clause of the same resource, in a ring.
    pub sibling: Id,
    /// The entry that was newest in scope when this one was added.
    pub below: Id,
    /// When it was added, and when it last left the indexes, on the table's clock.
    pub serial: u64,
    pub(super) detached_at: u64,
    /// Its hash for the filter, if it has one.
    pub(super) tally: Option<u32>,
    pub(super) has_siblings: bool,
}

/// What the trail can undo.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Added,
    Consumed,
    /// Made available again, for the right side of `&`.
    Revived,
    LeftUnused,
    LeftConsumed,
    /// Its old level is the trail word below.
    Level,
}

impl Id {
    pub fn to_cell(self) -> Cell {
        Cell::int(i64::from(self.table) << 32 | i64::from(self.slot))
    }

    pub fn from_cell(cell: Cell) -> Self {
        Self { table: (cell.int_value() >> 32) as u32, slot: cell.int_value() as u32 }
    }

    /// The trail word for a change to this entry.
    #[inline]
    pub fn record(self, change: Change) -> Cell {
        let tag = if change == Change::Level { Tag::Big } else { Tag::Int };
        Cell::from_bits(self.to_cell().bits() << 3 | (change as u64) << 3 | tag as u64)
    }

    #[inline]
    pub(super) fn from_record(record: Cell) -> (Self, Change) {
        use Change::*;
        let change = [Added, Consumed, Revived, LeftUnused, LeftConsumed, Level, Level, Level]
            [record.int_value() as usize & 7];
        (Self::from_cell(Cell::from_bits(record.bits() >> 3)), change)
    }
}

impl Entry {
    pub fn new(head: Cell, closure: Cell, time: i64, lifetime: Lifetime, level: u32) -> Self {
        let (sibling, below, state) = (Id::default(), Id::default(), State::Available);
        Self {
            head,
            closure,
            time,
            lifetime,
            state,
            level,
            sibling,
            below,
            serial: 0,
            detached_at: 0,
            tally: None,
            has_siblings: false,
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.tally.is_some()
            && self.closure == Cell::NIL
            && self.lifetime == Lifetime::Exact
            && !self.has_siblings
    }

    /// Whether an `erase` with this slack may take it.
    #[inline]
    pub fn is_covered(&self, slack: i64) -> bool {
        slack != super::NEVER && (self.lifetime != Lifetime::Exact || self.time >= slack)
    }
}
