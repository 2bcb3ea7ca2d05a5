//! The collector's work on the trail.
//!
//! A *segment* is the part of the trail between two choice points, which is only ever undone whole.
//! Cuts merge segments, and so leave entries that no longer serve.

use super::space::Heaps;
use crate::term::{Cell, Tag};
use crate::trail::{NEW_ATTRIBUTED, entry_words};
use crate::{Client, Store};
use rustc_hash::FxHashMap;

/// Overwrites each word of an entry that is to go. It is neither a term nor the top of an entry.
const DROPPED: Cell = Cell::raw(u64::MAX);

/// The position of each entry's top word, newest first.
fn entries(trail: &[Cell]) -> Vec<usize> {
    let mut positions = Vec::new();
    walk(trail.len(), |position| {
        positions.push(position);
        trail[position]
    });
    positions
}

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

fn tidy_segment(segment: &mut [Cell], boundary: *mut Cell, client: &mut impl Client) {
    let mut assigned = FxHashMap::default();
    let mut has_changes = false;
    walk(segment.len(), |position| {
        let entry = segment[position];
        let useless = match entry.tag() {
            Tag::Ref | Tag::List if entry.address() >= boundary => Some(position),
            // Of several assignments to one place, only the oldest has the value to restore.
            Tag::List | Tag::Atom => assigned.insert(entry, position),
            tag => {
                has_changes |= matches!(tag, Tag::Int | Tag::Big);
                None
            }
        };
        useless.into_iter().for_each(|position| drop_entry(segment, position));
        entry
    });
    if has_changes {
        let mut changes = entries(segment);
        changes.retain(|&position| matches!(segment[position].tag(), Tag::Int | Tag::Big));
        let records: Vec<i64> =
            changes.iter().rev().map(|&position| segment[position].int_value()).collect();
        let needed = client.tidy(&records);
        let useless = changes.into_iter().rev().zip(needed).filter(|change| !change.1);
        useless.for_each(|(position, _)| drop_entry(segment, position));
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
        let mut rest = self.trail();
        for choice in self.choices() {
            // SAFETY: a choice point on the chain is whole, and its top of the trail is in the trail.
            let (start, boundary) = unsafe {
                (
                    (*choice).trail_top.offset_from_unsigned(self.memory.trail.start),
                    (*choice).heap_top,
                )
            };
            let segment;
            (rest, segment) = rest.split_at_mut(start);
            if !segment.is_empty() {
                tidy_segment(segment, boundary, client);
            }
        }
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

    pub(super) fn drop_dead_trail_entries(&mut self, heaps: &Heaps) {
        let trail = self.trail();
        let mut attributed = self.attributed_top();
        walk(trail.len(), |position| {
            let entry = trail[position];
            if entry == NEW_ATTRIBUTED {
                attributed = attributed.wrapping_sub(2);
            }
            if entry.tag() == Tag::Ref && !heaps.is_marked(entry.address())
                || entry == NEW_ATTRIBUTED && !heaps.is_marked(attributed)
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
        let start = self.memory.trail.start;
        let choices: Vec<_> = self.choices().collect();
        let (mut read, mut kept) = (0, 0);
        let mut close_up_to = |top: *mut Cell| {
            while start.wrapping_add(read) < top {
                trail[kept] = trail[read];
                kept += usize::from(trail[read] != DROPPED);
                read += 1;
            }
            start.wrapping_add(kept)
        };
        for choice in choices.into_iter().rev() {
            // SAFETY: a choice point on the chain is whole.
            unsafe { (*choice).trail_top = close_up_to((*choice).trail_top) };
        }
        self.regs.trail_top = close_up_to(self.regs.trail_top);
    }
}
