//! Input and output of characters, bytes and lines.

use super::{Content, at_end, emit, input_stream, output_stream, stream_and, stream_id};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_frontend::encoding::UNDECODED;
use tllp_frontend::names;
use tllp_store::{Cell, Result};
use tllp_values::streams::StreamId;
use tllp_values::text::Unit::{Char, Code};
use tllp_values::text::{Unit, char_term, expect_char, only_char, unify_string, unify_text_list};

pub const BUILTINS: &[Builtin] = &[
    det("get_char(?Char)", |m, a| next(m, a, Char, Take), "Reads a character, or `end_of_file`."),
    det("get_char(+Stream, ?Char)", |m, a| next(m, a, Char, Take), "The same, from Stream."),
    det("peek_char(?Char)", |m, a| next(m, a, Char, Peek), "Char is what `get_char/1` would read."),
    det("peek_char(+Stream, ?Char)", |m, a| next(m, a, Char, Peek), "The same, from Stream."),
    det("get_code(?Code)", |m, a| next(m, a, Code, Take), "Reads a character's code, or -1."),
    det("get_code(+Stream, ?Code)", |m, a| next(m, a, Code, Take), "The same, from Stream."),
    det("peek_code(?Code)", |m, a| next(m, a, Code, Peek), "Code is what `get_code/1` would read."),
    det("peek_code(+Stream, ?Code)", |m, a| next(m, a, Code, Peek), "The same, from Stream."),
    det("get_byte(?Byte)", |m, a| next_byte(m, a, Take), "Reads a byte, or -1."),
    det("get_byte(+Stream, ?Byte)", |m, a| next_byte(m, a, Take), "The same, from Stream."),
    det("peek_byte(?Byte)", |m, a| next_byte(m, a, Peek), "Byte is what `get_byte/1` would read."),
    det("peek_byte(+Stream, ?Byte)", |m, a| next_byte(m, a, Peek), "The same, from Stream."),
    det(
        "peek_string(+Stream, +Length, -String)",
        peek_string,
        "String has the next Length characters, or all that are left.",
    )
    .by_mode(),
    det("put_char(+Char)", |m, a| put(m, a, Char), "Writes a character."),
    det("put_char(+Stream, +Char)", |m, a| put(m, a, Char), "The same, to Stream."),
    det("put_code(+Code)", |m, a| put(m, a, Code), "Writes the character with this code."),
    det("put_code(+Stream, +Code)", |m, a| put(m, a, Code), "The same, to Stream."),
    det("put_byte(+Byte)", put_byte, "Writes a byte."),
    det("put_byte(+Stream, +Byte)", put_byte, "The same, to Stream."),
    det("nl", |m, _| emit(m, None, "\n"), "Ends the line."),
    det("nl(+Stream)", |m, a| emit(m, Some(a[0]), "\n"), "The same, on Stream."),
    det("tab(+Count)", tab, "Writes as many spaces as the expression Count says.").by_mode(),
    det("tab(+Stream, +Count)", tab, "The same, to Stream.").by_mode(),
    det(
        "read_line_to_codes(+Stream, -Codes)",
        |m, a| read_line(m, a, Some(Code)),
        "Reads a line, without its line end. At the end of Stream, Codes is `end_of_file`.",
    )
    .by_mode(),
    det(
        "read_line_to_string(+Stream, -String)",
        |m, a| read_line(m, a, None),
        "Reads a line as a string. At the end of Stream, String is `end_of_file`.",
    )
    .by_mode(),
];

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Take,
    Peek,
}
use Access::{Peek, Take};

const END_CODE: Cell = Cell::int(-1);
const END_ATOM: Cell = Cell::atom(names::END_OF_FILE);

/// Whether the stream is at its end, which taking moves past.
fn meets_end(m: &mut Machine, id: StreamId, access: Access) -> Result<bool> {
    let ended = at_end(m, id)?;
    m.streams.input(id).past_end |= ended && access == Take;
    Ok(ended)
}

