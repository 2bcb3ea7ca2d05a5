//! Keys from inside compound arguments, for entries that their principal functors do not tell apart.
//!
//! A shape says which parts of the arguments go into a key. It is made for one call, from what that call and
//! a sample of the entries have bound, and serves any call that has those parts. Two terms that unify, and
//! have no variable where a shape looks, are walked in step and so get the same key.

use super::{OPEN, mix, principal_key};
use smallvec::SmallVec;
use tllp_store::{Node, Tag};

/// How many nodes of a part go into its key: this, times a power of four, up to the most.
const MIN_NODES: usize = 32;
const MAX_NODES: usize = 1 << 19;
/// How deep a shape goes, and how many terms it takes apart, to get past variables.
const MAX_DEPTH: usize = 200;
const MAX_SPLITS: usize = 1000;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Shape {
    args: Box<[Part]>,
    nodes: usize,
}

#[derive(Clone, PartialEq, Eq, Debug)]
enum Part {
    Ignored,
    /// The first nodes of a term, from left to right.
    Whole,
    /// The principal functor, and these parts of the arguments if there are as many.
    Split(Box<[Part]>),
}

impl Shape {
    /// The shape that takes every argument whole.
    pub fn whole(arity: usize) -> Self {
        Self { args: vec![Part::Whole; arity].into(), nodes: 4 * MIN_NODES }
    }

    /// The shape that looks no further than it takes to tell a call from the `samples` that do not match it.
    /// Gives none if there are no such samples.
    pub fn telling_apart(call: &[Node], samples: &[Node]) -> Option<Self> {
        let mut best: Option<(usize, Self)> = None;
        for nodes in std::iter::successors(Some(MIN_NODES), |nodes| {
            Some(4 * nodes).filter(|&it| it <= MAX_NODES)
        }) {
            let args = Designer { nodes, splits_left: MAX_SPLITS }.parts(call, samples, 0);
            let shape = Self { args, nodes };
            let key = shape.key(call.iter().copied());
            let told = samples
                .iter()
                .filter(|head| ![OPEN, key].contains(&shape.key(head.args())))
                .count();
            if told > best.as_ref().map_or(0, |best| best.0) {
                best = Some((told, shape));
            }
            if told + 1 >= samples.len()
                || call.iter().all(|&arg| preorder(arg).nth(nodes).is_none())
            {
                break;
            }
        }
        best.map(|best| best.1)
    }

    #[inline(never)]
    pub fn key<'a>(&self, args: impl Iterator<Item = Node<'a>>) -> u64 {
        self.args
            .iter()
            .zip(args)
            .try_fold(1, |hash, (part, arg)| self.add(hash, part, arg))
            .unwrap_or(OPEN)
    }

    fn add(&self, hash: u64, part: &Part, term: Node) -> Option<u64> {
        match part {
            Part::Ignored => Some(hash),
            Part::Split(parts) if parts.len() == term.args().len() => {
                let hash = add_node(hash, term)?;
                parts
                    .iter()
                    .zip(term.args())
                    .try_fold(hash, |hash, (part, arg)| self.add(hash, part, arg))
            }
            Part::Whole if term.args().len() > 0 => {
                preorder(term).take(self.nodes).try_fold(hash, add_node)
            }
            Part::Split(_) | Part::Whole => add_node(hash, term),
        }
    }
}

#[inline(always)]
fn add_node(hash: u64, node: Node) -> Option<u64> {
    (node.tag() != Tag::Ref).then(|| mix(hash, principal_key(node)))
}

/// A term and its subterms. For a cyclic term it has no end.
#[inline]
fn preorder(term: Node) -> impl Iterator<Item = Node> {
    let (mut first, mut args, mut outer) = (Some(term), term.args(), SmallVec::<[_; 8]>::new());
    std::iter::from_fn(move || {
        first.take().or_else(|| {
            if args.len() == 0 {
                args = outer.pop()?;
            }
            let node = args.next()?;
            if node.args().len() > 0 {
                outer.extend(
                    Some(std::mem::replace(&mut args, node.args())).filter(|rest| rest.len() > 0),
                );
            }
            Some(node)
        })
    })
}

struct Designer {
    nodes: usize,
    splits_left: usize,
}

impl Designer {
    /// The parts for the arguments of a call, or of a term in it. `samples` are the terms in the same place.
    fn parts(&mut self, args: &[Node], samples: &[Node], depth: usize) -> Box<[Part]> {
        let part = |(index, &arg)| {
            let samples: Vec<Node> =
                samples.iter().filter_map(|sample| sample.arg(index)).collect();
            self.part(arg, samples, depth)
        };
        args.iter().enumerate().map(part).collect()
    }

    fn part(&mut self, term: Node, mut samples: Vec<Node>, depth: usize) -> Part {
        let is_mostly = |test: &dyn Fn(Node) -> bool| {
            test(term) || 2 * samples.iter().filter(|&&it| test(it)).count() > samples.len()
        };
        if is_mostly(&|term| term.tag() == Tag::Ref) {
            return Part::Ignored;
        } else if !is_mostly(&|term| {
            preorder(term).take(self.nodes).any(|node| node.tag() == Tag::Ref)
        }) {
            return Part::Whole;
        } else if depth == MAX_DEPTH || self.splits_left == 0 {
            return Part::Ignored;
        }
        self.splits_left -= 1;
        samples.retain(|&sample| principal_key(sample) == principal_key(term));
        Part::Split(self.parts(&term.args().collect::<Vec<_>>(), &samples, depth + 1))
    }
}
