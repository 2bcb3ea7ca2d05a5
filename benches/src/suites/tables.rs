//! Tabled programs, as whole processes.

use crate::Result;
use crate::lab::{Figure, Lab, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{Auto, Gplc, Swipl};

/// Each defines `work(-Answer)`.
const PROGRAMS: [(&str, &str); 4] = [
    ("closure", include_str!("../../programs/tables/closure.pl")),
    ("knapsack", include_str!("../../programs/tables/knapsack.pl")),
    ("shortest", include_str!("../../programs/tables/shortest.pl")),
    ("chart", include_str!("../../programs/tables/chart.pl")),
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let rows = PROGRAMS.map(|(name, text)| {
        let program = Program::whole("pl", text, "work(Answer), write(Answer), nl");
        let row = lab.compare(name, |system| (system != Gplc).then(|| program.clone()));
        let speed = row.speed(Figure::Process, Auto, Swipl);
        report.target(&format!("{name}: speed against swipl"), speed, Bound::AtLeast(4.0));
        let memory = ratio(row.get(Figure::Memory, Auto), row.get(Figure::Memory, Swipl));
        report.target(&format!("{name}: memory ÷ swipl's"), memory, Bound::AtMost(1.0));
        row
    });
    report.tables(&rows, &[Figure::Process, Figure::Memory]);
    Ok(report)
}
