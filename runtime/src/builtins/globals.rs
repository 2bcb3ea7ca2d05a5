//! Global variables and counters.
//!
//! A value that outlasts backtracking has to be kept from it, which costs a walk of the choice
//! points and leaves garbage. So a small ground value, such as a float or a pair of counters, stays
//! off the heap, and is copied there when it is read.

use super::{Builtin, det};
use crate::Machine;
use crate::arith::eval;
use crate::error::Result;
use crate::machine::Slot;
use crate::term::{Attributes, Cell, Functor, StoredTerm};
use rustc_hash::FxHashMap;
use tllp_frontend::Atom;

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
/// In a slot, no value: a header is no term.
const UNSET: Cell = Cell::header(Functor::new(tllp_frontend::names::NIL, 0));

#[derive(Default)]
pub(crate) struct Globals {
    variables: FxHashMap<Atom, Global>,
    /// The variables whose `stored` value may have been copied to the heap.
    read: Vec<Atom>,
    counters: FxHashMap<Cell, StoredTerm>,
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

impl Machine {
    /// A copy of `term` that backtracking does not take away.
    pub(super) fn lasting_copy(&mut self, term: Cell) -> Cell {
        if term.is_immediate() {
            return term;
        }
        let copy = self.copy_term(term, Attributes::Keep);
        self.keep_heap();
        copy
    }

    /// Makes the heap's copy of each stored value the value itself, before it is changed in place.
    #[inline]
    pub(super) fn pin_globals(&mut self) {
        while let Some(name) = self.globals.read.pop() {
            let global = self.global(name);
            global.listed_as_read = false;
            let (copy, lasting) = (global.copy, global.lasting);
            if self.slot(copy) != UNSET {
                self.global(name).stored = None;
                self.set_slot_untrailed(lasting, self.slot(copy));
                self.set_slot_untrailed(copy, UNSET);
                self.keep_heap();
            }
        }
    }

    fn global(&mut self, name: Atom) -> &mut Global {
        if !self.globals.variables.contains_key(&name) {
            let [undoable, copy, lasting] = [(); 3].map(|()| {
                let slot = self.new_slot();
                self.set_slot_untrailed(slot, UNSET);
                slot
            });
            let global = Global { undoable, copy, stored: None, lasting, listed_as_read: false };
            self.globals.variables.insert(name, global);
        }
        self.globals.variables.get_mut(&name).expect("it was just added")
    }

    fn set_global(&mut self, name: Atom, value: Cell, stored: Option<StoredTerm>) {
        let global = self.global(name);
        global.stored = stored;
        for (slot, cell) in
            [(global.undoable, UNSET), (global.copy, UNSET), (global.lasting, value)]
        {
            self.set_slot_untrailed(slot, cell);
        }
    }

    fn global_value(&mut self, name: Atom) -> Option<Cell> {
        let global = self.globals.variables.get(&name)?;
        let mut cells =
            [global.undoable, global.copy, global.lasting].into_iter().map(|slot| self.slot(slot));
        if let Some(value) = cells.find(|&cell| cell != UNSET) {
            return Some(value);
        }
        let stored = self.global(name).stored.take()?;
        let value = self.load(&stored);
        let global = self.global(name);
        global.stored = Some(stored);
        let copy = global.copy;
        if !std::mem::replace(&mut global.listed_as_read, true) {
            self.globals.read.push(name);
        }
        self.set_slot(copy, value);
        Some(value)
    }
}

fn nb_setval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (name, value) = (m.expect_atom(args[0])?, args[1]);
    let is_small_and_ground =
        || m.subterms(value).enumerate().all(|(count, term)| count < SMALL_VALUE && !term.is_var());
    if !value.is_immediate() && is_small_and_ground() {
        let stored = m.store(value);
        m.set_global(name, UNSET, Some(stored));
    } else {
        let copy = m.lasting_copy(value);
        m.set_global(name, copy, None);
    }
    Ok(true)
}

fn b_setval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_atom(args[0])?;
    let slot = m.global(name).undoable;
    m.set_slot(slot, args[1]);
    Ok(true)
}

fn getval(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_atom(args[0])?;
    let value = m.global_value(name).ok_or_else(|| m.existence_error("variable", args[0]))?;
    Ok(m.unify(args[1], value))
}

fn nb_delete(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_atom(args[0])?;
    m.set_global(name, UNSET, None);
    Ok(true)
}

fn names(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut names: Vec<Atom> = m.globals.variables.keys().copied().collect();
    names.retain(|&name| m.global_value(name).is_some());
    names.sort_by_key(|&name| m.atoms.text(name));
    let list = m.list(&names.into_iter().map(Cell::atom).collect::<Vec<_>>());
    Ok(m.unify(args[0], list))
}

fn flag(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let key = match args[0].as_compound() {
        Some(compound) => Cell::header(compound.functor()),
        None if args[0].is_immediate() => args[0],
        None => return Err(m.expected("key", args[0])),
    };
    let old = m.globals.counters.get(&key).cloned().map_or(Cell::int(0), |old| m.load(&old));
    if !m.unify(args[1], old) {
        return Ok(false);
    }
    let new = match args[2].as_atom() {
        Some(atom) => atom.into(),
        None => eval(m, args[2]).map(|number| m.number(number))?,
    };
    let new = m.store(new);
    m.globals.counters.insert(key, new);
    Ok(true)
}
