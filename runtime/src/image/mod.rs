//! Programs that are compiled ahead of time.
//!
//! Beside its native code, an object holds an image: the program's text, and the numbers that the
//! code gives to atoms, predicates and constants. A fresh machine takes on those numbers and loads
//! the text as `run` would, so directives, term expansion and `clause/2` behave alike. Where it would
//! compile a predicate, it finds the code ready, and checks only that the code's `premises` still
//! hold. A predicate that has changed since the build goes to the emulator.

mod freeze;
mod launch;
mod link;
mod premises;

pub use freeze::{Frozen, freeze};
pub use launch::Launch;
pub(crate) use link::{Accepted, adopt};
pub use link::{LinkedProgram, VERSION};
use premises::{answer, premises_hold};
use serde::{Deserialize, Serialize};

use crate::loader::Bundle;
use premises::Premises;
use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_frontend::Atom;
use tllp_ir::PredId;
use tllp_store::Functor;

#[derive(Serialize, Deserialize)]
struct Image<'a> {
    launch: Launch,
    bundle: Bundle,

    /// These three are in the order of their numbers.
    /// An atom is its text, and whether it is reserved.
    atoms: Vec<(&'a str, bool)>,
    preds: Vec<PredEntry>,
    constants: Vec<ConstantEntry>,
    /// The predicate of the launch's goal.
    goal: Option<PredId>,
    premises: Vec<(PredId, Premises)>,
    #[serde(borrow)]
    exits: Vec<ExitsEntry<'a>>,
}

#[derive(Serialize, Deserialize)]
struct PredEntry {
    module: Atom,
    functor: Functor,
    /// Whether its name leads to it.
    named: bool,
    owner: Option<PredId>,
}

#[derive(Serialize, Deserialize)]
struct ConstantEntry {
    shared: bool,
    words: Vec<u64>,
}

/// The side exits of a predicate's code.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct ExitsEntry<'a> {
    pred: PredId,
    number: u32,
    encoded: &'a [u8],
}

/// What a machine keeps of an image that it is making, or has taken on.
#[derive(Default)]
struct Linkage {
    /// Whether to name each predicate for which there is no linked code.
    report_emulated: bool,
    premises: FxHashMap<PredId, Premises>,
    exits: FxHashMap<PredId, ExitsEntry<'static>>,
    /// The address of each predicate's linked code, or zero.
    entries: &'static [usize],
    goal: Option<PredId>,
}

fn linkage(m: &mut Machine) -> &mut Linkage {
    m.extension()
}
