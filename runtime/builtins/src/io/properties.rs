//! The properties and positions of streams.

use super::options::{BOOLEANS, Setting, name_of};
use super::{at_end, open_stream, stream_id};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_frontend::names;
use tllp_store::{Cell, Result};
use tllp_values::streams::{Buffering, Channel, EofAction, Position, StreamId};

pub const BUILTINS: &[Builtin] = &[
    det(
        "set_stream_position(+Stream, +Position)",
        set_stream_position,
        "Moves to a position that `stream_property/2` gave.",
    ),
    det(
        "set_stream(+Stream, +Property)",
        set_stream,
        "Sets `alias(Atom)`, `type(Type)`, `encoding(Name)`, `eof_action(Action)` or \
         `buffer(full|line|false)`.",
    ),
    det("line_count(+Stream, -Line)", line_count, "Stream is on this line, counted from 1."),
    det("line_position(+Stream, -Column)", line_position, "Stream is at this column, from 0."),
    function(
        "byte_count(+Stream, -Count)",
        |m, args| {
            open_stream(m, args[0])
                .map(|id| Some(Cell::int(m.streams.get(id).position().offset as i64)))
        },
        "Count bytes have been read from Stream or written to it. Text that is read counts as UTF-8.",
    ),
    det(
        "$stream_properties(?Stream, ?Property, -Pairs)",
        stream_properties,
        "Pairs holds each Stream-Property that matches.",
    ),
];

