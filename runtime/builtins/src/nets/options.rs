//! The options of a run, which `library/nets.pl` has checked.

use rustc_hash::FxHashMap;
use tllp_frontend::names;
use tllp_store::{Cell, Result, Store};

/// Those with an integer or a Boolean. Of two with one name, the first counts.
pub struct Options(FxHashMap<String, i64>);

impl Options {
    pub fn read(store: &mut Store, list: Cell) -> Result<Self> {
        let mut values = FxHashMap::default();
        for option in list.elements().filter_map(Cell::as_compound) {
            let value = match option.arg(0) {
                value if value.is_integer() => store.expect_int(value)?,
                value => (value == Cell::atom(names::TRUE)).into(),
            };
            values.entry(store.atoms.text(option.name()).to_owned()).or_insert(value);
        }
        Ok(Self(values))
    }

    pub fn count(&self, name: &str) -> Option<i64> {
        self.0.get(name).copied()
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.count(name) == Some(1)
    }
}
