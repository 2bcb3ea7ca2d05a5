//! `run --timeline`.

use crate::support::{Mode, Run};
use std::fs;

/// The page of a program, which must be the same on every engine.
#[track_caller]
fn page(program: &str, status: i32) -> String {
    let run = Run::program(program).args(&["--timeline", "out.html"]);
    let page = |mode| {
        assert_eq!(run.on(mode).status, Ok(status));
        fs::read_to_string(run.path("out.html")).expect("the page")
    };
    let mut pages: Vec<String> = Mode::all().into_iter().map(page).collect();
    pages.dedup();
    assert_eq!(pages.len(), 1, "the engines differ");
    pages.remove(0)
}

#[track_caller]
fn assert_row(page: &str, term: &str, parts: &[&str]) {
    let rows: Vec<_> =
        page.lines().filter(|it| it.contains(&format!("<th title=\"{term}\">"))).collect();
    assert!(
        rows.len() == 1 && parts.iter().all(|part| rows[0].contains(part)),
        "{term}: {rows:#?}"
    );
}

#[test]
fn a_row_says_when_its_resource_was_added_usable_and_consumed() {
    let page =
        page("main :- ! map -<>\n @ (@ # t(1), (a & b), c) -<> @ (a, erase, @ @ (t(_), map)).", 0);
    assert_row(
        &page,
        "t(1)",
        &["added at tick 0", "usable from tick 2 to 3", "consumed at tick 3", "test.tllp:2"],
    );
    assert_row(&page, "map", &["usable from tick 0 to 3", "used at tick 3"]);
    assert_row(&page, "a", &["usable at tick 1", "consumed at tick 1"]);
    assert_row(&page, "b", &["the other choice"]);
    assert_row(&page, "c", &["erased"]);
    assert!(
        page.contains("<option value=\"t/1\">")
            && !page.contains("http")
            && !page.contains("cut short")
    );
}

#[test]
fn what_backtracking_undoes_is_not_shown() {
    let page = page("main :- undone -<> fail.\nmain :- # a -<> (\\+ \\+ a, @ a), halt.", 0);
    assert_row(&page, "a", &["consumed at 1"]);
    assert!(!page.contains("undone") && !page.contains("consumed at tick 0"));
}

#[test]
fn a_failed_run_shows_its_longest_attempt() {
    let page = page("main :- (a, b) -<> a.\nmain :- c -<> true.", 1);
    assert_row(&page, "b", &["left unconsumed"]);
    assert!(page.contains("the attempt that did most"));
}

#[test]
fn terms_stay_text() {
    let page = page("main :- '\"><img>'('</script><script>&') -<> erase.", 0);
    assert!(page.contains("&lt;/script&gt;&lt;script&gt;&amp;") && !page.contains("<img"));
    assert_eq!(page.matches("<script>").count(), 1);
}

#[test]
fn a_long_run_is_cut_short_and_says_so() {
    let program = "main :- go(2500). go(0) :- !. go(N) :- M is N - 1, t(N) -<> (t(_), @ go(M)).";
    let page = page(program, 0);
    assert!(page.contains("cut short: only the first 2000 of its 2500 resources"));
    assert_eq!(page.matches("<tr data-predicate").count(), 2000);
}

#[test]
fn a_page_that_cannot_be_written_stops_the_run_before_it_starts() {
    for path in ["absent/out.html", ".", "test.tllp"] {
        let run = Run::program("main :- write(ran).").args(&["--timeline", path]);
        run.once().assert(2, "", &["cannot write", path]);
    }
}

#[test]
fn steps_stand_in_for_ticks_when_none_passes() {
    let page = page("main :- (a, ! m) -<> b -<> (m, b, m, a).", 0);
    assert!(page.contains("the axis counts steps") && !page.contains("<svg"));
    assert_row(&page, "b", &["added at step 2", "usable from step 2 to 4", "consumed at step 4"]);
    assert_row(&page, "m", &["used at step 3", "used at step 5"]);
}

#[test]
fn many_rows_get_a_curve_for_each_predicate() {
    let program = "main :- go(3000). go(0) :- !, erase.
        go(N) :- M is N - 1, (t, t, # kept) -<> (t, t, @ go(M)).";
    let page = page(program, 0);
    assert!(page.contains("<code>t/0</code>: up to 2 usable, from tick 0 to 2999"));
    assert!(page.contains("<code>kept/0</code>: up to 3000 usable"));
}
