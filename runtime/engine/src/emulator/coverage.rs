//! Which blocks of a warm predicate run, so that only those are compiled to native code.
//!
//! The first instruction of each block is put inside a *trap*, which takes itself away when it is reached.
//! So the emulator pays for each block just once.

use super::places::allocate_registers;
use super::{Op, Unit};
use tllp_ir::{Function, Terminator};

/// The start of a block at which native code cannot hand over to the emulator.
pub(super) const NO_ENTRANCE: u32 = u32::MAX;

/// What native code needs in order to leave out the blocks that have not run.
pub struct Coverage {
    /// For each such block, the address of its bytecode.
    pub unreached: Vec<Option<usize>>,
    /// The emulator's register for each value.
    pub registers: Vec<u32>,
}

impl Unit {
    /// Sets the traps, unless the function has to be compiled whole: native code and the emulator keep the
    /// cursor of a pick-up in different places.
    pub(crate) fn set_traps(&mut self) -> bool {
        let has_pickup = |function: &Function| {
            function
                .blocks
                .values()
                .any(|data| matches!(data.terminator, Terminator::Pickup { .. }))
        };
        if self.function.as_deref().is_none_or(has_pickup) {
            return false;
        }
        for &start in self.starts.iter().filter(|&&start| start != NO_ENTRANCE) {
            let op = &mut self.ops[start as usize];
            if !matches!(op, Op::Trap { .. }) {
                *op = Op::Trap { original: Box::new(std::mem::replace(op, Op::Fail)) };
            }
        }
        true
    }

    /// Gives nothing if every block has run.
    pub(crate) fn coverage(&self) -> Option<Coverage> {
        let trap =
            |&start: &u32| self.ops.get(start as usize).filter(|op| matches!(op, Op::Trap { .. }));
        let unreached: Vec<_> = self
            .starts
            .iter()
            .map(|start| trap(start).map(|op| std::ptr::from_ref(op).expose_provenance()))
            .collect();
        unreached.iter().flatten().next()?;
        Some(Coverage {
            unreached,
            registers: allocate_registers(self.function.as_deref()?).ok()?.0,
        })
    }
}

/// Puts the original instruction in the place of a trap.
///
/// # Safety
/// The instruction is a unit's, and nothing refers to it.
#[cold]
pub(super) unsafe fn spring(trap: *mut Op) {
    // SAFETY: as the caller promises.
    let op = unsafe { &mut *trap };
    if let Op::Trap { original } = std::mem::replace(op, Op::Fail) {
        *op = *original;
    }
}
