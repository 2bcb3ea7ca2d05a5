//! The machine's address space: reserved once, and touched only as it is used.

use super::Store;
use crate::Result;
use crate::term::Cell;
use memmap2::{Advice, MmapMut, MmapOptions, UncheckedAdvice};
use std::io;
use std::sync::atomic::Ordering;

const PAGE_MULTIPLE: usize = 1 << 16;
/// Room for what code allocates between two checks.
const SLACK: usize = 16 << 20;
/// How many times the memory limit, with its slack, each area takes.
const AREA_UNITS: [usize; 4] = [1, 4, 1, 2];

/// The part of an area that is used first, and that has ordinary pages. Huge ones save a little time at
/// best, and a virtual machine that hands free memory back to its host pays ten times as much for them.
const SMALL_BYTES: usize = 256 << 20;

/// A range of the reservation.
#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub start: *mut Cell,
    pub end: *mut Cell,
}

/// A position in the heap.
#[derive(Clone, Copy)]
pub struct HeapMark(pub(crate) *mut Cell);

/// The areas of the reservation, and what is known of the memory outside it.
pub(crate) struct Memory {
    map: MmapMut,
    /// The most bytes that the program may use.
    pub limit: usize,
    /// Pairs of a variable and its attributes. They lie below the heap, so that binding one always
    /// leaves a trail entry.
    pub attributed: Area,

    pub heap: Area,
    pub stack: Area,
    pub trail: Area,
    /// The part of the heap that is set aside for lasting terms.
    pub spare: Area,
    /// A trail that grows past this asks for a collection.
    pub trail_limit: *mut Cell,
    /// The ground terms of compiled code, which never move.
    statics: Vec<Box<[Cell]>>,
    static_cells: usize,
    /// Bytes of clauses, answers and other data outside these areas.
    external: usize,
    /// The sizes up to which atoms and external data need no new check against the limit.
    pub atom_bytes_checked: usize,
    pub external_checked: usize,
}

impl Area {
    #[inline]
    pub fn contains(self, address: *mut Cell) -> bool {
        self.start <= address && address < self.end
    }
}

/// The number of bytes from `start` up to `end`.
#[inline]
pub(crate) fn bytes_between<A, B>(start: *mut A, end: *mut B) -> usize {
    end as usize - start as usize
}

impl Memory {
    pub fn new(limit: usize) -> io::Result<Self> {
        if limit > 1 << 42 {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        // A built-in is never interrupted by a collection, and may build a few times what is live.
        let unit = limit.next_multiple_of(PAGE_MULTIPLE) + SLACK;
        let sizes = AREA_UNITS.map(|units| units * unit);
        let mut map = MmapOptions::new().len(sizes.iter().sum()).no_reserve_swap().map_anon()?;
        let mut next = map.as_mut_ptr();
        let [attributed, heap, stack, trail] = sizes.map(|size| {
            let start = next.cast();
            next = next.wrapping_add(size);
            Area { start, end: next.cast() }
        });
        // The stack grows downwards.
        for (area, skipped) in [(heap, SMALL_BYTES), (stack, 0), (trail, SMALL_BYTES)] {
            let (start, bytes) =
                (bytes_between(map.as_mut_ptr(), area.start), bytes_between(area.start, area.end));
            if bytes > SMALL_BYTES {
                let _ = map.advise_range(Advice::HugePage, start + skipped, bytes - SMALL_BYTES);
            }
        }
        Ok(Self {
            map,
            limit,
            attributed,

            heap,
            stack,
            trail,
            spare: Area { end: heap.start, ..heap },
            trail_limit: trail.end,
            statics: Vec::new(),
            static_cells: 0,
            external: 0,
            atom_bytes_checked: usize::MAX,
            external_checked: usize::MAX,
        })
    }

    /// Gives the whole pages from `start` to `end`, which hold nothing live, back to the system.
    pub fn release(&mut self, start: *mut Cell, end: *mut Cell) {
        let base = self.map.as_ptr() as usize;
        let first = (start as usize).next_multiple_of(PAGE_MULTIPLE);
        let last = end as usize / PAGE_MULTIPLE * PAGE_MULTIPLE;
        if first < last {
            let advice = UncheckedAdvice::DontNeed;
            // SAFETY: the range is inside the map and dead. If the call fails, the pages just stay.
            let _ = unsafe { self.map.unchecked_advise_range(advice, first - base, last - first) };
        }
    }
}

impl Store {
    /// The highest memory limit of a store that takes no more than this much address space.
    pub fn limit_within(address_space: usize) -> usize {
        (address_space / AREA_UNITS.iter().sum::<usize>()).saturating_sub(SLACK)
    }

