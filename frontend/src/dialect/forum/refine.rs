//! Refines the abstract proof graph by propagation.
//!
//! Each arc is one equation over counts: its node is what the rule takes, plus a *share* for each
//! premise, which is that premise's node less what the rule adds to it. Forward propagation solves
//! it for the premises, and so keeps the sequents that the goal can lead to. Backward propagation
//! solves it for the node, and keeps those that can be proved. Each is a least fixed point within
//! the values that the other left; a node or arc that it never reaches is removed.

use super::counts::Sequent;
use super::graph::{Arc, Graph, NodeId, Size};
use std::collections::BTreeSet;

/// One propagation under way.
struct Flow {
    values: Vec<Option<Sequent>>,
    reached_arcs: Vec<bool>,
    /// The nodes whose values have grown since their arcs were last solved.
    grown: BTreeSet<NodeId>,
}

impl Flow {
    fn new(graph: &Graph) -> Self {
        Self {
            values: vec![None; graph.nodes.len()],
            reached_arcs: vec![false; graph.arcs.len()],
            grown: BTreeSet::new(),
        }
    }

    fn include(&mut self, node: NodeId, sequent: Sequent) {
        let value = &mut self.values[node];
        let joined = Some(value.as_ref().map(|old| old.join(&sequent)).unwrap_or(sequent));
        if *value != joined {
            *value = joined;
            self.grown.insert(node);
        }
    }
}

impl Graph {
    /// Refines the graph until a round changes nothing, and gives its size after each round.
    pub fn refine(&mut self) -> Vec<Size> {
        let mut sizes = Vec::new();
        loop {
            let changed = self.narrow(self.forward()) | self.narrow(self.backward());
            if self.is_unprovable() {
                self.narrow(Flow::new(self));
            }
            sizes.push(self.size());
            if !changed || self.is_unprovable() {
                return sizes;
            }
        }
    }

    /// Keeps just what `flow` reached, and tells whether that changed anything.
    fn narrow(&mut self, flow: Flow) -> bool {
        let changed = self.nodes != flow.values || flow.reached_arcs.contains(&false);
        self.nodes = flow.values;
        let mut reached = flow.reached_arcs.into_iter();
        self.arcs.retain(|_| reached.next() == Some(true));
        changed
    }

    fn forward(&self) -> Flow {
        let mut flow = Flow::new(self);
        for &root in &self.roots {
            self.nodes[root].iter().for_each(|sequent| flow.include(root, sequent.clone()));
        }
        while let Some(node) = flow.grown.pop_first() {
            for index in self.arcs_from(node) {
                let arc = &self.arcs[index];
                let Some(premises) = self.solve_premises(arc, &flow.values) else { continue };
                flow.reached_arcs[index] = true;
                arc.to.iter().zip(premises).for_each(|(&to, premise)| flow.include(to, premise));
            }
        }
        flow
    }

    fn backward(&self) -> Flow {
        let mut flow = Flow::new(self);
        let mut arcs_to = vec![Vec::new(); self.nodes.len()];
        for (index, arc) in self.arcs.iter().enumerate() {
            arc.to.iter().for_each(|&to| arcs_to[to].push(index));
        }
        // A set, so that an arc with many premises is solved once for all that have grown.
        let mut pending: BTreeSet<usize> = (0..self.arcs.len()).collect();
        while let Some(index) = pending.pop_last() {
            let arc = &self.arcs[index];
            let Some(conclusion) = self.solve_conclusion(arc, &flow.values) else { continue };
            flow.reached_arcs[index] = true;
            flow.include(arc.from, conclusion);
            if let Some(node) = flow.grown.pop_last() {
                pending.extend(&arcs_to[node]);
            }
        }
        flow
    }

    /// What each premise of `arc` may take from its conclusion, by `values`.
    fn shares(&self, arc: &Arc, values: &[Option<Sequent>]) -> Option<Vec<Sequent>> {
        let premises = arc.to.iter().zip(&self.skeletons[arc.rule].adds);
        premises.map(|(&to, adds)| values[to].as_ref()?.minus(adds)).collect()
    }

    fn solve_conclusion(&self, arc: &Arc, values: &[Option<Sequent>]) -> Option<Sequent> {
        let takes = self.skeletons[arc.rule].takes.clone();
        let sum = self.shares(arc, values)?.iter().fold(takes, |sum, share| sum.plus(share));
        sum.meet(self.nodes[arc.from].as_ref()?)
    }

    fn solve_premises(&self, arc: &Arc, values: &[Option<Sequent>]) -> Option<Vec<Sequent>> {
        let skeleton = &self.skeletons[arc.rule];
        let shares = self.shares(arc, &self.nodes)?;
        // For each premise, what the premises after it take together.
        let mut later = vec![Sequent::default(); shares.len()];
        for index in (1..shares.len()).rev() {
            later[index - 1] = later[index].plus(&shares[index]);
        }
        let mut rest = values[arc.from].as_ref()?.minus(&skeleton.takes)?;
        let mut premises = Vec::with_capacity(shares.len());
        for (index, share) in shares.iter().enumerate() {
            let share = share.meet(&rest.minus(&later[index])?)?;
            rest = rest.minus(&share)?;
            let premise = share.plus(&skeleton.adds[index]);
            premises.push(premise.meet(self.nodes[arc.to[index]].as_ref()?)?);
        }
        // Nothing may be left over.
        rest.meet(&Sequent::default()).map(|_| premises)
    }
}
