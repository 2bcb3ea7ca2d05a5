//! SWI-Prolog's dicts. One is the term `$dict(Tag, Key, Value, ...)`, with its keys in standard order, so that
//! unification needs to know nothing of them and a key is found by halving.

use tllp_engine::builtin::on_store::{function, test};
use tllp_engine::builtin::{Builtin, on_behalf_of};
use tllp_frontend::names;
use tllp_store::{Cell, Compound, Result, Store};

pub const BUILTINS: &[Builtin] = &[
    test("is_dict(@Term)", |_, a| Ok(as_dict(a[0]).is_some()), "Term is a dict."),
    test(
        "is_dict(@Term, ?Tag)",
        |store, a| Ok(as_dict(a[0]).is_some_and(|dict| store.unify(a[1], dict.arg(0)))),
        "Term is a dict with this tag.",
    ),
    test(
        "dict_pairs(?Dict, ?Tag, ?Pairs)",
        dict_pairs,
        "Dict has this tag and these `Key-Value` pairs, which it gives in the order of their keys.",
    ),
    function(
        "put_dict(+New, +Dict, -Result)",
        put_all,
        "Result is Dict with the pairs of New, a dict or a list.",
    )
    .pure(),
    function(
        "put_dict(+Key, +Dict, ?Value, -Result)",
        put_one,
        "Result is Dict with Value for Key.",
    )
    .pure(),
    test(
        "$dict_place(+Key, +Dict, -Position)",
        |store, args| on_behalf_of(store, "get_dict", 3, |store| place(store, args)),
        "The value of Key is the argument of Dict at Position.",
    ),
];

type Pair = [Cell; 2];

fn as_dict(term: Cell) -> Option<Compound> {
    term.as_compound().filter(|it| it.name() == names::DICT && it.arity() % 2 == 1)
}

fn expect_dict(store: &mut Store, term: Cell) -> Result<Compound> {
    as_dict(term).ok_or_else(|| store.expected("dict", term))
}

fn expect_key(store: &mut Store, term: Cell) -> Result<Cell> {
    if term.is_immediate() { Ok(term) } else { Err(store.expected("dict-key", term)) }
}

fn pairs_of(dict: Compound) -> impl DoubleEndedIterator<Item = Pair> {
    (0..dict.arity() / 2).map(move |index| [dict.arg(2 * index + 1), dict.arg(2 * index + 2)])
}

/// Which pair has the key, or else where it would go.
fn search(store: &Store, dict: Compound, key: Cell) -> std::result::Result<usize, usize> {
    let (mut low, mut high) = (0, dict.arity() / 2);
    while low < high {
        let middle = low.midpoint(high);
        match store.compare(dict.arg(2 * middle + 1), key) {
            std::cmp::Ordering::Equal => return Ok(middle),
            std::cmp::Ordering::Less => low = middle + 1,
            std::cmp::Ordering::Greater => high = middle,
        }
    }
    Err(low)
}

pub(crate) fn value(store: &mut Store, dict: Compound, key: Cell) -> Result<Cell> {
    let index = search(store, dict, key).map_err(|_| store.existence_error("key", key))?;
    Ok(dict.arg(2 * index + 2))
}

fn build(store: &mut Store, tag: Cell, pairs: &[Pair]) -> Result<Cell> {
    store.reserve(2 * pairs.len())?;
    Ok(store.compound(names::DICT, &[&[tag], pairs.as_flattened()].concat()))
}

/// A list of `Key-Value`, `Key=Value`, `Key:Value` or `Key(Value)`, sorted by its keys, which must differ.
fn sorted_pairs(store: &mut Store, list: Cell) -> Result<Vec<Pair>> {
    let mut pairs = Vec::new();
    for item in store.expect_list(list)? {
        pairs.push(match item.as_compound().map(|it| (it, it.name(), it.arity())) {
            Some((pair, names::MINUS | names::UNIFY | names::COLON, 2)) => {
                [expect_key(store, pair.arg(0))?, pair.arg(1)]
            }
            Some((pair, key, 1)) => [key.into(), pair.arg(0)],
            _ => return Err(store.expected("pair", item)),
        });
    }
    pairs.sort_by(|a, b| store.compare(a[0], b[0]));
    match pairs.array_windows().find(|[a, b]| a[0] == b[0]) {
        Some([[key, _], _]) => Err(store.error_of("duplicate_key", &[], &[*key])),
        None => Ok(pairs),
    }
}

fn dict_pairs(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        let pairs = sorted_pairs(store, args[2])?;
        let dict = build(store, args[1], &pairs)?;
        return Ok(store.unify(args[0], dict));
    }
    let dict = expect_dict(store, args[0])?;
    let list = pairs_of(dict).rfold(Cell::NIL, |rest, pair| {
        let pair = store.compound(names::MINUS, &pair);
        store.cons(pair, rest)
    });
    Ok(store.unify(args[1], dict.arg(0)) && store.unify(args[2], list))
}

fn put_all(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let dict = expect_dict(store, args[1])?;
    let mut pairs = match as_dict(args[0]) {
        Some(new) => pairs_of(new).collect(),
        None => sorted_pairs(store, args[0])?,
    };
    pairs.extend(pairs_of(dict));
    pairs.sort_by(|a, b| store.compare(a[0], b[0]));
    pairs.dedup_by_key(|pair| pair[0]);
    build(store, dict.arg(0), &pairs).map(Some)
}

fn put_one(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let (key, dict) = (expect_key(store, args[0])?, expect_dict(store, args[1])?);
    let mut pairs: Vec<Pair> = pairs_of(dict).collect();
    match search(store, dict, key) {
        Ok(index) => pairs[index][1] = args[2],
        Err(index) => pairs.insert(index, [key, args[2]]),
    }
    build(store, dict.arg(0), &pairs).map(Some)
}

fn place(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let (key, dict) = (expect_key(store, args[0])?, expect_dict(store, args[1])?);
    let found = search(store, dict, key);
    Ok(found.is_ok_and(|index| store.unify(args[2], Cell::int(2 * index as i64 + 3))))
}
