//! Kinds of value on which most expressions can be worked out without the general functions.

use tllp_ir::InlineOp;
use tllp_store::{Cell, Number, Sum, View};

/// Each step gives `None` where it takes the general functions, as every error does.
pub trait Shortcut: Copy {
    fn of(term: Cell) -> Option<Self>;
    fn int(value: i64) -> Self;
    fn float(value: f64) -> Option<Self>;
    /// A function of one argument gets it twice.
    fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self>;
}

/// A number that needs no allocation.
#[derive(Clone, Copy)]
pub enum Plain {
    Int(i64),
    Float(f64),
}

impl Plain {
    #[inline(always)]
    fn exact_float(self) -> Option<f64> {
        match self {
            Plain::Int(value) => (value.unsigned_abs() <= 1 << 53).then_some(value as f64),
            Plain::Float(value) => Some(value),
        }
    }

    #[inline(always)]
    pub fn from_number(number: &Number) -> Option<Self> {
        match *number {
            Number::Int(value) => Some(Plain::Int(value)),
            Number::Float(value) => Some(Plain::Float(value)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn number(self) -> Number {
        match self {
            Plain::Int(value) => Number::Int(value),
            Plain::Float(value) => Number::Float(value),
        }
    }
}

impl Shortcut for Plain {
    #[inline(always)]
    fn of(term: Cell) -> Option<Self> {
        match term.view() {
            View::Int(value) => Some(Plain::Int(value)),
            View::Float(value) => Some(Plain::Float(value)),
            _ => None,
        }
    }

    fn int(value: i64) -> Self {
        Plain::Int(value)
    }

    fn float(value: f64) -> Option<Self> {
        Some(Plain::Float(value))
    }

    #[inline(always)]
    fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self> {
        if let (Plain::Int(a), Plain::Int(b), true) = (left, right, op.is_integral()) {
            return op.on_ints(a, b).map(Plain::Int);
        }
        if let (Plain::Int(a), Plain::Int(b), InlineOp::DivideEvenly) = (left, right, op)
            && a.checked_rem(b)? == 0
        {
            return Some(Plain::Int(a / b));
        }
        let (a, b) = (left.exact_float()?, right.exact_float()?);
        let value = match op {
            InlineOp::Add => a + b,
            InlineOp::Subtract => a - b,
            InlineOp::Multiply => a * b,
            InlineOp::Divide | InlineOp::DivideEvenly => a / b,
            InlineOp::Negate => -a,
            InlineOp::Abs => a.abs(),
            InlineOp::Sqrt => a.sqrt(),
            InlineOp::ToFloat => a,
            _ => return None,
        };
        value.is_finite().then_some(Plain::Float(value))
    }
}

/// Hashes and modular arithmetic on 64 bits pass through integers of this size.
impl Shortcut for i128 {
    #[inline(always)]
    fn of(term: Cell) -> Option<Self> {
        term.as_wide()
    }

    fn int(value: i64) -> Self {
        value.into()
    }

    fn float(_: f64) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn apply(op: InlineOp, a: Self, b: Self) -> Option<Self> {
        match op {
            InlineOp::Add => a.checked_add(b),
            InlineOp::Subtract => a.checked_sub(b),
            InlineOp::Multiply => a.checked_mul(b),
            InlineOp::Negate => a.checked_neg(),
            InlineOp::Quotient => a.checked_div(b),
            InlineOp::Remainder => a.checked_rem(b),
            InlineOp::FloorQuotient if b > 0 => Some(a.div_euclid(b)),
            InlineOp::Modulo if b > 0 => Some(a.rem_euclid(b)),
            InlineOp::ShiftLeft => (0..128).contains(&b).then(|| a << b).filter(|r| r >> b == a),
            InlineOp::ShiftRight => (0..128).contains(&b).then(|| a >> b),
            InlineOp::And => Some(a & b),
            InlineOp::Or => Some(a | b),
            InlineOp::Xor => Some(a ^ b),
            InlineOp::Not => Some(!a),
            _ => None,
        }
    }
}

impl Shortcut for Sum {
    fn of(term: Cell) -> Option<Self> {
        Sum::of(term)
    }

    fn int(value: i64) -> Self {
        value.into()
    }

    fn float(_: f64) -> Option<Self> {
        None
    }

    fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self> {
        match (op, left.as_int(), right.as_int()) {
            (_, Some(a), Some(b)) if op.is_integral() => op.on_ints(a, b).map(Sum::from),
            (InlineOp::Add, ..) => left.plus(&right),
            (InlineOp::Subtract, ..) => left.minus(&right),
            (InlineOp::Negate, ..) => left.times(-1),
            (InlineOp::Multiply, Some(scale), _) => right.times(scale),
            (InlineOp::Multiply, _, Some(scale)) => left.times(scale),
            (InlineOp::Quotient | InlineOp::FloorQuotient, ..) => {
                left.quotient(&right).map(Sum::from)
            }
            _ => None,
        }
    }
}
