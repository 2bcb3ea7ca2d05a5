//! The passes that follow lowering, in the order in which they run.

mod bail_out;
mod count;
mod frames;
mod heap_checks;
mod order;
mod prune;

pub use bail_out::bail_out;
pub use count::count;
pub use frames::frames;
pub use heap_checks::heap_checks;
pub use order::order;
pub use prune::prune;
