//! The graph as Kang, Banbara and Tamura define it, with an input and an output in each node. It is
//! here to check the comparison in the manual: why our sizes differ, and what that gains.

use super::super::counts::Sequent;
use super::super::graph::{Arc, Graph, Size, Skeleton};
use super::{Problem, problem, size};

/// The propositional sorting program, with the two factors of its tensor in the order given.
fn sorting(tensor: &str) -> Problem {
    problem(&format!("g :- s -<> p. p :- s. p :- s | p. s | s :- {tensor}. m. m :- m."), "g")
}

/// Node `n` has its input in `parts[2 * n]`, and its output right after.
struct IoGraph {
    skeletons: Vec<Skeleton>,
    parts: Vec<Option<Sequent>>,
    arcs: Vec<Arc>,
}

/// A flow of atoms from one part to another, on which some are taken and some added.
type Link = ([usize; 2], [Sequent; 2]);

impl IoGraph {
    fn initial(problem: &Problem) -> Self {
        let skeletons = Graph::unpruned(&problem.rules, &problem.goal).skeletons;
        let mut nodes = vec![[Sequent::of(problem.goal.adds()), Sequent::default()]];
        let (mut arcs, mut from) = (Vec::new(), 0);
        while let Some([input, output]) = nodes.get(from).cloned() {
            for (rule, Skeleton { takes, adds }) in skeletons.iter().enumerate() {
                let Some(rest) = input.minus(takes) else { continue };
                let premises = match &adds[..] {
                    [left, right] => vec![
                        [rest.plus(left), rest.parts()],
                        [rest.parts().plus(right), output.clone()],
                    ],
                    _ => adds.iter().map(|only| [rest.plus(only), output.clone()]).collect(),
                };
                let intern = |premise| {
                    nodes.iter().position(|node| *node == premise).unwrap_or_else(|| {
                        nodes.push(premise);
                        nodes.len() - 1
                    })
                };
                arcs.push(Arc { from, rule, to: premises.into_iter().map(intern).collect() });
            }
            from += 1;
        }
        Self { skeletons, parts: nodes.into_iter().flatten().map(Some).collect(), arcs }
    }

    /// From the node's input, through each premise, to the node's output.
    fn links(&self, arc: &Arc) -> Vec<Link> {
        let skeleton = &self.skeletons[arc.rule];
        let (mut links, mut part, mut takes) = (Vec::new(), 2 * arc.from, skeleton.takes.clone());
        for (to, adds) in arc.to.iter().zip(&skeleton.adds) {
            links.push(([part, 2 * to], [std::mem::take(&mut takes), adds.clone()]));
            part = 2 * to + 1;
        }
        links.push(([part, 2 * arc.from + 1], [takes, Sequent::default()]));
        links
    }

    /// Propagates from the root's input (`start` 0) or, backward, from its output (`start` 1).
    fn propagate(&mut self, start: usize) {
        let end = 1 - start;
        let follow = |(parts, change): &Link, values: &[Option<Sequent>]| {
            let value = values[parts[start]].as_ref()?.minus(&change[start])?.plus(&change[end]);
            value.meet(self.parts[parts[end]].as_ref()?)
        };
        let links: Vec<Vec<Link>> = self.arcs.iter().map(|arc| self.links(arc)).collect();
        let (mut values, mut before) = (vec![None; self.parts.len()], Vec::new());
        values[start] = self.parts[start].clone();
        while values != before {
            before = values.clone();
            for link in links.iter().flatten() {
                let Some(value) = follow(link, &values) else { continue };
                let old = &mut values[link.0[end]];
                *old = Some(old.as_ref().map(|old| old.join(&value)).unwrap_or(value));
            }
        }
        let mut alive = links.iter().map(|arc| arc.iter().all(|l| follow(l, &values).is_some()));
        self.arcs.retain(|_| alive.next().unwrap());
        self.parts = values;
    }

    fn size(&self) -> Size {
        size(self.arcs.chunk_by(|a, b| a.from == b.from).count(), self.arcs.len())
    }
}

/// The sizes before and after refinement, by the paper's definition and by ours.
fn sizes(problem: &Problem) -> [[Size; 2]; 2] {
    let mut theirs = IoGraph::initial(problem);
    let mut ours = Graph::initial(&problem.rules, &problem.goal).unwrap();
    let initial = [theirs.size(), ours.size()];
    (0..10).for_each(|pass| theirs.propagate(pass % 2));
    ours.refine();
    [[initial[0], theirs.size()], [initial[1], ours.size()]]
}

#[test]
fn the_papers_definition_gives_its_figures_when_the_merge_comes_last() {
    assert_eq!(
        sizes(&sorting("s, m")),
        [[size(57, 257), size(15, 29)], [size(32, 137), size(12, 23)]]
    );
}

#[test]
fn only_ours_prunes_when_the_merge_comes_first() {
    assert_eq!(
        sizes(&sorting("m, s")),
        [[size(84, 397), size(84, 318)], [size(32, 137), size(12, 23)]]
    );
}
