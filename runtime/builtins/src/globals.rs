//! Global variables and counters.

use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_frontend::{Atom, names};
use tllp_store::{Cell, Result, Slot, Store, StoredTerm};

pub const BUILTINS: &[Builtin] = &[
    det(
        "nb_setval(+Name, ?Value)",
        nb_setval,
        "Sets the global variable Name to a copy of Value. Backtracking does not undo it.",
    ),
    det("nb_getval(+Name, ?Value)", getval, "Value is the value of the global variable Name."),
    det(
        "b_setval(+Name, ?Value)",
        b_setval,
        "Sets the global variable Name to Value itself. Backtracking undoes it.",
    ),
    det("b_getval(+Name, ?Value)", getval, "The same as `nb_getval/2`."),
    det("nb_delete(+Name)", nb_delete, "Removes the global variable Name."),
    det("$global_names(-Names)", names, "Names are the global variables that have a value."),
    det(
        "flag(+Key, ?Old, +New)",
        flag,
        "Old is the value of the counter Key, at first 0. Sets it to the atom or expression New.",
    )
    .by_mode(),
];

#[derive(Default)]
struct Globals {
    variables: FxHashMap<Atom, Global>,
    /// The counters of `flag/3`, by the principal functor of their keys.
    counters: FxHashMap<u64, StoredTerm>,
}

/// The value is that of the first of these slots that has one.
#[derive(Clone, Copy)]
struct Global {
    /// The value of `b_setval/2`.
    undoable: Slot,
    lasting: Slot,
}

/// In a slot, no value.
const UNSET: Cell = Cell::atom(names::UNSET);

impl Globals {
    fn variable(&mut self, store: &mut Store, name: Atom) -> Global {
        *self.variables.entry(name).or_insert_with(|| {
            let [undoable, lasting] = [(); 2].map(|()| {
                let slot = store.new_slot();
                store.set_slot_untrailed(slot, UNSET);
                slot
            });
            Global { undoable, lasting }
        })
    }

    fn set(&mut self, store: &mut Store, name: Atom, value: Cell) {
        let global = self.variable(store, name);
        store.set_slot_untrailed(global.undoable, UNSET);
        store.set_slot_untrailed(global.lasting, value);
    }

    fn value(&self, store: &Store, name: Atom) -> Option<Cell> {
        let global = self.variables.get(&name)?;
        [global.undoable, global.lasting]
            .into_iter()
            .map(|slot| store.slot(slot))
            .find(|&cell| cell != UNSET)
    }
}

pub(crate) fn nb_setarg(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let store = &mut m.store;
    let Some((term, index)) = crate::terms::argument_place(store, args)? else { return Ok(false) };
    let value = store.lasting_copy(args[2]);
    store.set_arg(term, index, value, false)?;
    Ok(true)
}

fn nb_setval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let (name, value) = (store.expect_atom(args[0])?, store.lasting_copy(args[1]));
    globals.set(store, name, value);
    Ok(true)
}

fn b_setval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let name = store.expect_atom(args[0])?;
    let slot = globals.variable(store, name).undoable;
    store.set_slot(slot, args[1]);
    Ok(true)
}

fn getval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let name = store.expect_atom(args[0])?;
    let value =
        globals.value(store, name).ok_or_else(|| store.existence_error("variable", args[0]))?;
    Ok(store.unify(args[1], value))
}

fn nb_delete(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let name = store.expect_atom(args[0])?;
    globals.set(store, name, UNSET);
    Ok(true)
}

fn names(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let mut names: Vec<Atom> = globals.variables.keys().copied().collect();
    names.retain(|&name| globals.value(store, name).is_some());
    names.sort_by_key(|&name| store.atoms.text(name));
    let list = store.list(&names.into_iter().map(Cell::atom).collect::<Vec<_>>());
    Ok(store.unify(args[0], list))
}

fn flag(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    if !args[0].is_immediate() && args[0].as_compound().is_none() {
        return Err(store.expected("key", args[0]));
    }
    args[0].as_callable().into_iter().for_each(|key| store.atoms.pin(key.name()));
    let key = args[0].key_bits();
    let old = globals.counters.get(&key).map_or(Cell::int(0), |old| store.load(old));
    if !store.unify(args[1], old) {
        return Ok(false);
    }
    let new = match args[2].as_atom() {
        Some(atom) => atom.into(),
        None => m.eval(args[2]).map(|number| m.store.number(number))?,
    };
    let new = m.store.save(new);
    m.extension::<Globals>().counters.insert(key, new);
    Ok(true)
}
