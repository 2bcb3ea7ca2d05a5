//! What the interface and a solver say to each other, and its form as lines of text.
//! `docs/cfl.md` is the specification.

use super::constraint::{Constraint, Linear, Relation, Var};
use super::fraction::Fraction;
use super::simplex::Optimum;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::fmt::{self, Display, Formatter};

/// The version of the protocol.
const VERSION: &str = "1";

#[derive(Clone, PartialEq, Debug)]
pub enum Request {
    Hello,
    /// Make a choice point. There is no reply.
    Push,
    /// Go back through this many choice points. There is no reply.
    Pop(usize),
    Assert(Constraint),
    Maximize {
        objective: Linear,
        at: Vec<Var>,
    },
    Project(Vec<Var>),
}

#[derive(Clone, PartialEq, Debug)]
pub enum Reply {
    Ready,
    /// The constraints are consistent, and now determine these variables.
    Ok(Vec<(Var, Fraction)>),
    Fail,
    Optimum(Optimum),
    Unbounded,
    Constraints(Vec<Constraint>),
}

impl Request {
    pub fn parse(line: &str) -> Option<Self> {
        let words: Vec<&str> = line.split_ascii_whitespace().collect();
        Some(match words.as_slice() {
            ["hello", VERSION] => Self::Hello,
            ["push"] => Self::Push,
            ["pop", count] => Self::Pop(count.parse().ok()?),
            ["assert", rest @ ..] => Self::Assert(constraint(rest)?),
            ["maximize", rest @ ..] => {
                let (sum, at) = rest.split_at(rest.iter().position(|&word| word == "at")?);
                let objective = Linear::new(terms(sum)?, Fraction::ZERO);
                Self::Maximize { objective, at: each(&at[1..], var)? }
            }
            ["project", rest @ ..] => Self::Project(each(rest, var)?),
            _ => return None,
        })
    }
}

impl Reply {
    pub fn parse(line: &str) -> Option<Self> {
        let words: Vec<&str> = line.split_ascii_whitespace().collect();
        Some(match words.as_slice() {
            ["ready", VERSION] => Self::Ready,
            ["ok", rest @ ..] => Self::Ok(pairs(rest, |x, value| var(x).zip(number(value)))?),
            ["fail"] => Self::Fail,
            ["optimum", value, rest @ ..] => {
                Self::Optimum(Optimum { value: number(value)?, vertex: each(rest, number)? })
            }
            ["unbounded"] => Self::Unbounded,
            ["constraints"] => Self::Constraints(Vec::new()),
            ["constraints", rest @ ..] => Self::Constraints(
                rest.split(|&word| word == ",").map(constraint).collect::<Option<_>>()?,
            ),
            _ => return None,
        })
    }
}

fn constraint(words: &[&str]) -> Option<Constraint> {
    let [sum @ .., relation, limit] = words else { return None };
    let expr = Linear::new(terms(sum)?, -&number(limit)?);
    Some(Constraint { relation: Relation::from_symbol(relation)?, expr })
}

fn terms(words: &[&str]) -> Option<Vec<(Var, Fraction)>> {
    pairs(words, |factor, x| var(x).zip(number(factor)))
}

fn each<T>(words: &[&str], parse: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    words.iter().map(|word| parse(word)).collect()
}

fn pairs<T>(words: &[&str], parse: impl Fn(&str, &str) -> Option<T>) -> Option<Vec<T>> {
    let (pairs, []) = words.as_chunks() else { return None };
    pairs.iter().map(|[first, second]| parse(first, second)).collect()
}

fn var(word: &str) -> Option<Var> {
    word.strip_prefix('x')?.parse().ok().map(Var)
}

fn number(word: &str) -> Option<Fraction> {
    let (numerator, denominator) = word.split_once('/').unwrap_or((word, "1"));
    let (numerator, denominator): (IBig, UBig) =
        (numerator.parse().ok()?, denominator.parse().ok()?);
    (!denominator.is_zero()).then(|| RBig::from_parts(numerator, denominator).into())
}

impl Display for Var {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "x{}", self.0)
    }
}

/// Writes each item after a space.
fn words(out: &mut Formatter, items: &[impl Display]) -> fmt::Result {
    items.iter().try_for_each(|item| write!(out, " {item}"))
}

fn write_terms(out: &mut Formatter, expr: &Linear) -> fmt::Result {
    expr.terms().iter().try_for_each(|(var, factor)| write!(out, " {factor} {var}"))
}

fn write_constraint(out: &mut Formatter, constraint: &Constraint) -> fmt::Result {
    write_terms(out, &constraint.expr)?;
    write!(out, " {} {}", constraint.relation.symbol(), -&constraint.expr.constant)
}

impl Display for Request {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Hello => write!(out, "hello {VERSION}"),
            Self::Push => write!(out, "push"),
            Self::Pop(count) => write!(out, "pop {count}"),
            Self::Assert(constraint) => {
                write!(out, "assert")?;
                write_constraint(out, constraint)
            }
            Self::Maximize { objective, at } => {
                write!(out, "maximize")?;
                write_terms(out, objective)?;
                write!(out, " at")?;
                words(out, at)
            }
            Self::Project(vars) => {
                write!(out, "project")?;
                words(out, vars)
            }
        }
    }
}

impl Display for Reply {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Ready => write!(out, "ready {VERSION}"),
            Self::Ok(fixed) => {
                write!(out, "ok")?;
                fixed.iter().try_for_each(|(var, value)| write!(out, " {var} {value}"))
            }
            Self::Fail => write!(out, "fail"),
            Self::Optimum(Optimum { value, vertex }) => {
                write!(out, "optimum {value}")?;
                words(out, vertex)
            }
            Self::Unbounded => write!(out, "unbounded"),
            Self::Constraints(constraints) => {
                write!(out, "constraints")?;
                constraints.iter().enumerate().try_for_each(|(index, constraint)| {
                    write!(out, "{}", if index == 0 { "" } else { " ," })?;
                    write_constraint(out, constraint)
                })
            }
        }
    }
}
