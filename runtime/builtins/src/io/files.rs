//! Files by their names, and what the readers of whole files share.

use super::Content;
use std::io;
use std::path::Path;
use std::sync::Arc;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_store::{Cell, Exception, Number, Result};
use tllp_values::streams::{self, Stream, StreamId};
use tllp_values::text::{Unit, any_text, text_list};

pub const BUILTINS: &[Builtin] = &[
    det("exists_file(+File)", exists_file, "File exists and is a regular file."),
    det("exists_directory(+Directory)", exists_directory, "Directory exists and is one."),
    det("delete_file(+File)", delete_file, "Removes File."),
    function("$read_block(+Stream, @Tail, -Codes)", read_block, "").by_mode(),
];

/// How much text of a regular file makes one block of a lazy list.
const BLOCK_BYTES: usize = 1 << 16;

/// A file's name, given as an atom or in double quotes.
pub(crate) fn path(m: &mut Machine, term: Cell) -> Result<Arc<str>> {
    if term.is_var() {
        return Err(m.store.instantiation_error());
    }
    let is_text = Number::of(term).is_none();
    let text = if is_text { any_text(&mut m.store, term).ok() } else { None };
    text.filter(|text| !text.contains('\0'))
        .ok_or_else(|| m.store.domain_error("source_sink", term))
}

/// The error for a failure to do `action` to `culprit`, which is of `kind`.
pub(crate) fn error(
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

/// The text stream that a term names, if it may be read now.
pub(crate) fn text_input(m: &mut Machine, term: Cell) -> Result<StreamId> {
    super::input_stream(m, Some(term), Content::Text)
}

/// The codes or bytes that a stream has ready, in a list that ends in Tail. Fails at its end.
fn read_block(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let id = super::input_stream(m, Some(args[0]), Content::Any)?;
    if super::at_end(m, id)? {
        return Ok(None);
    }
    let &mut Stream { binary: is_binary, reposition: never_waits, .. } = m.streams.get(id);
    while never_waits
        && !is_binary
        && m.streams.input(id).text().len() < BLOCK_BYTES
        && m.streams.fill(&mut m.store, id)?
    {}
    let input = m.streams.input(id);
    let text: String = if is_binary {
        let bytes = input.bytes().to_vec();
        input.consume_bytes(bytes.len());
        bytes.into_iter().map(char::from).collect()
    } else {
        let text = input.text().to_owned();
        input.consume_text(text.len());
        text
    };
    text_list(&mut m.store, &text, Unit::Code, args[1]).map(Some)
}