fn next(m: &mut Machine, args: &[Cell], unit: Unit, access: Access) -> Result<bool> {
    let (stream, [result]) = stream_and(args);
    if access == Take
        && result.is_var()
        && let Some(c) = stream
            .map_or(Some(m.streams.current_input), stream_id)
            .and_then(|id| m.streams.take_ascii(id))
    {
        let term = char_term(&mut m.store, c, unit);
        return Ok(m.store.unify_immediate(result, term));
    }
    let end = if unit == Char { END_ATOM } else { END_CODE };
    if !result.is_var() && result != end && expect_char(&mut m.store, result, unit).is_err() {
        return Err(match unit {
            Char => m.store.type_error("in_character", result),
            Code if result.is_integer() => m.store.representation_error("in_character_code"),
            Code => m.store.type_error("integer", result),
        });
    }
    let id = input_stream(m, stream, Content::Text)?;
    if meets_end(m, id, access)? {
        return Ok(m.store.unify(result, end));
    }
    let input = m.streams.input(id);
    let c = input.text().chars().next().unwrap_or(UNDECODED);
    if access == Take {
        input.consume_text(c.len_utf8());
    }
    check_decoded(m, c == UNDECODED)?;
    let term = char_term(&mut m.store, c, unit);
    Ok(m.store.unify(result, term))
}

fn peek_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, length) =
        (input_stream(m, Some(args[0]), Content::Text)?, m.store.expect_natural(args[1])?);
    while m.streams.input(id).text().chars().take(length).count() < length
        && m.streams.fill(&mut m.store, id)?
    {}
    let text: String = m.streams.input(id).text().chars().take(length).collect();
    check_decoded(m, text.contains(UNDECODED))?;
    unify_string(&mut m.store, args[2], &text)
}

fn check_decoded(m: &mut Machine, has_undecoded: bool) -> Result<()> {
    if !has_undecoded {
        return Ok(());
    }
    let error = m.store.representation_error("character");
    Err(m
        .store
        .explain(error, "the input is not valid in its encoding: open it with encoding(Name)"))
}

fn as_byte(term: Cell) -> Option<u8> {
    term.as_int()?.try_into().ok()
}

fn next_byte(m: &mut Machine, args: &[Cell], access: Access) -> Result<bool> {
    let (stream, [result]) = stream_and(args);
    if !result.is_var() && result != END_CODE && as_byte(result).is_none() {
        return Err(m.store.type_error("in_byte", result));
    }
    let id = input_stream(m, stream, Content::Bytes)?;
    if meets_end(m, id, access)? {
        return Ok(m.store.unify(result, END_CODE));
    }
    let input = m.streams.input(id);
    let byte = input.bytes()[0];
    if access == Take {
        input.consume_bytes(1);
    }
    Ok(m.store.unify(result, Cell::int(byte.into())))
}

fn put(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    let (stream, [term]) = stream_and(args);
    let c = match term.as_string().and_then(only_char) {
        Some(c) => c,
        None => expect_char(&mut m.store, term, unit)?,
    };
    emit(m, stream, c.encode_utf8(&mut [0; 4]))
}

fn put_byte(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [term]) = stream_and(args);
    let byte = as_byte(term).ok_or_else(|| m.store.expected("byte", term))?;
    let id = output_stream(m, stream, Content::Bytes)?;
    let result = m.streams.output(id).write_bytes(&[byte]);
    m.streams.io_result(&mut m.store, id, "write", result).map(|()| true)
}

fn tab(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [count]) = stream_and(args);
    let count = m.eval(count)?;
    let count = m.store.number(count);
    let count = m.store.expect_int(count)?.max(0) as usize;
    m.store.reserve_text(count)?;
    emit(m, stream, &" ".repeat(count))
}

fn read_line(m: &mut Machine, args: &[Cell], unit: Option<Unit>) -> Result<bool> {
    let id = input_stream(m, Some(args[0]), Content::Text)?;
    let Some(line) = m.streams.read_line(&mut m.store, id)? else {
        m.streams.input(id).past_end = true;
        return Ok(m.store.unify(args[1], END_ATOM));
    };
    check_decoded(m, line.contains(UNDECODED))?;
    match unit {
        Some(unit) => unify_text_list(&mut m.store, args[1], &line, unit),
        None => unify_string(&mut m.store, args[1], &line),
    }
}
