//! The built-ins on atoms and other text.

pub mod characters;
pub mod convert;
pub mod join;
pub mod slice;

use tllp_store::{Cell, Result, Store};

/// A length or an offset, unless the term is a variable.
fn optional_length(store: &mut Store, term: Cell) -> Result<Option<usize>> {
    if term.is_var() {
        return Ok(None);
    }
    let length = usize::try_from(store.expect_int(term)?);
    length.map(Some).map_err(|_| store.domain_error("not_less_than_zero", term))
}
