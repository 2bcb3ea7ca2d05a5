//! The old generation: the part of the heap that has lived through a collection.
//!
//! Promoting raises the heap's top in every choice point, so each later binding of an old cell is trailed
//! and backtracking never frees one. The trail then lists the old cells that may point at young terms. The
//! only others are those assigned for good, which are remembered here.

use crate::memory::bytes_between;
use crate::{Cell, Store};

/// Less live data than this is cheap to walk each time, and is left for backtracking to free.
const MIN_OLD_BYTES: usize = 1 << 20;
/// The room for young terms: at first small enough to stay in the caches.
pub(super) const MIN_NURSERY: usize = 4 << 20;
const MAX_NURSERY: usize = 256 << 20;
/// Under stress, one collection in this many is full.
const STRESS_PERIOD: u64 = 4;

pub(crate) struct Generations {
    /// The end of the old generation.
    pub(super) old_top: *mut Cell,
    /// The size of the old generation that calls for a full collection.
    pub(super) old_limit: usize,
    pub(super) nursery: usize,
    assigned: Vec<*mut Cell>,
}

impl Generations {
    pub fn new(heap_start: *mut Cell) -> Self {
        Self { old_top: heap_start, old_limit: 0, nursery: MIN_NURSERY, assigned: Vec::new() }
    }

    /// Notes an assignment that the trail does not have.
    #[inline]
    pub fn remember(&mut self, address: *mut Cell, value: Cell) {
        if value.is_pointer() && address < self.old_top {
            self.assigned.push(address);
        }
    }
}

impl Store {
    pub(super) fn old_bytes(&self) -> usize {
        bytes_between(self.memory.heap.start, self.generations.old_top)
    }

    /// Has the next call collect the old generation too.
    pub fn request_full_collection(&mut self) {
        self.generations.old_limit = 0;
        self.request_collection();
    }

    pub(super) fn is_full_collection_due(&self) -> bool {
        self.old_bytes() >= self.generations.old_limit
            || self.is_nearly_full()
            || self.collector.stress
                && self.collector.statistics.collections.is_multiple_of(STRESS_PERIOD)
    }

    /// The cells outside the young generation that point into it, each once.
    pub(super) fn remembered_cells(&mut self) -> Vec<*mut Cell> {
        let young = self.generations.old_top..self.regs.heap_top;
        // SAFETY: an old cell stays where it is until a full collection, and so does an attributed variable.
        let points_at_young = |&address: &*mut Cell| unsafe {
            (*address).is_pointer() && young.contains(&(*address).address())
        };
        let mut cells = std::mem::take(&mut self.generations.assigned);
        cells.retain(points_at_young);
        let old = self.memory.heap.start..young.start;
        self.each_trailed_cell(|address| {
            cells.extend(Some(address).filter(|it| old.contains(it) && points_at_young(it)))
        });
        cells.sort_unstable();
        cells.dedup();
        let attributed = (0..2 * self.regs.attributed_count)
            .map(|index| self.memory.attributed.start.wrapping_add(index));
        cells.extend(attributed.filter(points_at_young));
        cells
    }

    /// Sizes the generations by what a full collection has left.
    pub(super) fn review_generations(&mut self) {
        let (old, live) = (self.old_bytes(), self.heap_bytes());
        let limit = self.memory.limit;
        let generations = &mut self.generations;
        // What dies soon after its promotion, as in a loop by failure, should have stayed young.
        generations.nursery =
            if live < old / 4 { 2 * generations.nursery } else { generations.nursery / 2 }
                .clamp(MIN_NURSERY, MAX_NURSERY);
        // Old garbage takes room from the stack, which cannot stop for a collection.
        let allowed = (limit.saturating_sub(live) / 2).max(limit / 4);
        generations.old_limit = live + (2 * live).max(2 * MIN_NURSERY).min(allowed);
        generations.assigned.clear();
        generations.old_top = self.memory.heap.start;
    }

    /// Makes the whole heap old, if that is worth it.
    pub(super) fn promote_survivors(&mut self) {
        if self.heap_bytes() >= MIN_OLD_BYTES || self.old_bytes() > 0 || self.collector.stress {
            self.generations.old_top = self.regs.heap_top;
            self.keep_heap_in_choices();
        } else {
            self.generations.old_limit = 0;
        }
    }
}
