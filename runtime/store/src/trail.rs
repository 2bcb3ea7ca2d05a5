//! The trail: what backtracking has to undo.
//!
//! An entry is told by the tag of its top word:
//!
//! | Tag | The word | Below it |
//! |---|---|---|
//! | `Ref` | a variable that was bound | |
//! | `List` | the address of a heap cell that was assigned | its old value |
//! | `Atom` | the number of a [`Slot`] that was assigned | its old value |
//! | `Int` | a change of the [`Client`] | |
//! | `Struct` | a new attributed variable | |

use super::Store;
use crate::term::{Cell, Compound, Tag};
use crate::{Client, HeapMark, Result, Slot};

/// A position in the trail.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct TrailMark(pub(crate) *mut Cell);

/// The address below which a binding has to be trailed.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Boundary(u64);

impl Boundary {
    #[inline(always)]
    pub(crate) fn is_below(self, pointer: Cell) -> bool {
        self.0 < pointer.bits()
    }

    /// Trails every binding, so that it can be undone without a choice point.
    pub const ALL: Self = Self(u64::MAX);
}

pub(crate) const NEW_ATTRIBUTED: Cell = Cell::raw(Tag::Struct as u64);

/// How many words the entry with this top word has.
#[inline]
pub(crate) fn entry_words(top: Cell) -> usize {
    if matches!(top.tag(), Tag::List | Tag::Atom) { 2 } else { 1 }
}

impl Store {
    /// The boundary for a binding that only backtracking undoes.
    #[inline]
    pub fn trail_boundary(&self) -> Boundary {
        // SAFETY: there is always a choice point.
        Boundary(unsafe { (*self.regs.choice).heap_top as u64 })
    }

    /// Whether a compound term was built after the newest choice point was pushed.
    pub fn is_newer_than_choice(&self, term: Compound) -> bool {
        term.identity() as u64 > self.trail_boundary().0
    }

    /// Has every binding trailed until [`Self::stop_trailing_all`], for a built-in that runs ahead of
    /// its choice point. No choice point may come or go meanwhile.
    ///
    /// # Safety
    /// The caller stops it again before anything backtracks or collects.
    #[inline]
    pub unsafe fn start_trailing_all(&mut self) -> HeapMark {
        HeapMark(std::mem::replace(
            &mut self.choice().heap_top,
            std::ptr::without_provenance_mut(usize::MAX),
        ))
    }

    /// # Safety
    /// The mark is what the matching [`Self::start_trailing_all`] gave.
    #[inline]
    pub unsafe fn stop_trailing_all(&mut self, mark: HeapMark) {
        self.choice().heap_top = mark.0;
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

    /// Records a change for [`Client::undo`].
    #[inline]
    pub fn trail_change(&mut self, change: i64) {
        self.push_trail_checked(Cell::int(change));
    }

    #[inline]
    pub(crate) fn trail_slot(&mut self, slot: Slot, old: Cell) {
        self.push_trail(old);
        self.push_trail_checked(Cell::raw(slot.trail_word()));
    }

    #[inline]
    fn pop_trail(&mut self) -> Cell {
        self.regs.trail_top = self.regs.trail_top.wrapping_sub(1);
        // SAFETY: callers pop only down to a mark.
        unsafe { *self.regs.trail_top }
    }

    /// Binds an unbound, dereferenced variable, and trails it if it is below `boundary`.
    #[inline(always)]
    pub(crate) fn bind_below(&mut self, var: Cell, value: Cell, boundary: Boundary) {
        // SAFETY: a variable is a live heap cell.
        unsafe { *var.address() = value };
        if var.bits() < boundary.0 {
            if var.address() < self.regs.heap_start {
                self.note_due();
            }
            self.push_trail(var);
        }
    }

    #[inline(always)]
    pub fn undo_to(&mut self, mark: TrailMark, client: &mut impl Client) {
        while self.regs.trail_top > mark.0 {
            let entry = self.pop_trail();
            // Most entries are bindings, which should not wait for a jump table.
            if entry.tag() == Tag::Ref {
                // SAFETY: the collector keeps every trailed cell alive.
                unsafe { *entry.address() = entry };
                continue;
            }
            std::hint::cold_path();
            match entry.tag() {
                Tag::Int => client.undo(entry.int_value()),
                Tag::Atom => *self.slot_mut(Slot(entry.int_value() as u32)) = self.pop_trail(),
                _ => self.undo_assignment(entry),
            }
        }
    }

    /// Undoes a unification that began at `mark`.
    #[inline]
    pub fn undo_bindings(&mut self, mark: TrailMark) {
        self.unbind(mark);
        if self.regs.due_from >= mark.0 as usize {
            self.forget_due();
        }
    }

    #[inline]
    pub(crate) fn unbind(&mut self, mark: TrailMark) {
        while self.regs.trail_top > mark.0 {
            let entry = self.pop_trail();
            assert!(entry.tag() == Tag::Ref, "more than a unification has run since the mark");
            // SAFETY: the collector keeps every trailed cell alive.
            unsafe { *entry.address() = entry };
        }
    }

    #[inline(never)]
    fn undo_assignment(&mut self, entry: Cell) {
        match entry.tag() {
            // SAFETY: the collector keeps every trailed cell alive.
            Tag::List => unsafe { *entry.address() = self.pop_trail() },
            Tag::Struct => self.regs.attributed_count -= 1,
            _ => {}
        }
    }

    #[inline(always)]
    pub(crate) fn assign(&mut self, address: *mut Cell, value: Cell, undoable: bool) {
        // SAFETY: callers pass a live heap cell.
        let old = unsafe { address.replace(value) };
        if !undoable {
            self.generations.remember(address, value);
        } else if (address as u64) < self.trail_boundary().0 {
            self.push_trail(old);
            self.push_trail_checked(Cell::pointer(Tag::List, address));
        }
    }

    /// Replaces an argument, from 0. If not `undoable`, the value must be a
    /// [`Self::lasting_copy`].
    #[inline]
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
        self.assign(address, if undoable { value.deref() } else { value }, undoable);
        Ok(())
    }

    /// Shows `visit` the terms as they were at each change of the [`Client`], newest first. It leaves all as it is.
    pub fn revisit_changes(&mut self, mut visit: impl FnMut(i64)) {
        let trail = self.trailed_since(TrailMark(self.memory.trail.start));
        let (mut end, mut undone) = (trail.len(), Vec::new());
        while let Some(&entry) = trail[..end].last() {
            end -= entry_words(entry);
            match entry.tag() {
                Tag::Ref | Tag::List => {
                    let old = if entry.tag() == Tag::Ref { entry } else { trail[end] };
                    // SAFETY: the collector keeps every trailed cell alive.
                    undone.push((entry.address(), unsafe { entry.address().replace(old) }));
                }
                Tag::Int => visit(entry.int_value()),
                _ => {}
            }
        }
        for (address, value) in undone.into_iter().rev() {
            // SAFETY: as above.
            unsafe { *address = value };
        }
    }
}
