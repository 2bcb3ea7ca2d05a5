//! From terms to the entries of a marking and back. The *key* of an entry is its kind, its mask, and the
//! words of the arguments in that.

use super::{Entry, Id, Kind, Link, Marking, Mask, WHOLE};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use tllp_store::{Cell, Exception, Functor, Result, Store, Token as Word};

#[inline(always)]
fn hash_of(kind: u32, mask: Mask, words: &[Word]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write_u64(u64::from(kind) | u64::from(mask) << 32);
    words.iter().for_each(|word| word.hash(&mut hasher));
    hasher.finish()
}

fn bit_of(argument: usize) -> Mask {
    1 << argument.min(31)
}

#[cold]
fn is_variable(store: &mut Store) -> Exception {
    let error = store.instantiation_error();
    store.explain(error, "a token cannot be a variable")
}

impl Marking {
    /// The entry of the tokens that agree with a pattern in its ground arguments, if there is one.
    #[inline(always)]
    pub fn find(&mut self, store: &mut Store, pattern: Cell) -> Result<Option<Id>> {
        if let Some(compound) = pattern.as_compound()
            && compound.args().all(Cell::is_var)
            && let Some(&kind) = self.kind_numbers.get(&compound.functor().header_bits())
            && let Some(all) = self.kinds[kind as usize].all
        {
            return Ok(Some(all));
        }
        self.find_by_key(store, pattern)
    }

    fn find_by_key(&mut self, store: &mut Store, pattern: Cell) -> Result<Option<Id>> {
        let mask = self.read_key(store, pattern, WHOLE)?;
        let functor = pattern.as_callable().map(|term| term.functor());
        let Some(&kind) = self.kind_numbers.get(&functor.map_or(0, Functor::header_bits)) else {
            return Ok(None);
        };
        let found = self.look_up(kind, mask).ok();
        if found.is_none() && mask != WHOLE && self.index(store, kind, mask)? {
            return self.find_by_key(store, pattern);
        }
        Ok(found)
    }

    /// [`Self::find`], which makes the entry if need be.
    pub fn entry(&mut self, store: &mut Store, pattern: Cell) -> Result<Id> {
        if let Some(id) = self.token(store, pattern)? {
            return Ok(id);
        }
        let mask = self.read_key(store, pattern, WHOLE)?;
        let kind = self.kind_number(pattern);
        self.index(store, kind, mask)?;
        self.group(store, pattern, kind, mask)
    }

    /// The entry of a token, made if need be. A term that is not ground has none.
    pub fn token(&mut self, store: &mut Store, term: Cell) -> Result<Option<Id>> {
        self.key.clear();
        if let Some(callable) = term.as_callable() {
            for index in 0..callable.arity() {
                self.key.add(store, callable.arg(index))?;
            }
        } else {
            self.key.add(store, term)?;
        }
        if !self.key.variables.is_empty() {
            return Ok(None);
        }
        let kind = self.kind_number(term);
        let token = match self.look_up(kind, WHOLE) {
            Ok(token) => return Ok(Some(token)),
            Err(hash) => self.insert(hash, kind, WHOLE),
        };
        for index in 0..self.kinds[kind as usize].masks.len() {
            let Kind { masks, all, .. } = &self.kinds[kind as usize];
            let group = match (masks[index], *all) {
                (0, Some(all)) => all,
                (mask, _) => self.group(store, term, kind, mask)?,
            };
            self.entries[token as usize].links.push(Link { group, position: 0 });
        }
        Ok(Some(token))
    }

    fn group(&mut self, store: &mut Store, term: Cell, kind: u32, mask: Mask) -> Result<Id> {
        self.read_key(store, term, mask)?;
        let group = self.look_up(kind, mask).unwrap_or_else(|hash| self.insert(hash, kind, mask));
        if mask == 0 {
            self.kinds[kind as usize].all = Some(group);
        }
        Ok(group)
    }

