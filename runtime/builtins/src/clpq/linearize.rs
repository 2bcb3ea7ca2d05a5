//! Arithmetic terms to linear expressions. What is ground is computed here, exactly.

use super::number_of;
use super::variables::Record;
use dashu_ratio::RBig;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_solvers::linear::{Fraction, Linear, Var};
use tllp_store::{Cell, Compound, Exception, Number};
use tllp_values::arith::Function;

/// The functions of `is/2` that a constraint may apply to known numbers.
const GROUND_FUNCTIONS: &[&str] = &[
    "abs", "sign", "min", "max", "floor", "ceiling", "round", "truncate", "//", "div", "mod",
    "rem", "gcd", "sin", "cos", "tan",
];

/// How much work may be waiting before the term is checked for a cycle.
const SUSPICIOUS_DEPTH: usize = 1 << 12;

/// Why a term has no linear expression, at least for now.
pub enum Obstacle {
    Nonlinear,
    /// One of its variables has this record, which is a copy.
    Copy(Cell),
    Invalid(Exception),
}

impl From<Exception> for Obstacle {
    fn from(exception: Exception) -> Self {
        Self::Invalid(exception)
    }
}

type Result<T> = std::result::Result<T, Obstacle>;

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
    terms: Vec<(Var, Fraction)>,
    constant: Fraction,
}

impl Sum {
    fn of(constant: Fraction) -> Self {
        Self { terms: Vec::new(), constant }
    }

    fn plus(self, other: Sum) -> Self {
        let (mut long, short) =
            if self.terms.len() < other.terms.len() { (other, self) } else { (self, other) };
        long.terms.extend(short.terms);
        long.constant += &short.constant;
        long
    }

    fn times(mut self, factor: &Fraction) -> Self {
        let numbers = self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]);
        numbers.for_each(|number| *number = &*number * factor);
        self
    }

    /// Its value, if it has no variables or they cancel out.
    fn known(&self) -> Option<&Fraction> {
        let cancels = || Linear::new(self.terms.clone(), Fraction::ZERO).terms().is_empty();
        (self.terms.is_empty() || cancels()).then_some(&self.constant)
    }
}

/// The linear expression for `term`. Its variables get records, if they have none.
pub fn linearize(m: &mut Machine, term: Cell) -> Result<Linear> {
    // A part that is not linear counts as `None`, and the walk goes on to find any error.
    let mut values: Vec<Option<Sum>> = Vec::with_capacity(8);
    let (mut steps, mut checked) = (Vec::with_capacity(16), false);
    steps.push(Step::Visit(term));
    while let Some(step) = steps.pop() {
        match step {
            Step::Visit(part) if let Some(compound) = part.as_compound() => {
                let unknown = |m: &mut Machine| m.store.type_error("clpq_expression", part);
                let operation = operation(m, compound).ok_or_else(|| unknown(m))?;
                steps.push(Step::Apply(operation, compound.arity()));
                steps.extend(compound.args().rev().map(Step::Visit));
            }
            Step::Visit(var) if var.is_var() => values.push(Some(variable(m, var.deref())?)),
            Step::Visit(constant) => values.push(Some(Sum::of(number(m, constant)?))),
            Step::Apply(operation, arity) => {
                let second = if arity == 2 { values.pop().flatten() } else { Some(Sum::default()) };
                let operands = values.pop().flatten().zip(second);
                let value = operands.map(|(x, y)| apply(m, operation, x, y)).transpose()?;
                values.push(value.flatten());
            }
        }
        if steps.len() > SUSPICIOUS_DEPTH && !checked {
            if !m.store.is_acyclic(term) {
                return Err(m.store.type_error("acyclic_term", term).into());
            }
            checked = true;
        }
    }
    let sum = values.pop().flatten().ok_or(Obstacle::Nonlinear)?;
    Ok(Linear::new(sum.terms, sum.constant))
}

