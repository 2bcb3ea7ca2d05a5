//! Numbers with a chosen count of digits.

use dashu_base::{Signed, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;
use tllp_store::Number;
use tllp_values::writer::push_integer;

/// Past this many places, the digits of every float are zeros.
const FLOAT_PLACES: usize = 1100;

/// `value` with a point before its last `places` digits, and a separator between groups of digits.
pub fn decimal(value: &IBig, places: usize, groups: Option<(char, usize)>) -> String {
    let digits = value.unsigned_abs().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let mut text = String::from(if value.is_negative() { "-" } else { "" });
    for (index, digit) in whole.char_indices() {
        let boundary = groups.filter(|(_, size)| index > 0 && (whole.len() - index) % size == 0);
        text.extend(boundary.map(|(separator, _)| separator).into_iter().chain([digit]));
    }
    if places > 0 {
        text.extend([".", fraction]);
    }
    text
}

/// As C's `%e`, `%f` or `%g` writes it, by `letter`. With `f`, an exact number stays exact.
pub fn real(number: &Number, letter: char, precision: Option<usize>) -> String {
    let precision = precision.unwrap_or(6);
    let exact = if let Number::Float(_) = number { None } else { number.to_rational() };
    let value = match (number, exact) {
        (Number::Float(value), _) => *value,
        (_, Some(exact)) if letter == 'f' => {
            let scaled = exact * RBig::from(IBig::from(10).pow(precision));
            return decimal(&scaled.round(), precision, None);
        }
        (_, exact) => exact.map_or(f64::NAN, |exact| exact.to_f64().value()),
    };
    match letter {
        _ if !value.is_finite() => value.to_string().to_lowercase(),
        'e' => {
            let (digits, exponent) = scientific(value, precision);
            format!("{digits}e{exponent:+03}")
        }
        'f' => fixed(value, precision),
        _ => general(value, precision.max(1)),
    }
}

fn padded(digits: &str, places: usize) -> String {
    String::from(digits) + &"0".repeat(places.saturating_sub(FLOAT_PLACES))
}

fn fixed(value: f64, places: usize) -> String {
    short_fixed(value, places)
        .unwrap_or_else(|| padded(&format!("{value:.*}", places.min(FLOAT_PLACES)), places))
}

/// The same digits, exactly, where machine integers suffice. A tie goes to the even digit.
fn short_fixed(value: f64, places: usize) -> Option<String> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let bits = value.abs().to_bits();
    let shift = (1023 + FRACTION_BITS)
        .checked_sub((bits >> FRACTION_BITS) as u32)
        .filter(|shift| (1..120).contains(shift))?;
    let unit = 10_i64.checked_pow(places.try_into().ok()?)?;
    let scaled = u128::from(bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS) * unit as u128;
    let rounded =
        i64::try_from((scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift).ok()?;
    let mut text = String::with_capacity(24);
    text.extend((value < 0.0).then_some('-'));
    push_integer(&mut text, rounded / unit);
    if places > 0 {
        // A leading 1 keeps the zeros, and then gives way to the point.
        let point = text.len();
        push_integer(&mut text, unit + rounded % unit);
        text.replace_range(point..=point, ".");
    }
    Some(text)
}

/// The digits and the exponent.
fn scientific(value: f64, places: usize) -> (String, i64) {
    let text = format!("{value:.*e}", places.min(FLOAT_PLACES));
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    (padded(digits, places), exponent.parse().unwrap_or_default())
}

fn general(value: f64, significant: usize) -> String {
    let trimmed = |digits: String| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').into(),
        false => digits,
    };
    let (digits, exponent) = scientific(value, significant - 1);
    if (-4..significant as i64).contains(&exponent) {
        return trimmed(fixed(value, (significant as i64 - 1 - exponent) as usize));
    }
    format!("{}e{exponent:+03}", trimmed(digits))
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_digits_are_the_standard_library_s() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let value = f64::from(random.i32(-99_999..99_999))
                / [1.0, 8.0, 64.0, 1000.0, 3e7][random.usize(..5)];
            let places = random.usize(..20);
            assert_eq!(super::fixed(value, places), format!("{value:.places$}"));
        }
    }
}
