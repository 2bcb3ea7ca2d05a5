//! Runs a child process and reads from the kernel what it used.

use std::io::{self, Read, Seek, Write};
use std::mem;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};

use crate::Result;

/// No benchmark needs this long, so a program that loops costs minutes and not the whole run.
const CPU_SECONDS_LIMIT: libc::rlim_t = 150;

/// What a process printed and used.
#[derive(Clone)]
pub struct Usage {
    pub output: String,
    /// User and system CPU time, with that of its children.
    pub seconds: f64,
    /// The peak of its resident memory.
    pub megabytes: f64,
}

/// Sets a limit that every later child inherits.
pub fn limit_cpu_time() -> io::Result<()> {
    let limit = libc::rlimit { rlim_cur: CPU_SECONDS_LIMIT, rlim_max: CPU_SECONDS_LIMIT };
    // SAFETY: the pointer is to a live `rlimit`.
    let result = unsafe { libc::setrlimit(libc::RLIMIT_CPU, &limit) };
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Runs `command` to its end. Any status but 0 is an error.
pub fn run(command: &mut Command, input: &str) -> Result<Usage> {
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    forget_peak_memory();
    let (status, usage) = wait(command.spawn()?.id())?;
    let output = contents(stdout)?;
    if !status.success() {
        return Err(format!("{status}\n{output:.500}{:.1500}", contents(stderr)?).into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Usage {
        output,
        seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as f64 * 1024.0 / 1e6,
    })
}

/// A child starts with our peak of memory for its own, so give back what is free and reset the peak.
fn forget_peak_memory() {
    #[cfg(target_env = "gnu")]
    // SAFETY: the allocator only releases pages that hold no allocation.
    unsafe {
        libc::malloc_trim(0);
    }
    let _ = std::fs::write("/proc/self/clear_refs", "5");
}

fn wait(child: u32) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is a value.
    let mut usage = unsafe { mem::zeroed() };
    // SAFETY: both pointers are to live locals, and nothing else waits for this child.
    if unsafe { libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok((ExitStatus::from_raw(status), usage))
}

fn contents(mut file: impl Read + Seek) -> io::Result<String> {
    let mut bytes = vec![];
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
