//! A search for cliffs: each family of built-ins, and each shape of source, at a size and at ten times that.

use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::Auto;

const BUILT_INS: &str = include_str!("../../programs/growth/built_ins.tllp");
const BUILT_IN_SIZE: usize = 10_000;
const MAX_GROWTH: f64 = 15.0;

/// A shape of source, the smaller size, and a program of a size whose `main` runs it all.
type Shape = (&'static str, usize, fn(usize) -> String);

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn clauses(count: usize, clause: impl Fn(usize) -> String, goal: &str) -> String {
    format!("{}.\nmain :- {goal}.", joined(count, ".\n", clause))
}

const SHAPES: [Shape; 14] = [
    ("facts", 20_000, |n| clauses(n, |i| format!("p({i}, f(x{i}))"), "p(5, _)")),
    ("predicates", 2000, |n| {
        clauses(n, |i| format!("p{i}(X) :- X > 0, p{}(X)", i + 1), "p0(1)") + &format!("\np{n}(_).")
    }),
    ("range guards", 75, |n| {
        clauses(n, |i| format!("p(X, {i}) :- X >= {i}, X < {}", i + 1), "p(5, _)")
    }),
    ("guards with cuts", 75, |n| clauses(n, |i| format!("p(X, {i}) :- X < {i}, !"), "p(5, _)")),
    ("type tests", 75, |n| clauses(n, |i| format!("p(X, Y) :- integer(X), Y == {i}"), "p(5, 5)")),
    ("keyed and open clauses", 75, |n| {
        let head =
            |i| [format!("p({i}, _, _)"), format!("p(_, {i}, _)"), format!("p(_, _, f({i}))")];
        clauses(n, |i| format!("{} :- q({i})", head(i)[i % 3]), "p(3, 4, 5)") + "\nq(_)."
    }),
    ("grammar rules", 75, |n| {
        clauses(n, |i| format!("p --> [a, b, {i}], p"), "\\+ phrase(p, [a, b, 1])")
    }),
    ("goals in a body", 140, |n| {
        format!(
            "main :- X0 = 0, {}.\nq(X, X).\nq(_, 0).",
            joined(n, ", ", |i| format!("q(X{i}, X{})", i + 1))
        )
    }),
    ("variables live across calls", 70, |n| {
        let calls = joined(n, ", ", |i| format!("q(X{i})"));
        format!("main :- {calls}, {calls}.\nq(1).\nq(2).")
    }),
    ("tests in a body", 100, |n| {
        format!(
            "main :- p(1).\np(X) :- {}.",
            joined(n, ", ", |i| format!("( X > {i} -> Y{i} = a ; Y{i} = b )"))
        )
    }),
    ("branches of a disjunction", 200, |n| {
        format!("main :- p(5).\np(X) :- {}.", joined(n, " ; ", |i| format!("X = {i}")))
    }),
    ("a chain of conditions", 19, |n| {
        format!(
            "main :- p(5, _).\np(X, Y) :- {}.",
            joined(n, " ; ", |i| format!("X =:= {i} -> Y = {i}"))
        )
    }),
    ("arguments", 100, |n| {
        let head = |name: &str| format!("p({})", joined(n, ", ", |i| format!("{name}{i}")));
        format!("{}.\n{}.\nmain :- {}.", head("a"), head("b"), head("_"))
    }),
    ("a long list", 20_000, |n| {
        format!("main :- length([{}], _).", joined(n, ", ", |i| format!("f({i})")))
    }),
];

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let families =
        BUILT_INS.lines().filter_map(|line| line.strip_prefix("family(")?.split(',').next());
    let mut built_ins = vec![];
    for (family, choices) in families.flat_map(|family| [(family, "none"), (family, "open")]) {
        built_ins.push(pair(
            lab,
            &format!("{family}, choice points {choices}"),
            BUILT_IN_SIZE,
            |size| Program::whole("tllp", BUILT_INS, &format!("grow({family}, {size}, {choices})")),
        ));
    }
    let sources = SHAPES.map(|(name, size, text)| {
        pair(lab, name, size, |size| Program::whole("pl", &text(size), "main"))
    });
    for (what, pairs) in [("families of built-ins", &built_ins[..]), ("shapes of source", &sources)]
    {
        let growth = |[small, big]: &[Row; 2]| {
            ratio(big.get(Figure::Process, Auto), small.get(Figure::Process, Auto))
        };
        let mut measured: Vec<_> =
            pairs.iter().filter_map(|pair| Some((growth(pair)?, &pair[1].name))).collect();
        measured.sort_by(|left, right| right.0.total_cmp(&left.0));
        let flagged = measured.iter().filter(|(growth, _)| *growth > MAX_GROWTH).count();
        for (growth, name) in measured.iter().take(flagged.max(1)) {
            let what = format!("Growth of time with ten times the size, worst of {what} ({name})");
            report.target(&what, Some(*growth), Bound::AtMost(MAX_GROWTH));
        }
        report.tables(pairs.as_flattened(), &[Figure::Process]);
    }
    Ok(report)
}

fn pair(lab: &mut Lab, name: &str, size: usize, program: impl Fn(usize) -> Program) -> [Row; 2] {
    [size, 10 * size].map(|size| {
        lab.compare(&format!("{name}, {size}"), |system| (system == Auto).then(|| program(size)))
    })
}