pub(super) const TYPES: &[(&str, bool)] = &[("text", false), ("binary", true)];
pub(super) const EOF_ACTIONS: &[(&str, EofAction)] =
    &[("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];
const BUFFERINGS: &[(&str, Buffering)] =
    &[("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::None)];

/// The name and arity of each property.
const PROPERTIES: &[(&str, usize)] = &[
    ("file_name", 1),
    ("mode", 1),
    ("input", 0),
    ("output", 0),
    ("alias", 1),
    ("position", 1),
    ("end_of_stream", 1),
    ("eof_action", 1),
    ("reposition", 1),
    ("type", 1),
    ("encoding", 1),
];

const POSITION: &str = "$stream_position";

fn stream_properties(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let ids: Vec<StreamId> = match args[0] {
        stream if stream.is_var() => m.streams.ids(),
        stream if stream_id(stream).is_some() => vec![open_stream(m, stream)?],
        stream => vec![open_stream(m, stream).map_err(|_| m.store.domain_error("stream", stream))?],
    };
    let asked = args[1].as_callable().map(|it| (m.store.atoms.text(it.name()), it.arity()));
    let wanted = PROPERTIES.iter().filter(|&&known| args[1].is_var() || asked == Some(known));
    let wanted: Vec<&str> = wanted.map(|(name, _)| *name).collect();
    if wanted.is_empty() {
        return Err(m.store.domain_error("stream_property", args[1]));
    }
    let mut pairs = Vec::new();
    for id in ids {
        let stream = if args[0].is_var() { id.to_term(&mut m.store) } else { args[0] };
        for name in &wanted {
            for property in properties(m, id, name)? {
                if m.store.unifiable(property, args[1]) {
                    pairs.push(m.store.compound(names::MINUS, &[stream, property]));
                }
            }
        }
    }
    let pairs = m.store.list(&pairs);
    Ok(m.store.unify(args[2], pairs))
}

/// The properties of a stream that have this name.
fn properties(m: &mut Machine, id: StreamId, name: &str) -> Result<Vec<Cell>> {
    let stream = m.streams.get(id);
    let values: Vec<Cell> = match name {
        "input" | "output" if stream.is_input() == (name == "input") => {
            return Ok(vec![m.store.atom(name)]);
        }
        "file_name" => stream.file_name.map(Cell::from).into_iter().collect(),
        "alias" => {
            let aliases = m.streams.aliases.iter().filter(|(_, named)| **named == id);
            aliases.map(|(&alias, _)| alias.into()).collect()
        }
        "position" if stream.reposition => {
            let Position { offset, line, column } = stream.position();
            vec![m.store.structure(POSITION, &[offset, line, column].map(|n| Cell::int(n as i64)))]
        }
        _ => named_value(m, id, name)?.map(|value| m.store.atom(value)).into_iter().collect(),
    };
    Ok(values.into_iter().map(|value| m.store.structure(name, &[value])).collect())
}

/// The value of a property that is one of a few atoms.
fn named_value(m: &mut Machine, id: StreamId, name: &str) -> Result<Option<&'static str>> {
    let stream = m.streams.get(id);
    Ok(Some(match (name, &stream.channel) {
        ("mode", Channel::Input(_)) => "read",
        ("mode", _) if stream.append => "append",
        ("mode", _) => "write",
        ("end_of_stream", Channel::Input(input)) if input.past_end => "past",
        ("end_of_stream", Channel::Input(input)) if input.may_wait() => "not",
        ("end_of_stream", Channel::Input(_)) => {
            at_end(m, id).map(|at| if at { "at" } else { "not" })?
        }
        ("eof_action", Channel::Input(input)) => name_of(EOF_ACTIONS, input.eof_action),
        ("eof_action", _) if id.is_standard() => "reset",
        ("reposition", _) => name_of(BOOLEANS, stream.reposition),
        ("type", _) => name_of(TYPES, stream.binary),
        ("encoding", Channel::Input(input)) => input.encoding().name(),
        ("encoding", Channel::Output(output)) => output.encoding().name(),
        _ => return Ok(None),
    }))
}

fn position(m: &Machine, term: Cell) -> Option<Position> {
    let fields = term.args_of(m.store.atoms.find(POSITION)?)?;
    let [offset, line, column] = fields.map(|field| u64::try_from(field.as_int()?).ok());
    Some(Position { offset: offset?, line: line?, column: column? })
}

fn set_stream_position(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[1].is_var() {
        return Err(m.store.instantiation_error());
    }
    let id = open_stream(m, args[0])?;
    let target =
        position(m, args[1]).ok_or_else(|| m.store.domain_error("stream_position", args[1]))?;
    let stream = m.streams.get(id);
    let result = match &mut stream.channel {
        _ if !stream.reposition => {
            return Err(m.store.permission_error("reposition", "stream", args[0]));
        }
        Channel::Input(input) => input.seek(target, stream.binary),
        Channel::Output(output) => output.seek(target),
    };
    m.streams.io_result(&mut m.store, id, "reposition", result).map(|()| true)
}

fn set_stream(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = open_stream(m, args[0])?;
    let setting = Setting::parse(m, args[1], "stream_property")?;
    match (&*setting.name, m.streams.get(id).is_input()) {
        ("alias", _) => {
            let alias = setting.get(m, |_, value| value.as_atom())?;
            m.streams.aliases.insert(alias, id);
        }
        ("type", _) => {
            let binary = setting.choice(m, TYPES)?;
            m.streams.get(id).set_binary(binary);
        }
        ("encoding", true) => {
            let encoding = setting.encoding(m)?;
            m.streams.input(id).set_encoding(encoding);
        }
        ("encoding", false) => {
            let encoding = setting.encoding(m)?;
            m.streams.output(id).set_encoding(encoding);
        }
        ("eof_action", true) => m.streams.input(id).eof_action = setting.choice(m, EOF_ACTIONS)?,
        ("buffer", false) => m.streams.output(id).buffering = setting.choice(m, BUFFERINGS)?,
        _ => setting.pass(m)?,
    }
    Ok(true)
}

fn line_count(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = open_stream(m, args[0])?;
    let line = m.streams.get(id).position().line + 1;
    Ok(m.store.unify(args[1], Cell::int(line as i64)))
}

fn line_position(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = open_stream(m, args[0])?;
    let column = m.streams.get(id).position().column;
    Ok(m.store.unify(args[1], Cell::int(column as i64)))
}
