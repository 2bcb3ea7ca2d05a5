//! The Prolog flags that the machine itself obeys.

use crate::term::StoredTerm;
use tllp_frontend::Atom;
use tllp_frontend::reader::Quotes;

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
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub char_conversion: bool,
    pub debug: bool,
    pub unknown: Unknown,
    pub argv: Vec<String>,
    /// The flags of `create_prolog_flag/3`, oldest first.
    pub(crate) created: Vec<(Atom, StoredTerm)>,
}
