//! What coroutines, cleanup handlers and `setarg/3` cost the code that does not meet them.

use crate::Result;
use crate::lab::{Figure, Lab, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::Auto;

const FEATURES: &str = include_str!("../../programs/workloads/bystander.pl");
const PROGRAMS: [(&str, &str, &str); 2] = [
    ("fib(35)", include_str!("../../programs/workloads/fib.pl"), "fib(35, Answer)"),
    ("queens on resources", include_str!("../../../examples/queens.tllp"), "solutions(10, Answer)"),
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let mut rows = vec![];
    for (name, text, goal) in PROGRAMS {
        let mut measure = |how, text: &str, goal: &str| {
            lab.compare(&format!("{name}, {how}"), |system| {
                (system == Auto).then(|| Program::computing(system, text, goal))
            })
        };
        let alone = measure("alone", text, goal);
        let beside =
            measure("beside them", &[text, FEATURES].concat(), &format!("beside_features({goal})"));
        lab.check_answers([&alone, &beside]);
        let measured = ratio(beside.get(Figure::Warm, Auto), alone.get(Figure::Warm, Auto));
        report.target(&format!("Time of {name} beside them ÷ alone"), measured, Bound::AtMost(1.1));
        rows.extend([alone, beside]);
    }
    report.tables(&rows, &[Figure::Warm]);
    Ok(report)
}
