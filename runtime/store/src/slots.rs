//! Global variables that the collector knows of, and whose assignments backtracking undoes.

use crate::{Cell, FIXED_SLOTS, Store};

/// One such variable. It holds `[]` at first.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Slot(pub(crate) u32);

impl Slot {
    /// One of the slots among the registers, which every store has and native code can read.
    pub const fn fixed(number: usize) -> Self {
        assert!(number < FIXED_SLOTS);
        Self(number as u32)
    }
}

impl Store {
    pub fn new_slot(&mut self) -> Slot {
        self.more_slots.push(Cell::NIL);
        Slot((FIXED_SLOTS + self.more_slots.len() - 1) as u32)
    }

    #[inline]
    pub fn slot(&self, slot: Slot) -> Cell {
        match (slot.0 as usize).checked_sub(FIXED_SLOTS) {
            None => self.regs.slots[slot.0 as usize],
            Some(index) => self.more_slots[index],
        }
    }

    #[inline]
    pub(crate) fn slot_mut(&mut self, slot: Slot) -> &mut Cell {
        match (slot.0 as usize).checked_sub(FIXED_SLOTS) {
            None => &mut self.regs.slots[slot.0 as usize],
            Some(index) => &mut self.more_slots[index],
        }
    }

    #[inline]
    pub fn set_slot(&mut self, slot: Slot, value: Cell) {
        let old = std::mem::replace(self.slot_mut(slot), value);
        if old != value {
            self.trail_slot(slot, old);
        }
    }

    /// Assigns a slot for good, unless backtracking undoes an earlier [`Self::set_slot`] of it.
    /// A value on the heap must be a [`Self::lasting_copy`], or be replaced before backtracking passes it.
    #[inline]
    pub fn set_slot_untrailed(&mut self, slot: Slot, value: Cell) {
        *self.slot_mut(slot) = value;
    }
}

impl Slot {
    /// The top word of the trail's entry for an assignment to it.
    #[inline]
    pub const fn trail_word(self) -> u64 {
        Cell::int(self.0 as i64).bits() | crate::Tag::Atom as u64
    }
}
