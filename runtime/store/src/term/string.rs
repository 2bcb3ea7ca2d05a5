//! Strings, which are boxes of text on the heap.
//!
//! After its header, a string has a word with its length in bytes and, above that, in characters. Then comes
//! UTF-8, padded with zeros. Unless that is all ASCII, there follows the byte offset of every [`STRIDE`]th
//! character, so that finding a character takes constant time.

use super::{BoxKind, Cell, Tag};
use crate::{Result, Store};

const WORD: usize = size_of::<Cell>();
const STRIDE: usize = 64;
/// What the word count of a header leaves room for.
const MAX_BYTES: usize = (1 << 30) - WORD;

impl Cell {
    /// Whether this header is that of a string.
    pub(crate) fn heads_string(self) -> bool {
        self == Cell::box_header(BoxKind::String, self.header_words())
    }

    /// The text of a string. Like the cell, it must not be kept while a goal runs.
    #[inline]
    pub fn as_string<'a>(self) -> Option<&'a str> {
        let cell = Some(self.deref()).filter(|cell| cell.tag() == Tag::String)?;
        let length = cell.word(1).bits() as u32 as usize;
        // SAFETY: `Store::string` has copied this many bytes of UTF-8 there.
        Some(unsafe {
            let bytes = std::slice::from_raw_parts(cell.address().add(2).cast(), length);
            std::str::from_utf8_unchecked(bytes)
        })
    }

    /// Where in a string the character at `offset` starts, or for its length where it ends.
    #[inline]
    pub fn string_byte_offset(self, offset: usize) -> Option<usize> {
        let (text, length) = (self.as_string()?, self.string_length()?);
        if length == text.len() || offset >= length {
            return (offset <= length).then_some(if offset == length {
                text.len()
            } else {
                offset
            });
        }
        let start = self.landmark(text, offset / STRIDE);
        Some(start + text[start..].char_indices().nth(offset % STRIDE)?.0)
    }

    /// How many characters of a string stand before this byte.
    pub fn string_char_offset(self, byte: usize) -> Option<usize> {
        let (text, length) = (self.as_string()?, self.string_length()?);
        if length == text.len() {
            return Some(byte);
        }
        let (mut low, mut high) = (0, length.div_ceil(STRIDE));
        while low + 1 < high {
            let middle = low.midpoint(high);
            if self.landmark(text, middle) <= byte { low = middle } else { high = middle }
        }
        Some(low * STRIDE + text.get(self.landmark(text, low)..byte)?.chars().count())
    }

    /// The byte offset of the character at `number * STRIDE`, which the string must have.
    fn landmark(self, text: &str, number: usize) -> usize {
        if number == 0 {
            0
        } else {
            self.deref().word(1 + text.len().div_ceil(WORD) + number).bits() as usize
        }
    }

    /// How many characters a string has.
    #[inline]
    pub fn string_length(self) -> Option<usize> {
        let cell = self.deref();
        (cell.tag() == Tag::String).then(|| (cell.word(1).bits() >> 32) as usize)
    }
}

impl Store {
    /// A string, if there is memory for it.
    pub fn string(&mut self, text: &str) -> Result<Cell> {
        if text.len() > MAX_BYTES {
            return Err(self.resource_error("memory"));
        }
        self.reserve(text.len() / WORD)?;
        Ok(self.literal_string(text))
    }

    /// A string from a source text, which is never too long.
    pub(crate) fn literal_string(&mut self, text: &str) -> Cell {
        let (length, words) = (text.chars().count(), text.len().div_ceil(WORD));
        let landmarks = if length == text.len() { 0 } else { (length - 1) / STRIDE };
        let cells = self.allocate(2 + words + landmarks);
        cells[0] = Cell::box_header(BoxKind::String, cells.len() - 1);
        cells[1] = Cell::raw(text.len() as u64 | (length as u64) << 32);
        let (whole, rest) = text.as_bytes().as_chunks();
        let mut last = [0; WORD];
        last[..rest.len()].copy_from_slice(rest);
        for (cell, bytes) in cells[2..2 + words].iter_mut().zip(whole.iter().chain([&last])) {
            *cell = Cell::raw(u64::from_ne_bytes(*bytes));
        }
        for (cell, (start, _)) in
            cells[2 + words..].iter_mut().zip(text.char_indices().step_by(STRIDE).skip(1))
        {
            *cell = Cell::raw(start as u64);
        }
        Cell::pointer(Tag::String, cells.as_ptr())
    }
}
