//! A buffer of what has been read but not consumed, as text or as bytes.

use super::Position;
use std::fs::File;
use std::io::{self, BufRead, Read, Seek};
use tllp_frontend::encoding::{Decoder, Encoding};

const CHUNK: usize = 1 << 16;

pub enum Source {
    Stdin,
    File(File),
    Memory(io::Cursor<Vec<u8>>),
}

/// What a read does after one that met the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

pub struct Input {
    source: Source,
    encoding: Encoding,
    decoder: Decoder,
    /// A text stream uses only `text`, and a binary one only `bytes`.
    text: String,
    bytes: Vec<u8>,
    /// How much of the buffer has been consumed.
    consumed: usize,
    position: Position,
    /// Whether the source has no more.
    drained: bool,
    /// Whether the standard library holds more of standard input.
    stdin_ready: bool,
    pub eof_action: EofAction,
    /// Whether a read has given the end of the stream as its result.
    pub past_end: bool,
}

impl Input {
    pub fn new(source: Source, encoding: Encoding, eof_action: EofAction) -> Self {
        Self {
            source,
            encoding,
            decoder: encoding.decoder(),
            text: String::new(),
            bytes: Vec::new(),
            consumed: 0,
            position: Position::default(),
            drained: false,
            stdin_ready: false,
            eof_action,
            past_end: false,
        }
    }

    pub fn position(&self) -> Position {
        self.position
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Takes effect on what is not yet in the buffer.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        (self.encoding, self.decoder) = (encoding, encoding.decoder());
    }

    /// Turns what is in the buffer from text into bytes, or back.
    pub fn set_binary(&mut self, binary: bool) {
        self.discard_consumed();
        if binary {
            let text = std::mem::take(&mut self.text);
            self.bytes.extend(self.encoding.encode(&text).unwrap_or_default().iter());
        } else if !self.bytes.is_empty() {
            self.decoder = self.encoding.decoder();
            self.decoder.push(&std::mem::take(&mut self.bytes), self.drained, &mut self.text);
        }
    }

    /// The text that is in the buffer.
    pub fn text(&self) -> &str {
        self.text.get(self.consumed..).unwrap_or_default()
    }

    /// The bytes that are in the buffer.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(self.consumed..).unwrap_or_default()
    }

    pub fn is_buffer_empty(&self) -> bool {
        self.text().is_empty() && self.bytes().is_empty()
    }

    pub fn consume_text(&mut self, length: usize) {
        self.position.pass(&self.text[self.consumed..][..length]);
        self.consume_bytes(length);
    }

    pub fn consume_bytes(&mut self, length: usize) {
        self.consumed += length;
        self.position.offset += length as u64;
    }

    /// Whether [`Self::fill`] may wait for a user or another program.
    pub fn may_wait(&self) -> bool {
        matches!(self.source, Source::Stdin) && !self.stdin_ready && !self.drained
    }

    /// Lets the next read try the source again, as a terminal allows after Ctrl-D.
    pub fn reset(&mut self) {
        (self.drained, self.past_end) = (false, false);
        self.decoder = self.encoding.decoder();
    }

    fn discard_consumed(&mut self) {
        let consumed = std::mem::take(&mut self.consumed);
        self.text.drain(..consumed.min(self.text.len()));
        self.bytes.drain(..consumed.min(self.bytes.len()));
    }

    /// Reads from the source once. Gives `false` if it had already ended.
    pub fn fill(&mut self, binary: bool) -> io::Result<bool> {
        if self.drained {
            return Ok(false);
        }
        self.discard_consumed();
        let chunk = self.next_chunk()?;
        self.drained = chunk.is_empty();
        if binary {
            self.bytes.extend(chunk);
        } else {
            self.decoder.push(&chunk, self.drained, &mut self.text);
        }
        Ok(true)
    }

    fn next_chunk(&mut self) -> io::Result<Vec<u8>> {
        let reader: &mut dyn Read = match &mut self.source {
            Source::Stdin => return self.next_stdin_line(),
            Source::File(file) => file,
            Source::Memory(bytes) => bytes,
        };
        // Doubling keeps the cost linear when a long term is scanned again after each fill.
        let mut chunk = vec![0; CHUNK.max(self.text.len())];
        let length = reader.read(&mut chunk)?;
        chunk.truncate(length);
        Ok(chunk)
    }

    /// Takes no more than a line, since the toplevel and a host program share standard input.
    fn next_stdin_line(&mut self) -> io::Result<Vec<u8>> {
        let mut stdin = io::stdin().lock();
        let available = stdin.fill_buf()?;
        let line = available.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        self.stdin_ready = line.len() < available.len();
        let line = line.to_vec();
        stdin.consume(line.len());
        Ok(line)
    }

    /// Moves to a position that this stream has had.
    pub fn seek(&mut self, target: Position, binary: bool) -> io::Result<()> {
        let buffer_start = self.position.offset - self.consumed as u64;
        (self.position.offset, self.consumed, self.past_end) = (buffer_start, 0, false);
        if binary || target.offset < buffer_start {
            // An offset in decoded text says nothing of the file: decode it again from its start.
            self.restart_at(if binary { target.offset } else { 0 })?;
        }
        while self.position.offset < target.offset {
            let wanted = (target.offset - self.position.offset) as usize;
            self.consume_bytes(self.text().ceil_char_boundary(wanted));
            if self.position.offset < target.offset && !self.fill(false)? {
                break;
            }
        }
        self.position = Position { offset: self.position.offset, ..target };
        Ok(())
    }

    fn restart_at(&mut self, offset: u64) -> io::Result<()> {
        match &mut self.source {
            Source::Stdin => return Err(io::ErrorKind::NotSeekable.into()),
            Source::File(file) => _ = file.seek(io::SeekFrom::Start(offset))?,
            Source::Memory(bytes) => bytes.set_position(offset),
        }
        self.text.clear();
        self.bytes.clear();
        self.position.offset = offset;
        self.reset();
        Ok(())
    }
}
