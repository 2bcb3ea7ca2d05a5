//! Arithmetic that stays within machine words, as nearly all does.
//!
//! Each step gives `None` where it takes a big number or raises an error. The general functions then start again.

use super::Function;
use super::function::Code;
use std::mem::ManuallyDrop;
use tllp_ir::InlineOp;
use tllp_store::{Cell, Number, Store, View};

/// A power with a larger exponent is likely to be big, and would be worked out twice.
const MAX_EXPONENT: u64 = 64;

/// A number that needs no allocation.
#[derive(Clone, Copy)]
pub enum Plain {
    Int(i64),
    Float(f64),
}

impl Plain {
    #[inline(always)]
    pub fn of(term: Cell) -> Option<Self> {
        match term.view() {
            View::Int(value) => Some(Plain::Int(value)),
            View::Float(value) => Some(Plain::Float(value)),
            _ => None,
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

    #[inline(always)]
    fn exact_float(self) -> Option<f64> {
        match self {
            Plain::Int(value) => (value.unsigned_abs() <= 1 << 53).then_some(value as f64),
            Plain::Float(value) => Some(value),
        }
    }

    /// An inline function. One of one argument gets it twice.
    #[inline(always)]
    pub fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self> {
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

    /// Any other function of one or two arguments, unless it draws a random number.
    #[inline(always)]
    pub fn call(store: &mut Store, function: Function, left: Self, right: Self) -> Option<Self> {
        // Plain numbers need no dropping, and the result is read where it lies: a `Number` is slow to move.
        let [x, y] = [left, right].map(|operand| ManuallyDrop::new(operand.number()));
        let result = match (function.code(), right) {
            (Code::Power(_), Plain::Int(y)) if y.unsigned_abs() > MAX_EXPONENT => return None,
            (Code::Binary(run) | Code::Power(run), _) => run(store, &x, &y),
            (Code::Unary(run), _) => run(store, &x),
            _ => return None,
        };
        Self::from_number(result.as_ref().ok()?)
    }
}
