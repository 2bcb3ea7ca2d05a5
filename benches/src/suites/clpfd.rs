//! Finite-domain models, beside SWI-Prolog's `library(clpfd)` and GNU Prolog's compiled solver.
//!
//! Every system gets the same constraints and the same search.

use crate::Result;
use crate::lab::{Figure, Lab};
use crate::program::Program;
use crate::report::{Bound, Report, mean_speed};
use crate::system::System::{self, Auto, Gplc, Swipl};

const LIBRARY: &str = include_str!("../../programs/clpfd/library.pl");
const GNU: &str = include_str!("../../programs/clpfd/gnu.pl");

macro_rules! models {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../programs/clpfd/", $name, ".pl")))),*]
    };
}

/// Each defines `work(-Answer)`.
const MODELS: [(&str, &str); 13] = models![
    "queens",
    "queens_ff",
    "sudoku",
    "alphametic",
    "fractions",
    "magic_series",
    "magic_square",
    "golomb",
    "langford",
    "job_shop",
    "assignment",
    "schur",
    "knapsack"
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let rows = MODELS.map(|(name, model)| {
        lab.compare(name, |system| {
            matches!(system, Auto | Gplc | Swipl).then(|| program(system, model))
        })
    });
    for (baseline, least) in [(Swipl, 30.0), (Gplc, 1.0)] {
        let what = format!("Speed of auto against {}, geometric mean", baseline.name());
        report.target(&what, mean_speed(&rows, Auto, baseline), Bound::AtLeast(least));
    }
    report.tables(&rows, &[Figure::Warm, Figure::Process]);
    Ok(report)
}

fn program(system: System, model: &str) -> Program {
    let text = match system {
        Gplc => format!("{GNU}\n{}", model.replace("#<==>", "#<=>")),
        _ => format!("{LIBRARY}\n{model}"),
    };
    Program::computing(system, &text, "work(Answer)")
}
