//! Structures as arrays of fields, for a solver that keeps its whole state on the heap.

use super::{Cell, Functor, Tag};
use crate::Store;
use tllp_frontend::Atom;

impl Cell {
    /// The number of arguments of the structure that this cell points at directly, or else 0.
    #[inline(always)]
    pub fn field_count(self) -> usize {
        if self.tag() == Tag::Struct { self.word(0).header_words() } else { 0 }
    }

    /// An argument of that structure, from 0 and not dereferenced.
    #[inline(always)]
    pub fn field(self, index: usize) -> Cell {
        // SAFETY: the address is that of an argument.
        unsafe { *self.field_address(index) }
    }

    #[inline(always)]
    fn field_address(self, index: usize) -> *mut Cell {
        assert!(self.tag() == Tag::Struct);
        let header = (self.bits() - Tag::Struct as u64) as *mut Cell;
        // SAFETY: a structure starts with its header.
        assert!(index < unsafe { *header }.header_words());
        header.wrapping_add(1 + index)
    }
}

impl Store {
    /// [`Self::compound`] for at least one argument, without a slice of them.
    #[inline(always)]
    pub fn structure_of(&mut self, name: Atom, args: impl ExactSizeIterator<Item = Cell>) -> Cell {
        let (term, cells) = self.blank_compound(Functor::new(name, args.len()));
        let mut args = args;
        cells.fill_with(|| args.next().unwrap_or(Cell::NIL));
        term
    }

    /// Whether a structure is newer than the newest choice point, so that its changes are not trailed.
    #[inline(always)]
    pub fn is_recent_structure(&self, term: Cell) -> bool {
        self.trail_boundary().is_below(term)
    }

    /// Replaces a field of a structure on the heap, until backtracking.
    #[inline(always)]
    pub fn set_field(&mut self, term: Cell, index: usize, value: Cell) {
        self.assign(term.field_address(index), value, true);
    }

    /// Replaces a field by a small integer. Backtracking does not undo this.
    #[inline(always)]
    pub fn overwrite_field(&mut self, term: Cell, index: usize, value: i64) {
        self.assign(term.field_address(index), Cell::int(value), false);
    }

    /// Exchanges two fields that hold no variable and have never been replaced. Backtracking does not
    /// undo this.
    #[inline(always)]
    pub fn swap_fields(&mut self, term: Cell, first: usize, second: usize) {
        // SAFETY: both addresses are those of arguments.
        unsafe { term.field_address(first).swap(term.field_address(second)) };
    }

    /// Binds an unbound, dereferenced variable with attributes, without making goals due. Its hooks
    /// still run if some are due already.
    #[inline(always)]
    pub fn bind_quietly(&mut self, var: Cell, value: Cell) {
        assert!(self.attributes(var).is_some());
        // SAFETY: a variable is a live cell.
        unsafe { *var.address() = value };
        self.push_trail(var);
    }
}
