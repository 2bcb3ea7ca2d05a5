//! Clocks, memory figures, the environment and messages.

use super::{Builtin, det, function};
use crate::arith::Number;
use crate::error::Result;
use crate::execute::{Signal, Timer};
use crate::term::Cell;
use crate::{Machine, clock};
use std::time::{Duration, Instant};

pub const BUILTINS: &[Builtin] = &[
    det(
        "statistics(+Key, -Value)",
        statistics,
        "For `runtime` (processor) and `walltime`, Value is `[Total, SinceLast]` in milliseconds, and \
         for `real_time` in seconds. `cputime` and `process_cputime` are seconds, as a float. \
         `globalused`, `localused`, `trailused` and `heapused` are the bytes of terms, stack, trail \
         and database; `memory` is `[Used, Free]` in bytes; `atoms` is a count.",
    ),
    det("sleep(+Seconds)", sleep, "Waits for that long."),
    det("get_time(-Seconds)", get_time, "Seconds is the time since 1970, as a float."),
    det(
        "getenv(+Name, -Value)",
        getenv,
        "Value is that of the environment variable Name, if it is set.",
    ),
    function("$start_alarm(+Seconds, -Depth)", start_alarm, ""),
    det("$stop_alarms(+Depth)", stop_alarms, ""),
    det("$describe(@Message, -Text)", describe, "Text is the atom that `print_message/2` shows."),
];

/// The starting point of the wall clock, and the last reading of each clock.
pub(crate) struct Stopwatch {
    started: Instant,
    runtime: i64,
    walltime: i64,
    real_time: i64,
}

impl Default for Stopwatch {
    fn default() -> Self {
        let real_time = clock::unix_time().as_secs() as i64;
        Self { started: Instant::now(), runtime: 0, walltime: 0, real_time }
    }
}

/// The reading `now`, and the time since the `last` one, which it replaces.
fn lap(now: i64, last: &mut i64) -> [i64; 2] {
    [now, now - std::mem::replace(last, now)]
}

fn statistics(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let key = m.expect_atom(args[0])?;
    let millis = |time: Duration| time.as_millis() as i64;
    let count = |count: usize| Cell::int(count as i64);
    let watch = &mut m.stopwatch;
    let pair = match m.atoms.text(key) {
        "runtime" => lap(millis(clock::cpu_time()), &mut watch.runtime),
        "walltime" => lap(millis(watch.started.elapsed()), &mut watch.walltime),
        "real_time" => lap(clock::unix_time().as_secs() as i64, &mut watch.real_time),
        "memory" => {
            let used = m.heap_bytes() + m.bytes_beside_heap();
            [used as i64, m.memory.limit.saturating_sub(used) as i64]
        }
        key => {
            let value = match key {
                "cputime" | "process_cputime" => m.float(clock::cpu_time().as_secs_f64()),
                "globalused" => count(m.heap_bytes()),
                "localused" => count(m.stack_bytes()),
                "trailused" => count(m.trail_bytes()),
                "heapused" => count(m.external_bytes()),
                "atoms" => count(m.atoms.texts().len()),
                _ => return Err(m.domain_error("statistics_key", args[0])),
            };
            return Ok(m.unify(args[1], value));
        }
    };
    let list = m.list(&pair.map(Cell::int));
    Ok(m.unify(args[1], list))
}

fn get_time(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let seconds = m.float(clock::unix_time().as_secs_f64());
    Ok(m.unify(args[0], seconds))
}

fn sleep(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    /// The longest wait between two looks for Ctrl-C.
    const NAP_SECONDS: f64 = 0.02;
    let seconds = Number::of(args[0]).ok_or_else(|| m.expected("number", args[0]))?;
    let (seconds, start) = (crate::arith::to_float(m, &seconds)?, Instant::now());
    loop {
        m.check_interrupt()?;
        let left = seconds - start.elapsed().as_secs_f64();
        if left.is_nan() || left <= 0.0 {
            return Ok(true);
        }
        std::thread::sleep(Duration::from_secs_f64(left.min(NAP_SECONDS)));
    }
}

fn getenv(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_atom(args[0])?;
    let Some(value) = std::env::var_os(m.atoms.text(name)) else { return Ok(false) };
    let value = m.atom(&value.to_string_lossy());
    Ok(m.unify(args[1], value))
}

fn describe(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let text = m.describe_message(args[0]);
    let text = m.atom(&text);
    Ok(m.unify(args[1], text))
}

/// The timers of `call_with_time_limit/2`, innermost last.
#[derive(Default)]
struct Alarms(Vec<Timer>);

impl Machine {
    /// Ends the time limits that a query has left running, as it does at Ctrl-C.
    pub(crate) fn stop_alarms(&mut self) {
        self.extension::<Alarms>().0.clear();
    }
}

/// Gives how many alarms were running before this one.
fn start_alarm(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let Some(Number::Float(seconds)) = Number::of(args[0]) else {
        return Err(m.expected("float", args[0]));
    };
    let timer = Timer::start(m, Duration::try_from_secs_f64(seconds).ok(), Signal::Alarm);
    let timer = timer.map_err(|_| m.resource_error("threads"))?;
    let alarms = &mut m.extension::<Alarms>().0;
    alarms.push(timer);
    Ok(Some(Cell::int(alarms.len() as i64 - 1)))
}

fn stop_alarms(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let depth = m.expect_natural(args[0])?;
    m.extension::<Alarms>().0.truncate(depth);
    Ok(true)
}
