//! Making terms on the heap.
//!
//! These never fail: the heap has room past its limit for a few times the data that is live. Before
//! building something whose size the caller chooses freely, call [`Store::reserve`].

use super::{BoxKind, Cell, Functor, Tag};
use crate::Store;
use tllp_frontend::Atom;

impl Store {
    /// The atom with this text, which is never freed.
    pub fn intern(&mut self, text: &str) -> Atom {
        let atom = self.atoms.intern(text);
        self.check_atom_growth();
        atom
    }

    pub fn atom(&mut self, text: &str) -> Cell {
        Cell::atom(self.intern(text))
    }

    /// An atom that is made from a program's data, and lasts only while a term holds it.
    #[inline]
    pub fn data_atom(&mut self, text: &str) -> Cell {
        let atom = self.atoms.intern_unpinned(text);
        self.check_atom_growth();
        Cell::atom(atom)
    }

    #[inline]
    pub fn check_atom_growth(&mut self) {
        if self.atoms.bytes() > self.memory.atom_bytes_checked {
            self.request_collection();
        }
    }

    #[inline]
    pub fn new_var(&mut self) -> Cell {
        let cells = self.allocate(1);
        cells[0] = Cell::pointer(Tag::Ref, cells.as_ptr());
        cells[0]
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Cell {
        self.boxed(BoxKind::Float, &[value.to_bits()])
    }

    #[inline]
    pub(crate) fn boxed(&mut self, kind: BoxKind, words: &[u64]) -> Cell {
        let cells = self.allocate(1 + words.len());
        cells[0] = Cell::box_header(kind, words.len());
        for (cell, &word) in cells[1..].iter_mut().zip(words) {
            *cell = Cell::raw(word);
        }
        Cell::pointer(if kind == BoxKind::Float { Tag::Float } else { Tag::Big }, cells.as_ptr())
    }

    /// A compound term, and its arguments for the caller to fill in.
    #[inline]
    pub(crate) fn blank_compound(&mut self, functor: Functor) -> (Cell, &mut [Cell]) {
        if functor == Functor::LIST {
            let cells = self.allocate(2);
            return (Cell::pointer(Tag::List, cells.as_ptr()), cells);
        }
        let cells = self.allocate(1 + functor.arity as usize);
        cells[0] = Cell::header(functor);
        (Cell::pointer(Tag::Struct, cells.as_ptr()), &mut cells[1..])
    }

    /// `name(args...)`, or the atom `name` when there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        if args.is_empty() {
            return Cell::atom(name);
        }
        let (term, cells) = self.blank_compound(Functor::new(name, args.len()));
        cells.copy_from_slice(args);
        term
    }

    /// [`Self::compound`], for a name that has to be interned first.
    pub fn structure(&mut self, name: &str, args: &[Cell]) -> Cell {
        let name = self.intern(name);
        self.compound(name, args)
    }

    /// The most general term with this functor.
    pub fn skeleton(&mut self, functor: Functor) -> Cell {
        if functor.arity == 0 {
            return Cell::atom(functor.name);
        }
        let (term, cells) = self.blank_compound(functor);
        for cell in cells {
            *cell = Cell::pointer(Tag::Ref, cell);
        }
        term
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        let args = [Cell::atom(functor.name), Cell::int(functor.arity.into())];
        self.compound(tllp_frontend::names::SLASH, &args)
    }

    #[inline]
    pub fn cons(&mut self, head: Cell, tail: Cell) -> Cell {
        self.list_onto(&[head], tail)
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.list_onto(items, Cell::NIL)
    }

    /// A list of `length` new variables.
    pub fn fresh_list(&mut self, length: usize) -> Cell {
        let mut rest = Cell::NIL;
        for pair in self.allocate(2 * length).chunks_exact_mut(2).rev() {
            pair.copy_from_slice(&[Cell::pointer(Tag::Ref, pair.as_ptr()), rest]);
            rest = Cell::pointer(Tag::List, pair.as_ptr());
        }
        rest
    }

    /// The list of `items` that ends in `tail`.
    #[inline]
    pub fn list_onto(&mut self, items: &[Cell], tail: Cell) -> Cell {
        self.list_of(items.iter().copied(), tail)
    }

    /// The same for items that are in no slice.
    #[inline]
    pub fn list_of(
        &mut self,
        items: impl DoubleEndedIterator<Item = Cell> + ExactSizeIterator,
        tail: Cell,
    ) -> Cell {
        let cells = self.allocate(2 * items.len());
        let mut rest = tail;
        for (pair, item) in cells.chunks_exact_mut(2).zip(items).rev() {
            pair.copy_from_slice(&[item, rest]);
            rest = Cell::pointer(Tag::List, pair.as_ptr());
        }
        rest
    }
}
