//! Short runs, where starting, loading and compiling are most of the time.

use super::prolog;
use crate::Result;
use crate::lab::{Figure, Lab};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::{Aot, Auto, Gplc, Swipl};

pub fn run(lab: &mut Lab) -> Result<Report> {
    let chat_parser = prolog::source("chat_parser")?;
    let rows = [
        lab.compare("hello", |_| Some(Program::whole("pl", "main :- write(hello), nl.\n", "main"))),
        lab.compare("chat_parser once", |_| {
            Some(Program::whole("pl", chat_parser.as_ref()?, "benchmark(true)"))
        }),
    ];
    let [hello, chat] = &rows;
    let mut report = Report::default();
    for (row, ours, peer, most) in
        [(hello, Auto, Swipl, 0.5), (hello, Aot, Gplc, 3.0), (chat, Auto, Swipl, 1.0)]
    {
        let what = format!("Time of {} ÷ {} on {}", ours.name(), peer.name(), row.name);
        report.target(&what, row.speed(Figure::Process, peer, ours), Bound::AtMost(most));
    }
    report.auto_target(&rows);
    report.tables(&rows, &[Figure::Process, Figure::Memory]);
    Ok(report)
}
