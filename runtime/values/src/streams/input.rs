//! An input stream: its source, its position, and what has been read ahead.

use super::read_ahead::ReadAhead;
use super::{Position, waiting};
use std::fs::File;
use std::io::{self, BufRead, Read, Seek};
use std::os::fd::AsFd;
use tllp_frontend::Encoding;
use tllp_store::Interrupter;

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
    ahead: ReadAhead,
    position: Position,
    /// The source's offset at the last change of type or encoding. A position counts text from there.
    origin: u64,
    /// Whether the source has no more.
    drained: bool,
    /// Whether the standard library holds more of standard input.
    stdin_ready: bool,
    pub(super) signals: Interrupter,
    pub eof_action: EofAction,
    /// Whether a read has given the end of the stream as its result.
    pub past_end: bool,
}

impl Input {
    pub fn new(source: Source, encoding: Encoding, eof_action: EofAction) -> Self {
        Self {
            source,
            encoding,
            ahead: ReadAhead::new(encoding, 0),
            position: Position::default(),
            origin: 0,
            drained: false,
            stdin_ready: false,
            signals: Interrupter::default(),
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

    /// Takes effect on all that has not been consumed.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.encoding = encoding;
        self.forget_text();
    }

    /// Turns the text that has been read ahead back into its bytes.
    pub(super) fn forget_text(&mut self) {
        self.origin = self.ahead.restart(self.encoding);
        self.position.offset = self.origin;
    }

    /// The text that is in the buffer.
    #[inline]
    pub fn text(&self) -> &str {
        self.ahead.text()
    }

    /// The bytes that are in the buffer of a binary stream.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.ahead.bytes()
    }

    #[inline]
    pub fn consume_text(&mut self, length: usize) {
        self.position.pass(&self.ahead.text()[..length]);
        self.position.offset += length as u64;
        self.ahead.consume_text(length);
    }

    pub fn consume_bytes(&mut self, length: usize) {
        self.position.offset += length as u64;
        self.ahead.consume_bytes(length);
    }

    /// Whether [`Self::fill`] may wait for a user or another program.
    pub fn may_wait(&self) -> bool {
        matches!(self.source, Source::Stdin) && !self.stdin_ready && !self.drained
    }

    /// Lets the next read try the source again, as a terminal allows after Ctrl-D.
    pub fn reset(&mut self) {
        (self.drained, self.past_end) = (false, false);
        self.ahead.restart(self.encoding);
    }

    /// Brings more into the buffer, reading from the source at most once. Gives `false` if it had already ended.
    pub fn fill(&mut self, binary: bool) -> io::Result<bool> {
        if !binary && self.ahead.decode(self.drained) {
            return Ok(true);
        } else if self.drained {
            return Ok(false);
        }
        let chunk = self.next_chunk()?;
        self.drained = chunk.is_empty();
        self.ahead.extend(&chunk);
        if !binary {
            self.ahead.decode(self.drained);
        }
        Ok(true)
    }

    fn next_chunk(&mut self) -> io::Result<Vec<u8>> {
        // Doubling keeps the cost linear when a long term is scanned again after each fill.
        let room = CHUNK.max(self.text().len());
        match &mut self.source {
            Source::Stdin if self.stdin_ready => self.next_stdin_line(),
            Source::Stdin => {
                waiting::read(io::stdin().as_fd(), &self.signals.clone(), || self.next_stdin_line())
            }
            Source::File(file) => {
                waiting::read(file.as_fd(), &self.signals, || read_some(&*file, room))
            }
            Source::Memory(bytes) => {
                let room = room.min(bytes.get_ref().len());
                read_some(bytes, room)
            }
        }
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
        self.past_end = false;
        let back = self.position.offset.saturating_sub(target.offset);
        if binary {
            self.restart_at(target.offset)?;
        } else if self.ahead.unconsume_text(back as usize) {
            self.position.offset -= back;
        } else {
            // An offset in decoded text says nothing of the file: decode it again from where that began.
            self.restart_at(if target.offset < self.origin { 0 } else { self.origin })?;
        }
        while self.position.offset < target.offset {
            let wanted = (target.offset - self.position.offset) as usize;
            self.consume_text(self.text().ceil_char_boundary(wanted));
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
        self.ahead = ReadAhead::new(self.encoding, offset);
        (self.position.offset, self.origin, self.drained) = (offset, offset, false);
        Ok(())
    }
}

fn read_some(mut source: impl Read, room: usize) -> io::Result<Vec<u8>> {
    let mut chunk = vec![0; room];
    let length = source.read(&mut chunk)?;
    chunk.truncate(length);
    Ok(chunk)
}
