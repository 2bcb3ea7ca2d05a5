//! Random programs, compiled in every mode and compared with oracles.
//!
//! The engines share the compiler's front half, so their agreement alone proves little. One oracle
//! is an interpreter in Prolog, which fixes the order of answers, the output and the errors. The
//! second is a naive prover in Rust, which fixes what linear logic can prove. Tables have their own.

mod case;
mod data;
mod dense;
mod functions;
mod linear;
mod modules;
mod prolog;
mod prover;
mod surprise;
mod tables;
mod term;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use self::case::Case;
use crate::random::seeds;
use crate::support::{Mode, Outcome, Run};

const ORACLE: &str = include_str!("oracle.pl");
const REPORT: &str = include_str!("report.pl");
const CASES_PER_PROCESS: usize = 20;

#[test]
fn prolog_programs_match_the_interpreter() {
    fuzz(180, |seed| prolog::generate(seed, prolog::Extension::None), &Interpreter);
}

#[test]
fn clause_selection_matches_the_interpreter() {
    fuzz(120, |seed| dense::selection(seed, dense::Delays::None), &Interpreter);
}

#[test]
fn clause_selection_with_coroutines_matches_the_interpreter() {
    fuzz(60, |seed| dense::selection(seed, dense::Delays::Silent), &Interpreter);
}

#[test]
fn arithmetic_matches_the_interpreter() {
    fuzz(120, dense::arithmetic, &Interpreter);
}

#[test]
fn functions_match_the_interpreter() {
    fuzz(180, functions::generate, &Interpreter);
}

#[test]
fn coroutines_match_the_interpreter() {
    fuzz(60, |seed| prolog::generate(seed, prolog::Extension::Coroutines), &Interpreter);
}

#[test]
fn surprises_match_the_interpreter() {
    fuzz(120, |seed| prolog::generate(seed, prolog::Extension::Surprises), &Interpreter);
}

#[test]
fn clause_selection_wakes_what_the_interpreter_wakes() {
    fuzz(120, |seed| dense::selection(seed, dense::Delays::Noisy), &Interpreter);
}

#[test]
fn prolog_with_resources_matches_the_interpreter() {
    fuzz(60, |seed| prolog::generate(seed, prolog::Extension::Resources), &Interpreter);
}

#[test]
fn linear_programs_with_control_match_the_interpreter() {
    fuzz(120, |seed| linear::generate(seed, linear::Control::Impure), &Interpreter);
}

#[test]
fn linear_programs_match_the_naive_prover() {
    fuzz(120, |seed| linear::generate(seed, linear::Control::Pure), &NaiveProver);
}

/// What each query prints, by its name.
type Reports = BTreeMap<String, String>;

trait Oracle {
    /// What the queries must print. Those that the oracle gave up on are missing.
    fn expect(&self, cases: &[Case]) -> Result<Reports, String>;

    /// The part of a query's report that the oracle vouches for.
    fn essence(&self, report: &str) -> String;
}

struct Interpreter;

impl Oracle for Interpreter {
    fn expect(&self, cases: &[Case]) -> Result<Reports, String> {
        let data = cases.iter().map(|case| {
            let clauses: Vec<_> = case.clauses.iter().map(|clause| format!("({clause})")).collect();
            let queries: Vec<_> = case.queries().collect();
            format!("case([{}], [{}]).\n", clauses.join(",\n"), queries.join(", "))
        });
        let run = Run::program(&[ORACLE, REPORT].concat()).stdin(data.collect::<String>());
        let outcome = run.args(&["--engine", "emu"]).once();
        let mut reports = reports(&outcome).map_err(|fault| format!("the oracle: {fault}"))?;
        reports.retain(|_, report| !report.contains("raised untamed"));
        Ok(reports)
    }

    fn essence(&self, report: &str) -> String {
        report.lines().filter(|line| !line.starts_with("context ")).collect::<Vec<_>>().join("\n")
    }
}

struct NaiveProver;

impl Oracle for NaiveProver {
    fn expect(&self, cases: &[Case]) -> Result<Reports, String> {
        let queries = cases.iter().flat_map(|case| case.queries().map(move |query| (case, query)));
        let report = |(case, query)| Some((String::from(query), prover::answers(case, query)?));
        Ok(queries.filter_map(report).collect())
    }

    /// Trying every subset finds an answer many times, so only the set counts.
    fn essence(&self, report: &str) -> String {
        let answers: BTreeSet<_> = report.lines().filter(|line| !line.is_empty()).collect();
        Vec::from_iter(answers).join("\n")
    }
}

