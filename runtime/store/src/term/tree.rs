//! Copying a term that is a tree without attributes, as most are.
//!
//! While the copy is made, each variable that it has met holds the place of its own copy, as a header. So
//! no table of variables is needed.

use super::stored::offset;
use super::{Cell, Tag};

/// How deep arguments other than last ones may be nested.
const MAX_DEPTH: u32 = 200;

pub(super) struct TreeCopy<'a> {
    pub cells: &'a mut Vec<Cell>,
    /// The variables that hold places.
    pub marked: &'a mut Vec<Cell>,
    /// A copy that grows past this is not of a tree.
    pub limit: usize,
    /// A variable below this address has attributes that matter.
    pub plain_from: u64,
    pub has_boxes: bool,
}

impl TreeCopy<'_> {
    /// Copies `term` into the cell at `position`, and says whether it could.
    pub fn copy(&mut self, term: Cell, position: usize) -> bool {
        assert!(position < self.cells.len());
        self.copy_within(term, position, MAX_DEPTH)
    }

    fn copy_within(&mut self, mut term: Cell, mut position: usize, depth: u32) -> bool {
        loop {
            term = term.deref();
            let start = self.cells.len();
            let Some(words) = term.argument_words() else { return self.copy_leaf(term, position) };
            let (first, last) = (words.start, words.end - 1);
            if start > self.limit {
                return false;
            }
            self.set(position, offset(term.tag(), start));
            // SAFETY: these are the words of a live compound, which is not in the buffer.
            match unsafe { std::slice::from_raw_parts(term.address(), last + 1) } {
                // The usual sizes need no call to copy them.
                &[head, tail] => self.cells.extend_from_slice(&[head, tail]),
                &[name, left, right] => self.cells.extend_from_slice(&[name, left, right]),
                words => self.cells.extend_from_slice(words),
            }
            for index in first..last {
                let arg = term.word(index);
                if (arg.is_pointer() || arg.is_header())
                    && !self.copy_argument(arg, start + index, depth)
                {
                    return false;
                }
            }
            (term, position) = (term.word(last), start + last);
        }
    }

    #[inline(always)]
    fn set(&mut self, position: usize, cell: Cell) {
        debug_assert!(position < self.cells.len());
        // SAFETY: a position is that of a cell that has been added.
        unsafe { self.cells.as_mut_ptr().add(position).write(cell) };
    }

    #[inline(always)]
    fn copy_argument(&mut self, term: Cell, position: usize, depth: u32) -> bool {
        let term = term.deref();
        match term.tag() {
            Tag::List | Tag::Struct => depth > 0 && self.copy_within(term, position, depth - 1),
            _ => self.copy_leaf(term, position),
        }
    }

    #[inline(always)]
    fn copy_leaf(&mut self, term: Cell, position: usize) -> bool {
        let copy = match term.tag() {
            _ if term.is_header() => offset(Tag::Ref, (term.bits() >> Cell::ARITY_SHIFT) as usize),
            Tag::Int | Tag::Atom => term,
            Tag::Ref if term.bits() < self.plain_from => return false,
            Tag::Ref => {
                // SAFETY: a variable is a live heap cell, and `finish` restores it.
                unsafe {
                    *term.address() =
                        Cell::raw((position as u64) << Cell::ARITY_SHIFT | Cell::HEADER)
                };
                self.marked.push(term);
                offset(Tag::Ref, position)
            }
            tag => {
                let start = self.cells.len();
                self.has_boxes = true;
                self.cells
                    .extend((0..term.word(0).header_words() + 1).map(|index| term.word(index)));
                offset(tag, start)
            }
        };
        self.set(position, copy);
        true
    }

    /// Unbinds the variables, and says whether the copy has boxes.
    pub fn finish(self) -> bool {
        for var in self.marked.drain(..) {
            // SAFETY: it is a live heap cell.
            unsafe { *var.address() = var };
        }
        self.has_boxes
    }
}
