//! Measures one benchmark on the chosen systems, and checks that their answers agree.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::process::Command;

use crate::Result;
use crate::process::Usage;
use crate::program::{Program, Timing};
use crate::system::{Prepared, System, Tools};

/// A process that takes longer gets fewer samples, and if it has those, one turn.
const LONG_SECONDS: f64 = 1.0;
/// Any process that takes longer gets one turn.
const VERY_LONG_SECONDS: f64 = 3.0;

/// How long the iterations of a process that repeats its work would take when warm.
const REPEATED_SECONDS: f64 = 1.0;

/// How much time goes into each figure.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The systems take so many turns, so that a slow spell of the machine does not fall on one alone.
    rounds: u32,
    /// They take so many if a turn is just whole processes.
    process_rounds: u32,
    /// In a turn, the warm time is the best of so many samples,
    samples: u32,
    /// each of at least so many milliseconds.
    slice: u32,
    /// The process time is the best of as many runs as start within so many seconds.
    process_seconds: f64,
}

impl Effort {
    pub const FULL: Effort =
        Effort { rounds: 3, process_rounds: 6, samples: 4, slice: 120, process_seconds: 0.1 };
    pub const QUICK: Effort =
        Effort { rounds: 1, process_rounds: 1, samples: 3, slice: 100, process_seconds: 0.0 };
}

/// The figures of one program on one system. Times are CPU seconds.
pub struct Measurement {
    /// One iteration, in a process that has run it before.
    pub warm: Option<f64>,
    /// One iteration's share of a whole process that repeats it.
    repeated: Option<f64>,
    /// A whole process that runs it once.
    pub process: Usage,
    /// The compiler's run, where there is one.
    build: Option<f64>,
}

impl Measurement {
    /// The compiler's run; or where there is none, the process's time beyond a warm iteration.
    fn compile(&self) -> Option<f64> {
        // Beside a long run, the difference is only noise.
        let warm = self.warm.filter(|warm| *warm < self.process.seconds * 0.8);
        self.build.or(warm.map(|warm| self.process.seconds - warm))
    }

    fn keep_best(&mut self, other: Measurement) {
        self.warm = self.warm.zip(other.warm).map(|(own, other)| own.min(other));
        self.repeated = self.repeated.zip(other.repeated).map(|(own, other)| own.min(other));
        if other.process.seconds < self.process.seconds {
            self.process = other.process;
        }
    }
}

/// One of a measurement's figures.
#[derive(Clone, Copy)]
pub enum Figure {
    Warm,
    Repeated,
    Process,
    Compile,
    Memory,
}

/// One benchmark, on each system that ran it.
pub struct Row {
    pub name: String,
    pub measurements: BTreeMap<System, Measurement>,
}

impl Row {
    /// A time in milliseconds, or memory in megabytes.
    pub fn get(&self, figure: Figure, system: System) -> Option<f64> {
        let measurement = self.measurements.get(&system)?;
        match figure {
            Figure::Warm => Some(measurement.warm? * 1e3),
            Figure::Repeated => Some(measurement.repeated? * 1e3),
            Figure::Process => Some(measurement.process.seconds * 1e3),
            Figure::Compile => Some(measurement.compile()? * 1e3),
            Figure::Memory => Some(measurement.process.megabytes),
        }
    }

    /// How many times as fast as `baseline` the `system` is.
    pub fn speed(&self, figure: Figure, system: System, baseline: System) -> Option<f64> {
        ratio(self.get(figure, baseline), self.get(figure, system))
    }

    fn record(&mut self, system: System, measurement: Measurement) {
        match self.measurements.entry(system) {
            Entry::Occupied(best) => best.into_mut().keep_best(measurement),
            Entry::Vacant(first) => _ = first.insert(measurement),
        }
    }

    fn answers(&self) -> impl Iterator<Item = (String, &str)> {
        let label = |system: &System| format!("{} on {}", self.name, system.name());
        self.measurements.iter().map(move |(system, m)| (label(system), m.process.output.as_str()))
    }
}

pub fn ratio(numerator: Option<f64>, denominator: Option<f64>) -> Option<f64> {
    Some(numerator? / denominator?)
}

pub struct Lab {
    tools: Tools,
    systems: Vec<System>,
    only: Vec<String>,
    effort: Effort,
    faults: usize,
}

