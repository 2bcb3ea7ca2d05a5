//! Looking at a term where it is, on the heap or in a [`super::StoredTerm`].

use super::{Cell, Tag};
use std::marker::PhantomData;

/// A dereferenced term or a part of one. All its variables look alike.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    /// With any offset turned into an address.
    cell: Cell,
    /// What the pointers in its arguments are offsets from, or zero on the heap.
    base: u64,
    owner: PhantomData<&'a [Cell]>,
}

impl<'a> Node<'a> {
    #[inline(always)]
    pub fn on_heap(term: Cell) -> Self {
        Self { cell: term.deref(), base: 0, owner: PhantomData }
    }

    #[inline(always)]
    pub(super) fn stored(cell: Cell, cells: &'a [Cell]) -> Self {
        Self::at(cell, cells.as_ptr() as u64)
    }

    #[inline(always)]
    fn at(cell: Cell, base: u64) -> Self {
        let cell = match base {
            _ if cell.is_immediate() => cell,
            0 => cell.deref(),
            _ => Cell::raw(cell.bits() + base),
        };
        Self { cell, base, owner: PhantomData }
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        self.cell.tag()
    }

    /// The term itself, if it is an atom or a small integer.
    #[inline(always)]
    pub fn immediate(self) -> Option<Cell> {
        self.cell.is_immediate().then_some(self.cell)
    }

    /// See [`Cell::key_bits`]. It means nothing for a variable or a boxed number.
    #[inline(always)]
    pub fn key_bits(self) -> u64 {
        self.cell.key_bits()
    }

    /// The words of a float, a big number or a string, or none for any other term.
    #[inline]
    pub fn number_words(self) -> &'a [u64] {
        if matches!(self.tag(), Tag::Float | Tag::Big | Tag::String) {
            self.cell.unbox().1
        } else {
            &[]
        }
    }

    #[inline(always)]
    pub fn args(self) -> impl ExactSizeIterator<Item = Node<'a>> + Clone {
        self.cell.arguments().map(move |cell| Self::at(cell, self.base))
    }

    /// The argument at `index`, from 0.
    #[inline(always)]
    pub fn arg(self, index: usize) -> Option<Node<'a>> {
        let first = usize::from(self.tag() == Tag::Struct);
        (index < self.cell.arguments().len())
            .then(|| Self::at(self.cell.word(first + index), self.base))
    }
}
