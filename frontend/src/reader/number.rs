//! Numbers in all their notations.

use super::cursor::Cursor;
use super::{quoted, syntax_error};
use crate::{Compat, Diagnostic, Kind, Span};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::borrow::Cow;

/// The number at the cursor, which is on a digit.
pub fn scan(cursor: &mut Cursor) -> Result<Kind, Diagnostic> {
    let (start, offset) = (cursor.here(), cursor.offset());
    let whole = digits(cursor, 10);
    let extended = !cursor.is_strict();
    // To the standard, `0''a` is a zero, an empty atom and a letter.
    let is_empty_atom =
        !extended && cursor.rest().starts_with("''") && !cursor.rest().starts_with("'''");
    let radix = match (&*whole, cursor.peek()) {
        ("0", Some('\'')) if !cursor.rest().starts_with("'\\\n") && !is_empty_atom => {
            return character_code(cursor, start);
        }
        ("0", Some('x')) => Some(16),
        ("0", Some('o')) => Some(8),
        ("0", Some('b')) => Some(2),
        (_, Some('\'')) if extended => whole.parse().ok().filter(|radix| (2..=36).contains(radix)),
        _ => None,
    };
    if let Some(radix) = radix
        && eat_before_digit(cursor, 1, radix)
    {
        return Ok(integer(&digits(cursor, radix), radix));
    }
    if extended && cursor.peek() == Some('r') && eat_before_digit(cursor, 1, 10) {
        return rational(&whole, &digits(cursor, 10))
            .ok_or_else(|| syntax_error(cursor.since(start), "this fraction divides by zero"));
    }
    let has_fraction = cursor.peek() == Some('.') && eat_before_digit(cursor, 1, 10);
    if has_fraction {
        cursor.eat_while(|c| c.is_ascii_digit());
        if extended && cursor.eat_str("Inf") {
            return Ok(Kind::Float(f64::INFINITY));
        } else if extended && cursor.eat_str("NaN") {
            return Ok(Kind::Float(f64::NAN));
        }
    }
    let has_exponent = (extended || has_fraction) && eat_exponent(cursor);
    if !has_exponent && !has_fraction {
        return Ok(integer(&whole, 10));
    }
    match cursor.text_since(offset).replace(['_', ' '], "").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Kind::Float(value)),
        _ => Err(syntax_error(cursor.since(start), "this number is too large for a float")),
    }
}

pub fn negate(number: Kind) -> Kind {
    match number {
        Kind::Int(value) => Kind::Int(-value),
        Kind::Big(value) => narrow(-*value),
        Kind::Rational(value) => Kind::Rational(Box::new(-*value)),
        Kind::Float(value) => Kind::Float(-value),
        other => other,
    }
}

/// Moves past `count` characters if a digit follows them.
fn eat_before_digit(cursor: &mut Cursor, count: usize, radix: u32) -> bool {
    let found = cursor.peek_at(count).is_some_and(|c| c.is_digit(radix));
    if found {
        for _ in 0..count {
            cursor.bump();
        }
    }
    found
}

fn eat_exponent(cursor: &mut Cursor) -> bool {
    let found = matches!(cursor.peek(), Some('e' | 'E')) && {
        let signed = matches!(cursor.peek_at(1), Some('+' | '-'));
        eat_before_digit(cursor, 1 + usize::from(signed), 10)
    };
    if found {
        cursor.eat_while(|c| c.is_ascii_digit());
    }
    found
}

/// A run of digits, without the underscores that group them.
fn digits<'t>(cursor: &mut Cursor<'t>, radix: u32) -> Cow<'t, str> {
    let offset = cursor.offset();
    let mut grouped = false;
    loop {
        cursor.eat_while(|c| c.is_digit(radix));
        let separates = match cursor.peek() {
            Some('_') => !cursor.is_strict(),
            Some(' ') => cursor.compat == Compat::Swi && radix == 10,
            _ => false,
        };
        if !(separates && eat_before_digit(cursor, 1, radix)) {
            let text = cursor.text_since(offset);
            return if grouped { text.replace(['_', ' '], "").into() } else { text };
        }
        grouped = true;
    }
}

fn integer(digits: &str, radix: u32) -> Kind {
    i64::from_str_radix(digits, radix).map_or_else(|_| narrow(big(digits, radix)), Kind::Int)
}

fn big(digits: &str, radix: u32) -> IBig {
    IBig::from_str_radix(digits, radix).expect("the digits were checked against the radix")
}

fn narrow(value: IBig) -> Kind {
    i64::try_from(&value).map_or_else(|_| Kind::Big(Box::new(value)), Kind::Int)
}

fn rational(numerator: &str, denominator: &str) -> Option<Kind> {
    let denominator = Some(big(denominator, 10)).filter(|value| !value.is_zero())?;
    let value = RBig::from_parts_signed(big(numerator, 10), denominator);
    Some(if value.is_int() { narrow(value.into_parts().0) } else { Kind::Rational(value.into()) })
}

/// `0'c`, with the cursor on the quote.
fn character_code(cursor: &mut Cursor, start: Span) -> Result<Kind, Diagnostic> {
    cursor.bump();
    if cursor.eat_str("''") {
        return Ok(Kind::Int('\'' as i64));
    }
    let c = if cursor.rest().starts_with('\n') { None } else { quoted::character(cursor)? };
    c.map(|c| Kind::Int(c as i64))
        .ok_or_else(|| syntax_error(cursor.since(start), "expected a character after `0'`"))
}
