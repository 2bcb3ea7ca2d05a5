//! The constraint examples, beside the same programs on SWI-Prolog's `library(clpq)`.

use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{Auto, Emu, Jit, Swipl};

struct Benchmark {
    name: &'static str,
    /// How often a process runs `main`: so often that loading and compiling count for little.
    runs: u32,
    prolog: &'static str,
    cfl: Option<&'static str>,
}

const BENCHMARKS: [Benchmark; 3] = [
    Benchmark {
        name: "loan",
        runs: 20,
        prolog: include_str!("../../programs/constraints/loan.pl"),
        cfl: Some(include_str!("../../../examples/loan.cfl")),
    },
    Benchmark {
        name: "resistors",
        runs: 1000,
        prolog: include_str!("../../programs/constraints/resistors.pl"),
        cfl: Some(include_str!("../../../examples/resistors.cfl")),
    },
    Benchmark {
        name: "schedule",
        runs: 30,
        prolog: include_str!("../../programs/constraints/schedule.pl"),
        cfl: None,
    },
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let rows: Vec<Row> = BENCHMARKS.iter().flat_map(|it| measure(lab, it, &mut report)).collect();
    report.tables(&rows, &[Figure::Process, Figure::Memory]);
    Ok(report)
}

/// A row for each language and solver mode. SWI-Prolog is in the first.
fn measure(lab: &mut Lab, benchmark: &Benchmark, report: &mut Report) -> Vec<Row> {
    let goal = format!("\\+ (between(1, {}, _), \\+ main)", benchmark.runs);
    let sources = [("pl", benchmark.prolog)].into_iter().chain(benchmark.cfl.map(|it| ("cfl", it)));
    let mut rows: Vec<Row> = Vec::new();
    for (extension, text) in sources {
        for (solver, bound) in [("inline", Bound::AtLeast(5.0)), ("process", Bound::None)] {
            let peer = Program::whole(extension, text, &goal);
            let ours = Program { flags: vec!["--solver", solver], ..peer.clone() };
            let name = format!("{}.{extension}, {solver}", benchmark.name);
            let row = lab.compare(&name, |system| match system {
                Jit | Auto | Emu => Some(ours.clone()),
                Swipl if rows.is_empty() => Some(peer.clone()),
                _ => None,
            });
            let theirs = rows.first().unwrap_or(&row).get(Figure::Process, Swipl);
            let speed = ratio(theirs, row.get(Figure::Process, Auto));
            report.target(&format!("Speed of auto against swipl on {name}"), speed, bound);
            rows.push(row);
        }
    }
    lab.check_answers(&rows);
    rows
}
