//! Expressions on unboxed floats.
//!
//! A leaf may turn out to be an integer. It is then converted, if it is small enough for that to be
//! exact, and a flag follows whether each value is really a float. Integer results stay exact in the
//! same range, so mixed expressions need no path of their own. Errors, and every result that is not
//! finite, are left to the runtime.

use super::arithmetic::Loaded;
use super::emitter::Emitter;
use super::layout::WORD;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_ir::{Comparison, Expr, InlineOp};
use tllp_store::{Cell, Tag};

/// Integers below this in size are floats too.
const EXACT: i64 = 1 << 53;

#[derive(Clone, Copy)]
struct Unboxed {
    value: Value,
    /// A word that is zero if the number is an integer, unless it is known to be a float.
    is_float: Option<Value>,
}

fn float_op(expr: &Loaded) -> Option<(InlineOp, &[Loaded])> {
    use InlineOp::*;
    let Expr::Apply(function, args) = expr else { return None };
    let op = function.inline.filter(|op| {
        matches!(
            op,
            Add | Subtract | Multiply | Divide | DivideEvenly | Negate | Abs | Sqrt | ToFloat
        )
    })?;
    Some((op, args))
}

pub fn can_compute(expr: &Loaded) -> bool {
    match float_op(expr) {
        Some((_, args)) => args.iter().all(can_compute),
        None => matches!(expr, Expr::Float(_)) || expr.is_integral(),
    }
}

