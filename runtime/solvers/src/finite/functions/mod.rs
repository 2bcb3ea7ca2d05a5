//! The functions that are not linear: their values, and the propagator for `result = f(x, y)`.
//!
//! Its arguments are the function, `x`, `y`, the result, and a truth value that says whether `f` is
//! defined there. Where it is not, as for a division by zero, the result is 0. A function of one
//! operand has it as both `x` and `y`.

mod division;
mod powers;
mod products;

use super::agenda::{BOTH_MOVED, Event};
use super::int::with_big;
use super::propagator::{Kind, Propagator};
use super::{Constraint, Domain, Failure, Int, Outcome, Solver, Span, Var, Word};
use dashu_base::UnsignedAbs;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Function {
    Times,
    Min,
    Max,
    Abs,
    Sign,
    /// Division that rounds toward zero, and its remainder.
    Quotient,
    Rem,
    /// Division that rounds down, and its remainder.
    Div,
    Mod,
    /// Division that leaves nothing over.
    Exact,
    Power,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Msb,
    Lsb,
    Popcount,
}

use Function::*;

const FUNCTIONS: [Function; 19] = [
    Times, Min, Max, Abs, Sign, Quotient, Rem, Div, Mod, Exact, Power, And, Or, Xor, ShiftLeft,
    ShiftRight, Msb, Lsb, Popcount,
];

/// A function without a rule for bounds tries each value of its last open operand, up to so many.
const MAX_TRIED: i64 = 256;

impl Function {
    /// Whether it has a value for all operands.
    pub fn is_total(self) -> bool {
        matches!(self, Times | Min | Max | Abs | Sign | And | Or | Xor | ShiftLeft | ShiftRight)
    }

    #[inline]
    fn divides(self) -> bool {
        matches!(self, Quotient | Rem | Div | Mod | Exact)
    }

    /// Its value, if it has one. A value of more than `max_bits` is a failure.
    pub fn apply(self, x: &Int, y: &Int, max_bits: usize) -> Outcome<Option<Int>> {
        let count = |bits: usize| Int::Small(bits as i64);
        Ok(Some(match self {
            _ if self.divides() && *y == Int::ZERO => return Ok(None),
            Msb | Lsb if x.sign() <= 0 => return Ok(None),
            Popcount if x.sign() < 0 => return Ok(None),
            Times if x.sign() * y.sign() == 0 => Int::ZERO,
            Times if x.bits() + y.bits() > max_bits => return Err(Failure::TooLarge),
            Times => x * y,
            Min => x.min(y).clone(),
            Max => x.max(y).clone(),
            Abs => x.abs(),
            Sign => x.sign().into(),
            Quotient => x.div_truncate(y),
            Rem => x - &(&x.div_truncate(y) * y),
            Div => x.div_floor(y),
            Mod => x.modulo(y),
            Exact => return Ok(x.div_exact(y)),
            Power => return powers::power(x, y, max_bits),
            And => with_big(x, y, |x, y| x & y),
            Or => with_big(x, y, |x, y| x | y),
            Xor => with_big(x, y, |x, y| x ^ y),
            ShiftLeft => powers::shift(x, y, max_bits)?,
            ShiftRight => powers::shift(x, &-y, max_bits)?,
            Msb => count(x.bits() - 1),
            Lsb => count(x.to_big().trailing_zeros().unwrap_or(0)),
            Popcount => count(x.to_big().unsigned_abs().count_ones()),
        }))
    }
}

