//! Clocks, memory figures and the environment.

use std::time::{Duration, Instant};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_store::{Cell, Exception, Number, Result};
use tllp_values::clock;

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
    function("$start_alarm(+Seconds, -Mark)", start_alarm, ""),
    function("$pause_alarms(-Mark)", |m, _| Ok(Some(Cell::int(m.pause_alarms() as i64))), ""),
    det("$reset_alarms(+Mark)", reset_alarms, ""),
    det("$leave_limit(+Ball)", leave_limit, ""),
];

/// The last reading of each clock.
#[derive(Default)]
struct Stopwatch {
    runtime: i64,
    walltime: i64,
    real_time: Option<i64>,
}

/// The reading `now`, and the time since the `last` one, which it replaces.
fn lap(now: i64, last: &mut i64) -> [i64; 2] {
    [now, now - std::mem::replace(last, now)]
}

fn statistics(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let key = m.store.expect_atom(args[0])?;
    let millis = |time: Duration| time.as_millis() as i64;
    let count = |count: usize| Cell::int(count as i64);
    let started = m.started;
    let (watch, store) = m.extension_and_store::<Stopwatch>();
    let pair = match store.atoms.text(key) {
        "runtime" => lap(millis(clock::cpu_time()), &mut watch.runtime),
        "walltime" => lap(millis(started.elapsed()), &mut watch.walltime),
        "real_time" => {
            let now = clock::unix_time();
            let start = now.saturating_sub(started.elapsed()).as_secs() as i64;
            lap(now.as_secs() as i64, watch.real_time.get_or_insert(start))
        }
        "memory" => {
            let used = m.store.bytes_in_use();
            [used as i64, m.store.memory_limit().saturating_sub(used) as i64]
        }
        key => {
            let value = match key {
                "cputime" | "process_cputime" => m.store.float(clock::cpu_time().as_secs_f64()),
                "globalused" => count(m.store.heap_bytes()),
                "localused" => count(m.store.stack_bytes()),
                "trailused" => count(m.store.trail_bytes()),
                "heapused" => count(m.store.external_bytes()),
                "atoms" => count(m.store.atoms.count()),
                _ => return Err(m.store.domain_error("statistics_key", args[0])),
            };
            return Ok(m.store.unify(args[1], value));
        }
    };
    let list = m.store.list(&pair.map(Cell::int));
    Ok(m.store.unify(args[1], list))
}

fn get_time(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let seconds = m.store.float(clock::unix_time().as_secs_f64());
    Ok(m.store.unify(args[0], seconds))
}

fn sleep(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    /// The longest wait between two looks for Ctrl-C.
    const NAP_SECONDS: f64 = 0.02;
    let seconds = Number::of(args[0]).ok_or_else(|| m.store.expected("number", args[0]))?;
    let (seconds, start) = (tllp_values::arith::to_float(&mut m.store, &seconds)?, Instant::now());
    loop {
        m.store.check_interrupt()?;
        let left = seconds - start.elapsed().as_secs_f64();
        if left.is_nan() || left <= 0.0 {
            return Ok(true);
        }
        std::thread::sleep(Duration::from_secs_f64(left.min(NAP_SECONDS)));
    }
}

fn getenv(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.store.expect_atom(args[0])?;
    let Some(value) = std::env::var_os(m.store.atoms.text(name)) else { return Ok(false) };
    let value = m.store.atom(&value.to_string_lossy());
    Ok(m.store.unify(args[1], value))
}

fn start_alarm(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let Some(Number::Float(seconds)) = Number::of(args[0]) else {
        return Err(m.store.expected("float", args[0]));
    };
    let mark = m.start_alarm(Duration::try_from_secs_f64(seconds).ok());
    let mark = mark.map_err(|_| m.store.resource_error("threads"))?;
    Ok(Some(Cell::int(mark as i64)))
}

fn reset_alarms(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mark = m.store.expect_natural(args[0])?;
    m.reset_alarms(mark);
    Ok(true)
}

/// Throws a ball on. The end of an outer limit travels there under another name, which no catch for
/// an inner one takes. This is a built-in so that no call, where the alarm could ring again, comes first.
fn leave_limit(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let [own, outer] = ["time_limit_exceeded", "$time_limit_exceeded"].map(|it| m.store.atom(it));
    Err(Exception::Ball(match args[0].deref() {
        ball if ball != own && ball != outer => ball,
        _ if m.is_alarm_ringing() => outer,
        _ => own,
    }))
}
