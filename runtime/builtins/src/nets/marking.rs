//! The tokens that are due, indexed for the patterns of rules.
//!
//! Each distinct token has an *entry*, with a count. So has each *group*: the tokens of one kind that agree
//! in some arguments. A kind gets groups for a set of arguments when a pattern first binds just those.

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use tllp_store::{Cell, Flattener, Functor, Result, Store, Token as Word};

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
}

#[derive(Default)]
struct Entry {
    hash: u64,
    functor: Option<Functor>,
    mask: Mask,
    /// The arguments in the mask, or else the nameless token.
    words: SmallVec<[Word; 3]>,
    kind: u32,
    /// Of a token: its groups, and its position in each while it is present.
    groups: SmallVec<[(Id, u32); 2]>,
    /// Of a group: the tokens that are present.
    members: SmallVec<[Id; 4]>,
}

#[derive(Default)]
pub struct Marking {
    /// How many tokens each entry stands for. A caller that writes here restores it before any other use.
    pub counts: Vec<i64>,
    pub kinds: Vec<Kind>,
    entries: Vec<Entry>,
    table: HashTable<Id>,
    free: Vec<Id>,
    kind_numbers: FxHashMap<Option<Functor>, u32>,
    /// Holds the words of the key that is being looked up.
    key: Flattener,
    words: usize,
}

fn functor_of(term: Cell) -> Option<Functor> {
    term.as_callable().map(|term| term.functor())
}

