//! Forum: what the analysis gains on sorting by merging, and what it costs.

use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::Auto;

const SORT: &str = include_str!("../../../examples/merge_sort.forum");
const DRIVER: &str = "
sorts(1, List) :- sort(List, Sorted), write(Sorted).
sorts(N, List) :- N > 1, sort(List, _), Left is N - 1, sorts(Left, List).
";
const REPEATS: u32 = 20_000;

/// Sorts a shuffle of `length` numbers, `count` times in one process.
fn sorts(lab: &mut Lab, name: &str, length: u32, count: u32, flags: &[&'static str]) -> Row {
    let list: Vec<u32> = (1..=length).map(|n| n * 37 % 101).collect();
    let goal = format!("sorts({count}, {list:?})");
    let program = Program::whole("forum", &[SORT, DRIVER].concat(), &goal);
    let program = Program { flags: flags.into(), ..program };
    lab.compare(name, |system| (system == Auto).then(|| program.clone()))
}

pub fn run(lab: &mut Lab) -> Result<Report> {
    let rows = [
        sorts(lab, "sort 7, unpruned", 7, 1, &["--no-analysis"]),
        sorts(lab, &format!("sort 7, {REPEATS} times"), 7, REPEATS, &[]),
        sorts(lab, "sort 100", 100, 1, &[]),
        sorts(lab, "sort nothing", 0, 1, &[]),
    ];
    lab.check_answers(&rows[..2]);
    let [unpruned, repeated, hundred, nothing] =
        rows.each_ref().map(|row| row.get(Figure::Process, Auto));
    let gain = ratio(unpruned, ratio(repeated, Some(REPEATS.into())));
    let mut report = Report::default();
    report.target("Sorting 7 elements: time unpruned ÷ pruned", gain, Bound::AtLeast(1000.0));
    report.target("Sorting 100 elements, ms", hundred, Bound::AtMost(1000.0));
    report.target("Starting, analysing and sorting nothing, ms", nothing, Bound::AtMost(50.0));
    report.tables(&rows, &[Figure::Process]);
    Ok(report)
}
