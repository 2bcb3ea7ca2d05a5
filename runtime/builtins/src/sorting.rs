//! Sorting lists by the standard order of terms. Every sort is stable.

use std::cmp::Ordering;
use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::test;
use tllp_frontend::names;
use tllp_store::{Cell, Result, Store, Tag};

pub const BUILTINS: &[Builtin] = &[
    test(
        "sort(+List, ?Sorted)",
        |store, a| sort(store, a, Order::SET),
        "Sorts, and removes duplicates.",
    ),
    test(
        "msort(+List, ?Sorted)",
        |store, a| sort(store, a, Order::BAG),
        "Sorts, and keeps duplicates.",
    ),
    test(
        "sort(+Key, +Order, +List, ?Sorted)",
        sort_on_key,
        "Sorts on the argument number Key, on a key of dicts, on a list of these, or on whole elements for 0. The Order `@<` or `@>` keeps \
         the first of the elements with one key; `@=<` or `@>=` keeps them all.",
    ),
    test(
        "keysort(+Pairs, ?Sorted)",
        keysort,
        "Sorts `Key-Value` pairs by key, and keeps duplicates.",
    ),
];

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    unique: bool,
}

impl Order {
    const SET: Order = Order { descending: false, unique: true };
    const BAG: Order = Order { descending: false, unique: false };
}

fn sort(store: &mut Store, args: &[Cell], order: Order) -> Result<bool> {
    let mut items = store.expect_list(args[0])?;
    store.expect_partial_list(args[1])?;
    arrange(store, &mut items, |&item| item, order);
    let sorted = store.list(&items);
    Ok(store.unify(args[1], sorted))
}

fn sort_on_key(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let path =
        if args[0].as_cons().is_some() { store.expect_list(args[0])? } else { vec![args[0]] };
    for &key in path.iter().filter(|key| key.as_atom().is_none()) {
        store.expect_natural(key)?;
    }
    let name = store.borrow_atom(args[1])?;
    let order = match store.atoms.text(name) {
        "@<" | "<" => Order::SET,
        "@=<" | "=<" => Order::BAG,
        "@>" | ">" => Order { descending: true, ..Order::SET },
        "@>=" | ">=" => Order { descending: true, ..Order::BAG },
        _ => return Err(store.domain_error("order", args[1])),
    };
    if args[0] == Cell::int(0) {
        return sort(store, &args[2..], order);
    }
    sort_by(store, &args[2..], order, |store, item| {
        path.iter().try_fold(item, |term, &key| part(store, term, key))
    })
}

/// The argument with this number, or the value of a dict for this key.
#[inline]
fn part(store: &mut Store, term: Cell, key: Cell) -> Result<Cell> {
    match (term.as_compound(), key.as_int()) {
        (Some(dict), _) if dict.name() == names::DICT => crate::dicts::value(store, dict, key),
        (Some(compound), Some(number @ 1..)) if number as usize <= compound.arity() => {
            Ok(compound.arg(number as usize - 1))
        }
        _ if !key.is_integer() => Err(store.type_error("integer", key)),
        (Some(_), _) => Err(store.error_of("existence_error", &["argument"], &[key, term])),
        (None, _) => Err(store.expected("compound", term)),
    }
}

fn keysort(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let is_no_pair = |item: &Cell| !item.is_var() && item.args_of::<2>(names::MINUS).is_none();
    if let Some(culprit) = args[1].elements().find(is_no_pair) {
        return Err(store.type_error("pair", culprit));
    }
    sort_by(store, args, Order::BAG, |store, item| match item.args_of(names::MINUS) {
        Some([key, _]) => Ok(key),
        None => Err(store.expected("pair", item)),
    })
}

fn sort_by(
    store: &mut Store,
    args: &[Cell],
    order: Order,
    key: impl Fn(&mut Store, Cell) -> Result<Cell>,
) -> Result<bool> {
    let items = store.expect_list(args[0])?;
    let mut keyed = Vec::with_capacity(items.len());
    for item in items {
        keyed.push((key(store, item)?, item));
    }
    store.expect_partial_list(args[1])?;
    arrange(store, &mut keyed, |&(key, _)| key, order);
    let sorted = store.list_of(keyed.iter().map(|&(_, item)| item), Cell::NIL);
    Ok(store.unify(args[1], sorted))
}

fn arrange<T: Copy>(store: &Store, items: &mut Vec<T>, key: impl Fn(&T) -> Cell, order: Order) {
    if items.iter().all(|item| key(item).tag() == Tag::Int) {
        let direction = if order.descending { -1 } else { 1 };
        items.sort_by_key(|item| key(item).int_value() * direction);
    } else {
        let wrong = if order.descending { Ordering::Less } else { Ordering::Greater };
        merge_sort(items, &mut Vec::new(), &|a, b| store.compare(key(a), key(b)) != wrong);
    }
    if order.unique {
        items.dedup_by(|a, b| store.identical(key(a), key(b)));
    }
}

/// The standard library's sort may panic on an order that is not total, as that of cyclic terms is.
fn merge_sort<T: Copy>(items: &mut [T], scratch: &mut Vec<T>, in_order: &impl Fn(&T, &T) -> bool) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], scratch, in_order);
    merge_sort(&mut items[middle..], scratch, in_order);
    if middle >= 4 && in_order(&items[middle - 1], &items[middle]) {
        return;
    }
    scratch.clear();
    scratch.extend_from_slice(&items[..middle]);
    let (mut next, mut right) = (0, middle);
    for left in scratch.iter() {
        while right < items.len() && !in_order(left, &items[right]) {
            items[next] = items[right];
            (next, right) = (next + 1, right + 1);
        }
        items[next] = *left;
        next += 1;
    }
}
