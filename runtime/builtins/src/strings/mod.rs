//! Built-ins that join and compare texts of any kind without making atoms of them.

use crate::text::convert::unify_any_string;
use std::borrow::Cow;
use tllp_engine::builtin::on_store::test;
use tllp_engine::builtin::{Builtin, all_by_mode, on_behalf_of};
use tllp_frontend::names;
use tllp_store::{Cell, Result, Store};
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &all_by_mode([
    test(
        "$string_concat(?Front, ?Back, ?Whole, -Done)",
        |store, args| on_behalf_of(store, "string_concat", 3, |store| concat(store, args)),
        "`string_concat/3`, with Done true, unless only Whole is known.",
    ),
    test(
        "sub_atom_icasechk(+Text, ?Start, +Part)",
        find_ignoring_case,
        "Part first occurs in Text at the offset Start, whatever the case of their letters.",
    ),
]);

/// The text of a term that is bound. That of a string is not copied.
fn known_text<'a>(store: &mut Store, term: Cell) -> Result<Option<Cow<'a, str>>> {
    Ok(match term.as_string() {
        Some(text) => Some(text.into()),
        None if term.is_var() => None,
        None => Some(any_text(store, term)?.to_string().into()),
    })
}

fn concat(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let mut known = |index| known_text(store, args[index]);
    let (front, back, whole) = (known(0)?, known(1)?, known(2)?);
    let (index, text): (usize, Option<Cow<str>>) = match (front, back, &whole) {
        (Some(front), Some(back), _) => {
            store.reserve_text(front.len() + back.len())?;
            (2, Some([front, back].concat().into()))
        }
        (Some(front), None, Some(whole)) => (1, whole.strip_prefix(&*front).map(Cow::from)),
        (None, Some(back), Some(whole)) => (0, whole.strip_suffix(&*back).map(Cow::from)),
        (None, None, Some(_)) => return Ok(store.unify(args[3], names::FALSE.into())),
        (_, _, None) => return Err(store.instantiation_error()),
    };
    let Some(text) = text else { return Ok(false) };
    Ok(unify_any_string(store, args[index], &text)? && store.unify(args[3], names::TRUE.into()))
}

fn find_ignoring_case(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let mut folded = |term| -> Result<String> {
        Ok(any_text(store, term)?.chars().map(|c| c.to_lowercase().next().unwrap_or(c)).collect())
    };
    let (text, part) = (folded(args[0])?, folded(args[2])?);
    if !args[1].is_var() {
        let rest: String = text.chars().skip(store.expect_natural(args[1])?).collect();
        return Ok(rest.starts_with(&part));
    }
    let start = text.find(&part).map(|byte| text[..byte].chars().count());
    Ok(start.is_some_and(|start| store.unify(args[1], Cell::int(start as i64))))
}
