//! Kinds of value on which most expressions can be worked out without the general functions.

use tllp_ir::InlineOp;
use tllp_store::{Cell, Store, Sum};
use tllp_values::arith::{Function, Plain};

/// Each step gives `None` where it takes the general functions, as every error does.
pub trait Shortcut: Copy {
    /// Whether it can [`Self::call`] functions.
    const CALLS: bool = false;

    fn of(term: Cell) -> Option<Self>;
    fn int(value: i64) -> Self;
    fn float(value: f64) -> Option<Self>;
    /// A function of one argument gets it twice.
    fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self>;

    /// The same for a function that is not an inline one.
    fn call(_: &mut Store, _: Function, _left: Self, _right: Self) -> Option<Self> {
        None
    }
}

impl Shortcut for Plain {
    const CALLS: bool = true;

    #[inline(always)]
    fn of(term: Cell) -> Option<Self> {
        Plain::of(term)
    }

    fn int(value: i64) -> Self {
        Plain::Int(value)
    }

    fn float(value: f64) -> Option<Self> {
        Some(Plain::Float(value))
    }

    #[inline(always)]
    fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self> {
        Plain::apply(op, left, right)
    }

    #[inline(always)]
    fn call(store: &mut Store, function: Function, left: Self, right: Self) -> Option<Self> {
        Plain::call(store, function, left, right)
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
