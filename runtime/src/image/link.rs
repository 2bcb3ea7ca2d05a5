//! Taking on a program that is linked into this process.

use super::{ExitsEntry, Image, Launch, PredEntry, linkage, premises_hold};
use crate::loader;
use std::ffi::{CStr, c_char};
use tllp_engine::Machine;
use tllp_engine::execute::Stubs;
use tllp_engine::program::{Definition, ExitsId, Precompiled};
use tllp_frontend::names;
use tllp_ir::PredId;
use tllp_store::{NativeCode, StoredTerm};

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
    image: Image<'static>,
    entries: &'static [usize],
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
        let (program, bytes) = unsafe {
            (&*program, std::slice::from_raw_parts((*program).image, (*program).image_size))
        };
        let image: Image =
            postcard::from_bytes(bytes).map_err(|_| "the program's image is damaged")?;
        // SAFETY: as above.
        let entries =
            unsafe { std::slice::from_raw_parts(program.entries.cast(), image.preds.len()) };
        Ok(Accepted { image, entries, stubs: program.stubs })
    }
}

/// Takes on a program's numbers, files and code, and gives what is left to do.
pub(crate) fn adopt(m: &mut Machine, program: Accepted) -> Result<Launch, String> {
    let Accepted { image, entries, stubs } = program;
    let is_new = m.program.preds().len() == 0;
    if is_new {
        m.set_compat(image.launch.compat);
    }
    // In SWI-Prolog's mode no text leads to the first atom, which is `[]`.
    let mut atoms = image.atoms.iter().zip(0..).skip(1);
    if !is_new
        || !atoms.all(|(&(text, reserved), index)| {
            let atoms = &mut m.store.atoms;
            let atom = if reserved { atoms.intern_reserved(text) } else { atoms.intern(text) };
            atom.index() == index
        })
    {
        return Err("a program can be loaded only into a machine that is new".to_string());
    }
    // SAFETY: the words are a stored term's, and the machine has the image's atoms.
    let term = |words: &[u64]| unsafe { StoredTerm::from_words(words.iter().copied()) };
    let constants = image.constants.iter().map(|it| (term(&it.words), it.shared)).collect();
    let exit_count = image.exits.iter().map(|entry| entry.number as usize + 1).max().unwrap_or(0);
    // SAFETY: the object has been accepted as one of this runtime's.
    unsafe { m.link(stubs, constants, exit_count) };
    m.set_precompiled(Precompiled::Attach(attach_linked_code));

    image.preds.iter().for_each(|entry| adopt_pred(m, entry));
    linkage(m).premises = image.premises.into_iter().collect();
    linkage(m).exits = image.exits.into_iter().map(|entry| (entry.pred, entry)).collect();
    linkage(m).entries = entries;
    linkage(m).goal = image.goal;
    loader::state_mut(m).bundle = image.bundle;
    Ok(image.launch)
}

fn adopt_pred(m: &mut Machine, entry: &PredEntry) {
    let pred = match entry {
        PredEntry { named: true, .. } => m.own_pred(entry.module, entry.functor),
        PredEntry { owner, .. } => {
            let definition = owner.map_or(Definition::Undefined, |_| Definition::Closure);
            m.anonymous_pred(entry.module, entry.functor, definition)
        }
    };
    m.program[pred].owner = entry.owner;
}

/// Gives a predicate its linked code, if it has any that is still right.
pub(crate) fn attach_linked_code(m: &mut Machine, pred: PredId) -> bool {
    let premises = linkage(m).premises.get(&pred).cloned();
    let Some(premises) = premises.filter(|it| premises_hold(m, it)) else {
        // The library's expansions run only while the text loads, and a body built at run time is no static predicate.
        let is_expanding = !m.is_user_pred(pred) && loader::state(m).current_file().is_some();
        if linkage(m).report_emulated
            && !is_expanding
            && m.program[pred].functor.name != names::BODY
        {
            m.write_stderr(&format!("note: {} is emulated\n", m.pred_name(pred)));
        }
        return false;
    };
    for pred in premises.closures.into_iter().chain([pred]) {
        if let Some(&ExitsEntry { number, encoded, .. }) = linkage(m).exits.get(&pred) {
            m.link_exits(pred, ExitsId(number), encoded, |bytes| postcard::from_bytes(bytes).ok());
        }
        let code = std::ptr::with_exposed_provenance(linkage(m).entries[pred.as_u32() as usize]);
        // SAFETY: its premises hold.
        unsafe { m.install_linked(pred, code) };
    }
    true
}
