//! An entry of the resource pool, and the trail's records of changes to it.

use crate::index::{Arguments, Key, Selector};
use tllp_frontend::clause::Lifetime;
use tllp_store::{Cell, Node};

/// An entry: the number of its predicate's pool, and its own number there.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Id {
    pub pool: u32,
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
    /// When it was added, and when it last left the indexes, on the pool's clock.
    pub serial: u64,
    pub(super) detached_at: u64,
    /// Its hash for the filter, if it has one.
    pub(super) filter_hash: Option<u32>,
    pub(super) has_siblings: bool,
    /// The arguments that were variables when it was added.
    pub(super) unbound: Arguments,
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
        Cell::int(i64::from(self.pool) << 32 | i64::from(self.slot))
    }

    pub fn from_cell(cell: Cell) -> Self {
        Self { pool: (cell.int_value() >> 32) as u32, slot: cell.int_value() as u32 }
    }

    /// A change to this entry, as the trail holds it.
    #[inline]
    pub(super) fn record(self, change: Change) -> i64 {
        self.to_cell().int_value() << 3 | change as i64
    }

    #[inline]
    pub(super) fn from_record(record: i64) -> (Self, Change) {
        use Change::*;
        let change = [Added, Consumed, Revived, LeftUnused, LeftConsumed, Level, Level, Level]
            [record as usize & 7];
        (Self::from_cell(Cell::int(record >> 3)), change)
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
            filter_hash: None,
            has_siblings: false,
            unbound: Arguments::NONE,
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.filter_hash.is_some()
            && self.closure == Cell::NIL
            && self.lifetime == Lifetime::Exact
            && !self.has_siblings
    }

    pub(super) fn key(&self, selector: &Selector) -> Key {
        let key = selector.key(Node::on_heap(self.head).args());
        if self.lifetime == Lifetime::Exact {
            Key::timed(key, self.time)
        } else {
            Key::timeless(key)
        }
    }

    /// Whether an `erase` with this slack may take it.
    #[inline]
    pub fn is_covered(&self, slack: i64) -> bool {
        slack != super::NEVER && (self.lifetime != Lifetime::Exact || self.time >= slack)
    }
}
