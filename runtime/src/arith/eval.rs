//! Evaluating a term as an arithmetic expression.

use super::function::Code;
use super::{Function, Number};
use crate::Machine;
use crate::error::Result;
use crate::term::{Cell, Compound, Functor};

/// How deep the recursive evaluator goes before an explicit stack takes over.
const RECURSION_DEPTH: u32 = 64;

/// The value of `term`. Operands are evaluated from left to right.
#[inline]
pub fn eval(m: &mut Machine, term: Cell) -> Result<Number> {
    eval_within(m, term, RECURSION_DEPTH)
}

#[inline]
fn eval_within(m: &mut Machine, term: Cell, depth: u32) -> Result<Number> {
    match Number::of(term) {
        Some(number) => Ok(number),
        None => eval_operation(m, term, depth),
    }
}

fn eval_operation(m: &mut Machine, term: Cell, depth: u32) -> Result<Number> {
    let Some(depth) = depth.checked_sub(1) else { return eval_deep(m, term) };
    let (function, operands) = operation(m, term)?;
    match function.code() {
        Code::Constant(run) => Ok(run(m)),
        Code::Unary(run) => {
            let x = eval_within(m, operands.arg(0), depth)?;
            run(m, &x)
        }
        Code::Binary(run) => {
            let x = eval_within(m, operands.arg(0), depth)?;
            let y = eval_within(m, operands.arg(1), depth)?;
            run(m, &x, &y)
        }
    }
}

/// The function of a term that is no number, and the compound that starts with its operands.
#[inline]
fn operation(m: &mut Machine, term: Cell) -> Result<(Function, Compound)> {
    let Some(compound) = term.as_callable() else { return Err(m.instantiation_error()) };
    let mut functor = compound.functor();
    // `[X]` is `+X`, so that "a" is a character code.
    if functor == Functor::LIST && compound.arg(1) == Cell::NIL {
        functor = Functor::new(tllp_frontend::names::PLUS, 1);
    }
    Ok((m.function(functor)?, compound))
}

#[cold]
fn eval_deep(m: &mut Machine, term: Cell) -> Result<Number> {
    enum Step {
        Evaluate(Cell),
        Apply(Function),
    }
    if !m.is_acyclic(term) {
        return Err(m.type_error("acyclic_term", term));
    }
    let mut values = Vec::new();
    let mut steps = vec![Step::Evaluate(term)];
    while let Some(step) = steps.pop() {
        match step {
            Step::Evaluate(term) if let Some(number) = Number::of(term) => values.push(number),
            Step::Evaluate(term) => {
                let (function, operands) = operation(m, term)?;
                steps.push(Step::Apply(function));
                steps.extend(operands.args().take(function.arity()).rev().map(Step::Evaluate));
            }
            Step::Apply(function) => {
                let first = values.len() - function.arity();
                let value = function.apply(m, &values[first..])?;
                values.truncate(first);
                values.push(value);
            }
        }
    }
    Ok(values.swap_remove(0))
}
