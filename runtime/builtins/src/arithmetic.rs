//! Evaluation and comparison of numbers.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function, test};
use tllp_frontend::names;
use tllp_store::{Cell, Number, Result};

pub const BUILTINS: &[Builtin] = &[
    test("is(?Number, +Expression)", is, "Number is the value of Expression.").by_mode(),
    test("=:=(+X, +Y)", |m, a| Ok(order(m, a)? == Some(Equal)), "X and Y have the same value.")
        .by_mode(),
    test("=\\=(+X, +Y)", |m, a| Ok(order(m, a)? != Some(Equal)), "X and Y have different values.")
        .by_mode(),
    test("<(+X, +Y)", |m, a| Ok(order(m, a)? == Some(Less)), "X is less than Y.").by_mode(),
    test(">(+X, +Y)", |m, a| Ok(order(m, a)? == Some(Greater)), "X is greater than Y.").by_mode(),
    test("=<(+X, +Y)", |m, a| Ok(order(m, a)?.is_some_and(Ordering::is_le)), "X is at most Y.")
        .by_mode(),
    test(">=(+X, +Y)", |m, a| Ok(order(m, a)?.is_some_and(Ordering::is_ge)), "X is at least Y.")
        .by_mode(),
    test("succ(?X, ?Y)", succ, "X and Y are natural numbers, and Y is X + 1. One must be known."),
    test("plus(?X, ?Y, ?Sum)", plus, "Sum is X + Y. Two of the three must be known."),
    function("$random_between(@Low, @High, -Integer)", random_between, ""),
    det(
        "set_random(+Option)",
        set_random,
        "With `seed(Integer)`, makes the random numbers that follow repeatable. `seed(random)` \
         makes them unpredictable again.",
    ),
];

fn is(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let value = m.eval(args[1])?;
    let value = m.store.number(value);
    Ok(m.store.unify(args[0], value))
}

fn order(m: &mut Machine, args: &[Cell]) -> Result<Option<Ordering>> {
    Ok(m.eval(args[0])?.compare(&m.eval(args[1])?))
}

/// Unifies `result` with the value of `x operator y`.
fn solve(
    m: &mut Machine,
    result: Cell,
    operator: tllp_frontend::Atom,
    xy: [Cell; 2],
) -> Result<bool> {
    let expression = m.store.compound(operator, &xy);
    is(m, &[result, expression])
}

fn succ(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    for &arg in args.iter().filter(|arg| !arg.is_var()) {
        m.store.expect_natural(arg)?;
    }
    match (args[0].as_int(), args[1].as_int()) {
        (Some(x), _) => {
            let next = m.store.integer(x + 1);
            Ok(m.store.unify(args[1], next))
        }
        (_, Some(y)) => Ok(y > 0 && m.store.unify(args[0], Cell::int(y - 1))),
        _ => plus(m, &[args[0], Cell::int(1), args[1]]),
    }
}

fn plus(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if let (Some(x), Some(y), true) = (args[0].as_int(), args[1].as_int(), args[2].is_var()) {
        let sum = m.store.integer(x + y);
        return Ok(m.store.unify(args[2], sum));
    }
    if let Some(&culprit) = args.iter().find(|arg| !arg.is_var() && Number::of(**arg).is_none()) {
        return Err(m.store.type_error("integer", culprit));
    }
    let (x, y, sum) = (args[0], args[1], args[2]);
    if x.is_var() {
        solve(m, x, names::MINUS, [sum, y])
    } else if y.is_var() {
        solve(m, y, names::MINUS, [sum, x])
    } else {
        solve(m, sum, names::PLUS, [x, y])
    }
}

/// The usual case of `random_between/3`. It fails for any other.
fn random_between(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let bounds = args[0].as_int().zip(args[1].as_int());
    Ok(bounds.and_then(|(low, high)| m.evaluator.random_between(low, high)).map(Cell::int))
}

fn set_random(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.store.expect_callable(args[0])?;
    let Some([seed]) = args[0].args_of(m.store.intern("seed")) else {
        return Err(m.store.domain_error("random_option", args[0]));
    };
    let seed = if seed == m.store.atom("random") {
        None
    } else {
        m.store.expect_int(seed)?;
        Some(m.store.term_hash(seed))
    };
    m.evaluator.seed(seed);
    Ok(true)
}
