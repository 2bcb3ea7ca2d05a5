//! The alarms of `call_with_time_limit/2`, and the pauses that keep them from setups and cleanups.
//!
//! An alarm may ring at any call, before the code that would stop it has been reached. So the engine
//! itself ends each alarm and pause when an exception leaves the goal that began it.

use super::Timer;
use crate::Machine;
use std::io;
use std::time::{Duration, Instant};
use tllp_store::{ChoiceId, Signal};

/// How long a pause lasts at most, since a setup or a cleanup handler may loop too.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// The running alarms and pauses, innermost last, each with the choice point that was newest at its start.
#[derive(Default)]
pub(crate) struct Alarms(Vec<(ChoiceId, Entry)>);

enum Entry {
    Alarm(Timer),
    /// The alarms outside this are silent, at most until then.
    Pause(Instant),
}

impl Alarms {
    /// Tells each alarm of the outermost pause inside it.
    fn apply_pauses(&self) {
        let mut silent_until = None;
        for (_, entry) in self.0.iter().rev() {
            match entry {
                Entry::Alarm(timer) => timer.silence(silent_until),
                Entry::Pause(end) => silent_until = Some(*end),
            }
        }
    }
}

impl Machine {
    /// Has `time_limit_exceeded` thrown after a time. Gives the mark for [`Self::reset_alarms`].
    pub fn start_alarm(&mut self, time: Option<Duration>) -> io::Result<usize> {
        let timer = Timer::start(self, time, Signal::Alarm)?;
        Ok(self.push_alarm(Entry::Alarm(timer)))
    }

    /// Holds back the alarms that are running. Gives the mark for [`Self::reset_alarms`].
    pub fn pause_alarms(&mut self) -> usize {
        if self.control.alarms.0.is_empty() {
            return 0;
        }
        let mark = self.push_alarm(Entry::Pause(Instant::now() + LONGEST_PAUSE));
        self.control.alarms.apply_pauses();
        mark
    }

    fn push_alarm(&mut self, entry: Entry) -> usize {
        self.control.alarms.0.push((self.store.newest_choice(), entry));
        self.control.alarms.0.len() - 1
    }

    /// Ends the alarm or pause that gave `mark`, and all inside it.
    pub fn reset_alarms(&mut self, mark: usize) {
        let alarms = &mut self.control.alarms;
        let Some(ending) = alarms.0.get(mark..) else { return };
        let ends_pause = ending.iter().any(|(_, entry)| matches!(entry, Entry::Pause(_)));
        alarms.0.truncate(mark);
        if ends_pause {
            alarms.apply_pauses();
        }
    }

    /// Ends the alarms and pauses that began after the newest choice point was made.
    pub(super) fn abandon_alarms(&mut self) {
        let newest = self.store.newest_choice();
        let outside = self.control.alarms.0.iter().rposition(|&(choice, _)| choice > newest);
        self.reset_alarms(outside.map_or(0, |position| position + 1));
    }

    /// Whether the time of an alarm is up, and no pause holds it back.
    pub fn is_alarm_ringing(&self) -> bool {
        let entries = &self.control.alarms.0;
        entries.iter().any(|(_, entry)| matches!(entry, Entry::Alarm(timer) if timer.is_ringing()))
    }
}
