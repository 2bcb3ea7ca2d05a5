//! Global variables and counters.
//!
//! A value that outlasts backtracking has to be kept from it, which costs a walk of the choice
//! points and leaves garbage. So a small ground value, such as a float or a pair of counters, stays
//! off the heap, and is copied there when it is read.

use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_frontend::{Atom, names};
use tllp_store::{Attributes, Cell, Result, Slot, Store, StoredTerm};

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
    ),
];

/// The most subterms of a value that stays off the heap.
const SMALL_VALUE: usize = 32;
#[derive(Default)]
struct Globals {
    variables: FxHashMap<Atom, Global>,
    /// The variables whose `stored` value may have been copied to the heap.
    read: Vec<Atom>,
    /// The counters of `flag/3`, by the principal functor of their keys.
    counters: FxHashMap<u64, StoredTerm>,
}

/// The value is that of the first of these fields that has one.
struct Global {
    /// The value of `b_setval/2`.
    undoable: Slot,
    /// The heap's copy of `stored`, until backtracking takes it away.
    copy: Slot,
    stored: Option<StoredTerm>,
    lasting: Slot,
    listed_as_read: bool,
}

/// In a slot, no value.
const UNSET: Cell = Cell::atom(names::UNSET);

impl Globals {
    fn variable(&mut self, store: &mut Store, name: Atom) -> &mut Global {
        self.variables.entry(name).or_insert_with(|| {
            let [undoable, copy, lasting] = [(); 3].map(|()| {
                let slot = store.new_slot();
                store.set_slot_untrailed(slot, UNSET);
                slot
            });
            Global { undoable, copy, stored: None, lasting, listed_as_read: false }
        })
    }

    fn set(&mut self, store: &mut Store, name: Atom, value: Cell, stored: Option<StoredTerm>) {
        let global = self.variable(store, name);
        global.stored = stored;
        store.set_slot_untrailed(global.undoable, UNSET);
        store.set_slot_untrailed(global.copy, UNSET);
        store.set_slot_untrailed(global.lasting, value);
    }

    fn value(&mut self, store: &mut Store, name: Atom) -> Option<Cell> {
        let global = self.variables.get_mut(&name)?;
        let cells = [global.undoable, global.copy, global.lasting].map(|slot| store.slot(slot));
        if let Some(value) = cells.into_iter().find(|&cell| cell != UNSET) {
            return Some(value);
        }
        let value = store.load(global.stored.as_ref()?);
        if !std::mem::replace(&mut global.listed_as_read, true) {
            self.read.push(name);
        }
        store.set_slot(global.copy, value);
        Some(value)
    }

    /// Makes the heap's copy of each stored value the value itself, before it is changed in place.
    #[inline]
    fn pin(&mut self, store: &mut Store) {
        while let Some(name) = self.read.pop() {
            let global = self.variable(store, name);
            global.listed_as_read = false;
            if store.slot(global.copy) != UNSET {
                global.stored = None;
                store.set_slot_untrailed(global.lasting, store.slot(global.copy));
                store.set_slot_untrailed(global.copy, UNSET);
                store.keep_heap();
            }
        }
    }
}

/// A copy of `term` that backtracking does not take away.
fn lasting_copy(store: &mut Store, term: Cell) -> Cell {
    if term.is_immediate() {
        return term;
    }
    let copy = store.copy_term(term, Attributes::Keep);
    store.keep_heap();
    copy
}

pub(crate) fn nb_setarg(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let Some((term, index)) = crate::terms::argument_place(store, args)? else { return Ok(false) };
    globals.pin(store);
    let value = lasting_copy(store, args[2]);
    store.set_arg(term, index, value, false)?;
    Ok(true)
}

fn nb_setval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (globals, store) = m.extension_and_store::<Globals>();
    let name = store.expect_atom(args[0])?;
    let value = args[1];
    let is_small_and_ground = || {
        store.subterms(value).enumerate().all(|(count, term)| count < SMALL_VALUE && !term.is_var())
    };
    if !value.is_immediate() && is_small_and_ground() {
        let stored = store.save(value);
        globals.set(store, name, UNSET, Some(stored));
    } else {
        let copy = lasting_copy(store, value);
        globals.set(store, name, copy, None);
    }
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
    globals.set(store, name, UNSET, None);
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