fn fuzz(usual_count: u64, generate: impl Fn(u64) -> Case, oracle: &dyn Oracle) {
    let seeds: Vec<_> = seeds(usual_count).collect();
    let (mut queries, mut answered) = (0, 0);
    for (turn, batch) in seeds.chunks(CASES_PER_PROCESS).enumerate() {
        let cases: Vec<_> = batch.iter().map(|seed| generate(*seed)).collect();
        queries += cases.iter().flat_map(Case::queries).count();
        match compare(&cases, oracle, &Mode::in_turn(turn)) {
            Ok(count) => answered += count,
            Err(fault) => panic!("{}", explain(&cases, oracle, fault)),
        }
    }
    println!("{answered} of {queries} queries had an answer");
    assert!(seeds.len() < CASES_PER_PROCESS || answered * 5 > queries, "too few queries succeed");
}

struct Fault {
    message: String,
    program: String,
    /// The fewest modes that show the fault.
    modes: Vec<Mode>,
}

/// Runs the queries that the oracle has settled, and counts those that have an answer.
fn compare(cases: &[Case], oracle: &dyn Oracle, modes: &[Mode]) -> Result<usize, Fault> {
    let text: String = cases.iter().map(Case::to_string).collect();
    let expected = oracle.expect(cases);
    let expected =
        expected.map_err(|message| Fault { message, program: text.clone(), modes: vec![] })?;
    let queries = expected.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
    let program = format!(
        "{text}\nmain :- ask([{queries}]).\n\nask([]).\n\
         ask([Name|Names]) :- report(Name, call(Name, Answer), Answer), ask(Names).\n\n{REPORT}"
    );
    let run = Run::program(&program).timeout(30);
    let mut first: Option<(Mode, Reports)> = None;
    for &mode in modes {
        let fault = |modes, message| Fault { message, program: program.clone(), modes };
        let actual = reports(&run.on(mode)).map_err(|message| fault(vec![mode], message))?;
        if let Some(message) = difference(&expected, &actual, |report| oracle.essence(report)) {
            return Err(fault(vec![mode], message));
        }
        let (first_mode, first_reports) = first.get_or_insert((mode, actual.clone()));
        if let Some(message) = difference(first_reports, &actual, str::to_owned) {
            return Err(fault(vec![*first_mode, mode], message));
        }
    }
    Ok(expected.values().filter(|report| report.contains("answer(")).count())
}

fn reports(outcome: &Outcome) -> Result<Reports, String> {
    if outcome.status != Ok(0) {
        return Err(outcome.to_string());
    }
    let reports = outcome.stdout.split("\nquery ").filter_map(|text| text.split_once('\n'));
    Ok(reports.map(|(name, report)| (name.to_owned(), report.trim_end().to_owned())).collect())
}

fn difference(
    expected: &Reports,
    actual: &Reports,
    view: impl Fn(&str) -> String,
) -> Option<String> {
    expected.iter().find_map(|(query, report)| {
        let (expected, actual) = (view(report), view(actual.get(query).map_or("(not run)", |r| r)));
        (expected != actual)
            .then(|| format!("{query} should print\n{expected}\nbut prints\n{actual}"))
    })
}

/// Narrows a batch's fault down to one small program, and saves that for replay.
fn explain(cases: &[Case], oracle: &dyn Oracle, mut fault: Fault) -> String {
    let modes = fault.modes.clone();
    let check = |case: &Case| compare(std::slice::from_ref(case), oracle, &modes).err();
    let (mut seed, mut shown) = (cases[0].seed, "(it takes the whole batch)".to_owned());
    if let Some(case) = cases.iter().find(|case| check(case).is_some()) {
        let same_kind = |case: &Case| check(case).is_some_and(|new| new.modes.len() == modes.len());
        let small = case.clone().shrink(same_kind);
        fault = check(&small).unwrap_or(fault);
        (seed, shown) = (small.seed, small.to_string());
    }
    let test = std::thread::current().name().unwrap_or("fuzz").replace("::", "-");
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{test}-{seed}.tllp"));
    fs::write(&path, &fault.program).expect("a file for the failing program");
    let modes: Vec<_> = modes.iter().map(|mode| mode.name).collect();
    format!("seed {seed} fails in {modes:?}: {}\n\n{shown}\n{}", fault.message, path.display())
}
