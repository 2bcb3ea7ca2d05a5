//! Joining texts, and splitting them at separators.

use crate::builtins::{Builtin, on_behalf_of, test};
use crate::error::Result;
use crate::{Cell, Machine};
use std::sync::Arc;
use tllp_frontend::names;

pub const BUILTINS: &[Builtin] = &[
    test(
        "atomic_list_concat(+Parts, ?Atom)",
        |m, args| atomic_list_concat(m, &[args[0], names::EMPTY.into(), args[1]]),
        "Atom is the texts of Parts, joined.",
    ),
    test(
        "atomic_list_concat(?Parts, +Separator, ?Atom)",
        atomic_list_concat,
        "Joins Parts with Separator between them or, if they are not all known, splits Atom.",
    ),
    test(
        "split_string(+Text, +Separators, +Padding, -Parts)",
        split_string,
        "Splits Text at each character of Separators, and strips those of Padding from the Parts.",
    ),
    test(
        "$atom_concat(?Front, ?Back, ?Whole, -Done)",
        |m, args| on_behalf_of(m, "atom_concat", 3, |m| atom_concat(m, args)),
        "`atom_concat/3`, with Done true, unless only Whole is known.",
    ),
    test(
        "$single_spaced(+Text, -Atom)",
        single_spaced,
        "Atom is the words of Text with one space between them.",
    ),
];

fn atom_concat(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut known = |term: Cell| (!term.is_var()).then(|| m.atomic_text(term, "atom")).transpose();
    let holds = match (known(args[0])?, known(args[1])?, known(args[2])?) {
        (Some(front), Some(back), Some(whole)) => whole.strip_prefix(&*front) == Some(&back),
        (Some(front), Some(back), None) => {
            m.reserve_text(front.len() + back.len())?;
            m.unify_atom(args[2], &[front, back].concat())
        }
        (Some(front), None, Some(whole)) => {
            whole.strip_prefix(&*front).is_some_and(|back| m.unify_atom(args[1], back))
        }
        (None, Some(back), Some(whole)) => {
            whole.strip_suffix(&*back).is_some_and(|front| m.unify_atom(args[0], front))
        }
        (None, None, Some(_)) => return Ok(m.unify(args[3], names::FALSE.into())),
        (_, _, None) => return Err(m.instantiation_error()),
    };
    Ok(holds && m.unify(args[3], names::TRUE.into()))
}

/// The text of a part: an atom, a number, or text in double quotes.
fn part_text(m: &mut Machine, part: Cell) -> Result<Arc<str>> {
    match part.as_cons() {
        Some(_) => m.any_text(part),
        None => m.atomic_text(part, "atomic"),
    }
}

fn atomic_list_concat(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let separator = m.any_text(args[1])?;
    let mut elements = args[0].elements();
    if !elements.any(Cell::is_var) && !elements.rest().is_var() {
        let mut text = String::new();
        for (index, part) in m.expect_list(args[0])?.into_iter().enumerate() {
            text.extend([if index > 0 { &*separator } else { "" }, &part_text(m, part)?]);
            m.reserve_text(text.len())?;
        }
        return Ok(match args[2].is_var() {
            true => m.unify_atom(args[2], &text),
            false => *part_text(m, args[2])? == text,
        });
    }
    if separator.is_empty() {
        return Err(m.instantiation_error());
    }
    let whole = part_text(m, args[2])?;
    unify_atoms(m, args[0], whole.split(&*separator).collect())
}

fn unify_atoms(m: &mut Machine, list: Cell, texts: Vec<&str>) -> Result<bool> {
    m.reserve(2 * texts.len())?;
    // An element that is given may be any text, as in `split_string(S, "=", "", ["key", Value])`.
    let mut given = list.elements();
    let mut items = Vec::with_capacity(texts.len());
    for text in texts {
        let same = given
            .next()
            .filter(|&item| !item.is_var() && m.any_text(item).is_ok_and(|known| *known == *text));
        items.push(same.unwrap_or_else(|| m.atom(text)));
    }
    let items = m.list(&items);
    Ok(m.unify(list, items))
}

fn split_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (text, separators, padding) =
        (m.any_text(args[0])?, m.any_text(args[1])?, m.any_text(args[2])?);
    let is_padding = |c| padding.contains(c);
    let mut parts = Vec::new();
    let mut rest = text.trim_end_matches(is_padding);
    loop {
        // Padding goes first, so that a run of separators that are also padding counts as one.
        rest = rest.trim_start_matches(is_padding);
        let Some((part, after)) = rest.split_once(|c| separators.contains(c)) else { break };
        parts.push(part.trim_end_matches(is_padding));
        rest = after;
    }
    parts.push(rest);
    unify_atoms(m, args[3], parts)
}

fn single_spaced(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let text = m.any_text(args[0])?;
    Ok(m.unify_atom(args[1], &text.split_whitespace().collect::<Vec<_>>().join(" ")))
}
