//! The classes of characters that tokens are made of.

use crate::encoding::UNDECODED;

#[inline]
pub fn is_layout(c: char) -> bool {
    // Files that were joined with `cat` have byte-order marks in the middle.
    c.is_whitespace() || c == '\u{feff}'
}

#[inline]
pub fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase()
}

/// Letters without case, such as kanji, start atoms.
#[inline]
pub fn starts_word(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_lowercase()
    } else {
        unicode_ident::is_xid_start(c) && !c.is_uppercase()
    }
}

#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        unicode_ident::is_xid_continue(c)
    }
}

/// Whether the character joins others of its class in an atom such as `=..`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~' => true,
        '\0'..='\x7f' => false,
        _ => !(is_alphanumeric(c) || is_layout(c) || is_invisible(c) || is_curly_quote(c)),
    }
}

/// Whether the character leaves no mark, so that only an escape sequence can show it.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}' | UNDECODED)
}

pub(super) fn is_curly_quote(c: char) -> bool {
    matches!(c, '‘' | '’' | '“' | '”')
}

/// Whether a name such as `@@` or `@#` can stand for a chain of temporal operators.
pub fn is_operator_chain(name: &str) -> bool {
    name.len() > 1 && name.bytes().all(|byte| matches!(byte, b'@' | b'#'))
}
