//! Where the time of a run went, and how much it did.

use super::tools;
use std::time::Instant;
use tllp_engine::Machine;
use tllp_ir::{Counter, Features};

/// Starts to count for [`statistics`].
pub fn start_counting(m: &mut Machine) {
    tools(m).counting_since = Some(Instant::now());
    m.set_features(Features { counts: true, ..m.program.features });
}

/// The figures as a table, if they have been counted.
pub fn statistics(m: &mut Machine) -> Option<String> {
    let total = tools(m).counting_since?.elapsed();
    let statistics = &m.statistics;
    let collector = m.store.collector_statistics();
    let overhead = statistics.compiling + statistics.compiling_native + collector.time;
    let times = [
        ("load", total.saturating_sub(statistics.querying)),
        ("compile", statistics.compiling),
        ("native compile", statistics.compiling_native),
        ("run", statistics.querying.saturating_sub(overhead)),
        ("garbage collection", collector.time),
        ("total", total),
    ];
    let counts = [
        ("inferences", m.store.regs.counters[Counter::Inferences as usize]),
        ("choice points", m.store.regs.counters[Counter::ChoicePoints as usize]),
        ("collections", collector.collections),
        ("bytes freed", collector.freed_bytes),
        ("predicates compiled", statistics.compiled),
        ("  to native code", statistics.compiled_native),
    ];
    let times = times.map(|(phase, time)| {
        format!("{:<24}{:>14.3} ms\n", format!("{phase} time:"), time.as_secs_f64() * 1e3)
    });
    let counts = counts.map(|(what, count)| format!("{:<24}{count:>14}\n", format!("{what}:")));
    Some(times.concat() + &counts.concat())
}
