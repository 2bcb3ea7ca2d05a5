//! Arithmetic. An expression is tried on small integers, then on unboxed floats where those are to
//! be expected, and is otherwise handed whole to the runtime. Nothing is boxed but its result.

use super::emitter::Emitter;
use super::layout::machine;
use super::routine::Translator;
use super::stubs::Helper;
use super::{Result, floats};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_module::DataDescription;
use tllp_engine::execute::Postfix;
use tllp_engine::execute::native::{RAISED, Reason};
use tllp_ir::{Comparison, Expr, InlineOp, Site, Type, Typed};
use tllp_store::{Cell, Tag};

/// An expression on dereferenced terms.
pub type Loaded = Expr<(Value, Type)>;

const TAG_BITS: i64 = Cell::TAG_BITS as i64;

impl Emitter<'_> {
    /// Goes to `other` unless every leaf is a small integer.
    pub fn require_ints(&mut self, exprs: &[Loaded], other: Block) {
        let mut unknown = Vec::new();
        exprs.iter().for_each(|expr| {
            expr.each_leaf(&mut |&(leaf, ty)| unknown.extend((ty != Type::INT).then_some(leaf)))
        });
        if let Some(all) = unknown.into_iter().reduce(|a, b| self.b.ins().bor(a, b)) {
            let no_int = self.lacks_tag(all, Tag::Int);
            self.exit_if(no_int, other, &[]);
        }
    }

    /// An integral expression on small integers, as a cell. What it cannot do goes to `other`.
    pub fn int(&mut self, expr: &Loaded, other: Block) -> Value {
        let (op, args) = match expr {
            Expr::Leaf((leaf, _)) => return *leaf,
            Expr::Apply(tllp_ir::Evaluable { inline: Some(op), .. }, args) => (*op, args),
            _ => return self.cell(Cell::int(expr.constant().unwrap_or_default())),
        };
        let a = self.int(&args[0], other);
        match args.get(1) {
            Some(right) => {
                let b = self.int(right, other);
                self.int_binary(op, [a, b], right.constant(), other)
            }
            None => self.int_unary(op, a, other),
        }
    }

    fn checked(&mut self, (value, overflowed): (Value, Value), other: Block) -> Value {
        self.exit_if(overflowed, other, &[]);
        value
    }

    fn int_unary(&mut self, op: InlineOp, a: Value, other: Block) -> Value {
        let zero = self.word(0);
        match op {
            InlineOp::Not => self.b.ins().bxor_imm_s(a, -1 << TAG_BITS),
            InlineOp::Sign => {
                let [low, high] = [-1, 1].map(|bound| self.cell(Cell::int(bound)));
                let clamped = self.b.ins().smin(a, high);
                self.b.ins().smax(clamped, low)
            }
            _ => {
                let negated = self.int_binary(InlineOp::Subtract, [zero, a], None, other);
                if op == InlineOp::Abs { self.b.ins().smax(a, negated) } else { negated }
            }
        }
    }

    /// `known` is the value of `b`, if that is a constant.
    fn int_binary(
        &mut self,
        op: InlineOp,
        [a, b]: [Value; 2],
        known: Option<i64>,
        other: Block,
    ) -> Value {
        let plain = |e: &mut Self| match known {
            Some(value) => e.word(value as u64),
            None => e.b.ins().sshr_imm_s(b, TAG_BITS),
        };
        let result = match op {
            // A comparison is one step with its branch, which the flag for an overflow is not.
            InlineOp::Add | InlineOp::Subtract if let Some(step) = known => {
                let adds = op == InlineOp::Add;
                let result = if adds { self.b.ins().iadd(a, b) } else { self.b.ins().isub(a, b) };
                let wrapped = if adds == (step >= 0) {
                    IntCC::SignedLessThan
                } else {
                    IntCC::SignedGreaterThan
                };
                (result, self.b.ins().icmp(wrapped, result, a))
            }
            InlineOp::Add => self.b.ins().sadd_overflow(a, b),
            InlineOp::Subtract => self.b.ins().ssub_overflow(a, b),
            InlineOp::Multiply => {
                let factor = plain(self);
                self.b.ins().smul_overflow(a, factor)
            }
            InlineOp::Minimum => return self.b.ins().smin(a, b),
            InlineOp::Maximum => return self.b.ins().smax(a, b),
            InlineOp::And => return self.b.ins().band(a, b),
            InlineOp::Or => return self.b.ins().bor(a, b),
            InlineOp::Xor => return self.b.ins().bxor(a, b),
            InlineOp::ShiftLeft | InlineOp::ShiftRight => {
                let count = plain(self);
                if !known.is_some_and(|count| (0..64).contains(&count)) {
                    let in_range = self.b.ins().icmp_imm_s(IntCC::UnsignedLessThan, count, 64);
                    self.exit_unless(in_range, other, &[]);
                }
                if op == InlineOp::ShiftRight {
                    let shifted = self.b.ins().sshr(a, count);
                    return self.b.ins().band_imm_s(shifted, -1 << TAG_BITS);
                }
                let shifted = self.b.ins().ishl(a, count);
                let back = self.b.ins().sshr(shifted, count);
                (shifted, self.b.ins().icmp(IntCC::NotEqual, back, a))
            }
            _ => return self.divide(op, [a, b], known, other),
        };
        self.checked(result, other)
    }

    /// The four divisions, by a positive number. The tags cancel in a quotient, and stay in a remainder.
    fn divide(
        &mut self,
        op: InlineOp,
        [a, b]: [Value; 2],
        known: Option<i64>,
        other: Block,
    ) -> Value {
        match known {
            Some(divisor @ 1..) if op == InlineOp::Modulo && divisor.count_ones() == 1 => {
                return self.b.ins().band_imm_s(a, (divisor << TAG_BITS) - 1);
            }
            Some(1..) => {}
            _ => {
                let positive = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThan, b, 0);
                self.exit_unless(positive, other, &[]);
            }
        }
        let quotient = self.b.ins().sdiv(a, b);
        let product = self.b.ins().imul(quotient, b);
        let remainder = self.b.ins().isub(a, product);
        // All ones where truncation has rounded up.
        let rounded = self.b.ins().sshr_imm_s(remainder, 63);
        match op {
            InlineOp::Remainder => remainder,
            InlineOp::Modulo => {
                let correction = self.b.ins().band(rounded, b);
                self.b.ins().iadd(remainder, correction)
            }
            InlineOp::Quotient => self.b.ins().ishl_imm_s(quotient, TAG_BITS),
            _ => {
                let floored = self.b.ins().iadd(quotient, rounded);
                self.b.ins().ishl_imm_s(floored, TAG_BITS)
            }
        }
    }

    pub fn compare_ints(
        &mut self,
        comparison: Comparison,
        [left, right]: &[Loaded; 2],
        other: Block,
    ) -> Value {
        let condition = match comparison {
            Comparison::LESS => IntCC::SignedLessThan,
            Comparison::LESS_EQUAL => IntCC::SignedLessThanOrEqual,
            Comparison::GREATER => IntCC::SignedGreaterThan,
            Comparison::GREATER_EQUAL => IntCC::SignedGreaterThanOrEqual,
            Comparison::EQUAL => IntCC::Equal,
            _ => IntCC::NotEqual,
        };
        let (left, right) = (self.int(left, other), self.int(right, other));
        self.b.ins().icmp(condition, left, right)
    }
}

