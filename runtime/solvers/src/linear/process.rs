//! A solver in a child process. Neither pipe ever blocks, so a child that stops reading or writing
//! cannot stop the engine.

use super::protocol::{Reply, Request};
use super::{Fault, Solver, excerpt};
use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

/// The longest that one wait for the child lasts.
const MOMENT: Duration = Duration::from_millis(50);
/// The longest reply, in bytes.
const LINE_LIMIT: usize = 64 << 20;

/// How to start a solver.
#[derive(Clone, Debug)]
pub struct SolverCommand {
    /// What messages call it.
    pub name: String,
    pub program: OsString,
    pub args: Vec<OsString>,
    /// How long it may take over one reply.
    pub timeout: Duration,
}

pub struct Process {
    child: Child,
    /// `None` once either side has closed it.
    input: Option<ChildStdin>,
    output: ChildStdout,
    outbox: Vec<u8>,
    inbox: Inbox,
    timeout: Duration,
    /// When the child last took a request or gave a reply.
    active_at: Instant,
}

impl Process {
    pub fn start(command: &SolverCommand) -> Result<Self, Fault> {
        Self::spawn(command).map_err(|error| Fault(format!("could not be started: {error}")))
    }

    fn spawn(solver: &SolverCommand) -> io::Result<Self> {
        let mut command = Command::new(&solver.program);
        // In a group of its own, it is spared the terminal's Ctrl-C, and can be ended together
        // with whatever it starts.
        command.args(&solver.args).stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0);
        die_with_parent(&mut command);
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (input, output) = pipes.expect("both were asked for");
        set_nonblocking(input.as_raw_fd());
        set_nonblocking(output.as_raw_fd());
        Ok(Self {
            child,
            input: Some(input),
            output,
            outbox: Vec::new(),
            inbox: Inbox::default(),
            timeout: solver.timeout,
            active_at: Instant::now(),
        })
    }

    /// Writes as much as the pipe takes. If the child has closed it, its output will tell why.
    fn flush(&mut self) {
        let Some(input) = self.input.as_mut().filter(|_| !self.outbox.is_empty()) else { return };
        match input.write(&self.outbox) {
            Ok(count) => {
                self.outbox.drain(..count);
                self.active_at = Instant::now();
            }
            Err(error) if is_transient(&error) => {}
            Err(_) => self.input = None,
        }
    }

    /// Reads what has come. False if the child has closed its output.
    fn fill(&mut self) -> bool {
        let mut chunk = [0; 4096];
        match self.output.read(&mut chunk) {
            Ok(count) => {
                self.inbox.bytes.extend(&chunk[..count]);
                count > 0
            }
            Err(error) => is_transient(&error),
        }
    }

    /// Sleeps until a pipe is ready, for a moment at most.
    fn wait_for_pipes(&self) {
        let writing = self.input.as_ref().filter(|_| !self.outbox.is_empty());
        let watch = |fd, events| libc::pollfd { fd, events, revents: 0 };
        let mut pipes = [
            watch(self.output.as_raw_fd(), libc::POLLIN),
            watch(writing.map_or(-1, AsRawFd::as_raw_fd), libc::POLLOUT),
        ];
        // SAFETY: the array is as long as we say, and `poll` skips a negative descriptor.
        unsafe { libc::poll(pipes.as_mut_ptr(), 2, MOMENT.as_millis() as i32) };
    }

    /// Closes the input, which asks the child to exit. Gives its status if it soon does.
    fn stop(&mut self) -> Option<std::process::ExitStatus> {
        self.input = None;
        let (asked_at, mut pause) = (Instant::now(), Duration::from_micros(100));
        let mut status = self.child.try_wait().ok().flatten();
        while status.is_none() && asked_at.elapsed() < 4 * MOMENT {
            std::thread::sleep(pause);
            pause *= 2;
            status = self.child.try_wait().ok().flatten();
        }
        status
    }

    fn next_reply(&mut self) -> Result<Option<Reply>, Fault> {
        let Some(line) = self.inbox.next_line()? else { return Ok(None) };
        self.active_at = Instant::now();
        let nonsense = || Fault(format!("answered {}, which is no reply", excerpt(&line)));
        Reply::parse(&line).map(Some).ok_or_else(nonsense)
    }
}

impl Solver for Process {
    fn send(&mut self, request: Request) {
        self.outbox.extend(format!("{request}\n").bytes());
    }

    fn receive(&mut self, wait: bool) -> Result<Option<Reply>, Fault> {
        self.flush();
        if let Some(reply) = self.next_reply()? {
            return Ok(Some(reply));
        }
        if wait {
            self.wait_for_pipes();
        }
        if !self.fill() {
            return Err(Fault(match self.stop() {
                Some(status) => format!("ended without answering ({status})"),
                None => "closed its output without answering".to_owned(),
            }));
        }
        let reply = self.next_reply()?;
        if reply.is_none() && self.active_at.elapsed() > self.timeout {
            let seconds = self.timeout.as_secs_f64();
            return Err(Fault(format!("gave no answer in {seconds} s (see --solver-timeout)")));
        }
        Ok(reply)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
        // SAFETY: no memory is involved. The group is the child's own, and its number is not
        // given out again while it has a member.
        unsafe { libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL) };
        // The child itself may have left the group. An error means that it is gone already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Bytes from the child, on their way to being lines.
#[derive(Default)]
struct Inbox {
    bytes: Vec<u8>,
    /// How many of them are known to hold no newline.
    searched: usize,
}

impl Inbox {
    fn next_line(&mut self) -> Result<Option<String>, Fault> {
        let Some(at) = self.bytes[self.searched..].iter().position(|&byte| byte == b'\n') else {
            self.searched = self.bytes.len();
            if self.searched > LINE_LIMIT {
                return Err(Fault(format!("answered a line of over {} MiB", LINE_LIMIT >> 20)));
            }
            return Ok(None);
        };
        let end = std::mem::take(&mut self.searched) + at;
        let line = String::from_utf8_lossy(&self.bytes[..end]).into_owned();
        self.bytes.drain(..=end);
        Ok(Some(line))
    }
}

fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

fn set_nonblocking(pipe: RawFd) {
    // SAFETY: the descriptor is open, and the call touches no memory.
    unsafe { libc::fcntl(pipe, libc::F_SETFL, libc::O_NONBLOCK) };
}

/// Has the kernel end the child if we are killed and cannot do it ourselves.
fn die_with_parent(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is a bare system call, which is safe between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}
