//! `--compat iso`, on a sample of each kind of difference from the usual mode.

use crate::support::Run;

#[test]
fn each_goal_prints_what_the_standard_says() {
    let rows = include_str!("iso.tsv")
        .lines()
        .skip(1)
        .filter_map(|row| row.split_once('\t')?.1.split_once('\t'));
    for (goal, expected) in rows {
        Run::new(&["run", "--compat", "iso"]).goal(goal).once().prints(&format!("{expected}\n"));
    }
}

#[test]
fn no_extension_of_the_syntax_is_read() {
    for term in [
        "f(a :- b)",
        "- = +",
        "1_000",
        "16'ff",
        "1r3",
        "1.0Inf",
        "`a`",
        "'\\e'",
        "'\t'",
        "(a -<> b)",
        "(dynamic a)",
    ] {
        let text = format!("p({term}).\nmain.\n");
        Run::source("a.pl", &text).once().prints("");
        Run::source("a.pl", &text)
            .args(&["--compat", "iso"])
            .once()
            .reports(&["syntax error", "a.pl:1:"]);
    }
}

#[test]
fn the_library_and_tllp_files_still_work() {
    let text = "main :- a -<> a, sub_string(12, 0, 1, _, S), atomic_list_concat([S, 2], A), writeq(A), nl.";
    Run::program(text).args(&["--compat", "iso"]).everywhere().prints("'12'\n");
}
