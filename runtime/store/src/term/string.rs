//! Strings, which are boxes of text on the heap.

use super::{BoxKind, Cell, Tag};
use crate::{Result, Store};

const WORD: usize = size_of::<Cell>();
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
        let cells = self.allocate(2 + text.len().div_ceil(WORD));
        cells[0] = Cell::box_header(BoxKind::String, cells.len() - 1);
        cells[1] = Cell::raw(text.len() as u64 | (text.chars().count() as u64) << 32);
        let (whole, rest) = text.as_bytes().as_chunks();
        let mut last = [0; WORD];
        last[..rest.len()].copy_from_slice(rest);
        for (cell, bytes) in cells[2..].iter_mut().zip(whole.iter().chain([&last])) {
            *cell = Cell::raw(u64::from_ne_bytes(*bytes));
        }
        Cell::pointer(Tag::String, cells.as_ptr())
    }
}
