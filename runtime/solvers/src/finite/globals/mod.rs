//! Constraints on any number of variables.
//!
//! The first argument of each of these propagators is its *source*: what the caller wants an answer to
//! show for it, or `NONE`.

mod cardinality;
mod circuit;
mod cumulative;
mod different;
mod matching;
mod tables;

pub use cumulative::Task;

use super::agenda::Event;
use super::propagator::{Kind, Propagator};
use super::{Solver, Var, Word};

impl<W: Word> Solver<'_, W> {
    /// Posts a propagator whose arguments are `first` and then the variables that it watches.
    fn post_global(&mut self, kind: Kind, first: &[W], vars: &[Var<W>], event: Event) {
        let arguments = first.iter().copied().chain(vars.iter().map(|x| x.0));
        let p = Propagator::new(self.heap, kind, arguments);
        vars.iter().for_each(|&x| self.watch(p, x, event));
        self.schedule(p);
    }
}

impl<W: Word> Propagator<W> {
    pub(super) fn source(self) -> Option<W> {
        Some(self.arg(0)).filter(|&source| source != W::NONE)
    }
}
