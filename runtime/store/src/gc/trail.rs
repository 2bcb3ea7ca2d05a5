//! The collector's work on the trail.
//!
//! A *segment* is the part of the trail between two choice points, which is only ever undone whole.
//! Cuts merge segments, and so leave entries that no longer serve.

use super::space::{Bitmap, Heaps};
use crate::memory::bytes_between;
use crate::term::{Cell, Tag};
use crate::trail::{NEW_ATTRIBUTED, entry_words};
use crate::{Client, FIXED_SLOTS, Record, Slot, Store};
use rustc_hash::FxHashMap;

/// Overwrites each word of an entry that is to go. It is neither a term nor the top of an entry.
const DROPPED: Cell = Cell::raw(u64::MAX);

/// Calls `visit` with the position of each entry's top word, newest first. It gives that word back.
#[inline]
fn walk(mut end: usize, mut visit: impl FnMut(usize) -> Cell) {
    while end > 0 {
        end -= entry_words(visit(end - 1));
    }
}

fn drop_entry(trail: &mut [Cell], top: usize) {
    let words = entry_words(trail[top]);
    trail[top + 1 - words..=top].fill(DROPPED);
}

/// The machine as it was at the end of a segment: when the next choice point was pushed, or now.
pub struct Past {
    slots: [Cell; FIXED_SLOTS],
    /// The top of the heap at the segment's start, or above it.
    boundary: *mut Cell,
    /// The cells that later segments change.
    changed: Bitmap,
}

impl Past {
    /// The value that a fixed slot had.
    pub fn slot(&self, slot: Slot) -> Cell {
        self.slots[slot.0 as usize]
    }

    /// Whether a field has been bound or assigned since.
    pub fn has_changed<const N: usize>(&self, record: Record<N>, field: usize) -> bool {
        self.changed.holds(record.address(field))
    }

    /// Whether a record is sure to have been made in the segment or after it.
    pub fn has_made<const N: usize>(&self, record: Record<N>) -> bool {
        record.cell().address() >= self.boundary
    }
}

/// Leaves `past` as it was at the start of the segment.
fn tidy_segment(segment: &mut [Cell], past: &mut Past, client: &mut impl Client) {
    let (mut assigned, mut assigned_slots) = (FxHashMap::default(), [None; FIXED_SLOTS]);
    let mut changes = Vec::new();
    walk(segment.len(), |position| {
        let entry = segment[position];
        let useless = match entry.tag() {
            Tag::Ref | Tag::List if entry.address() >= past.boundary => Some(position),
            // Of several assignments to one place, only the oldest has the value to restore.
            Tag::Atom if let Some(newer) = assigned_slots.get_mut(entry.int_value() as usize) => {
                newer.replace(position)
            }
            Tag::List | Tag::Atom => assigned.insert(entry, position),
            Tag::Int => {
                changes.push(position);
                None
            }
            _ => None,
        };
        useless.into_iter().for_each(|position| drop_entry(segment, position));
        entry
    });
    if !changes.is_empty() {
        let records: Vec<i64> =
            changes.iter().rev().map(|&position| segment[position].int_value()).collect();
        let useless =
            changes.into_iter().rev().zip(client.tidy(&records, past)).filter(|change| !change.1);
        useless.for_each(|(position, _)| segment[position] = DROPPED);
    }
    for (slot, position) in past.slots.iter_mut().zip(assigned_slots) {
        *slot = position.map_or(*slot, |position| segment[position - 1]);
    }
}

impl Store {
    /// The trail, with a lifetime of its own: it lies outside the machine's struct.
    fn trail<'a>(&mut self) -> &'a mut [Cell] {
        // SAFETY: the words up to the top have been written, and callers hold one slice at a time.
        unsafe {
            std::slice::from_raw_parts_mut(
                self.memory.trail.start,
                self.trail_bytes() / size_of::<Cell>(),
            )
        }
    }