impl Lab {
    pub fn new(tools: Tools, systems: Vec<System>, only: Vec<String>, effort: Effort) -> Lab {
        Lab { tools, systems, only, effort, faults: 0 }
    }

    /// How many runs have failed or disagreed.
    pub fn faults(&self) -> usize {
        self.faults
    }

    /// Measures on each chosen system for which `program` gives a program.
    pub fn compare(&mut self, name: &str, program: impl Fn(System) -> Option<Program>) -> Row {
        let mut row = Row { name: name.to_owned(), measurements: BTreeMap::new() };
        if !self.only.is_empty() && !self.only.iter().any(|part| name.contains(part)) {
            return row;
        }
        eprintln!("{name}");
        let mut turns = VecDeque::new();
        for system in self.systems.clone() {
            let Some(program) = program(system) else { continue };
            match self.tools.prepare(name, system, &program) {
                Ok(prepared) => turns.push_back((1, system, prepared, program.timing)),
                Err(error) => self.fault(&format!("{name} on {}: {error}", system.name())),
            }
        }
        while let Some((round, system, mut prepared, timing)) = turns.pop_front() {
            match self.measure(&mut prepared, timing) {
                Ok(measurement) => {
                    let (rounds, longest) = if timing >= Timing::Warm {
                        (self.effort.rounds, LONG_SECONDS)
                    } else {
                        (self.effort.process_rounds, VERY_LONG_SECONDS)
                    };
                    if round < rounds && measurement.process.seconds <= longest {
                        turns.push_back((round + 1, system, prepared, timing));
                    }
                    row.record(system, measurement);
                }
                Err(error) => self.fault(&format!("{name} on {}: {error}", system.name())),
            }
        }
        self.check_answers([&row]);
        row
    }

    /// Records a fault unless every system printed the same, in all these rows.
    pub fn check_answers<'a>(&mut self, rows: impl IntoIterator<Item = &'a Row>) {
        let mut answers = rows.into_iter().flat_map(Row::answers);
        if let Some((first, expected)) = answers.next()
            && let Some((other, answer)) = answers.find(|(_, answer)| *answer != expected)
        {
            self.fault(&format!("{first} printed\n{expected:.500}\nbut {other}\n{answer:.500}"));
        }
    }

    fn fault(&mut self, message: &str) {
        eprintln!("FAULT: {message}");
        self.faults += 1;
    }

    fn measure(&self, prepared: &mut Prepared, timing: Timing) -> Result<Measurement> {
        let process = self.best_process(&mut prepared.command)?;
        let warm = (timing >= Timing::Warm).then(|| self.warm(&mut prepared.command, &process));
        let warm = warm.transpose()?;
        let repeated = warm.filter(|_| timing == Timing::Repeated);
        let repeated = repeated.map(|warm| self.repeated(&mut prepared.command, warm));
        Ok(Measurement {
            warm,
            repeated: repeated.transpose()?,
            process,
            build: prepared.build_seconds,
        })
    }

    fn repeated(&self, command: &mut Command, warm: f64) -> Result<f64> {
        let count = (REPEATED_SECONDS / warm).ceil();
        Ok(self.tools.run(command, &format!("repeat({count}).\n"))?.seconds / count)
    }

    fn best_process(&self, command: &mut Command) -> Result<Usage> {
        let mut best = self.tools.run(command, "answer.\n")?;
        let mut spent = best.seconds;
        while spent < self.effort.process_seconds {
            let usage = self.tools.run(command, "answer.\n")?;
            spent += usage.seconds;
            if usage.seconds < best.seconds {
                best = usage;
            }
        }
        Ok(best)
    }

    fn warm(&self, command: &mut Command, process: &Usage) -> Result<f64> {
        // Never just one sample, since the first may include compiling.
        let samples = if process.seconds > LONG_SECONDS { 2 } else { self.effort.samples };
        let request = format!("time({samples}, {}).\n", self.effort.slice);
        let output = self.tools.run(command, &request)?.output;
        let seconds = |line: &str| {
            let (iterations, milliseconds) = line.split_once(' ')?;
            Some(ratio(milliseconds.parse().ok(), iterations.parse().ok())? / 1e3)
        };
        let best = output.lines().filter_map(seconds).reduce(f64::min);
        Ok(best.ok_or_else(|| format!("no time in {output:.500}"))?)
    }
}
