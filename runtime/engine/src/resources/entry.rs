//! The records that the resource machine keeps on the heap.

use super::NEVER;
use tllp_frontend::clause::Lifetime;
use tllp_ir::entry::{
    self, ALTERNATIVE, BELOW, CLOSURE, FIELDS, HEAD, INFO, LASTS, POSITION, STATE, TIME, UNLIMITED,
};
use tllp_store::{Cell, Record, Tag};

/// In [`INFO`], the flags are followed by the number of the pool, and that by the level.
pub const POOL_SHIFT: u32 = 3;
pub const LEVEL_SHIFT: u32 = 30;

/// In a slot or a field, no record. It is older than any.
pub const NONE: Cell = Cell::int(0);

/// One clause of a resource. See [`tllp_ir::entry`].
///
/// The clauses of a once-only resource are used up together. The first is their *owner*, and the others have
/// that for their state.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Entry(pub(super) Record<FIELDS>);

impl Entry {
    #[inline(always)]
    pub fn of(cell: Cell) -> Option<Self> {
        Record::of(cell).map(Self)
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        self.0.cell()
    }

    #[inline(always)]
    pub(super) fn head(self) -> Cell {
        self.0.get(HEAD)
    }

    #[inline(always)]
    pub(super) fn closure(self) -> Cell {
        self.0.get(CLOSURE)
    }

    #[inline(always)]
    pub(super) fn time(self) -> i64 {
        self.0.get(TIME).int_value()
    }

    /// Counts from 1. It is 0 once the collector has taken the entry out of its pool.
    #[inline(always)]
    pub(super) fn position(self) -> u32 {
        self.0.get(POSITION).int_value() as u32
    }

    #[inline(always)]
    pub(super) fn set_position(self, position: u32) {
        self.0.set(POSITION, Cell::int(position.into()));
    }

    #[inline(always)]
    fn info(self) -> i64 {
        self.0.get(INFO).int_value()
    }

    #[inline(always)]
    pub(super) fn lasts(self) -> bool {
        self.info() & LASTS != 0
    }

    #[inline(always)]
    pub(super) fn is_unlimited(self) -> bool {
        self.info() & UNLIMITED != 0
    }

    #[inline(always)]
    pub(super) fn is_alternative(self) -> bool {
        self.info() & ALTERNATIVE != 0
    }

    pub(super) fn lifetime(self) -> Lifetime {
        entry::lifetime(self.info())
    }

    #[inline(always)]
    pub(super) fn pool(self) -> u32 {
        (self.info() as u32 & ((1 << LEVEL_SHIFT) - 1)) >> POOL_SHIFT
    }

    #[inline(always)]
    pub(super) fn level(self) -> i64 {
        self.owner().info() >> LEVEL_SHIFT
    }

    /// What [`INFO`] would be with this pool and level.
    #[inline(always)]
    pub(super) fn info_with(self, pool: u32, level: i64) -> Cell {
        Cell::int(
            self.info() & ((1 << POOL_SHIFT) - 1)
                | i64::from(pool) << POOL_SHIFT
                | level << LEVEL_SHIFT,
        )
    }

    #[inline(always)]
    pub(super) fn owner(self) -> Self {
        Self::of(self.0.get(STATE)).unwrap_or(self)
    }

    /// When it died, on a clock that backtracking does not set back.
    #[inline(always)]
    pub(super) fn death(self) -> Option<i64> {
        let state = self.owner().0.get(STATE);
        (state.tag() != Tag::Ref).then(|| state.int_value())
    }

    #[inline(always)]
    pub(super) fn is_alive(self) -> bool {
        self.death().is_none()
    }

    /// The entries in scope from `newest` down.
    #[inline(always)]
    pub(super) fn down_from(newest: Cell) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::of(newest), |entry| Self::of(entry.0.get(BELOW)))
    }

    /// Whether an `erase` with this slack may take it.
    #[inline]
    pub(super) fn is_covered(self, slack: i64) -> bool {
        slack != NEVER && (self.lasts() || self.time() >= slack)
    }
}

/// A time, and the mark before it. There are two lists of these, each with the later times first:
///
/// - the open scopes, each with the time to go back to when it closes;
/// - the `erase`s that still matter, each of which covers the entries that are older than its mark.
#[derive(Clone, Copy)]
pub struct Mark(pub Record<2>);

impl Mark {
    pub const OLDER: usize = 1;

    #[inline(always)]
    pub fn of(cell: Cell) -> Option<Self> {
        Record::of(cell).map(Self)
    }

    #[inline(always)]
    pub fn time(self) -> i64 {
        self.0.get(0).int_value()
    }

    #[inline(always)]
    pub fn older(self) -> Cell {
        self.0.get(Self::OLDER)
    }

    #[inline(always)]
    pub fn down_from(newest: Cell) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::of(newest), |mark| Self::of(mark.older()))
    }

    /// Of the marks from `newest` down, the time of the oldest that is newer than `record`.
    pub fn first_time_after(newest: Cell, record: Cell) -> Option<i64> {
        Self::down_from(newest)
            .take_while(|mark| mark.0.is_newer_than(record))
            .last()
            .map(Self::time)
    }
}
