//! The trail: what backtracking has to undo.
//!
//! An entry is told by the tag of its top word:
//!
//! | Tag | The word | Below it |
//! |---|---|---|
//! | `Ref` | a variable that was bound | |
//! | `List` | the address of a heap cell that was assigned | its old value |
//! | `Atom` | the number of a [`Slot`] that was assigned | its old value |
//! | `Int` | a change to the resource table | |
//! | `Big` | a change to the level of a resource | its old level |
//! | `Struct` | a new attributed variable | |
//! | `Float` | a marker: the attributed variables bound below it have been woken | |

use super::Machine;
use crate::error::Result;
use crate::slab::Slab;
use crate::term::{Cell, Compound, Tag};

/// A position in the trail.
#[derive(Clone, Copy)]
pub struct TrailMark(pub(crate) *mut Cell);

/// A global variable whose assignments are undone on backtracking. It is a root of the collector.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Slot(pub(crate) u32);

impl Slot {
    /// The current tick.
    pub(crate) const TIME: Slot = Slot(0);
    /// The earliest time of an `erase` in the current scope.
    pub(crate) const SLACK: Slot = Slot(1);
    /// The number of the current level: how many `!G` and right sides of `&` enclose the goal.
    pub(crate) const LEVEL: Slot = Slot(2);
    /// For each of those levels, innermost first, the slack that lets outer resources through.
    pub(crate) const FILTERS: Slot = Slot(3);
    /// In the left side of `&`, the serial number of the first resource that is not outside it.
    pub(crate) const WITH_FLOOR: Slot = Slot(4);
    /// The outer resources that the left side of `&` has consumed, latest first.
    pub(crate) const CONSUMED: Slot = Slot(5);
    /// The handlers of `setup_call_cleanup/3`, newest first, each with its choice point.
    pub(crate) const CLEANUPS: Slot = Slot(6);
    /// In a program that is watched, the span of the current goal.
    pub(crate) const PLACE: Slot = Slot(7);
    /// How many of the tracer's boxes are open.
    pub(crate) const TRACE_DEPTH: Slot = Slot(8);

    /// The first values of the slots above.
    pub(super) fn reserved() -> Slab<Cell> {
        let (zero, never) = (Cell::int(0), Cell::int(crate::resources::NEVER));
        [zero, never, zero, Cell::NIL, zero, Cell::NIL, Cell::NIL, Cell::NIL, zero]
            .into_iter()
            .collect()
    }
}

pub(crate) const NEW_ATTRIBUTED: Cell = Cell::from_bits(Tag::Struct as u64);
pub(crate) const WOKEN: Cell = Cell::from_bits(Tag::Float as u64);

/// How many words the entry with this top word has.
#[inline]
pub(crate) fn entry_words(top: Cell) -> usize {
    if matches!(top.tag(), Tag::List | Tag::Atom | Tag::Big) { 2 } else { 1 }
}

impl Machine {
    /// Cells below this address are older than the newest choice point.
    #[inline]
    pub(crate) fn trail_boundary(&self) -> u64 {
        // SAFETY: there is always a choice point.
        unsafe { (*self.regs.choice).heap_top as u64 }
    }

    #[inline]
    pub fn trail_mark(&self) -> TrailMark {
        TrailMark(self.regs.trail_top)
    }

    /// The words trailed since `mark`, oldest first. After a unification they are its variables.
    pub(crate) fn trailed_since(&self, mark: TrailMark) -> &[Cell] {
        // SAFETY: the words from a mark up to the top have all been written.
        unsafe {
            std::slice::from_raw_parts(mark.0, self.regs.trail_top.offset_from_unsigned(mark.0))
        }
    }

    /// Unchecked: the trail has room for an entry for every cell that the limit allows.
    #[inline]
    pub(crate) fn push_trail(&mut self, word: Cell) {
        // SAFETY: see above; entries that match no new cell go through `push_trail_checked`.
        unsafe { self.regs.trail_top.write(word) };
        self.regs.trail_top = self.regs.trail_top.wrapping_add(1);
    }

    #[inline]
    pub(crate) fn push_trail_checked(&mut self, word: Cell) {
        self.push_trail(word);
        if self.regs.trail_top > self.memory.trail_limit {
            self.request_collection();
        }
    }

    #[inline]
    fn pop_trail(&mut self) -> Cell {
        self.regs.trail_top = self.regs.trail_top.wrapping_sub(1);
        // SAFETY: callers pop only down to a mark.
        unsafe { *self.regs.trail_top }
    }

    /// Binds an unbound, dereferenced variable, and trails it if it is below `boundary`.
    #[inline(always)]
    pub(crate) fn bind_below(&mut self, var: Cell, value: Cell, boundary: u64) {
        // SAFETY: a variable is a live heap cell.
        unsafe { *var.address() = value };
        if var.bits() < boundary {
            self.push_trail(var);
        }
    }

    #[inline(always)]
    pub fn undo_to(&mut self, mark: TrailMark) {
        while self.regs.trail_top > mark.0 {
            let entry = self.pop_trail();
            match entry.tag() {
                // SAFETY: the collector keeps every trailed cell alive.
                Tag::Ref => unsafe { *entry.address() = entry },
                Tag::Int => self.resources.undo(entry),
                _ => self.undo_other(entry),
            }
        }
    }

