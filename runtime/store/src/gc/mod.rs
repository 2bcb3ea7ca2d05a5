//! The garbage collector: precise, marking and then sliding, so that cells keep their order.
//!
//! It runs only where code checks the heap: at a predicate's entry, with its arguments in the
//! registers, and at a return. Its roots are those registers, the frame slots that continuations list
//! as live, choice points, [`crate::Slot`]s, the [`Client`]'s terms and old values on the trail. It also
//! drops trail entries that have become useless. With much live data, most collections leave the
//! old generation alone.

mod atoms;
mod generations;
mod roots;
mod space;
mod trail;

pub use atoms::LiveAtoms;
pub(crate) use generations::Generations;
pub use trail::Past;

use crate::memory::bytes_between;
use crate::term::Cell;
use crate::{Client, Result, Store};
use space::Heaps;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// Each collection leaves room for this many times what it had to walk, which bounds its share of
/// the time.
const GROWTH: usize = 3;
const STRESS_HEADROOM: usize = 256;

#[derive(Default)]
pub(crate) struct Collector {
    /// Collect as often as can be afforded, to bring out faults.
    stress: bool,
    /// Whether the stack has overflowed since the last collection.
    pub(crate) overflowed: bool,
    /// See [`Store::take_exhausted`].
    pub(crate) exhausted: bool,

    /// The heap's top at which the next collection is due.
    threshold: usize,
    /// The highest that the heap's top may have been since its pages were last given back.
    high_water: usize,
    /// Whether a collection is due, wherever the heap's top is.
    pub(crate) requested: bool,
    /// The size of the atoms after they were last collected.
    atom_bytes_left: usize,
    /// The size of the stack at the last collection.
    stack_bytes: usize,
    statistics: CollectorStatistics,
}

#[derive(Clone, Copy, Default)]
pub struct CollectorStatistics {
    pub collections: u64,
    pub freed_bytes: u64,
    pub time: Duration,
}

/// The continuations that the stack refers to.
pub type LiveContinuations = rustc_hash::FxHashSet<*const crate::Continuation>;

impl Collector {
    pub(crate) fn heap_threshold(&self) -> usize {
        self.threshold
    }
}

impl Store {
    pub fn set_gc_stress(&mut self, stress: bool) {
        self.collector.stress = stress;
        self.plan_next_collection(0);
    }

    pub fn collector_statistics(&self) -> CollectorStatistics {
        self.collector.statistics
    }

    #[inline]
    pub fn is_collection_due(&self) -> bool {
        self.collector.requested || self.regs.heap_top as usize > self.collector.threshold
    }

    /// Whether a collection now would have little to walk but the young terms.
    pub fn is_cheap_to_collect(&self) -> bool {
        self.stack_bytes() + self.trail_bytes() < generations::MIN_NURSERY / 16
    }

    /// Ends a collection. Raises an error if what is left passes the memory limit. `client_bytes` is how
    /// much the client has to walk for its roots.
    pub fn check_memory(&mut self, client_bytes: usize) -> Result<()> {
        self.plan_next_collection(client_bytes);
        if self.is_nearly_full() {
            (self.collector.threshold, self.generations.old_limit) = (0, 0);
            return Err(self.resource_error("memory"));
        }
        Ok(())
    }

    /// Close to the limit, collections would come ever faster and gain ever less.
    fn is_nearly_full(&self) -> bool {
        self.bytes_in_use() > self.memory.limit - self.memory.limit / 16
    }

