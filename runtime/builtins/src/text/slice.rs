//! Lengths and parts of atoms. Offsets count characters, and finding one takes constant time
//! once an atom has been measured, so that a loop over a long atom is linear.

use super::optional_length;
use std::collections::VecDeque;
use std::sync::Arc;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, all_by_mode, on_behalf_of, test};
use tllp_frontend::{Compat, names};
use tllp_store::{Cell, Result, Store};
use tllp_values::text::{any_text, atomic_text, unify_atom, unify_string};

pub const BUILTINS: &[Builtin] = &all_by_mode([
    test("atom_length(+Atom, ?Length)", atom_length, "Atom has Length characters."),
    test("string_length(+Text, ?Length)", string_length, "Text has Length characters."),
    test(
        "string_code(+Index, +Text, ?Code)",
        string_code,
        "Code is that of the character of Text at Index, counted from 1.",
    ),
    test(
        "$sub_atom(+Atom, ?Before, ?Length, ?After, ?Sub, -Size)",
        |m, args| on_behalf_of(m, "sub_atom", 5, |m| sub_atom(m, args)),
        "`sub_atom/5`, with Size `[]`, if the place is determined; else Size is that of Atom.",
    ),
    test(
        "$sub_string(+Text, ?Before, ?Length, ?After, ?Sub, -Size)",
        |m, args| on_behalf_of(m, "sub_string", 5, |m| sub_text(m, args, unify_string)),
        "The same for `sub_string/5`.",
    ),
    test(
        "$find_atom(+Atom, +Sub, +From, -Before)",
        find_atom,
        "Sub first occurs in Atom, from the offset From on, at Before.",
    ),
]);

/// A text that knows where its characters start.
#[derive(Clone)]
enum Measured {
    Ascii(Arc<str>),
    /// With the byte offset of each character, and of the end.
    Wide(Arc<str>, Arc<[usize]>),
    String(Cell),
}

/// The long texts that were measured last. Strings and ASCII atoms need no measuring, and so are never
/// among them.
#[derive(Default)]
struct Recent(VecDeque<Measured>);

impl Measured {
    /// A text up to this many bytes is measured faster than it is looked up.
    const SHORT: usize = 64;
    const REMEMBERED: usize = 8;

    fn new(text: Arc<str>) -> Self {
        if text.is_ascii() {
            return Self::Ascii(text);
        }
        let starts = text.char_indices().map(|(start, _)| start).chain([text.len()]).collect();
        Self::Wide(text, starts)
    }

    /// A string, or else what `other` makes of the term.
    fn of_term(
        m: &mut Machine,
        term: Cell,
        other: impl FnOnce(&mut Store, Cell) -> Result<Arc<str>>,
    ) -> Result<Self> {
        if term.as_string().is_some() {
            return Ok(Self::String(term));
        }
        let text = other(&mut m.store, term)?;
        let is_ascii = term.as_atom().and_then(|atom| m.store.atoms.ascii_text(atom)).is_some();
        Ok(if is_ascii { Self::Ascii(text) } else { Self::of(m, text) })
    }

    fn of(m: &mut Machine, text: Arc<str>) -> Self {
        if text.len() <= Self::SHORT {
            return Self::new(text);
        }
        let Recent(recent) = m.extension();
        let known = recent.iter().position(|known| std::ptr::eq(known.text(), &*text));
        if known == Some(0) {
            return recent[0].clone();
        }
        let measured =
            known.and_then(|index| recent.remove(index)).unwrap_or_else(|| Self::new(text));
        recent.truncate(Self::REMEMBERED - 1);
        recent.push_front(measured.clone());
        measured
    }

    fn text(&self) -> &str {
        match self {
            Self::Ascii(text) | Self::Wide(text, _) => text,
            Self::String(string) => string.as_string().unwrap_or_default(),
        }
    }

    fn length(&self) -> usize {
        match self {
            Self::Ascii(text) => text.len(),
            Self::Wide(_, starts) => starts.len() - 1,
            Self::String(string) => string.string_length().unwrap_or_default(),
        }
    }

    fn byte_offset(&self, offset: usize) -> Option<usize> {
        match self {
            Self::Ascii(_) => Some(offset),
            Self::Wide(_, starts) => starts.get(offset).copied(),
            Self::String(string) => string.string_byte_offset(offset),
        }
    }

    fn char_offset(&self, byte: usize) -> usize {
        match self {
            Self::Ascii(_) => byte,
            Self::Wide(_, starts) => starts.partition_point(|&start| start < byte),
            Self::String(string) => string.string_char_offset(byte).unwrap_or_default(),
        }
    }

    fn slice(&self, before: usize, length: usize) -> Option<&str> {
        self.text().get(self.byte_offset(before)?..self.byte_offset(before.checked_add(length)?)?)
    }
}

