//! Labelling gives its answers in the order that SWI-Prolog does.

use super::program;
use crate::random::{Rng, seeds};
use std::process::Command;

const MAIN: &str =
    "main :- forall(search(Xs, Goal), ( findall(Xs, Goal, Answers), write(Answers), nl )).\n";

/// Which variable comes next can depend on how much a solver propagates. So an option that looks at
/// domains gets only disequalities, with which there is one thing to do.
fn search(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let mut goals = Vec::new();
    for name in ["X", "Y", "Z"] {
        let low = rng.below(7) as i64 - 4;
        let (high, extra) = (low + 1 + rng.below(3) as i64, rng.below(9) as i64 - 4);
        goals.push(format!("{name} in ({low})..({high}) \\/ ({extra})"));
    }
    let selection = rng.word("leftmost leftmost ff ffc min max");
    let constraints = match selection {
        "leftmost" => "X+Y#>=Z X*Y#\\=Z abs(X-Y)#=<Z+2 X#<Y#\\/Y#<Z all_distinct([X,Y,Z])",
        "ffc" => "true",
        _ => "true X#\\=Y Y#\\=Z+1 all_different([X,Y,Z])",
    };
    goals.push(rng.word(constraints).to_owned());
    let (order, branching) = (rng.word("up down"), rng.word("step enum bisect"));
    let objectives = match selection {
        "leftmost" => rng.pick(&["", ", min(X + Y)", ", max(Y * Z)", ", max(Z), min(X - Y)"]),
        _ => "",
    };
    let options = format!("{selection}, {order}, {branching}{objectives}");
    format!("search([X, Y, Z], ({}, labeling([{options}], [X, Y, Z]))).\n", goals.join(", "))
}

#[test]
fn is_that_of_swi_prolog() {
    if Command::new("swipl").arg("--version").output().is_err() {
        return eprintln!("skipped: swipl is not installed");
    }
    let searches: String = seeds(150).map(search).collect();
    let run = program(&format!("{MAIN}{searches}")).goal("main");
    let mut swipl = Command::new("swipl");
    swipl.args(["-q", "-f", "none", "-g", "main", "-t", "halt"]).arg(run.path("test.pl"));
    let expected = run.execute(swipl).stdout;
    assert_eq!(expected.lines().count(), searches.lines().count());
    run.once().prints(&expected);
}
