//! Choosing among the indexes of one predicate, and deciding when to build another.

use super::{Arguments, Call, OPEN, Selector, Shape};
use tllp_store::{Cell, Node};

/// So few candidates are not worth a better index.
pub const FEW: usize = 8;
/// The most indexes on principal functors, and the most deep ones.
const MAX_PRINCIPAL: usize = 8;
const MAX_DEEP: usize = 8;
/// How many entries a new shape is tried on.
const SAMPLES: usize = 16;

/// An index of any kind.
pub trait Selecting {
    fn selector(&self) -> &Selector;
}

/// An index for a call, and the call's key in it.
#[derive(Clone, Copy)]
pub struct Choice {
    pub position: usize,
    pub key: u64,
}

fn nodes(args: &[Cell]) -> impl Iterator<Item = Node<'static>> {
    args.iter().map(|&arg| Node::on_heap(arg))
}

/// The index on principal functors that serves a call best, or else the arguments for one to build.
#[inline(always)]
pub fn choose(indexes: &[impl Selecting], call: Call, args: &[Cell]) -> Result<Choice, Arguments> {
    match indexes.iter().position(|index| index.selector().is_on(call.bound)) {
        Some(position) => Ok(Choice { position, key: call.key }),
        None => make_do(indexes, call.bound, args),
    }
}

#[inline(never)]
fn make_do(
    indexes: &[impl Selecting],
    wanted: Arguments,
    args: &[Cell],
) -> Result<Choice, Arguments> {
    let principal =
        indexes.iter().enumerate().filter_map(|(position, index)| match index.selector() {
            Selector::Principal(own) => Some((own.0, position)),
            Selector::Deep(_) => None,
        });
    if principal.clone().count() < MAX_PRINCIPAL {
        return Err(wanted);
    }
    let fitting = principal.filter(|(own, _)| own & !wanted.0 == 0);
    let (_, position) = fitting.max_by_key(|(own, _)| own.count_ones()).ok_or(Arguments::NONE)?;
    Ok(Choice { position, key: indexes[position].selector().key(nodes(args)) })
}

/// Looks for a deep index that leaves a call fewer candidates, by the count of `population`. Gives the best
/// choice, with its count.
pub fn deepen<I: Selecting>(
    indexes: &[I],
    first: Choice,
    args: &[Cell],
    population: impl Fn(&I, u64) -> usize,
) -> (Choice, usize) {
    let mut best = (first, population(&indexes[first.position], first.key));
    for (position, index) in indexes.iter().enumerate().rev() {
        if best.1 > FEW
            && let Selector::Deep(shape) = index.selector()
        {
            let key = shape.key(nodes(args));
            if let Some(count) =
                (key != OPEN).then(|| population(index, key)).filter(|&count| count < best.1)
            {
                best = (Choice { position, key }, count);
            }
        }
    }
    best
}

/// Keeps the cost of looking for deep indexes below that of the searches that go without.
#[derive(Default)]
pub struct Patience {
    candidates: usize,
    attempts: u32,
}

impl Patience {
    /// Counts a search with this many candidates, and says whether it is time for a new index.
    pub fn runs_out(&mut self, candidates: usize, entries: usize) -> bool {
        self.candidates += if candidates > FEW { candidates } else { 0 };
        let is_time = self.candidates > (entries + 64) << self.attempts;
        if is_time {
            *self = Self { candidates: 0, attempts: (self.attempts + 1).min(16) };
        }
        is_time
    }
}

/// A new selector that tells a call from the heads of its candidates, if there is one and room for it.
#[cold]
pub fn design(indexes: &[impl Selecting], args: &[Cell], heads: &[Node]) -> Option<Selector> {
    let samples: Vec<Node> =
        heads.iter().copied().step_by(heads.len().div_ceil(SAMPLES).max(1)).collect();
    let selector =
        Selector::Deep(Shape::telling_apart(&nodes(args).collect::<Vec<_>>(), &samples)?.into());
    let deep = indexes.iter().filter(|index| matches!(index.selector(), Selector::Deep(_))).count();
    (deep < MAX_DEEP && indexes.iter().all(|index| *index.selector() != selector))
        .then_some(selector)
}
