//! A suite's results as Markdown: tables of figures, and targets with what was measured for them.

use std::collections::BTreeSet;
use std::fmt;

use crate::lab::{Figure, Row, ratio};
use crate::system::System;

#[derive(Default)]
pub struct Report {
    targets: Vec<Vec<String>>,
    tables: Vec<Table>,
    /// A picture for the page, in SVG.
    pub chart: Option<String>,
}

/// What a figure must reach.
#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
    /// The figure is only reported.
    None,
}

impl Report {
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// The table of targets alone.
    pub fn summary(&self) -> String {
        self.summary_table().to_string()
    }

    fn summary_table(&self) -> Table {
        let header = ["Summary", "Measured", "Target", ""].map(String::from).to_vec();
        Table { header, lines: self.targets.clone() }
    }

    /// Adds a target, unless one of the systems that it needs did not run.
    pub fn target(&mut self, what: &str, measured: Option<f64>, bound: Bound) {
        let Some(measured) = measured else { return };
        let verdict = |met| if met { "met" } else { "**missed**" };
        let (goal, verdict) = match bound {
            Bound::AtLeast(least) => (format!("at least {least}"), verdict(measured >= least)),
            Bound::AtMost(most) => (format!("at most {most}"), verdict(measured <= most)),
            Bound::None => (String::new(), ""),
        };
        self.targets.push(vec![what.to_owned(), rounded(Some(measured)), goal, verdict.into()]);
    }

    /// Adds the target that `auto` is never much slower than the better of the other two engines.
    pub fn auto_target(&mut self, rows: &[Row]) {
        for (figure, label) in [
            (Figure::Warm, "warm"),
            (Figure::Repeated, "in a run of a second"),
            (Figure::Process, "whole process"),
        ] {
            let lag = |row: &Row| {
                let best = row.get(figure, System::Jit)?.min(row.get(figure, System::Emu)?);
                ratio(row.get(figure, System::Auto), Some(best))
            };
            let lags = rows.iter().filter_map(|row| Some((lag(row)?, &row.name)));
            if let Some((lag, name)) = lags.max_by(|a, b| a.0.total_cmp(&b.0)) {
                let what =
                    format!("Time of auto ÷ the better of jit and emu, {label}, at worst ({name})");
                self.target(&what, Some(lag), Bound::AtMost(1.15));
            }
        }
    }

    /// Adds a table for each figure.
    pub fn all_tables(&mut self, rows: &[Row]) {
        use Figure::{Compile, Memory, Process, Repeated, Warm};
        self.tables(rows, &[Warm, Repeated, Process, Compile, Memory]);
    }

    /// Adds a table for each of `figures`, with a column for each system.
    pub fn tables(&mut self, rows: &[Row], figures: &[Figure]) {
        self.tables.extend(figures.iter().filter_map(|figure| Table::of(rows, *figure)));
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let summary = self.summary_table();
        let tables = [&summary].into_iter().chain(&self.tables).filter(|t| !t.lines.is_empty());
        f.write_str(&tables.map(Table::to_string).collect::<Vec<_>>().join("\n"))
    }
}

/// The geometric mean of how many times as fast as `baseline` the `system` is, when warm.
pub fn mean_speed(rows: &[Row], system: System, baseline: System) -> Option<f64> {
    geometric_mean(rows.iter().filter_map(|row| row.speed(Figure::Warm, system, baseline)))
}

/// The least `speed` of any row, with that row's name.
pub fn slowest<'r>(
    rows: impl IntoIterator<Item = &'r Row>,
    speed: impl Fn(&Row) -> Option<f64>,
) -> Option<(f64, &'r str)> {
    let speeds = rows.into_iter().filter_map(|row| Some((speed(row)?, row.name.as_str())));
    speeds.min_by(|a, b| a.0.total_cmp(&b.0))
}

pub fn geometric_mean(figures: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = figures.into_iter().map(f64::ln).collect();
    let count = logarithms.len() as f64;
    (count > 0.0).then(|| (logarithms.iter().sum::<f64>() / count).exp())
}

/// Three significant digits, or all of the whole part.
pub fn rounded(figure: Option<f64>) -> String {
    let Some(figure) = figure else { return "–".to_owned() };
    let decimals = (2.0 - figure.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{figure:.decimals$}")
}

struct Table {
    header: Vec<String>,
    lines: Vec<Vec<String>>,
}

impl Table {
    /// The ratios that stand beside a figure: the first system's speed against the second's.
    fn speeds(figure: Figure) -> Vec<(System, System)> {
        use System::{Auto, Emu, Gplc, Jit, Swipl};
        match figure {
            Figure::Warm => vec![(Jit, Gplc), (Jit, Emu), (Emu, Swipl)],
            Figure::Repeated => vec![(Auto, Gplc), (Auto, Swipl)],
            _ => vec![],
        }
    }

    fn of(rows: &[Row], figure: Figure) -> Option<Table> {
        let measured = |row: &Row| {
            let systems = row.measurements.keys().copied();
            systems.filter(|system| row.get(figure, *system).is_some()).collect::<Vec<_>>()
        };
        let systems: BTreeSet<System> = rows.iter().flat_map(measured).collect();
        let mut speeds = Table::speeds(figure);
        speeds.retain(|(system, baseline)| mean_speed(rows, *system, *baseline).is_some());

        let title = match figure {
            Figure::Warm => "Warm (ms)",
            Figure::Repeated => "In a run of a second (ms)",
            Figure::Process => "Whole process (ms)",
            Figure::Compile => "Compiling (ms)",
            Figure::Memory => "Peak memory (MB)",
        };
        let mut header = vec![title.to_owned()];
        header.extend(systems.iter().map(|system| system.name().to_owned()));
        header.extend(speeds.iter().map(|(a, b)| format!("{} ÷ {}", b.name(), a.name())));
        let line = |row: &Row| {
            let figures = systems.iter().map(|system| row.get(figure, *system));
            let ratios = speeds.iter().map(|(a, b)| row.speed(figure, *a, *b));
            [row.name.clone()].into_iter().chain(figures.chain(ratios).map(rounded)).collect()
        };
        let lines: Vec<_> = rows.iter().filter(|row| !measured(row).is_empty()).map(line).collect();
        (!lines.is_empty()).then_some(Table { header, lines })
    }
}

impl fmt::Display for Table {
    /// Pads the columns, so that the Markdown also reads well in a terminal.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| {
            let cells = self.lines.iter().chain([&self.header]).map(|line| &line[column]);
            cells.map(|cell| cell.chars().count()).fold(3, usize::max)
        };
        let rule = |column| "-".repeat(width(column) - 1) + if column == 0 { "-" } else { ":" };
        let rules = (0..self.header.len()).map(rule).collect();
        for line in [&self.header, &rules].into_iter().chain(&self.lines) {
            write!(f, "| {:<1$} |", line[0], width(0))?;
            for (column, cell) in line.iter().enumerate().skip(1) {
                write!(f, " {cell:>0$} |", width(column))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
