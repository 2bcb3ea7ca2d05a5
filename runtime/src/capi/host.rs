//! The state behind a `tllp_machine`.

use crate::embed::{Failure, Goal, Outcome};
use crate::image::Accepted;
use crate::{embed, image};
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use tllp_engine::Machine;
use tllp_store::{Cell, Stop};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(C)]
pub enum Status {
    Ok,
    No,
    Error,
    Halt,
}

/// A `tllp_term`. No number is given out twice, so a stale one is known as such.
pub type Handle = u64;

pub struct Host {
    pub machine: Box<Machine>,
    /// Whether a panic may have left the machine in a state that is not fit to run.
    poisoned: bool,
    goal: Option<Goal>,
    pub message: CString,
    pub exception: Handle,
    /// The terms and strings that have been given out since the machine last ran.
    terms: Vec<Cell>,
    first_handle: Handle,
    strings: Vec<CString>,
}

/// Does `work`, unless there is no machine fit for it. A panic ends here.
pub fn guarded<T>(host: Option<&mut Host>, work: impl FnOnce(&mut Host) -> T) -> Option<T> {
    let host = host.filter(|host| !host.poisoned)?;
    let result = catch_unwind(AssertUnwindSafe(|| work(host)));
    if result.is_err() {
        host.poisoned = true;
        host.message = c"error: an internal fault has stopped this machine".into();
    }
    result.ok()
}

/// A C string ends at its first NUL.
fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

fn misuse(message: &str) -> Failure {
    Failure::Errors(format!("error: {message}"))
}

impl Host {
    pub fn new(memory_limit: usize) -> Option<Box<Self>> {
        Some(Box::new(Self {
            machine: crate::new_machine(memory_limit).ok()?,
            poisoned: false,
            goal: None,
            message: CString::default(),
            exception: 0,
            terms: Vec::new(),
            first_handle: 1,
            strings: Vec::new(),
        }))
    }

    pub(super) fn load(&mut self, program: Result<Accepted, String>) -> Status {
        let launch = program.and_then(|program| image::adopt(&mut self.machine, program));
        let loaded = launch
            .map_err(|message| misuse(&message))
            .and_then(|launch| embed::load_checked(&mut self.machine, |m| launch.load_files(m)));
        self.settle(loaded.map(|()| Status::Ok))
    }

    pub fn query(&mut self, text: Option<&str>) -> Status {
        let opened = self.close_goal().and_then(|()| {
            embed::open_goal(
                &mut self.machine,
                text.ok_or_else(|| misuse("the goal is null, or not UTF-8"))?,
            )
        });
        let opened = opened.map(|goal| self.goal = Some(goal));
        self.settle(opened.map(|()| Status::Ok))
    }

    pub fn next(&mut self) -> Status {
        let goal = self.goal.as_mut().ok_or_else(|| misuse("no query is open"));
        let proved = goal.and_then(|goal| embed::next_goal_answer(&mut self.machine, goal));
        self.settle(proved.map(|proved| if proved { Status::Ok } else { Status::No }))
    }

    pub fn close(&mut self) -> Status {
        let (closed, earlier) = (self.close_goal(), std::mem::take(&mut self.message));
        let status = self.settle(closed.map(|()| Status::Ok));
        if status == Status::Ok {
            self.message = earlier;
        }
        status
    }

    fn close_goal(&mut self) -> Outcome {
        self.goal.take().map_or(Ok(()), |goal| embed::close_goal(&mut self.machine, goal))
    }

    /// Ends a step in which the machine may have run, and moved its terms.
    fn settle(&mut self, outcome: Outcome<Status>) -> Status {
        self.first_handle += self.terms.drain(..).len() as Handle;
        self.strings.clear();
        let (status, exception, message) = match outcome {
            Ok(status) => (status, None, String::new()),
            Err(Failure::Errors(message)) => (Status::Error, None, message),
            Err(Failure::Ball(ball, message)) => (Status::Error, Some(ball), message),
            Err(Failure::Stop(stop @ Stop::Halt(status))) => {
                (Status::Halt, Some(Cell::int(status.into())), stop.to_string())
            }
            Err(Failure::Stop(stop)) => (Status::Error, None, format!("error: {stop}")),
        };
        self.exception = exception.map_or(0, |term| self.handle(term));
        self.message = c_string(&message);
        status
    }

    pub fn variable(&self, name: &str) -> Option<Cell> {
        let goal = self.goal.as_ref()?;
        let index = goal.names.iter().position(|known| known == name)?;
        embed::goal_values(&self.machine, goal).get(index).copied()
    }

    pub fn handle(&mut self, term: Cell) -> Handle {
        self.terms.push(term.deref());
        self.first_handle + self.terms.len() as Handle - 1
    }

    pub fn term(&self, handle: Handle) -> Option<Cell> {
        self.terms.get(handle.checked_sub(self.first_handle)? as usize).copied()
    }

    pub fn string(&mut self, text: &str) -> *const c_char {
        self.strings.push_mut(c_string(text)).as_ptr()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_stops_the_machine_and_goes_no_further() {
        let mut host = Host::new(1 << 24).unwrap();
        let defined =
            embed::define_host(&mut host.machine, "fault", 0, Box::new(|_, _| panic!("a fault")));
        assert!(defined.is_ok());
        assert_eq!(host.query(Some("fault")), Status::Ok);
        assert_eq!(super::super::tllp_next(Some(&mut host)), Status::Error);
        assert!(host.message.to_string_lossy().contains("internal fault"));
        assert_eq!(guarded(Some(&mut host), |host| host.query(Some("true"))), None);
    }
}
