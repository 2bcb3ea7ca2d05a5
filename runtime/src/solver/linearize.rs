//! Arithmetic terms to linear expressions. What is ground is computed here, exactly.

use super::linear::{Linear, Var, product};
use crate::Machine;
use crate::arith::{Function, Number};
use crate::error::Result;
use crate::term::{Cell, Compound};
use dashu_base::{Abs, Inverse};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use tllp_frontend::names;

/// The functions of `is/2` that a constraint may apply to known numbers.
const GROUND_FUNCTIONS: &[&str] = &[
    "abs", "sign", "min", "max", "floor", "ceiling", "round", "truncate", "//", "div", "mod",
    "rem", "gcd", "sin", "cos", "tan",
];

/// How much work may be waiting before the term is checked for a cycle.
const SUSPICIOUS_DEPTH: usize = 1 << 12;

#[derive(Clone, Copy)]
enum Operation {
    Add,
    Subtract,
    Keep,
    Negate,
    Multiply,
    Divide,
    Power,
    Ground(Function),
}

enum Step {
    Visit(Cell),
    Apply(Operation, usize),
}

/// A linear expression in which a variable may repeat, so that a long sum takes linear time.
#[derive(Default)]
struct Sum {
    terms: Vec<(Var, RBig)>,
    constant: RBig,
}

impl Sum {
    fn of(constant: RBig) -> Self {
        Self { terms: Vec::new(), constant }
    }

    fn plus(self, other: Sum) -> Self {
        let (mut long, short) =
            if self.terms.len() < other.terms.len() { (other, self) } else { (self, other) };
        long.terms.extend(short.terms);
        if long.constant.is_zero() {
            long.constant = short.constant;
        } else if !short.constant.is_zero() {
            long.constant += short.constant;
        }
        long
    }

    fn negated(mut self) -> Self {
        for number in self.numbers() {
            *number = -std::mem::take(number);
        }
        self
    }

    fn times(mut self, factor: &RBig) -> Self {
        self.numbers().for_each(|number| *number = product(number, factor));
        self
    }

    fn numbers(&mut self) -> impl Iterator<Item = &mut RBig> {
        self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant])
    }

    /// Its value, if it has no variables or they cancel out.
    fn known(&self) -> Option<&RBig> {
        let cancels = || Linear::new(self.terms.clone(), RBig::ZERO).terms().is_empty();
        (self.terms.is_empty() || self.terms.len() > 1 && cancels()).then_some(&self.constant)
    }
}

/// The linear expression for `term`, whose variables all have `names`, or `None` if it is not
/// linear yet.
pub fn linearize(
    m: &mut Machine,
    term: Cell,
    names: &FxHashMap<Cell, Var>,
) -> Result<Option<Linear>> {
    // A part that is not linear counts as `None`, and the walk goes on to find any error.
    let mut values: Vec<Option<Sum>> = Vec::new();
    let (mut steps, mut checked) = (vec![Step::Visit(term.deref())], false);
    while let Some(step) = steps.pop() {
        match step {
            Step::Visit(var) if var.is_var() => {
                let name = *names.get(&var).ok_or_else(|| m.instantiation_error())?;
                values.push(Some(Sum { terms: vec![(name, RBig::ONE)], constant: RBig::ZERO }));
            }
            Step::Visit(part) if let Some(number) = Number::of(part) => {
                values.push(Some(Sum::of(exact(m, number)?)));
            }
            Step::Visit(part) => {
                let found = part.as_compound().and_then(|it| Some((operation(m, it)?, it)));
                let (operation, part) =
                    found.ok_or_else(|| m.type_error("clpq_expression", part))?;
                steps.push(Step::Apply(operation, part.arity()));
                steps.extend(part.args().rev().map(Step::Visit));
            }
            Step::Apply(operation, arity) => {
                let second = if arity == 2 { values.pop().flatten() } else { Some(Sum::default()) };
                let operands = values.pop().flatten().zip(second);
                let value = operands.map(|(x, y)| apply(m, operation, x, y)).transpose()?;
                values.push(value.flatten());
            }
        }
        if steps.len() > SUSPICIOUS_DEPTH
            && !std::mem::replace(&mut checked, true)
            && !m.is_acyclic(term)
        {
            return Err(m.type_error("acyclic_term", term));
        }
    }
    Ok(values.pop().flatten().map(|sum| Linear::new(sum.terms, sum.constant)))
}

