//! The built-ins for input and output, and the checks of stream arguments that they share.

pub mod characters;
pub mod files;
pub mod format;
pub mod memory_files;
pub mod operators;
mod options;
pub mod properties;
pub mod read;
pub mod streams;
pub mod write;

pub use operators::define_operators;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_store::{Cell, Result};
use tllp_values::streams::{EofAction, StreamId};

/// Room for most of what one call writes, so that its text is allocated once.
const USUAL_OUTPUT: usize = 128;

/// What a built-in moves through a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Text,
    Bytes,
    Any,
}

/// Splits off the stream argument, which may be left out before the last `N`.
fn stream_and<const N: usize>(args: &[Cell]) -> (Option<Cell>, [Cell; N]) {
    let (stream, rest) = args.split_last_chunk().expect("the signature has these arguments");
    (stream.first().copied(), *rest)
}

/// The identifier in a stream term, whether or not the stream is open.
#[inline]
fn stream_id(term: Cell) -> Option<StreamId> {
    let [id] = term.args_of(names::STREAM)?;
    id.as_int().map(StreamId)
}

/// The open stream that a stream term or an alias names.
#[inline]
fn open_stream(m: &mut Machine, term: Cell) -> Result<StreamId> {
    let id = match (term.as_atom(), stream_id(term)) {
        (Some(alias), _) => m.streams.aliases.get(&alias).copied(),
        (_, Some(id)) => m.streams.is_open(id).then_some(id),
        _ if term.is_var() => return Err(m.store.instantiation_error()),
        _ => return Err(m.store.domain_error("stream_or_alias", term)),
    };
    id.ok_or_else(|| m.store.existence_error("stream", term))
}

/// The stream named, or else the current one, if it has this direction and can carry `content`.
fn directed(
    m: &mut Machine,
    term: Option<Cell>,
    input: bool,
    content: Content,
) -> Result<StreamId> {
    let id = match term {
        Some(term) => open_stream(m, term)?,
        None if input => m.streams.current_input,
        None => m.streams.current_output,
    };
    let stream = m.streams.get(id);
    let obstacle = match content {
        _ if stream.is_input() != input => "stream",
        Content::Text if stream.binary => "binary_stream",
        Content::Bytes if !stream.binary => "text_stream",
        _ => return Ok(id),
    };
    let culprit = term.unwrap_or_else(|| id.to_term(&mut m.store));
    Err(m.store.permission_error(if input { "input" } else { "output" }, obstacle, culprit))
}

fn output_stream(m: &mut Machine, term: Option<Cell>, content: Content) -> Result<StreamId> {
    directed(m, term, false, content)
}

/// An input stream that may be read now.
fn input_stream(m: &mut Machine, term: Option<Cell>, content: Content) -> Result<StreamId> {
    let id = directed(m, term, true, content)?;
    let input = m.streams.input(id);
    match input.eof_action {
        EofAction::Error if input.past_end => {
            let culprit = term.unwrap_or_else(|| id.to_term(&mut m.store));
            return Err(m.store.permission_error("input", "past_end_of_stream", culprit));
        }
        EofAction::Reset if input.past_end => input.reset(),
        _ => {}
    }
    Ok(id)
}

/// Whether nothing is left to read. If something is, it is now in the buffer.
fn at_end(m: &mut Machine, id: StreamId) -> Result<bool> {
    while !m.streams.get(id).has_input_ready() {
        if !m.streams.fill(&mut m.store, id)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn emit(m: &mut Machine, stream: Option<Cell>, text: &str) -> Result<bool> {
    let id = output_stream(m, stream, Content::Text)?;
    m.streams.write_text(&mut m.store, id, text)?;
    Ok(true)
}
