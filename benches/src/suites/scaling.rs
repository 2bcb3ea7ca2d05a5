//! Big inputs: time that must grow linearly, and memory that must not grow at all.

use super::{life, resources};
use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{Auto, Jit, Swipl};

const RESOURCES: &str = include_str!("../../programs/scaling/resources.tllp");
const CHURN: &str = include_str!("../../programs/scaling/churn.pl");
const LOOK_UP: &str = include_str!("../../programs/scaling/look_up.pl");

/// How much more than proportional growth still counts as linear: a bigger run misses the caches.
const LINEAR: f64 = 1.5;

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let mut rows = vec![];
    for (what, text, small, big, growth) in [
        ("generations", life::EXAMPLE, "life(soup, 32, 100", "life(soup, 32, 1000", 10.0),
        ("area", life::EXAMPLE, "life(soup, 40, 50", "life(soup, 120, 50", 9.0),
        ("live resources", RESOURCES, "hoard(100000", "hoard(1000000", 10.0),
        ("ticks", RESOURCES, "relay(100000", "relay(1000000", 10.0),
    ] {
        let [small, big] = [small, big].map(|call| {
            let program = Program::computing(Jit, text, &format!("{call}, Answer)"));
            lab.compare(&format!("{call})"), |system| (system == Jit).then(|| program.clone()))
        });
        for (figure, name) in [(Figure::Warm, "time"), (Figure::Memory, "memory")] {
            let measured = ratio(big.get(figure, Jit), small.get(figure, Jit));
            let what = format!("Growth of {name} with {growth} times the {what}");
            report.target(&what, measured, Bound::AtMost(growth * LINEAR));
        }
        rows.extend([small, big]);
    }
    for (name, text, goal, most) in [
        ("10 GB of garbage", CHURN, "garbage(625000)", 100.0),
        ("ten million assertz and retract", CHURN, "count(10000000)", 100.0),
        ("a hundred million ticks", resources::LIGHT, "colour_after(100000000, _)", 64.0),
        ("100,000 generations of Life", life::EXAMPLE, "life(soup, 32, 100000, _)", 64.0),
    ] {
        let row = lab.compare(name, |s| (s == Auto).then(|| Program::whole("pl", text, goal)));
        let what = format!("Peak memory with {name}, MB");
        report.target(&what, row.get(Figure::Memory, Auto), Bound::AtMost(most));
        rows.push(row);
    }
    rows.push(facts(lab, &mut report));
    report.tables(&rows, &[Figure::Warm, Figure::Process, Figure::Memory]);
    Ok(report)
}

fn facts(lab: &mut Lab, report: &mut Report) -> Row {
    const COUNT: u64 = 1_000_000;
    let row = lab.compare("a million facts", |system| {
        matches!(system, Auto | Swipl).then(|| {
            let facts = (0..COUNT).map(|n| format!("fact({n}, {}).\n", n * 7919 % COUNT));
            let text = facts.chain([LOOK_UP.to_owned()]).collect::<String>();
            Program::whole("pl", &text, &format!("look_up({COUNT})"))
        })
    });
    let what =
        "Speed against swipl, loading a million facts and finding each by its second argument";
    report.target(what, row.speed(Figure::Process, Auto, Swipl), Bound::AtLeast(1.0));
    row
}
