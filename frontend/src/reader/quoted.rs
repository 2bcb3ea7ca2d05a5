//! Text between quotes, and its escape sequences.

use super::cursor::Cursor;
use super::syntax_error;
use crate::encoding::{self, UNDECODED};
use crate::{Compat, Diagnostic, Span};

/// The text up to the closing `quote`. The cursor is past the opening one, which is at `start`.
pub fn scan(cursor: &mut Cursor, quote: char, start: Span) -> Result<String, Diagnostic> {
    let plain = cursor
        .rest()
        .bytes()
        .take_while(|&byte| {
            matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'.') && byte != quote as u8
        })
        .count();
    let mut text = String::from(&cursor.rest()[..plain]);
    cursor.skip_bytes(plain);
    let mut first_error = None;
    let spans_lines = cursor.compat == Compat::Swi;
    loop {
        if spans_lines && cursor.rest().is_empty() {
            let opening = Span { end: start.start + 1, ..start };
            return Err(first_error.unwrap_or(syntax_error(opening, "this quote is never closed")));
        } else if !spans_lines
            && (matches!(cursor.rest(), "" | "." | ".\r") || ends_line(cursor.rest()))
        {
            // Stopping before a last dot lets it end the clause, and saves the next one.
            let error = syntax_error(cursor.since(start), "this quote is not closed on its line")
                .with_help(
                    "write a line break as `\\n`, or end the line with `\\` to continue. \
                 With `--compat swi`, quoted text may span lines",
                );
            return Err(first_error.unwrap_or(error));
        }
        if cursor.rest().starts_with(quote) {
            cursor.bump();
            if !cursor.rest().starts_with(quote) {
                return first_error.map_or(Ok(text), Err);
            }
        }
        match character(cursor) {
            Ok(c) => text.extend(c),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
}

fn ends_line(rest: &str) -> bool {
    matches!(rest.as_bytes(), [b'\n', ..] | [b'.', b'\n', ..] | [b'.', b'\r', b'\n', ..])
}

/// One character or escape sequence. A continuation line stands for no character.
pub fn character(cursor: &mut Cursor) -> Result<Option<char>, Diagnostic> {
    let start = cursor.here();
    match cursor.bump() {
        Some('\\') => escape(cursor, start),
        Some(UNDECODED) => Err(encoding::undecoded(cursor.since(start))),
        Some(c) if cursor.is_strict() && c.is_control() => Err(syntax_error(
            cursor.since(start),
            "in ISO Prolog, a control character in quotes needs an escape sequence",
        )),
        other => Ok(other),
    }
}

fn escape(cursor: &mut Cursor, start: Span) -> Result<Option<char>, Diagnostic> {
    if cursor.eat_str("\n") || cursor.eat_str("\r\n") {
        return Ok(None);
    }
    let c = if cursor.rest().starts_with(|c: char| c.is_digit(8)) {
        delimited_code(cursor, 8)
    } else {
        let is_strict = cursor.is_strict();
        match cursor.bump().filter(|c| !(is_strict && "esuUc".contains(*c))) {
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('e') => Some('\x1b'),
            Some('f') => Some('\x0c'),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('s') => Some(' '),
            Some('t') => Some('\t'),
            Some('v') => Some('\x0b'),
            Some('x') => delimited_code(cursor, 16),
            Some('u') => code(cursor, 16, 4),
            Some('U') => code(cursor, 16, 8),
            Some(c @ ('\\' | '\'' | '"' | '`')) => Some(c),
            Some('c') => {
                cursor.eat_while(char::is_whitespace);
                return Ok(None);
            }
            _ => {
                return Err(syntax_error(cursor.since(start), "undefined escape sequence")
                    .with_help("write a backslash as `\\\\`"));
            }
        }
    };
    let invalid = || syntax_error(cursor.since(start), "this escape sequence is no character");
    c.map(Some).ok_or_else(invalid)
}

/// Any number of digits, and the backslash that may close them.
fn delimited_code(cursor: &mut Cursor, radix: u32) -> Option<char> {
    let length = cursor.rest().chars().take_while(|c| c.is_digit(radix)).count();
    let c = code(cursor, radix, length);
    let is_closed = cursor.eat_str("\\");
    c.filter(|_| is_closed || !cursor.is_strict())
}

fn code(cursor: &mut Cursor, radix: u32, length: usize) -> Option<char> {
    let digits = cursor.rest().get(..length).filter(|s| s.chars().all(|c| c.is_digit(radix)))?;
    cursor.skip_bytes(length);
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
