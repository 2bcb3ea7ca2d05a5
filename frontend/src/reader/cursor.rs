//! A position in a text, which counts lines and applies `char_conversion/2`.

use super::{chars, syntax_error};
use crate::{Compat, Diagnostic, FileId, Span};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub struct Cursor<'t> {
    text: &'t str,
    file: FileId,
    offset: usize,
    line: u32,
    pub conversion: FxHashMap<char, char>,
    pub compat: Compat,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, file: FileId, offset: usize, line: u32) -> Self {
        Self { text, file, offset, line, conversion: FxHashMap::default(), compat: Compat::Tllp }
    }

    pub fn text(&self) -> &'t str {
        self.text
    }

    /// Whether only the standard's tokens are allowed.
    pub fn is_strict(&self) -> bool {
        self.compat == Compat::Iso
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    /// What is left, unconverted.
    pub fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// The empty span at the cursor.
    pub fn here(&self) -> Span {
        let offset = self.offset as u32;
        Span { file: self.file, start: offset, end: offset, line: self.line }
    }

    pub fn since(&self, start: Span) -> Span {
        start.to(self.here())
    }

    /// The converted text from the byte `start` to the cursor.
    #[inline(always)]
    pub fn text_since(&self, start: usize) -> Cow<'t, str> {
        let text = &self.text[start..self.offset];
        if self.conversion.is_empty() {
            return text.into();
        }
        self.converted(text).into()
    }

    #[cold]
    fn converted(&self, text: &str) -> String {
        text.chars().map(|c| self.convert(c)).collect()
    }

    #[inline]
    fn convert(&self, c: char) -> char {
        if self.conversion.is_empty() { c } else { self.conversion.get(&c).copied().unwrap_or(c) }
    }

    #[inline]
    fn peek_unconverted(&self) -> Option<char> {
        let byte = *self.text.as_bytes().get(self.offset)?;
        if byte.is_ascii() { Some(byte.into()) } else { self.rest().chars().next() }
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<char> {
        self.plain_byte().map(char::from).or_else(|| self.peek_any())
    }

    /// The next character, if it is ASCII and no conversion is in force, as is usual.
    #[inline(always)]
    fn plain_byte(&self) -> Option<u8> {
        self.text
            .as_bytes()
            .get(self.offset)
            .copied()
            .filter(|byte| byte.is_ascii() && self.conversion.is_empty())
    }

    #[cold]
    fn peek_any(&self) -> Option<char> {
        self.peek_unconverted().map(|c| self.convert(c))
    }

    /// The character `distance` places after the next.
    pub fn peek_at(&self, distance: usize) -> Option<char> {
        self.rest().chars().nth(distance).map(|c| self.convert(c))
    }

    /// Moves past one character, and gives it unconverted.
    #[inline(always)]
    pub fn bump(&mut self) -> Option<char> {
        let c = self.peek_unconverted()?;
        self.offset += c.len_utf8();
        self.line += u32::from(c == '\n');
        Some(c)
    }

    pub fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.bump().is_some()
    }

    /// Moves past `expected` if it comes next as it stands, unconverted.
    pub fn eat_str(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.skip_bytes(expected.len());
        }
        found
    }

    #[inline]
    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        if self.conversion.is_empty() {
            let is_plain =
                |byte: &&u8| byte.is_ascii() && **byte != b'\n' && wanted(char::from(**byte));
            self.offset += self.text.as_bytes()[self.offset..].iter().take_while(is_plain).count();
        }
        while self.peek().is_some_and(&wanted) {
            self.bump();
        }
    }

    pub fn skip_bytes(&mut self, count: usize) {
        self.line += self.rest()[..count].bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.offset += count;
    }

    /// Moves to the end of the line.
    pub fn skip_line(&mut self) {
        self.offset += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// Moves past white space and comments.
    #[inline(always)]
    pub fn skip_layout(&mut self) -> Result<(), Diagnostic> {
        self.offset += usize::from(self.plain_byte() == Some(b' '));
        match self.plain_byte() {
            Some(byte @ b'!'..) if byte != b'%' && byte != b'/' => Ok(()),
            _ => self.skip_any_layout(),
        }
    }

    fn skip_any_layout(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.eat_while(chars::is_layout);
            match self.peek() {
                Some('%') => self.skip_line(),
                Some('/') if self.rest().starts_with("/*") => self.skip_block_comment()?,
                _ => return Ok(()),
            }
        }
    }

    fn skip_block_comment(&mut self) -> Result<(), Diagnostic> {
        let start = self.here();
        self.skip_bytes(2);
        let opening = self.since(start);
        let length = self.rest().find("*/");
        self.skip_bytes(length.map_or(self.rest().len(), |length| length + 2));
        length.map(drop).ok_or_else(|| syntax_error(opening, "this comment has no closing `*/`"))
    }
}