    /// Drops the entries that backtracking does not need, whatever is live.
    pub(super) fn tidy_trail(&mut self, client: &mut impl Client) {
        let (mut rest, heap_start, has_changes) =
            (self.trail(), self.memory.heap.start, client.has_changes());
        let changed =
            Bitmap::new(heap_start, if has_changes { self.regs.heap_top } else { heap_start });
        let mut past = Past { slots: self.regs.slots, boundary: heap_start, changed };
        for choice in self.choices() {
            if rest.is_empty() {
                break;
            }
            let (start, segment);
            // SAFETY: a choice point on the chain is whole, and its top of the trail is in the trail.
            (start, past.boundary) = unsafe {
                (
                    (*choice).trail_top.offset_from_unsigned(self.memory.trail.start),
                    (*choice).heap_top,
                )
            };
            (rest, segment) = rest.split_at_mut(start);
            if segment.is_empty() {
                continue;
            }
            tidy_segment(segment, &mut past, client);
            if has_changes && !rest.is_empty() {
                walk(segment.len(), |position| {
                    let entry = segment[position];
                    if matches!(entry.tag(), Tag::Ref | Tag::List)
                        && past.changed.covers(entry.address())
                    {
                        past.changed.set(entry.address());
                    }
                    entry
                });
            }
        }
        client.finish_tidying();
        self.close_gaps_in_trail();
    }

    /// Visits each old value, and a reference to each heap cell that has one.
    pub(super) fn each_trail_root(&mut self, mut visit: impl FnMut(&Cell)) {
        let trail = self.trail();
        walk(trail.len(), |position| {
            let entry = trail[position];
            if entry.tag() == Tag::List {
                visit(&Cell::pointer(Tag::Ref, entry.address()));
            }
            if matches!(entry.tag(), Tag::List | Tag::Atom) {
                visit(&trail[position - 1]);
            }
            entry
        });
    }

    /// Visits each cell that has been bound or assigned.
    pub(super) fn each_trailed_cell(&mut self, mut visit: impl FnMut(*mut Cell)) {
        let trail = self.trail();
        walk(trail.len(), |position| {
            if matches!(trail[position].tag(), Tag::Ref | Tag::List) {
                visit(trail[position].address());
            }
            trail[position]
        });
    }

    pub(super) fn drop_dead_trail_entries(&mut self, heaps: &Heaps) {
        let trail = self.trail();
        let mut attributed = self.attributed_top();
        walk(trail.len(), |position| {
            let entry = trail[position];
            if entry == NEW_ATTRIBUTED {
                attributed = attributed.wrapping_sub(2);
            }
            if entry.tag() == Tag::Ref && heaps.is_garbage(entry.address())
                || entry == NEW_ATTRIBUTED && heaps.is_garbage(attributed)
            {
                trail[position] = DROPPED;
            }
            entry
        });
    }

    /// Updates the pointers on the trail, and closes its gaps.
    pub(super) fn forward_trail(&mut self, heaps: &Heaps) {
        let trail = self.trail();
        walk(trail.len(), |position| {
            let entry = trail[position];
            if matches!(entry.tag(), Tag::Ref | Tag::List) {
                trail[position] = heaps.forward(entry);
            }
            if matches!(entry.tag(), Tag::List | Tag::Atom) {
                trail[position - 1] = heaps.forward(trail[position - 1]);
            }
            entry
        });
        self.close_gaps_in_trail();
    }

    fn close_gaps_in_trail(&mut self) {
        let (trail, start) = (self.trail(), self.memory.trail.start);
        let gaps_in = |words: &[Cell]| words.iter().filter(|&&word| word == DROPPED).count();
        let (mut end, mut gaps_below) = (trail.len(), gaps_in(trail));
        if gaps_below == 0 {
            return;
        }
        for choice in self.choices() {
            // SAFETY: a choice point on the chain is whole, and its top of the trail is in the trail.
            let top = unsafe { &mut (*choice).trail_top };
            let position = bytes_between(start, *top) / size_of::<Cell>();
            (gaps_below, end) = (gaps_below - gaps_in(&trail[position..end]), position);
            if gaps_below == 0 {
                break;
            }
            *top = top.wrapping_sub(gaps_below);
        }
        let mut kept = 0;
        for read in 0..trail.len() {
            trail[kept] = trail[read];
            kept += usize::from(trail[read] != DROPPED);
        }
        self.regs.trail_top = start.wrapping_add(kept);
    }
}
