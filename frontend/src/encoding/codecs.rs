//! The encodings, with their decoders and encoders.

use super::UNDECODED;
use encoding_rs::{
    DecoderResult, EUC_JP, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874,
    WINDOWS_1252, WINDOWS_1254,
};
use std::borrow::Cow;
use std::ops::Range;

/// The bytes that are control characters in ISO 8859, and letters in the code pages of Windows.
const CONTROLS: Range<u8> = 0x80..0xa0;

/// The names that Prolog systems give to encodings, the preferred one first.
const PROLOG_NAMES: &[(&str, Encoding)] = &[
    ("utf8", Encoding::UTF_8),
    ("text", Encoding::UTF_8),
    ("ascii", Encoding::Ascii),
    ("iso_latin_1", Encoding::Latin1),
    ("latin_1", Encoding::Latin1),
    ("octet", Encoding::Latin1),
    ("unicode_le", Encoding::Web(UTF_16LE)),
    ("unicode_be", Encoding::Web(UTF_16BE)),
    ("utf16le", Encoding::Web(UTF_16LE)),
    ("utf16be", Encoding::Web(UTF_16BE)),
    ("iso_8859_9", Encoding::Iso(WINDOWS_1254)),
    ("iso_8859_11", Encoding::Iso(WINDOWS_874)),
    ("shift_jis", Encoding::Web(SHIFT_JIS)),
    ("cp932", Encoding::Web(SHIFT_JIS)),
    ("euc_jp", Encoding::Web(EUC_JP)),
    ("eucjp", Encoding::Web(EUC_JP)),
];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Ascii,
    /// Each byte is the character with its code.
    Latin1,
    /// A part of ISO 8859 that the WHATWG standard has only as this code page of Windows.
    Iso(&'static encoding_rs::Encoding),
    /// One of the WHATWG Encoding Standard.
    Web(&'static encoding_rs::Encoding),
}

impl Encoding {
    pub const UTF_8: Self = Self::Web(UTF_8);

    /// The encoding with a Prolog name such as `iso_latin_1`, or a usual one such as `EUC-JP`.
    pub fn named(name: &str) -> Option<Self> {
        let prolog_name = name.to_ascii_lowercase().replace('-', "_");
        let web = |name: &str| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        if let Some((_, encoding)) = PROLOG_NAMES.iter().find(|(known, _)| *known == prolog_name) {
            return Some(*encoding);
        }
        // For the web, the name of a standard also stands for the code page that extends it.
        let encoding = web(name).or_else(|| web(&name.replace('_', "-")))?;
        let says = |words: &[&str]| words.iter().any(|word| prolog_name.contains(word));
        Some(match encoding {
            _ if says(&["1252", "1254", "874"]) => Self::Web(encoding),
            _ if says(&["ascii", "ansi"]) => Self::Ascii,
            _ if encoding == WINDOWS_1252 => Self::Latin1,
            _ if encoding == WINDOWS_1254 || encoding == WINDOWS_874 => Self::Iso(encoding),
            _ => Self::Web(encoding),
        })
    }

    pub fn name(self) -> &'static str {
        match (PROLOG_NAMES.iter().find(|(_, known)| *known == self), self) {
            (Some((name, _)), _) => name,
            (None, Self::Web(encoding)) => encoding.name(),
            (None, _) => unreachable!("it has a Prolog name"),
        }
    }

    /// A decoder for the start of a text. One of the web gives way to a byte-order mark.
    pub fn decoder(self) -> Decoder {
        let Self::Web(encoding) = self else { return self.decoder_for_rest() };
        Decoder(self, Some(encoding.new_decoder()))
    }

    /// A decoder for a text from somewhere in its middle.
    pub fn decoder_for_rest(self) -> Decoder {
        let Self::Web(encoding) = self else { return Decoder(self, None) };
        Decoder(self, Some(encoding.new_decoder_without_bom_handling()))
    }

    pub fn encoder(self) -> Encoder {
        Encoder { encoding: self, state: None }
    }

    /// The character of a byte, in an encoding that is not the web's.
    fn character(self, byte: u8) -> char {
        match self {
            Self::Ascii if !byte.is_ascii() => UNDECODED,
            Self::Iso(page) if byte >= CONTROLS.end => {
                let bytes = [byte];
                let text = page.decode_without_bom_handling_and_without_replacement(&bytes);
                text.and_then(|text| text.chars().next()).unwrap_or(UNDECODED)
            }
            _ => byte.into(),
        }
    }

    /// The inverse of [`Self::character`].
    fn byte(self, c: char) -> Option<u8> {
        match u8::try_from(c) {
            Ok(byte) if self.character(byte) == c => Some(byte),
            _ => (CONTROLS.end..=u8::MAX).find(|&byte| c != UNDECODED && self.character(byte) == c),
        }
    }

    /// A whole text at once.
    pub fn decode(self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        self.decoder().push(bytes, true, &mut text);
        text
    }

    /// The bytes of `text`, or `None` if the encoding lacks one of its characters.
    pub fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        let Self::Web(encoding) = self else {
            return text.chars().map(|c| self.byte(c)).collect();
        };
        if self.is_utf16() {
            let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Some(text.encode_utf16().flat_map(bytes).collect());
        }
        let (bytes, _, lossy) = encoding.encode(text);
        (!lossy).then_some(bytes)
    }

    pub(super) fn is_utf16(self) -> bool {
        self == Self::Web(UTF_16LE) || self == Self::Web(UTF_16BE)
    }
}

/// Decodes bytes that come in pieces, which may end in the middle of a character.
pub struct Decoder(Encoding, Option<encoding_rs::Decoder>);

impl Decoder {
    /// Adds the text of `bytes` to `text`. Nothing may be pushed after the `last` piece.
    pub fn push(&mut self, mut bytes: &[u8], last: bool, text: &mut String) {
        let Some(decoder) = &mut self.1 else {
            return text.extend(bytes.iter().map(|&byte| self.0.character(byte)));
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

/// Encodes a text that comes in pieces.
pub struct Encoder {
    pub encoding: Encoding,
    /// Only ISO-2022-JP has a state: the character set that it has shifted to.
    state: Option<encoding_rs::Encoder>,
}

impl Encoder {
    /// As [`Encoding::encode`], for the next piece.
    pub fn push<'t>(&mut self, text: &'t str) -> Option<Cow<'t, [u8]>> {
        let alone = self.encoding.encode(text)?;
        Some(if self.encoding == Encoding::Web(ISO_2022_JP) {
            self.shifting(text, false).into()
        } else {
            alone
        })
    }

    /// The bytes that end the text.
    pub fn finish(&mut self) -> Vec<u8> {
        let bytes = if self.state.is_some() { self.shifting("", true) } else { Vec::new() };
        self.state = None;
        bytes
    }

    fn shifting(&mut self, text: &str, last: bool) -> Vec<u8> {
        let encoder = self.state.get_or_insert_with(|| ISO_2022_JP.new_encoder());
        let room = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
        let mut bytes = Vec::with_capacity(room.unwrap_or_default());
        let _ = encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, last);
        bytes
    }
}