fn variable(m: &mut Machine, var: Cell) -> Result<Sum> {
    let record = Record::of(m, var).map_or_else(|| Record::numbered(m, var), Ok)?;
    let Some((constant, parts)) = record.definition() else {
        return Ok(Sum { terms: vec![(name(m, record)?, Fraction::ONE)], ..Sum::default() });
    };
    let mut sum = Sum::of(number(m, constant)?);
    for (factor, part) in parts {
        let factor = number(m, factor)?;
        if part.var().is_var() {
            sum.terms.push((name(m, part)?, factor));
        } else {
            sum.constant += &(&factor * &number(m, part.var())?);
        }
    }
    Ok(sum)
}

fn name(m: &mut Machine, record: Record) -> Result<Var> {
    record.name().filter(|_| !record.is_copy(m)).ok_or(Obstacle::Copy(record.cell))
}

fn operation(m: &Machine, term: Compound) -> Option<Operation> {
    Some(match (term.name(), term.arity()) {
        (names::PLUS, 2) => Operation::Add,
        (names::PLUS, 1) => Operation::Keep,
        (names::MINUS, 2) => Operation::Subtract,
        (names::MINUS, 1) => Operation::Negate,
        (names::STAR, 2) => Operation::Multiply,
        (names::SLASH, 2) => Operation::Divide,
        (name, arity) => match (m.store.atoms.text(name), arity) {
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
        Operation::Subtract => x.plus(y.times(&Fraction::NEG_ONE)),
        Operation::Keep => x,
        Operation::Negate => x.times(&Fraction::NEG_ONE),
        Operation::Multiply if y.terms.is_empty() => x.times(&y.constant),
        Operation::Multiply if let Some(factor) = x.known() => y.times(factor),
        Operation::Multiply if let Some(factor) = y.known() => x.times(factor),
        Operation::Divide if let Some(divisor) = y.known() => x.times(&inverse(m, divisor)?),
        Operation::Power if y.known().is_some_and(Fraction::is_one) => x,
        Operation::Power if let Some((x, y)) = x.known().zip(y.known()) => Sum::of(power(m, x, y)?),
        Operation::Ground(function) if let Some((x, y)) = x.known().zip(y.known()) => {
            Sum::of(compute(m, function, x.clone(), y.clone())?)
        }
        _ => return Ok(None),
    }))
}

fn inverse(m: &mut Machine, value: &Fraction) -> Result<Fraction> {
    if value.is_zero() {
        Err(m.store.evaluation_error("zero_divisor").into())
    } else {
        Ok(value.inv())
    }
}

fn power(m: &mut Machine, base: &Fraction, exponent: &Fraction) -> Result<Fraction> {
    if !exponent.denominator().is_one() {
        let culprit = m.store.number(number_of(exponent.clone()));
        return Err(m.store.type_error("integer", culprit).into());
    }
    let base = if exponent.sign().is_lt() { inverse(m, base)? } else { base.clone() };
    let function = Function::find("^", 2).expect("`is/2` has powers");
    compute(m, function, base, exponent.abs())
}

fn compute(m: &mut Machine, function: Function, x: Fraction, y: Fraction) -> Result<Fraction> {
    let result = m.evaluator.apply(
        &mut m.store,
        function,
        &[number_of(x), number_of(y)][..function.arity()],
    )?;
    exact(m, result)
}

fn number(m: &mut Machine, term: Cell) -> Result<Fraction> {
    let number = Number::of(term).ok_or_else(|| m.store.type_error("clpq_expression", term))?;
    exact(m, number)
}

/// A float stands for the simplest fraction that rounds to it, so that `0.1` is a tenth.
fn exact(m: &mut Machine, number: Number) -> Result<Fraction> {
    let value = match number {
        Number::Int(value) => return Ok(value.into()),
        Number::Big(value) => Some(value.into()),
        Number::Rational(value) => Some(*value),
        Number::Float(value) if value.fract() == 0.0 => RBig::try_from(value).ok(),
        Number::Float(value) => RBig::simplest_from_f64(value),
    };
    Ok(value.ok_or_else(|| m.store.evaluation_error("undefined"))?.into())
}
