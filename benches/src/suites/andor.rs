//! ANDOR-II: what colouring costs, after Table 1 of its paper, and the memory of a long stream.

use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{Emu, Jit};

const APPEND: &str = include_str!("../../programs/andor/append.andor");
const COLOURED: &str = include_str!("../../programs/andor/coloured.andor");
const SPLIT: &str = include_str!("../../programs/andor/split.andor");
const PROLOG: &str = include_str!("../../programs/andor/append.pl");

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let rows = [appends(lab, &mut report), splits(lab, &mut report), streams(lab, &mut report)];
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    report.tables(&rows, &[Figure::Process, Figure::Memory]);
    Ok(report)
}

fn measure(lab: &mut Lab, name: &str, program: &Program) -> Row {
    lab.compare(name, |system| matches!(system, Jit | Emu).then(|| program.clone()))
}

/// An ANDOR-II program whose `goal` writes the variable `R`.
fn computing(extra: &str, goal: &str) -> Program {
    Program::whole("andor", &[APPEND, extra].concat(), &format!("{goal}, write(R), nl"))
}

fn jit_ratio(figure: Figure, row: &Row, baseline: &Row) -> Option<f64> {
    ratio(row.get(figure, Jit), baseline.get(figure, Jit))
}

fn appends(lab: &mut Lab, report: &mut Report) -> Vec<Row> {
    let prolog = Program::whole("pl", PROLOG, "appends(4000, R), write(R), nl");
    let rows = [
        measure(lab, "append, in a colour", &computing(COLOURED, "coloured_appends(4000, R)")),
        measure(lab, "append, no colours", &computing("", "appends(4000, R)")),
        measure(lab, "append, plain Prolog", &prolog),
    ];
    lab.check_answers(&rows);
    let [coloured, plain, prolog] = &rows;
    let what = "Append: time in a colour ÷ in a program without OR-predicates";
    report.target(what, jit_ratio(Figure::Process, coloured, plain), Bound::AtMost(1.05));
    let what = "Append: time in a colour ÷ in plain Prolog";
    report.target(what, jit_ratio(Figure::Process, coloured, prolog), Bound::None);
    rows.into()
}

fn splits(lab: &mut Lab, report: &mut Report) -> Vec<Row> {
    let summed = ["search", "hand"].map(|by| {
        let program = computing(SPLIT, &format!("balanced_by_{by}(4059, R)"));
        measure(lab, &format!("splits summed, by {by}"), &program)
    });
    lab.check_answers(&summed);
    let printed =
        [("search", "split(_List, F, B)"), ("hand", "splits(_List, [], S)")].map(|(by, goal)| {
            let program = Program::whole(
                "andor",
                &[APPEND, SPLIT].concat(),
                &format!("range(1, 2000, _List), {goal}"),
            );
            measure(
                lab,
                &format!("splits printed, by {by}"),
                &Program { flags: vec!["--all"], ..program },
            )
        });
    for (how, [search, hand]) in [("summed", &summed), ("printed", &printed)] {
        let what = format!("Every split of a list, {how}: time by search ÷ by hand");
        report.target(&what, jit_ratio(Figure::Process, search, hand), Bound::AtMost(2.0));
    }
    summed.into_iter().chain(printed).collect()
}

fn streams(lab: &mut Lab, report: &mut Report) -> Vec<Row> {
    let rows = [10, 100].map(|millions| {
        let program = computing(SPLIT, &format!("sum(S, 0, R), range(1, {millions}000000, S)"));
        measure(lab, &format!("stream of {millions} million"), &program)
    });
    let what = "Stream: memory for 100 million messages ÷ for 10 million";
    report.target(what, jit_ratio(Figure::Memory, &rows[1], &rows[0]), Bound::AtMost(1.5));
    rows.into()
}
