//! One hash index of a pool: a node for each entry, chained from a table of buckets in the order of trying.
//!
//! Entries come and go as on a stack, so adding one and undoing that touch one bucket. Consuming touches none.
//! Three things keep the dead from slowing look-ups:
//!
//! - A new node links past the dead at the head of its bucket, since they stay dead for as long as it is there.
//! - A look-up that passes a run of dead nodes leaves a *skip* at its start. Backtracking undoes deaths in the
//!   reverse of their order, so the skip holds for as long as the latest of those deaths does: its *witness*.
//! - The collector takes out those that are dead for good.
//!
//! Only `&` brings the dead back in any other order. Within its left side, new nodes link past nothing, and
//! skips are provisional.

use super::MAX_NATIVE_ARITY;
use super::entry::Entry;
use super::stack::Stack;
use crate::index::{Selecting, Selector};
use rustc_hash::FxHashSet;
use std::ptr::null;

/// No node. Positions count from 1.
pub const END: u32 = 0;

const MIN_BUCKETS: usize = 16;
/// A look-up that passes this many nodes of other keys has the keys scattered.
const MAX_STRANGERS: usize = 24;
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Node {
    pub key: u64,
    pub(crate) entry: Entry,
    pub next: u32,
    /// The last node of a run of dead ones that starts here, or [`END`].
    pub skip: u32,
    /// The node that was the newest of its bucket before it.
    pub shadowed: u32,
    /// How many nodes its chain had with it, at most.
    pub length: u32,
}

/// The node of a skip's run that died last, and when.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Witness {
    pub position: u32,
    pub death: i64,
}

/// What native code reads of an index. The bucket of a key is `key * multiplier >> shift`.
#[repr(C)]
pub struct View {
    pub buckets: *const u32,
    /// The nodes and the witnesses, each by its position less one.
    pub nodes: Stack<Node>,
    pub witnesses: *const Witness,
    pub multiplier: u64,
    pub shift: u64,
    /// A call's key has its tick's cell, plus 8, times this added to it.
    pub time_factor: u64,
    /// Not zero if the runtime has to say whether two candidates are two choices.
    pub is_counted: u64,
    /// For adding in line: the key of a head is this, plus each argument times its weight.
    pub base_key: u64,
    pub weights: [u64; MAX_NATIVE_ARITY],
    /// The pool's next index, or null.
    pub next: *const View,
}

pub struct Index {
    pub view: Box<View>,
    pub selector: Selector,
    /// The newest node of each bucket.
    buckets: Vec<u32>,
    /// If the oldest is tried first, that of each bucket. A node's `next` is then newer than it.
    oldest: Option<Vec<u32>>,
    witnesses: Vec<Witness>,
    /// The nodes whose skips a revival may make wrong.
    provisional: FxHashSet<u32>,
    /// Whether keys are spread by hashing. Until they clash, neighbouring keys have neighbouring buckets, which
    /// makes the table for small integers a dense array.
    is_scattered: bool,
}

impl Selecting for Index {
    #[inline(always)]
    fn selector(&self) -> &Selector {
        &self.selector
    }
}

impl Index {
    /// An index of the entries with these keys.
    pub fn new(
        selector: Selector,
        oldest_first: bool,
        keyed: impl Iterator<Item = (u64, Entry)>,
    ) -> Self {
        let view = View {
            buckets: null(),
            nodes: keyed
                .map(|(key, entry)| Node {
                    key,
                    entry,
                    next: END,
                    skip: END,
                    shadowed: END,
                    length: 0,
                })
                .collect::<Vec<_>>()
                .into(),
            witnesses: null(),
            multiplier: 0,
            shift: 0,
            time_factor: 0,
            is_counted: 0,
            base_key: 0,
            weights: [0; MAX_NATIVE_ARITY],
            next: null(),
        };
        let mut index = Self {
            view: Box::new(view),
            selector,
            buckets: Vec::new(),
            oldest: oldest_first.then(Vec::new),
            witnesses: Vec::new(),
            provisional: FxHashSet::default(),
            is_scattered: false,
        };
        index.relink(index.view.nodes.len());
        index
    }

