//! Unifying and comparing terms.

use super::{Builtin, test};
use crate::Machine;
use crate::error::Result;
use crate::term::Cell;
use std::cmp::Ordering;
use tllp_frontend::names;

pub const BUILTINS: &[Builtin] = &[
    test("=(?X, ?Y)", |m, a| Ok(m.unify(a[0], a[1])), "Unifies X and Y, with no occurs check."),
    test(
        "unify_with_occurs_check(?X, ?Y)",
        |m, a| Ok(m.unify_with_occurs_check(a[0], a[1])),
        "Unifies X and Y, unless that would make a cyclic term.",
    ),
    test("==(@X, @Y)", |m, a| Ok(m.identical(a[0], a[1])), "X and Y are identical."),
    test("\\==(@X, @Y)", |m, a| Ok(!m.identical(a[0], a[1])), "X and Y are not identical."),
    test(
        "@<(@X, @Y)",
        |m, a| Ok(m.compare(a[0], a[1]).is_lt()),
        "X is before Y in the standard order.",
    ),
    test("@>(@X, @Y)", |m, a| Ok(m.compare(a[0], a[1]).is_gt()), "X is after Y."),
    test("@=<(@X, @Y)", |m, a| Ok(m.compare(a[0], a[1]).is_le()), "X is not after Y."),
    test("@>=(@X, @Y)", |m, a| Ok(m.compare(a[0], a[1]).is_ge()), "X is not before Y."),
    test(
        "compare(?Order, @X, @Y)",
        compare,
        "Order is `<`, `=` or `>` by the standard order: variables, then numbers by value, then \
         atoms, then compound terms by arity, name and arguments.",
    ),
    test(
        "=@=(@X, @Y)",
        |m, a| Ok(m.is_variant(a[0], a[1])),
        "X and Y differ only by a renaming of variables.",
    ),
    test("\\=@=(@X, @Y)", |m, a| Ok(!m.is_variant(a[0], a[1])), "X and Y are not variants."),
    test(
        "subsumes_term(@General, @Specific)",
        |m, a| Ok(m.subsumes(a[0], a[1])),
        "Binding variables of General alone could make the two identical.",
    ),
    test(
        "same_term(@X, @Y)",
        |m, a| Ok(a[0] == a[1] || a[0].as_compound().is_none() && m.identical(a[0], a[1])),
        "X and Y are identical, and if compound they are one object, as `setarg/3` would show.",
    ),
    test(
        "?=(@X, @Y)",
        |m, a| Ok(m.unifier(a[0], a[1]).is_none_or(|bindings| bindings.is_empty())),
        "X and Y are identical or do not unify, so no later binding can change the answer.",
    ),
    test(
        "unifiable(@X, @Y, -Unifier)",
        unifiable,
        "Unifier is the list of `Variable = Value` that would unify X and Y. No goal is woken.",
    ),
];

fn compare(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var()
        && !matches!(m.expect_atom(args[0])?, names::LESS | names::UNIFY | names::GREATER)
    {
        return Err(m.domain_error("order", args[0]));
    }
    let order = match m.compare(args[1], args[2]) {
        Ordering::Less => names::LESS,
        Ordering::Equal => names::UNIFY,
        Ordering::Greater => names::GREATER,
    };
    Ok(m.unify(args[0], order.into()))
}

fn unifiable(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(bindings) = m.unifier(args[0], args[1]) else { return Ok(false) };
    let equations: Vec<Cell> = bindings.iter().map(|pair| m.compound(names::UNIFY, pair)).collect();
    let list = m.list(&equations);
    Ok(m.unify(args[2], list))
}
