//! Terms kept outside the heap, where neither backtracking nor the collector touches them.
//!
//! A stored term has the heap's layout, with each pointer an offset from its first cell. Loading it
//! is one pass that adds the heap's top to the pointers.

use super::tree::TreeCopy;
use super::{Cell, Tag, View};
use crate::{Node, Store};
use rustc_hash::FxHashMap;

/// What a copy does with the attributes of variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attributes {
    Keep,
    Drop,
}

/// A term with no attributes, as the database holds it.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct StoredTerm {
    /// The root, then what it points at.
    cells: Box<[Cell]>,
    /// Whether it may have a float or a big number in it.
    has_boxes: bool,
}

/// A growing list of copied terms, such as the answers of `findall/3`.
#[derive(Default, Clone)]
pub struct TermBuffer {
    /// The list's cells and its elements, interleaved.
    cells: Vec<Cell>,
    /// The tail of the last list cell.
    tail: usize,
    /// The position of each attributed variable, and that of its attributes.
    attributed: Vec<(usize, usize)>,
    has_boxes: bool,
}

/// Working memory for copying, kept between copies.
#[derive(Default)]
pub(crate) struct Copier {
    /// Each original with the position that is to hold its copy.
    pending: Vec<(Cell, usize)>,
    copies: FxHashMap<Cell, Cell>,
    scratch: TermBuffer,
    marked: Vec<Cell>,
}

pub(super) fn offset(tag: Tag, position: usize) -> Cell {
    Cell::raw((position * size_of::<Cell>()) as u64 | tag as u64)
}

/// Copies `source` to `target`, turning offsets into addresses.
#[inline]
fn relocate(source: &[Cell], target: &mut [Cell], has_boxes: bool) {
    let base = target.as_ptr() as u64;
    if !has_boxes {
        // Without a branch, this takes several cells at a time.
        let is_pointer = |bits: u64| (bits | bits >> 1) & 1;
        for (to, cell) in target.iter_mut().zip(source) {
            *to = Cell::raw(cell.bits() + (is_pointer(cell.bits()).wrapping_neg() & base));
        }
        return;
    }
    let mut raw_words = 0;
    for (to, &cell) in target.iter_mut().zip(source) {
        if raw_words > 0 {
            raw_words -= 1;
            *to = cell;
        } else {
            raw_words = cell.raw_words();
            *to = if cell.is_pointer() { Cell::raw(cell.bits() + base) } else { cell };
        }
    }
}

impl StoredTerm {
    /// The size in cells.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// The cells as plain words, for [`Self::from_words`] in a machine with the same atoms.
    pub fn words(&self) -> impl ExactSizeIterator<Item = u64> {
        self.cells.iter().map(|cell| cell.bits())
    }

    /// # Safety
    /// The words are those of [`Self::words`].
    pub unsafe fn from_words(words: impl Iterator<Item = u64>) -> Self {
        let cells: Box<[Cell]> = words.map(Cell::raw).collect();
        Self { has_boxes: cells.iter().any(|cell| cell.raw_words() > 0), cells }
    }

    /// Writes the term into `target`, which has [`Self::size`] cells.
    #[inline]
    pub(crate) fn write_to(&self, target: &mut [Cell]) -> Cell {
        relocate(&self.cells, target, self.has_boxes);
        target[0]
    }

    /// The term, to look at where it is.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::stored(self.cells[0], &self.cells)
    }
}

