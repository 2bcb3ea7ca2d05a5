//! One cycle through all the nodes. The arguments after the source are the successor of each, from 1.

use crate::finite::agenda::Event;
use crate::finite::propagator::{Kind, Propagator};
use crate::finite::{Outcome, Solver, Span, Var, Word, require};

impl<W: Word> Solver<'_, W> {
    pub fn post_circuit(&mut self, source: W, successors: &[Var<W>]) -> Outcome {
        let nodes = Span::new(1, successors.len() as i64);
        successors.iter().try_for_each(|&x| self.confine(x, &nodes))?;
        self.post_all_distinct(W::NONE, successors)?;
        self.post_global(Kind::Circuit, &[source], successors, Event::Value);
        Ok(())
    }

    /// Keeps each path of known steps from closing before it has every node. The successors that
    /// are known all differ by now, since that is seen to first.
    pub(in crate::finite) fn circuit(&mut self, p: Propagator<W>) -> Outcome<bool> {
        let count = p.arity() - 1;
        let known = |x: Var<W>| x.is_fixed().then(|| x.min() as usize);
        let steps: Vec<Option<usize>> = p.vars(1).map(known).collect();
        let path = |start| std::iter::successors(Some(start), |&node: &usize| steps[node - 1]);
        if steps.iter().all(Option::is_some) {
            require(count == 0 || path(1).take(count).skip(1).all(|node| node != 1))?;
            return Ok(true);
        }
        let mut is_start = vec![true; count];
        steps.iter().flatten().for_each(|&node| is_start[node - 1] = false);
        let mut covered = 0;
        for start in (1..=count).filter(|&node| is_start[node - 1]) {
            let (length, end) = path(start).take(count).fold((0, start), |sum, it| (sum.0 + 1, it));
            covered += length;
            if length < count {
                self.remove(p.var(end), start as i64)?;
            }
        }
        // A node that is on no path is on a cycle.
        require(covered == count).map(|()| false)
    }
}
