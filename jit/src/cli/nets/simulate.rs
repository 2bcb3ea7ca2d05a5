//! `tllp-jit simulate`.

use super::{Options, Report, arguments, call, for_nets};
use crate::cli::session::{Execution, Sources};
use crate::cli::timeline;
use clap::{Args, value_parser};
use std::path::{Path, PathBuf};
use tllp_builtins::nets::text;
use tllp_engine::Machine;
use tllp_frontend::clause::Lifetime;
use tllp_runtime::loader::Loaded;
use tllp_runtime::process::{self, Status};
use tllp_runtime::tools::{Fate, Row, Timeline};
use tllp_store::{Cell, Result, View};

/// The most tokens whose lives a timeline follows.
const MAX_LIVES: i64 = 200_000;

#[derive(Args)]
#[command(mut_args(for_nets))]
pub struct Simulate {
    #[command(flatten)]
    sources: Sources,
    /// Stop when time would pass this tick
    #[arg(long, value_name = "N", value_parser = value_parser!(i64).range(0..))]
    ticks: Option<i64>,
    /// Stop after this many firings
    #[arg(long, value_name = "N", value_parser = value_parser!(i64).range(0..))]
    steps: Option<i64>,
    /// Runs with the same seed make the same choices
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    seed: i64,
    /// Print each firing
    #[arg(long)]
    trace: bool,
    /// Choose each firing from a menu
    #[arg(long)]
    interactive: bool,
    /// Write a page that shows when each token was given, due and taken
    #[arg(long, value_name = "FILE.html")]
    timeline: Option<PathBuf>,
    #[command(flatten)]
    execution: Execution,
}

impl Simulate {
    pub fn execute(&self) -> Status {
        self.execution.with_machine(|machine| self.simulate(machine))
    }

    fn simulate(&self, m: &mut Machine) -> Loaded<Status> {
        // Directives may draw too.
        m.evaluator.seed(Some(self.seed as u64));
        let is_writable = self.timeline.as_ref().is_none_or(|path| timeline::is_writable(m, path));
        if !is_writable || !self.sources.load_without_main(m)? {
            return Ok(process::ERROR);
        }
        let mut options = Options::default();
        options.add_count(m, "ticks", self.ticks);
        options.add_count(m, "steps", self.steps);
        options.add_count(m, "seed", Some(self.seed));
        options.add_flag(m, "trace", self.trace);
        options.add_flag(m, "$interactive", self.interactive);
        options.add_count(m, "$history", self.timeline.as_ref().map(|_| MAX_LIVES));
        call(m, "$net_simulate", options, |m, report| self.show(m, report))
    }

    fn show(&self, m: &mut Machine, report: Report) -> Result<Status> {
        let gap = if self.trace && report.count(m, "steps") > 0 { "\n" } else { "" };
        let summary = summary(m, report);
        m.write_stdout(&format!("{gap}{summary}"))?;
        let is_written = self.timeline.as_ref().is_none_or(|path| self.write_page(m, report, path));
        Ok(if is_written { process::PROVED } else { process::ERROR })
    }

    fn write_page(&self, m: &mut Machine, report: Report, path: &Path) -> bool {
        let Some([total, lives]) = report.get(m, "history").and_then(arguments) else {
            return true;
        };
        let ticks = report.count(m, "ticks");
        let timeline = Timeline {
            rows: lives.elements().filter_map(arguments).map(|life| row(m, life)).collect(),
            is_proof: true,
            resources: total.as_int().map_or(usize::MAX, |total| total as usize),
            lacks_uses: false,
            last_tick: if ticks == 0 { report.count(m, "steps") } else { ticks },
            counts_steps: ticks == 0,
        };
        let files: Vec<_> = self.sources.files.iter().map(|it| it.to_string_lossy()).collect();
        timeline::write(m, path, &timeline::net_page(&timeline, &files.join(" ")))
    }
}

fn row(m: &mut Machine, [token, rule, added, due, taken]: [Cell; 5]) -> Row {
    let kind = token.as_callable().map(|token| m.store.indicator(token.functor()));
    let taken = taken.elements().next().map(Cell::int_value);
    Row {
        term: format!("{:.400}", text(m, token)),
        predicate: kind.map_or_else(|| "other".into(), |kind| text(m, kind)).into(),
        place: rule.elements().next().map_or_else(|| "initially".into(), |name| text(m, name)),
        lifetime: Lifetime::Lasting,
        added: added.int_value(),
        due: due.int_value(),
        uses: taken.into_iter().collect(),
        fate: if taken.is_some() { Fate::Consumed } else { Fate::Open },
        ended: taken,
    }
}

fn summary(m: &mut Machine, report: Report) -> String {
    let ended = report.get(m, "ended").and_then(Cell::as_atom);
    let ended = match ended.map_or("", |it| m.store.atoms.text(it)) {
        "deadlock" => "no rule can fire",
        "ticks" => "the limit on ticks",
        "steps" => "the limit on steps",
        _ => "stopped by the user",
    };
    let [ticks, steps] = ["ticks", "steps"].map(|name| report.count(m, name));
    let firings =
        report.rows(m, "firings").into_iter().map(|row: [_; 2]| row.map(|it| text(m, it)));
    let firings = table(["rule", "firings"], firings.collect());
    let kinds = report.rows(m, "tokens").into_iter().map(|[kind, mean, largest]| {
        let mean = if let View::Float(mean) = mean.view() { mean } else { 0.0 };
        // A kind with no arguments is just its one token.
        let bare = arguments(kind).filter(|&[_, arity]| arity == Cell::int(0));
        [text(m, bare.map_or(kind, |[name, _]| name)), format!("{mean:.2}"), text(m, largest)]
    });
    let kinds = table(["token", "mean", "largest"], kinds.collect());
    format!("ticks: {ticks}\nsteps: {steps}\nended: {ended}\n\n{firings}\n{kinds}")
}

/// Names on the left, and numbers to the right.
fn table<const N: usize>(header: [&str; N], mut rows: Vec<[String; N]>) -> String {
    /// A longer name does not push the other rows' numbers out.
    const MAX_WIDTH: usize = 60;
    rows.insert(0, header.map(String::from));
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(0, usize::max);
    let widths: [usize; N] = std::array::from_fn(|column| width(column).min(MAX_WIDTH));
    let line = |row: &[String; N]| {
        let numbers = (1..N).map(|column| format!("  {:>1$}", row[column], widths[column]));
        format!("{:<1$}{2}\n", row[0], widths[0], numbers.collect::<String>())
    };
    rows.iter().map(line).collect()
}