impl Marking {
    /// How many entries are in use.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    pub fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + 24) + self.words * size_of::<Word>()
    }

    #[inline]
    pub fn kind(&self, entry: Id) -> usize {
        self.entries[entry as usize].kind as usize
    }

    pub fn is_token(&self, entry: Id) -> bool {
        self.entries[entry as usize].mask == WHOLE
    }

    #[inline]
    pub fn groups(&self, token: Id) -> impl Iterator<Item = Id> {
        self.entries[token as usize].groups.iter().map(|&(group, _)| group)
    }

    /// The distinct tokens that are present and that an entry stands for.
    #[inline]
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

    /// Changes the count of a token.
    #[inline]
    pub fn add(&mut self, token: Id, change: i64) {
        let before = self.counts[token as usize];
        self.counts[token as usize] += change;
        let after = self.counts[token as usize];
        if (before == 0) == (after == 0) {
            return;
        }
        for index in 0..self.entries[token as usize].groups.len() {
            if before == 0 { self.join(token, index) } else { self.leave(token, index) }
        }
    }

    /// The count of a group is that of its distinct members.
    fn join(&mut self, token: Id, index: usize) {
        let group = self.entries[token as usize].groups[index].0 as usize;
        self.entries[token as usize].groups[index].1 = self.counts[group] as u32;
        self.entries[group].members.push(token);
        self.counts[group] += 1;
    }

    fn leave(&mut self, token: Id, index: usize) {
        let (group, position) = self.entries[token as usize].groups[index];
        let members = &mut self.entries[group as usize].members;
        members.swap_remove(position as usize);
        if let Some(&moved) = members.get(position as usize) {
            self.entries[moved as usize].groups[index].1 = position;
        }
        self.counts[group as usize] -= 1;
    }

    /// The entry of the tokens that agree with a pattern in its ground arguments, if there is one.
    #[inline]
    pub fn find(&mut self, store: &mut Store, pattern: Cell) -> Result<Option<Id>> {
        let functor = functor_of(pattern);
        let mask = self.read_key(store, pattern, WHOLE)?;
        let found = self.look_up(functor, mask).ok();
        if found.is_none() && mask != WHOLE && self.index(store, functor, mask)? {
            return self.find(store, pattern);
        }
        Ok(found)
    }

    /// [`Self::find`], which makes the entry if need be.
    pub fn entry(&mut self, store: &mut Store, pattern: Cell) -> Result<Id> {
        if let Some(id) = self.token(store, pattern)? {
            return Ok(id);
        }
        let functor = functor_of(pattern);
        let mask = self.read_key(store, pattern, WHOLE)?;
        self.index(store, functor, mask)?;
        self.group(store, pattern, mask)
    }

    /// The entry of a token, made if need be. A term that is not ground has none.
    #[inline]
    pub fn token(&mut self, store: &mut Store, term: Cell) -> Result<Option<Id>> {
        if self.read_key(store, term, WHOLE)? != WHOLE {
            return Ok(None);
        }
        let functor = functor_of(term);
        let hash = match self.look_up(functor, WHOLE) {
            Ok(token) => return Ok(Some(token)),
            Err(hash) => hash,
        };
        let token = self.insert(hash, functor, WHOLE);
        let kind = self.kind(token);
        for index in 0..self.kinds[kind].masks.len() {
            let group = self.group(store, term, self.kinds[kind].masks[index])?;
            self.entries[token as usize].groups.push((group, 0));
        }
        Ok(Some(token))
    }

    /// An entry that no term leads to, for a count of the caller's own.
    pub fn anonymous(&mut self, like: Id) -> Id {
        self.allocate(Entry { kind: self.kind(like) as u32, ..Entry::default() })
    }

    fn group(&mut self, store: &mut Store, term: Cell, mask: Mask) -> Result<Id> {
        let functor = functor_of(term);
        self.read_key(store, term, mask)?;
        Ok(self.look_up(functor, mask).unwrap_or_else(|hash| self.insert(hash, functor, mask)))
    }

    /// Gives a kind its groups for a mask, and says whether it had none before.
    fn index(&mut self, store: &mut Store, functor: Option<Functor>, mask: Mask) -> Result<bool> {
        let kind = self.kind_number(functor) as usize;
        if self.kinds[kind].masks.contains(&mask) {
            return Ok(false);
        }
        let index = self.kinds[kind].masks.len();
        self.kinds[kind].masks.push(mask);
        for token in 0..self.entries.len() as Id {
            if self.is_token(token) && self.kind(token) == kind {
                let mark = store.heap_mark();
                let term = self.term(store, token);
                let group = self.group(store, term, mask)?;
                store.discard_terms_since(mark);
                self.entries[token as usize].groups.push((group, 0));
                if self.counts[token as usize] > 0 {
                    self.join(token, index);
                }
            }
        }
        Ok(true)
    }

    /// Makes the key those of the `wanted` arguments that are ground, and gives their mask.
    #[inline(always)]
    fn read_key(&mut self, store: &mut Store, term: Cell, wanted: Mask) -> Result<Mask> {
        self.key.clear();
        let Some(compound) = term.as_callable() else {
            if term.is_var() {
                let error = store.instantiation_error();
                return Err(store.explain(error, "a token cannot be a variable"));
            }
            return self.key.add(store, term).map(|()| WHOLE);
        };
        let (mut mask, mut is_whole) = (0, true);
        for (index, arg) in compound.args().enumerate() {
            let bit = 1 << index.min(31);
            let length = self.key.tokens.len();
            if wanted & bit != 0 && !arg.is_var() {
                self.key.add(store, arg)?;
                if self.key.variables.is_empty() {
                    mask |= bit;
                    continue;
                }
                self.key.variables.clear();
                self.key.tokens.truncate(length);
            }
            is_whole = false;
        }
        match (is_whole && wanted == WHOLE, mask >> 31) {
            (true, _) => Ok(WHOLE),
            (false, 0) => Ok(mask),
            (false, _) => self.read_narrower_key(store, term, mask & WHOLE >> 1),
        }
    }

    #[cold]
    fn read_narrower_key(&mut self, store: &mut Store, term: Cell, wanted: Mask) -> Result<Mask> {
        self.read_key(store, term, wanted)
    }

    /// The entry of the key, or else its hash.
    #[inline(always)]
    fn look_up(&self, functor: Option<Functor>, mask: Mask) -> std::result::Result<Id, u64> {
        let mut hasher = FxHasher::default();
        hasher.write_u64(functor.map_or(0, Functor::header_bits) ^ u64::from(mask) << 8);
        self.key.tokens.iter().for_each(|word| word.hash(&mut hasher));
        let hash = hasher.finish();
        let is_same = |&id: &Id| {
            let entry = &self.entries[id as usize];
            // Keys are too short for a call of `memcmp` to pay.
            entry.functor == functor
                && entry.mask == mask
                && entry.words.iter().eq(&self.key.tokens)
        };
        self.table.find(hash, is_same).copied().ok_or(hash)
    }

    fn insert(&mut self, hash: u64, functor: Option<Functor>, mask: Mask) -> Id {
        let kind = self.kind_number(functor);
        let words = SmallVec::from_slice(&self.key.tokens);
        self.words += words.len();
        let id = self.allocate(Entry { hash, functor, mask, words, kind, ..Entry::default() });
        self.table.insert_unique(hash, id, |&id| self.entries[id as usize].hash);
        id
    }

    fn allocate(&mut self, entry: Entry) -> Id {
        if let Some(id) = self.free.pop() {
            self.entries[id as usize] = entry;
            return id;
        }
        self.entries.push(entry);
        self.counts.push(0);
        self.entries.len() as Id - 1
    }

    fn kind_number(&mut self, functor: Option<Functor>) -> u32 {
        *self.kind_numbers.entry(functor).or_insert_with(|| {
            self.kinds.push(Kind { functor, masks: Vec::new() });
            self.kinds.len() as u32 - 1
        })
    }

    pub fn term(&mut self, store: &mut Store, token: Id) -> Cell {
        let entry = &self.entries[token as usize];
        let mut words = &entry.words[..];
        let Some(Functor { name, arity }) = entry.functor else {
            return self.key.take(store, &mut words);
        };
        let args: Vec<Cell> = (0..arity).map(|_| self.key.take(store, &mut words)).collect();
        store.compound(name, &args)
    }

    /// Unifies a pattern with a token of the entry that [`Self::find`] has given for it.
    #[inline]
    pub fn unify(&mut self, store: &mut Store, pattern: Cell, token: Id) -> bool {
        let mut words = &self.entries[token as usize].words[..];
        pattern.as_compound().is_none_or(|pattern| {
            pattern.args().all(|arg| {
                let value = self.key.take(store, &mut words);
                arg == value || store.unify(arg, value)
            })
        })
    }

    /// Frees the tokens that are neither present nor `kept`, and the groups that this leaves unused.
    pub fn sweep(&mut self, kept: impl Iterator<Item = Id>) {
        let mut is_live = vec![false; self.entries.len()];
        for id in kept.chain(self.present()) {
            is_live[id as usize] = true;
            self.groups(id).for_each(|group| is_live[group as usize] = true);
        }
        self.table.clear();
        self.free.clear();
        for (id, is_live) in is_live.into_iter().enumerate().rev() {
            if is_live {
                let hash = |&id: &Id| self.entries[id as usize].hash;
                self.table.insert_unique(hash(&(id as Id)), id as Id, hash);
            } else {
                self.words -= std::mem::take(&mut self.entries[id]).words.len();
                self.free.push(id as Id);
            }
        }
    }
}
