//! All the built-ins of the layers, gathered for the engine and for the manual.

use tllp_builtins::{
    LIBRARY, arithmetic, attributes, clpq, comparison, control, database, flags, globals, io,
    predicates, sorting, system, terms, text, types,
};
use tllp_engine::Catalogue;
use tllp_engine::builtin::{Builtin, Topic};
use tllp_ir::BuiltinId;

/// Every topic, in the order of the manual.
pub const TOPICS: &[Topic] = &[
    Topic { title: "Control", builtins: control::BUILTINS },
    Topic { title: "Control", builtins: tllp_engine::execute::primitives::BUILTINS },
    Topic { title: "Resources", builtins: tllp_engine::resources::BUILTINS },
    Topic { title: "Resources", builtins: tllp_builtins::resources::BUILTINS },
    Topic { title: "Tabling", builtins: tllp_engine::tables::BUILTINS },
    Topic { title: "The database", builtins: database::BUILTINS },
    Topic { title: "Declaring and inspecting predicates", builtins: predicates::BUILTINS },
    Topic { title: "Loading programs", builtins: crate::loader::BUILTINS },
    Topic { title: "Type tests", builtins: types::BUILTINS },
    Topic { title: "Unification and comparison", builtins: comparison::BUILTINS },
    Topic { title: "Making and inspecting terms", builtins: terms::BUILTINS },
    Topic { title: "Arithmetic", builtins: arithmetic::BUILTINS },
    Topic { title: "Sorting", builtins: sorting::BUILTINS },
    Topic { title: "Atoms and numbers as text", builtins: text::convert::BUILTINS },
    Topic { title: "Joining and splitting text", builtins: text::join::BUILTINS },
    Topic { title: "Lengths of text", builtins: text::slice::BUILTINS },
    Topic { title: "Classes of characters", builtins: text::characters::BUILTINS },
    Topic { title: "Streams", builtins: io::streams::BUILTINS },
    Topic { title: "Properties of streams", builtins: io::properties::BUILTINS },
    Topic { title: "Memory files", builtins: io::memory_files::BUILTINS },
    Topic { title: "Files", builtins: io::files::BUILTINS },
    Topic { title: "Characters, bytes and lines", builtins: io::characters::BUILTINS },
    Topic { title: "Reading terms", builtins: io::read::BUILTINS },
    Topic { title: "Writing terms", builtins: io::write::BUILTINS },
    Topic { title: "Formatted output", builtins: io::format::BUILTINS },
    Topic { title: "Operators", builtins: io::operators::BUILTINS },
    Topic { title: "Global variables", builtins: globals::BUILTINS },
    Topic { title: "Attributed variables", builtins: attributes::BUILTINS },
    Topic { title: "Linear constraints", builtins: clpq::BUILTINS },
    Topic { title: "Finite-domain constraints", builtins: tllp_builtins::clpfd::BUILTINS },
    Topic { title: "Nets", builtins: tllp_builtins::nets::BUILTINS },
    Topic { title: "Strings", builtins: tllp_builtins::strings::BUILTINS },
    Topic { title: "Dicts", builtins: tllp_builtins::dicts::BUILTINS },
    Topic { title: "SWI-Prolog mode", builtins: tllp_builtins::swi::BUILTINS },
    Topic { title: "Files", builtins: tllp_builtins::folders::BUILTINS },
    Topic { title: "Dates and times", builtins: tllp_builtins::dates::BUILTINS },
    Topic { title: "CSV and JSON", builtins: tllp_builtins::formats::BUILTINS },
    Topic { title: "Regular expressions", builtins: tllp_builtins::patterns::BUILTINS },
    Topic { title: "Hashes", builtins: tllp_builtins::hashes::BUILTINS },
    Topic { title: "The database", builtins: tllp_builtins::references::BUILTINS },
    Topic { title: "Help", builtins: crate::manual::BUILTINS },
    Topic { title: "Tracing", builtins: crate::tools::BUILTINS },
    Topic { title: "Embedding", builtins: crate::embed::BUILTINS },
    Topic { title: "Messages", builtins: crate::messages::BUILTINS },
    Topic { title: "Flags", builtins: flags::BUILTINS },
    Topic { title: "Time, memory and the environment", builtins: system::BUILTINS },
];

pub static CATALOGUE: Catalogue = Catalogue { builtins: &ALL, find, library: &LIBRARY };

const COUNT: usize = {
    let (mut count, mut topic) = (0, 0);
    while topic < TOPICS.len() {
        count += TOPICS[topic].builtins.len();
        topic += 1;
    }
    count
};

/// All topics end to end. A built-in's number is its place here.
static ALL: [Builtin; COUNT] = {
    let mut all = [TOPICS[0].builtins[0]; COUNT];
    let (mut topic, mut start) = (0, 0);
    while topic < TOPICS.len() {
        let builtins = TOPICS[topic].builtins;
        all.split_at_mut(start).1.split_at_mut(builtins.len()).0.copy_from_slice(builtins);
        start += builtins.len();
        topic += 1;
    }
    all
};

/// Half of the slots stay empty, so that a search is short.
const SLOTS: usize = (2 * COUNT).next_power_of_two();
const EMPTY: u16 = u16::MAX;

/// The numbers of the built-ins, hashed by name. It is made at compile time, to cost nothing at start-up.
static BY_NAME: [u16; SLOTS] = {
    let (mut slots, mut id) = ([EMPTY; SLOTS], 0);
    while id < COUNT {
        let mut slot = first_slot(ALL[id].signature);
        while slots[slot] != EMPTY {
            slot = (slot + 1) % SLOTS;
        }
        slots[slot] = id as u16;
        id += 1;
    }
    slots
};

/// A hash of a name, or of the name that a signature starts with.
const fn first_slot(text: &str) -> usize {
    let (mut hash, mut rest) = (0usize, text.as_bytes());
    while let [byte, after @ ..] = rest
        && *byte != b'('
    {
        hash = hash.wrapping_mul(31).wrapping_add(*byte as usize);
        rest = after;
    }
    hash % SLOTS
}

fn find(name: &str, arity: usize) -> Option<BuiltinId> {
    let ids = (first_slot(name)..).map(|slot| BY_NAME[slot % SLOTS]);
    let is_meant = |builtin: &Builtin| builtin.name() == name && builtin.arity() == arity;
    let found = ids.take_while(|&id| id != EMPTY).find(|&id| is_meant(&ALL[usize::from(id)]));
    found.map(|id| BuiltinId::from_u32(id.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_export_is_defined_and_no_built_in_hides_it() {
        let mut m = crate::new_machine(1 << 26).unwrap();
        for &(name, arity, file) in LIBRARY.exports {
            let module = m.load_library(&LIBRARY.files[file]);
            let pred = m.system_pred(name, arity);
            assert!(
                m.program[pred].is_defined() && m.program[pred].module == module,
                "{name}/{arity}"
            );
        }
    }

    #[test]
    fn no_built_in_is_declared_twice() {
        for (id, builtin) in ALL.iter().enumerate() {
            let found = find(builtin.name(), builtin.arity()).map(BuiltinId::as_u32);
            assert_eq!(found, Some(id as u32), "{}", builtin.signature);
        }
    }
}