impl Emitter<'_> {
    fn require_below(&mut self, value: Value, bound: f64, other: Block) {
        let (size, bound) = (self.b.ins().fabs(value), self.b.ins().f64const(bound));
        let within = self.b.ins().fcmp(FloatCC::LessThan, size, bound);
        self.exit_unless(within, other, &[]);
    }

    fn convert(&mut self, cell: Value, other: Block) -> Value {
        let plain = self.b.ins().sshr_imm_s(cell, i64::from(Cell::TAG_BITS));
        let biased = self.b.ins().iadd_imm_s(plain, EXACT);
        let exact = self.b.ins().icmp_imm_s(IntCC::UnsignedLessThan, biased, 2 * EXACT);
        self.exit_unless(exact, other, &[]);
        self.b.ins().fcvt_from_sint(F64, plain)
    }

    fn unbox(&mut self, leaf: Value, other: Block) -> Unboxed {
        let (done, no_float) = (self.block(), self.block());
        let value = self.b.append_block_param(done, F64);
        let lacks = self.lacks_tag(leaf, Tag::Float);
        self.exit_if(lacks, no_float, &[]);
        let float = self.b.ins().load(F64, MemFlagsData::trusted(), leaf, WORD - Tag::Float as i32);
        self.jump(done, &[float]);
        self.enter(no_float);
        let no_int = self.lacks_tag(leaf, Tag::Int);
        self.exit_if(no_int, other, &[]);
        let converted = self.convert(leaf, other);
        self.jump(done, &[converted]);
        self.enter(done);
        Unboxed { value, is_float: Some(self.lacks_tag(leaf, Tag::Int)) }
    }

    fn float(&mut self, expr: &Loaded, other: Block) -> Unboxed {
        let (op, args) = match (expr, float_op(expr)) {
            (_, Some(application)) => application,
            (Expr::Leaf((leaf, _)), _) => return self.unbox(*leaf, other),
            (Expr::Float(value), _) => {
                return Unboxed { value: self.b.ins().f64const(*value), is_float: None };
            }
            _ => {
                self.require_ints(std::slice::from_ref(expr), other);
                let cell = self.int(expr, other);
                return Unboxed { value: self.convert(cell, other), is_float: Some(self.word(0)) };
            }
        };
        let a = self.float(&args[0], other);
        let b = args.get(1).map_or(a, |right| self.float(right, other));
        let value = match op {
            InlineOp::Add => self.b.ins().fadd(a.value, b.value),
            InlineOp::Subtract => self.b.ins().fsub(a.value, b.value),
            InlineOp::Multiply => self.b.ins().fmul(a.value, b.value),
            InlineOp::Divide | InlineOp::DivideEvenly => {
                // Only here could an overflow vanish from the result.
                self.require_below(b.value, f64::INFINITY, other);
                self.b.ins().fdiv(a.value, b.value)
            }
            InlineOp::Negate => self.b.ins().fneg(a.value),
            InlineOp::Abs => self.b.ins().fabs(a.value),
            InlineOp::Sqrt => self.b.ins().sqrt(a.value),
            _ => a.value,
        };
        match a
            .is_float
            .zip(b.is_float)
            .filter(|_| op.is_integral() || op == InlineOp::DivideEvenly)
        {
            Some((a, b)) => {
                let mut is_float = self.b.ins().bor(a, b);
                if op == InlineOp::DivideEvenly {
                    let has_fraction = self.has_fraction(value);
                    is_float = self.b.ins().bor(is_float, has_fraction);
                }
                Unboxed {
                    value: self.exact_if_int(value, is_float, other),
                    is_float: Some(is_float),
                }
            }
            None => Unboxed { value, is_float: None },
        }
    }

    /// A word that is zero if the value is whole. Rounding never makes the quotient of exact integers whole.
    fn has_fraction(&mut self, value: Value) -> Value {
        let whole = self.b.ins().fcvt_to_sint_sat(I64, value);
        let whole = self.b.ins().fcvt_from_sint(F64, whole);
        let differs = self.b.ins().fcmp(FloatCC::NotEqual, value, whole);
        self.b.ins().uextend(I64, differs)
    }

    /// Checks that an integer result is exact, and takes the sign off its zero.
    fn exact_if_int(&mut self, value: Value, is_float: Value, other: Block) -> Value {
        let done = self.block();
        let result = self.b.append_block_param(done, F64);
        self.exit_if(is_float, done, &[value]);
        self.require_below(value, EXACT as f64, other);
        let zero = self.b.ins().f64const(0.0);
        let unsigned = self.b.ins().fadd(value, zero);
        self.jump(done, &[unsigned]);
        self.enter(done);
        result
    }

    /// The value of an expression, if it is a float. An integer that no other path can give goes to `done`.
    pub fn boxed_float(&mut self, expr: &Loaded, done: Block, other: Block) -> Value {
        let Unboxed { value, is_float } = self.float(expr, other);
        match is_float {
            Some(is_float) if expr.is_integral() => self.exit_unless(is_float, other, &[]),
            Some(is_float) => {
                let whole = self.b.ins().fcvt_to_sint_sat(I64, value);
                let cell = self.b.ins().ishl_imm_s(whole, i64::from(Cell::TAG_BITS));
                self.exit_unless(is_float, done, &[cell]);
            }
            None => {}
        }
        self.require_below(value, f64::INFINITY, other);
        let (start, header) = (self.allocate(2), self.word(Cell::FLOAT_HEADER));
        self.store(start, 0, header);
        self.store(start, WORD, value);
        self.add(start, Tag::Float as i32)
    }

    pub fn compare_floats(
        &mut self,
        comparison: Comparison,
        sides: &[Loaded; 2],
        other: Block,
    ) -> Value {
        let [left, right] = sides.each_ref().map(|side| {
            let value = self.float(side, other).value;
            self.require_below(value, f64::INFINITY, other);
            value
        });
        let condition = match comparison {
            Comparison::LESS => FloatCC::LessThan,
            Comparison::LESS_EQUAL => FloatCC::LessThanOrEqual,
            Comparison::GREATER => FloatCC::GreaterThan,
            Comparison::GREATER_EQUAL => FloatCC::GreaterThanOrEqual,
            Comparison::EQUAL => FloatCC::Equal,
            _ => FloatCC::NotEqual,
        };
        self.b.ins().fcmp(condition, left, right)
    }
}