    /// If `continuations` is given, it gets those that the stack refers to.
    ///
    /// # Safety
    /// The first `live` registers hold terms, the continuation describes the current frame, and no cell
    /// that is not a root is used again.
    pub unsafe fn collect(
        &mut self,
        live: usize,
        client: &mut impl Client,
        continuations: Option<&mut LiveContinuations>,
    ) {
        debug_assert!(!self.is_due(), "the trail still has to say which goals are due");
        let start = Instant::now();
        let before = self.heap_bytes();
        self.collector.high_water = self.collector.high_water.max(self.regs.heap_top as usize);
        self.tidy_trail(client);
        let stack = self.scan_stack(continuations);

        let is_full = self.is_full_collection_due();
        let attributed = self.memory.attributed.start;
        let (mut heaps, remembered) = if is_full {
            (
                Heaps::new(
                    attributed..self.attributed_top(),
                    self.memory.heap.start..self.regs.heap_top,
                ),
                Vec::new(),
            )
        } else {
            (
                Heaps::new(attributed..attributed, self.generations.old_top..self.regs.heap_top),
                self.remembered_cells(),
            )
        };
        self.each_root(&stack, &remembered, live, client, |root| heaps.mark(*root));
        self.each_trail_root(|root| heaps.mark(*root));
        self.drop_dead_trail_entries(&heaps);
        heaps.count();
        self.each_root(&stack, &remembered, live, client, |root| *root = heaps.forward(*root));
        self.forward_trail(&heaps);
        self.forward_choices(&heaps);
        let (attributed_top, heap_top) = heaps.slide();
        self.regs.heap_top = heap_top;
        self.forget_spare_cells();
        if is_full {
            self.regs.attributed_count =
                bytes_between(attributed, attributed_top) / size_of::<[Cell; 2]>();
            self.review_generations();
        }
        self.promote_survivors();

        self.collector.statistics.collections += 1;
        self.collector.statistics.freed_bytes += (before - self.heap_bytes()) as u64;
        self.collector.statistics.time += start.elapsed();
    }

    /// Sets the limits at which the heap, the trail and the rest next call for a collection.
    pub(crate) fn plan_next_collection(&mut self, client_bytes: usize) {
        let walked = self.heap_bytes() - self.old_bytes()
            + self.stack_bytes()
            + self.trail_bytes()
            + client_bytes;
        let used = self.heap_bytes() + self.bytes_beside_heap();
        let free = self.memory.limit.saturating_sub(used);
        let wanted = if self.collector.stress {
            STRESS_HEADROOM + (walked + self.old_bytes()) / 4
        } else {
            self.generations.nursery.max(GROWTH * walked)
        };
        // The heap and the stack both grow into what is free. The stack cannot stop for a collection,
        // so it may take all of that, and while it grows the heap gets little.
        let stack_bytes = self.stack_bytes();
        let is_recursing = stack_bytes
            > std::mem::replace(&mut self.collector.stack_bytes, stack_bytes)
                + self.memory.limit / 64;
        let share = if is_recursing { (free / 2).min(self.memory.limit / 20) } else { free / 2 };
        let headroom = wanted.min(share).max(STRESS_HEADROOM);
        let stack_room = free.max(self.memory.limit / 32);
        let stack_floor = (self.stack_top() as usize).saturating_sub(stack_room);
        self.regs.stack_limit = stack_floor.max(self.memory.stack.start as usize);
        self.memory.trail_limit = self.regs.trail_top.wrapping_byte_add(headroom);
        self.memory.external_checked = self.external_bytes() + headroom;
        self.memory.atom_bytes_checked = self.atoms.bytes() + headroom;
        self.collector.threshold = self.regs.heap_top as usize + headroom;
        self.regs.heap_limit.store(self.collector.threshold, Ordering::SeqCst);
        self.collector.requested = false;
        self.release_unused_heap();
        // A program that is anywhere near the limit needs the pages of a recursion that has ended.
        if std::mem::take(&mut self.collector.overflowed) || used > self.memory.limit / 8 {
            self.memory.release(self.memory.stack.start, self.stack_top());
            self.memory.release(self.regs.trail_top, self.memory.trail.end);
        }
    }

    fn release_unused_heap(&mut self) {
        let growth = self.generations.old_limit.saturating_sub(self.old_bytes());
        let needed = self.regs.heap_top.with_addr(self.collector.threshold + growth);
        let touched = self.regs.heap_top.with_addr(self.collector.high_water);
        if touched > needed
            && bytes_between(needed, touched)
                > bytes_between(self.memory.heap.start, needed).max(8 * generations::MIN_NURSERY)
        {
            self.memory.release(needed, touched);
            self.collector.high_water = 0;
        }
    }

    fn each_root(
        &mut self,
        stack: &roots::Stack,
        remembered: &[*mut Cell],
        live: usize,
        client: &mut impl Client,
        mut visit: impl FnMut(&mut Cell),
    ) {
        let slots = self.regs.slots.iter_mut().chain(&mut self.more_slots);
        self.regs.x[..live].iter_mut().chain(slots).for_each(&mut visit);
        client.each_root(&mut visit);
        // SAFETY: they are cells of the store, which this collection does not move.
        remembered.iter().for_each(|&address| visit(unsafe { &mut *address }));
        stack.each_root(visit);
    }
}
