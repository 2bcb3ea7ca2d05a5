//! The Prolog flags, and the table of `char_conversion/2`.

use rustc_hash::FxHashMap;
use tllp_frontend::reader::Quotes;
use tllp_frontend::{Atom, Compat, ReadOptions};
use tllp_store::StoredTerm;

/// What a call of an unknown procedure does.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Unknown {
    #[default]
    Error,
    Warning,
    Fail,
}

#[derive(Default)]
pub struct Flags {
    /// Whose syntax is read.
    pub syntax: Compat,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub char_conversion: bool,
    pub debug: bool,
    pub unknown: Unknown,
    pub argv: Vec<String>,
    /// The flags of `create_prolog_flag/3`, oldest first.
    pub created: Vec<(Atom, StoredTerm)>,
    /// What the reader takes each character for, while `char_conversion` is on.
    pub conversions: FxHashMap<char, char>,
}

impl Flags {
    /// Reads as a mode does at its start.
    pub fn use_syntax(&mut self, compat: Compat) {
        self.syntax = compat;
        self.double_quotes = if compat == Compat::Swi { Quotes::String } else { Quotes::Codes };
    }

    /// How terms are to be read now.
    pub fn read_options(&self) -> ReadOptions {
        let char_conversion =
            if self.char_conversion { self.conversions.clone() } else { FxHashMap::default() };
        ReadOptions {
            double_quotes: self.double_quotes,
            back_quotes: self.back_quotes,
            compat: self.syntax,
            char_conversion,
            ..ReadOptions::default()
        }
    }
}