    #[inline(always)]
    pub fn node(&self, position: u32) -> &Node {
        &self.view.nodes[position as usize - 1]
    }

    #[inline(always)]
    fn node_mut(&mut self, position: u32) -> &mut Node {
        &mut self.view.nodes[position as usize - 1]
    }

    #[inline(always)]
    fn bucket(&self, key: u64) -> usize {
        (key.wrapping_mul(self.view.multiplier) >> (self.view.shift & 63)) as usize
    }

    pub fn bytes(&self) -> usize {
        self.view.nodes.len() * (size_of::<Node>() + 3 * size_of::<u32>())
    }

    /// The first node of a key's bucket.
    #[inline(always)]
    pub fn first(&self, key: u64) -> u32 {
        self.oldest.as_ref().unwrap_or(&self.buckets)[self.bucket(key)]
    }

    /// A bound on the number of entries with a key.
    pub fn population(&self, key: u64) -> usize {
        match self.buckets[self.bucket(key)] {
            END => 0,
            newest => self.node(newest).length as usize,
        }
    }

    /// Adds the newest entry. The dead may be `revived` while it is there.
    #[inline(always)]
    pub fn push(&mut self, key: u64, entry: Entry, revived: bool) {
        if 2 * self.view.nodes.len() >= self.buckets.len() {
            self.relink(self.view.nodes.len() + 1);
        }
        let (bucket, position) = (self.bucket(key), self.view.nodes.len() as u32 + 1);
        let shadowed = std::mem::replace(&mut self.buckets[bucket], position);
        let mut node = Node { key, entry, next: END, skip: END, shadowed, length: 1 };
        if self.oldest.is_some() {
            node.length += self.append(bucket, shadowed, position);
        } else if shadowed != END {
            node.next = if revived { shadowed } else { self.first_alive(shadowed, false) };
            node.length += if node.next == END { 0 } else { self.node(node.next).length };
        }
        self.view.nodes.push(node);
    }

    /// Has `position` follow the node `last` of a bucket whose oldest comes first. Gives the length up to `last`.
    fn append(&mut self, bucket: usize, last: u32, position: u32) -> u32 {
        match &mut self.oldest {
            Some(oldest) if last == END => {
                oldest[bucket] = position;
                0
            }
            _ => {
                self.node_mut(last).next = position;
                self.node(last).length
            }
        }
    }

    /// Takes back the last [`Self::push`].
    #[inline(always)]
    pub fn pop(&mut self) {
        let Some(Node { key, shadowed, .. }) = self.view.nodes.pop() else { return };
        let bucket = self.bucket(key);
        self.buckets[bucket] = shadowed;
        if self.oldest.is_some() {
            self.append(bucket, shadowed, END);
        }
    }

    /// How many nodes it can have before anything has to grow, which is at least one more than now.
    pub fn room(&mut self) -> usize {
        self.view.nodes.make_room();
        self.view.nodes.capacity().min(self.buckets.len() / 2)
    }

    /// Drops the nodes of the entries that have left their pool.
    pub fn purge(&mut self) {
        let before = self.view.nodes.len();
        self.view.nodes.change(|nodes| {
            nodes.retain(|node| node.entry.position() != END);
            nodes.shrink_to(2 * before);
        });
        self.relink(before);
    }

    /// Links all nodes anew, with buckets for `room` of them.
    #[cold]
    fn relink(&mut self, room: usize) {
        let size = (2 * room).next_power_of_two().max(MIN_BUCKETS);
        self.buckets = vec![END; size];
        self.oldest.iter_mut().for_each(|oldest| *oldest = vec![END; size]);
        (self.witnesses, self.provisional) = Default::default();
        let shift = u64::from(u64::BITS - size.ilog2());
        // A cell's tag is the same for neighbours.
        let multiplier = if self.is_scattered {
            SCATTER
        } else {
            1 << (shift - u64::from(tllp_store::Cell::TAG_BITS))
        };
        (self.view.buckets, self.view.multiplier, self.view.shift) =
            (self.buckets.as_mut_ptr(), multiplier, shift);
        for position in 1..=self.view.nodes.len() as u32 {
            let bucket = self.bucket(self.node(position).key);
            let shadowed = std::mem::replace(&mut self.buckets[bucket], position);
            let (next, length) = match shadowed {
                _ if self.oldest.is_some() => (END, self.append(bucket, shadowed, position)),
                END => (END, 0),
                _ => (shadowed, self.node(shadowed).length),
            };
            let node = self.node_mut(position);
            *node = Node { next, skip: END, shadowed, length: length + 1, ..*node };
        }
    }

