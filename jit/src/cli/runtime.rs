//! `tllp-jit runtime`, and the static library that travels inside this executable.

use clap::Args;
use std::io::Write;
use std::path::PathBuf;
use tllp_jit::codegen::object::{self, Access, Result, symbols};
use tllp_runtime::process::Status;
use tllp_runtime::{capi, process};
use tllp_values::streams;

static LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libtllp.a"));

#[derive(Args)]
pub struct Runtime {
    /// Where to write libtllp.a and tllp.h
    #[arg(value_name = "FOLDER", default_value = ".")]
    folder: PathBuf,
}

impl Runtime {
    pub fn execute(&self) -> Status {
        status(self.write())
    }

    fn write(&self) -> Result {
        let library = &symbols::with_weak_duplicates(library()?)?;
        std::fs::create_dir_all(&self.folder).map_err(|error| {
            format!("cannot make `{}`: {}", self.folder.display(), streams::describe(&error))
        })?;
        object::write_whole(&self.folder.join("libtllp.a"), library, Access::Data)?;
        object::write_whole(&self.folder.join("tllp.h"), capi::HEADER.as_bytes(), Access::Data)
    }
}

pub fn library() -> Result<&'static [u8]> {
    if LIBRARY.is_empty() {
        Err("this tllp-jit has no runtime library: it was built with TLLP_SKIP_RUNTIME_LIBRARY=1")?;
    }
    Ok(LIBRARY)
}

/// Writes a line to standard error, which may be closed.
pub fn tell(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Reports a command's failure, and gives its exit status.
pub fn status(result: Result) -> Status {
    result.inspect_err(|error| tell(&format!("error: {error}"))).map_or(process::ERROR, |()| 0)
}
