//! The evaluable functions, each declared once for both engines and the manual.

use super::function::{Code, Declaration};
use super::{float, integer, mixed, special, swi};
use crate::clock;
use dashu_base::Sign;
use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;
use std::cmp::Ordering;
use std::f64::consts;
use tllp_ir::SMALL_INTS;
use tllp_store::Number::{Float, Int};
use tllp_store::{Number, Result, Store};

type Text = &'static str;

const fn constant(name: Text, run: fn(&mut Rng) -> Number, doc: Text) -> Declaration {
    Declaration { name, code: Code::Constant(run), doc }
}

const fn unary(
    name: Text,
    run: fn(&mut Store, &Number) -> Result<Number>,
    doc: Text,
) -> Declaration {
    Declaration { name, code: Code::Unary(run), doc }
}

const fn binary(
    name: Text,
    run: fn(&mut Store, &Number, &Number) -> Result<Number>,
    doc: Text,
) -> Declaration {
    Declaration { name, code: Code::Binary(run), doc }
}

const fn power(
    name: Text,
    run: fn(&mut Store, &Number, &Number) -> Result<Number>,
    doc: Text,
) -> Declaration {
    Declaration { name, code: Code::Power(run), doc }
}

#[rustfmt::skip]
pub static FUNCTIONS: &[Declaration] = &[
    binary("+", mixed::add, "The sum."),
    binary("-", mixed::subtract, "The difference."),
    binary("*", mixed::multiply, "The product."),
    binary("/", mixed::divide, "The quotient. For two integers it is always a float."),
    unary("-", mixed::negate, "The negation."),
    unary("+", |_, x| Ok(x.clone()), "X itself. So is `[X]`, which makes `\"a\"` a character code."),
    unary("abs", mixed::absolute, "The absolute value."),
    unary("sign", |_, x| Ok(mixed::sign(x)), "-1, 0 or 1, as a float if X is one."),
    binary("min", |_, x, y| Ok(mixed::extreme(x, y, Ordering::Less)), "The lesser; X if equal."),
    binary("max", |_, x, y| Ok(mixed::extreme(x, y, Ordering::Greater)), "The greater; X if equal."),
    power("^", mixed::power, "X to the power Y, exact for integers and fractions."),
    power("**", mixed::float_power, "X to the power Y. For two integers it is a float."),

    binary("//", integer::truncated_quotient, "The integer quotient, rounded toward zero."),
    binary("rem", integer::remainder, "The remainder of `//`, with the sign of X."),
    binary("div", integer::floored_quotient, "The integer quotient, rounded down."),
    binary("mod", integer::modulus, "The remainder of `div`, with the sign of Y."),
    binary("gcd", integer::gcd, "The greatest common divisor."),
    binary("lcm", integer::lcm, "The least common multiple."),
    unary("succ", |store, x| integer::binary(store, (x, &Int(1)), i64::checked_add, |x, y| x + y),
        "The next integer."),
    Declaration { name: "powm", code: Code::Ternary(integer::modular_power), doc: "X to the power Y, modulo Z." },
    unary("eval", |_, x| Ok(x.clone()), "X itself."),
    binary("plus", mixed::add, "The sum."),

    binary(">>", |store, x, y| integer::shift(store, x, y, Sign::Negative), "X shifted right, keeping its sign."),
    binary("<<", |store, x, y| integer::shift(store, x, y, Sign::Positive), "X shifted left."),
    binary("/\\", |store, x, y| integer::binary(store, (x, y), |x, y| Some(x & y), |x, y| x & y),
        "Bitwise and, in two's complement."),
    binary("\\/", |store, x, y| integer::binary(store, (x, y), |x, y| Some(x | y), |x, y| x | y),
        "Bitwise or."),
    binary("xor", |store, x, y| integer::binary(store, (x, y), |x, y| Some(x ^ y), |x, y| x ^ y),
        "Bitwise exclusive or."),
    unary("\\", integer::complement, "The bitwise complement."),
    unary("msb", integer::most_significant_bit, "The position of the highest 1 bit of a positive integer."),
    unary("lsb", integer::least_significant_bit, "The position of the lowest 1 bit of a positive integer."),
    unary("popcount", integer::population_count, "The number of 1 bits of a natural number."),
    binary("getbit", integer::bit, "Bit Y of the natural number X."),

    unary("truncate", |store, x| mixed::round(store, x, f64::trunc, RBig::trunc), "The next integer toward zero."),
    unary("trunc", |store, x| mixed::round(store, x, f64::trunc, RBig::trunc), "The same as `truncate`."),
    unary("floor", |store, x| mixed::round(store, x, f64::floor, RBig::floor), "The greatest integer not above X."),
    unary("ceiling", |store, x| mixed::round(store, x, f64::ceil, RBig::ceil), "The least integer not below X."),
    unary("ceil", |store, x| mixed::round(store, x, f64::ceil, RBig::ceil), "The same as `ceiling`."),
    unary("round", |store, x| mixed::round(store, x, float::round_half_up, mixed::round_half_up),
        "The nearest integer. Halves go up, as ISO has it."),
    unary("integer", |store, x| mixed::round(store, x, f64::round, RBig::round),
        "The nearest integer. Halves go away from zero."),
    unary("float", |store, x| float::to_float(store, x).map(Float), "The nearest float."),
    unary("float_integer_part", |store, x| float::unary(store, x, f64::trunc), "X without its fraction, as a float."),
    unary("float_fractional_part", |store, x| float::unary(store, x, float::fractional_part),
        "The fraction of X, with its sign."),
    binary("copysign", |store, x, y| float::binary(store, x, y, f64::copysign), "X with the sign of Y, as a float."),

    binary("rdiv", mixed::divide_exactly, "The exact quotient of integers or fractions."),
    unary("rational", |store, x| mixed::exact(store, x).map(Number::from), "The exact value of a float."),
    unary("rationalize", mixed::rationalize, "The simplest fraction that rounds to the float X."),
    unary("numerator", |store, x| Ok(mixed::expect_rational(store, x)?.into_parts().0.into()),
        "The numerator, in lowest terms."),
    unary("denominator", |store, x| Ok(IBig::from(mixed::expect_rational(store, x)?.into_parts().1).into()),
        "The denominator, in lowest terms. It is positive."),

    unary("sqrt", |store, x| float::unary(store, x, f64::sqrt), "The square root."),
    unary("exp", |store, x| float::unary(store, x, f64::exp), "`e` to the power X."),
    unary("log", |store, x| float::logarithm(store, x, f64::ln), "The natural logarithm."),
    unary("log2", |store, x| float::logarithm(store, x, f64::log2), "The logarithm to base 2."),
    unary("log10", |store, x| float::logarithm(store, x, f64::log10), "The logarithm to base 10."),
    binary("log", float::logarithm_to_base, "The logarithm of Y to base X."),
    unary("sin", |store, x| float::unary(store, x, f64::sin), "The sine of X radians."),
    unary("cos", |store, x| float::unary(store, x, f64::cos), "The cosine."),
    unary("tan", |store, x| float::unary(store, x, f64::tan), "The tangent."),
    unary("cot", |store, x| float::with_poles(store, x, |x| x.tan().recip()), "The cotangent."),
    unary("asin", |store, x| float::unary(store, x, f64::asin), "The inverse sine."),
    unary("acos", |store, x| float::unary(store, x, f64::acos), "The inverse cosine."),
    unary("atan", |store, x| float::unary(store, x, f64::atan), "The inverse tangent."),
    unary("acot", |store, x| float::unary(store, x, |x| x.recip().atan()), "The inverse cotangent."),
    binary("atan2", float::atan2, "The angle whose tangent is X/Y, in the right quadrant."),
    binary("atan", float::atan2, "The same as `atan2`."),
    unary("sinh", |store, x| float::unary(store, x, f64::sinh), "The hyperbolic sine."),
    unary("cosh", |store, x| float::unary(store, x, f64::cosh), "The hyperbolic cosine."),
    unary("tanh", |store, x| float::unary(store, x, f64::tanh), "The hyperbolic tangent."),
    unary("asinh", |store, x| float::unary(store, x, f64::asinh), "The inverse hyperbolic sine."),
    unary("acosh", |store, x| float::unary(store, x, f64::acosh), "The inverse hyperbolic cosine."),
    unary("atanh", |store, x| float::with_poles(store, x, f64::atanh), "The inverse hyperbolic tangent."),

    unary("erf", |store, x| float::unary(store, x, |x| special::erf(x)), "The error function."),
    unary("erfc", |store, x| float::unary(store, x, |x| special::erfc(x)), "One minus the error function."),
    unary("lgamma", |store, x| float::with_poles(store, x, special::log_gamma), "The logarithm of the gamma function."),
    binary("nexttoward", |store, x, y| float::binary(store, x, y, |x, y| special::nextafter(x, y)),
        "The float next to X in the direction of Y."),

    constant("pi", |_| Float(consts::PI), "The ratio of a circle's circumference to its diameter."),
    constant("e", |_| Float(consts::E), "The base of the natural logarithm."),
    constant("inf", |_| Float(f64::INFINITY), "Positive infinity."),
    constant("nan", |_| Float(f64::NAN), "Not a number."),
    constant("epsilon", |_| Float(f64::EPSILON), "The distance from 1.0 to the next float."),
    constant("max_integer", |_| Int(i64::MAX), "The greatest 64-bit integer. Integers go on past it."),
    constant("min_integer", |_| Int(i64::MIN), "The least 64-bit integer."),
    constant("max_tagged_integer", |_| Int(*SMALL_INTS.end()), "The greatest integer that takes no heap."),
    constant("min_tagged_integer", |_| Int(*SMALL_INTS.start()), "The least integer that takes no heap."),

    Declaration { name: "random", code: Code::Random(integer::random_below), doc: "A random integer from 0 up to, and without, X." },
    constant("random_float", |random| Float(random.f64().max(f64::MIN_POSITIVE)), "A random float between 0 and 1."),
    constant("cputime", |_| Float(clock::cpu_time().as_secs_f64()), "The processor time used, in seconds."),
    constant("realtime", |_| Int(clock::unix_time().as_secs() as i64), "The whole seconds since 1970."),

    binary("$swi:/", swi::divide, ""),
    power("$swi:**", swi::power, ""),
    power("$swi:^", swi::power, ""),
    binary("$swi:min", |_, x, y| Ok(swi::extreme(x, y, Ordering::Less)), ""),
    binary("$swi:max", |_, x, y| Ok(swi::extreme(x, y, Ordering::Greater)), ""),
    unary("$swi:round", |store, x| mixed::round(store, x, f64::round, RBig::round), ""),
    unary("$swi:float_integer_part", swi::integer_part, ""),
    unary("$swi:float_fractional_part", swi::fractional_part, ""),
    binary("$swi:copysign", swi::copy_sign, ""),
    binary("$swi:atan2", |store, x, y| float::binary(store, x, y, f64::atan2), ""),
    binary("$swi:atan", |store, x, y| float::binary(store, x, y, f64::atan2), ""),
];
