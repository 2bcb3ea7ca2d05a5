//! A buffer of what has been written but not yet handed to the system.

use super::{Position, waiting};
use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::AsFd;
use tllp_frontend::Encoding;
use tllp_frontend::encoding::Encoder;
use tllp_store::Interrupter;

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
    encoder: Encoder,
    pub(super) signals: Interrupter,
    pub buffering: Buffering,
}

impl Output {
    pub fn new(sink: Sink, encoding: Encoding, buffering: Buffering) -> Self {
        let (encoder, signals) = (encoding.encoder(), Interrupter::default());
        Self {
            sink,
            buffer: Vec::new(),
            position: Position::default(),
            encoder,
            signals,
            buffering,
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoder.encoding
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.end_text();
        self.encoder = encoding.encoder();
    }

    /// Takes an encoding that has a state back to its first.
    pub fn end_text(&mut self) {
        let bytes = self.encoder.finish();
        self.position.offset += bytes.len() as u64;
        self.buffer.extend(bytes);
    }

    pub fn position(&self) -> Position {
        self.position
    }

    pub fn buffered(&self) -> &[u8] {
        &self.buffer
    }

    /// A character that the encoding lacks is an error of the kind `InvalidData`.
    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        let bytes = self.encoder.push(text).ok_or(io::ErrorKind::InvalidData)?;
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
        let Self { sink, signals, buffer, .. } = self;
        match sink {
            _ if buffer.is_empty() => Ok(()),
            Sink::Stdout => {
                // What a Rust host has written comes first.
                let mut stdout = io::stdout().lock();
                stdout.flush().and_then(|()| waiting::drain(stdout.as_fd(), signals, buffer))
            }
            Sink::Stderr => match waiting::drain(io::stderr().as_fd(), signals, buffer) {
                // A program's work does not depend on anyone reading its messages.
                Err(error) if matches!(error.raw_os_error(), Some(libc::EPIPE | libc::EBADF)) => {
                    buffer.clear();
                    Ok(())
                }
                result => result,
            },
            Sink::File(file) => waiting::drain(file.as_fd(), signals, buffer),
            Sink::Memory => Ok(()),
        }
    }

    pub fn seek(&mut self, target: Position) -> io::Result<()> {
        self.end_text();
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
        self.end_text();
        let _ = self.flush();
    }
}
