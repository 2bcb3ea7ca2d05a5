//! The built-ins on atoms and other text.

pub mod characters;
pub mod convert;
pub mod join;
pub mod slice;

use crate::error::Result;
use crate::{Cell, Machine};

/// A length or an offset, unless the term is a variable.
fn optional_length(m: &mut Machine, term: Cell) -> Result<Option<usize>> {
    if term.is_var() {
        return Ok(None);
    }
    let length = usize::try_from(m.expect_int(term)?);
    length.map(Some).map_err(|_| m.domain_error("not_less_than_zero", term))
}
