//! Joining texts, and splitting them at separators.

use std::sync::Arc;
use tllp_engine::builtin::on_store::test;
use tllp_engine::builtin::{Builtin, all_by_mode, on_behalf_of};
use tllp_frontend::{Compat, names};
use tllp_store::{Cell, Result, Store};
use tllp_values::text::{any_text, atomic_text, push_immediate, string_term, unify_atom};

pub const BUILTINS: &[Builtin] = &all_by_mode([
    test(
        "atomic_list_concat(+Parts, ?Atom)",
        |store, args| atomic_list_concat(store, &[args[0], names::EMPTY.into(), args[1]]),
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
        |store, args| on_behalf_of(store, "atom_concat", 3, |store| atom_concat(store, args)),
        "`atom_concat/3`, with Done true, unless only Whole is known.",
    ),
    test(
        "$single_spaced(+Text, -Atom)",
        single_spaced,
        "Atom is the words of Text with one space between them.",
    ),
]);

/// Parts that are all atoms and small integers, joined, unless that is too long.
#[inline]
fn joined(store: &Store, parts: impl Iterator<Item = Cell>, separator: &str) -> Option<String> {
    let mut text = String::with_capacity(64);
    for (index, part) in parts.enumerate() {
        text.push_str(if index > 0 { separator } else { "" });
        (push_immediate(store, part, &mut text) && text.len() <= store.max_text_bytes())
            .then_some(())?;
    }
    Some(text)
}

fn atom_concat(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if args[2].is_var()
        && let Some(text) = joined(store, args[..2].iter().copied(), "")
    {
        return Ok(unify_atom(store, args[2], &text) && store.unify(args[3], names::TRUE.into()));
    }
    let mut known =
        |term: Cell| (!term.is_var()).then(|| atomic_text(store, term, "atom")).transpose();
    let holds = match (known(args[0])?, known(args[1])?, known(args[2])?) {
        (Some(front), Some(back), Some(whole)) => whole.strip_prefix(&*front) == Some(&back),
        (Some(front), Some(back), None) => {
            store.reserve_text(front.len() + back.len())?;
            unify_atom(store, args[2], &[front, back].concat())
        }
        (Some(front), None, Some(whole)) => {
            whole.strip_prefix(&*front).is_some_and(|back| unify_atom(store, args[1], back))
        }
        (None, Some(back), Some(whole)) => {
            whole.strip_suffix(&*back).is_some_and(|front| unify_atom(store, args[0], front))
        }
        (None, None, Some(_)) => return Ok(store.unify(args[3], names::FALSE.into())),
        (_, _, None) => return Err(store.instantiation_error()),
    };
    Ok(holds && store.unify(args[3], names::TRUE.into()))
}

/// The text of a part: an atom, a number, or text in double quotes.
fn part_text(store: &mut Store, part: Cell) -> Result<Arc<str>> {
    match part.as_cons() {
        Some(_) if store.compat != Compat::Swi => any_text(store, part),
        _ => atomic_text(store, part, if store.compat == Compat::Swi { "text" } else { "atomic" }),
    }
}

fn atomic_list_concat(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let mut parts = args[0].elements();
    if args[2].is_var()
        && let Some(separator) = args[1].as_atom().filter(|&atom| atom != names::NIL)
        && let Some(text) = joined(store, parts.by_ref(), store.atoms.text(separator))
        && parts.rest() == Cell::NIL
    {
        return Ok(unify_atom(store, args[2], &text));
    }
    let separator = any_text(store, args[1])?;
    let mut elements = args[0].elements();
    if !elements.any(Cell::is_var) && !elements.rest().is_var() {
        let mut text = String::new();
        for (index, part) in store.expect_list(args[0])?.into_iter().enumerate() {
            text.extend([if index > 0 { &*separator } else { "" }, &part_text(store, part)?]);
            store.reserve_text(text.len())?;
        }
        return Ok(match args[2].is_var() || store.compat == Compat::Swi {
            true => unify_atom(store, args[2], &text),
            false => *part_text(store, args[2])? == text,
        });
    }
    if separator.is_empty() && store.compat == Compat::Swi && !args[2].is_var() {
        return Err(store.domain_error("non_empty_atom", args[1]));
    } else if separator.is_empty() {
        return Err(store.instantiation_error());
    }
    let whole = part_text(store, args[2])?;
    unify_parts(store, args[0], whole.split(&*separator).collect(), |store, text| {
        Ok(store.data_atom(text))
    })
}

fn unify_parts(
    store: &mut Store,
    list: Cell,
    texts: Vec<&str>,
    make: impl Fn(&mut Store, &str) -> Result<Cell>,
) -> Result<bool> {
    store.reserve(2 * texts.len())?;
    // An element that is given may be any text, as in `split_string(S, "=", "", ["key", Value])`.
    let mut given = list.elements();
    let mut items = Vec::with_capacity(texts.len());
    for text in texts {
        let same = given.next().filter(|&item| {
            !item.is_var()
                && store.compat != Compat::Swi
                && any_text(store, item).is_ok_and(|known| *known == *text)
        });
        items.push(same.map_or_else(|| make(store, text), Ok)?);
    }
    let items = store.list(&items);
    Ok(store.unify(list, items))
}

fn split_string(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let (text, separators, padding) =
        (any_text(store, args[0])?, any_text(store, args[1])?, any_text(store, args[2])?);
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
    unify_parts(store, args[3], parts, string_term)
}

fn single_spaced(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let text = any_text(store, args[0])?;
    Ok(unify_atom(store, args[1], &text.split_whitespace().collect::<Vec<_>>().join(" ")))
}
