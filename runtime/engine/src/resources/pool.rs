//! The entries of each predicate, oldest first, with their indexes.

use super::chains::{END, Index, View};
use super::clock::Agenda;
use super::entry::Entry;
use super::stack::Stack;
use crate::emulator::Op;
use crate::index::{Arguments, FIRST_KEY, OPEN, OpenCounts, Patience, Selector, Shape, mix};
use crate::slots;
use std::ptr::null;
use tllp_ir::PredId;
use tllp_store::{Cell, Node, Store};

/// Native code looks up calls with up to this many arguments by itself.
pub const MAX_NATIVE_ARITY: usize = 4;

/// For each set of arguments that a call may bind, the index in which its candidates are one chain, or null.
pub type Views = [*const View; 1 << MAX_NATIVE_ARITY];

const NO_VIEWS: Views = [null(); 1 << MAX_NATIVE_ARITY];

/// What native code knows of a pool.
#[repr(C)]
pub struct Front {
    views: Views,
    pub members: Stack<Member>,
    /// How many entries can be used after their first tick. The others have their tick in their keys.
    pub lasting: usize,
    /// Code may add a fact of atoms and small integers by itself while there are fewer members than this: the
    /// first for an entry of one tick, and the second for one that lasts.
    pub room: [usize; 2],
    pub first_index: *const View,
    /// The pool's number, as a cell.
    pub number: Cell,
}

impl Front {
    const EMPTY: Self = Self {
        views: NO_VIEWS,
        members: Stack::EMPTY,
        lasting: 0,
        room: [0; 2],
        first_index: null(),
        number: Cell::int(0),
    };
}

/// The front of a predicate that has no pool.
pub struct NoPool(pub Front);
pub static NO_POOL: NoPool = NoPool(Front::EMPTY);
// SAFETY: its pointers lead nowhere, and with no room nothing writes to it.
unsafe impl Sync for NoPool {}

/// See [`View::time_factor`].
const TIME_FACTOR: u64 = 0x9e6c_63d0_676a_9a99;

/// How many entries a new one is compared with, in search of an equal.
const MAX_COMPARED: usize = 8;

/// What `resource/2` declares.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Options {
    /// Equal resources are one choice.
    pub counted: bool,
    /// The oldest is tried first.
    pub fifo: bool,
}

#[derive(Default)]
pub struct Resources {
    pub(super) pools: Vec<Pool>,
    /// The front of each predicate, by its number.
    pub(crate) views: Vec<*const Front>,
    /// The entries that wait for a later tick, once anyone has asked for them.
    pub(super) agenda: Option<Agenda>,
    /// Whether the dead stay in their pools, for a tool to know each entry by its position.
    pub(crate) keeps_all: bool,
    /// The bytes that the machine has been charged for.
    pub(super) charged: usize,
}

/// All but its entry is zero for one that code adds.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Member {
    pub(super) entry: Entry,
    /// The arguments that were variables when it was added.
    unbound: Arguments,
    /// In a counted pool, a number that it shares with the entries that are its equals.
    pub class: u32,
    /// In a counted pool, the last of the equals that follow it in its chain of the first index.
    pub last_equal: u32,
}

pub(super) struct Pool {
    pub pred: PredId,
    pub arity: usize,
    pub options: Options,
    /// Whether the predicate may have program clauses too.
    pub has_clauses: bool,
    /// The bytecode for a call.
    pub code: Box<[Op]>,
    /// The first of a counted pool takes every argument whole.
    pub indexes: Vec<Index>,
    pub patience: Patience,
    pub open_counts: OpenCounts,
    pub front: Box<Front>,
    /// Whether the views are for entries of one tick, and whether any is missing because of some entry.
    views_are_timed: bool,
    views_are_hindered: bool,

    next_class: u32,
    /// How many of the newest entries a collection has looked at, and whether it has taken any out.
    pub tidied: usize,
    pub has_gaps: bool,
}

/// The key of the entries that have `key` by their arguments, and are for just this tick.
#[inline(always)]
pub(super) fn timed(key: u64, time: i64) -> u64 {
    key.wrapping_add((time as u64 + 1).wrapping_mul(8).wrapping_mul(TIME_FACTOR))
}

#[inline(always)]
fn key_of(entry: Entry, key: u64) -> u64 {
    if entry.lasts() { key } else { timed(key, entry.time()) }
}

#[inline(always)]
fn arguments(entry: Entry) -> impl Iterator<Item = Node<'static>> {
    entry.head().arguments().map(Node::on_heap)
}

#[inline(never)]
fn general_key(selector: &Selector, entry: Entry) -> u64 {
    selector.key(arguments(entry))
}

/// The arguments of a head that has a few atoms and small integers, as most do.
struct Constants([u64; MAX_NATIVE_ARITY]);

impl Constants {
    #[inline(always)]
    fn of(entry: Entry) -> Option<Self> {
        let mut constants = [0; MAX_NATIVE_ARITY];
        for (index, argument) in arguments(entry).enumerate() {
            *constants.get_mut(index)? = argument.immediate()?.bits();
        }
        Some(Self(constants))
    }

