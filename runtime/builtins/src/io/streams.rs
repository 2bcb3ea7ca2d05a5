//! Opening, closing and selecting streams.

use super::options::Setting;
use super::properties::{EOF_ACTIONS, TYPES};
use super::{Content, at_end, directed, files, open_stream, output_stream, stream_and, stream_id};
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_frontend::{Atom, Compat, Encoding};
use tllp_store::{Cell, Result};
use tllp_values::streams::{
    Buffering, Channel, EofAction, Input, Output, Sink, Source, Stream, StreamId,
};
use tllp_values::text::{Unit, any_text, text_list, unify_atom, unify_string};

pub const BUILTINS: &[Builtin] = &[
    det("open(+File, +Mode, -Stream)", open, "Opens File to `read`, `write` or `append`.")
        .by_mode(),
    det(
        "open(+File, +Mode, -Stream, +Options)",
        open,
        "The options are `type(text|binary)`, `alias(Atom)`, `reposition(Bool)`, \
         `eof_action(error|eof_code|reset)` and `encoding(Name)`.",
    )
    .by_mode(),
    det("open_string(+Text, -Stream)", open_string, "Opens a stream that reads Text.").by_mode(),
    det("close(+Stream)", close, "Flushes and closes Stream. A standard stream stays open."),
    det("close(+Stream, +Options)", close, "With `force(true)`, ignores a failure to flush."),
    det("current_input(?Stream)", current::<true>, "Stream is the current input."),
    det("current_output(?Stream)", current::<false>, "Stream is the current output."),
    det("set_input(+Stream)", set_input, "Makes Stream the current input."),
    det("set_output(+Stream)", set_output, "Makes Stream the current output."),
    det("flush_output", flush_output, "Hands the current output's buffer to the system."),
    det("flush_output(+Stream)", flush_output, "Hands the buffer of Stream to the system."),
    det("at_end_of_stream", at_end_of_stream, "The current input has nothing left."),
    det("at_end_of_stream(+Stream)", at_end_of_stream, "Stream has nothing left."),
    det("is_stream(@Term)", |m, a| Ok(open_stream(m, a[0]).is_ok()), "Term names an open stream."),
    det("prompt(-Old, +New)", prompt, "New is shown before a line is read from a terminal."),
    det("$reads_terminal", |_, _| Ok(io::stdin().is_terminal()), "Standard input is a terminal."),
    det("$open_capture(+Sink, -Stream)", open_capture, "Opens a stream that keeps its output.")
        .by_mode(),
    det("$captured(+Stream, ?Sink)", captured, "Gives Sink what Stream has kept.").by_mode(),
];

/// The options of `open/4`.
pub(super) struct Request {
    pub binary: bool,
    reposition: bool,
    pub eof_action: EofAction,
    pub encoding: Encoding,
    pub aliases: Vec<Atom>,
}

pub(super) fn request(m: &mut Machine, options: Cell) -> Result<Request> {
    let mut request = Request {
        binary: false,
        reposition: false,
        eof_action: if m.store.compat == Compat::Swi {
            EofAction::EofCode
        } else {
            EofAction::Error
        },
        encoding: Encoding::UTF_8,
        aliases: Vec::new(),
    };
    for option in Setting::list(m, options, "stream_option")? {
        match &*option.name {
            "type" => request.binary = option.choice(m, TYPES)?,
            "reposition" => request.reposition = option.boolean(m)?,
            "eof_action" => request.eof_action = option.choice(m, EOF_ACTIONS)?,
            "encoding" => request.encoding = option.encoding(m)?,
            "alias" => request.aliases.push(option.get(m, |_, value| value.as_atom())?),
            _ => option.pass(m)?,
        }
    }
    Ok(request)
}

fn open(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let path = files::path(m, args[0])?;
    let mode = m.store.expect_atom(args[1])?;
    let request = request(m, args.get(3).copied().unwrap_or(Cell::NIL))?;
    if !args[2].is_var() {
        return Err(m.store.uninstantiation_error(args[2]));
    }
    let (read, append) = match m.store.atoms.text(mode) {
        "read" => (true, false),
        "write" => (false, false),
        "append" => (false, true),
        _ => return Err(m.store.domain_error("io_mode", args[1])),
    };
    if let Some(&alias) = request.aliases.iter().find(|it| m.streams.aliases.contains_key(it)) {
        return Err(refuse_option(m, "alias", alias.into()));
    }
    let (file, is_regular) = open_file(&path, read, append)
        .map_err(|error| files::error(m, &error, "open", "source_sink", args[0]))?;
    let reposition = is_regular && !append;
    if request.reposition && !reposition {
        return Err(refuse_option(m, "reposition", tllp_frontend::names::TRUE.into()));
    }
    let channel = match read {
        true => {
            Channel::Input(Input::new(Source::File(file), request.encoding, request.eof_action))
        }
        false => Channel::Output(Output::new(Sink::File(file), request.encoding, Buffering::Full)),
    };
    let file_name = Some(m.store.intern(&path));
    let id =
        m.streams.add(Stream { channel, binary: request.binary, append, reposition, file_name });
    m.streams.aliases.extend(request.aliases.into_iter().map(|alias| (alias, id)));
    Ok(unify_stream(m, args[2], id))
}

