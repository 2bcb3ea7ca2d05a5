//! Linking an object with the runtime, by the system's C compiler.

use super::{Result, Target};
use std::ffi::OsString;
use std::fs;
use std::process::Command;
use tllp_runtime::image::VERSION;
use tllp_values::streams::describe;

/// Unused code and debugging information stay out, and so does every shared library but the C one's.
const FLAGS: [&str; 6] = [
    "-Wl,--gc-sections",
    "-Wl,--strip-debug",
    "-Wl,--as-needed",
    "-static-libgcc",
    "-pthread",
    "-lm",
];

pub struct Linker {
    program: OsString,
    args: Vec<String>,
}

impl Linker {
    /// The `chosen` program, or else `$CC` for the host, or else the usual one for the target.
    pub fn new(chosen: Option<OsString>, target: &Target) -> Self {
        let line = std::env::var("CC").ok().filter(|_| chosen.is_none() && target.is_host());
        let mut words = line.iter().flat_map(|line| line.split_whitespace()).map(str::to_string);
        let usual = || words.next().unwrap_or_else(|| target.compiler()).into();
        Self { program: chosen.unwrap_or_else(usual), args: words.collect() }
    }

    /// The executable of an object and the runtime's static library.
    pub fn link(&self, object: &[u8], runtime: &[u8]) -> Result<Vec<u8>> {
        if !runtime.windows(VERSION.len()).any(|part| part == VERSION.as_bytes()) {
            return Err(format!("the runtime library is not of version {VERSION}").into());
        }
        let no_room = |error| format!("cannot write temporary files: {}", describe(&error));
        let folder = tempfile::tempdir().map_err(no_room)?;
        let [input, library, output] =
            ["program.o", "libtllp.a", "program"].map(|name| folder.path().join(name));
        fs::write(&input, object).and_then(|()| fs::write(&library, runtime)).map_err(no_room)?;
        let mut command = Command::new(&self.program);
        command.args(&self.args).args([input, library]).args(FLAGS).arg("-o").arg(&output);
        let name = self.program.display();
        let finished = command.output().map_err(|error| {
            format!(
                "cannot run the linker `{name}`: {}\nhelp: install a C compiler, name one with \
                 `--linker`, or stop at `--emit obj`",
                describe(&error)
            )
        })?;
        if !finished.status.success() {
            let (status, said) = (finished.status, String::from_utf8_lossy(&finished.stderr));
            return Err(format!("the linker `{name}` failed ({status})\n{said}").trim_end().into());
        }
        Ok(fs::read(output).map_err(|_| format!("the linker `{name}` made no executable"))?)
    }
}
