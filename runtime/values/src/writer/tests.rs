//! What the writer writes reads back as the same term.

use super::{WriteOptions, float_text, term_text};
use crate::text::parse_number;
use tllp_frontend::{FileId, Fixity, Kind, Ops, ReadOptions, Reader, reader};
use tllp_store::{Cell, Store};

const NAMES: &[&str] = &[
    "a", "B", "", "a b", "é", "東", "→", "'", "\\", "\n", "\0", "\u{200b}", "[]", "{}", ".", ",",
    "|", ";", "/*", "%", "e", "x1", "-", "-", "+", "*", "^", "**", "=", ":-", "\\+", "->", ":",
    "mod", "is", "!", "@", "#", "&", "@@", "@#", "-<>", "=>", "forall", "table", "xor", "pre",
    "post", "++", "left", "in fix", "0", "r3", "Inf",
];

fn store_and_operators() -> (Store, Ops) {
    let mut store = Store::new(1 << 28).unwrap();
    let mut ops = Ops::new(&mut store.atoms);
    for (priority, fixity, name) in [
        (200, Fixity::Fx, "pre"),
        (200, Fixity::Yf, "post"),
        (700, Fixity::Xf, "++"),
        (200, Fixity::Yfx, "left"),
        (900, Fixity::Xfy, "in fix"),
    ] {
        let name = store.intern(name);
        ops.define(priority, fixity, name);
    }
    (store, ops)
}

fn random_term(store: &mut Store, rng: &mut fastrand::Rng, depth: u32) -> Cell {
    let name = NAMES[rng.usize(..NAMES.len())];
    match rng.u32(..if depth == 0 { 4 } else { 12 }) {
        0 => Cell::int(rng.i64(-2..3)),
        1 => {
            let numbers = ["1.5", "-0.0", "1.0e100", "-1r3", "1.0Inf", "-99999999999999999999"];
            parse_number(store, numbers[rng.usize(..numbers.len())]).unwrap()
        }
        2 | 3 => store.atom(name),
        _ => {
            let arity = [1, 1, 1, 2, 2, 2, 3][rng.usize(..7)];
            let args: Vec<Cell> = (0..arity).map(|_| random_term(store, rng, depth - 1)).collect();
            store.structure(name, &args)
        }
    }
}

fn read(store: &mut Store, ops: &Ops, text: &str) -> Option<Cell> {
    let mut reader = Reader::new(text, FileId::default());
    let read = reader.only_term(&mut store.atoms, ops, &ReadOptions::default()).ok()?;
    Some(store.term_to_heap(&read.term, &mut Vec::new()))
}

#[test]
fn quoted_terms_read_back() {
    let (mut store, ops) = store_and_operators();
    let mut rng = fastrand::Rng::with_seed(1);
    let spaced = WriteOptions { spacing: true, ..WriteOptions::writeq() };
    let styles = [WriteOptions::writeq(), WriteOptions::canonical(), spaced];
    let mut wrong = Vec::new();
    for round in 0..50_000 {
        let term = random_term(&mut store, &mut rng, 1 + round % 4);
        for options in &styles {
            let text = term_text(&store, &ops, term, options);
            let same =
                read(&mut store, &ops, &text).is_some_and(|back| store.compare(term, back).is_eq());
            if !same {
                wrong
                    .push(format!("{text}  is not  {}", term_text(&store, &ops, term, &styles[1])));
            }
        }
    }
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{}", wrong[..wrong.len().min(20)].join("\n"));
}

#[test]
fn floats_read_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for value in (0..20_000).map(|_| f64::from_bits(rng.u64(..))).filter(|value| !value.is_nan()) {
        assert_eq!(
            reader::parse_number(&float_text(value), Default::default()),
            Some(Kind::Float(value))
        );
    }
}

#[test]
fn deep_terms_need_no_native_stack() {
    const DEPTH: usize = 200_000;
    let (mut store, ops) = store_and_operators();
    for (before, after) in [("f(", ")"), ("[", "]"), ("{", "}"), ("a,", ""), ("", "+a"), ("@ ", "")]
    {
        let text = format!("{}@a{}", before.repeat(DEPTH), after.repeat(DEPTH));
        let text = if before.is_empty() { text.replace('@', "") } else { text };
        let term = read(&mut store, &ops, &text).unwrap();
        assert!(term_text(&store, &ops, term, &WriteOptions::writeq()) == text, "{before}{after}");
    }
}
