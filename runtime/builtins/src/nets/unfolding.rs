//! What a rule's clause has answered in an exploration, so that it runs once for the same tokens.
//!
//! The answers are a tree. A *node* is the clause after some of its patterns, each matched in a certain way.
//! It has a *branch* for each pattern that may come next, one for each answer of the goals before that, or at
//! the end its ways to fire. A branch has a child for each token that has been its candidate.
//!
//! The ways to fire in a state come from a walk that follows the tokens that are there. At a new node the
//! clause runs, steered down the path to it, and notes what comes next. So a goal runs only for tokens that
//! some state has together.

use super::marking::{Id, Marking};
use super::rule::{Claim, Rule, Use};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tllp_store::{Cell, Result, Store};

/// About what a node takes, with its branches or its way to fire.
pub const NODE_BYTES: usize = 256;
/// A tree may have so many nodes, and one more for every [`VISITS_FOR_A_NODE`] visits.
const FREE_NODES: usize = 4096;
const VISITS_FOR_A_NODE: usize = 8;

struct Node {
    /// The branch that leads here, if this is not the root, and the token that it has matched.
    parent: Option<u32>,
    token: Id,
    /// How many of that token the path has claimed.
    claimed: i64,
    is_known: bool,
    branches: Range<u32>,
    ways: Range<u32>,
}

struct Branch {
    node: u32,
    /// With the entry of the pattern for a token.
    claim: Claim,
    /// Unless that is a group to choose from.
    only_child: Option<u32>,
}

/// How the clause is steered at one pattern.
struct Turn {
    /// How many branches come before that of the path. It is `None` once that has been taken.
    skips: Option<u32>,
    token: Id,
}

pub enum Walk {
    Done,
    /// The clause has to run, and then the walk goes on.
    NeedsClause,
    /// The same tokens come too seldom for the tree to pay, or it cannot stand for the clause.
    GivesUp,
}

#[derive(Default)]
pub struct Unfolding {
    nodes: Vec<Node>,
    branches: Vec<Branch>,
    children: FxHashMap<(u32, Id), u32>,
    max_nodes: usize,
    visits: usize,
    ways: u32,
    /// The nodes that the walk has reached, and how many of them it has visited.
    reached: Vec<u32>,
    visited: usize,
    /// The path to the node for which the clause is running.
    turns: Vec<Turn>,
}

impl Unfolding {
    pub fn new(max_nodes: usize) -> Self {
        let mut tree = Self { max_nodes, ..Self::default() };
        tree.add_node(None, 0, 0);
        tree
    }

    #[inline]
    pub fn start_walk(&mut self) {
        self.reached.clear();
        self.reached.push(0);
        self.visited = 0;
    }

    /// Tells `found` the number of each way to fire in the marking, in the order of [`Self::note_way`].
    #[inline]
    pub fn walk(&mut self, rule: &Rule, marking: &Marking, mut found: impl FnMut(u32)) -> Walk {
        while let Some(&number) = self.reached.get(self.visited) {
            let node = &self.nodes[number as usize];
            if !node.is_known {
                return self.steer_to(number);
            }
            self.visited += 1;
            node.ways.clone().for_each(&mut found);
            for branch in node.branches.clone() {
                self.follow(rule, marking, branch);
            }
            if self.nodes.len() > self.max_nodes {
                return Walk::GivesUp;
            }
        }
        self.visits += self.visited;
        Walk::Done
    }

    /// Reaches those children of a branch that the marking allows.
    #[inline(always)]
    fn follow(&mut self, rule: &Rule, marking: &Marking, branch: u32) {
        let Branch { claim, only_child, .. } = self.branches[branch as usize];
        let count = |token: Id| marking.counts[token as usize];
        let Some(child) = only_child else {
            for &token in marking.members(&claim.token) {
                let known = self.children.get(&(branch, token)).copied();
                let child = known.unwrap_or_else(|| self.add_choice(rule, branch, token));
                if count(token) >= self.nodes[child as usize].claimed {
                    self.reached.push(child);
                }
            }
            return;
        };
        let holds = match (claim.usage, claim.count) {
            (usage, 0) => usage != Use::No,
            (Use::No, bound) => marking.members(&claim.token).iter().all(|&it| count(it) < bound),
            _ => count(claim.token) >= self.nodes[child as usize].claimed,
        };
        if holds {
            self.reached.push(child);
        }
    }

