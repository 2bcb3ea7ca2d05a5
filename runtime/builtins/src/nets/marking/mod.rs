//! The tokens that are due, indexed for the patterns of rules.
//!
//! Each distinct token has an *entry*, with a count. So has each *group*: the tokens of one kind that agree
//! in some arguments. A kind gets groups for a set of arguments when a pattern first binds just those.

mod keys;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tllp_store::{Flattener, Functor, Token as Word};

/// The position of an entry.
pub type Id = u32;

/// A set of arguments, with a bit for each of the first 31.
type Mask = u32;
/// The mask of a token's own entry.
const WHOLE: Mask = Mask::MAX;

/// Tokens with one name and arity. Those that have no name, such as numbers, are one kind.
pub struct Kind {
    pub functor: Option<Functor>,
    masks: Vec<Mask>,
    /// The group for the empty mask.
    all: Option<Id>,
}

/// A token's group, and its position there while it is present.
#[derive(Clone, Copy)]
struct Link {
    group: Id,
    position: u32,
}

#[derive(Default)]
struct Entry {
    kind: u32,
    mask: Mask,
    /// The arguments in the mask, or else the nameless token.
    words: Vec<Word>,
    /// Of a token: one for each mask of its kind.
    links: SmallVec<[Link; 2]>,
    /// Of a group: the tokens that are present.
    members: Vec<Id>,
}

#[derive(Default)]
pub struct Marking {
    /// How many tokens each entry stands for, or for a group how many distinct ones. A caller that writes
    /// here restores it before any other use.
    pub counts: Vec<i64>,
    pub kinds: Vec<Kind>,
    entries: Vec<Entry>,
    table: HashTable<Id>,
    /// Entries to use again, with the room that their lists have.
    free: Vec<Id>,
    /// By the bits of a functor, or 0.
    kind_numbers: FxHashMap<u64, u32>,
    /// Holds the words of the key that is being looked up.
    key: Flattener,
    /// How many words the entries have room for.
    words: usize,
}

impl Marking {
    /// How many entries are in use.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + 48) + self.words * size_of::<Word>()
    }

    #[inline]
    pub fn kind(&self, entry: Id) -> usize {
        self.entries[entry as usize].kind as usize
    }

    #[inline]
    pub fn is_token(&self, entry: Id) -> bool {
        self.entries[entry as usize].mask == WHOLE
    }

    /// The distinct tokens that are present and that an entry stands for.
    #[inline(always)]
    pub fn members<'a>(&'a self, id: &'a Id) -> &'a [Id] {
        let entry = &self.entries[*id as usize];
        match entry.mask {
            WHOLE if self.counts[*id as usize] > 0 => std::slice::from_ref(id),
            _ => &entry.members,
        }
    }

    /// Every token that is present.
    pub fn present(&self) -> impl Iterator<Item = Id> {
        (0..self.entries.len() as Id)
            .filter(|&id| self.counts[id as usize] > 0 && self.is_token(id))
    }

    /// Changes the count of a token by other than zero, and tells `note` of each of its groups.
    #[inline(always)]
    pub fn add(&mut self, token: Id, change: i64, mut note: impl FnMut(Id)) {
        let count = &mut self.counts[token as usize];
        *count += change;
        let (has_come, has_gone) = (*count == change, *count == 0);
        for index in 0..self.entries[token as usize].links.len() {
            let link = self.entries[token as usize].links[index];
            if has_come {
                self.join(token, index, link.group);
            } else if has_gone {
                self.leave(index, link);
            }
            note(link.group);
        }
    }

    /// Has the `new` tokens present instead of the `old`. Those among both stay in their groups.
    pub fn replace(&mut self, old: &[(Id, i64)], new: &[(Id, i64)]) {
        /// Marks an old token until it turns out to be among the new.
        const STALE: i64 = -1;
        for &(token, _) in old {
            self.counts[token as usize] = STALE;
        }
        for &(token, count) in new {
            match &mut self.counts[token as usize] {
                0 => self.add(token, count, drop),
                own => *own = count,
            }
        }
        for &(token, _) in old {
            if self.counts[token as usize] == STALE {
                self.add(token, -STALE, drop);
            }
        }
    }

    #[inline(always)]
    fn join(&mut self, token: Id, index: usize, group: Id) {
        let count = &mut self.counts[group as usize];
        self.entries[token as usize].links[index].position = *count as u32;
        *count += 1;
        self.entries[group as usize].members.push(token);
    }

    #[inline(always)]
    fn leave(&mut self, index: usize, Link { group, position }: Link) {
        self.counts[group as usize] -= 1;
        let members = &mut self.entries[group as usize].members;
        if let Some(last) = members.pop()
            && let Some(gap) = members.get_mut(position as usize)
        {
            *gap = last;
            self.entries[last as usize].links[index].position = position;
        }
    }

    /// An entry that no term leads to, for a count of the caller's own.
    pub fn anonymous(&mut self, like: Id) -> Id {
        self.allocate(self.kind(like) as u32, 0)
    }

    /// An entry with empty lists.
    #[inline(always)]
    fn allocate(&mut self, kind: u32, mask: Mask) -> Id {
        let id = self.free.pop().unwrap_or_else(|| self.grow());
        let entry = &mut self.entries[id as usize];
        (entry.kind, entry.mask) = (kind, mask);
        id
    }

    fn grow(&mut self) -> Id {
        self.entries.push(Entry::default());
        self.counts.push(0);
        self.entries.len() as Id - 1
    }

    /// Frees the tokens that are neither present nor `kept`, and the groups that this leaves unused.
    pub fn sweep(&mut self, kept: impl Iterator<Item = Id>) {
        /// More room than this is not worth keeping for the next token.
        const SPARE: usize = 8;
        let mut is_live = vec![false; self.entries.len()];
        let of_kinds = self.kinds.iter().filter_map(|kind| kind.all);
        for id in kept.chain(of_kinds).chain(self.present()) {
            is_live[id as usize] = true;
            let links = &self.entries[id as usize].links;
            links.iter().for_each(|link| is_live[link.group as usize] = true);
        }
        self.table.clear();
        self.free.clear();
        for (id, is_live) in is_live.into_iter().enumerate().rev() {
            if is_live {
                self.enter(id as Id);
                continue;
            }
            let entry = &mut self.entries[id];
            if entry.words.capacity().max(entry.members.capacity()) > SPARE {
                self.words -= std::mem::take(entry).words.capacity();
            }
            entry.mask = 0;
            entry.words.clear();
            entry.links.clear();
            self.free.push(id as Id);
        }
    }
}
