//! The solver against an independent check: Fourier–Motzkin elimination on dense rows.

use super::constraint::{Constraint, Linear, Relation, Var};
use super::fraction::Fraction;
use super::protocol::{Reply, Request};
use super::simplex::Simplex;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;

const VARS: u32 = 4;

/// `coefficients · x + constant > 0`, or `>= 0`. The constant is last.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    numbers: Vec<Fraction>,
    strict: bool,
}

fn row(expr: &Linear, sign: i64, strict: bool) -> Row {
    let coefficient = |var| expr.coefficient(Var(var)).cloned().unwrap_or_default();
    let numbers = (0..2 * VARS).map(coefficient).chain([expr.constant.clone()]);
    Row { numbers: numbers.map(|number| &number * &sign.into()).collect(), strict }
}

fn rows_solvable(mut rows: BTreeSet<Row>) -> bool {
    for var in 0..2 * VARS as usize {
        let with = |sign: std::cmp::Ordering| -> Vec<Row> {
            rows.iter()
                .filter(|row| row.numbers[var].cmp(&Fraction::ZERO) == sign)
                .cloned()
                .collect()
        };
        let [below, mut kept, above] = [-1, 0, 1].map(|sign| with(sign.cmp(&0)));
        for (a, b) in above.iter().flat_map(|a| below.iter().map(move |b| (a, b))) {
            let numbers = a.numbers.iter().zip(&b.numbers);
            let numbers = numbers.map(|(x, y)| &(x / &a.numbers[var]) - &(y / &b.numbers[var]));
            kept.push(Row { numbers: numbers.collect(), strict: a.strict || b.strict });
        }
        rows = kept.into_iter().collect();
    }
    let constant = |row: &Row| row.numbers[2 * VARS as usize].clone();
    rows.iter().all(|row| constant(row) > Fraction::ZERO || !row.strict && constant(row).is_zero())
}

/// Tries both sides of each `=\=`.
fn solvable(system: &[Constraint]) -> bool {
    fn search(rest: &[Constraint], rows: BTreeSet<Row>) -> bool {
        let [Constraint { relation, expr }, rest @ ..] = rest else { return rows_solvable(rows) };
        let ways: &[&[(i64, bool)]] = match relation {
            Relation::Equal => &[&[(1, false), (-1, false)]],
            Relation::Greater => &[&[(1, true)]],
            Relation::GreaterEqual => &[&[(1, false)]],
            Relation::Less => &[&[(-1, true)]],
            Relation::LessEqual => &[&[(-1, false)]],
            Relation::NotEqual => &[&[(1, true)], &[(-1, true)]],
        };
        ways.iter().any(|way| {
            let new = way.iter().map(|&(sign, strict)| row(expr, sign, strict));
            search(rest, rows.iter().cloned().chain(new).collect())
        })
    }
    search(system, BTreeSet::new())
}

fn solvable_with(
    system: &[Constraint],
    relation: Relation,
    expr: &Linear,
    limit: &Fraction,
) -> bool {
    let mut expr = expr.clone();
    expr.constant += &-limit;
    solvable(&[system, &[Constraint { relation, expr }]].concat())
}

/// Few and small coefficients, so that degenerate systems are common.
fn expression() -> impl Strategy<Value = Linear> {
    (prop::collection::vec((0..VARS, -2..=2i64), 1..4), -2..=2i64).prop_map(|(terms, constant)| {
        let terms = terms.into_iter().map(|(var, factor): (u32, i64)| (Var(var), factor.into()));
        Linear::new(terms.collect(), Fraction::from(constant / 2))
    })
}

fn constraint() -> impl Strategy<Value = Constraint> {
    let closed = [Relation::LessEqual, Relation::GreaterEqual];
    let relations = [&Relation::ALL[..], &closed, &closed].concat();
    (prop::sample::select(relations), expression())
        .prop_map(|(relation, expr)| Constraint { relation, expr })
}

/// A solver with those of `constraints` that it accepts, and those.
fn consistent(constraints: Vec<Constraint>) -> (Simplex, Vec<Constraint>) {
    let (mut solver, mut system) = (Simplex::default(), Vec::new());
    for constraint in constraints {
        solver.push();
        match solver.assert(constraint.clone()) {
            Ok(_) => system.push(constraint),
            Err(_) => solver.pop(),
        }
    }
    (solver, system)
}

