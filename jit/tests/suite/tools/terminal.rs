//! The toplevel, on a pseudo-terminal.

use crate::support::{Run, wait};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::ptr::null_mut;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{io, thread};

const PATIENCE: Duration = Duration::from_secs(60);
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";

struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<u8>,
}

impl Terminal {
    fn start(run: &Run) -> Self {
        let (mut master, mut slave) = (0, 0);
        // SAFETY: the two descriptors are written by `openpty`, and each gets one owner.
        let (keyboard, device) = unsafe {
            assert_eq!(
                libc::openpty(&mut master, &mut slave, null_mut(), null_mut(), null_mut()),
                0
            );
            for descriptor in [master, slave] {
                libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
            }
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        let copy = |file: &File| file.try_clone().expect("another descriptor");
        let mut command = run.command(&[]);
        command.env("HOME", run.path("")).env("TERM", "xterm").env_remove("NO_COLOR");
        command.stdin(copy(&device)).stdout(copy(&device)).stderr(device);
        // SAFETY: both calls may be made between `fork` and `exec`. They let Ctrl-C be a signal.
        unsafe {
            command.pre_exec(|| match (libc::setsid(), libc::ioctl(0, libc::TIOCSCTTY as _, 0)) {
                (-1, _) | (_, -1) => Err(io::Error::last_os_error()),
                _ => Ok(()),
            })
        };
        let ((sender, screen), output) = (mpsc::channel(), io::BufReader::new(copy(&keyboard)));
        thread::spawn(move || {
            output.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte))
        });
        let mut terminal = Self { child: command.spawn().expect("the toplevel"), keyboard, screen };
        terminal.type_until("", "?- ");
        terminal
    }

    /// Types `keys`, waits for `text`, and gives all that has been shown since the last wait.
    #[track_caller]
    fn type_until(&mut self, keys: &str, text: &str) -> String {
        self.keyboard.write_all(keys.as_bytes()).expect("the terminal takes keys");
        let mut shown = Vec::new();
        while !shown.ends_with(text.as_bytes()) {
            let Ok(byte) = self.screen.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", String::from_utf8_lossy(&shown));
            };
            shown.push(byte);
        }
        String::from_utf8_lossy(&shown).into()
    }

    /// The same, and then waits for the prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, text: &str) -> String {
        let shown = self.type_until(keys, text);
        self.type_until("", "?- ");
        shown
    }

    fn leave(mut self, keys: &str) {
        self.type_until(keys, "");
        assert_eq!(wait(&mut self.child, PATIENCE), Ok(0));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn one_key_asks_for_the_next_answer() {
    let run = Run::new(&[]);
    let mut terminal = Terminal::start(&run);
    terminal.type_until("member(X, [a, b]).\r", "X = a");
    terminal.ask(";", " ;\r\nX = b.\r\n");
    terminal.type_until("between(1, inf, X).\r", "X = 1");
    terminal.ask("\r", ".\r\n");
    terminal.leave(CTRL_D);
}

#[test]
fn queries_are_completed_continued_and_remembered() {
    let run = Run::new(&["a.pl"]).file("a.pl", "unmistakable(7).");
    let mut terminal = Terminal::start(&run);
    terminal.ask("unmis\t(\rX).\r", "X = 7.");
    terminal.ask(&format!("{UP}\r"), "X = 7.");
    assert!(terminal.ask("missing.\r", "unknown procedure").contains("\x1b[1m"), "no colour");
    terminal.leave("halt.\r");
    let mut terminal = Terminal::start(&run);
    terminal.ask(&format!("{UP}{UP}{UP}\r"), "X = 7.");
    terminal.leave(CTRL_D);
}

#[test]
fn ctrl_c_goes_back_to_the_prompt() {
    for engine in ["emu", "jit"] {
        let run = Run::new(&["a.pl", "--engine", engine]).file("a.pl", "loop :- loop.");
        let mut terminal = Terminal::start(&run);
        terminal.type_until("X is 6 * 7, writeln(X), catch(loop, _, true).\r", "42\r\n");
        terminal.ask(CTRL_C, "interrupted");
        terminal.type_until("half_a_query(", "query(");
        terminal.ask(CTRL_C, "\n");
        terminal.ask("X is 1 + 1.\r", "X = 2.");
        terminal.leave(CTRL_D);
    }
}
