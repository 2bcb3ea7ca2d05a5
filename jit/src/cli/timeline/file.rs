//! The file that a page goes to.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, Span, dialect};
use tllp_runtime::loader;
use tllp_values::streams;

/// Whether a page could be written, or else reports why not. A long run should not be what finds that out.
pub fn is_writable(machine: &mut Machine, path: &Path) -> bool {
    succeeded(machine, path, try_writing(path))
}

/// Writes a page, or else reports why not.
pub fn write(machine: &mut Machine, path: &Path, page: &str) -> bool {
    succeeded(machine, path, fs::write(path, page))
}

/// Opens a file for writing, and leaves it as it was. A source file is refused, since
/// `--timeline a.tllp` is an easy slip.
fn try_writing(path: &Path) -> io::Result<()> {
    if matches!(
        &*dialect::extension_of(path),
        "tllp" | "llp" | "pl" | "forum" | "andor" | "cfl" | "pnml"
    ) {
        return Err(io::Error::other("it has the name of a source file"));
    }
    match File::create_new(path) {
        Ok(_) => fs::remove_file(path),
        Err(_) if path.exists() => File::options().append(true).open(path).map(drop),
        Err(error) => Err(error),
    }
}

fn succeeded(machine: &mut Machine, path: &Path, outcome: io::Result<()>) -> bool {
    let Err(error) = outcome else { return true };
    let message = format!("cannot write `{}`: {}", path.display(), streams::describe(&error));
    loader::report(machine, Diagnostic::error(Span::default(), message));
    false
}