    #[cold]
    fn add_choice(&mut self, rule: &Rule, branch: u32, token: Id) -> u32 {
        let child = self.add_child(rule, branch, token);
        self.children.insert((branch, token), child);
        child
    }

    fn add_child(&mut self, rule: &Rule, branch: u32, token: Id) -> u32 {
        let own = &self.branches[branch as usize];
        let earlier = self.path(own.node).map(|(node, branch)| Claim {
            token: node.token,
            ..self.branches[branch as usize].claim
        });
        let claims = earlier.chain(rule.claims.iter().copied());
        let claimed = claims.map(|it| it.of(token)).fold(own.claim.count, i64::saturating_add);
        self.add_node(Some(branch), token, claimed)
    }

    fn add_node(&mut self, parent: Option<u32>, token: Id, claimed: i64) -> u32 {
        let (branches, ways) = (0..0, 0..0);
        self.nodes.push(Node { parent, token, claimed, is_known: false, branches, ways });
        self.nodes.len() as u32 - 1
    }

    /// The nodes from this one up to the root's child, each with the branch that leads to it.
    fn path(&self, node: u32) -> impl Iterator<Item = (&Node, u32)> {
        let step = |node: u32| {
            let node = &self.nodes[node as usize];
            Some((node, node.parent?))
        };
        std::iter::successors(step(node), move |&(_, it)| step(self.branches[it as usize].node))
    }

    #[cold]
    fn steer_to(&mut self, number: u32) -> Walk {
        let size = self.nodes.len() + self.ways as usize;
        if size > self.max_nodes.min(FREE_NODES + self.visits / VISITS_FOR_A_NODE) {
            return Walk::GivesUp;
        }
        let turn = |(node, branch): (&Node, u32)| {
            let parent = &self.nodes[self.branches[branch as usize].node as usize];
            Turn { skips: Some(branch - parent.branches.start), token: node.token }
        };
        self.turns = self.path(number).map(turn).collect();
        self.turns.reverse();
        let (branches, node) = (self.branches.len() as u32, &mut self.nodes[number as usize]);
        (node.is_known, node.branches, node.ways) =
            (true, branches..branches, self.ways..self.ways);
        Walk::NeedsClause
    }

    /// The running clause has come to its pattern number `step`. If it is to go on, this gives the token.
    pub fn steer(
        &mut self,
        store: &mut Store,
        rule: &Rule,
        marking: &mut Marking,
        step: usize,
        claim: Claim,
        pattern: Cell,
    ) -> Result<Option<Id>> {
        if let Some(Turn { skips, token }) = self.turns.get_mut(step) {
            let is_on_path = *skips == Some(0);
            *skips = skips.and_then(|skips| skips.checked_sub(1));
            return Ok(is_on_path.then_some(*token));
        }
        let (node, branch) = (self.reached[self.visited], self.branches.len() as u32);
        let entry = if claim.count == 0 { 0 } else { marking.entry(store, pattern)? };
        self.branches.push(Branch {
            node,
            claim: Claim { token: entry, ..claim },
            only_child: None,
        });
        self.nodes[node as usize].branches.end += 1;
        if claim.count == 0 || claim.usage == Use::No || marking.is_token(entry) {
            self.branches[branch as usize].only_child = Some(self.add_child(rule, branch, entry));
        }
        // A walk does not unify, so it cannot tell which tokens such a pattern would exclude.
        if claim.count > 0 && claim.usage == Use::No && !marking.matches_all(store, pattern, entry)
        {
            self.max_nodes = 0;
        }
        Ok(None)
    }

    /// The running clause has come to its end.
    pub fn note_way(&mut self) {
        self.nodes[self.reached[self.visited] as usize].ways.end += 1;
        self.ways += 1;
    }
}