    /// Gives a kind its groups for a mask, and says whether it had none before.
    fn index(&mut self, store: &mut Store, kind: u32, mask: Mask) -> Result<bool> {
        let masks = &mut self.kinds[kind as usize].masks;
        if masks.contains(&mask) {
            return Ok(false);
        }
        let index = masks.len();
        masks.push(mask);
        for token in 0..self.entries.len() as Id {
            if self.is_token(token) && self.kind(token) == kind as usize {
                let mark = store.heap_mark();
                let term = self.term(store, token);
                let group = self.group(store, term, kind, mask)?;
                store.discard_terms_since(mark);
                self.entries[token as usize].links.push(Link { group, position: 0 });
                if self.counts[token as usize] > 0 {
                    self.join(token, index, group);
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
                return Err(is_variable(store));
            }
            return self.key.add(store, term).map(|()| WHOLE);
        };
        let (mut mask, mut is_whole) = (0, true);
        for (index, arg) in compound.args().enumerate() {
            let length = self.key.tokens.len();
            if wanted & bit_of(index) != 0 && !arg.is_var() {
                self.key.add(store, arg)?;
                if self.key.variables.is_empty() {
                    mask |= bit_of(index);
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
    fn look_up(&self, kind: u32, mask: Mask) -> std::result::Result<Id, u64> {
        let words = &self.key.tokens;
        let hash = hash_of(kind, mask, words);
        let is_same = |&id: &Id| {
            let entry = &self.entries[id as usize];
            // Keys are too short for a call of `memcmp` to pay.
            (entry.kind, entry.mask, entry.words.len()) == (kind, mask, words.len())
                && entry.words.iter().zip(words).all(|(a, b)| a == b)
        };
        self.table.find(hash, is_same).copied().ok_or(hash)
    }

    /// Makes the entry for the key, whose words change places with its empty list.
    #[inline(always)]
    fn insert(&mut self, hash: u64, kind: u32, mask: Mask) -> Id {
        let id = self.allocate(kind, mask);
        let words = &mut self.entries[id as usize].words;
        self.words = self.words + self.key.tokens.capacity() - words.capacity();
        std::mem::swap(words, &mut self.key.tokens);
        self.table.insert_unique(hash, id, |&id| self.entries[id as usize].hash());
        id
    }

    pub(super) fn enter(&mut self, id: Id) {
        let hash = |&id: &Id| self.entries[id as usize].hash();
        self.table.insert_unique(hash(&id), id, hash);
    }

    #[inline(always)]
    fn kind_number(&mut self, term: Cell) -> u32 {
        let functor = term.as_callable().map(|term| term.functor());
        let known = self.kind_numbers.get(&functor.map_or(0, Functor::header_bits)).copied();
        known.unwrap_or_else(|| self.add_kind(functor))
    }

    #[cold]
    fn add_kind(&mut self, functor: Option<Functor>) -> u32 {
        let number = self.kinds.len() as u32;
        self.kinds.push(Kind { functor, masks: Vec::new(), all: None });
        self.kind_numbers.insert(functor.map_or(0, Functor::header_bits), number);
        number
    }

    pub fn term(&mut self, store: &mut Store, token: Id) -> Cell {
        let entry = &self.entries[token as usize];
        let mut words = &entry.words[..];
        let Some(Functor { name, arity }) = self.kinds[entry.kind as usize].functor else {
            return self.key.take(store, &mut words);
        };
        let args: Vec<Cell> = (0..arity).map(|_| self.key.take(store, &mut words)).collect();
        store.compound(name, &args)
    }

    /// Unifies a pattern with a token of the entry that [`Self::find`] has given for it.
    #[inline(always)]
    pub fn unify(&mut self, store: &mut Store, pattern: Cell, token: Id) -> bool {
        let Some(pattern) = pattern.as_compound() else { return true };
        let mut words = &self.entries[token as usize].words[..];
        for index in 0..pattern.arity() {
            let (arg, value) = (pattern.arg(index), self.key.take(store, &mut words));
            if arg != value && !store.unify(arg, value) {
                return false;
            }
        }
        true
    }

    /// Whether [`Self::unify`] is sure to succeed for a pattern, with any token of its entry.
    pub fn matches_all(&self, store: &Store, pattern: Cell, entry: Id) -> bool {
        let mask = self.entries[entry as usize].mask;
        let Some(pattern) = pattern.as_compound() else { return true };
        let mut open = pattern.args().enumerate().filter(|&(index, _)| mask & bit_of(index) == 0);
        let mut seen = Vec::new();
        open.all(|(_, arg)| {
            let is_free = arg.is_var() && store.attributes(arg).is_none() && !seen.contains(&arg);
            seen.push(arg);
            is_free
        })
    }
}

impl Entry {
    fn hash(&self) -> u64 {
        hash_of(self.kind, self.mask, &self.words)
    }
}
