//! Where the time of a run went, and how much it did.

use crate::Machine;
use std::time::{Duration, Instant};
use tllp_ir::{Counter, Features};

#[derive(Default)]
pub(crate) struct Tally {
    /// When the counting started, if it has.
    started: Option<Instant>,
    /// The time in queries, which includes that of compiling and collecting.
    pub querying: Duration,
    pub compiling: Duration,
    /// The time that the program has waited for native code.
    pub compiling_native: Duration,
    pub compiled: u64,
    pub compiled_native: u64,
}

impl Machine {
    /// Starts to count for [`Self::statistics`].
    pub fn start_counting(&mut self) {
        self.tally.started = Some(Instant::now());
        self.set_features(Features { counts: true, ..self.program.features });
    }

    /// The figures as a table, if they have been counted.
    pub fn statistics(&self) -> Option<String> {
        let (tally, collector) = (&self.tally, &self.collector);
        let total = tally.started?.elapsed();
        let overhead = tally.compiling + tally.compiling_native + collector.time;
        let times = [
            ("load", total.saturating_sub(tally.querying)),
            ("compile", tally.compiling),
            ("native compile", tally.compiling_native),
            ("run", tally.querying.saturating_sub(overhead)),
            ("garbage collection", collector.time),
            ("total", total),
        ];
        let counts = [
            ("inferences", self.regs.counters[Counter::Inferences as usize]),
            ("choice points", self.regs.counters[Counter::ChoicePoints as usize]),
            ("collections", collector.collections),
            ("bytes freed", collector.freed_bytes),
            ("predicates compiled", tally.compiled),
            ("  to native code", tally.compiled_native),
        ];
        let times = times.map(|(phase, time)| {
            format!("{:<24}{:>14.3} ms\n", format!("{phase} time:"), time.as_secs_f64() * 1e3)
        });
        let counts = counts.map(|(what, count)| format!("{:<24}{count:>14}\n", format!("{what}:")));
        Some(times.concat() + &counts.concat())
    }
}
