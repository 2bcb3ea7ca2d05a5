//! The bytes of a source file to its text.
//!
//! Nothing is guessed. A file is Unicode unless it or the user says otherwise, and bytes that
//! do not decode become [`UNDECODED`], which the reader skips in a comment and reports elsewhere.

mod codecs;

pub use codecs::{Decoder, Encoder, Encoding};

use crate::{Diagnostic, Span};
use encoding_rs::{EUC_JP, UTF_16BE, UTF_16LE};

/// Stands for bytes that are no character. Unicode reserves it for such internal uses.
pub const UNDECODED: char = '\u{ffff}';

/// The text of a source file, with `\n` for every line end. The encoding is the one that a
/// byte-order mark shows, or else that of the last `:- encoding(Name).`, or else `fallback`, or
/// else UTF-8.
pub fn decode(bytes: &[u8], fallback: Option<Encoding>) -> String {
    let marked = encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let text = match (utf32(bytes), marked.or_else(|| unmarked_utf16(bytes))) {
        (Some(text), _) => text,
        (None, Some(encoding)) => Encoding::Web(encoding).decode(bytes),
        (None, None) => decode_by_directives(bytes, fallback),
    };
    let mut text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    // DOS editors end a file with Ctrl-Z, and some tools pad it with zeros.
    if let Some(padding) = text.trim_end().strip_suffix(['\x1a', '\0']) {
        text.truncate(padding.trim_end_matches(['\x1a', '\0']).len());
    }
    text
}

/// The error for an [`UNDECODED`] outside a comment.
pub fn undecoded(span: Span) -> Diagnostic {
    let message = "this text is not valid in the file's encoding, which is UTF-8 unless declared";
    Diagnostic::error(span, message).with_help(
        "save the file as UTF-8, or name its encoding, such as shift_jis, euc_jp or iso_latin_1, \
         with `:- encoding(NAME).` at its top or with `--encoding NAME`",
    )
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let ([mark, units @ ..], _) = bytes.as_chunks::<4>() else { return None };
    let code =
        [u32::from_le_bytes, u32::from_be_bytes].into_iter().find(|code| code(*mark) == 0xfeff)?;
    Some(units.iter().map(|&unit| char::from_u32(code(unit)).unwrap_or(UNDECODED)).collect())
}

/// A program is largely ASCII, so in UTF-16 it has many zeros, nearly all on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let ascii = |low: usize| units.iter().filter(|u| u[1 - low] == 0 && u[low] != 0).count();
    let (little, big) = (ascii(0), ascii(1));
    let encoding = if little > big { UTF_16LE } else { UTF_16BE };
    (little.abs_diff(big) * 8 > units.len()).then_some(encoding)
}

fn decode_by_directives(bytes: &[u8], mut encoding: Option<Encoding>) -> String {
    let mut text = String::new();
    let (mut start, mut end) = (0, 0);
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        if let Some(declared) = declared_encoding(line) {
            text += &decode_part(&bytes[start..end], encoding);
            (start, encoding) = (end, Some(declared));
        }
        end += line.len();
    }
    text + &decode_part(&bytes[start..], encoding)
}

/// The encoding that a line `:- encoding(Name).` names. One that is legible here is not UTF-16.
fn declared_encoding(line: &[u8]) -> Option<Encoding> {
    let directive = line.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start();
    let argument = directive.strip_prefix(b"encoding(")?.split(|&byte| byte == b')').next()?;
    let name = str::from_utf8(argument).ok()?.trim().trim_matches(['\'', '"']);
    Encoding::named(name).filter(|encoding| !encoding.is_utf16())
}

fn decode_part(bytes: &[u8], encoding: Option<Encoding>) -> String {
    let text = encoding.unwrap_or(Encoding::UTF_8).decode(bytes);
    // One kanji in ten of EUC-JP is also valid UTF-8, for a quite different character.
    let is_euc = || !Encoding::Web(EUC_JP).decode(bytes).contains(UNDECODED);
    if encoding.is_none() && text.contains(UNDECODED) && is_euc() {
        return text.chars().map(|c| if c.is_ascii() { c } else { UNDECODED }).collect();
    }
    text
}