fn operation(m: &Machine, term: Compound) -> Option<Operation> {
    Some(match (term.name(), term.arity()) {
        (names::PLUS, 2) => Operation::Add,
        (names::PLUS, 1) => Operation::Keep,
        (names::MINUS, 2) => Operation::Subtract,
        (names::MINUS, 1) => Operation::Negate,
        (names::STAR, 2) => Operation::Multiply,
        (names::SLASH, 2) => Operation::Divide,
        (name, arity) => match (m.atoms.text(name), arity) {
            ("rdiv", 2) => Operation::Divide,
            ("^" | "**" | "pow" | "exp", 2) => Operation::Power,
            (name, _) if GROUND_FUNCTIONS.contains(&name) => {
                Operation::Ground(Function::find(name, arity)?)
            }
            _ => return None,
        },
    })
}

/// An operation with one operand ignores `y`.
fn apply(m: &mut Machine, operation: Operation, x: Sum, y: Sum) -> Result<Option<Sum>> {
    Ok(Some(match operation {
        Operation::Add => x.plus(y),
        Operation::Subtract => x.plus(y.negated()),
        Operation::Keep => x,
        Operation::Negate => x.negated(),
        Operation::Multiply if y.terms.is_empty() => x.times(&y.constant),
        Operation::Multiply if let Some(factor) = x.known() => y.times(factor),
        Operation::Multiply if let Some(factor) = y.known() => x.times(factor),
        Operation::Divide if let Some(divisor) = y.known() => x.times(&inverse(m, divisor)?),
        Operation::Power if y.known().is_some_and(RBig::is_one) => x,
        Operation::Power if let Some((x, y)) = x.known().zip(y.known()) => Sum::of(power(m, x, y)?),
        Operation::Ground(function) if let Some((x, y)) = x.known().zip(y.known()) => {
            Sum::of(compute(m, function, x.clone(), y.clone())?)
        }
        _ => return Ok(None),
    }))
}

fn inverse(m: &mut Machine, value: &RBig) -> Result<RBig> {
    if value.is_zero() { Err(m.evaluation_error("zero_divisor")) } else { Ok(value.inv()) }
}

fn power(m: &mut Machine, base: &RBig, exponent: &RBig) -> Result<RBig> {
    if !exponent.denominator().is_one() {
        let culprit = m.number(exponent.clone().into());
        return Err(m.type_error("integer", culprit));
    }
    let base = if *exponent < RBig::ZERO { inverse(m, base)? } else { base.clone() };
    let function = Function::find("^", 2).expect("`is/2` has powers");
    compute(m, function, base, exponent.clone().abs())
}

fn compute(m: &mut Machine, function: Function, x: RBig, y: RBig) -> Result<RBig> {
    let result = function.apply(m, &[x.into(), y.into()][..function.arity()])?;
    exact(m, result)
}

/// A float stands for the simplest fraction that rounds to it, so that `0.1` is a tenth.
fn exact(m: &mut Machine, number: Number) -> Result<RBig> {
    let value = match number {
        Number::Int(value) => Some(value.into()),
        Number::Big(value) => Some(value.into()),
        Number::Rational(value) => Some(*value),
        Number::Float(value) if value.fract() == 0.0 => RBig::try_from(value).ok(),
        Number::Float(value) => RBig::simplest_from_f64(value),
    };
    value.ok_or_else(|| m.evaluation_error("undefined"))
}
