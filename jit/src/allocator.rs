//! The executable's allocator: the system's, with a cache that costs nothing at start-up.
//!
//! Each thread keeps some freed blocks of up to 16 KB for reuse, since the compiler and the reader make and drop
//! them by the million.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

const WORD: usize = size_of::<usize>();
/// Sizes are rounded up to a step, less the word that the system keeps before a block. There are so many
/// classes with each step.
const FINE_STEP: usize = 16;
const COARSE_STEP: usize = 256;
const STEPS: usize = 64;
/// The most blocks that a thread keeps of one class, for the fine ones and for the coarse ones.
const MOST_KEPT: [usize; 2] = [128, 4];

pub struct Allocator;

/// Free blocks of one class, each of which starts with the address of the next.
struct Spares {
    first: Cell<*mut u8>,
    count: Cell<usize>,
}

thread_local! {
    static SPARES: [Spares; 2 * STEPS] =
        const { [const { Spares { first: Cell::new(null_mut()), count: Cell::new(0) } }; 2 * STEPS] };
}

#[inline(always)]
fn class_of(size: usize, align: usize) -> Option<usize> {
    let [fine, coarse] = [FINE_STEP, COARSE_STEP].map(|step| (size + WORD - 1) / step);
    if align > WORD {
        None
    } else if fine < STEPS {
        Some(fine)
    } else {
        (coarse < STEPS).then_some(STEPS + coarse)
    }
}

/// What the system is asked for, and told again when the block goes back.
#[inline(always)]
fn system_layout(size: usize, align: usize) -> Layout {
    let bytes = |class: usize| (class % STEPS + 1) * [FINE_STEP, COARSE_STEP][class / STEPS] - WORD;
    let (size, align) = class_of(size, align).map_or((size, align), |class| (bytes(class), WORD));
    // SAFETY: the two are those of a layout, or small and a power of two.
    unsafe { Layout::from_size_align_unchecked(size, align) }
}

// SAFETY: every block is the system's, with the `system_layout` of its size, and a spare one has no other owner.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let spare = class_of(layout.size(), layout.align()).and_then(|class| {
            SPARES.with(|spares| {
                let Spares { first, count } = &spares[class];
                count.set(count.get().checked_sub(1)?);
                // SAFETY: the list is not empty, and its blocks start with a link.
                Some(first.replace(unsafe { first.get().cast::<*mut u8>().read() }))
            })
        });
        spare.unwrap_or_else(|| {
            // SAFETY: the size is not zero.
            unsafe { System.alloc(system_layout(layout.size(), layout.align())) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the size is not zero.
        unsafe { System.alloc_zeroed(system_layout(layout.size(), layout.align())) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let is_kept = class_of(layout.size(), layout.align()).is_some_and(|class| {
            SPARES.with(|spares| {
                let Spares { first, count } = &spares[class];
                let has_room = count.get() < MOST_KEPT[class / STEPS];
                if has_room {
                    // SAFETY: the block is free, aligned, and at least a word long.
                    unsafe { block.cast::<*mut u8>().write(first.replace(block)) };
                    count.set(count.get() + 1);
                }
                has_room
            })
        });
        if !is_kept {
            // SAFETY: it was allocated so.
            unsafe { System.dealloc(block, system_layout(layout.size(), layout.align())) };
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as the caller promises, the block has this layout, and the new size makes one too.
        unsafe {
            match [layout.size(), size].map(|size| class_of(size, layout.align())) {
                [None, None] => System.realloc(block, layout, size),
                [old, new] if old == new => block,
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_its_contents_and_alignment_through_every_size() {
        for align in [1, 8, 16, 64] {
            let mut layout = Layout::from_size_align(1, align).expect("a layout");
            // SAFETY: each block is used within its layout, and freed once.
            unsafe {
                let mut block = Allocator.alloc_zeroed(layout);
                for size in (1..17_000).chain([6 << 20, 10 << 20]).chain((1..1100).rev()) {
                    let (kept, mark) = (size.min(layout.size()), size as u8);
                    block.write_bytes(mark, layout.size());
                    block = Allocator.realloc(block, layout, size);
                    layout = Layout::from_size_align(size, align).expect("a layout");
                    assert_eq!(block.addr() % align, 0);
                    assert!(system_layout(size, align).size() >= size);
                    assert!(std::slice::from_raw_parts(block, kept) == vec![mark; kept]);
                }
                Allocator.dealloc(block, layout);
            }
        }
    }
}