fn variable(var: Var) -> Linear {
    Linear::offset(var, Fraction::ZERO)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn verdicts_and_values_are_right_under_backtracking(
        script in prop::collection::vec((constraint(), 0..8usize), 1..12),
    ) {
        let mut solver = Simplex::default();
        let (mut system, mut fixed) = (Vec::new(), Vec::new());
        for (constraint, chance) in script {
            solver.push();
            system.push(constraint.clone());
            let verdict = solver.assert(constraint);
            prop_assert_eq!(verdict.is_ok(), solvable(&system));
            fixed.push(verdict.clone().unwrap_or_default());
            for var in (0..VARS).map(Var).filter(|_| verdict.is_ok()) {
                let reported = fixed.iter().flatten().filter(|pair| pair.0 == var);
                let reported: Vec<_> = reported.map(|pair| pair.1.clone()).collect();
                let highest = solver.maximize(variable(var), &[]).map(|optimum| optimum.value);
                let only = |value: &Fraction| {
                    !solvable_with(&system, Relation::NotEqual, &variable(var), value)
                };
                prop_assert_eq!(reported, Vec::from_iter(highest.filter(only)));
            }
            for _ in 0..2usize.saturating_sub(chance).max(verdict.is_err().into()) {
                solver.pop();
                system.pop();
                fixed.pop();
            }
        }
    }

    #[test]
    fn optima_are_least_upper_bounds(
        constraints in prop::collection::vec(constraint(), 1..8),
        objective in expression(),
    ) {
        let (mut solver, system) = consistent(constraints);
        let exceeds = |limit: &Fraction| solvable_with(&system, Relation::Greater, &objective, limit);
        let at: Vec<Var> = objective.vars().collect();
        let Some(optimum) = solver.maximize(objective.clone(), &at) else {
            prop_assert!(exceeds(&Fraction::from(1_000_000)));
            return Ok(());
        };
        prop_assert!(!exceeds(&optimum.value));
        prop_assert!(exceeds(&(&optimum.value - &Fraction::from(1_000_000).inv())));
        let parts = objective.terms().iter().zip(&optimum.vertex).map(|(term, x)| &term.1 * x);
        prop_assert_eq!(parts.fold(objective.constant.clone(), |a, b| &a + &b), optimum.value);
    }

    #[test]
    fn a_projection_allows_the_same_points(constraints in prop::collection::vec(constraint(), 1..7)) {
        let (mut solver, system) = consistent(constraints);
        let projection = solver.project(&[Var(1), Var(0)]);
        for (x, y) in (-2..=2).flat_map(|x| (-2..=2).map(move |y| (x, y))) {
            let point = [(0, x), (1, y)].map(|(var, halves): (u32, i64)| Constraint {
                relation: Relation::Equal,
                expr: Linear::offset(Var(var), &Fraction::from(halves) / &2.into()),
            });
            let allows = |system: &[Constraint]| solvable(&[system, &point].concat());
            prop_assert_eq!(allows(&projection), allows(&system));
        }
    }

    #[test]
    fn messages_read_back(constraints in prop::collection::vec(constraint(), 1..4)) {
        let request = Request::Assert(constraints[0].scaled(&Fraction::from(3).inv()));
        prop_assert_eq!(Request::parse(&request.to_string()), Some(request));
        let reply = Reply::Constraints(constraints);
        prop_assert_eq!(Reply::parse(&reply.to_string()), Some(reply));
    }
}

#[test]
fn malformed_replies_are_refused() {
    for line in ["", "yes", "ok x1", "ok x1 1/0", "ok y1 2", "ok x1 0.5", "ready 2", "optimum"] {
        assert_eq!(Reply::parse(line), None, "{line}");
    }
}

#[test]
fn the_server_follows_the_protocol() {
    let dialogue = [
        ("hello 1", "ready 1\n"),
        ("push", ""),
        ("assert 1 x0 1 x1 = 10", "ok\n"),
        ("assert 1 x1 >= 1/2", "ok\n"),
        ("maximize 2 x0 at x1", "optimum 19 1/2\n"),
        ("maximize 1 x1 at", "unbounded\n"),
        ("project x0", "constraints 1 x0 =< 19/2\n"),
        ("push", ""),
        ("assert 1 x0 > 10", "fail\n"),
        ("assert 1 x2 > 0", "fail\n"),
        ("pop 1", ""),
        ("assert 1 x0 -1 x1 = 4", "ok x1 3 x0 7\n"),
    ];
    let requests: String = dialogue.iter().map(|turn| format!("{}\n", turn.0)).collect();
    let mut replies = Vec::new();
    super::serve(requests.as_bytes(), &mut replies).unwrap();
    assert_eq!(String::from_utf8(replies).unwrap(), dialogue.map(|turn| turn.1).concat());
}
