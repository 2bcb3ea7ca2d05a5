//! The primitives of `library(nets)`.
//!
//! A *run* of a net is a [`Simulator`] or an [`Explorer`] with a [`Marking`]. It fires the rules that have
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
mod search;
mod simulator;
mod space;
mod states;
mod tokens;
mod unfolding;
mod ways;

pub use tokens::{step_text, text};

use explorer::Explorer;
use fastrand::Rng;
use marking::Marking;
use matching::Matcher;
use options::Options;
use right_sides::RightSides;
use rule::{Action, Claim, Firing, Rule, Use};
use simulator::Simulator;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_ir::Site;
use tllp_store::{Cell, Exception, Result, Store};

pub const BUILTINS: &[Builtin] = &[
    function("$net_clause_number(-Number)", clause_number, ""),
    det("$net_begin(+Command, +Rules, +Targets, +Options)", begin, ""),
    det("$net_end", end, ""),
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

/// About the memory that the run of a small net takes.
const RUN_BYTES: usize = 1 << 15;

/// What a run wants of the library.
enum Job {
    /// To call the clause of this rule.
    Rule(usize),
    /// To match the left side that is looked for.
    Target,
    Done,
}

enum Driver {
    Simulator(Box<Simulator>),
    Explorer(Box<Explorer>),
}

struct Run {
    rules: Vec<Rule>,
    marking: Marking,
    matcher: Matcher,
    right_sides: RightSides,
    driver: Driver,
    /// The rule whose clause is running.
    rule: usize,
    /// The goal that has begun it, to blame for errors that are no rule's.
    site: Site,
    /// Whether it stays after its end, for [`interrupted`].
    stays: bool,
    /// The run in one of whose goals this one has begun, and how many there are around it.
    outer: Option<Box<Run>>,
    nesting: usize,
    /// The program's random numbers, and whether they were refused, to go on with after the run.
    random: Rng,
    refused_draws: bool,
}

#[derive(Default)]
struct Nets {
    run: Option<Box<Run>>,
    ended: Option<Box<Run>>,
    clauses: i64,
}

/// Lends the innermost run beside the machine.
#[inline(always)]
fn with_run<T>(
    m: &mut Machine,
    work: impl FnOnce(&mut Machine, &mut Run) -> Result<T>,
) -> Result<T> {
    let Some(mut run) = m.extension::<Nets>().run.take() else { return Err(no_run(&mut m.store)) };
    let result = work(m, &mut run);
    m.extension::<Nets>().run = Some(run);
    result
}

/// The same, and faster, for work that needs only the store.
#[inline(always)]
fn run_and_store(m: &mut Machine) -> Result<(&mut Run, &mut Store)> {
    match m.extension_and_store::<Nets>() {
        (Nets { run: Some(run), .. }, store) => Ok((run, store)),
        (_, store) => Err(no_run(store)),
    }
}

#[cold]
fn no_run(store: &mut Store) -> Exception {
    store.error_of("existence_error", &["run", "net"], &[])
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

fn clause_number(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let nets = m.extension::<Nets>();
    nets.clauses += 1;
    Ok(Some(Cell::int(nets.clauses)))
}

fn begin(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let nesting = m.extension::<Nets>().run.as_ref().map_or(0, |outer| outer.nesting + 1);
    m.store.reserve(nesting * RUN_BYTES / size_of::<Cell>())?;
    let options = Options::read(&mut m.store, args[3])?;
    let mut marking = Marking::default();
    let mut right_sides = RightSides::new(&mut m.store);
    let rule_name = m.store.intern("rule");
    let mut read = |list: Cell| {
        let rules = list.elements().filter_map(|rule| rule.args_of(rule_name));
        let rules = rules.map(|rule| Rule::read(m, &mut marking, &mut right_sides, rule));
        rules.collect::<Result<Vec<Rule>>>()
    };
    let mut rules = read(args[1])?;
    let target = read(args[2])?.pop();
    rule::order_conditions(&mut rules, marking.len());
    let explores = args[0] == m.store.atom("explore");
    let driver = if explores {
        Driver::Explorer(Box::new(Explorer::new(m, &rules, target, &mut marking, &options)))
    } else {
        Driver::Simulator(Box::new(Simulator::new(&rules, &marking, &options)))
    };
    let refused_draws = std::mem::replace(&mut m.evaluator.refuses_draws, explores);
    let seeded = Rng::with_seed(options.count("seed").unwrap_or(0) as u64);
    // The marking holds atoms that no term may have.
    m.store.atoms.hold();
    let run = Run {
        rules,
        marking,
        matcher: Matcher::default(),
        right_sides,
        driver,
        rule: 0,
        site: m.store.regs.site,
        stays: options.is_set("$stays"),
        outer: m.extension::<Nets>().run.take(),
        nesting,
        random: std::mem::replace(&mut m.evaluator.random, seeded),
        refused_draws,
    };
    m.extension::<Nets>().run = Some(Box::new(run));
    Ok(true)
}

fn end(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    let Some(mut run) = m.extension::<Nets>().run.take() else { return Ok(true) };
    if let Driver::Explorer(explorer) = &mut run.driver {
        explorer.search.end(m);
    }
    m.evaluator.refuses_draws = run.refused_draws;
    std::mem::swap(&mut m.evaluator.random, &mut run.random);
    m.extension::<Nets>().run = run.outer.take();
    if run.stays {
        m.extension::<Nets>().ended = Some(run);
    } else {
        m.store.atoms.release();
    }
    Ok(true)
}

/// What is left of a run that Ctrl-C has ended.
pub enum Remains {
    /// The report of a simulation.
    Report(Cell),
    /// How far an exploration has got.
    Progress(String),
}

/// What is left of the command line's run, if that has begun.
pub fn interrupted(m: &mut Machine) -> Option<Remains> {
    while m.extension::<Nets>().run.is_some() {
        end(m, &[]).ok()?;
    }
    let Run { rules, marking, driver, .. } = &mut *m.extension::<Nets>().ended.take()?;
    Some(match driver {
        Driver::Simulator(it) => Remains::Report(it.report(&mut m.store, rules, marking)),
        Driver::Explorer(it) => Remains::Progress(it.search.progress()),
    })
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

impl Run {
    /// Which of some choices comes first. Only a run that stops at the first needs chance.
    #[inline]
    fn draw(&mut self, choices: usize) -> usize {
        match &mut self.driver {
            Driver::Simulator(it) if choices > 1 && !it.wants_all_ways() => {
                it.random.u64(..choices as u64) as usize
            }
            _ => 0,
        }
    }

    /// Starts on a pattern, and gives how many candidates it has. An only one has been matched.
    #[inline(always)]
    fn open(
        &mut self,
        store: &mut Store,
        depth: usize,
        claim: Claim,
        pattern: Cell,
    ) -> Result<usize> {
        let Self { rules, rule, marking, matcher, driver, .. } = self;
        if let Driver::Explorer(explorer) = driver
            && let Some(unfolding) = explorer.ways.unfolding()
        {
            let (rule, step) = (&rules[*rule], depth - rules[*rule].claims.len());
            let token = unfolding.steer(store, rule, marking, step, claim, pattern)?;
            matcher.open(depth, Claim { token: token.unwrap_or(0), ..claim });
            // The clause gets past a `no` when its pattern fails.
            return Ok(usize::from(match claim.usage {
                Use::No => token.is_none(),
                _ => token.is_some_and(|it| claim.count == 0 || marking.unify(store, pattern, it)),
            }));
        }
        let entry = if claim.count == 0 { None } else { marking.find(store, pattern)? };
        matcher.open(depth, Claim { token: entry.unwrap_or(0), ..claim });
        let Some(entry) = entry else { return Ok(usize::from(claim.count == 0)) };
        Ok(match *marking.members(&entry) {
            [] => 0,
            [only] => usize::from(
                matcher.claim(marking, depth, only)
                    && (only == entry || marking.unify(store, pattern, only)),
            ),
            ref several => {
                let candidates = several.len();
                let start = if claim.usage == Use::No { 0 } else { self.draw(candidates) };
                self.matcher.start_at(depth, start);
                candidates
            }
        })
    }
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
