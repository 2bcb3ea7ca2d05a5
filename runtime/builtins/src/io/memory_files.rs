//! Memory files: bytes with a handle, on which streams can be opened.

use super::streams::{request, unify_stream};
use rustc_hash::FxHashMap;
use std::io;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_frontend::Encoding;
use tllp_store::{Cell, Result};
use tllp_values::streams::{Buffering, Channel, Input, Output, Sink, Source, Stream, StreamId};
use tllp_values::text::{Unit, any_text, string_term, text_list};

pub const BUILTINS: &[Builtin] = &[
    function(
        "new_memory_file(-Handle)",
        |m, _| create(m, Vec::new()),
        "Makes an empty memory file.",
    ),
    function(
        "atom_to_memory_file(+Text, -Handle)",
        from_text,
        "Makes a memory file that holds Text.",
    ),
    det("free_memory_file(+Handle)", free, "Drops a memory file."),
    det(
        "open_memory_file(+Handle, +Mode, -Stream)",
        open,
        "Opens a memory file to `read`, `write` or `append`. What is written is there once Stream \
         is closed.",
    ),
    det(
        "open_memory_file(+Handle, +Mode, -Stream, +Options)",
        open,
        "With the options of `open/4`.",
    ),
    function(
        "size_memory_file(+Handle, -Size)",
        |m, args| text(m, args[0]).map(|text| Some(Cell::int(text.chars().count() as i64))),
        "The memory file has Size characters.",
    ),
    function(
        "memory_file_to_atom(+Handle, -Atom)",
        |m, args| text(m, args[0]).map(|text| Some(m.store.data_atom(&text))),
        "Atom is the text of the memory file.",
    ),
    function(
        "memory_file_to_string(+Handle, -String)",
        |m, args| text(m, args[0]).and_then(|text| string_term(&mut m.store, &text)).map(Some),
        "The same, as a string.",
    )
    .by_mode(),
    function("memory_file_to_codes(+Handle, -Codes)", to_codes, "The same, as codes."),
];

const HANDLE: &str = "$memory_file";

struct MemoryFile {
    bytes: Vec<u8>,
    /// That of the last stream that wrote it.
    encoding: Encoding,
}

#[derive(Default)]
struct MemoryFiles {
    files: FxHashMap<i64, MemoryFile>,
    made: i64,
    /// The file that each open output stream adds to.
    writers: FxHashMap<StreamId, i64>,
}

fn create(m: &mut Machine, bytes: Vec<u8>) -> Result<Option<Cell>> {
    let all = m.extension::<MemoryFiles>();
    all.made += 1;
    let number = all.made;
    all.files.insert(number, MemoryFile { bytes, encoding: Encoding::UTF_8 });
    Ok(Some(m.store.structure(HANDLE, &[Cell::int(number)])))
}

fn from_text(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let text = any_text(&mut m.store, args[0])?;
    create(m, text.as_bytes().to_vec())
}

fn expect_file(m: &mut Machine, handle: Cell) -> Result<(i64, &mut MemoryFile)> {
    let (all, store) = m.extension_and_store::<MemoryFiles>();
    let number = handle.args_of(store.intern(HANDLE)).and_then(|[number]| number.as_int());
    let number = number.ok_or_else(|| store.expected("memory_file", handle))?;
    let file = all.files.get_mut(&number);
    Ok((number, file.ok_or_else(|| store.existence_error("memory_file", handle))?))
}

fn free(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (number, _) = expect_file(m, args[0])?;
    m.extension::<MemoryFiles>().files.remove(&number);
    Ok(true)
}

fn text(m: &mut Machine, handle: Cell) -> Result<String> {
    expect_file(m, handle).map(|(_, file)| file.encoding.decode(&file.bytes))
}

fn to_codes(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let text = text(m, args[0])?;
    text_list(&mut m.store, &text, Unit::Code, Cell::NIL).map(Some)
}

fn open(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mode = m.store.expect_atom(args[1])?;
    let mode = m.store.atoms.shared_text(mode);
    let request = request(m, args.get(3).copied().unwrap_or(Cell::NIL))?;
    if !args[2].is_var() {
        return Err(m.store.uninstantiation_error(args[2]));
    }
    let (number, file) = expect_file(m, args[0])?;
    let channel = match &*mode {
        "read" => {
            let source = Source::Memory(io::Cursor::new(file.bytes.clone()));
            Channel::Input(Input::new(source, request.encoding, request.eof_action))
        }
        "write" | "append" => {
            if &*mode == "write" {
                file.bytes.clear();
            }
            Channel::Output(Output::new(Sink::Memory, request.encoding, Buffering::Full))
        }
        _ => return Err(m.store.domain_error("io_mode", args[1])),
    };
    let id = m.streams.add(Stream { binary: request.binary, ..Stream::text(channel) });
    m.streams.aliases.extend(request.aliases.into_iter().map(|alias| (alias, id)));
    if &*mode != "read" {
        m.extension::<MemoryFiles>().writers.insert(id, number);
    }
    Ok(unify_stream(m, args[2], id))
}

/// Moves what a closing stream has written to its memory file, if it has one.
pub(super) fn keep_output(m: &mut Machine, id: StreamId) {
    let Some(number) = m.extension::<MemoryFiles>().writers.remove(&id) else { return };
    let output = m.streams.output(id);
    let (bytes, encoding) = (output.buffered().to_vec(), output.encoding());
    if let Some(file) = m.extension::<MemoryFiles>().files.get_mut(&number) {
        file.bytes.extend(bytes);
        file.encoding = encoding;
    }
}
