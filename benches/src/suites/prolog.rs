//! The classic Prolog benchmarks, read from where Debian's `gprolog-doc` puts them.

use std::fs;
use std::path::Path;

use crate::lab::{Figure, Lab, Row};
use crate::program::{Program, Timing};
use crate::report::{Bound, Report, geometric_mean, mean_speed, slowest};
use crate::system::System::{self, Aot, Auto, Emu, Gplc, Jit, Swipl};
use crate::{Result, chart};

const FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

const NAMES: &str = "boyer browse cal chat_parser crypt ham meta_qsort poly_10 qsort queens \
                     queensn reducer sendmore tak zebra";

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let mut rows = vec![];
    for name in NAMES.split_whitespace() {
        let Some(text) = source(name)? else { return Ok(report) };
        rows.push(lab.compare(name, |system| Some(program(name, &text, system))));
    }
    for (baseline, mean, least) in
        [(Gplc, Bound::AtLeast(6.0), Bound::AtLeast(2.5)), (Swipl, Bound::None, Bound::None)]
    {
        let speed = |row: &Row| row.speed(Figure::Repeated, Auto, baseline);
        let what = format!("Speed of auto against {} in a run of a second", baseline.name());
        let measured = geometric_mean(rows.iter().filter_map(speed));
        report.target(&format!("{what}, geometric mean"), measured, mean);
        if let Some((worst, name)) = slowest(&rows, speed) {
            report.target(&format!("{what}, at worst ({name})"), Some(worst), least);
        }
    }
    for (system, baseline, bound) in [
        (Jit, Gplc, Bound::None),
        (Jit, Emu, Bound::AtLeast(4.0)),
        (Emu, Swipl, Bound::AtLeast(1.0)),
        (Aot, Jit, Bound::AtLeast(0.9)),
    ] {
        let what =
            format!("Warm speed of {} against {}, geometric mean", system.name(), baseline.name());
        report.target(&what, mean_speed(&rows, system, baseline), bound);
    }
    if let Some(tak) = rows.iter().find(|row| row.name == "tak") {
        native_targets(&mut report, tak, 10.0);
    }
    report.auto_target(&rows);
    report.all_tables(&rows);
    report.chart = chart::speeds(&rows);
    Ok(report)
}

/// The targets of a program that native code should excel at.
pub fn native_targets(report: &mut Report, row: &Row, against_gplc: f64) {
    for (baseline, least) in [(Gplc, against_gplc), (Emu, 3.0)] {
        let what = format!("Speed of jit against {} on {}", baseline.name(), row.name);
        report.target(&what, row.speed(Figure::Warm, Jit, baseline), Bound::AtLeast(least));
    }
}

/// A program without the package's own driver, or nothing if the package is missing.
pub fn source(name: &str) -> Result<Option<String>> {
    if !Path::new(FOLDER).is_dir() {
        eprintln!("gprolog-doc is not installed: its programs are skipped");
        return Ok(None);
    }
    let bytes = fs::read(format!("{FOLDER}/{name}.pl"))?;
    let text = String::from_utf8_lossy(&bytes).replace(":- include(common).", "");
    // SWI-Prolog would compile chat_parser's calls of its own string/1 as a type test.
    Ok(Some(if name == "chat_parser" { text.replace("string(", "sentence_words(") } else { text }))
}

fn program(name: &str, text: &str, system: System) -> Program {
    // These three print nothing by themselves, so there would be no answer to compare.
    let answer = match name {
        "browse" => {
            "benchmark(true), init(9, 3, 2, [[a], [b]], S), randomize(S, R, 21), \
                     numbervars(R, 0, Variables), write(Variables), nl"
        }
        "chat_parser" => {
            "forall((sentence_words(S), determinate_say(S, Tree)), \
                          (numbervars(Tree, 0, Variables), write(S-Variables), nl))"
        }
        "poly_10" => "test_poly(P), poly_exp(10, P, Power), write(Power), nl",
        _ => "benchmark(true)",
    };
    let mut program = Program::driven(system, text, "benchmark(false)", answer);
    if system != Aot {
        program.timing = Timing::Repeated;
    }
    if name == "reducer" && system == Swipl {
        // It takes lists apart as '.'/2.
        program.flags.push("--traditional");
    }
    program
}
