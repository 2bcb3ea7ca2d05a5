//! Terms on the heap: their cells, and the algorithms that walk them.
//!
//! No algorithm here recurses on a term's depth, and each ends on cyclic terms.

mod build;
mod cell;
mod compare;
mod convert;
mod relations;
mod stored;
mod unify;
mod walk;

pub use cell::{BoxKind, Cell, Compound, Functor, Tag, View};
pub(crate) use stored::Copier;
pub use stored::{Attributes, StoredTerm, TermBuffer};
pub use walk::{Elements, Revisits};
