//! System calls that may block, made so that Ctrl-C and time limits still get through.
//!
//! Ctrl-C breaks into a call by itself. A time limit is no signal of the process, so while one runs, a call
//! is made only once it will not block.

use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, BorrowedFd};
use tllp_store::Interrupter;

/// How long a call waits between two looks at the machine's signals.
const PATIENCE_MILLISECONDS: libc::c_int = 20;

/// Waits for `events`, if there is a time limit or a signal to attend to, and says whether there is.
/// Gives up with [`ErrorKind::Interrupted`] on such a signal.
fn wait(file: BorrowedFd, events: libc::c_short, signals: &Interrupter) -> io::Result<bool> {
    while signals.has_deadline() || signals.is_stopping() {
        let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
        // SAFETY: the pointer is to one request.
        if unsafe { libc::poll(&mut request, 1, PATIENCE_MILLISECONDS) } > 0 {
            return Ok(true);
        } else if signals.is_stopping() {
            return Err(ErrorKind::Interrupted.into());
        }
    }
    Ok(false)
}

/// Calls `read` on a file. A signal that is the host's own does not end the wait.
pub fn read<T>(
    file: BorrowedFd,
    signals: &Interrupter,
    mut read: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    loop {
        wait(file, libc::POLLIN, signals)?;
        match read() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Writes out a buffer. What could not be written stays in it.
pub fn drain(file: BorrowedFd, signals: &Interrupter, buffer: &mut Vec<u8>) -> io::Result<()> {
    let mut written = 0;
    let mut write_all = || {
        while let rest @ [_, ..] = &buffer[written..] {
            let length = if wait(file, libc::POLLOUT, signals)? {
                rest.len().min(libc::PIPE_BUF)
            } else {
                rest.len()
            };
            // SAFETY: the pointer is to that many bytes.
            match unsafe { libc::write(file.as_raw_fd(), rest.as_ptr().cast(), length) } {
                0 => return Err(ErrorKind::WriteZero.into()),
                count @ 1.. => written += count as usize,
                _ => match io::Error::last_os_error() {
                    error if error.kind() == ErrorKind::Interrupted => {}
                    error => return Err(error),
                },
            }
        }
        Ok(())
    };
    let result = write_all();
    buffer.drain(..written);
    result
}
