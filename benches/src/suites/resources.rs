//! The TLLP examples on our engines, beside plain Prolog for the same problems on the peers.

use crate::Result;
use crate::lab::{Figure, Lab, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{self, Gplc, Jit};

struct Problem {
    name: &'static str,
    goal: &'static str,
    example: &'static str,
    /// Plain Prolog that keeps in lists what the example keeps in resources.
    lists: &'static str,
    /// The target for our speed against `lists` on gplc.
    bound: Bound,
    /// Faster plain Prolog, where we know of any.
    tuned: Option<&'static str>,
}

const PROBLEMS: [Problem; 5] = [
    Problem {
        name: "queens",
        goal: "solutions(10, Answer)",
        example: include_str!("../../../examples/queens.tllp"),
        lists: include_str!("../../programs/plain/queens_lists.pl"),
        bound: Bound::AtLeast(3.0),
        tuned: Some(include_str!("../../programs/plain/queens_tuned.pl")),
    },
    Problem {
        name: "knight",
        goal: "tour(6, Answer)",
        example: include_str!("../../../examples/knight.tllp"),
        lists: include_str!("../../programs/plain/knight_lists.pl"),
        bound: Bound::AtLeast(3.0),
        tuned: Some(include_str!("../../programs/plain/knight_tuned.pl")),
    },
    Problem {
        name: "hamilton",
        goal: "paths(14, Answer)",
        example: include_str!("../../../examples/hamilton.tllp"),
        lists: include_str!("../../programs/plain/hamilton_lists.pl"),
        bound: Bound::None,
        tuned: Some(include_str!("../../programs/plain/hamilton_tuned.pl")),
    },
    Problem {
        name: "petri",
        goal: "workshop(2000, Answer)",
        example: include_str!("../../../examples/petri.tllp"),
        lists: include_str!("../../programs/plain/petri_lists.pl"),
        bound: Bound::None,
        tuned: None,
    },
    Problem {
        name: "planner",
        goal: "invert(8, Answer)",
        example: include_str!("../../../examples/planner.tllp"),
        lists: include_str!("../../programs/plain/planner_lists.pl"),
        bound: Bound::None,
        tuned: None,
    },
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let mut rows = vec![];
    for Problem { name, goal, example, lists, bound, tuned } in PROBLEMS {
        let row = lab.compare(&format!("{name}, resources or lists"), |system| {
            Some(Program::computing(system, if system.is_ours() { example } else { lists }, goal))
        });
        let tuned_row = lab.compare(&format!("{name}, tuned Prolog"), |system| {
            let wanted = matches!(system, Jit | Gplc | System::Swipl);
            Some(Program::computing(system, tuned.filter(|_| wanted)?, goal))
        });
        lab.check_answers([&row, &tuned_row]);
        let what = format!("Speed of {name} on resources against");
        let speed = row.speed(Figure::Warm, Jit, Gplc);
        report.target(&format!("{what} lists on gplc"), speed, bound);
        let speed = ratio(tuned_row.get(Figure::Warm, Gplc), row.get(Figure::Warm, Jit));
        report.target(&format!("{what} tuned Prolog on gplc"), speed, Bound::None);
        rows.extend([row, tuned_row]);
    }
    report.auto_target(&rows);
    report.all_tables(&rows);
    Ok(report)
}
