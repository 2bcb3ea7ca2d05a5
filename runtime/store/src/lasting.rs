//! Room on the heap for terms that backtracking must not take away.
//!
//! Keeping the heap means raising its top in every choice point. So that is done only now and then, with
//! spare cells below the new top, and as many of them as there are choice points to pay for the walk.

use crate::memory::Area;
use crate::{Cell, Store};

const MIN_SPARE_CELLS: usize = 256;

impl Store {
    /// `count` cells that are older than every choice point, for the caller to fill in.
    pub(crate) fn allocate_lasting(&mut self, count: usize) -> &mut [Cell] {
        if self.memory.spare.start.wrapping_add(count) > self.memory.spare.end {
            let cells = count + self.choices().count().max(MIN_SPARE_CELLS);
            let room = self.allocate(cells).as_mut_ptr_range();
            self.memory.spare = Area { start: room.start, end: room.end };
            self.keep_heap_in_choices();
        }
        let start = self.memory.spare.start;
        self.memory.spare.start = start.wrapping_add(count);
        // SAFETY: the cells are in the heap, and nothing has used them since they were set aside.
        unsafe { std::slice::from_raw_parts_mut(start, count) }
    }

    /// Has backtracking leave all that is on the heap now.
    pub(crate) fn keep_heap_in_choices(&mut self) {
        for choice in self.choices() {
            // SAFETY: a choice point on the chain is whole.
            unsafe { (*choice).heap_top = self.regs.heap_top };
        }
    }

    /// The collector takes the spare cells for garbage.
    pub(crate) fn forget_spare_cells(&mut self) {
        self.memory.spare.end = self.memory.spare.start;
    }
}
