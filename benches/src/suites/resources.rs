//! Programs on resources, beside plain Prolog for the same problems, here and on the peers.

use crate::Result;
use crate::lab::{Figure, Lab, ratio};
use crate::program::Program;
use crate::report::{Bound, Report, geometric_mean, mean_speed};
use crate::system::System::{Auto, Emu, Gplc, Jit, Swipl};

pub const LIGHT: &str = include_str!("../../programs/resources/light.tllp");

struct Problem {
    name: &'static str,
    goal: &'static str,
    example: &'static str,
    /// Plain Prolog that keeps in lists what the example keeps in resources.
    lists: Option<&'static str>,
    /// The target for our speed against `lists` on gplc.
    bound: Bound,
    /// Faster plain Prolog, where we know of any.
    tuned: Option<&'static str>,
}

const PROBLEMS: [Problem; 8] = [
    Problem {
        name: "queens",
        goal: "solutions(10, Answer)",
        example: include_str!("../../../examples/queens.tllp"),
        lists: Some(include_str!("../../programs/plain/queens_lists.pl")),
        bound: Bound::AtLeast(3.0),
        tuned: Some(include_str!("../../programs/plain/queens_tuned.pl")),
    },
    Problem {
        name: "knight",
        goal: "tour(6, Answer)",
        example: include_str!("../../../examples/knight.tllp"),
        lists: Some(include_str!("../../programs/plain/knight_lists.pl")),
        bound: Bound::AtLeast(3.0),
        tuned: Some(include_str!("../../programs/plain/knight_tuned.pl")),
    },
    Problem {
        name: "hamilton",
        goal: "paths(14, Answer)",
        example: include_str!("../../../examples/hamilton.tllp"),
        lists: Some(include_str!("../../programs/plain/hamilton_lists.pl")),
        bound: Bound::None,
        tuned: Some(include_str!("../../programs/plain/hamilton_tuned.pl")),
    },
    Problem {
        name: "petri",
        goal: "workshop(2000, Answer)",
        example: include_str!("../../../examples/petri.tllp"),
        lists: Some(include_str!("../../programs/plain/petri_lists.pl")),
        bound: Bound::AtLeast(4.0),
        tuned: None,
    },
    Problem {
        name: "planner",
        goal: "invert(8, Answer)",
        example: include_str!("../../../examples/planner.tllp"),
        lists: Some(include_str!("../../programs/plain/planner_lists.pl")),
        bound: Bound::AtLeast(4.0),
        tuned: None,
    },
    Problem {
        name: "light",
        goal: "colour_after(1000000, Answer)",
        example: LIGHT,
        lists: None,
        bound: Bound::None,
        tuned: Some(include_str!("../../programs/plain/light_tuned.pl")),
    },
    Problem {
        name: "latin",
        goal: "squares(5, Answer)",
        example: include_str!("../../programs/resources/latin.tllp"),
        lists: None,
        bound: Bound::None,
        tuned: Some(include_str!("../../programs/plain/latin_tuned.pl")),
    },
    Problem {
        name: "colouring",
        goal: "colourings(20, Answer)",
        example: include_str!("../../programs/resources/colouring.tllp"),
        lists: None,
        bound: Bound::None,
        tuned: Some(include_str!("../../programs/plain/colouring_tuned.pl")),
    },
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let (mut rows, mut plain_rows, mut lags) = (vec![], vec![], vec![]);
    for Problem { name, goal, example, lists, bound, tuned } in PROBLEMS {
        let row = lab.compare(&format!("{name}, resources"), |system| {
            system.is_ours().then(|| Program::computing(system, example, goal))
        });
        let [lists, tuned] = [("lists", lists), ("tuned Prolog", tuned)].map(|(kind, text)| {
            lab.compare(&format!("{name}, {kind}"), |system| {
                let text = text.filter(|_| matches!(system, Auto | Gplc | Swipl))?;
                Some(Program::computing(system, text, goal))
            })
        });
        lab.check_answers([&row, &lists, &tuned]);
        let time = row.get(Figure::Warm, Auto);
        let best_plain =
            [&tuned, &lists].iter().filter_map(|it| it.get(Figure::Warm, Auto)).reduce(f64::min);
        let lag = ratio(time, best_plain);
        report.target(&format!("{name}: time ÷ the best plain version's"), lag, Bound::AtMost(1.5));
        let speed = ratio(lists.get(Figure::Warm, Gplc), time);
        report.target(&format!("{name}: speed against lists on gplc"), speed, bound);
        lags.extend(lag);
        rows.push(row);
        plain_rows.extend([lists, tuned]);
    }
    report.target(
        "Time ÷ the best plain version's, geometric mean",
        geometric_mean(lags),
        Bound::AtMost(1.0),
    );
    let speed = mean_speed(&rows, Jit, Emu);
    report.target("Speed of jit against emu, geometric mean", speed, Bound::AtLeast(3.0));
    report.auto_target(&rows);
    rows.extend(plain_rows);
    report.all_tables(&rows);
    Ok(report)
}
