//! A buffer of what has been written but not yet handed to the system.

use super::Position;
use std::fs::File;
use std::io::{self, Seek, Write};
use tllp_frontend::Encoding;

const CAPACITY: usize = 1 << 13;

pub enum Sink {
    Stdout,
    Stderr,
    File(File),
    /// Everything stays in the buffer.
    Memory,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    None,
}

pub struct Output {
    sink: Sink,
    buffer: Vec<u8>,
    position: Position,
    pub encoding: Encoding,
    pub buffering: Buffering,
}

impl Output {
    pub fn new(sink: Sink, encoding: Encoding, buffering: Buffering) -> Self {
        Self { sink, buffer: Vec::new(), position: Position::default(), encoding, buffering }
    }

    pub fn position(&self) -> Position {
        self.position
    }

    pub fn buffered(&self) -> &[u8] {
        &self.buffer
    }

    /// A character that the encoding lacks is an error of the kind `InvalidData`.
    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        let bytes = self.encoding.encode(text).ok_or(io::ErrorKind::InvalidData)?;
        self.position.pass(text);
        self.write_bytes(&bytes)
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        self.position.offset += bytes.len() as u64;
        let is_due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => bytes.contains(&b'\n'),
            Buffering::None => true,
        };
        if is_due || self.buffer.len() >= CAPACITY { self.flush() } else { Ok(()) }
    }

    /// What could not be written stays in the buffer, so that a later flush fails too.
    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Stdout => drain(&mut self.buffer, &mut io::stdout().lock()),
            Sink::Stderr => drain(&mut self.buffer, &mut io::stderr().lock()),
            Sink::File(file) => drain(&mut self.buffer, file),
            Sink::Memory => Ok(()),
        }
    }

    pub fn seek(&mut self, target: Position) -> io::Result<()> {
        self.flush()?;
        let Sink::File(file) = &mut self.sink else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        file.seek(io::SeekFrom::Start(target.offset))?;
        self.position = target;
        Ok(())
    }
}

/// A last resort: whoever can report an error flushes before this.
impl Drop for Output {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

fn drain(buffer: &mut Vec<u8>, sink: &mut impl Write) -> io::Result<()> {
    while !buffer.is_empty() {
        match sink.write(buffer) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(written) => _ = buffer.drain(..written),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    sink.flush()
}