    #[inline(never)]
    fn undo_other(&mut self, entry: Cell) {
        match entry.tag() {
            // SAFETY: the collector keeps every trailed cell alive.
            Tag::List => unsafe { *entry.address() = self.pop_trail() },
            Tag::Atom => self.slots[entry.int_value() as usize] = self.pop_trail(),
            Tag::Big => {
                let level = self.pop_trail();
                self.resources.restore_level(entry, level);
            }
            Tag::Struct => self.memory.attributed_top = self.memory.attributed_top.wrapping_sub(2),
            _ => {}
        }
    }

    /// A new slot that holds `[]`.
    pub fn new_slot(&mut self) -> Slot {
        self.slots.push(Cell::NIL);
        self.regs.slots = self.slots.as_ptr();
        Slot(self.slots.len() as u32 - 1)
    }

    #[inline]
    pub fn slot(&self, slot: Slot) -> Cell {
        self.slots[slot.0 as usize]
    }

    #[inline]
    pub fn set_slot(&mut self, slot: Slot, value: Cell) {
        let old = std::mem::replace(&mut self.slots[slot.0 as usize], value);
        if old != value {
            self.push_trail(old);
            self.push_trail_checked(Cell::from_bits(
                Cell::int(slot.0.into()).bits() | Tag::Atom as u64,
            ));
        }
    }

    /// Assigns a slot for good, unless backtracking undoes an earlier [`Self::set_slot`] of it.
    /// A value on the heap needs [`Self::keep_heap`].
    pub fn set_slot_untrailed(&mut self, slot: Slot, value: Cell) {
        self.slots[slot.0 as usize] = value;
    }

    fn assign(&mut self, address: *mut Cell, value: Cell, undoable: bool) {
        // SAFETY: callers pass a live heap cell.
        let old = unsafe { address.replace(value) };
        if undoable && (address as u64) < self.trail_boundary() {
            self.push_trail(old);
            self.push_trail_checked(Cell::pointer(Tag::List, address));
        }
    }

    /// Replaces an argument, from 0. If not `undoable`, a value on the heap needs
    /// [`Self::keep_heap`].
    pub fn set_arg(
        &mut self,
        term: Compound,
        index: usize,
        value: Cell,
        undoable: bool,
    ) -> Result<()> {
        let address = term.arg_address(index);
        if !self.memory.heap.contains(address) {
            let culprit = self.indicator(term.functor());
            return Err(self.permission_error("modify", "constant_term", culprit));
        }
        self.assign(address, value.deref(), undoable);
        Ok(())
    }

    /// Keeps backtracking from reclaiming anything that is on the heap now.
    pub fn keep_heap(&mut self) {
        let mut choice = self.regs.choice;
        // SAFETY: choice points form a chain that ends in null.
        while let Some(record) = unsafe { choice.as_mut() } {
            record.heap_top = self.regs.heap_top;
            choice = record.previous;
        }
    }

    /// The attributes of an unbound, dereferenced variable, if it has ever been given any.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Option<Cell> {
        self.memory.attributed.contains(var.address()).then(|| var.word(1).deref())
    }

    /// Replaces the attributes of the variable that `var` dereferences to.
    pub fn set_attributes(&mut self, var: Cell, attributes: Cell) {
        let var = var.deref();
        if self.attributes(var).is_some() {
            return self.assign(var.address().wrapping_add(1), attributes, true);
        }
        let pair = self.memory.attributed_top;
        if pair == self.memory.attributed.start {
            self.push_trail(WOKEN);
        }
        self.memory.attributed_top = pair.wrapping_add(2);
        let attributed = Cell::pointer(Tag::Ref, pair);
        // SAFETY: the area is as large as the memory limit, which the trail entry has checked soon.
        unsafe { pair.cast::<[Cell; 2]>().write([attributed, attributes]) };
        self.push_trail_checked(NEW_ATTRIBUTED);
        self.bind_below(var, attributed, self.trail_boundary());
        self.expect_coroutines();
    }

    /// The attributed variables bound since the last call, oldest first, each as its attributes and
    /// its new value. It scans the trail down to the marker that the last call left.
    pub fn take_wakeups(&mut self) -> Vec<(Cell, Cell)> {
        let mut wakeups = Vec::new();
        if self.memory.attributed_top == self.memory.attributed.start {
            return wakeups;
        }
        let mut top = self.regs.trail_top;
        while top > self.memory.trail.start {
            // SAFETY: `top` steps down the trail by whole entries.
            let entry = unsafe { *top.sub(1) };
            if entry == WOKEN {
                break;
            }
            if entry.tag() == Tag::Ref && self.memory.attributed.contains(entry.address()) {
                wakeups.push((entry.word(1).deref(), entry.deref()));
            }
            top = top.wrapping_sub(entry_words(entry));
        }
        if top != self.regs.trail_top {
            self.push_trail_checked(WOKEN);
        }
        wakeups.reverse();
        wakeups
    }
}