    #[inline(always)]
    fn key(&self, Arguments(mut chosen): Arguments) -> u64 {
        let mut key = FIRST_KEY;
        while chosen != 0 {
            let constant = self.0[chosen.trailing_zeros() as usize % MAX_NATIVE_ARITY];
            (key, chosen) = (mix(key, constant), chosen & (chosen - 1));
        }
        key
    }
}

impl Resources {
    pub(crate) fn add_pool(&mut self, pred: PredId, arity: usize, code: Box<[Op]>) {
        let pool = Pool {
            pred,
            arity,
            options: Options::default(),
            has_clauses: false,
            code,
            indexes: Vec::new(),
            patience: Patience::default(),
            open_counts: OpenCounts::default(),
            front: Box::new(Front { number: Cell::int(self.pools.len() as i64), ..Front::EMPTY }),
            views_are_timed: true,
            views_are_hindered: false,
            next_class: 0,
            tidied: 0,
            has_gaps: false,
        };
        let pool = self.pools.push_mut(pool);
        self.views[pred.as_u32() as usize] = &raw mut *pool.front;
    }

    pub(crate) fn pool_count(&self) -> u32 {
        self.pools.len() as u32
    }

    /// Has every addition come through the runtime, until that allows otherwise.
    pub(crate) fn forbid_additions(&mut self) {
        self.pools.iter_mut().for_each(|pool| pool.front.room = [0; 2]);
    }

    pub(crate) fn pred(&self, number: u32) -> PredId {
        self.pools[number as usize].pred
    }

    /// Whether a pool has a resource in scope that is not consumed.
    pub(crate) fn has_alive(&self, number: u32) -> bool {
        self.pools[number as usize].front.members.iter().rev().any(|member| member.entry.is_alive())
    }

    /// Notes that a call may succeed with no resource.
    pub(crate) fn note_clauses(&mut self, number: u32) {
        self.pools[number as usize].has_clauses = true;
    }

    /// Gives a pool its options, and says whether it could. One that has entries keeps those that it has.
    pub fn set_options(&mut self, number: u32, options: Options) -> bool {
        let pool = &mut self.pools[number as usize];
        if pool.options != options && pool.front.members.is_empty() {
            let whole = Selector::Deep(Shape::whole(pool.arity).into());
            pool.indexes = options
                .counted
                .then(|| Index::new(whole, options.fifo, std::iter::empty()))
                .into_iter()
                .collect();
            pool.options = options;
            pool.review_views();
        }
        pool.options == options
    }

    /// The bytecode for a call of a pool's predicate.
    pub(crate) fn code(&self, number: u32) -> &[Op] {
        &self.pools[number as usize].code
    }

    /// The memory that the pools hold outside the heap, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let of_pool = |pool: &Pool| {
            pool.front.members.len() * size_of::<Member>()
                + pool.indexes.iter().map(Index::bytes).sum::<usize>()
        };
        self.pools.iter().map(of_pool).sum()
    }
}

impl Pool {
    /// Adds the newest entry. The dead may be `revived` while it is there.
    #[inline(always)]
    pub fn push(&mut self, entry: Entry, store: &Store, revived: bool) {
        let constants = Constants::of(entry);
        let unbound = if constants.is_some() {
            Arguments::NONE
        } else {
            Arguments::unbound(arguments(entry))
        };
        let class = if self.options.counted { self.class_for(entry, store, revived) } else { 0 };
        self.front.members.push(Member { entry, unbound, class, last_equal: END });
        entry.set_position(self.front.members.len() as u32);
        let tick = key_of(entry, 0);
        for index in &mut self.indexes {
            let key = match (&constants, &index.selector) {
                (Some(constants), &Selector::Principal(chosen)) => constants.key(chosen),
                (_, selector) => general_key(selector, entry),
            };
            index.push(key.wrapping_add(tick), entry, revived);
        }
        if self.options.counted {
            self.note_equals(entry.position());
        }
        self.front.lasting += usize::from(entry.lasts());
        if unbound != Arguments::NONE || entry.lasts() == self.views_are_timed {
            self.open_counts.update(unbound, 1);
            self.review_views();
        }
    }

