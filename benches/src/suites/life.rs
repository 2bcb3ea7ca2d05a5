//! Life on timed resources, beside other ways to keep its cells.

use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{self, Auto, Emu, Gplc, Jit, Swipl};

pub const EXAMPLE: &str = include_str!("../../../examples/life.tllp");
const SEEDS: &str = include_str!("../../programs/life/seeds.pl");
const RULES: &str = include_str!("../../programs/life/rules.pl");
const DYNAMIC: [&str; 3] = [SEEDS, RULES, include_str!("../../programs/life/dynamic.pl")];
const ARGUMENT: [&str; 3] = [SEEDS, RULES, include_str!("../../programs/life/argument.tllp")];
const NEIGHBOURS: [&str; 2] = [SEEDS, include_str!("../../programs/life/neighbours.tllp")];
const LIST: [&str; 3] = [SEEDS, RULES, include_str!("../../programs/life/list.pl")];
const ROWS: [&str; 2] = [SEEDS, include_str!("../../programs/life/rows.pl")];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let soup = soup(lab, &mut report);
    report.tables(&soup, &[Figure::Process, Figure::Memory]);
    let gliders = [10, 50].map(|generations| glider(lab, &mut report, generations));
    report.tables(gliders.as_flattened(), &[Figure::Warm]);
    Ok(report)
}

/// A big board, each system's whole process.
fn soup(lab: &mut Lab, report: &mut Report) -> [Row; 4] {
    let goal = "life(soup, 64, 400, Population), write(Population), nl";
    let mut version = |name: &str, texts: &[&str], runs_on: fn(System) -> bool| {
        let program = Program::whole("pl", &texts.concat(), goal);
        lab.compare(&format!("life 64×64×400, {name}"), |s| runs_on(s).then(|| program.clone()))
    };
    let rows = [
        version("timed resources", &[EXAMPLE], System::is_ours),
        version("neighbours in a list", &NEIGHBOURS, System::is_ours),
        version("dynamic facts", &DYNAMIC, |system| matches!(system, Jit | Swipl)),
        version("rows as lists", &ROWS, |system| matches!(system, Jit | Gplc | Swipl)),
    ];
    lab.check_answers(&rows);
    let [timed, neighbours, dynamic, lists] = &rows;
    for (what, row, system, bound) in [
        ("dynamic facts on swipl", dynamic, Swipl, Bound::AtLeast(20.0)),
        ("the emulator", timed, Emu, Bound::AtLeast(3.0)),
        ("rows as lists on gplc", lists, Gplc, Bound::None),
    ] {
        let speed = ratio(row.get(Figure::Process, system), timed.get(Figure::Process, Auto));
        report.target(&format!("64×64×400: speed against {what}"), speed, bound);
    }
    let speed = ratio(dynamic.get(Figure::Process, Swipl), neighbours.get(Figure::Process, Auto));
    let what = "64×64×400, neighbours in a list: speed against dynamic facts on swipl";
    report.target(what, speed, Bound::AtLeast(12.0));
    report.auto_target(&rows);
    rows
}

/// The comparison of the TLLP paper's Table 1, with all three versions on our native code.
fn glider(lab: &mut Lab, report: &mut Report, generations: u32) -> [Row; 3] {
    let goal = format!("life(glider, 20, {generations}, Answer)");
    let versions = [
        ("timed resources", &[EXAMPLE][..]),
        ("time as an argument", &ARGUMENT),
        ("a list", &LIST),
    ];
    let rows = versions.map(|(name, texts)| {
        lab.compare(&format!("life 20×20×{generations}, {name}"), |system| {
            (system == Jit).then(|| Program::computing(system, &texts.concat(), &goal))
        })
    });
    lab.check_answers(&rows);
    for (row, (name, _)) in rows.iter().zip(versions).skip(1) {
        let speed = ratio(row.get(Figure::Warm, Jit), rows[0].get(Figure::Warm, Jit));
        report.target(&format!("20×20×{generations}: speed against {name}"), speed, Bound::None);
    }
    rows
}