    /// The first node from `link` on that has the key and is alive. An entry for one tick must be for `now`.
    #[inline(always)]
    pub fn settle(&mut self, mut link: u32, key: u64, now: i64, revived: bool) -> u32 {
        let mut strangers = 0;
        loop {
            link = self.first_alive(link, revived);
            if link == END {
                break;
            }
            let node = self.node(link);
            if node.key == key && (node.entry.time() == now || node.entry.lasts()) {
                break;
            }
            (link, strangers) = (node.next, strangers + 1);
        }
        if strangers > MAX_STRANGERS && !std::mem::replace(&mut self.is_scattered, true) {
            self.relink(self.view.nodes.len());
        }
        link
    }

    #[inline(always)]
    fn first_alive(&mut self, link: u32, revived: bool) -> u32 {
        if link == END || self.node(link).entry.is_alive() {
            return link;
        }
        match self.node(link).next {
            next if next == END || self.node(next).entry.is_alive() => next,
            _ => self.pass_dead(link, revived),
        }
    }

    /// The run of dead nodes that is known to start at a position, if its node is dead: its last, and its witness.
    fn known_run(&self, position: u32) -> Option<(u32, Witness)> {
        let node = self.node(position);
        let own = Witness { position, death: node.entry.death()? };
        let stands = |witness: &Witness| {
            self.view
                .nodes
                .get(witness.position as usize - 1)
                .is_some_and(|node| node.entry.death() == Some(witness.death))
        };
        let witness =
            (node.skip != END).then(|| self.witnesses[position as usize - 1]).filter(stands);
        Some(witness.map_or((position, own), |witness| (node.skip, witness)))
    }

    /// Walks a run of dead nodes, and gives the node after it.
    ///
    /// The first node gets a skip to the run's end, and the next few to ever further before that. If backtracking
    /// then revives the last k, a look-up loses only about k steps.
    #[inline(never)]
    fn pass_dead(&mut self, first: u32, revived: bool) -> u32 {
        let mut prefixes = smallvec::SmallVec::<[(u32, Witness); 32]>::new();
        let mut link = first;
        while link != END
            && let Some((last, witness)) = self.known_run(link)
        {
            let earlier = prefixes
                .last()
                .map(|prefix| prefix.1)
                .filter(|earlier| earlier.death > witness.death);
            prefixes.push((last, earlier.unwrap_or(witness)));
            link = self.node(last).next;
        }
        let mut start = first;
        for step in
            (0..usize::BITS as usize).take_while(|&step| prefixes.len() > step + (1 << step) + 1)
        {
            self.set_skip(start, prefixes[prefixes.len() - (1 << step)], revived);
            start = self.node(start).next;
        }
        link
    }

    fn set_skip(&mut self, position: u32, (last, witness): (u32, Witness), is_provisional: bool) {
        if self.witnesses.len() < position as usize {
            self.witnesses.resize(self.view.nodes.len(), Witness::default());
            self.view.witnesses = self.witnesses.as_ptr();
        }
        self.witnesses[position as usize - 1] = witness;
        self.node_mut(position).skip = last;
        if is_provisional {
            self.provisional.insert(position);
        }
    }

    /// Follows a revival.
    pub fn forget_provisional_skips(&mut self) {
        for position in std::mem::take(&mut self.provisional) {
            self.view
                .nodes
                .get_mut(position as usize - 1)
                .into_iter()
                .for_each(|node| node.skip = END);
        }
    }

    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut Entry> {
        self.view.nodes.iter_mut().map(|node| &mut node.entry)
    }
}
