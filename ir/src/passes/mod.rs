//! The passes that follow lowering, in the order in which they run.

mod count;
mod frames;
mod heap_checks;
mod order;
mod prune;

pub use count::count;
pub use frames::frames;
pub use heap_checks::heap_checks;
pub use order::order;
pub use prune::prune;
