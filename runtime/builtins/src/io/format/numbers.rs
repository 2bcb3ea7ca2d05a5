//! Numbers with a chosen count of digits.

use dashu_base::{Signed, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;
use tllp_store::Number;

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
    let value = match (number, number.to_rational()) {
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
    padded(&format!("{value:.*}", places.min(FLOAT_PLACES)), places)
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
