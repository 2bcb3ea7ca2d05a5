//! The abstract proof graph: an AND-OR graph that contains every proof of a goal.
//!
//! A node stands for the sequents that a subproof may *consume*: in system IO, its input less its
//! output. An arc applies a rule to a node, and leads to a node for each premise.

use super::counts::Sequent;
use super::rule::{Body, Place, Rule};
use rustc_hash::FxHashMap;

/// The size past which the analysis gives up, in arcs.
pub const MAX_ARCS: usize = 50_000;
/// The same, in the counts that the arcs carry: few arcs can still be too wide.
pub const MAX_COUNTS: usize = 1_000_000;

pub type NodeId = usize;

pub struct Arc {
    pub from: NodeId,
    /// An index into the program's rules.
    pub rule: usize,
    pub to: Vec<NodeId>,
}

/// A rule without its arguments and side conditions.
pub struct Skeleton {
    pub takes: Sequent,
    /// What each premise adds.
    pub adds: Vec<Sequent>,
}

pub struct Graph {
    pub skeletons: Vec<Skeleton>,
    /// `None` for a node that has been removed.
    pub nodes: Vec<Option<Sequent>>,
    /// Sorted by node, and then by rule.
    pub arcs: Vec<Arc>,
    /// A node for each premise of the goal.
    pub roots: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Size {
    pub nodes: usize,
    pub arcs: usize,
}

fn additions(body: &Body) -> Vec<Sequent> {
    body.premises.iter().map(|premise| Sequent::of(&premise.adds)).collect()
}

impl Graph {
    fn without_nodes(rules: &[Rule]) -> Self {
        let skeleton =
            |rule: &Rule| Skeleton { takes: Sequent::of(&rule.takes), adds: additions(&rule.body) };
        let skeletons = rules.iter().map(skeleton).collect();
        Self { skeletons, nodes: Vec::new(), arcs: Vec::new(), roots: Vec::new() }
    }

    /// The graph that knows nothing: one node, which allows every rule.
    pub fn unpruned(rules: &[Rule], goal: &Body) -> Self {
        let added = rules.iter().map(|rule| &rule.body).chain([goal]).flat_map(Body::adds);
        let arc = |(rule, Rule { body, .. }): (usize, &Rule)| Arc {
            from: 0,
            rule,
            to: vec![0; body.premises.len()],
        };
        Self {
            nodes: vec![Some(Sequent::of(added).unbounded())],
            arcs: rules.iter().enumerate().map(arc).collect(),
            roots: vec![0; goal.premises.len()],
            ..Self::without_nodes(rules)
        }
    }

    /// The graph to refine, or `None` if it is too large.
    pub fn initial(rules: &[Rule], goal: &Body) -> Option<Self> {
        Self::explore(rules, goal, |_, _, premise| Some(premise))
            .or_else(|| Self::explore_within_bounds(rules, goal))
    }

    /// Tensors hand their contexts on to one another, and so can multiply nodes that refinement
    /// would only remove. A coarse graph, refined first, keeps most of those from being made.
    pub fn explore_within_bounds(rules: &[Rule], goal: &Body) -> Option<Self> {
        let (mut coarse, premises) = Self::coarse(rules, goal)?;
        coarse.refine();
        Self::explore(rules, goal, |rule, index, premise| {
            premise.meet(coarse.nodes[premises[rule][index]].as_ref()?)
        })
    }

