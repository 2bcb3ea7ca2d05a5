//! Between atoms, numbers and lists of characters.
//!
//! There is no string type: the predicates named for strings take any text and give atoms.

use crate::builtins::{Builtin, test};
use crate::error::Result;
use crate::text::Unit::{self, Char, Code};
use crate::{Cell, Machine};

pub const BUILTINS: &[Builtin] = &[
    test("atom_chars(?Atom, ?Chars)", |m, a| atom_list(m, a, Char), "Chars spell Atom."),
    test("atom_codes(?Atom, ?Codes)", |m, a| atom_list(m, a, Code), "Codes spell Atom."),
    test("char_code(?Char, ?Code)", char_code, "Code is the Unicode code point of Char."),
    test("number_chars(?Number, ?Chars)", |m, a| number_list(m, a, Char), "Chars spell Number."),
    test("number_codes(?Number, ?Codes)", |m, a| number_list(m, a, Code), "Codes spell Number."),
    test("atom_number(?Atom, ?Number)", atom_number, "Atom spells Number. Fails on other atoms."),
    test("name(?Atomic, ?Codes)", name, "Codes spell Atomic, which is a number if it can be."),
    test(
        "upcase_atom(+Text, ?Upper)",
        |m, a| map(m, a, str::to_uppercase),
        "Upper is Text in upper case.",
    ),
    test(
        "downcase_atom(+Text, ?Lower)",
        |m, a| map(m, a, str::to_lowercase),
        "Lower is Text in lower case.",
    ),
    test("string_upper(+Text, ?Upper)", |m, a| map(m, a, str::to_uppercase), "As `upcase_atom/2`."),
    test(
        "string_lower(+Text, ?Lower)",
        |m, a| map(m, a, str::to_lowercase),
        "As `downcase_atom/2`.",
    ),
    test("string_chars(?Text, ?Chars)", |m, a| string_list(m, a, Char), "Chars spell Text."),
    test("string_codes(?Text, ?Codes)", |m, a| string_list(m, a, Code), "Codes spell Text."),
    test("atom_string(?Atom, ?Text)", same_text, "Both have the same text."),
    test("string_to_atom(?Text, ?Atom)", same_text, "Both have the same text."),
    test("text_to_string(+Text, ?Atom)", |m, a| map(m, a, str::to_owned), "Atom has this text."),
    test(
        "number_string(?Number, ?Text)",
        number_string,
        "Text spells Number, with any white space around it. Fails on other text.",
    ),
];

impl Machine {
    /// Whether `term`, which may be any text, has or can be given this one.
    pub(super) fn unify_text(&mut self, term: Cell, text: &str) -> Result<bool> {
        Ok(if term.is_var() { self.unify_atom(term, text) } else { *self.any_text(term)? == *text })
    }
}

fn atom_list(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        let text = m.list_text(args[1], unit)?;
        return Ok(m.unify_atom(args[0], &text));
    }
    let text = m.atomic_text(args[0], "atom")?;
    m.expect_partial_list(args[1])?;
    m.unify_text_list(args[1], &text, unit)
}

fn char_code(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        let c = m.expect_char(args[1], Code)?;
        let atom = m.char_term(c, Char);
        return Ok(m.unify(args[0], atom));
    }
    let c = m.expect_char(args[0], Char)?;
    if !args[1].is_var() {
        m.expect_char(args[1], Code)?;
    }
    Ok(m.unify(args[1], Cell::int(c as i64)))
}

fn number_list(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    if !args[0].is_var() {
        m.expect_number(args[0])?;
        let mut elements = args[1].elements();
        // A whole list is read even now, since a number has many spellings.
        if elements.any(Cell::is_var) || elements.rest().is_var() {
            return atom_list(m, args, unit);
        }
    }
    let text = m.list_text(args[1], unit)?;
    let number = m.parse_number(&text).ok_or_else(|| m.syntax_error("illegal_number"))?;
    Ok(m.unify(args[0], number))
}

fn atom_number(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        m.expect_number(args[1])?;
        return same_text(m, args);
    }
    if args[0].as_cons().is_none() {
        m.expect_atom(args[0])?;
    }
    let text = m.any_text(args[0])?;
    Ok(bare_number(m, &text).is_some_and(|number| m.unify(args[1], number)))
}

/// The number that `text` spells with no layout before it.
fn bare_number(m: &mut Machine, text: &str) -> Option<Cell> {
    text.starts_with(|c| matches!(c, '0'..='9' | '-' | '+')).then(|| m.parse_number(text))?
}

fn number_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[1].is_var() {
        return atom_number(m, &[args[1], args[0]]);
    }
    let text = m.any_text(args[1])?;
    Ok(bare_number(m, text.trim()).is_some_and(|number| m.unify(args[0], number)))
}

fn name(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var() {
        let text = m.atomic_text(args[0], "atomic")?;
        return m.unify_text_list(args[1], &text, Code);
    }
    let text = m.list_text(args[1], Code)?;
    let atomic = bare_number(m, &text).unwrap_or_else(|| m.atom(&text));
    Ok(m.unify(args[0], atomic))
}

fn map(m: &mut Machine, args: &[Cell], change: fn(&str) -> String) -> Result<bool> {
    let text = change(&m.any_text(args[0])?);
    m.unify_text(args[1], &text)
}

fn string_list(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        return same_text(m, args);
    }
    let text = m.any_text(args[0])?;
    m.unify_text_list(args[1], &text, unit)
}

fn same_text(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (known, other) = if args[0].is_var() { (args[1], args[0]) } else { (args[0], args[1]) };
    let text = m.any_text(known)?;
    m.unify_text(other, &text)
}
