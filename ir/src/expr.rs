//! Arithmetic expressions. They stay trees in the IR, so that no term is built for them and native
//! code can keep their intermediate results unboxed.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use tllp_frontend::{Atom, Compat, names};

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub enum Expr<L> {
    /// A term that is evaluated at run time.
    Leaf(L),
    Int(i64),
    Float(f64),
    Apply(Evaluable, Vec<Expr<L>>),
}

/// An arithmetic function.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Evaluable {
    /// The runtime's number for it.
    pub id: u8,
    pub name: Atom,
    pub inline: Option<InlineOp>,
}

/// The functions that the engines compute in line when their operands allow it.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum InlineOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// SWI-Prolog's `/`, which gives an integer where one divides another.
    DivideEvenly,
    /// `//`, which truncates.
    Quotient,
    /// `div`, which floors.
    FloorQuotient,
    Modulo,
    Remainder,
    Minimum,
    Maximum,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Negate,
    Abs,
    Sign,
    Not,
    Sqrt,
    ToFloat,
}

impl InlineOp {
    /// Each function with its name, in the order of their declaration: the binary ones first.
    const NAMED: [(Self, &str); 22] = [
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::Multiply, "*"),
        (Self::Divide, "/"),
        (Self::DivideEvenly, "/"),
        (Self::Quotient, "//"),
        (Self::FloorQuotient, "div"),
        (Self::Modulo, "mod"),
        (Self::Remainder, "rem"),
        (Self::Minimum, "min"),
        (Self::Maximum, "max"),
        (Self::ShiftLeft, "<<"),
        (Self::ShiftRight, ">>"),
        (Self::And, "/\\"),
        (Self::Or, "\\/"),
        (Self::Xor, "xor"),
        (Self::Negate, "-"),
        (Self::Abs, "abs"),
        (Self::Sign, "sign"),
        (Self::Not, "\\"),
        (Self::Sqrt, "sqrt"),
        (Self::ToFloat, "float"),
    ];

    pub fn find(compat: Compat, name: &str, arity: usize) -> Option<Self> {
        if (compat, name, arity) == (Compat::Swi, "/", 2) {
            return Some(Self::DivideEvenly);
        }
        Self::NAMED
            .iter()
            .find(|(op, own)| *own == name && op.arity() == arity)
            .map(|named| named.0)
    }

    /// The function that `as usize` makes this number of.
    #[inline]
    pub fn from_number(number: usize) -> Option<Self> {
        Self::NAMED.get(number).map(|named| named.0)
    }

    #[inline]
    pub fn arity(self) -> usize {
        if (self as usize) < Self::Negate as usize { 2 } else { 1 }
    }

    /// Whether integers give an integer.
    #[inline]
    pub fn is_integral(self) -> bool {
        !matches!(self, Self::Divide | Self::DivideEvenly | Self::Sqrt | Self::ToFloat)
    }

    /// The result for integers, if `i64` holds it. A function of one operand ignores `b`.
    #[inline(always)]
    pub fn on_ints(self, a: i64, b: i64) -> Option<i64> {
        let floors = |remainder: i64| remainder != 0 && (remainder ^ b) < 0;
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Quotient => a.checked_div(b),
            Self::FloorQuotient => Some(a.checked_div(b)? - i64::from(floors(a % b))),
            Self::Modulo => a.checked_rem(b).map(|r| if floors(r) { r + b } else { r }),
            Self::Remainder => a.checked_rem(b),
            Self::Minimum => Some(a.min(b)),
            Self::Maximum => Some(a.max(b)),
            Self::ShiftLeft => (0..64).contains(&b).then(|| a << b).filter(|r| r >> b == a),
            Self::ShiftRight => (0..64).contains(&b).then(|| a >> b),
            Self::And => Some(a & b),
            Self::Or => Some(a | b),
            Self::Xor => Some(a ^ b),
            Self::Negate => a.checked_neg(),
            Self::Abs => a.checked_abs(),
            Self::Sign => Some(a.signum()),
            Self::Not => Some(!a),
            Self::Divide | Self::DivideEvenly | Self::Sqrt | Self::ToFloat => None,
        }
    }
}

