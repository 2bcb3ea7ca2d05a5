//! Nets: exploring against SPIN's compiled verifier, and simulating against SimPy.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use crate::Result;
use crate::lab::{Figure, Lab, Row, ratio};
use crate::process::{self, Usage};
use crate::program::Program;
use crate::report::{Bound, Report};
use crate::system::System::Auto;

const JOB_SHOP: &str = include_str!("../../../examples/job_shop.tllp");
const JOB_SHOP_IN_SIMPY: &str = include_str!("../../programs/nets/job_shop.py");
const NUMBERED_JOBS: &str = include_str!("../../programs/nets/numbered_jobs.tllp");
const PHILOSOPHERS: &str = include_str!("../../../examples/philosophers.tllp");
const SHOP_TICKS: u32 = 3_000_000;

const COUNT: &str = "explore([], [states(S), arcs(A)|_]), write(S-A)";

/// A place/transition net whose arcs have the weight 1, with the counts that the Model Checking Contest gives.
#[derive(Default)]
struct Net {
    tokens: BTreeMap<String, u32>,
    /// The inputs and outputs of each.
    transitions: Vec<[Vec<String>; 2]>,
    states: u64,
    arcs: u64,
}

impl Net {
    /// Adds a transition that is written as `a b > c`.
    fn add(&mut self, transition: &str) {
        let (inputs, outputs) = transition.split_once('>').unwrap_or_default();
        let sides = [inputs, outputs]
            .map(|side| side.split_whitespace().map(String::from).collect::<Vec<_>>());
        sides.iter().flatten().for_each(|place| _ = self.tokens.entry(place.clone()).or_default());
        self.transitions.push(sides);
    }

    fn kanban() -> Net {
        let mut net = Net { states: 2_546_432, arcs: 24_460_016, ..Net::default() };
        for cell in 1..=4 {
            net.tokens.insert(format!("card{cell}"), 5);
            net.add(&format!("work{cell} > back{cell}"));
            net.add(&format!("back{cell} > work{cell}"));
            net.add(&format!("work{cell} > done{cell}"));
        }
        net.add("card1 > work1");
        net.add("done1 card2 card3 > card1 work2 work3");
        net.add("done2 done3 card4 > card2 card3 work4");
        net.add("done4 > card4");
        net
    }

    fn philosophers() -> Net {
        let mut net = Net { states: 59_049, arcs: 459_270, ..Net::default() };
        for seat in 0..10 {
            let (own, other) = (format!("fork{seat}"), format!("fork{}", (seat + 1) % 10));
            net.add(&format!("think{seat} {own} > left{seat}"));
            net.add(&format!("think{seat} {other} > right{seat}"));
            net.add(&format!("left{seat} {other} > eat{seat}"));
            net.add(&format!("right{seat} {own} > eat{seat}"));
            net.add(&format!("eat{seat} > think{seat} {own} {other}"));
            net.tokens.extend([(format!("think{seat}"), 1), (own, 1)]);
        }
        net
    }

    fn pnml(&self) -> String {
        let mut page = String::new();
        for (place, tokens) in &self.tokens {
            let marking = format!("<initialMarking><text>{tokens}</text></initialMarking>");
            page += &format!("<place id='{place}'>{marking}</place>\n");
        }
        for (number, [inputs, outputs]) in self.transitions.iter().enumerate() {
            let id = format!("t{number}");
            page += &format!("<transition id='{id}'/>\n");
            let arcs = inputs.iter().map(|it| (it, &id)).chain(outputs.iter().map(|it| (&id, it)));
            page.extend(
                arcs.map(|(a, b)| format!("<arc id='{a}-{b}' source='{a}' target='{b}'/>\n")),
            );
        }
        let kind = "http://www.pnml.org/version-2009/grammar/ptnet";
        format!("<pnml><net id='net' type='{kind}'><page id='page'>\n{page}</page></net></pnml>")
    }

    fn promela(&self) -> String {
        let places =
            self.tokens.iter().map(|(place, tokens)| format!("byte {place} = {tokens};\n"));
        let step = |[inputs, outputs]: &[Vec<String>; 2]| {
            let guard: Vec<_> = inputs.iter().map(|place| format!("{place} > 0")).collect();
            let taken = inputs.iter().map(|place| format!("{place}--; "));
            let changes: String =
                taken.chain(outputs.iter().map(|it| format!("{it}++; "))).collect();
            format!(":: d_step {{ {} -> {changes}}}\n", guard.join(" && "))
        };
        let steps: String = self.transitions.iter().map(step).collect();
        format!("{}active proctype net() {{\ndo\n{steps}od\n}}\n", places.collect::<String>())
    }

    /// The best run of SPIN's verifier, with no reduction, and a stack and a table to fit.
    fn in_spin(&self) -> Result<Option<Usage>> {
        if !is_installed("SPIN", "spin", &["-V"]) {
            return Ok(None);
        }
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("net.pml"), self.promela())?;
        let run = |line: &str| {
            process::run(Command::new("sh").args(["-c", line]).current_dir(&folder), "")
        };
        run(
            "spin -a net.pml && cc -O2 -w -DNOREDUCE -DSAFETY -DNOBOUNDCHECK -DNOFAIR -o pan pan.c",
        )?;
        let search = format!("exec ./pan -E -n -m{} -w{}", self.states, self.states.ilog2() + 2);
        let usage = best_of(if self.states > 1_000_000 { 1 } else { 5 }, || run(&search))?;
        if !usage.output.contains(&format!(" {} states, stored", self.states)) {
            return Err(
                format!("SPIN does not find {} states:\n{}", self.states, usage.output).into()
            );
        }
        Ok(Some(usage))
    }
}

