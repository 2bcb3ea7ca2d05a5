//! The classes and cases of characters, for `char_type/2`.

use tllp_engine::builtin::on_store::test;
use tllp_engine::builtin::{Builtin, all_by_mode};
use tllp_frontend::Compat;
use tllp_frontend::reader::chars;
use tllp_store::{Cell, Result, Store};
use tllp_values::text::{as_char, char_of_code, expect_any_char};

pub const BUILTINS: &[Builtin] = &all_by_mode([
    test("$char_class(+Code, +Class)", char_class, "The character belongs to Class."),
    test(
        "$is_of_class(+Char, +Class)",
        |store, a| {
            let code = Cell::int(code_of(store, a[0])?);
            char_class(store, &[code, a[1]])
        },
        "The same for a character in any form.",
    ),
    test("$char_cases(+Code, -Lower, -Upper)", char_cases, "The character's codes in each case."),
    test("$any_code(+Char, -Code)", any_code, "Code is that of Char, which may be a code itself."),
]);

fn char_class(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let Some(c) = char_of_code(store.expect_int(args[0])?) else { return Ok(false) };
    let class = store.borrow_atom(args[1])?;
    let is_graphic = || !c.is_whitespace() && !c.is_control();
    Ok(match store.atoms.text(class) {
        "alnum" => c.is_alphanumeric(),
        "alpha" if store.compat == Compat::Swi => c.is_alphabetic(),
        "alpha" | "csym" => c.is_alphanumeric() || c == '_',
        "csymf" => c.is_alphabetic() || c == '_',
        "ascii" => c.is_ascii(),
        "cntrl" => c.is_control(),
        "digit" => c.is_ascii_digit(),
        "space" => c.is_whitespace(),
        "white" => matches!(c, ' ' | '\t'),
        "lower" => c.is_lowercase(),
        "upper" => c.is_uppercase(),
        "punct" => is_graphic() && !c.is_alphanumeric(),
        "graph" => is_graphic(),
        "print" => !c.is_control(),
        "end_of_line" => matches!(c, '\n' | '\r'),
        "newline" => c == '\n',
        "period" => matches!(c, '.' | '!' | '?'),
        "quote" => matches!(c, '\'' | '"' | '`'),
        "paren" => "()[]{}".contains(c),
        "prolog_symbol" => chars::is_symbol(c),
        "prolog_var_start" => chars::starts_variable(c),
        "prolog_atom_start" => chars::starts_word(c),
        "prolog_identifier_continue" => chars::is_alphanumeric(c),
        "decimal" => c.is_ascii_digit(),
        _ => return Err(store.domain_error("char_type", args[1])),
    })
}

fn char_cases(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let Some(c) = char_of_code(store.expect_int(args[0])?) else { return Ok(false) };
    // A character whose other case takes several, such as ß, keeps its own.
    let single = |other: &mut dyn ExactSizeIterator<Item = char>| {
        let is_single = other.len() == 1;
        Cell::int(other.next().filter(|_| is_single).unwrap_or(c) as i64)
    };
    let (lower, upper) = (single(&mut c.to_lowercase()), single(&mut c.to_uppercase()));
    Ok(store.unify(args[1], lower) && store.unify(args[2], upper))
}

fn any_code(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let code = code_of(store, args[0])?;
    Ok(store.unify(args[1], Cell::int(code)))
}

#[inline]
fn code_of(store: &mut Store, term: Cell) -> Result<i64> {
    Ok(match term.as_cons() {
        _ if let Some(code @ -1..0x80) = term.as_int() => code,
        _ if let Some(c) = as_char(store, term) => c as i64,
        Some((only, Cell::NIL)) => expect_any_char(store, only)? as i64,
        _ if term == tllp_frontend::names::END_OF_FILE.into() => -1,
        _ => expect_any_char(store, term)? as i64,
    })
}