fn atom_length(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[0].as_atom().is_none_or(|atom| atom == names::NIL) && m.store.compat == Compat::Swi {
        return string_length(m, args);
    }
    let atom = m.store.borrow_atom(args[0])?;
    if let Some(text) = m.store.atoms.ascii_text(atom).filter(|_| args[1].is_var()) {
        return Ok(m.store.unify_immediate(args[1], Cell::int(text.len() as i64)));
    }
    let text = Measured::of_term(m, args[0], atom_text)?;
    unify_length(m, &text, args[1])
}

fn string_length(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if let Some(length) = args[0].string_length() {
        return Ok(m.store.unify(args[1], Cell::int(length as i64)));
    }
    let text = Measured::of_term(m, args[0], any_text)?;
    unify_length(m, &text, args[1])
}

fn unify_length(m: &mut Machine, text: &Measured, result: Cell) -> Result<bool> {
    optional_length(&mut m.store, result)?;
    Ok(m.store.unify(result, Cell::int(text.length() as i64)))
}

fn string_code(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let index =
        optional_length(&mut m.store, args[0])?.ok_or_else(|| m.store.instantiation_error())?;
    let text = Measured::of_term(m, args[1], any_text)?;
    let found = index.checked_sub(1).and_then(|before| text.slice(before, 1)?.chars().next());
    Ok(found.is_some_and(|c| m.store.unify(args[2], Cell::int(c as i64))))
}

/// The usual case of `$sub_atom`: a short part of an ASCII atom, at a known place.
#[inline]
fn short_sub_atom(store: &mut Store, args: &[Cell]) -> Option<bool> {
    let whole = store
        .atoms
        .ascii_text(args[0].as_atom().filter(|_| args[3].is_var() && args[4].is_var())?)?;
    let (before, length) =
        (usize::try_from(args[1].as_int()?).ok()?, usize::try_from(args[2].as_int()?).ok()?);
    let mut copy = [0; Measured::SHORT];
    let part = copy.get_mut(..length)?;
    part.copy_from_slice(whole.as_bytes().get(before..before + length)?);
    let after = Cell::int((whole.len() - before - length) as i64);
    let part = store.data_atom(str::from_utf8(part).ok()?);
    Some(
        store.unify_immediate(args[3], after)
            && store.unify_immediate(args[4], part)
            && store.unify_immediate(args[5], Cell::NIL),
    )
}

fn sub_atom(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if let Some(holds) = short_sub_atom(&mut m.store, args) {
        return Ok(holds);
    }
    if !args[4].is_var() && args[4].as_atom().is_none() && m.store.compat != Compat::Swi {
        // A fault in the whole comes first.
        atom_text(&mut m.store, args[0])?;
        return Err(m.store.type_error("atom", args[4]));
    }
    sub_text(m, args, |store, term, text| Ok(unify_atom(store, term, text)))
}

/// `give` binds the part, if it is not known.
fn sub_text(
    m: &mut Machine,
    args: &[Cell],
    give: impl Fn(&mut Store, Cell, &str) -> Result<bool>,
) -> Result<bool> {
    let whole = Measured::of_term(m, args[0], atom_text)?;
    let sub = (!args[4].is_var()).then(|| atom_text(&mut m.store, args[4])).transpose()?;
    let mut count = |term: Cell| match term.as_int() {
        Some(..0) if m.store.compat != Compat::Tllp => {
            Err(m.store.domain_error("not_less_than_zero", term))
        }
        _ => (!term.is_var()).then(|| m.store.expect_int(term)).transpose(),
    };
    let (before, length, after) = (count(args[1])?, count(args[2])?, count(args[3])?);
    let size = whole.length() as i64;
    if [before, length, after].iter().flatten().any(|count| !(0..=size).contains(count)) {
        return Ok(false);
    }
    let length = length.or_else(|| Some(sub.as_ref()?.chars().count() as i64));
    let (before, length) = match (before, length, after) {
        (Some(before), Some(length), _) => (before, length),
        (Some(before), None, Some(after)) => (before, size - before - after),
        (None, Some(length), Some(after)) => (size - length - after, length),
        _ => return Ok(m.store.unify(args[5], Cell::int(size))),
    };
    let slice = || whole.slice(before.try_into().ok()?, length.try_into().ok()?);
    let Some(slice) = slice() else { return Ok(false) };
    let counts = [before, length, size - before - length].map(Cell::int);
    Ok(args[1..4].iter().zip(counts).all(|(&arg, count)| m.store.unify(arg, count))
        && sub
            .map_or_else(|| give(&mut m.store, args[4].deref(), slice), |sub| Ok(*sub == *slice))?
        && m.store.unify(args[5], names::NIL.into()))
}

fn atom_text(store: &mut Store, term: Cell) -> Result<Arc<str>> {
    atomic_text(store, term, "atom")
}

fn find_atom(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (whole, sub) =
        (Measured::of_term(m, args[0], atom_text)?, atom_text(&mut m.store, args[1])?);
    let from = optional_length(&mut m.store, args[2])?.and_then(|from| whole.byte_offset(from));
    let found = from.and_then(|from| Some(from + whole.text().get(from..)?.find(&*sub)?));
    Ok(found.is_some_and(|byte| m.store.unify(args[3], Cell::int(whole.char_offset(byte) as i64))))
}