fn is_installed(peer: &str, program: &str, args: &[&str]) -> bool {
    let is_found = process::run(Command::new(program).args(args), "").is_ok();
    if !is_found {
        eprintln!("{peer} is not installed: skipped");
    }
    is_found
}

fn best_of(runs: u32, run: impl Fn() -> Result<Usage>) -> Result<Usage> {
    let shorter =
        |best: Usage, _| run().map(|it| if it.seconds < best.seconds { it } else { best });
    (1..runs).try_fold(run()?, shorter)
}

fn measure(lab: &mut Lab, name: &str, extension: &'static str, text: &str, goal: &str) -> Row {
    let program = Program::whole(extension, text, goal);
    lab.compare(name, |system| (system == Auto).then(|| program.clone()))
}

fn output(row: &Row) -> Option<&str> {
    Some(&row.measurements.get(&Auto)?.process.output)
}

fn milliseconds(row: &Row) -> Option<f64> {
    row.get(Figure::Process, Auto)
}

fn explore(lab: &mut Lab, report: &mut Report) -> Result<Vec<Row>> {
    let (kanban, philosophers) = (Net::kanban(), Net::philosophers());
    let with_arguments = PHILOSOPHERS.replace("seats(5)", "seats(10)");
    let mut rows = Vec::new();
    for (name, net, extension, text) in [
        ("Kanban 5", &kanban, "pnml", kanban.pnml()),
        ("10 philosophers", &philosophers, "pnml", philosophers.pnml()),
        ("10 philosophers with arguments", &philosophers, "tllp", with_arguments),
    ] {
        let row = measure(lab, name, extension, &text, COUNT);
        let Some(counts) = output(&row) else { continue };
        if counts != format!("{}-{}", net.states, net.arcs) {
            return Err(format!(
                "{name} has {} states and {} arcs, not {counts}",
                net.states, net.arcs
            )
            .into());
        }
        let spin = net.in_spin()?.map(|usage| usage.seconds * 1e3);
        report.target(
            &format!("{name}: speed against SPIN"),
            ratio(spin, milliseconds(&row)),
            Bound::AtLeast(1.0),
        );
        if net.states == kanban.states {
            let bytes = row.get(Figure::Memory, Auto).map(|it| it * 1e6 / net.states as f64);
            report.target(&format!("{name}: peak bytes for a state"), bytes, Bound::AtMost(64.0));
        }
        rows.push(row);
    }
    Ok(rows)
}

fn job_shops(lab: &mut Lab, report: &mut Report) -> Result<[Row; 2]> {
    let simulate = format!("simulate([ticks({SHOP_TICKS}), seed(1)], R)");
    let goal = format!("{simulate}, member(firings(F), R), member(paint-N, F), write(N)");
    let rows = [("job shop", JOB_SHOP), ("job shop with numbered jobs", NUMBERED_JOBS)].map(
        |(name, text)| measure(lab, &format!("{name}, {SHOP_TICKS} ticks"), "tllp", text, &goal),
    );
    if rows.iter().all(|row| output(row).is_none())
        || !is_installed("SimPy", "python3", &["-c", "import simpy"])
    {
        return Ok(rows);
    }
    let args = ["-c", JOB_SHOP_IN_SIMPY, &SHOP_TICKS.to_string()];
    let simpy = process::run(Command::new("python3").args(args), "")?;
    for row in &rows {
        let Some(painted) = output(row) else { continue };
        // They draw different numbers, so they agree only as samples do.
        if (painted.parse::<f64>()? / simpy.output.trim().parse::<f64>()? - 1.0).abs() > 0.01 {
            return Err(
                format!("the shop paints {painted} legs, and SimPy's {}", simpy.output).into()
            );
        }
        let speed = ratio(Some(simpy.seconds * 1e3), milliseconds(row));
        report.target(&format!("{}: speed against SimPy", row.name), speed, Bound::AtLeast(30.0));
    }
    Ok(rows)
}

/// A token that goes round so many rules, all of which also take and give one that they share.
fn ring(rules: u32) -> String {
    let rule = |n: u32| format!("lock, at({n}) ~> at({}), lock.\n", (n + 1) % rules);
    let rules: String = (0..rules).map(rule).collect();
    format!(":- use_module(library(nets)).\ninitially((lock, at(0))).\n{rules}")
}

fn steps(lab: &mut Lab, name: &str, text: &str, millions: u32) -> Row {
    let goal = format!("simulate([steps({millions}000000), seed(1)], _)");
    measure(lab, &format!("{name}, {millions} million firings"), "tllp", text, &goal)
}

pub fn run(lab: &mut Lab) -> Result<Report> {
    let mut report = Report::default();
    let mut rows = explore(lab, &mut report)?;
    rows.extend(job_shops(lab, &mut report)?);

    let [short, long] =
        [1, 100].map(|millions| steps(lab, "numbered jobs", NUMBERED_JOBS, millions));
    let growth = ratio(long.get(Figure::Memory, Auto), short.get(Figure::Memory, Auto));
    report.target(
        "Numbered jobs: memory for 100 million firings ÷ 1 million",
        growth,
        Bound::AtMost(1.2),
    );

    let [few, many] =
        [10, 5000].map(|count| steps(lab, &format!("ring of {count} rules"), &ring(count), 50));
    let growth = ratio(milliseconds(&many), milliseconds(&few));
    report.target("Time of a firing among 5,000 rules ÷ among 10", growth, Bound::AtMost(1.5));

    rows.extend([short, long, few, many]);
    report.tables(&rows, &[Figure::Process, Figure::Memory]);
    Ok(report)
}
