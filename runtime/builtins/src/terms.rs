//! Taking terms apart, making them and copying them.

use super::types::is_atomic;
use rustc_hash::FxHashSet;
use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::{det, function, test};
use tllp_frontend::{Atom, Compat, names};
use tllp_store::{Attributes, Cell, Compound, Functor, Result, Store, View};

pub const BUILTINS: &[Builtin] = &[
    test("functor(?Term, ?Name, ?Arity)", functor, "Term has this name and number of arguments."),
    function("$name(+Term, -Name)", |_, args| Ok(Some(name_of(args[0]))), "").pure(),
    function("$arity(+Term, -Arity)", |_, args| Ok(Some(arity_of(args[0]))), "").pure(),
    function("$skeleton(+Name, +Arity, -Term)", make_skeleton, "").pure(),
    function("arg(+N, +Term, ?Argument)", arg, "Argument is the Nth argument of Term, from 1.")
        .pure(),
    test("=..(?Term, ?List)", univ, "List is the name of Term followed by its arguments."),
    test(
        "compound_name_arity(?Term, ?Name, ?Arity)",
        compound_name_arity,
        "As `functor/3`, for compound terms only.",
    )
    .by_mode(),
    test(
        "compound_name_arguments(?Term, ?Name, ?Arguments)",
        compound_name_arguments,
        "The compound Term has this name and list of arguments.",
    )
    .by_mode(),
    function(
        "term_size(@Term, -Cells)",
        term_size,
        "Cells counts a compound term as one more than its arity, and a float, a big number or a \
         string as three. What is shared counts once.",
    ),
    det(
        "copy_term(@Term, -Copy)",
        |store, a| copy(store, a, Attributes::Keep),
        "Copy is Term with new variables, which have copies of the old ones' attributes.",
    ),
    test(
        "copy_term_nat(@Term, -Copy)",
        |store, a| copy(store, a, Attributes::Drop),
        "As `copy_term/2`, with no attributes.",
    ),
    det(
        "duplicate_term(@Term, -Copy)",
        |store, a| copy(store, a, Attributes::Keep),
        "Copy shares no part with Term, so `setarg/3` on one leaves the other alone.",
    ),
    test(
        "term_variables(@Term, ?Variables)",
        |store, a| {
            store.expect_partial_list(a[1])?;
            term_variables(store, &[a[0], a[1], Cell::NIL])
        },
        "Variables are the distinct variables of Term, from left to right.",
    ),
    test(
        "term_variables(@Term, ?Variables, ?Tail)",
        term_variables,
        "As a list that ends in Tail.",
    ),
    test(
        "numbervars(?Term, +Start, -End)",
        numbervars,
        "Binds the variables of Term to `'$VAR'(Start)`, and so on up to End - 1.",
    ),
    test(
        "numbervars(?Term)",
        |store, a| {
            let end = store.new_var();
            numbervars(store, &[a[0], Cell::int(0), end])
        },
        "Numbers the variables of Term from 0.",
    ),
    test(
        "term_hash(@Term, -Hash)",
        |store, a| Ok(!store.is_ground(a[0]) || variant_hash(store, a)?),
        "Hash is an integer that depends only on Term. It stays unbound unless Term is ground.",
    ),
    test("$variant_hash(@Term, -Hash)", variant_hash, "Hash is the same for all variants of Term."),
    det(
        "setarg(+N, +Term, ?Value)",
        setarg,
        "Replaces the Nth argument of Term in place. Backtracking undoes it.",
    ),
    tllp_engine::builtin::det(
        "nb_setarg(+N, +Term, ?Value)",
        crate::globals::nb_setarg,
        "Replaces the Nth argument of Term with a copy of Value. Backtracking does not undo it.",
    ),
    function(
        "$copy(@Term, -Copy)",
        |store, a| Ok(Some(store.copy_term(a[0], Attributes::Drop))),
        "",
    )
    .pure(),
    test("$fresh_list(+Length, -List)", fresh_list, "List is Length new variables."),
];

fn expect_compound(store: &mut Store, term: Cell) -> Result<Compound> {
    term.as_compound().ok_or_else(|| store.expected("compound", term))
}

/// The name of a compound term that is about to be made.
fn expect_name(store: &mut Store, name: Cell) -> Result<Atom> {
    if is_atomic(name) { store.borrow_atom(name) } else { Err(store.expected("atomic", name)) }
}

fn functor(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let (term, name, arity) = (args[0], args[1], args[2]);
    if !term.is_var() {
        return Ok(store.unify(name, name_of(term)) && store.unify(arity, arity_of(term)));
    }
    let skeleton = skeleton(store, name, arity)?;
    Ok(store.unify(term, skeleton))
}

fn name_of(term: Cell) -> Cell {
    term.as_compound().map_or(term, |compound| compound.name().into())
}

fn arity_of(term: Cell) -> Cell {
    Cell::int(term.as_compound().map_or(0, |compound| compound.arity() as i64))
}

fn skeleton(store: &mut Store, name: Cell, arity: Cell) -> Result<Cell> {
    if name.is_var() {
        return Err(store.instantiation_error());
    }
    let arity = store.expect_natural(arity)?;
    if arity == 0 && is_atomic(name) {
        return Ok(name);
    }
    let name = expect_name(store, name)?;
    if arity > Functor::MAX_ARITY {
        return Err(store.representation_error("max_arity"));
    }
    store.reserve(arity)?;
    Ok(store.skeleton(Functor::new(name, arity)))
}