    /// A graph with just one node for each premise of each rule, and which nodes those are.
    fn coarse(rules: &[Rule], goal: &Body) -> Option<(Self, Vec<Vec<NodeId>>)> {
        let mut graph = Self::unpruned(rules, goal);
        let anything = graph.nodes.pop()??;
        let premise_count: usize = rules.iter().map(|rule| rule.body.premises.len()).sum();
        let node_count = goal.premises.len() + premise_count;
        let arc_count = node_count * rules.len();
        if arc_count > MAX_ARCS
            || node_count * premise_count * anything.entries().len() > MAX_COUNTS
        {
            return None;
        }
        graph.nodes = additions(goal).into_iter().map(Some).collect();
        graph.nodes.resize(node_count, Some(anything));
        let mut ids = 0..;
        let mut nodes_of = |body: &Body| ids.by_ref().take(body.premises.len()).collect();
        graph.roots = nodes_of(goal);
        let premises: Vec<Vec<NodeId>> = rules.iter().map(|rule| nodes_of(&rule.body)).collect();
        let arc = |from, rule: usize| Arc { from, rule, to: premises[rule].clone() };
        graph.arcs = (0..arc_count).map(|n| arc(n / rules.len(), n % rules.len())).collect();
        Some((graph, premises))
    }

    /// Applies every rule that fits, from the goal on. `bound` may narrow or reject a premise,
    /// given the index of its rule and its own.
    fn explore(
        rules: &[Rule],
        goal: &Body,
        bound: impl Fn(usize, usize, Sequent) -> Option<Sequent>,
    ) -> Option<Self> {
        let mut by_first_place: FxHashMap<Place, Vec<usize>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            by_first_place.entry(rule.takes[0].place).or_default().push(index);
        }
        let mut graph = Self::without_nodes(rules);
        let mut nodes = Nodes::default();
        graph.roots = additions(goal).into_iter().map(|root| nodes.intern(root)).collect();
        let (mut from, mut counts) = (0, 0);
        while let Some(node) = nodes.sequents.get(from).cloned() {
            let candidates = node.entries().iter().filter_map(|entry| by_first_place.get(&entry.0));
            let mut candidates: Vec<usize> = candidates.flatten().copied().collect();
            candidates.sort_unstable();
            for rule in candidates {
                let skeleton = &graph.skeletons[rule];
                counts += node.entries().len() * skeleton.adds.len();
                if graph.arcs.len() > MAX_ARCS || counts > MAX_COUNTS {
                    return None;
                }
                let bound = |index, premise| bound(rule, index, premise);
                if let Some(premises) = skeleton.premises(&node, bound) {
                    let to = premises.into_iter().map(|premise| nodes.intern(premise)).collect();
                    graph.arcs.push(Arc { from, rule, to });
                }
            }
            from += 1;
        }
        graph.nodes = nodes.sequents.into_iter().map(Some).collect();
        Some(graph)
    }

    pub fn size(&self) -> Size {
        Size { nodes: self.nodes.iter().flatten().count(), arcs: self.arcs.len() }
    }

    pub fn is_unprovable(&self) -> bool {
        self.roots.iter().any(|&root| self.nodes[root].is_none())
    }

    /// The indexes of the arcs that leave `node`.
    pub fn arcs_from(&self, node: NodeId) -> std::ops::Range<usize> {
        self.arcs.partition_point(|arc| arc.from < node)
            ..self.arcs.partition_point(|arc| arc.from <= node)
    }
}

impl Skeleton {
    /// The premises of this rule at `node`, if it fits there.
    fn premises(
        &self,
        node: &Sequent,
        bound: impl Fn(usize, Sequent) -> Option<Sequent>,
    ) -> Option<Vec<Sequent>> {
        let rest = node.minus(&self.takes)?;
        let share = if self.adds.len() > 1 { rest.parts() } else { rest };
        self.adds.iter().enumerate().map(|(index, adds)| bound(index, share.plus(adds))).collect()
    }
}

/// The distinct sequents met so far.
#[derive(Default)]
struct Nodes {
    sequents: Vec<Sequent>,
    ids: FxHashMap<Sequent, NodeId>,
}

impl Nodes {
    fn intern(&mut self, sequent: Sequent) -> NodeId {
        *self.ids.entry(sequent).or_insert_with_key(|sequent| {
            self.sequents.push(sequent.clone());
            self.sequents.len() - 1
        })
    }
}