impl<L> Expr<L> {
    /// The same expression with each leaf replaced, left to right.
    pub fn try_map<M>(&self, leaf: &mut impl FnMut(&L) -> Option<Expr<M>>) -> Option<Expr<M>> {
        Some(match self {
            Expr::Leaf(value) => leaf(value)?,
            Expr::Int(value) => Expr::Int(*value),
            Expr::Float(value) => Expr::Float(*value),
            Expr::Apply(function, args) => {
                let args = args.iter().map(|arg| arg.try_map(leaf));
                Expr::Apply(*function, args.collect::<Option<_>>()?)
            }
        })
    }

    pub fn map<M>(&self, mut leaf: impl FnMut(&L) -> Expr<M>) -> Expr<M> {
        self.try_map(&mut |value| Some(leaf(value))).expect("no leaf is refused")
    }

    /// The leaves, left to right.
    pub fn each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a L)) {
        match self {
            Expr::Leaf(leaf) => visit(leaf),
            Expr::Int(_) | Expr::Float(_) => {}
            Expr::Apply(_, args) => args.iter().for_each(|arg| arg.each_leaf(visit)),
        }
    }

    pub fn each_leaf_mut(&mut self, visit: &mut impl FnMut(&mut L)) {
        match self {
            Expr::Leaf(leaf) => visit(leaf),
            Expr::Int(_) | Expr::Float(_) => {}
            Expr::Apply(_, args) => args.iter_mut().for_each(|arg| arg.each_leaf_mut(visit)),
        }
    }

    /// Whether it uses inline functions alone. These have no side effects.
    pub fn is_inline(&self) -> bool {
        match self {
            Expr::Apply(function, args) => {
                function.inline.is_some() && args.iter().all(Self::is_inline)
            }
            _ => true,
        }
    }

    /// Whether inline code on integers can compute it, if its leaves are integers.
    pub fn is_integral(&self) -> bool {
        match self {
            Expr::Leaf(_) | Expr::Int(_) => true,
            Expr::Float(_) => false,
            Expr::Apply(function, args) => {
                function.inline.is_some_and(InlineOp::is_integral)
                    && args.iter().all(Self::is_integral)
            }
        }
    }

    /// The value, if it is a small integer known at compile time.
    pub fn constant(&self) -> Option<i64> {
        match self {
            Expr::Int(value) => Some(*value),
            Expr::Apply(function, args) => {
                let (a, b) = (args.first()?.constant()?, args.last()?.constant()?);
                function.inline?.on_ints(a, b).filter(|value| crate::SMALL_INTS.contains(value))
            }
            Expr::Leaf(_) | Expr::Float(_) => None,
        }
    }
}

/// An arithmetic comparison, as the set of orderings for which it holds.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Comparison(u8);

impl Comparison {
    pub const NEVER: Self = Self(0);
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const LESS_EQUAL: Self = Self(3);
    pub const GREATER: Self = Self(4);
    pub const NOT_EQUAL: Self = Self(5);
    pub const GREATER_EQUAL: Self = Self(6);
    pub const ALWAYS: Self = Self(7);

    const NAMED: [(Self, Atom); 6] = [
        (Self::LESS, names::LESS),
        (Self::EQUAL, names::EQUAL),
        (Self::LESS_EQUAL, names::LESS_EQUAL),
        (Self::GREATER, names::GREATER),
        (Self::NOT_EQUAL, names::NOT_EQUAL),
        (Self::GREATER_EQUAL, names::GREATER_EQUAL),
    ];

    pub fn named(name: Atom) -> Option<Self> {
        Self::NAMED.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    pub fn name(self) -> Atom {
        Self::NAMED.iter().find(|entry| entry.0 == self).map_or(names::FALSE, |entry| entry.1)
    }

    /// Whether it holds for two numbers. NaN has no ordering, and is only unequal.
    #[inline]
    pub fn holds(self, ordering: Option<Ordering>) -> bool {
        ordering.map_or(self == Self::NOT_EQUAL, |ordering| self.0 >> (ordering as i8 + 1) & 1 == 1)
    }

    /// The opposite, for numbers that have an ordering.
    pub fn negated(self) -> Self {
        Self(!self.0 & 7)
    }

    /// The same test with its sides exchanged.
    pub fn swapped(self) -> Self {
        Self(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
