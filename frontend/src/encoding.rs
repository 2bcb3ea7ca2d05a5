//! The bytes of a source file to its text.
//!
//! Nothing is guessed. A file is Unicode unless it or the user says otherwise, and bytes that
//! do not decode become [`UNDECODED`], which the reader skips in a comment and reports elsewhere.

use crate::{Diagnostic, Span};
use encoding_rs::{DecoderResult, EUC_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

/// Stands for bytes that are no character. Unicode reserves it for such internal uses.
pub const UNDECODED: char = '\u{ffff}';

/// The names that Prolog systems give to encodings, the preferred one first.
const PROLOG_NAMES: &[(&str, Encoding)] = &[
    ("utf8", Encoding::UTF_8),
    ("text", Encoding::UTF_8),
    ("iso_latin_1", Encoding::Latin1),
    ("latin_1", Encoding::Latin1),
    ("octet", Encoding::Latin1),
    ("unicode_le", Encoding::Web(UTF_16LE)),
    ("unicode_be", Encoding::Web(UTF_16BE)),
    ("utf16le", Encoding::Web(UTF_16LE)),
    ("utf16be", Encoding::Web(UTF_16BE)),
    ("shift_jis", Encoding::Web(SHIFT_JIS)),
    ("cp932", Encoding::Web(SHIFT_JIS)),
    ("euc_jp", Encoding::Web(EUC_JP)),
    ("eucjp", Encoding::Web(EUC_JP)),
];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    /// Each byte is the character with its code.
    Latin1,
    /// One of the WHATWG Encoding Standard.
    Web(&'static encoding_rs::Encoding),
}

impl Encoding {
    pub const UTF_8: Self = Self::Web(UTF_8);

    /// The encoding with a Prolog name such as `iso_latin_1`, or a usual one such as `EUC-JP`.
    pub fn named(name: &str) -> Option<Self> {
        let prolog_name = name.to_ascii_lowercase().replace('-', "_");
        let web = |name: &str| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        match PROLOG_NAMES.iter().find(|(known, _)| *known == prolog_name) {
            Some((_, encoding)) => Some(*encoding),
            None => web(name).or_else(|| web(&name.replace('_', "-"))).map(Self::Web),
        }
    }

    pub fn name(self) -> &'static str {
        match (PROLOG_NAMES.iter().find(|(_, known)| *known == self), self) {
            (Some((name, _)), _) => name,
            (None, Self::Web(encoding)) => encoding.name(),
            (None, Self::Latin1) => unreachable!("it has a Prolog name"),
        }
    }

    /// A decoder that gives way to a byte-order mark, unless the encoding is Latin-1.
    pub fn decoder(self) -> Decoder {
        Decoder(if let Self::Web(encoding) = self { Some(encoding.new_decoder()) } else { None })
    }

    fn decode(self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        self.decoder().push(bytes, true, &mut text);
        text
    }

    /// The bytes of `text`, or `None` if the encoding lacks one of its characters.
    pub fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        let Self::Web(encoding) = self else {
            return text.chars().map(|c| u8::try_from(c).ok()).collect();
        };
        if self.is_utf16() {
            let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Some(text.encode_utf16().flat_map(bytes).collect());
        }
        let (bytes, _, lossy) = encoding.encode(text);
        (!lossy).then_some(bytes)
    }

    fn is_utf16(self) -> bool {
        self == Self::Web(UTF_16LE) || self == Self::Web(UTF_16BE)
    }
}

/// Decodes bytes that come in pieces, which may end in the middle of a character.
pub struct Decoder(Option<encoding_rs::Decoder>);

impl Decoder {
    /// Adds the text of `bytes` to `text`. Nothing may be pushed after the `last` piece.
    pub fn push(&mut self, mut bytes: &[u8], last: bool, text: &mut String) {
        let Some(decoder) = &mut self.0 else {
            return text.extend(bytes.iter().copied().map(char::from));
        };
        let mut buffer = "\0".repeat(bytes.len().clamp(16, 4096));
        loop {
            let (result, read, written) =
                decoder.decode_to_str_without_replacement(bytes, &mut buffer, last);
            text.push_str(&buffer[..written]);
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => text.push(UNDECODED),
            }
        }
    }
}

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
pub(crate) fn undecoded(span: Span) -> Diagnostic {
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
