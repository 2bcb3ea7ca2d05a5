//! The reader against tables of texts, huge terms, and random input.

use crate::{
    Atoms, Diagnostic, Encoding, FileId, Fixity, Kind, Ops, Quotes, ReadOptions, ReadTerm, Reader,
    Sources, Span, Term, encoding, names,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct Fixture {
    atoms: Atoms,
    ops: Ops,
    options: ReadOptions,
}

impl Fixture {
    fn new() -> Self {
        let mut atoms = Atoms::default();
        Self { ops: Ops::new(&mut atoms), atoms, options: ReadOptions::default() }
    }

    fn with_op(mut self, priority: u16, fixity: Fixity, name: &str) -> Self {
        self.ops.define(priority, fixity, self.atoms.intern(name));
        self
    }

    fn read(&mut self, text: &str) -> Result<ReadTerm, Diagnostic> {
        Reader::new(text, FileId(1)).only_term(&mut self.atoms, &self.ops, &self.options)
    }

    /// The term in functional notation, without quotes, or `error`.
    fn show(&mut self, text: &str) -> String {
        self.read(text).map_or("error".into(), |read| self.functional(&read.term))
    }

    fn functional(&self, term: &Term) -> String {
        match &term.kind {
            Kind::Var(var) => format!("_{}", var.0),
            Kind::Atom(atom) => self.atoms.text(*atom).into(),
            Kind::Int(value) => value.to_string(),
            Kind::Big(value) => format!("big {value}"),
            Kind::Rational(value) => value.to_string(),
            Kind::Float(value) => format!("{value:?}"),
            Kind::String(text) => format!("{text:?}"),
            Kind::Compound(name, args) => {
                let args: Vec<_> = args.iter().map(|arg| self.functional(arg)).collect();
                format!("{}({})", self.atoms.text(*name), args.join(" "))
            }
        }
    }

    /// Each term of a file, or its rendered error.
    fn load(&mut self, text: &str) -> Vec<String> {
        let mut sources = Sources::default();
        let mut reader = Reader::new(text, sources.add("test.pl", text));
        let mut items = Vec::new();
        while let Some(read) = reader.next_term(&mut self.atoms, &self.ops, &self.options) {
            items.push(match read {
                Ok(read) => self.functional(&read.term),
                Err(error) => error.render(&sources, false),
            });
        }
        items
    }
}

#[test]
fn syntax_table() {
    let rows = include_str!("syntax.txt").lines().filter(|row| !row.is_empty());
    let mut fixture = Fixture::new();
    let wrong: Vec<_> = rows
        .filter(|row| !row.starts_with('%'))
        .filter_map(|row| {
            let (text, expected) = row.split_once("  ==>  ").unwrap();
            let found = fixture.show(text);
            (found != expected).then(|| format!("{row}  but  {found}"))
        })
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_program_may_redefine_the_operators_of_tllp() {
    assert_eq!(Fixture::new().with_op(200, Fixity::Xf, "!").show("3! + 1"), "+(!(3) 1)");
    assert_eq!(Fixture::new().with_op(200, Fixity::Yf, "&").show("a & & "), "&(&(a))");
    assert_eq!(Fixture::new().with_op(500, Fixity::Yfx, "#").show("a # b # c"), "#(#(a b) c)");
    assert_eq!(Fixture::new().with_op(200, Fixity::Fy, "#").show("# - a"), "#(-(a))");
    assert_eq!(Fixture::new().with_op(200, Fixity::Fy, "@@").show("@@a"), "@@(a)");
    assert_eq!(Fixture::new().with_op(0, Fixity::Fy, "@").show("@@(a)"), "@@(a)");
}

#[test]
fn options_change_quotes_and_characters() {
    let mut fixture = Fixture::new();
    fixture.options.double_quotes = Quotes::Chars;
    assert_eq!(fixture.show("\"ab\""), ".(a .(b []))");
    fixture.options.double_quotes = Quotes::Atom;
    assert_eq!(fixture.show("\"a b\""), "a b");
    fixture.options.char_conversion.extend([('&', ','), ('a', 'b')]);
    assert_eq!(fixture.show("f(a & 'a&')"), "f(b a&)");
}

#[test]
fn variables_are_counted_in_order() {
    let read = Fixture::new().read("f(X, _, _Y, X, _)").unwrap();
    let found: Vec<_> = read.variables.iter().map(|v| (&*v.name, v.occurrences)).collect();
    assert_eq!(found, [("X", 2), ("_", 1), ("_Y", 1), ("_", 1)]);
}

#[test]
fn input_without_a_full_stop_is_incomplete() {
    let Fixture { mut atoms, ops, options } = Fixture::new();
    for (text, incomplete) in
        [("f(a,\n", true), ("a /* b.\n", true), ("'a. \\\n", true), ("f(a.\n", false)]
    {
        let mut reader = Reader::new(text, FileId(1));
        assert!(reader.next_term(&mut atoms, &ops, &options).unwrap().is_err());
        assert_eq!(reader.is_incomplete(), incomplete, "{text}");
    }
}

#[test]
fn huge_terms_need_no_native_stack() {
    const SIZE: usize = 200_000;
    let mut fixture = Fixture::new();
    for (before, after) in [("f(", ")"), ("[", "]"), ("{", "}"), ("a,", ""), ("", "+a"), ("- ", "")]
    {
        let text = format!("{}a{}", before.repeat(SIZE), after.repeat(SIZE));
        let term = fixture.read(&text).unwrap().term;
        assert_eq!(term.subterms().filter(|term| !term.args().is_empty()).count(), SIZE);
        assert!(fixture.read(&format!("{}{text}", "(".repeat(SIZE))).is_err());
    }
    let items: String = (0..SIZE).map(|n| format!("X{n},")).collect();
    let read = fixture.read(&format!("[{items}X0]")).unwrap();
    assert_eq!((read.variables.len(), read.term.callable().unwrap().0), (SIZE, names::DOT));
}

#[test]
fn every_error_of_a_file_is_reported() {
    let text = "#!/usr/bin/env tllp-jit\nfirst.\np(a, b.\np(a)\nq(b).\np('abc).\nsecond.\n\
                p(X) :- X = a = b.\np(\"\\d\").\np (a).\np(F) :- F(a).\np(X) :- X <= 1.\n\
                p :- a-<>@b.\np(‘a’).\np(\x1b[0m).\np(a,).\nthird.\np(1.0e999).\n/* open\n";
    insta::assert_snapshot!(format!("{text}\n{}", Fixture::new().load(text).join("\n")));
}

#[test]
fn odd_places_are_rendered() {
    let mut sources = Sources::default();
    let (no_text, file) = (sources.add("built.pl", ""), sources.add("a.pl", "p(a).\n"));
    let mut shown = [
        Span::default(),
        Span { file: no_text, start: 30, end: 35, line: 4 },
        Span { file, start: 0, end: 0, line: 7 },
    ]
    .map(|span| Diagnostic::warning(span, "odd").render(&sources, false))
    .to_vec();
    let filler = "é, ".repeat(100_000);
    shown.extend(Fixture::new().load(&format!("p([{filler}a b, {filler}c]).\np(a)")));
    insta::assert_snapshot!(shown.join("\n"));
}

fn encode(text: &str, name: &str) -> Vec<u8> {
    Encoding::named(name).unwrap().encode(text).unwrap().into()
}

fn load_bytes(bytes: &[u8], name: Option<&str>) -> Vec<String> {
    Fixture::new().load(&encoding::decode(bytes, name.and_then(Encoding::named)))
}

#[test]
fn files_read_the_same_however_they_are_saved() {
    let clean = "% 表\np(a). /* 能*/\np('b\\\nc').\n";
    let marked = format!("\u{feff}{clean}");
    let mut files = vec![
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.trim_end().into(),
        format!("{clean}\x1a").into_bytes(),
        marked.chars().flat_map(|c| (c as u32).to_le_bytes()).collect(),
        encode(&clean.replace(['表', '能'], "é"), "iso_latin_1"),
    ];
    files.extend(["utf8", "utf-16le", "utf-16be"].map(|name| encode(&marked, name)));
    files.extend(["utf-16le", "utf-16be", "shift_jis", "euc_jp"].map(|name| encode(clean, name)));
    for file in files {
        assert_eq!(load_bytes(&file, None), ["p(a)", "p(bc)"], "{file:?}");
    }
}

#[test]
fn atoms_in_other_encodings_need_their_name() {
    for (name, atom) in [("shift_jis", "表"), ("euc_jp", "臓"), ("iso_latin_1", "é")] {
        let text = format!("% {atom}{}\np('{atom}').\n", if name == "euc_jp" { "の" } else { "" });
        let expected = format!("p({atom})");
        assert_eq!(load_bytes(&encode(&text, name), Some(name)), [&*expected]);
        let declared = encode(&format!(":- encoding({name}).\n{text}"), name);
        assert_eq!(load_bytes(&declared, None)[1], expected);
        let errors = load_bytes(&encode(&text, name), None);
        assert!(
            errors[0].contains("test.pl:2:4") && errors[0].contains("--encoding"),
            "{errors:?}"
        );
    }
}

const FRAGMENTS: &[&str] = &[
    "a", "X", "_", "0", "1", "0'", "0x", "e", "r", ".", ". ", " ", "\n", "(", ")", "[", "]", "{",
    "}", ",", "|", "'", "\"", "`", "\\", "\\x", "\\u", "%", "/*", "*/", "-", "=", ":-", "!", "@",
    "#", "&", "-<>", "forall", "dynamic", "é", "表", "\t", "\0", "\u{ffff}", "\u{301}", "\r",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Whatever comes before it, a clause that follows a clear break is read.
    #[test]
    fn reading_recovers_from_any_text(parts in prop::collection::vec(prop::sample::select(FRAGMENTS), 0..24)) {
        let items = Fixture::new().load(&format!("{}\n\n*/ .\nlast.", parts.concat()));
        prop_assert_eq!(items.last().unwrap(), "last");
    }

    #[test]
    fn errors_in_any_bytes_have_a_place(bytes in prop::collection::vec(any::<u8>(), 0..64)) {
        for item in load_bytes(&bytes, None) {
            prop_assert!(!item.starts_with("error:") || item.contains("test.pl:"), "{}", item);
        }
    }
}