/// The half of `functor/3` that makes a term, for compiled code.
fn make_skeleton(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let made = skeleton(store, args[0], args[1]);
    made.map(Some).map_err(|exception| store.blame(exception, Functor::new(names::FUNCTOR, 3)))
}

/// The compound `args[1]`, and the index from 0 of its argument `args[0]`, if it has that one.
#[inline]
pub(crate) fn argument_place(
    store: &mut Store,
    args: &[Cell],
) -> Result<Option<(Compound, usize)>> {
    let number = store.expect_natural(args[0])?;
    let compound = expect_compound(store, args[1])?;
    Ok((1..=compound.arity()).contains(&number).then(|| (compound, number - 1)))
}

fn arg(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(argument_place(store, args)?.map(|(term, index)| term.arg(index)))
}

fn setarg(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let Some((term, index)) = argument_place(store, args)? else { return Ok(false) };
    store.set_arg(term, index, args[2], true)?;
    Ok(true)
}

fn argument_list(store: &mut Store, compound: Compound) -> Cell {
    compound.args().rev().fold(Cell::NIL, |tail, arg| store.cons(arg, tail))
}

fn univ(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let (term, list) = (args[0], args[1]);
    if !term.is_var() {
        store.expect_partial_list(list)?;
        let parts = match term.as_compound() {
            Some(compound) => {
                let arguments = argument_list(store, compound);
                store.cons(compound.name().into(), arguments)
            }
            None => store.cons(term, Cell::NIL),
        };
        return Ok(store.unify(list, parts));
    }
    let made = match store.expect_list(list)?[..] {
        [] => return Err(store.domain_error("non_empty_list", list)),
        [only] if is_atomic(only) => only,
        [only] => return Err(store.expected("atomic", only)),
        [name, ref arguments @ ..] => {
            let name = store.borrow_atom(name)?;
            store.compound(name, arguments)
        }
    };
    Ok(store.unify(term, made))
}

/// Unifies the first two arguments as SWI-Prolog's `name()` and its name, if that is what they are or,
/// by the third being `none`, have to be.
fn without_arguments(store: &mut Store, args: &[Cell], none: Cell) -> Result<Option<bool>> {
    let marker = Cell::atom(names::NO_ARGUMENTS);
    Ok(match args[0].as_compound() {
        Some(term) if term.arg(0) == marker => {
            Some(store.unify(args[1], term.name().into()) && store.unify(args[2], none))
        }
        None if args[0].is_var() && args[2] == none && store.compat == Compat::Swi => {
            let name = store.borrow_atom(args[1])?;
            let term = store.compound(name, &[marker]);
            Some(store.unify(args[0], term))
        }
        _ => None,
    })
}

fn compound_name_arity(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if let Some(holds) = without_arguments(store, args, Cell::int(0))? {
        return Ok(holds);
    }
    if !args[0].is_var() {
        expect_compound(store, args[0])?;
    } else if args[2] == Cell::int(0) {
        return Err(store.domain_error("not_less_than_one", args[2]));
    }
    functor(store, args)
}

fn compound_name_arguments(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if let Some(holds) = without_arguments(store, args, Cell::NIL)? {
        return Ok(holds);
    }
    let list = store.cons(args[1], args[2]);
    if !args[0].is_var() {
        expect_compound(store, args[0])?;
    } else if args[2] == Cell::NIL {
        return Err(store.domain_error("non_empty_list", args[2]));
    }
    univ(store, &[args[0], list])
}

fn copy(store: &mut Store, args: &[Cell], attributes: Attributes) -> Result<bool> {
    let copy = store.copy_term(args[0], attributes);
    Ok(store.unify(args[1], copy))
}

fn term_variables(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let variables = store.term_variables(args[0]);
    let list = store.list_onto(&variables, args[2]);
    Ok(store.unify(args[1], list))
}

fn numbervars(store: &mut Store, args: &[Cell]) -> Result<bool> {
    store.expect_int(args[1])?;
    let Some(mut number) = args[1].as_int() else {
        return Err(store.representation_error("tagged_integer"));
    };
    for var in store.term_variables(args[0]) {
        let label = store.integer(number);
        let name = store.compound(names::NUMBERED_VAR, &[label]);
        store.unify(var, name);
        number += 1;
    }
    let end = store.integer(number);
    Ok(store.unify(args[2], end))
}

fn variant_hash(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let hash = Cell::int((store.term_hash(args[0]) >> 8) as i64);
    Ok(store.unify(args[1], hash))
}

fn fresh_list(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let length = store.expect_natural(args[0])?;
    store.reserve(length.saturating_mul(2))?;
    let list = store.fresh_list(length);
    Ok(store.unify(args[1], list))
}

fn term_size(_: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let (mut size, mut seen, mut pending) = (0, FxHashSet::default(), vec![args[0]]);
    while let Some(term) = pending.pop() {
        match term.view() {
            View::Var(_) | View::Atom(_) | View::Int(_) => {}
            _ if !seen.insert(term) => {}
            View::Compound(compound) => {
                size += 1 + compound.arity();
                pending.extend(compound.args());
            }
            _ => size += 3,
        }
    }
    Ok(Some(Cell::int(size as i64)))
}
