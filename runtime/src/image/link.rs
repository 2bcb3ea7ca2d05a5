//! Taking on a program that is linked into this process.

use super::wire::Wire;
use super::{ConstantEntry, Image, Launch, PredEntry};
use crate::Machine;
use crate::emulator::Unit;
use crate::execute::Stubs;
use crate::machine::NativeCode;
use crate::program::{Constant, Definition};
use crate::term::{Cell, StoredTerm};
use std::ffi::{CStr, c_char};
use tllp_ir::PredId;

/// The release, and a digest of the runtime's sources. Native code knows the layout of the machine and
/// the numbers of the built-ins, so it runs with no other runtime.
pub const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("TLLP_SOURCE_DIGEST"));

/// The symbol by which an object is known, `tllp_program` in C.
#[repr(C)]
pub struct LinkedProgram {
    /// The [`VERSION`] that built it. This field comes first in every version.
    pub version: *const c_char,
    pub image: *const u8,
    pub image_size: usize,
    /// The code of each predicate that the image numbers, or null.
    pub entries: *const NativeCode,
    pub stubs: Stubs,
}

/// A linked program that this runtime can run.
pub(crate) struct Accepted {
    image: Image,
    entries: &'static [NativeCode],
    stubs: Stubs,
}

impl Accepted {
    pub fn memory_limit(&self) -> Option<usize> {
        self.image.launch.memory_limit
    }
}

impl LinkedProgram {
    /// Reads a program's image, or says why not.
    ///
    /// # Safety
    /// `program` is the symbol of an object that some version of `tllp-jit build` has made.
    pub(crate) unsafe fn accept(program: *const Self) -> Result<Accepted, String> {
        // SAFETY: every version starts with this field, which points at a C string.
        let version = unsafe { CStr::from_ptr((*program).version) }.to_string_lossy();
        if version != VERSION {
            return Err(format!(
                "the program was built for runtime version {version}, but is linked with version \
                 {VERSION}: build it again, with the tllp-jit that this runtime came from"
            ));
        }
        // SAFETY: this version's objects have this layout, and their data is constant.
        let (program, mut bytes) = unsafe {
            (&*program, std::slice::from_raw_parts((*program).image, (*program).image_size))
        };
        let image = Image::read(&mut bytes).ok_or("the program's image is damaged")?;
        // SAFETY: as above.
        let entries = unsafe { std::slice::from_raw_parts(program.entries, image.preds.len()) };
        Ok(Accepted { image, entries, stubs: program.stubs })
    }
}

impl Machine {
    /// Takes on a program's numbers, files and code, and gives what is left to do.
    pub(crate) fn adopt(&mut self, program: Accepted) -> Result<Launch, String> {
        let Accepted { image, entries, stubs } = program;
        let mut atoms = image.atoms.iter().zip(0..);
        if self.program.preds().len() > 0
            || !atoms.all(|(text, index)| self.intern(text).index() == index)
        {
            return Err("a program can be loaded only into a machine that is new".to_string());
        }
        self.set_stubs(stubs);
        self.set_features(image.features);
        image.preds.iter().for_each(|entry| self.adopt_pred(entry));
        self.ahead.constants = image.constants.iter().map(|it| self.adopt_constant(it)).collect();
        self.regs.constants = self.ahead.constants.as_ptr();
        self.ahead.premises = image.premises.into_iter().collect();
        (self.ahead.entries, self.ahead.goal) = (entries, image.goal);
        self.loader.bundle = image.bundle;
        Ok(image.launch)
    }

    fn adopt_pred(&mut self, entry: &PredEntry) {
        let pred = match entry {
            PredEntry { named: true, .. } => self.own_pred(entry.module, entry.functor),
            PredEntry { owner, .. } => {
                let definition = owner.map_or(Definition::Undefined, |_| Definition::Closure);
                self.anonymous_pred(entry.module, entry.functor, definition)
            }
        };
        self.program[pred].owner = entry.owner;
    }

    /// Gives the constant's entry in the table that native code reads.
    fn adopt_constant(&mut self, entry: &ConstantEntry) -> Cell {
        // SAFETY: the words are a stored term's, and the machine has the image's atoms.
        let term = unsafe { StoredTerm::from_words(entry.words.iter().copied()) };
        let shared = entry.shared.then(|| self.make_static(&term));
        let constant = shared.map_or_else(|| Constant::Copied(term.into()), Constant::Shared);
        self.code.constants.push(constant);
        shared.unwrap_or(Cell::NIL)
    }

    /// Gives a predicate its linked code, if it has any that is still right.
    pub(crate) fn attach_linked_code(&mut self, pred: PredId) -> bool {
        let premises = self.ahead.premises.get(&pred).filter(|_| !self.ahead.recording).cloned();
        let Some(premises) = premises.filter(|it| self.premises_hold(it)) else {
            if self.ahead.report_emulated {
                self.write_stderr(&format!("note: {} is emulated\n", self.pred_name(pred)));
            }
            return false;
        };
        for pred in premises.closures.into_iter().chain([pred]) {
            let unit = Unit::linked(self.ahead.entries[pred.as_u32() as usize], self.code.epoch);
            self.install(pred, unit);
        }
        true
    }
}
