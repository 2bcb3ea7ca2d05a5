//! A counting filter over a predicate's available resources, small enough for native code to consult
//! in line. Most look-ups in a search find nothing, and a count of zero says so without a call. A count of one
//! says that the call leaves no choice point.
//!
//! It serves calls whose arguments are all atoms and small integers. The last argument is added to the
//! hash unscaled, so that neighbours on a board share a cache line.

use tllp_store::Cell;

/// How many counters there are for each entry, at least.
const SPARSENESS: usize = 16;

/// What native code reads. A call's counter is at `counts[hash & mask]`, where the hash starts as
/// `time * time_factor`, and for each argument is multiplied by [`FilterView::FACTOR`] and has the
/// argument's cell, without its tag, added.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct FilterView {
    pub counts: *const u8,
    pub mask: u64,
    pub time_factor: u64,
}

impl FilterView {
    pub const FACTOR: u64 = 0x2c1b_3c6d;

    /// Lets every call through.
    pub(crate) const OPEN: Self = Self { counts: &u8::MAX, mask: 0, time_factor: 0 };
}

/// The hash of a head or a call, unless it has an argument that is not immediate.
#[inline]
pub(super) fn hash(args: impl Iterator<Item = Cell>, time: u64) -> Option<u32> {
    let step = |hash: u64, arg: Cell| {
        hash.wrapping_mul(FilterView::FACTOR).wrapping_add(arg.bits() >> Cell::TAG_BITS)
    };
    let hash = args
        .map(|arg| arg.deref())
        .try_fold(time, |hash, arg| arg.is_immediate().then(|| step(hash, arg)));
    hash.map(|hash| hash as u32)
}

pub(super) struct Filter {
    /// Its length is a power of two. A count that has reached the maximum stays there.
    counts: Vec<u8>,
}

impl Filter {
    pub fn for_entries(entries: usize) -> Self {
        Self { counts: vec![0; (2 * SPARSENESS * entries).next_power_of_two().clamp(256, 1 << 31)] }
    }

    pub fn is_crowded(&self, entries: usize) -> bool {
        SPARSENESS * entries > self.counts.len() && self.counts.len() < 1 << 31
    }

    #[inline(always)]
    pub fn update(&mut self, hash: u32, change: i8) {
        let mask = self.counts.len() - 1;
        let count = &mut self.counts[hash as usize & mask];
        if *count != u8::MAX {
            *count = count.wrapping_add_signed(change);
        }
    }

    pub fn view(&self, timed: bool) -> FilterView {
        FilterView {
            counts: self.counts.as_ptr(),
            mask: self.counts.len() as u64 - 1,
            time_factor: timed.into(),
        }
    }
}
