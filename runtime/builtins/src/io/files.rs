//! Files by their names.

use std::io;
use std::path::Path;
use std::sync::Arc;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_store::{Cell, Exception, Result};
use tllp_values::streams;
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &[
    det("exists_file(+File)", exists_file, "File exists and is a regular file."),
    det("exists_directory(+Directory)", exists_directory, "Directory exists and is one."),
    det("delete_file(+File)", delete_file, "Removes File."),
];

/// A file's name, given as an atom or in double quotes.
pub(super) fn path(m: &mut Machine, term: Cell) -> Result<Arc<str>> {
    if term.is_var() {
        return Err(m.store.instantiation_error());
    }
    let is_text = term.as_atom().is_some() || term.as_cons().is_some();
    let text = if is_text { any_text(&mut m.store, term).ok() } else { None };
    text.filter(|text| !text.contains('\0'))
        .ok_or_else(|| m.store.domain_error("source_sink", term))
}

/// The error for a failure to do `action` to `culprit`, which is of `kind`.
pub(super) fn error(
    m: &mut Machine,
    error: &io::Error,
    action: &str,
    kind: &str,
    culprit: Cell,
) -> Exception {
    let exception = match (error.kind(), error.raw_os_error()) {
        (io::ErrorKind::NotFound | io::ErrorKind::NotADirectory, _) => {
            m.store.existence_error(kind, culprit)
        }
        (_, Some(libc::EMFILE | libc::ENFILE)) => m.store.resource_error("open_files"),
        _ => m.store.permission_error(action, kind, culprit),
    };
    m.store.explain(exception, &streams::describe(error))
}

fn exists_file(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(Path::new(&*path(m, args[0])?).is_file())
}

fn exists_directory(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(Path::new(&*path(m, args[0])?).is_dir())
}

fn delete_file(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let removed = std::fs::remove_file(&*path(m, args[0])?);
    removed.map(|()| true).map_err(|cause| error(m, &cause, "delete", "file", args[0]))
}
