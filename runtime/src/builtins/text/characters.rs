//! The classes and cases of characters, for `char_type/2`.

use crate::builtins::{Builtin, test};
use crate::error::Result;
use crate::text::char_of_code;
use crate::{Cell, Machine};
use tllp_frontend::reader::chars;

pub const BUILTINS: &[Builtin] = &[
    test("$char_class(+Code, +Class)", char_class, "The character belongs to Class."),
    test("$char_cases(+Code, -Lower, -Upper)", char_cases, "The character's codes in each case."),
    test("$any_code(+Char, -Code)", any_code, "Code is that of Char, which may be a code itself."),
];

fn char_class(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(c) = char_of_code(m.expect_int(args[0])?) else { return Ok(false) };
    let class = m.expect_atom(args[1])?;
    let is_graphic = !c.is_whitespace() && !c.is_control();
    Ok(match m.atoms.text(class) {
        "alnum" => c.is_alphanumeric(),
        "alpha" | "csym" => c.is_alphanumeric() || c == '_',
        "csymf" => c.is_alphabetic() || c == '_',
        "ascii" => c.is_ascii(),
        "cntrl" => c.is_control(),
        "digit" => c.is_ascii_digit(),
        "space" => c.is_whitespace(),
        "white" => matches!(c, ' ' | '\t'),
        "lower" => c.is_lowercase(),
        "upper" => c.is_uppercase(),
        "punct" => is_graphic && !c.is_alphanumeric(),
        "graph" => is_graphic,
        "print" => !c.is_control(),
        "end_of_line" => matches!(c, '\n' | '\r'),
        "newline" => c == '\n',
        "period" => matches!(c, '.' | '!' | '?'),
        "quote" => matches!(c, '\'' | '"' | '`'),
        "paren" => "()[]{}".contains(c),
        "prolog_symbol" => chars::is_symbol(c),
        _ => return Err(m.domain_error("char_type", args[1])),
    })
}

fn char_cases(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(c) = char_of_code(m.expect_int(args[0])?) else { return Ok(false) };
    // A character whose other case takes several, such as ß, keeps its own.
    let single = |other: &mut dyn ExactSizeIterator<Item = char>| {
        let is_single = other.len() == 1;
        Cell::int(other.next().filter(|_| is_single).unwrap_or(c) as i64)
    };
    let (lower, upper) = (single(&mut c.to_lowercase()), single(&mut c.to_uppercase()));
    Ok(m.unify(args[1], lower) && m.unify(args[2], upper))
}

fn any_code(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let code = match args[0].as_cons() {
        Some((only, Cell::NIL)) => m.expect_any_char(only)? as i64,
        _ if args[0] == Cell::int(-1) || args[0] == tllp_frontend::names::END_OF_FILE.into() => -1,
        _ => m.expect_any_char(args[0])? as i64,
    };
    Ok(m.unify(args[1], Cell::int(code)))
}
