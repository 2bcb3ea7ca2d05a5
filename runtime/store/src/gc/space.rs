//! Marking cells, and sliding the marked ones together.

use crate::Memory;
use crate::term::{Cell, Tag};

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

/// The heap, and the attributed variables. A pointer into neither is one to a constant.
pub struct Heaps {
    heap: Space,
    attributed: Space,
    pending: Vec<Cell>,
}

impl Heaps {
    pub fn new(memory: &Memory, attributed_top: *mut Cell, heap_top: *mut Cell) -> Self {
        let space =
            |start, end| Space { marks: Bitmap::new(start, end), counts: Vec::new(), dense: 0 };
        let attributed = space(memory.attributed.start, attributed_top);
        Self { heap: space(memory.heap.start, heap_top), attributed, pending: Vec::new() }
    }

    pub fn is_marked(&self, address: *mut Cell) -> bool {
        self.heap.marks.holds(address) || self.attributed.marks.holds(address)
    }

    /// Marks everything that `root` leads to. A reference keeps only the cell that it points at.
    #[inline]
    pub fn mark(&mut self, root: Cell) {
        let mut next = root.is_pointer().then_some(root);
        while let Some(cell) = next {
            let address = cell.address();
            if self.heap.marks.covers(address) {
                self.mark_object(cell);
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

    #[inline]
    fn mark_object(&mut self, object: Cell) {
        let (marks, address) = (&mut self.heap.marks, object.address());
        let words = match object.tag() {
            Tag::Ref => 0..1,
            Tag::List => 0..2,
            _ if !marks.set(address) => return,
            Tag::Struct => 1..1 + object.word(0).header_words(),
            _ => {
                return (1..=object.word(0).header_words())
                    .for_each(|index| _ = marks.set(address.wrapping_add(index)));
            }
        };
        // The last argument is taken last, so that a list needs no stack.
        for index in words.rev() {
            if marks.set(address.wrapping_add(index)) && object.word(index).is_pointer() {
                self.pending.push(object.word(index));
            }
        }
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
