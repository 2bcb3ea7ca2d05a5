//! Between atoms, numbers and lists of characters.
//!
//! The predicates named for strings take any text. They give strings in SWI-Prolog's mode, and else atoms.

use tllp_engine::builtin::on_store::test;
use tllp_engine::builtin::{Builtin, all_by_mode};
use tllp_frontend::Compat;
use tllp_store::{Cell, Result, Store};
use tllp_values::text::Unit::{Char, Code};
use tllp_values::text::{
    Unit, any_text, atomic_text, char_term, expect_char, list_text, only_char, parse_number,
    unify_atom, unify_string, unify_text_list,
};

pub const BUILTINS: &[Builtin] = &all_by_mode([
    test("atom_chars(?Atom, ?Chars)", |store, a| atom_list(store, a, Char), "Chars spell Atom."),
    test("atom_codes(?Atom, ?Codes)", |store, a| atom_list(store, a, Code), "Codes spell Atom."),
    test("char_code(?Char, ?Code)", char_code, "Code is the Unicode code point of Char."),
    test(
        "number_chars(?Number, ?Chars)",
        |store, a| number_list(store, a, Char),
        "Chars spell Number.",
    ),
    test(
        "number_codes(?Number, ?Codes)",
        |store, a| number_list(store, a, Code),
        "Codes spell Number.",
    ),
    test("atom_number(?Atom, ?Number)", atom_number, "Atom spells Number. Fails on other atoms."),
    test("name(?Atomic, ?Codes)", name, "Codes spell Atomic, which is a number if it can be."),
    test(
        "upcase_atom(+Text, ?Upper)",
        |store, a| map(store, a, str::to_uppercase),
        "Upper is Text in upper case.",
    ),
    test(
        "downcase_atom(+Text, ?Lower)",
        |store, a| map(store, a, str::to_lowercase),
        "Lower is Text in lower case.",
    ),
    test(
        "string_upper(+Text, ?Upper)",
        |store, a| map_string(store, a, str::to_uppercase),
        "As `upcase_atom/2`.",
    ),
    test(
        "string_lower(+Text, ?Lower)",
        |store, a| map_string(store, a, str::to_lowercase),
        "As `downcase_atom/2`.",
    ),
    test(
        "string_chars(?Text, ?Chars)",
        |store, a| string_list(store, a, Char),
        "Chars spell Text.",
    ),
    test(
        "string_codes(?Text, ?Codes)",
        |store, a| string_list(store, a, Code),
        "Codes spell Text.",
    ),
    test(
        "atom_string(?Atom, ?Text)",
        |store, a| atom_string(store, a[0], a[1]),
        "Both have the same text.",
    ),
    test(
        "string_to_atom(?Text, ?Atom)",
        |store, a| atom_string(store, a[1], a[0]),
        "Both have the same text.",
    ),
    test(
        "text_to_string(+Text, ?Atom)",
        |store, a| map_string(store, a, str::to_owned),
        "Atom has this text.",
    ),
    test(
        "number_string(?Number, ?Text)",
        number_string,
        "Text spells Number, with any white space around it. Fails on other text.",
    ),
]);

/// Whether `term`, which may be any text, has or can be given this one.
pub(super) fn unify_text(store: &mut Store, term: Cell, text: &str) -> Result<bool> {
    Ok(if term.is_var() { unify_atom(store, term, text) } else { *any_text(store, term)? == *text })
}

/// The same for a term that is to be a string.
pub(crate) fn unify_any_string(store: &mut Store, term: Cell, text: &str) -> Result<bool> {
    if term.is_var() { unify_string(store, term, text) } else { unify_text(store, term, text) }
}

fn atom_list(store: &mut Store, args: &[Cell], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        let text = list_text(store, args[1], unit)?;
        return Ok(unify_atom(store, args[0], &text));
    }
    let text = atomic_text(store, args[0], "atom")?;
    if args[1].as_string().is_none() {
        store.expect_partial_list(args[1])?;
    }
    if store.compat == Compat::Iso {
        for item in args[1].elements().filter(|item| !item.is_var()) {
            expect_char(store, item, unit)?;
        }
    }
    unify_text_list(store, args[1], &text, unit)
}

