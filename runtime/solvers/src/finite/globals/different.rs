//! Variables that all differ. The arguments after the source are the variables.
//!
//! `AllDifferent` removes the value of each fixed variable from the others. `AllDistinct` runs after
//! it, and removes every value that is part of no solution.

use super::matching::{Graph, supported_in_words};
use crate::finite::agenda::Event;
use crate::finite::bits::WINDOW;
use crate::finite::propagator::{Kind, Propagator, Status};
use crate::finite::{Failure, Int, Outcome, Solver, Var, Word, require};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

impl<W: Word> Solver<'_, W> {
    pub fn post_all_different(&mut self, source: W, vars: &[Var<W>]) -> Outcome {
        let mut seen = FxHashSet::with_capacity_and_hasher(vars.len(), Default::default());
        require(vars.iter().all(|x| seen.insert(x.0)))?;
        let arguments = [source].into_iter().chain(vars.iter().map(|x| x.0));
        let p = Propagator::new(self.heap, Kind::AllDifferent, arguments);
        vars.iter().for_each(|&x| self.watch(p, x, Event::Value));
        vars.iter().filter(|x| x.is_fixed()).try_for_each(|&x| self.take_value(p, x))
    }

    /// Runs when `fixed` has got its value.
    pub(in crate::finite) fn take_value(&mut self, p: Propagator<W>, fixed: Var<W>) -> Outcome {
        let mut others = p.vars(1).filter(|&x| x != fixed);
        match fixed.low() {
            Int::Small(value) => others.try_for_each(|x| self.remove(x, value)),
            value => others.try_for_each(|x| self.exclude(x, &value)),
        }
    }

    pub fn post_all_distinct(&mut self, source: W, vars: &[Var<W>]) -> Outcome {
        self.post_all_different(source, vars)?;
        self.post_global(Kind::AllDistinct, &[W::NONE], vars, Event::Domain);
        Ok(())
    }

    pub(in crate::finite) fn all_distinct(&mut self, p: Propagator<W>) -> Outcome<Status> {
        let open: SmallVec<[Var<W>; 16]> = p.vars(1).filter(|x| !x.is_fixed()).collect();
        if open.len() <= 2 {
            // Each has two values, so whichever one takes, the other has one left.
            return Ok(Status::Entailed);
        }
        let from = open.iter().map(|x| x.min()).min().unwrap_or(0);
        if open.iter().all(|x| x.is_small() && x.max() - from < WINDOW) {
            let mut rows: SmallVec<[u64; 16]> = open.iter().map(|x| x.window(from)).collect();
            require(supported_in_words(&mut rows))?;
            for (&x, row) in open.iter().zip(rows) {
                self.remove_bits(x, from, !row)?;
            }
        } else {
            self.distinct_in_graph(&open)?;
        }
        Ok(Status::Stable)
    }

    /// A variable with as many values as there are variables always has one left, so it stays out of
    /// the graph, and only loses the values that the others need.
    fn distinct_in_graph(&mut self, open: &[Var<W>]) -> Outcome {
        let count = Int::Small(open.len() as i64);
        let (tight, loose): (Vec<Var<W>>, Vec<_>) = open.iter().partition(|x| x.size() < count);
        let domains: Vec<Vec<Int>> = tight.iter().map(|x| x.domain().values().collect()).collect();
        let mut values: Vec<&Int> = domains.iter().flatten().collect();
        values.sort_unstable();
        values.dedup();
        let number = |value: &Int| values.partition_point(|&other| other < value);
        let edges = domains.iter().map(|domain| domain.iter().map(number).collect()).collect();
        let graph = Graph::matched(edges, values.len()).ok_or(Failure::Inconsistent)?;
        let verdict = graph.verdict();
        for (var, value) in verdict.unsupported {
            self.exclude(tight[var], values[value])?;
        }
        for value in verdict.needed {
            loose.iter().try_for_each(|&x| self.exclude(x, values[value]))?;
        }
        Ok(())
    }
}
