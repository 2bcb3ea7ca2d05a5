//! The garbage collector: precise, marking and then sliding, so that cells keep their order.
//!
//! It runs only where code checks the heap: at a predicate's entry, with its arguments in the
//! registers, and at a return. Its roots are those registers, the slots that continuations list as
//! live, choice points, [`crate::machine::Slot`]s, resource entries and old values on the trail. It
//! also tidies the trail, and frees dead resource entries and code that nothing can run any more.

mod roots;
mod space;
mod trail;

use crate::Machine;
use crate::error::Result;
use crate::machine::bytes_between;
use crate::term::Cell;
use space::Heaps;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// The least that may be allocated between two collections: small enough to stay in the caches.
const MIN_HEADROOM: usize = 4 << 20;
/// Each collection leaves room for this many times what it had to walk, which bounds its share of
/// the time.
const GROWTH: usize = 3;
const STRESS_HEADROOM: usize = 256;

#[derive(Default)]
pub struct Collector {
    /// Collect as often as can be afforded, to bring out faults.
    stress: bool,
    /// Whether the stack has overflowed since the last collection.
    pub(crate) overflowed: bool,
    /// Whether cells must stay where they are.
    pub(crate) paused: bool,
    /// The heap's top at which the next collection is due.
    threshold: usize,
    /// The highest that the heap's top may have been since its pages were last given back.
    high_water: usize,
    pub collections: u64,
    pub freed_bytes: u64,
    pub time: Duration,
}

impl Collector {
    pub(crate) fn heap_threshold(&self) -> usize {
        self.threshold
    }
}

impl Machine {
    pub fn set_gc_stress(&mut self, stress: bool) {
        self.collector.stress = stress;
        self.plan_next_collection();
    }

    pub(crate) fn is_collection_due(&self) -> bool {
        self.collection_requested || self.regs.heap_top as usize > self.collector.threshold
    }

    /// Collects, and raises an error if what is left passes the memory limit. The first `live`
    /// registers hold terms.
    pub(crate) fn collect(&mut self, live: usize) -> Result<()> {
        if !self.collector.paused {
            self.compact(live);
        }
        self.plan_next_collection();
        // Close to the limit, collections would come ever faster and gain ever less.
        if self.heap_bytes() + self.bytes_beside_heap() > self.memory.limit - self.memory.limit / 16
        {
            self.collector.threshold = 0;
            return Err(self.resource_error("memory"));
        }
        Ok(())
    }

    fn compact(&mut self, live: usize) {
        let (start, before) = (Instant::now(), self.heap_bytes());
        self.collector.high_water = self.collector.high_water.max(self.regs.heap_top as usize);
        self.tidy_trail();
        let stack = self.scan_stack();
        self.free_retired_code(&stack.continuations);

        let mut heaps = Heaps::new(&self.memory, self.regs.heap_top);
        self.each_root(&stack, live, |root| heaps.mark(*root));
        self.each_trail_root(|root| heaps.mark(*root));
        self.drop_dead_trail_entries(&heaps);
        heaps.count();
        self.each_root(&stack, live, |root| *root = heaps.forward(*root));
        self.forward_trail(&heaps);
        self.forward_choices(&heaps);
        (self.memory.attributed_top, self.regs.heap_top) = heaps.slide();

        self.collector.collections += 1;
        self.collector.freed_bytes += (before - self.heap_bytes()) as u64;
        self.collector.time += start.elapsed();
    }

    /// Sets the limits at which the heap, the trail and the rest next call for a collection.
    pub(crate) fn plan_next_collection(&mut self) {
        let walked =
            self.heap_bytes() + self.stack_bytes() + self.trail_bytes() + self.resources.bytes();
        let used = self.heap_bytes() + self.bytes_beside_heap();
        let free = self.memory.limit.saturating_sub(used);
        let wanted = if self.collector.stress {
            STRESS_HEADROOM + walked / 4
        } else {
            MIN_HEADROOM.max(GROWTH * walked)
        };
        // The heap and the stack both grow into what is free. The stack cannot stop for a collection,
        // so it may take all of that.
        let headroom = wanted.min(free / 2).max(STRESS_HEADROOM);
        let stack_room = free.max(self.memory.limit / 32);
        let stack_floor = (self.stack_top() as usize).saturating_sub(stack_room);
        self.regs.stack_limit = stack_floor.max(self.memory.stack.start as usize);
        self.memory.trail_limit = self.regs.trail_top.wrapping_byte_add(headroom);
        self.memory.external_checked = self.external_bytes() + headroom;
        self.memory.atom_bytes_checked = self.atoms.bytes() + headroom;
        self.collector.threshold = self.regs.heap_top as usize + headroom;
        self.regs.heap_limit.store(self.collector.threshold, Ordering::SeqCst);
        self.collection_requested = false;
        self.release_unused_heap();
        // A program that is anywhere near the limit needs the pages of a recursion that has ended.
        if std::mem::take(&mut self.collector.overflowed) || used > self.memory.limit / 8 {
            self.memory.release(self.memory.stack.start, self.stack_top());
            self.memory.release(self.regs.trail_top, self.memory.trail.end);
        }
    }

    fn release_unused_heap(&mut self) {
        let needed = self.regs.heap_top.with_addr(self.collector.threshold);
        let touched = self.regs.heap_top.with_addr(self.collector.high_water);
        if touched > needed
            && bytes_between(needed, touched)
                > bytes_between(self.memory.heap.start, needed).max(8 * MIN_HEADROOM)
        {
            self.memory.release(needed, touched);
            self.collector.high_water = 0;
        }
    }

    fn each_root(&mut self, stack: &roots::Stack, live: usize, mut visit: impl FnMut(&mut Cell)) {
        self.regs.x[..live].iter_mut().chain(self.slots.iter_mut()).for_each(&mut visit);
        self.resources.each_root(&mut visit);
        stack.each_root(visit);
    }
}
