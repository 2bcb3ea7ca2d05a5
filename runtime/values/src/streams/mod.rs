//! The open streams of a machine.
//!
//! Output is buffered. Standard output is flushed before anything goes to standard error, before
//! a read of standard input that may wait, and at each line if it is a terminal.

mod input;
mod output;
mod read_ahead;
mod transfer;
#[allow(unsafe_code, reason = "it waits on files through the C library")]
mod waiting;

pub use transfer::describe;

pub use input::{EofAction, Input, Source};
pub use output::{Buffering, Output, Sink};

use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use tllp_frontend::{Atom, Encoding, names};
use tllp_store::{Cell, Interrupter, LiveAtoms, Store};

/// Identifiers are never used twice, so a closed stream stays closed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct StreamId(pub i64);

impl StreamId {
    /// `'$stream'(Id)`.
    pub fn to_term(self, store: &mut Store) -> Cell {
        store.compound(names::STREAM, &[Cell::int(self.0)])
    }

    pub const STDIN: Self = Self(0);
    pub const STDOUT: Self = Self(1);
    pub const STDERR: Self = Self(2);

    pub fn is_standard(self) -> bool {
        self <= Self::STDERR
    }
}

/// A place in a stream. Every field counts from 0.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Position {
    /// Bytes written, or bytes of decoded text read.
    pub offset: u64,
    pub line: u64,
    pub column: u64,
}

impl Position {
    /// Moves the line and the column past `text`.
    #[inline]
    pub fn pass(&mut self, text: &str) {
        for byte in text.bytes() {
            match byte {
                b' '..0x80 => self.column += 1,
                b'\n' => (self.line, self.column) = (self.line + 1, 0),
                b'\r' => self.column = 0,
                b'\t' => self.column = (self.column | 7) + 1,
                0x80..0xc0 => {}
                _ => self.column += 1,
            }
        }
    }
}

pub enum Channel {
    Input(Input),
    Output(Output),
}

pub struct Stream {
    pub channel: Channel,
    pub binary: bool,
    pub append: bool,
    pub reposition: bool,
    pub file_name: Option<Atom>,
}

impl Stream {
    pub fn text(channel: Channel) -> Self {
        Self { channel, binary: false, append: false, reposition: false, file_name: None }
    }

    pub fn position(&self) -> Position {
        match &self.channel {
            Channel::Input(input) => input.position(),
            Channel::Output(output) => output.position(),
        }
    }

    #[inline]
    pub fn is_input(&self) -> bool {
        matches!(self.channel, Channel::Input(_))
    }

    pub fn set_binary(&mut self, binary: bool) {
        match &mut self.channel {
            _ if binary == self.binary => {}
            Channel::Input(input) => input.forget_text(),
            Channel::Output(output) => output.end_text(),
        }
        self.binary = binary;
    }

    /// Whether something has been read ahead, in the form that the stream's type gives out.
    #[inline]
    pub fn has_input_ready(&self) -> bool {
        let Channel::Input(input) = &self.channel else { return false };
        !if self.binary { input.bytes().is_empty() } else { input.text().is_empty() }
    }
}

pub struct Streams {
    open: FxHashMap<StreamId, Stream>,
    next: StreamId,
    pub aliases: BTreeMap<Atom, StreamId>,
    standard_aliases: [Atom; 3],
    pub current_input: StreamId,
    pub current_output: StreamId,
    /// What is shown before a line is read from a terminal.
    pub prompt: Atom,
    signals: Interrupter,
}

impl Streams {
    pub fn new(store: &mut Store) -> Self {
        let mut streams = Self {
            open: FxHashMap::default(),
            next: StreamId::STDIN,
            aliases: BTreeMap::new(),
            standard_aliases: ["user_input", "user_output", "user_error"].map(|a| store.intern(a)),
            current_input: StreamId::STDIN,
            current_output: StreamId::STDOUT,
            prompt: names::EMPTY,
            signals: store.interrupter(),
        };
        let stdin = Input::new(Source::Stdin, Encoding::UTF_8, EofAction::Reset);
        streams.add(Stream::text(Channel::Input(stdin)));
        let buffering = if io::stdout().is_terminal() { Buffering::Line } else { Buffering::Full };
        for (sink, buffering) in [(Sink::Stdout, buffering), (Sink::Stderr, Buffering::None)] {
            let output = Output::new(sink, Encoding::UTF_8, buffering);
            streams.add(Stream { append: true, ..Stream::text(Channel::Output(output)) });
        }
        streams.restore_standard_aliases();
        streams
    }

    /// Cuts the standard streams off from the process: input is empty, and output stays in memory.
    pub fn detach_standard(&mut self) {
        let nothing = Source::Memory(io::Cursor::default());
        *self.input(StreamId::STDIN) = Input::new(nothing, Encoding::UTF_8, EofAction::Reset);
        for id in [StreamId::STDOUT, StreamId::STDERR] {
            *self.output(id) = Output::new(Sink::Memory, Encoding::UTF_8, Buffering::Full);
        }
    }

    fn restore_standard_aliases(&mut self) {
        for (alias, id) in self.standard_aliases.into_iter().zip(0..) {
            self.aliases.entry(alias).or_insert(StreamId(id));
        }
    }

    pub fn add(&mut self, mut stream: Stream) -> StreamId {
        let (Channel::Input(Input { signals, .. }) | Channel::Output(Output { signals, .. })) =
            &mut stream.channel;
        *signals = self.signals.clone();
        let id = self.next;
        self.next.0 += 1;
        self.open.insert(id, stream);
        id
    }

    /// Forgets a stream, which is not a standard one.
    pub fn remove(&mut self, id: StreamId) {
        self.open.remove(&id);
        self.aliases.retain(|_, named| *named != id);
        self.restore_standard_aliases();
        if self.current_input == id {
            self.current_input = StreamId::STDIN;
        }
        if self.current_output == id {
            self.current_output = StreamId::STDOUT;
        }
    }

    /// The open streams, oldest first.
    pub fn ids(&self) -> Vec<StreamId> {
        let mut ids: Vec<_> = self.open.keys().copied().collect();
        ids.sort_unstable();
        ids
    }

    #[inline]
    pub fn is_open(&self, id: StreamId) -> bool {
        self.open.contains_key(&id)
    }

    /// Takes the next character of a text stream, if that is in the buffer and is ASCII.
    #[inline]
    pub fn take_ascii(&mut self, id: StreamId) -> Option<char> {
        let Stream { channel: Channel::Input(input), binary: false, .. } =
            self.open.get_mut(&id)?
        else {
            return None;
        };
        let byte = input.text().bytes().next().filter(|byte| byte.is_ascii() && !input.past_end)?;
        input.consume_text(1);
        Some(byte.into())
    }

    pub fn keep_atoms(&self, live: &mut LiveAtoms) {
        let files = self.open.values().filter_map(|stream| stream.file_name);
        files
            .chain(self.aliases.keys().copied())
            .chain([self.prompt])
            .for_each(|atom| live.add(atom));
    }

    /// The stream with an identifier that has been checked.
    #[inline]
    pub fn get(&mut self, id: StreamId) -> &mut Stream {
        self.open.get_mut(&id).expect("the stream is open")
    }

    #[inline]
    pub fn input(&mut self, id: StreamId) -> &mut Input {
        let Channel::Input(input) = &mut self.get(id).channel else { panic!("no input stream") };
        input
    }

    #[inline]
    pub fn output(&mut self, id: StreamId) -> &mut Output {
        let Channel::Output(output) = &mut self.get(id).channel else { panic!("no output stream") };
        output
    }
}
