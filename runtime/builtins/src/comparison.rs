//! Unifying and comparing terms.

use std::cmp::Ordering;
use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::{function, test};
use tllp_frontend::names;
use tllp_store::{Cell, Result, Store};

pub const BUILTINS: &[Builtin] = &[
    test(
        "=(?X, ?Y)",
        |store, a| Ok(store.unify(a[0], a[1])),
        "Unifies X and Y, with no occurs check.",
    ),
    test(
        "unify_with_occurs_check(?X, ?Y)",
        |store, a| Ok(store.unify_with_occurs_check(a[0], a[1])),
        "Unifies X and Y, unless that would make a cyclic term.",
    ),
    test("==(@X, @Y)", |store, a| Ok(store.identical(a[0], a[1])), "X and Y are identical."),
    test("\\==(@X, @Y)", |store, a| Ok(!store.identical(a[0], a[1])), "X and Y are not identical."),
    test(
        "@<(@X, @Y)",
        |store, a| Ok(store.compare(a[0], a[1]).is_lt()),
        "X is before Y in the standard order.",
    ),
    test("@>(@X, @Y)", |store, a| Ok(store.compare(a[0], a[1]).is_gt()), "X is after Y."),
    test("@=<(@X, @Y)", |store, a| Ok(store.compare(a[0], a[1]).is_le()), "X is not after Y."),
    test("@>=(@X, @Y)", |store, a| Ok(store.compare(a[0], a[1]).is_ge()), "X is not before Y."),
    test(
        "compare(?Order, @X, @Y)",
        compare,
        "Order is `<`, `=` or `>` by the standard order: variables, then numbers by value, then \
         atoms, then compound terms by arity, name and arguments.",
    ),
    function(
        "$order(@X, @Y, -Order)",
        |store, a| Ok(Some(order_term(store.compare(a[0], a[1])))),
        "",
    )
    .pure(),
    test(
        "=@=(@X, @Y)",
        |store, a| Ok(store.is_variant(a[0], a[1])),
        "X and Y differ only by a renaming of variables.",
    ),
    test(
        "\\=@=(@X, @Y)",
        |store, a| Ok(!store.is_variant(a[0], a[1])),
        "X and Y are not variants.",
    ),
    test(
        "subsumes_term(@General, @Specific)",
        |store, a| Ok(store.subsumes(a[0], a[1])),
        "Binding variables of General alone could make the two identical.",
    ),
    test(
        "same_term(@X, @Y)",
        |store, a| Ok(a[0] == a[1] || a[0].as_compound().is_none() && store.identical(a[0], a[1])),
        "X and Y are identical, and if compound they are one object, as `setarg/3` would show.",
    ),
    test(
        "?=(@X, @Y)",
        |store, a| Ok(store.unifier(a[0], a[1]).is_none_or(|bindings| bindings.is_empty())),
        "X and Y are identical or do not unify, so no later binding can change the answer.",
    ),
    test(
        "unifiable(@X, @Y, -Unifier)",
        unifiable,
        "Unifier is the list of `Variable = Value` that would unify X and Y. No goal is woken.",
    ),
];

fn compare(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var()
        && !matches!(store.expect_atom(args[0])?, names::LESS | names::UNIFY | names::GREATER)
    {
        return Err(store.domain_error("order", args[0]));
    }
    let order = order_term(store.compare(args[1], args[2]));
    Ok(store.unify(args[0], order))
}

fn unifiable(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let Some(bindings) = store.unifier(args[0], args[1]) else { return Ok(false) };
    let equations: Vec<Cell> =
        bindings.iter().map(|pair| store.compound(names::UNIFY, pair)).collect();
    let list = store.list(&equations);
    Ok(store.unify(args[2], list))
}

fn order_term(order: Ordering) -> Cell {
    [names::LESS, names::UNIFY, names::GREATER][(order as i8 + 1) as usize].into()
}
