//! Attributed variables: unbound variables that carry a term, and whose binding wakes goals.
//!
//! Each is a pair of cells, the variable and its attributes, in an area below the heap. So binding one is
//! always trailed, and only there need code look for it. It then notes that goals are *due*, which also
//! makes the next heap check fail. The trail says which variables were bound.

use crate::trail::{NEW_ATTRIBUTED, entry_words};
use crate::{Cell, NOTHING_DUE, Store, Tag};
use std::sync::atomic::Ordering;
use tllp_frontend::names;

const MAX_SEARCHED_SUBTERMS: usize = 64;

impl Store {
    /// The attributes of an unbound, dereferenced variable, if it has ever been given any.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Option<Cell> {
        (var.tag() == Tag::Ref && self.memory.attributed.contains(var.address()))
            .then(|| var.word(1).deref())
    }

    /// Replaces the attributes of the variable that `var` dereferences to.
    pub fn set_attributes(&mut self, var: Cell, attributes: Cell) {
        let var = var.deref();
        assert!(var.tag() == Tag::Ref, "only a variable has attributes");
        if self.attributes(var).is_some() {
            return self.assign(var.address().wrapping_add(1), attributes, true);
        }
        let pair = self.attributed_top();
        self.regs.attributed_count += 1;
        let attributed = Cell::pointer(Tag::Ref, pair);
        // SAFETY: the area is as large as the memory limit, which the trail entry has checked soon.
        unsafe { pair.cast::<[Cell; 2]>().write([attributed, attributes]) };
        self.push_trail_checked(NEW_ATTRIBUTED);
        self.bind_below(var, attributed, self.trail_boundary());
    }

    #[inline]
    pub(crate) fn attributed_top(&self) -> *mut Cell {
        self.memory.attributed.start.wrapping_add(2 * self.regs.attributed_count)
    }

    /// Whether there is any attributed variable at all.
    #[inline(always)]
    pub fn has_attributed(&self) -> bool {
        self.regs.attributed_count > 0
    }

    /// Whether a variable with attributes may be in the term. It gives up, with a yes, on a large one.
    pub fn may_hold_attributes(&self, term: Cell) -> bool {
        let mut subterms = self.subterms(term);
        subterms.by_ref().take(MAX_SEARCHED_SUBTERMS).any(|term| self.attributes(term).is_some())
            || subterms.next().is_some()
    }

    /// Notes that goals may be due: those that a binding from here on wakes, or others that the engine
    /// knows of. Backtracking does not take the note back, so it may turn out that none is.
    #[cold]
    pub fn note_due(&mut self) {
        self.regs.due_from = self.regs.due_from.min(self.regs.trail_top as usize);
        self.regs.heap_limit.store(0, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.regs.due_from != NOTHING_DUE
    }

    /// Takes back [`Self::note_due`], where all that has happened since has been undone.
    #[inline(always)]
    pub fn forget_due(&mut self) {
        self.regs.due_from = NOTHING_DUE;
    }

    /// The list of `Attributes-Value` for each attributed variable that has been bound since goals became
    /// due, oldest first and ending in `tail`. None is due after this.
    pub fn take_wakeups(&mut self, tail: Cell) -> Cell {
        let bottom = std::mem::replace(&mut self.regs.due_from, NOTHING_DUE);
        let (mut top, mut list) = (self.regs.trail_top, tail);
        while top as usize > bottom {
            // SAFETY: `top` steps down the trail by whole entries.
            let entry = unsafe { *top.sub(1) };
            if self.attributes(entry).is_some_and(|attributes| attributes != Cell::NIL) {
                let pair = self.compound(names::MINUS, &[entry.word(1), entry.deref()]);
                list = self.cons(pair, list);
            }
            top = top.wrapping_sub(entry_words(entry));
        }
        list
    }

    /// A number that tells an unbound, dereferenced variable from the others with attributes, or from the
    /// others without, until the next collection. Also says which of the two it is.
    pub fn variable_number(&self, var: Cell) -> (usize, bool) {
        let is_attributed = self.memory.attributed.contains(var.address());
        let area = if is_attributed { self.memory.attributed } else { self.memory.heap };
        (var.address().addr().abs_diff(area.start.addr()) / size_of::<Cell>(), is_attributed)
    }
}
