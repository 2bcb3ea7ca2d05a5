//! Tests of what a term is.

use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::test;
use tllp_store::{Cell, Result, Store, Tag};

pub const BUILTINS: &[Builtin] = &[
    test("var(@Term)", |_, a| Ok(a[0].is_var()), "Term is an unbound variable."),
    test("nonvar(@Term)", |_, a| Ok(!a[0].is_var()), "Term is not an unbound variable."),
    test(
        "atom(@Term)",
        |store, a| Ok(a[0].tag() == Tag::Atom && has_name(store, a[0])),
        "Term is an atom, as `[]` is.",
    )
    .by_mode(),
    test(
        "number(@Term)",
        |_, a| Ok(matches!(a[0].tag(), Tag::Int | Tag::Big | Tag::Float)),
        "Term is an integer, a fraction or a float.",
    ),
    test("integer(@Term)", |_, a| Ok(a[0].is_integer()), "Term is an integer."),
    test("float(@Term)", |_, a| Ok(a[0].tag() == Tag::Float), "Term is a float."),
    test(
        "rational(@Term)",
        |_, a| Ok(matches!(a[0].tag(), Tag::Int | Tag::Big)),
        "Term is an integer or a fraction.",
    ),
    test(
        "string(@Term)",
        |_, a| Ok(a[0].tag() == Tag::String),
        "Term is a string, as only `--compat swi` makes them.",
    )
    .by_mode(),
    test("atomic(@Term)", |_, a| Ok(is_atomic(a[0])), "Term is an atom, a number or a string.")
        .by_mode(),
    test("compound(@Term)", |_, a| Ok(a[0].as_compound().is_some()), "Term has arguments."),
    test(
        "callable(@Term)",
        |store, a| Ok(a[0].as_callable().is_some() && has_name(store, a[0])),
        "Term is an atom or a compound term.",
    )
    .by_mode(),
    test(
        "is_list(@Term)",
        |_, a| Ok(skip_list(a[0]).1 == Cell::NIL),
        "Term is a list that ends in `[]`.",
    ),
    test("ground(@Term)", |store, a| Ok(store.is_ground(a[0])), "Term has no unbound variables."),
    test("acyclic_term(@Term)", |store, a| Ok(store.is_acyclic(a[0])), "Term is finite."),
    test(
        "cyclic_term(@Term)",
        |store, a| Ok(!store.is_acyclic(a[0])),
        "Term has a part that contains itself.",
    ),
    test(
        "$skip_list(-Length, @List, -Tail)",
        length_and_tail,
        "List is Length list cells and then Tail, which is a list cell only if List is cyclic.",
    ),
    test(
        "$finite_list(@List)",
        finite_list,
        "Raises an error if List is cyclic, so that a walk to its end cannot go on for ever.",
    ),
];

/// To SWI-Prolog, `[]` is no atom.
fn has_name(store: &Store, term: Cell) -> bool {
    term != Cell::NIL || store.compat != tllp_frontend::Compat::Swi
}

pub(super) fn is_atomic(term: Cell) -> bool {
    !term.is_var() && term.as_compound().is_none()
}

fn skip_list(list: Cell) -> (usize, Cell) {
    let mut elements = list.elements();
    (elements.by_ref().count(), elements.rest())
}

fn length_and_tail(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let (length, tail) = skip_list(args[1]);
    Ok(store.unify(args[0], Cell::int(length as i64)) && store.unify(args[2], tail))
}

fn finite_list(store: &mut Store, args: &[Cell]) -> Result<bool> {
    match skip_list(args[0]).1.as_cons() {
        Some(_) => Err(store.type_error("list", args[0])),
        None => Ok(true),
    }
}
