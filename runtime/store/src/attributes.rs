//! Attributed variables: unbound variables that carry a term, and whose binding wakes goals.
//!
//! Each is a pair of cells, the variable and its attributes, in an area below the heap. So binding
//! one is always trailed, and the trail is where wake-ups are found.

use crate::trail::{NEW_ATTRIBUTED, WOKEN, entry_words};
use crate::{Cell, Store, Tag};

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

    /// A number that tells an unbound, dereferenced variable from the others with attributes, or from the
    /// others without, until the next collection. Also says which of the two it is.
    pub fn variable_number(&self, var: Cell) -> (usize, bool) {
        let is_attributed = self.memory.attributed.contains(var.address());
        let area = if is_attributed { self.memory.attributed } else { self.memory.heap };
        (var.address().addr().abs_diff(area.start.addr()) / size_of::<Cell>(), is_attributed)
    }
}