    /// `count` new cells, for the caller to fill in.
    #[inline]
    pub(crate) fn allocate(&mut self, count: usize) -> &mut [Cell] {
        let start = self.regs.heap_top;
        self.regs.heap_top = start.wrapping_add(count);
        assert!(self.regs.heap_top <= self.memory.heap.end, "a built-in did not reserve its heap");
        // SAFETY: the cells are mapped, and were above the heap's top, so nothing else uses them.
        unsafe { std::slice::from_raw_parts_mut(start, count) }
    }

    /// The top of the heap, for [`Self::discard_terms_since`].
    #[inline]
    pub fn heap_mark(&self) -> HeapMark {
        HeapMark(self.regs.heap_top)
    }

    /// Frees the terms that were built since a mark, at once and without a collection. Their cells are
    /// no good from then on, as after backtracking.
    #[inline]
    pub fn discard_terms_since(&mut self, mark: HeapMark) {
        self.regs.heap_top = mark.0.clamp(self.memory.heap.start, self.regs.heap_top);
    }

    /// The most bytes that the program may use.
    pub fn memory_limit(&self) -> usize {
        self.memory.limit
    }

    /// The bytes that count toward the memory limit.
    pub fn bytes_in_use(&self) -> usize {
        self.heap_bytes() + self.bytes_beside_heap()
    }

    /// The longest text that one built-in may make.
    #[inline]
    pub fn max_text_bytes(&self) -> usize {
        self.memory.limit / 4
    }

    /// Checks that the memory limit leaves room for a text of this length.
    #[inline]
    pub fn reserve_text(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.max_text_bytes() { Err(self.resource_error("memory")) } else { Ok(()) }
    }

    /// Checks that the memory limit leaves room for an object of `cells` cells.
    #[inline]
    pub fn reserve(&mut self, cells: usize) -> Result<()> {
        let bytes = cells.saturating_mul(size_of::<Cell>());
        let room = bytes_between(self.regs.heap_top, self.memory.heap.end).saturating_sub(SLACK);
        // The heap may be mostly garbage now, so it counts only at the next collection.
        if bytes > room || bytes > self.memory.limit.saturating_sub(self.bytes_beside_heap()) {
            return Err(self.resource_error("memory"));
        }
        Ok(())
    }

    /// Counts data outside the heap toward the memory limit, which the next call checks.
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.memory.external += bytes;
        if self.memory.external > self.memory.external_checked {
            self.request_collection();
        }
    }

    /// Takes back a [`Self::charge`].
    #[inline]
    pub fn refund(&mut self, bytes: usize) {
        self.memory.external = self.memory.external.saturating_sub(bytes);
    }

    /// Has the next call collect garbage and check the memory limit.
    #[inline]
    pub fn request_collection(&mut self) {
        self.collector.requested = true;
        self.regs.heap_limit.store(0, Ordering::Relaxed);
    }

    /// A copy of a ground term that lasts as long as the machine.
    pub fn make_static(&mut self, term: &crate::term::StoredTerm) -> Cell {
        let mut cells: Box<[Cell]> = vec![Cell::NIL; term.size()].into();
        let root = term.write_to(&mut cells);
        self.memory.static_cells += cells.len();
        self.memory.statics.push(cells);
        root
    }

    /// A bound on the size of any term that is a tree.
    #[inline]
    pub fn cells_in_use(&self) -> usize {
        self.heap_bytes() / size_of::<Cell>() + self.memory.static_cells + 1
    }

    #[inline]
    pub fn heap_bytes(&self) -> usize {
        bytes_between(self.memory.heap.start, self.regs.heap_top)
            + bytes_between(self.memory.attributed.start, self.attributed_top())
    }

    pub fn stack_bytes(&self) -> usize {
        bytes_between(self.stack_top(), self.memory.stack.end)
    }

    pub fn trail_bytes(&self) -> usize {
        bytes_between(self.memory.trail.start, self.regs.trail_top)
    }

    pub fn external_bytes(&self) -> usize {
        self.memory.external
    }

    pub(crate) fn bytes_beside_heap(&self) -> usize {
        self.stack_bytes() + self.trail_bytes() + self.memory.external + self.atoms.bytes()
    }

    /// The lowest address of the stack that is in use.
    #[inline]
    pub(crate) fn stack_top(&self) -> *mut Cell {
        self.regs.frame.cast::<Cell>().min(self.regs.choice.cast())
    }
}
