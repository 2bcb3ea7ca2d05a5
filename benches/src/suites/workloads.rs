//! Our own Prolog programs, for the kinds of work that the classic ones leave out.

use super::prolog::native_targets;
use crate::Result;
use crate::lab::Lab;
use crate::program::Program;
use crate::report::{Bound, Report, mean_speed};
use crate::system::System::{Gplc, Jit, Swipl};

/// Each defines `work(-Answer)`.
const PROGRAMS: [(&str, &str); 6] = [
    ("nrev", include_str!("../../programs/workloads/nrev.pl")),
    ("floats", include_str!("../../programs/workloads/floats.pl")),
    ("trees", include_str!("../../programs/workloads/trees.pl")),
    ("assert", include_str!("../../programs/workloads/assert.pl")),
    ("findall_sort", include_str!("../../programs/workloads/findall_sort.pl")),
    ("exceptions", include_str!("../../programs/workloads/exceptions.pl")),
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let rows = PROGRAMS.map(|(name, text)| {
        lab.compare(name, |system| Some(Program::computing(system, text, "work(Answer)")))
    });
    let mut report = Report::default();
    for baseline in [Gplc, Swipl] {
        let what = format!("Speed of jit against {}, geometric mean", baseline.name());
        report.target(&what, mean_speed(&rows, Jit, baseline), Bound::None);
    }
    let [nrev, ..] = &rows;
    native_targets(&mut report, nrev, 6.0);
    report.auto_target(&rows);
    report.all_tables(&rows);
    Ok(report)
}
