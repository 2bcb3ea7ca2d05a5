//! Compound terms of a known size, for the bookkeeping that other layers keep on the heap.

use super::{Cell, Tag};
use crate::{Boundary, Store};
use tllp_frontend::Atom;

/// A structure with `N` fields. The collector keeps records in the order in which they were made.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Record<const N: usize>(Cell);

impl<const N: usize> Record<N> {
    /// The record that `cell` points at directly, if it has this many fields.
    #[inline(always)]
    pub fn of(cell: Cell) -> Option<Self> {
        (cell.tag() == Tag::Struct && cell.word(0).header_functor().arity as usize == N)
            .then_some(Self(cell))
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        self.0
    }

    /// A field, not dereferenced.
    #[inline(always)]
    pub fn get(self, field: usize) -> Cell {
        assert!(field < N);
        self.0.word(1 + field)
    }

    /// Replaces a field for good. The value must be no newer than the record.
    #[inline(always)]
    pub fn set(self, field: usize, value: Cell) {
        debug_assert!(value.is_immediate() || value.bits() <= self.0.bits());
        // SAFETY: the field is a live heap cell.
        unsafe { *self.address(field) = value };
    }

    /// Whether it was made after `other`, which is another record or a small integer for none.
    #[inline(always)]
    pub fn is_newer_than(self, other: Cell) -> bool {
        self.0.bits() > other.bits()
    }

    /// The record's cell, for [`crate::Client::each_root`].
    ///
    /// # Safety
    /// Only the collector changes the cell.
    pub unsafe fn as_root(&mut self) -> &mut Cell {
        &mut self.0
    }

    #[inline(always)]
    pub(crate) fn address(self, field: usize) -> *mut Cell {
        assert!(field < N);
        self.0.address().wrapping_add(1 + field)
    }
}

impl Store {
    /// A record whose name is that of no list cell.
    #[inline]
    pub fn record<const N: usize>(&mut self, name: Atom, fields: [Cell; N]) -> Record<N> {
        let record = self.compound(name, &fields);
        assert!(record.tag() == Tag::Struct);
        Record(record)
    }

    /// Gives a value to a field that is an unbound variable.
    #[inline(always)]
    pub fn bind_field<const N: usize>(
        &mut self,
        record: Record<N>,
        field: usize,
        value: Cell,
        boundary: Boundary,
    ) {
        self.bind_below(Cell::pointer(Tag::Ref, record.address(field)), value, boundary);
    }

    /// Replaces a field until backtracking.
    pub fn assign_field<const N: usize>(&mut self, record: Record<N>, field: usize, value: Cell) {
        self.assign(record.address(field), value, true);
    }

    /// Makes a field an unbound variable, until backtracking.
    pub fn unbind_field<const N: usize>(&mut self, record: Record<N>, field: usize) {
        let address = record.address(field);
        self.assign(address, Cell::pointer(Tag::Ref, address), true);
    }

    /// Whether a record was made after the newest choice point was pushed, so that no backtracking finds it as it was.
    #[inline(always)]
    pub fn is_recent<const N: usize>(&self, record: Record<N>) -> bool {
        self.trail_boundary().is_below(record.cell())
    }
}