    /// Takes back the last [`Self::push`], and gives its entry.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Entry> {
        let member = self.front.members.pop()?;
        self.indexes.iter_mut().for_each(Index::pop);
        self.forget(member);
        if self.views_are_hindered {
            self.review_views();
        }
        Some(member.entry)
    }

    #[inline(always)]
    fn forget(&mut self, Member { entry, unbound, .. }: Member) {
        self.front.lasting -= usize::from(entry.lasts());
        self.open_counts.update(unbound, -1);
    }

    /// Drops the entries whose positions have been cleared, and numbers the others anew.
    pub fn purge(&mut self) {
        let mut members = self.front.members.take();
        let before = members.len();
        members.retain(|&member| {
            let stays = member.entry.position() != END;
            if !stays {
                self.forget(member);
            }
            stays
        });
        members.shrink_to(2 * before);
        (1..).zip(&members).for_each(|(position, member)| member.entry.set_position(position));
        self.front.members = members.into();
        self.indexes.iter_mut().for_each(Index::purge);
        if self.options.counted {
            (1..=self.front.members.len() as u32).for_each(|position| self.note_equals(position));
        }
        self.review_views();
    }

    /// Builds an index as if it had always been there.
    #[cold]
    pub fn build_index(&mut self, selector: Selector, number: u32, store: &mut Store) {
        // A binding that was made since an entry was added may be undone while the entry stays.
        let key = |member: &Member| match selector {
            Selector::Principal(chosen) if chosen.0 & member.unbound.0 != 0 => {
                key_of(member.entry, OPEN)
            }
            _ => key_of(member.entry, selector.key(arguments(member.entry))),
        };
        let mut keys: Vec<u64> = self.front.members.iter().map(key).collect();
        if let Selector::Deep(_) = selector {
            let mut newest_first = keys.iter_mut().zip(self.front.members.iter()).rev();
            store.revisit_changes(|pool| {
                if pool == i64::from(number)
                    && let Some((own, member)) = newest_first.next()
                {
                    *own = key(member);
                }
            });
        }
        let keyed = keys.into_iter().zip(self.front.members.iter().map(|member| member.entry));
        self.indexes.push(Index::new(selector, self.options.fifo, keyed));
        self.review_views();
    }

    /// Shows native code the indexes in which a call's candidates are all in one chain.
    #[inline(never)]
    fn review_views(&mut self) {
        let is_mixed = (1..self.front.members.len()).contains(&self.front.lasting);
        if !self.front.members.is_empty() {
            self.views_are_timed = self.front.lasting == 0;
        }
        (self.front.views, self.front.room, self.views_are_hindered) = (NO_VIEWS, [0; 2], is_mixed);
        self.front.first_index = null();
        for index in &mut self.indexes {
            let Selector::Principal(chosen) = index.selector else { continue };
            index.view.base_key = Constants([0; MAX_NATIVE_ARITY]).key(chosen);
            index.view.weights = std::array::from_fn(|argument| {
                Constants(std::array::from_fn(|other| u64::from(other == argument)))
                    .key(chosen)
                    .wrapping_sub(index.view.base_key)
            });
            index.view.next = std::mem::replace(&mut self.front.first_index, &raw mut *index.view);
            index.view.time_factor = if self.views_are_timed { TIME_FACTOR } else { 0 };
            index.view.is_counted = self.options.counted.into();
            if self.open_counts.has_any(chosen) {
                self.views_are_hindered = true;
            } else if !is_mixed && !self.options.fifo && self.arity <= MAX_NATIVE_ARITY {
                self.front.views[chosen.0 as usize] = &raw const *index.view;
            }
        }
    }

    /// Lets code add entries like those that the pool has, up to `most` in all, if that is a plain matter.
    #[inline]
    pub fn allow_additions(&mut self, most: usize) {
        let is_plain = self.options == Options::default()
            && !self.views_are_hindered
            && !self.open_counts.has_any(Arguments::ALL);
        let room_in = |index: &mut Index| {
            if let Selector::Principal(_) = index.selector { index.room() } else { 0 }
        };
        if is_plain {
            self.front.members.make_room();
            self.front.room[usize::from(!self.views_are_timed)] = self
                .indexes
                .iter_mut()
                .map(room_in)
                .fold(most.min(self.front.members.capacity()), usize::min);
        }
    }

    /// The class of an entry that is about to be added: that of an equal one, or else a new one.
    #[inline(never)]
    fn class_for(&mut self, entry: Entry, store: &Store, revived: bool) -> u32 {
        let is_fact = |entry: Entry| entry.closure() == Cell::NIL && !entry.is_alternative();
        // The newest of some equals can stand for them all. The oldest can only if they share their scope and their slack.
        let is_fifo = self.options.fifo;
        let marks = [slots::SCOPES, slots::ERASES, slots::WITH_FLOOR].map(|slot| store.slot(slot));
        let is_equal = |other: Entry| {
            let kind = |entry: Entry| (entry.time(), entry.lifetime(), entry.level());
            is_fact(other)
                && (!is_fifo || marks.iter().all(|&mark| other.0.is_newer_than(mark)))
                && kind(other) == kind(entry)
                && store.identical(other.head(), entry.head())
        };
        let index = &mut self.indexes[0];
        let key = key_of(entry, index.selector.key(arguments(entry)));
        let mut link = if is_fact(entry) { index.first(key) } else { END };
        for _ in 0..MAX_COMPARED {
            link = index.settle(link, key, entry.time(), revived);
            if link == END {
                break;
            } else if is_equal(index.node(link).entry) {
                return self.front.members[link as usize - 1].class;
            }
            link = index.node(link).next;
        }
        self.next_class = self.next_class.wrapping_add(1);
        self.next_class
    }

    fn note_equals(&mut self, position: u32) {
        let (own, next) = (position as usize - 1, self.indexes[0].node(position).next);
        let older = self.front.members[..own].get((next as usize).wrapping_sub(1));
        let equal = older.filter(|older| older.class == self.front.members[own].class);
        self.front.members[own].last_equal = equal.map_or(position, |equal| equal.last_equal);
    }
}
