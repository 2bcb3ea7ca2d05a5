//! The C interface. `include/tllp.h` documents each function, and what makes a call of it safe.
#![allow(clippy::missing_safety_doc, reason = "the header has the contract")]

mod host;
mod terms;

use crate::image::LinkedProgram;
use crate::{image, loader, process};
use host::{Host, Status, guarded};
use std::ffi::{CStr, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use tllp_frontend::{Diagnostic, Span};

pub const HEADER: &str = include_str!("../../include/tllp.h");

/// # Safety
/// `text` is null or a C string.
unsafe fn text<'a>(text: *const c_char) -> Option<&'a str> {
    // SAFETY: as the caller promises.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?.to_str().ok()
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_new(memory_limit: usize) -> Option<Box<Host>> {
    let limit = if memory_limit == 0 { process::default_memory_limit() } else { memory_limit };
    catch_unwind(|| Host::new(limit)).ok()?
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_free(mut host: Option<Box<Host>>) {
    tllp_close(host.as_deref_mut());
    let _ = catch_unwind(AssertUnwindSafe(|| drop(host)));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_load(
    host: Option<&mut Host>,
    program: *const LinkedProgram,
) -> Status {
    // SAFETY: a program that is not null is an object's.
    let accept = || (!program.is_null()).then(|| unsafe { LinkedProgram::accept(program) });
    guarded(host, |host| host.load(accept().unwrap_or(Err("the program is null".into()))))
        .unwrap_or(Status::Error)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_query(host: Option<&mut Host>, goal: *const c_char) -> Status {
    // SAFETY: the goal is null or a C string.
    guarded(host, |host| host.query(unsafe { text(goal) })).unwrap_or(Status::Error)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_next(host: Option<&mut Host>) -> Status {
    guarded(host, Host::next).unwrap_or(Status::Error)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_close(host: Option<&mut Host>) -> Status {
    guarded(host, Host::close).unwrap_or(Status::Error)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_error(host: Option<&mut Host>) -> *const c_char {
    host.map_or(c"error: the machine is null".as_ptr(), |host| host.message.as_ptr())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_main(
    program: *const LinkedProgram,
    argc: c_int,
    argv: *const *const c_char,
) -> c_int {
    if program.is_null() {
        return process::ERROR.into();
    }
    let status = catch_unwind(|| {
        // SAFETY: these are the arguments of a C `main`.
        let argument = |index| unsafe { CStr::from_ptr(*argv.add(index as usize)) };
        let arguments = (1..argc).map(|index| argument(index).to_string_lossy().into_owned());
        // SAFETY: the program is an object's.
        let program = unsafe { LinkedProgram::accept(program) };
        let limit = program.as_ref().ok().and_then(|program| program.memory_limit());
        process::with_machine(limit, |machine| {
            machine.flags.argv = arguments.collect();
            match program.and_then(|program| image::adopt(machine, program)) {
                Ok(launch) => launch.run(machine),
                Err(message) => {
                    loader::report(machine, Diagnostic::error(Span::default(), message));
                    Ok(process::ERROR)
                }
            }
        })
    });
    status.unwrap_or(process::ERROR).into()
}
