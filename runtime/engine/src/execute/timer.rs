//! Time limits. One thread keeps those of all machines, and ends when there have been none for a while.

use crate::Machine;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tllp_store::{Interrupter, Signal};

/// A limit that has passed signals again, since a cleanup handler may loop too, but no faster than this.
const MIN_REPEAT: Duration = Duration::from_millis(10);
/// How long the thread waits for a new limit.
const LINGER: Duration = Duration::from_secs(1);

struct Deadline {
    id: u64,
    machine: Interrupter,
    signal: Signal,
    due: Instant,
    repeat: Duration,
    has_passed: bool,
    silent_until: Option<Instant>,
    /// Whether a signal has been held back.
    owes_signal: bool,
}

impl Deadline {
    fn is_ringing(&self) -> bool {
        self.has_passed && self.silent_until.is_none_or(|end| end <= Instant::now())
    }

    fn signal(&mut self) {
        self.owes_signal = !self.is_ringing();
        if !self.owes_signal {
            self.machine.raise(self.signal);
        }
    }
}

struct Schedule {
    deadlines: Vec<Deadline>,
    next_id: u64,
    /// When the thread next looks, if there is one.
    waking: Option<Instant>,
}

static SCHEDULE: Mutex<Schedule> =
    Mutex::new(Schedule { deadlines: Vec::new(), next_id: 0, waking: None });
static CHANGED: Condvar = Condvar::new();

fn schedule() -> MutexGuard<'static, Schedule> {
    SCHEDULE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn keep_time() {
    let (mut schedule, mut last_id) = (schedule(), None);
    while last_id.replace(schedule.next_id) != Some(schedule.next_id)
        || !schedule.deadlines.is_empty()
    {
        let now = Instant::now();
        for deadline in schedule.deadlines.iter_mut().filter(|deadline| deadline.due <= now) {
            (deadline.due, deadline.has_passed) = (now + deadline.repeat, true);
            deadline.signal();
        }
        let waking =
            schedule.deadlines.iter().map(|deadline| deadline.due).min().unwrap_or(now + LINGER);
        schedule.waking = Some(waking);
        schedule =
            CHANGED.wait_timeout(schedule, waking - now).unwrap_or_else(PoisonError::into_inner).0;
    }
    schedule.waking = None;
}

/// Signals a machine when its time is up, unless this is dropped first.
pub struct Timer(Option<u64>);

impl Timer {
    pub fn start(machine: &Machine, limit: Option<Duration>, signal: Signal) -> io::Result<Self> {
        let Some((limit, due)) =
            limit.and_then(|limit| Some((limit, Instant::now().checked_add(limit)?)))
        else {
            return Ok(Self(None));
        };
        let mut schedule = schedule();
        match schedule.waking {
            None => drop(std::thread::Builder::new().name("tllp-timer".into()).spawn(keep_time)?),
            Some(waking) if due < waking => CHANGED.notify_one(),
            Some(_) => {}
        }
        schedule.waking = Some(schedule.waking.map_or(due, |waking| waking.min(due)));
        schedule.next_id += 1;
        let (id, machine) = (schedule.next_id, machine.store.interrupter());
        machine.count_deadline(1);
        schedule.deadlines.push(Deadline {
            id,
            machine,
            signal,
            due,
            repeat: limit.max(MIN_REPEAT),
            has_passed: false,
            silent_until: None,
            owes_signal: false,
        });
        Ok(Self(Some(id)))
    }

    /// Whether the time is up, and the timer is not silenced.
    pub(super) fn is_ringing(&self) -> bool {
        let schedule = schedule();
        schedule.deadlines.iter().any(|it| Some(it.id) == self.0 && it.is_ringing())
    }

    /// Holds signals back until a moment, or with `None` sends any that has been held back.
    pub(super) fn silence(&self, until: Option<Instant>) {
        let mut schedule = schedule();
        let Some(own) = schedule.deadlines.iter_mut().rfind(|it| Some(it.id) == self.0) else {
            return;
        };
        let was_ringing = own.is_ringing();
        own.silent_until = until;
        match (was_ringing, own.is_ringing()) {
            (true, false) => own.owes_signal |= own.machine.cancel(own.signal),
            (_, true) if own.owes_signal => own.signal(),
            _ => {}
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        let Some(id) = self.0 else { return };
        let deadlines = &mut schedule().deadlines;
        let Some(position) = deadlines.iter().rposition(|deadline| deadline.id == id) else {
            return;
        };
        let own = deadlines.remove(position);
        own.machine.count_deadline(-1);
        // No late signal may reach what runs next, unless it is for an outer limit too.
        let shares_signal = |other: &Deadline| {
            other.is_ringing()
                && other.signal == own.signal
                && other.machine.is_for_same_machine(&own.machine)
        };
        if own.has_passed && !deadlines.iter().any(shares_signal) {
            own.machine.cancel(own.signal);
        }
    }
}
