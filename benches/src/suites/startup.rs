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
    let mut rows = Vec::from(rows);
    for clauses in [100, 1_000, 10_000, 100_000] {
        let program = Program::whole("pl", &many_predicates(clauses / 2), "main");
        let row = lab.compare(&format!("{clauses} clauses once"), |system| {
            matches!(system, Auto | Swipl).then(|| program.clone())
        });
        for (what, figure, most) in
            [("Time", Figure::Process, 1.0), ("Memory", Figure::Memory, 3.0)]
        {
            report.target(
                &format!("{what} of auto ÷ swipl on {}", row.name),
                row.speed(figure, Swipl, Auto),
                Bound::AtMost(most),
            );
        }
        rows.push(row);
    }
    report.tables(&rows, &[Figure::Process, Figure::Memory]);
    Ok(report)
}

/// So many predicates of two clauses, each of which is called once.
fn many_predicates(count: usize) -> String {
    let predicate = |n| {
        format!(
            "p{n}([], A, A).\np{n}([X|Xs], A, R) :- ( X > 1 -> B is A + X * {n} ; B = A ), p{n}(Xs, B, R).\n"
        )
    };
    let main = format!(
        "main :- aggregate_all(sum(R), (between(1, {count}, I), atom_concat(p, I, P), call(P, [1, 2], 0, R)), S), write(S), nl.\n"
    );
    (1..=count).map(predicate).chain([main]).collect()
}
