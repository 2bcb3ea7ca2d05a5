//! CSV and JSON files as people save them.

use crate::support::{Outcome, Run};

fn read(name: &str, contents: &[u8], goal: &str) -> Outcome {
    Run::new(&["run"]).file(name, contents).goal(&format!("{goal}, writeq(X)")).once()
}

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

const READ_CSV: &str = "csv_read_file('t.csv', X)";
const READ_JSON: &str = "open('t.json', read, S), json_read(S, X)";

#[test]
fn saved_tables_read_as_the_clean_one() {
    let clean = "name,n\nzoé,1\n";
    let texts = [
        clean,
        "\u{feff}name,n\r\nzoé,1\r\n",
        "name,n\rzoé,1",
        "\n\"name\",\"n\"\n\n\"zoé\",\"1\"\n  \n",
        "name;n\nzoé;1\n",
        "name\tn\nzoé\t1\n",
        "sep=;\r\nname;n\r\nzoé;1\r\n",
    ];
    for contents in texts.map(Vec::from).into_iter().chain([utf16(clean)]) {
        read("t.csv", &contents, READ_CSV).prints("[row(name,n),row(zoé,1)]");
    }
}

#[test]
fn bad_tables_are_refused_with_the_place() {
    read("t.csv", b"a,b\n1,\"x\n", READ_CSV).reports(&["unclosed_quote", "t.csv:2:3"]);
    read("t.csv", b"a,b\n1,2,3\n", READ_CSV).reports(&["line 2 of t.csv", "match_arity(false)"]);
    read("t.csv", b"a\nzo\xe9\n", READ_CSV).reports(&["t.csv:2:3", "windows-1252"]);
    let goal = "csv_read_file('t.csv', X, [encoding('windows-1252')])";
    read("t.csv", b"a\nzo\xe9\n", goal).prints("[row(a),row(zoé)]");
}

#[test]
fn saved_json_reads_as_the_clean_one() {
    let clean = r#"{"k":["é",1]}"#;
    let texts = [clean, "\u{feff}{\r\n\t\"k\": [\"\\u00e9\", 1,], // note\r\n/* more */}"];
    for contents in texts.map(Vec::from).into_iter().chain([utf16(clean)]) {
        read("t.json", &contents, READ_JSON).prints("json([k=[é,1]])");
    }
}

#[test]
fn bad_json_is_refused_with_the_place() {
    read("t.json", b"{\n 'k': 1}", READ_JSON).reports(&["double_quotes", "t.json:2:2"]);
    read("t.json", &[b'['; 1 << 20], READ_JSON).reports(&["nested_too_deeply", "t.json:1:1001"]);
}
