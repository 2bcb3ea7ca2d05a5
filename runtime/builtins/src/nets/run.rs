//! The runs that are going on, each inside a goal of the one before: how they begin and end.

use super::explorer::Explorer;
use super::marking::Marking;
use super::matching::Matcher;
use super::options::Options;
use super::right_sides::RightSides;
use super::rule::{self, Claim, Rule, Use};
use super::simulator::Simulator;
use fastrand::Rng;
use tllp_engine::Machine;
use tllp_ir::Site;
use tllp_store::{Cell, Exception, Result, Store};

/// About the memory that the run of a small net takes.
const RUN_BYTES: usize = 1 << 15;

pub enum Driver {
    Simulator(Box<Simulator>),
    Explorer(Box<Explorer>),
}

pub struct Run {
    pub rules: Vec<Rule>,
    pub marking: Marking,
    pub matcher: Matcher,
    pub right_sides: RightSides,
    pub driver: Driver,
    /// The rule whose clause is running.
    pub rule: usize,
    /// The goal that has begun it, to blame for errors that are no rule's.
    pub site: Site,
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
pub fn with_run<T>(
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
pub fn run_and_store(m: &mut Machine) -> Result<(&mut Run, &mut Store)> {
    match m.extension_and_store::<Nets>() {
        (Nets { run: Some(run), .. }, store) => Ok((run, store)),
        (_, store) => Err(no_run(store)),
    }
}

#[cold]
fn no_run(store: &mut Store) -> Exception {
    store.error_of("existence_error", &["run", "net"], &[])
}

pub fn clause_number(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let nets = m.extension::<Nets>();
    nets.clauses += 1;
    Ok(Some(Cell::int(nets.clauses)))
}

pub fn begin(m: &mut Machine, args: &[Cell]) -> Result<bool> {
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

pub fn end(m: &mut Machine, _: &[Cell]) -> Result<bool> {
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

impl Run {
    /// Which of some choices comes first. Only a run that stops at the first needs chance.
    #[inline]
    pub fn draw(&mut self, choices: usize) -> usize {
        match &mut self.driver {
            Driver::Simulator(it) if choices > 1 && !it.wants_all_ways() => {
                it.random.u64(..choices as u64) as usize
            }
            _ => 0,
        }
    }

    /// Starts on a pattern, and gives how many candidates it has. An only one has been matched.
    #[inline(always)]
    pub fn open(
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
