//! Time limits.

use crate::Machine;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use tllp_store::Signal;

/// A thread that signals a machine when its time is up, unless this is dropped first.
pub struct Timer(Option<(Sender<()>, JoinHandle<()>)>);

impl Timer {
    pub fn start(machine: &Machine, limit: Option<Duration>, signal: Signal) -> io::Result<Self> {
        let Some(limit) = limit else { return Ok(Self(None)) };
        let (interrupter, (alive, watch)) = (machine.store.interrupter(), mpsc::channel());
        let thread = thread::Builder::new().spawn(move || {
            // It goes on, since a cleanup handler of the stopped query may loop as well.
            let mut wait = limit;
            while watch.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                interrupter.raise(signal);
                wait = wait.max(Duration::from_millis(10));
            }
            interrupter.cancel(signal);
        })?;
        Ok(Self(Some((alive, thread))))
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // Once the thread is gone, no late signal can reach the next query.
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}

impl Machine {
    /// Has `time_limit_exceeded` thrown after a time. Gives how many such alarms were running before.
    pub fn start_alarm(&mut self, time: Option<Duration>) -> io::Result<usize> {
        let timer = Timer::start(self, time, Signal::Alarm)?;
        self.control.alarms.push(timer);
        Ok(self.control.alarms.len() - 1)
    }

    /// Ends every alarm but the outermost `keep`.
    pub fn stop_alarms(&mut self, keep: usize) {
        self.control.alarms.truncate(keep);
    }
}