impl Translator<'_, '_> {
    fn load_leaves(&mut self, expr: &Expr<Typed>) -> Loaded {
        expr.map(|leaf| Expr::Leaf((self.operand(leaf.operand), leaf.ty)))
    }

    /// Emits the paths that may apply, and enters the block to which they leave the rest.
    fn inline_paths(
        &mut self,
        exprs: &[Loaded],
        on_ints: impl FnOnce(&mut Emitter, Block),
        on_floats: impl FnOnce(&mut Emitter, Block),
    ) {
        let (integral, slow) = (exprs.iter().all(Expr::is_integral), self.e.cold_block());
        let floating =
            exprs.iter().all(floats::can_compute) && (!integral || self.job.expects_floats);
        if integral {
            let no_ints = if floating { self.e.block() } else { slow };
            self.e.require_ints(exprs, no_ints);
            on_ints(self.e, slow);
            if floating {
                self.e.enter(no_ints);
            }
        }
        if floating {
            on_floats(self.e, slow);
        } else if !integral {
            return;
        }
        self.e.enter(slow);
    }

    fn call_formula(
        &mut self,
        helper: Helper,
        exprs: &[Loaded],
        comparison: Option<Comparison>,
        site: Site,
    ) -> Result<Value> {
        let mut operands = (0..).map(machine::operand);
        exprs.iter().for_each(|expr| {
            expr.each_leaf(&mut |leaf| self.e.set(operands.next().unwrap_or_default(), leaf.0))
        });
        let mut data = DataDescription::new();
        data.define(
            Postfix::encode(exprs, comparison, site)
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect(),
        );
        data.set_align(8);
        let id = self.e.module.declare_anonymous_data(false, false)?;
        self.e.module.define_data(id, &data)?;
        let formula = self.e.data_address(id);
        let call = |e: &mut Emitter| e.call_preserving(helper, &[formula]);
        Ok(self.e.lending_heap(call))
    }

