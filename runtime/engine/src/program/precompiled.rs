//! The engine's part in compiling ahead of time: giving out what an object must hold, and taking on
//! what one holds.

use super::exits::ExitSource;
use super::{Constant, ExitsId};
use crate::Machine;
use crate::emulator::Unit;
use crate::execute::Stubs;
use tllp_ir::{Compiled, Exits, PredId, Source, TooComplex};
use tllp_store::{Cell, Continuation, NativeCode, StoredTerm};

/// Takes over a step of compiling, for a machine that makes an object or runs one.
#[derive(Clone, Copy)]
pub enum Precompiled {
    /// Stands for [`tllp_ir::compile`], to see what it asks of the program.
    Record(fn(&mut Machine, &Source) -> Result<Compiled, TooComplex>),
    /// Gives a predicate its linked code and says so, or else leaves it to be compiled.
    Attach(fn(&mut Machine, PredId) -> bool),
}

/// A ground term of compiled code, and whether its uses share one copy.
pub type SavedConstant = (StoredTerm, bool);

impl Machine {
    pub fn set_precompiled(&mut self, precompiled: Precompiled) {
        self.code.precompiled = Some(precompiled);
    }

    /// The continuations of a job's predicate, which an object has to repeat as native ones.
    pub fn continuations(&self, pred: PredId) -> &[Continuation] {
        self.program[pred].unit.as_ref().map_or(&[], |unit| &unit.continuations)
    }

    /// The side exits of a predicate that has been compiled, if it has any.
    pub fn exits(&self, pred: PredId) -> Option<(ExitsId, &Exits)> {
        let id = self.program[pred].unit.as_ref()?.exits?;
        Some((id, self.code.exits.source(id)?))
    }

    /// Takes on the side exits of linked code that is current. They are decoded if one is ever taken.
    pub fn link_exits(
        &mut self,
        pred: PredId,
        id: ExitsId,
        encoded: &'static [u8],
        decode: fn(&[u8]) -> Option<Exits>,
    ) {
        self.set_exits(id, pred, ExitSource::Encoded(encoded, decode));
    }

    /// Every constant, in the order of their numbers.
    pub fn save_constants(&mut self) -> Vec<SavedConstant> {
        let save = |constant: &Constant| match constant {
            Constant::Shared(cell) => (self.store.save(*cell), true),
            Constant::Copied(term) => (StoredTerm::clone(term), false),
        };
        self.code.constants.iter().map(save).collect()
    }

    /// Takes on the constants and the stubs of an object, before anything is compiled. Its code uses the
    /// numbers of exits below `exit_count`.
    ///
    /// # Safety
    /// The stubs are those that the code generator of this runtime has made.
    pub unsafe fn link(&mut self, stubs: Stubs, constants: Vec<SavedConstant>, exit_count: usize) {
        self.set_stubs(stubs);
        self.reserve_exits(exit_count);
        let mut cells = Vec::new();
        for (term, shared) in constants {
            let shared = shared.then(|| self.store.make_static(&term));
            self.code
                .constants
                .push(shared.map_or_else(|| Constant::Copied(term.into()), Constant::Shared));
            cells.push(shared.unwrap_or(Cell::NIL));
        }
        self.code.linked_constants = cells.into();
        self.native.constants = self.code.linked_constants.as_ptr();
    }

    /// # Safety
    /// The code is what compiling the predicate would give now, from the object that was linked.
    pub unsafe fn install_linked(&mut self, pred: PredId, code: NativeCode) {
        self.install(pred, Unit::linked(code, self.code.epoch));
    }
}
