//! Ctrl-C and the standard files, as a shell expects a process to treat them.

use std::sync::OnceLock;
use tllp_store::{Interrupter, Signal};

static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();

extern "C" fn on_interrupt(_: libc::c_int) {
    let Some(interrupter) = INTERRUPTER.get() else { return };
    // A second Ctrl-C that finds the first unanswered is for a built-in that does not look.
    if interrupter.cancel(Signal::Interrupt) {
        die_by_interrupt();
    }
    interrupter.raise(Signal::Interrupt);
}

/// Passes Ctrl-C on to a machine, unless the parent process has had it ignored.
pub fn catch_interrupts(interrupter: Interrupter) {
    if INTERRUPTER.set(interrupter).is_err() {
        return;
    }
    // SAFETY: an all-zero `sigaction` is valid, and the handler does only what a handler may. Without
    // `SA_RESTART`, a read or a write that is waiting returns.
    unsafe {
        let (mut inherited, mut action): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        action.sa_sigaction = on_interrupt as extern "C" fn(libc::c_int) as usize;
        libc::sigaction(libc::SIGINT, std::ptr::null(), &mut inherited);
        if inherited.sa_sigaction != libc::SIG_IGN {
            libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
        }
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
    }
}

/// Ends the process as an uncaught Ctrl-C would, which is how a shell knows to leave its loop.
pub fn die_by_interrupt() {
    // SAFETY: both may be called anywhere, even from a signal handler.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::raise(libc::SIGINT);
    }
}

/// Opens `/dev/null` for each standard file that is closed, so that no file of the program takes its place.
pub fn fill_standard_files() {
    for number in 0..=libc::STDERR_FILENO {
        // SAFETY: the path is a C string. `open` takes the lowest number that is free.
        unsafe {
            if libc::fcntl(number, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
}
