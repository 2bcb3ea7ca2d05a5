//! The primitives of `library(nets)`.
//!
//! A *run* of a net is a simulator or an explorer, with a marking of tokens. It fires the rules that have
//! no variable and no goal by itself. Any other rule is a clause, which `library/nets.pl` calls when the
//! run asks for it, and which matches its patterns and offers its firings through the primitives here.

mod agenda;
mod calendar;
mod census;
mod explorer;
mod findings;
mod marking;
mod matching;
mod options;
pub mod pnml;
mod prompt;
mod right_sides;
mod rule;
mod run;
mod search;
mod simulator;
mod space;
mod states;
mod tokens;
mod unfolding;
mod ways;

pub use run::{Remains, interrupted};
pub use tokens::{step_text, text};

use rule::{Action, Claim, Firing, Rule, Use};
use run::{Driver, Run, run_and_store, with_run};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_store::{Cell, Exception, Result, Store};

pub const BUILTINS: &[Builtin] = &[
    function("$net_clause_number(-Number)", run::clause_number, ""),
    det("$net_begin(+Command, +Rules, +Targets, +Options)", run::begin, ""),
    det("$net_end", run::end, ""),
    det("$net_put(@Tokens)", put, ""),
    function("$net_next(-Job)", next, ""),
    function("$net_tick(-Tick)", tick, ""),
    function("$net_open(+Depth, +Use, @Count, ?Pattern, -Candidates)", open, ""),
    function("$net_candidates(@Pattern, -Candidates)", candidates, ""),
    det("$net_try(+Depth, +Number, ?Pattern)", try_candidate, ""),
    function("$net_draw(+Limit, -Number)", draw, ""),
    det("$net_fire(+Depth, @Name, @Values)", fire, ""),
    det("$net_found", found, ""),
    det("$net_out_of_memory", out_of_memory, ""),
    function("$net_report(-Report)", report, ""),
];

/// The largest count, delay or tick. A few of them add up to a small integer.
const MAX_AMOUNT: i64 = 100_000_000_000_000_000;

/// What a run wants of the library.
enum Job {
    /// To call the clause of this rule.
    Rule(usize),
    /// To match the left side that is looked for.
    Target,
    Done,
}

/// The error for a run that has reached a limit.
fn out_of(store: &mut Store, what: &str, progress: &str) -> Exception {
    let error = store.error_of("resource_error", &[what], &[]);
    store.explain(error, progress)
}

/// The list of `Name(Value)`.
fn properties(store: &mut Store, pairs: &[(&str, Cell)]) -> Cell {
    let terms: Vec<Cell> = pairs.iter().map(|&(name, it)| store.structure(name, &[it])).collect();
    store.list(&terms)
}

/// Adds initial tokens.
fn put(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    with_run(m, |m, Run { marking, right_sides, driver, .. }| {
        let gives = right_sides.read(m, marking, args[0])?;
        match driver {
            Driver::Simulator(simulator) => simulator.give(&mut m.store, marking, gives, None)?,
            Driver::Explorer(explorer) => explorer.give(gives),
        }
        Ok(true)
    })
}

/// The job is the number of a clause, 0 for the target, or -1 at the end.
fn next(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    with_run(m, |m, run| {
        let job = match &mut run.driver {
            Driver::Simulator(simulator) => simulator.next(m, &run.rules, &mut run.marking),
            Driver::Explorer(explorer) => explorer.next(m, &run.rules, &mut run.marking),
        };
        let job = job.inspect_err(|_| m.store.regs.site = run.site)?;
        let rule = match (job, &run.driver) {
            (Job::Rule(rule), _) => {
                run.rule = rule;
                Some(&run.rules[rule])
            }
            (Job::Target, Driver::Explorer(explorer)) => explorer.target.as_ref(),
            (Job::Target | Job::Done, _) => None,
        };
        let Some(rule @ &Rule { action: Action::Code { clause, .. }, .. }) = rule else {
            return Ok(Some(Cell::int(-1)));
        };
        run.matcher.begin(rule);
        Ok(Some(Cell::int(clause)))
    })
}

fn tick(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    Ok(Some(Cell::int(match &run_and_store(m)?.0.driver {
        Driver::Simulator(simulator) => simulator.tick(),
        Driver::Explorer(_) => 0,
    })))
}

/// Fails if the pattern has no candidate, and tries an only one at once.
fn open(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let count = tokens::amount(m, args[2], "a count")?;
    let (run, store) = run_and_store(m)?;
    let claim = Claim { token: 0, count, usage: Use::ALL[args[1].int_value() as usize] };
    let candidates = run.open(store, args[0].int_value() as usize, claim, args[3])?;
    Ok((candidates > 0).then_some(Cell::int(candidates as i64)))
}

fn candidates(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let (Run { marking, .. }, store) = run_and_store(m)?;
    let entry = marking.find(store, args[0])?;
    Ok(Some(Cell::int(entry.map_or(0, |entry| marking.members(&entry).len()) as i64)))
}

fn try_candidate(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (run, store) = run_and_store(m)?;
    let [depth, number] = [args[0], args[1]].map(|arg| arg.int_value() as usize);
    Ok(run.matcher.try_candidate(store, &mut run.marking, depth, number, args[2]))
}

fn draw(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(Some(Cell::int(run_and_store(m)?.0.draw(args[0].int_value() as usize) as i64)))
}

/// Offers a way to fire, and fails if the run wants the others too. The name is `[]` if it has no variables.
fn fire(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    with_run(m, |m, Run { rules, marking, matcher, right_sides, driver, rule, .. }| {
        let Action::Code { template, .. } = &rules[*rule].action else { return Ok(false) };
        let firing = Firing {
            rule: *rule,
            name: Some(args[1]).filter(|&name| name != Cell::NIL),
            claims: &matcher.claims[..args[0].int_value() as usize],
            gives: right_sides.fill(m, marking, template, args[2])?,
        };
        match driver {
            Driver::Simulator(it) => {
                it.offer(m, rules, marking, firing).map(|()| !it.wants_all_ways())
            }
            Driver::Explorer(it) => it.offer(m, rules, marking, firing).map(|()| false),
        }
    })
}

fn found(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    if let Driver::Explorer(explorer) = &mut run_and_store(m)?.0.driver {
        explorer.retrace();
    }
    Ok(true)
}

/// Says how far the run has got, when it is one of its goals that has met the limit.
fn out_of_memory(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    let (run, store) = run_and_store(m)?;
    let progress = match &run.driver {
        Driver::Simulator(simulator) => simulator.progress(),
        Driver::Explorer(explorer) => explorer.search.progress(),
    };
    Err(out_of(store, "memory", &progress))
}

fn report(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    with_run(m, |m, Run { rules, marking, driver, .. }| {
        Ok(Some(match driver {
            Driver::Simulator(simulator) => simulator.report(&mut m.store, rules, marking),
            Driver::Explorer(explorer) => explorer.report(m, marking)?,
        }))
    })
}
