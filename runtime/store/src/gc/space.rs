//! Marking cells, and sliding the marked ones together.

use crate::term::{Cell, Tag};
use std::ops::Range;

/// A bit for each cell of a range.
pub struct Bitmap {
    start: *mut Cell,
    cells: usize,
    words: Vec<u64>,
}

impl Bitmap {
    pub fn new(start: *mut Cell, end: *mut Cell) -> Self {
        let cells = (end as usize - start as usize) / size_of::<Cell>();
        Self { start, cells, words: vec![0; cells / 64 + 1] }
    }

    #[inline]
    fn index(&self, address: *mut Cell) -> usize {
        (address as usize).wrapping_sub(self.start as usize) / size_of::<Cell>()
    }

    #[inline]
    pub fn covers(&self, address: *mut Cell) -> bool {
        self.index(address) < self.cells
    }

    #[inline]
    fn get(&self, address: *mut Cell) -> bool {
        let index = self.index(address);
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Whether a cell is in the range, with its bit set.
    #[inline]
    pub fn holds(&self, address: *mut Cell) -> bool {
        self.covers(address) && self.get(address)
    }

    /// Sets a cell's bit, and says whether it was clear.
    #[inline]
    pub fn set(&mut self, address: *mut Cell) -> bool {
        let index = self.index(address);
        let (word, bit) = (&mut self.words[index / 64], 1 << (index % 64));
        let was_clear = *word & bit == 0;
        *word |= bit;
        was_clear
    }

    /// Visits the cells whose bits are set, lowest first.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(*mut Cell)) {
        for (index, &(mut word)) in self.words.iter().enumerate() {
            while word != 0 {
                visit(self.start.wrapping_add(index * 64 + word.trailing_zeros() as usize));
                word &= word - 1;
            }
        }
    }
}

/// A range that is compacted toward its start.
struct Space {
    marks: Bitmap,
    /// How many cells are marked before each word of the bitmap.
    counts: Vec<usize>,
    /// How many cells at the start are all marked, and so stay where they are.
    dense: usize,
}

impl Space {
    /// Where the first marked cell at or after `address` will be.
    #[inline]
    fn forward(&self, address: *mut Cell) -> *mut Cell {
        let index = self.marks.index(address);
        if index < self.dense {
            return address;
        }
        let before = self.marks.words[index / 64] & ((1 << (index % 64)) - 1);
        self.marks.start.wrapping_add(self.counts[index / 64] + before.count_ones() as usize)
    }
}

/// What is being collected of the heap and of the attributed variables. Whatever else a cell points at stays.
pub struct Heaps {
    heap: Space,
    attributed: Space,
    pending: Vec<Cell>,
}

impl Heaps {
    pub fn new(attributed: Range<*mut Cell>, heap: Range<*mut Cell>) -> Self {
        let space = |cells: Range<_>| Space {
            marks: Bitmap::new(cells.start, cells.end),
            counts: Vec::new(),
            dense: 0,
        };
        Self { heap: space(heap), attributed: space(attributed), pending: Vec::new() }
    }

    pub fn is_garbage(&self, address: *mut Cell) -> bool {
        [&self.heap.marks, &self.attributed.marks]
            .iter()
            .any(|marks| marks.covers(address) && !marks.get(address))
    }

    /// Marks everything that `root` leads to. A reference keeps only the cell that it points at.
    #[inline]
    pub fn mark(&mut self, root: Cell) {
        let mut next = root.is_pointer().then_some(root);
        while let Some(cell) = next {
            let address = cell.address();
            if self.heap.marks.covers(address) {
                next = self.mark_object(cell).or_else(|| self.pending.pop());
                continue;
            } else if self.attributed.marks.covers(address) {
                let pair = address.map_addr(|address| address & !(2 * size_of::<Cell>() - 1));
                if self.attributed.marks.set(pair)
                    && self.attributed.marks.set(pair.wrapping_add(1))
                {
                    let pair = Cell::pointer(Tag::Ref, pair);
                    self.pending.extend(
                        [pair.word(0), pair.word(1)].into_iter().filter(|cell| cell.is_pointer()),
                    );
                }
            }
            next = self.pending.pop();
        }
    }

    /// Gives the first argument that has yet to be followed, and leaves the others pending.
    #[inline(always)]
    fn mark_object(&mut self, object: Cell) -> Option<Cell> {
        let (marks, address) = (&mut self.heap.marks, object.address());
        let words = match object.tag() {
            Tag::Ref => 0..1,
            Tag::List => 0..2,
            _ if !marks.set(address) => return None,
            Tag::Struct => 1..1 + object.word(0).header_words(),
            _ => {
                (1..=object.word(0).header_words())
                    .for_each(|index| _ = marks.set(address.wrapping_add(index)));
                return None;
            }
        };
        // The last argument is taken last, so that a list needs no stack.
        let mut first = None;
        for index in words.rev() {
            if marks.set(address.wrapping_add(index))
                && object.word(index).is_pointer()
                && let Some(later) = first.replace(object.word(index))
            {
                self.pending.push(later);
            }
        }
        first
    }

    /// Works out where each marked cell goes.
    pub fn count(&mut self) {
        for space in [&mut self.heap, &mut self.attributed] {
            space.dense =
                64 * space.marks.words.iter().take_while(|&&word| word == u64::MAX).count();
            let counts = space.marks.words.iter().map(|word| word.count_ones() as usize);
            space.counts = counts
                .scan(0, |total, count| Some(std::mem::replace(total, *total + count)))
                .collect();
        }
    }

    #[inline(always)]
    pub fn forward(&self, cell: Cell) -> Cell {
        if !cell.is_pointer() {
            return cell;
        }
        let space =
            if self.heap.marks.covers(cell.address()) { &self.heap } else { &self.attributed };
        if space.marks.covers(cell.address()) {
            Cell::pointer(cell.tag(), space.forward(cell.address()))
        } else {
            cell
        }
    }

    /// Where a top of the heap, such as a choice point's, will be.
    pub fn forward_top(&self, top: *mut Cell) -> *mut Cell {
        self.heap.forward(top)
    }

    /// Moves the cells. Gives the new tops of the attributed variables and of the heap.
    pub fn slide(self) -> (*mut Cell, *mut Cell) {
        let slide = |space: &Space| {
            let (mut top, mut raw_words) = (space.marks.start, 0);
            space.marks.each(|address| {
                // SAFETY: a marked cell is in the space, and the top has not passed it.
                let mut cell = unsafe { *address };
                if raw_words > 0 {
                    raw_words -= 1;
                } else {
                    (raw_words, cell) = (cell.raw_words(), self.forward(cell));
                }
                // SAFETY: as above.
                unsafe { *top = cell };
                top = top.wrapping_add(1);
            });
            top
        };
        (slide(&self.attributed), slide(&self.heap))
    }
}
