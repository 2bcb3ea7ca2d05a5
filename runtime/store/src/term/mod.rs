//! Terms on the heap: their cells, and the algorithms that walk them.
//!
//! No algorithm here recurses on a term's depth, and each ends on cyclic terms.

mod build;
mod cell;
mod compare;
mod convert;
mod fields;
mod flat;
mod node;
mod number;
mod numbering;
mod record;
mod relations;
mod stored;
mod string;
mod sums;
mod tree;
mod unify;
mod view;
mod walk;

pub(crate) use cell::BoxKind;
pub use cell::{Cell, Functor, Tag};
pub use flat::{Flattener, Token};
pub use node::Node;
pub use number::Number;
pub use numbering::Numbering;
pub use record::Record;
pub(crate) use stored::Copier;
pub use stored::{Attributes, StoredTerm, TermBuffer};
pub use sums::Sum;
pub use view::{Compound, View};
pub use walk::{Elements, Revisits, Subterms};
