//! Reading a text stream by characters, with errors that name the place.

use crate::io::files::text_input;
use tllp_engine::Machine;
use tllp_frontend::encoding::UNDECODED;
use tllp_store::{Cell, Exception, Result};
use tllp_values::streams::StreamId;

/// The most that is copied from the stream at a time. A reader may want only a little of it.
const CHUNK_BYTES: usize = 512;

pub struct Scanner<'m> {
    pub m: &'m mut Machine,
    id: StreamId,
    /// The start of the stream's unconsumed text, of which `taken` bytes have been read.
    chunk: String,
    taken: usize,
}

impl<'m> Scanner<'m> {
    pub fn new(m: &'m mut Machine, stream: Cell) -> Result<Self> {
        let id = text_input(m, stream)?;
        Ok(Self { m, id, chunk: String::new(), taken: 0 })
    }

    /// Tells the stream what has been read.
    fn settle(&mut self) {
        self.m.streams.input(self.id).consume_text(std::mem::take(&mut self.taken));
        self.chunk.clear();
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.settle();
        self.m.store.check_interrupt()?;
        self.m.store.reserve(4 * CHUNK_BYTES)?;
        let text = self.ahead(1)?;
        self.chunk = text[..text.floor_char_boundary(CHUNK_BYTES)].to_owned();
        Ok(())
    }

    /// The text to come: at least `bytes` of it, unless it ends sooner.
    pub fn ahead(&mut self, bytes: usize) -> Result<&str> {
        self.settle();
        while self.m.streams.input(self.id).text().len() < bytes
            && self.m.streams.fill(&mut self.m.store, self.id)?
        {}
        Ok(self.m.streams.input(self.id).text())
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<char>> {
        if self.taken == self.chunk.len() {
            self.refill()?;
        }
        let next = self.chunk[self.taken..].chars().next();
        if matches!(next, Some('\0' | UNDECODED)) {
            return Err(self.encoding_error(next == Some('\0')));
        }
        Ok(next)
    }

    /// The error for the signs of a file in another encoding than the stream's.
    #[cold]
    fn encoding_error(&mut self, is_nul: bool) -> Exception {
        let advice = if is_nul {
            "a NUL character; for UTF-16, give the option encoding(utf16le) or encoding(utf16be)"
        } else {
            "these bytes are not in the stream's encoding, which is UTF-8 unless an option such as \
             encoding('windows-1252') is given"
        };
        let exception = self.m.store.syntax_error("illegal_encoding");
        let place = self.place();
        self.m.store.explain(exception, &format!("{place}: {advice}"))
    }

    #[inline]
    pub fn next_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Result<Option<char>> {
        let next = self.peek()?.filter(|&c| wanted(c));
        self.taken += next.map_or(0, char::len_utf8);
        Ok(next)
    }

    pub fn next(&mut self) -> Result<Option<char>> {
        self.next_if(|_| true)
    }

    /// Reads `c` if it comes next.
    pub fn eat(&mut self, c: char) -> Result<bool> {
        Ok(self.next_if(|next| next == c)?.is_some())
    }

    pub fn skip_while(&mut self, wanted: impl Fn(char) -> bool) -> Result<()> {
        while self.next_if(&wanted)?.is_some() {}
        Ok(())
    }

    pub fn push_while(&mut self, text: &mut String, wanted: impl Fn(char) -> bool) -> Result<()> {
        while let Some(c) = self.next_if(&wanted)? {
            text.push(c);
            if self.taken == self.chunk.len() {
                self.m.store.reserve_text(text.len())?;
            }
        }
        Ok(())
    }

    /// The line and column of the next character, from 1.
    pub fn position(&mut self) -> (u64, u64) {
        self.m.streams.input(self.id).consume_text(self.taken);
        self.chunk.drain(..std::mem::take(&mut self.taken));
        let position = self.m.streams.input(self.id).position();
        (position.line + 1, position.column + 1)
    }

    fn place(&mut self) -> String {
        let position = self.position();
        self.describe(position)
    }

    fn describe(&mut self, (line, column): (u64, u64)) -> String {
        match self.m.streams.get(self.id).file_name {
            Some(file) => format!("at {}:{line}:{column}", self.m.store.atoms.text(file)),
            None => format!("at line {line}, column {column}"),
        }
    }

    /// `syntax_error(Format(Fault))` at a position.
    pub fn error_at(&mut self, position: (u64, u64), format: &str, fault: &str) -> Exception {
        let place = self.describe(position);
        let store = &mut self.m.store;
        let fault = store.atom(fault);
        let message = store.structure(format, &[fault]);
        let exception = store.error_of("syntax_error", &[], &[message]);
        store.explain(exception, &place)
    }

    /// The same, at the next character.
    pub fn error(&mut self, format: &str, fault: &str) -> Exception {
        let position = self.position();
        self.error_at(position, format, fault)
    }
}

impl Drop for Scanner<'_> {
    fn drop(&mut self) {
        self.settle();
    }
}