impl TermBuffer {
    /// The size in cells.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.attributed.clear();
        self.has_boxes = false;
    }

    /// Copies `term` into the cell at `position`. With `share`, what is shared or cyclic stays so.
    /// Without, it gives up when the copy outgrows the machine's own terms, or meets attributes, whose
    /// owners change shared parts in place.
    fn copy(
        &mut self,
        store: &mut Store,
        term: Cell,
        position: usize,
        how: (Attributes, bool),
    ) -> bool {
        let (attributes, share) = how;
        let mut limit = self.cells.len() + 2 * store.cells_in_use();
        let mut pending = std::mem::take(&mut store.copier.pending);
        let mut next = Some((term.deref(), position));
        while let Some((term, position)) = next.take().or_else(|| pending.pop()) {
            let remember = term.tag() == Tag::Ref || share && !term.is_immediate();
            if remember && let Some(&copy) = store.copier.copies.get(&term) {
                self.cells[position] = copy;
                continue;
            }
            let start = self.cells.len();
            self.cells[position] = match term.view() {
                View::Int(_) | View::Atom(_) => term,
                View::Var(var) => {
                    if let (Attributes::Keep, Some(value)) = (attributes, store.attributes(var)) {
                        self.cells.push(Cell::NIL);
                        self.attributed.push((position, start));
                        pending.push((value, start));
                        limit = 0;
                    }
                    offset(Tag::Ref, position)
                }
                View::Float(_) | View::Big(_) | View::String(_) => {
                    self.has_boxes = true;
                    self.cells.extend((0..=term.word(0).header_words()).map(|i| term.word(i)));
                    offset(term.tag(), start)
                }
                View::Compound(compound) => {
                    if term.tag() == Tag::Struct {
                        self.cells.push(term.word(0));
                    }
                    let first = self.cells.len();
                    self.cells.extend(compound.args());
                    let args = self.cells[first..].iter().copied().zip(first..self.cells.len());
                    pending.extend(args.rev().filter(|(arg, _)| !arg.is_immediate()));
                    offset(term.tag(), start)
                }
            };
            if remember {
                store.copier.copies.insert(term, self.cells[position]);
            }
            if !share && self.cells.len() > limit {
                pending.clear();
            }
        }
        store.copier.pending = pending;
        store.copier.forget_copies();
        share || self.cells.len() <= limit
    }

    #[inline]
    fn copy_any(&mut self, store: &mut Store, term: Cell, position: usize, attributes: Attributes) {
        let term = term.deref();
        if term.is_immediate() {
            self.cells[position] = term;
        } else if !self.copy_tree(store, term, position, attributes) {
            let before = (self.cells.len(), self.attributed.len());
            if !self.copy(store, term, position, (attributes, false)) {
                self.cells.truncate(before.0);
                self.attributed.truncate(before.1);
                self.copy(store, term, position, (attributes, true));
            }
        }
    }

    /// The usual case of [`Self::copy`]. Gives up, with nothing added, at attributes or a great depth.
    fn copy_tree(
        &mut self,
        store: &mut Store,
        term: Cell,
        position: usize,
        attributes: Attributes,
    ) -> bool {
        let start = self.cells.len();
        let mut tree = TreeCopy {
            limit: start + 2 * store.cells_in_use(),
            plain_from: if attributes == Attributes::Keep {
                store.regs.heap_start as u64
            } else {
                0
            },
            cells: &mut self.cells,
            marked: &mut store.copier.marked,
            has_boxes: false,
        };
        let is_done = tree.copy(term, position);
        self.has_boxes |= tree.finish();
        if !is_done {
            self.cells.truncate(start);
        }
        is_done
    }

    /// Adds a copy of `term` to the end of the list.
    pub fn push(&mut self, store: &mut Store, term: Cell, attributes: Attributes) {
        let start = self.cells.len();
        if start > 0 {
            self.cells[self.tail] = offset(Tag::List, start);
        }
        self.cells.extend([Cell::NIL; 2]);
        self.tail = start + 1;
        self.copy_any(store, term, start, attributes);
    }

    /// The first term that was added, on the heap.
    pub fn load_first(&self, store: &mut Store) -> Option<Cell> {
        Some(self.load(store, Cell::NIL).as_cons()?.0)
    }

    /// The list on the heap, ending in `tail`.
    pub fn load(&self, store: &mut Store, tail: Cell) -> Cell {
        self.load_into(store, tail, Store::allocate)
    }

    #[inline]
    fn load_into(
        &self,
        store: &mut Store,
        tail: Cell,
        allocate: impl FnOnce(&mut Store, usize) -> &mut [Cell],
    ) -> Cell {
        if self.cells.is_empty() {
            return tail;
        }
        let target = allocate(store, self.cells.len());
        relocate(&self.cells, target, self.has_boxes);
        target[self.tail] = tail;
        let list = Cell::pointer(Tag::List, target.as_ptr());
        for &(var, attributes) in &self.attributed {
            store.set_attributes(list.word(var), list.word(attributes));
        }
        list
    }
}

impl Copier {
    fn forget_copies(&mut self) {
        // Clearing costs the capacity, which one huge term must not leave behind for all the rest.
        if self.copies.capacity() > 256 {
            self.copies = FxHashMap::default();
        } else if !self.copies.is_empty() {
            self.copies.clear();
        }
    }
}

impl Store {
    /// A copy of the term outside the heap. Its atoms are pinned.
    pub fn save(&mut self, term: Cell) -> StoredTerm {
        let stored = self.save_unpinned(term);
        let mut cells = stored.cells.iter();
        while let Some(&cell) = cells.next() {
            match cell.raw_words() {
                0 => cell.named_atom().into_iter().for_each(|atom| self.atoms.pin(atom)),
                words => _ = cells.nth(words - 1),
            }
        }
        stored
    }

    /// The same for an owner that shows the copy to [`crate::LiveAtoms`], or drops it before any goal runs.
    pub fn save_unpinned(&mut self, term: Cell) -> StoredTerm {
        self.with_scratch(|store, buffer| {
            buffer.cells.push(Cell::NIL);
            buffer.copy_any(store, term, 0, Attributes::Drop);
            StoredTerm { cells: buffer.cells.as_slice().into(), has_boxes: buffer.has_boxes }
        })
    }

    /// A copy of the stored term on the heap, with new variables.
    #[inline]
    pub fn load(&mut self, term: &StoredTerm) -> Cell {
        term.write_to(self.allocate(term.size()))
    }

    pub fn copy_term(&mut self, term: Cell, attributes: Attributes) -> Cell {
        self.with_scratch(|store, buffer| {
            buffer.push(store, term, attributes);
            buffer.load(store, Cell::NIL).word(0)
        })
    }

    /// A copy that backtracking does not take away, though it does take away its variables' attributes.
    #[inline]
    pub fn lasting_copy(&mut self, term: Cell) -> Cell {
        if term.deref().is_immediate() {
            return term.deref();
        }
        self.lasting_compound(term)
    }

    fn lasting_compound(&mut self, term: Cell) -> Cell {
        self.with_scratch(|store, buffer| {
            buffer.push(store, term, Attributes::Keep);
            let list = buffer.load_into(store, Cell::NIL, Store::allocate_lasting);
            // A variable is known by its cell, not by the attributes that it is bound to for now.
            if term.is_var() { Cell::pointer(Tag::Ref, list.address()) } else { list.word(0) }
        })
    }

    fn with_scratch<T>(&mut self, work: impl FnOnce(&mut Self, &mut TermBuffer) -> T) -> T {
        let mut buffer = std::mem::take(&mut self.copier.scratch);
        let result = work(self, &mut buffer);
        buffer.clear();
        buffer.cells.shrink_to(1 << 16);
        self.copier.scratch = buffer;
        result
    }
}

impl crate::LiveAtoms {
    pub fn add_stored(&mut self, term: &StoredTerm) {
        self.add_cells(term.cells.iter().copied());
    }

    pub fn add_buffer(&mut self, terms: &TermBuffer) {
        self.add_cells(terms.cells.iter().copied());
    }
}
