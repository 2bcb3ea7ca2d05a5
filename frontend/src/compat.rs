//! The modes in which another system's programs mean what they mean there.

use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// Whose rules hold where Prolog systems differ.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Compat {
    /// ISO Prolog with TLLP and the common extensions.
    #[default]
    Tllp,
    /// SWI-Prolog 9, with its strings, dicts and arithmetic.
    Swi,
    /// ISO Prolog to the letter.
    Iso,
}

impl Compat {
    /// As `--compat` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tllp => "tllp",
            Self::Swi => "swi",
            Self::Iso => "iso",
        }
    }
}

impl FromStr for Compat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = [Self::Tllp, Self::Swi, Self::Iso].into_iter().find(|it| it.name() == name);
        known.ok_or("the modes are `swi`, `iso` and `tllp`")
    }
}