impl<W: Word> Solver<'_, W> {
    /// Gives the variable for the function's result. `defined` is as the module says.
    pub fn post_function(&mut self, f: Function, [x, y]: [Var<W>; 2], defined: Var<W>) -> Var<W> {
        let result = self.auxiliary();
        let arguments = [W::small(f as i64), x.0, y.0, result.0, defined.0];
        let p = Propagator::new(self.heap, Kind::Function, arguments);
        let event = match f {
            Times | Min | Max | Sign if x != y => Event::Bounds(BOTH_MOVED),
            _ => Event::Domain,
        };
        [x, result].into_iter().for_each(|var| self.watch(p, var, event));
        if x != y {
            self.watch(p, y, event);
        }
        self.watch(p, defined, Event::Value);
        self.schedule(p);
        result
    }

    pub(super) fn function(&mut self, p: Propagator<W>) -> Outcome<bool> {
        let (f, x, y, z, defined) = (p.function(), p.var(1), p.var(2), p.var(3), p.var(4));
        if f == Times && x != y && products::is_modest_product(x, y, z) {
            return self.modest_product(x, y, z);
        }
        if x.is_fixed() && y.is_fixed() {
            return self.evaluate(f, [x, y, z], defined).map(|()| true);
        }
        if defined.min() == 0 {
            return self.decide_definedness(f, [x, y, z], defined);
        }
        if f.divides() {
            self.remove(y, 0)?;
        }
        // With one operand and a fixed result, all that is left of the operand is solutions.
        let is_last_run = z.is_fixed();
        match f {
            Times if x == y => return self.fixed_power(x, 2, z).map(|()| is_last_run),
            Times => return self.product(x, y, z),
            Min => self.extremum(x, y, z, Span::negated)?,
            Max => self.extremum(x, y, z, Span::clone)?,
            Abs => return self.absolute(x, z).map(|()| is_last_run),
            Sign => return self.sign(x, z).map(|()| is_last_run),
            Quotient | Div => self.quotient(x, y, z, f == Div)?,
            Rem | Mod => self.remainder(x, y, z, f == Mod)?,
            Exact => self.product(y, z, x).map(drop)?,
            Power => {
                let has_one_operand = y.is_fixed() && y.is_small() && y.min() >= 0;
                return self.power(x, y, z).map(|()| has_one_operand && is_last_run);
            }
            And | Or | Xor | ShiftLeft | ShiftRight | Msb | Lsb | Popcount => {
                self.bitwise(f, x, y, z)?;
                self.try_values(f, x, y, z)?;
            }
        }
        Ok(false)
    }

    fn evaluate(&mut self, f: Function, [x, y, z]: [Var<W>; 3], defined: Var<W>) -> Outcome {
        // A value that is far outside the result's domain need not be computed to be refused.
        let limit = z.low().bits().max(z.high().bits()).saturating_add(64);
        let max_bits = W::max_bits(self.heap);
        let value = match f.apply(&x.low(), &y.low(), limit.min(max_bits)) {
            Err(Failure::TooLarge) if limit < max_bits => return Err(Failure::Inconsistent),
            value => value?,
        };
        self.set_value(defined, value.is_some().into())?;
        self.assign(z, &value.unwrap_or(Int::ZERO))
    }

    /// Runs while the function is not known to be defined.
    fn decide_definedness(
        &mut self,
        f: Function,
        [x, y, z]: [Var<W>; 3],
        defined: Var<W>,
    ) -> Outcome<bool> {
        if f.divides() && y.value() == Some(Int::ZERO) {
            self.set_value(defined, 0)?;
            return self.assign(z, &Int::ZERO).map(|()| true);
        }
        let is_sure = match f {
            Quotient | Rem | Div | Mod => !y.contains(&Int::ZERO),
            Power => y.low().sign() >= 0,
            Msb | Lsb | Popcount => x.low().sign() > 0,
            _ => false,
        };
        if is_sure {
            self.set_value(defined, 1)?;
        }
        Ok(false)
    }

    /// Bounds for operands that are not negative.
    fn bitwise(&mut self, f: Function, x: Var<W>, y: Var<W>, z: Var<W>) -> Outcome {
        if matches!(f, Msb | Lsb | Popcount) {
            self.at_least(x, &Int::Small((f != Popcount).into()))?;
            let bits = i64::try_from(x.high().bits()).map_or(Int::Sup, Int::Small);
            return self.confine(z, &Span::new(0, bits));
        }
        let natural = |var: Var<W>| (var.low().sign() >= 0).then(|| var.high());
        let high = match (f, natural(x), natural(y)) {
            (And, Some(a), Some(b)) => a.min(b),
            (And, Some(a), None) | (And, None, Some(a)) | (ShiftRight, Some(a), Some(_)) => a,
            (Or | Xor, Some(a), Some(b)) => &a + &b,
            (ShiftLeft, Some(a), Some(b)) => &a * &powers::upper_power(&Int::Small(2), &b),
            _ => return Ok(()),
        };
        self.confine(z, &Span::new(0, high))
    }

    /// Keeps just the values that agree, if one operand is open and has few.
    fn try_values(&mut self, f: Function, x: Var<W>, y: Var<W>, z: Var<W>) -> Outcome {
        let open = if x.is_fixed() { y } else { x };
        if open != y && !y.is_fixed() || open.size() > Int::Small(MAX_TRIED) {
            return Ok(());
        }
        let (mut operands, mut results) = (Vec::new(), Vec::new());
        for value in open.domain().values() {
            let operand = |var: Var<W>| if var == open { value.clone() } else { var.low() };
            match f.apply(&operand(x), &operand(y), powers::MAX_BOUND_BITS) {
                Ok(Some(result)) if z.contains(&result) => results.push(Span::point(result)),
                Ok(_) => continue,
                Err(_) => results.push(Span::ALL),
            }
            operands.push(Span::point(value));
        }
        self.restrict(open, &Domain::from_iter(operands))?;
        self.restrict(z, &Domain::from_iter(results))
    }
}

impl<W: Word> Propagator<W> {
    fn function(self) -> Function {
        FUNCTIONS[self.int(0) as usize]
    }

    pub(super) fn describe_function(self) -> Constraint<W> {
        Constraint::Function {
            function: self.function(),
            operands: [self.var(1), self.var(2)],
            result: self.var(3),
            defined: self.var(4),
        }
    }
}