fn char_code(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        let c = expect_char(store, args[1], Code)?;
        let atom = char_term(store, c, Char);
        return Ok(store.unify(args[0], atom));
    }
    let c = expect_char(store, args[0], Char)?;
    if !args[1].is_var() {
        expect_char(store, args[1], Code)?;
    }
    Ok(store.unify(args[1], Cell::int(c as i64)))
}

fn number_list(store: &mut Store, args: &[Cell], unit: Unit) -> Result<bool> {
    if !args[0].is_var() {
        store.expect_number(args[0])?;
        let mut elements = args[1].elements();
        // A whole list is read even now, since a number has many spellings.
        if elements.any(Cell::is_var) || elements.rest().is_var() {
            return atom_list(store, args, unit);
        }
    }
    let text = list_text(store, args[1], unit)?;
    let number = parse_number(store, &text).ok_or_else(|| store.syntax_error("illegal_number"))?;
    Ok(store.unify(args[0], number))
}

fn atom_number(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        store.expect_number(args[1])?;
        let text = any_text(store, args[1])?;
        return Ok(unify_atom(store, args[0], &text));
    }
    if args[0].as_cons().is_none() && args[0].as_string().is_none() {
        store.borrow_atom(args[0])?;
    }
    let text = any_text(store, args[0])?;
    Ok(bare_number(store, &text).is_some_and(|number| store.unify(args[1], number)))
}

/// The number that `text` spells with no layout before it.
fn bare_number(store: &mut Store, text: &str) -> Option<Cell> {
    text.starts_with(|c| matches!(c, '0'..='9' | '-' | '+')).then(|| parse_number(store, text))?
}

fn number_string(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if args[1].is_var() {
        store.expect_number(args[0])?;
        return atom_string(store, args[0], args[1]);
    }
    let text = any_text(store, args[1])?;
    let text = if store.compat == Compat::Swi { &text } else { text.trim() };
    Ok(bare_number(store, text).is_some_and(|number| store.unify(args[0], number)))
}

fn name(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var() {
        let text = atomic_text(store, args[0], "atomic")?;
        return unify_text_list(store, args[1], &text, Code);
    }
    let text = list_text(store, args[1], Code)?;
    let atomic = bare_number(store, &text).unwrap_or_else(|| store.data_atom(&text));
    Ok(store.unify(args[0], atomic))
}

/// SWI-Prolog changes each character by itself, and keeps one such as ß, whose other case takes several.
fn changed(store: &mut Store, term: Cell, change: fn(&str) -> String) -> Result<String> {
    let text = any_text(store, term)?;
    if text.is_ascii() || store.compat != Compat::Swi {
        return Ok(change(&text));
    }
    Ok(text.chars().map(|c| only_char(&change(c.encode_utf8(&mut [0; 4]))).unwrap_or(c)).collect())
}

fn map(store: &mut Store, args: &[Cell], change: fn(&str) -> String) -> Result<bool> {
    let text = changed(store, args[0], change)?;
    unify_text(store, args[1], &text)
}

fn map_string(store: &mut Store, args: &[Cell], change: fn(&str) -> String) -> Result<bool> {
    let text = changed(store, args[0], change)?;
    unify_any_string(store, args[1], &text)
}

fn string_list(store: &mut Store, args: &[Cell], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        return atom_string(store, args[1], args[0]);
    }
    let text = any_text(store, args[0])?;
    if store.compat == Compat::Swi && crate::types::is_atomic(args[1]) {
        return unify_text(store, args[1], &text);
    }
    unify_text_list(store, args[1], &text, unit)
}

fn atom_string(store: &mut Store, atom: Cell, string: Cell) -> Result<bool> {
    if atom.is_var() {
        let text = any_text(store, string)?;
        return Ok(unify_atom(store, atom, &text));
    }
    let text = any_text(store, atom)?;
    unify_any_string(store, string, &text)
}
