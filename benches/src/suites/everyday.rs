//! Everyday jobs and small programs, as whole processes on the default engine.

use crate::Result;
use crate::lab::{Figure, Lab, Row};
use crate::program::Program;
use crate::report::{Bound, Report, geometric_mean, slowest};
use crate::system::System::{Auto, Swipl};

/// In each, `go(Name)` runs one clause of `w/2`.
const SOURCES: [&str; 2] = [
    include_str!("../../programs/everyday/jobs.pl"),
    include_str!("../../programs/everyday/programs.pl"),
];
const BIG_INTEGERS: [&str; 2] = ["bigint", "pidigits"];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut rows = Vec::new();
    for text in SOURCES {
        for (name, _) in text.lines().filter_map(|line| line.strip_prefix("w(")?.split_once(',')) {
            let program = Program::whole("pl", text, &format!("go({name})"));
            rows.push(
                lab.compare(name, |system| matches!(system, Auto | Swipl).then(|| program.clone())),
            );
        }
    }
    let mut report = Report::default();
    let speed = |row: &Row| row.speed(Figure::Process, Auto, Swipl);
    report.target(
        "Speed against swipl, geometric mean",
        geometric_mean(rows.iter().filter_map(speed)),
        Bound::AtLeast(3.5),
    );
    for (kind, is_big, least) in [("big integers", true, 0.8), ("the others", false, 1.2)] {
        let chosen = rows.iter().filter(|row| BIG_INTEGERS.contains(&&*row.name) == is_big);
        if let Some((worst, name)) = slowest(chosen, speed) {
            report.target(
                &format!("The worst of {kind} ({name})"),
                Some(worst),
                Bound::AtLeast(least),
            );
        }
    }
    report.tables(&rows, &[Figure::Process]);
    Ok(report)
}
