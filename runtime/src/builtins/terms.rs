//! Taking terms apart, making them and copying them.

use super::types::is_atomic;
use super::{Builtin, det, function, test};
use crate::Machine;
use crate::error::Result;
use crate::term::{Attributes, Cell, Compound, Functor};
use tllp_frontend::{Atom, names};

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
    ),
    test(
        "compound_name_arguments(?Term, ?Name, ?Arguments)",
        compound_name_arguments,
        "The compound Term has this name and list of arguments.",
    ),
    det(
        "copy_term(@Term, -Copy)",
        |m, a| copy(m, a, Attributes::Keep),
        "Copy is Term with new variables, which have copies of the old ones' attributes.",
    ),
    test(
        "copy_term_nat(@Term, -Copy)",
        |m, a| copy(m, a, Attributes::Drop),
        "As `copy_term/2`, with no attributes.",
    ),
    det(
        "duplicate_term(@Term, -Copy)",
        |m, a| copy(m, a, Attributes::Keep),
        "Copy shares no part with Term, so `setarg/3` on one leaves the other alone.",
    ),
    test(
        "term_variables(@Term, ?Variables)",
        |m, a| {
            m.expect_partial_list(a[1])?;
            term_variables(m, &[a[0], a[1], Cell::NIL])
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
        |m, a| {
            let end = m.new_var();
            numbervars(m, &[a[0], Cell::int(0), end])
        },
        "Numbers the variables of Term from 0.",
    ),
    test(
        "term_hash(@Term, -Hash)",
        |m, a| Ok(!m.is_ground(a[0]) || variant_hash(m, a)?),
        "Hash is an integer that depends only on Term. It stays unbound unless Term is ground.",
    ),
    test("$variant_hash(@Term, -Hash)", variant_hash, "Hash is the same for all variants of Term."),
    det(
        "setarg(+N, +Term, ?Value)",
        setarg,
        "Replaces the Nth argument of Term in place. Backtracking undoes it.",
    ),
    det(
        "nb_setarg(+N, +Term, ?Value)",
        nb_setarg,
        "Replaces the Nth argument of Term with a copy of Value. Backtracking does not undo it.",
    ),
    test("$fresh_list(+Length, -List)", fresh_list, "List is Length new variables."),
];

fn expect_compound(m: &mut Machine, term: Cell) -> Result<Compound> {
    term.as_compound().ok_or_else(|| m.expected("compound", term))
}

/// The name of a compound term that is about to be made.
fn expect_name(m: &mut Machine, name: Cell) -> Result<Atom> {
    if is_atomic(name) { m.expect_atom(name) } else { Err(m.expected("atomic", name)) }
}

fn functor(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (term, name, arity) = (args[0], args[1], args[2]);
    if !term.is_var() {
        return Ok(m.unify(name, name_of(term)) && m.unify(arity, arity_of(term)));
    }
    let skeleton = skeleton(m, name, arity)?;
    Ok(m.unify(term, skeleton))
}

fn name_of(term: Cell) -> Cell {
    term.as_compound().map_or(term, |compound| compound.name().into())
}

fn arity_of(term: Cell) -> Cell {
    Cell::int(term.as_compound().map_or(0, |compound| compound.arity() as i64))
}

fn skeleton(m: &mut Machine, name: Cell, arity: Cell) -> Result<Cell> {
    if name.is_var() {
        return Err(m.instantiation_error());
    }
    let arity = m.expect_natural(arity)?;
    if arity == 0 && is_atomic(name) {
        return Ok(name);
    }
    let name = expect_name(m, name)?;
    if arity > Functor::MAX_ARITY {
        return Err(m.representation_error("max_arity"));
    }
    m.reserve(arity)?;
    Ok(m.skeleton(Functor::new(name, arity)))
}

/// The half of `functor/3` that makes a term, for compiled code.
fn make_skeleton(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let made = skeleton(m, args[0], args[1]);
    made.map(Some).map_err(|exception| m.blame(exception, Functor::new(names::FUNCTOR, 3)))
}

/// The compound `args[1]`, and the index from 0 of its argument `args[0]`, if it has that one.
#[inline]
fn argument_place(m: &mut Machine, args: &[Cell]) -> Result<Option<(Compound, usize)>> {
    let number = m.expect_natural(args[0])?;
    let compound = expect_compound(m, args[1])?;
    Ok((1..=compound.arity()).contains(&number).then(|| (compound, number - 1)))
}

fn arg(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(argument_place(m, args)?.map(|(term, index)| term.arg(index)))
}

fn setarg(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some((term, index)) = argument_place(m, args)? else { return Ok(false) };
    m.set_arg(term, index, args[2], true)?;
    Ok(true)
}

fn nb_setarg(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some((term, index)) = argument_place(m, args)? else { return Ok(false) };
    m.pin_globals();
    let value = m.lasting_copy(args[2]);
    m.set_arg(term, index, value, false)?;
    Ok(true)
}

fn argument_list(m: &mut Machine, compound: Compound) -> Cell {
    compound.args().rev().fold(Cell::NIL, |tail, arg| m.cons(arg, tail))
}

fn univ(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (term, list) = (args[0], args[1]);
    if !term.is_var() {
        m.expect_partial_list(list)?;
        let parts = match term.as_compound() {
            Some(compound) => {
                let arguments = argument_list(m, compound);
                m.cons(compound.name().into(), arguments)
            }
            None => m.cons(term, Cell::NIL),
        };
        return Ok(m.unify(list, parts));
    }
    let made = match m.expect_list(list)?[..] {
        [] => return Err(m.domain_error("non_empty_list", list)),
        [only] if is_atomic(only) => only,
        [only] => return Err(m.expected("atomic", only)),
        [name, ref arguments @ ..] => {
            let name = m.expect_atom(name)?;
            m.compound(name, arguments)
        }
    };
    Ok(m.unify(term, made))
}

fn compound_name_arity(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var() {
        expect_compound(m, args[0])?;
    } else if args[2] == Cell::int(0) {
        return Err(m.domain_error("not_less_than_one", args[2]));
    }
    functor(m, args)
}

fn compound_name_arguments(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let list = m.cons(args[1], args[2]);
    if !args[0].is_var() {
        expect_compound(m, args[0])?;
    } else if args[2] == Cell::NIL {
        return Err(m.domain_error("non_empty_list", args[2]));
    }
    univ(m, &[args[0], list])
}

fn copy(m: &mut Machine, args: &[Cell], attributes: Attributes) -> Result<bool> {
    let copy = m.copy_term(args[0], attributes);
    Ok(m.unify(args[1], copy))
}

fn term_variables(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let variables = m.term_variables(args[0]);
    let list = m.list_onto(&variables, args[2]);
    Ok(m.unify(args[1], list))
}

fn numbervars(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.expect_int(args[1])?;
    let Some(mut number) = args[1].as_int() else {
        return Err(m.representation_error("tagged_integer"));
    };
    for var in m.term_variables(args[0]) {
        let label = m.integer(number);
        let name = m.compound(names::NUMBERED_VAR, &[label]);
        m.unify(var, name);
        number += 1;
    }
    let end = m.integer(number);
    Ok(m.unify(args[2], end))
}

fn variant_hash(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let hash = Cell::int((m.term_hash(args[0]) >> 8) as i64);
    Ok(m.unify(args[1], hash))
}

fn fresh_list(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let length = m.expect_natural(args[0])?;
    m.reserve(length.saturating_mul(2))?;
    let list = m.fresh_list(length);
    Ok(m.unify(args[1], list))
}
