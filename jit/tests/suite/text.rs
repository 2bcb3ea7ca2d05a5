//! Output that must not be lost, and source files as people save them.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use crate::support::{Run, wait};

const PATIENCE: Duration = Duration::from_secs(60);

#[test]
fn halting_flushes_files_that_are_still_open() {
    let run = Run::program("main :- open(kept, write, S), write(S, a), write(b), halt(3).");
    run.once().assert(3, "b", &[]);
    assert_eq!(fs::read_to_string(run.path("kept")).unwrap(), "a");
}

#[test]
fn output_and_errors_keep_their_order() {
    let run = Run::program("main :- write(a), write(user_error, b), write(c), throw(d).");
    let both = File::create(run.path("both")).unwrap();
    run.command(&[]).stdout(both.try_clone().unwrap()).stderr(both).status().unwrap();
    assert!(fs::read_to_string(run.path("both")).unwrap().starts_with("abc"));
}

#[test]
fn a_prompt_appears_before_its_answer_is_read() {
    let run = Run::program("main :- write('? '), read(X), write(X).");
    let mut child = run.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdout = child.stdout.take().unwrap();
    stdout.read_exact(&mut [0; 2]).unwrap();
    child.stdin.as_mut().unwrap().write_all(b"yes.\n").unwrap();
    assert_eq!(wait(&mut child, PATIENCE), Ok(0));
    assert_eq!(std::io::read_to_string(stdout).unwrap(), "yes");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let run = Run::program("main :- repeat, catch(writeln(line), _, true), fail.");
    let mut child = run.command(&[]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(wait(&mut child, PATIENCE).is_ok());
    assert_eq!(std::io::read_to_string(child.stderr.unwrap()).unwrap(), "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let full = "open('/dev/full', write, S), write(S, a)";
    for goal in ["write(a)", "write(a), halt", full, &format!("{full}, close(S)")] {
        let stdout = File::create("/dev/full").unwrap();
        let output = Run::program("").goal(goal).command(&[]).stdout(stdout).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{goal}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"), "{goal}");
    }
}

#[test]
fn atoms_in_shift_jis_need_their_encoding_named() {
    // The second byte of this kanji is a backslash.
    let program = b"% \x95\x5c\r\nmain :- write('\x95\x5c').\r\n".as_slice();
    Run::source("a.pl", program).once().reports(&["a.pl:2:16", "--encoding"]);
    Run::source("a.pl", program).args(&["--encoding", "shift_jis"]).once().prints("表");
    Run::source("a.pl", [b":- encoding(shift_jis).\r\n", program].concat()).once().prints("表");
    Run::program(":- encoding(klingon).\nmain.").once().reports(&["klingon"]);
}