/// The file, and whether it is a regular one.
fn open_file(path: &str, read: bool, append: bool) -> io::Result<(File, bool)> {
    let mut options = OpenOptions::new();
    options.read(read).write(!read).create(!read).append(append).truncate(!read && !append);
    let file = options.open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    Ok((file, metadata.is_file()))
}

fn refuse_option(m: &mut Machine, name: &str, value: Cell) -> tllp_store::Exception {
    let option = m.store.structure(name, &[value]);
    m.store.permission_error("open", "source_sink", option)
}

pub(super) fn unify_stream(m: &mut Machine, term: Cell, id: StreamId) -> bool {
    let stream = id.to_term(&mut m.store);
    m.store.unify(term, stream)
}

fn open_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let source =
        Source::Memory(io::Cursor::new(any_text(&mut m.store, args[0])?.as_bytes().to_vec()));
    let input = Input::new(source, Encoding::UTF_8, EofAction::EofCode);
    let id = m.streams.add(Stream { reposition: true, ..Stream::text(Channel::Input(input)) });
    Ok(unify_stream(m, args[1], id))
}

fn close(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut force = false;
    for option in Setting::list(m, args.get(1).copied().unwrap_or(Cell::NIL), "close_option")? {
        force = if &*option.name == "force" { option.boolean(m) } else { Err(option.unknown(m)) }?;
    }
    let id = open_stream(m, args[0])?;
    let flushed = if m.streams.get(id).is_input() {
        Ok(())
    } else {
        m.streams.output(id).end_text();
        super::memory_files::keep_output(m, id);
        m.streams.flush(&mut m.store, id)
    };
    if !id.is_standard() {
        m.streams.remove(id);
    }
    if force { Ok(true) } else { flushed.map(|()| true) }
}

fn current<const INPUT: bool>(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = if INPUT { m.streams.current_input } else { m.streams.current_output };
    if args[0].is_var() {
        return Ok(unify_stream(m, args[0], id));
    }
    let alias = args[0].as_atom().and_then(|alias| m.streams.aliases.get(&alias).copied());
    let named = alias.or_else(|| stream_id(args[0]));
    named.map(|named| named == id).ok_or_else(|| m.store.domain_error("stream", args[0]))
}

fn set_input(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.streams.current_input = directed(m, Some(args[0]), true, Content::Any)?;
    Ok(true)
}

fn set_output(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.streams.current_output = output_stream(m, Some(args[0]), Content::Any)?;
    Ok(true)
}

fn flush_output(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = output_stream(m, args.first().copied(), Content::Any)?;
    m.streams.flush(&mut m.store, id).map(|()| true)
}

fn at_end_of_stream(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, []) = stream_and(args);
    let id = directed(m, stream, true, Content::Any)?;
    at_end(m, id)
}

fn prompt(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !m.store.unify(args[0], m.streams.prompt.into()) {
        return Ok(false);
    }
    m.streams.prompt = m.store.expect_atom(args[1])?;
    Ok(true)
}

/// A term that receives text: `atom(A)`, `string(A)`, `codes(L)`, `chars(L)`, or one of the last
/// two with a tail.
pub(super) struct TextSink {
    unit: Option<Unit>,
    is_string: bool,
    result: Cell,
    tail: Cell,
}

impl TextSink {
    pub fn parse(m: &Machine, term: Cell) -> Option<Self> {
        let sink = term.as_compound()?;
        let unit = match (m.store.atoms.text(sink.name()), sink.arity()) {
            ("atom" | "string", 1) => None,
            ("codes", 1 | 2) => Some(Unit::Code),
            ("chars", 1 | 2) => Some(Unit::Char),
            _ => return None,
        };
        let is_string = m.store.atoms.text(sink.name()) == "string";
        Some(Self {
            unit,
            is_string,
            result: sink.arg(0),
            tail: sink.args().nth(1).unwrap_or(Cell::NIL),
        })
    }

    fn expect(m: &mut Machine, term: Cell) -> Result<Self> {
        match Self::parse(m, term) {
            Some(sink) => Ok(sink),
            None if term.is_var() => Err(m.store.instantiation_error()),
            None => Err(m.store.domain_error("output_sink", term)),
        }
    }

    pub fn receive(&self, m: &mut Machine, text: &str) -> Result<bool> {
        if self.is_string {
            return unify_string(&mut m.store, self.result, text);
        }
        let Some(unit) = self.unit else { return Ok(unify_atom(&mut m.store, self.result, text)) };
        let list = text_list(&mut m.store, text, unit, self.tail)?;
        Ok(m.store.unify(self.result, list))
    }
}

fn open_capture(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    TextSink::expect(m, args[0])?;
    let output = Output::new(Sink::Memory, Encoding::UTF_8, Buffering::Full);
    let id = m.streams.add(Stream::text(Channel::Output(output)));
    Ok(unify_stream(m, args[1], id))
}

fn captured(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = output_stream(m, Some(args[0]), Content::Any)?;
    let text = String::from_utf8_lossy(m.streams.output(id).buffered()).into_owned();
    TextSink::expect(m, args[1])?.receive(m, &text)
}
