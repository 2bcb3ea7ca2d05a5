//! Finding the atoms that are still in use. Any word that looks like an atom or a functor keeps it.

use crate::{Cell, Store, Tag};
use tllp_frontend::Atom;

/// How much the atoms may grow between two collections of them, at least.
const MIN_GROWTH: usize = 16 << 20;
const STRESS_GROWTH: usize = 1 << 10;

/// A flag for each atom.
pub struct LiveAtoms(Vec<bool>);

impl Cell {
    /// The atom, or the name in a header.
    #[inline]
    pub(crate) fn named_atom(self) -> Option<Atom> {
        let shift = if self.is_header() { Self::NAME_SHIFT } else { Self::ATOM_SHIFT };
        (self.tag() == Tag::Atom).then(|| Atom::from_index((self.bits() >> shift) as u32))
    }
}

impl LiveAtoms {
    #[inline]
    pub fn add(&mut self, atom: Atom) {
        self.0.get_mut(atom.index() as usize).into_iter().for_each(|flag| *flag = true);
    }

    pub(crate) fn add_cells(&mut self, cells: impl IntoIterator<Item = Cell>) {
        cells.into_iter().filter_map(Cell::named_atom).for_each(|atom| self.add(atom));
    }
}

impl Store {
    /// Whether the atoms have grown enough to pay for a look at all the data.
    pub fn is_atom_collection_due(&self) -> bool {
        let growth = self.atoms.bytes().saturating_sub(self.collector.atom_bytes_left);
        let others = self.bytes_in_use() - growth;
        self.atoms.may_collect()
            && if self.collector.stress {
                growth > STRESS_GROWTH + others / 16
            } else {
                growth > MIN_GROWTH.max(others) || growth > 0 && self.is_nearly_full()
            }
    }

    /// The atoms in the store itself, just after a collection at which `live` registers held terms.
    pub fn live_atoms(&self, live: usize) -> LiveAtoms {
        let mut atoms = LiveAtoms(vec![false; self.atoms.texts().len()]);
        let memory = &self.memory;
        for (start, end) in [
            (memory.attributed.start, self.attributed_top()),
            (memory.heap.start, self.regs.heap_top),
            (memory.trail.start, self.regs.trail_top),
            (self.stack_top(), memory.stack.end),
        ] {
            // SAFETY: the areas are mapped, and any word can be read as a cell that is not followed.
            atoms.add_cells(
                unsafe { std::slice::from_raw_parts(start, end.offset_from_unsigned(start)) }
                    .iter()
                    .copied(),
            );
        }
        atoms.add_cells(
            self.regs.x[..live].iter().chain(&self.regs.slots).chain(&self.more_slots).copied(),
        );
        atoms
    }

    /// Frees the atoms that are neither live nor pinned.
    pub fn sweep_atoms(&mut self, live: &LiveAtoms) {
        self.atoms.sweep(|atom| live.0[atom.index() as usize]);
        self.collector.atom_bytes_left = self.atoms.bytes();
    }
}