    pub fn eval(&mut self, expr: &Expr<Typed>, site: Site) -> Result<Value> {
        if self.is_direct() {
            let (expr, bail) = (self.load_leaves(expr), self.bail_block());
            self.e.require_ints(std::slice::from_ref(&expr), bail);
            return Ok(self.e.int(&expr, bail));
        }
        let (exprs, (done, [result])) = ([self.load_leaves(expr)], self.e.block_with());
        let on_ints = |e: &mut Emitter, other| {
            let value = e.int(&exprs[0], other);
            e.jump(done, &[value]);
        };
        self.inline_paths(&exprs, on_ints, |e, other| {
            let value = e.boxed_float(&exprs[0], done, other);
            e.jump(done, &[value]);
        });
        let value = self.call_formula(Helper::Evaluate, &exprs, None, site)?;
        let (has_raised, raised) = (self.e.equals(value, RAISED), self.exit(Reason::Throw));
        self.e.b.ins().brif(has_raised, raised, &[], done, &[value.into()]);
        self.e.enter(done);
        Ok(result)
    }

    pub fn compare(
        &mut self,
        comparison: Comparison,
        sides: &[Expr<Typed>; 2],
        site: Site,
        yes: Block,
        no: Block,
    ) -> Result<()> {
        let outcomes =
            [yes, no, if self.is_direct() { self.bail_block() } else { self.exit(Reason::Throw) }];
        self.comparison(Helper::Compare, comparison, sides, site, outcomes)
    }

    pub fn guard(
        &mut self,
        comparison: Comparison,
        sides: &[Expr<Typed>; 2],
        outcomes: [Block; 3],
    ) -> Result<()> {
        self.comparison(Helper::Guard, comparison, sides, Site::NONE, outcomes)
    }

    fn comparison(
        &mut self,
        helper: Helper,
        comparison: Comparison,
        sides: &[Expr<Typed>; 2],
        site: Site,
        outcomes: [Block; 3],
    ) -> Result<()> {
        let sides = sides.each_ref().map(|side| self.load_leaves(side));
        let on_ints = |e: &mut Emitter, other| {
            let holds = e.compare_ints(comparison, &sides, other);
            e.branch(holds, outcomes[0], outcomes[1]);
        };
        if self.is_direct() {
            self.e.require_ints(&sides, outcomes[2]);
            on_ints(self.e, outcomes[2]);
            return Ok(());
        }
        self.inline_paths(&sides, on_ints, |e, other| {
            let holds = e.compare_floats(comparison, &sides, other);
            e.branch(holds, outcomes[0], outcomes[1]);
        });
        let was_cold = std::mem::replace(&mut self.e.cold, true);
        let status = self.call_formula(helper, &sides, Some(comparison), site)?;
        self.branch_on_status(status, outcomes);
        self.e.cold = was_cold;
        Ok(())
    }
}
