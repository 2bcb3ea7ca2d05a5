//! Atoms, and the table that gives each text one index.
//!
//! An atom is *pinned* if anything but a term of the runtime may hold it. The others are freed once no such term
//! does, and their indexes are used again.

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};
use std::hash::BuildHasher;
use std::sync::Arc;

/// An interned text. It means something only beside the [`Atoms`] that made it, but for the
/// constants in [`names`], which every table shares.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Serialize, Deserialize)]
pub struct Atom(u32);

impl Atom {
    #[inline]
    pub const fn from_index(index: u32) -> Self {
        Self(index)
    }

    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }
}

/// The atoms of one engine.
#[derive(Clone)]
pub struct Atoms {
    texts: Vec<Arc<str>>,
    /// Each atom that is not reserved, with the hash of its text, so that growing the table reads no text.
    indexes: HashTable<(u32, Atom)>,
    /// The atoms of one ASCII character that have been made.
    characters: [Option<Atom>; 128],
    /// The atoms that no text of a program leads to. See [`Self::intern_reserved`].
    reserved: FxHashMap<Arc<str>, Atom>,
    pinned: Vec<bool>,
    ascii: Vec<bool>,
    free: Vec<Atom>,
    /// While this is above zero, no atom is freed.
    holds: u32,
    bytes: usize,
}

impl Default for Atoms {
    fn default() -> Self {
        let mut atoms = Self {
            texts: Vec::new(),
            indexes: HashTable::with_capacity(1024),
            characters: [None; 128],
            reserved: FxHashMap::default(),
            pinned: Vec::new(),
            ascii: Vec::new(),
            free: Vec::new(),
            holds: 0,
            bytes: 0,
        };

        for text in names::TEXTS {
            atoms.intern_system(text);
        }
        atoms
    }
}

impl Atoms {
    /// What an atom costs in the two tables, beyond its text.
    const OVERHEAD: usize = 64;

    /// The names with a `$` that programs share with the system, as data.
    const SHARED_NAMES: [&str; 5] = ["$", "$VAR", "$stream", "$stream_position", "$portrayed"];

    /// The atom with this text, pinned.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Atom {
        let atom = self.intern_unpinned(text);
        self.pin(atom);
        atom
    }

    #[inline]
    pub fn pin(&mut self, atom: Atom) {
        self.pinned[atom.0 as usize] = true;
    }

    /// The atom with this text, to be put in a term of the runtime at once.
    #[inline]
    pub fn intern_unpinned(&mut self, text: &str) -> Atom {
        match *text.as_bytes() {
            [byte] if let Some(atom) = self.characters[usize::from(byte & 127)] => atom,
            _ => self.intern_by_hash(text),
        }
    }

    fn intern_by_hash(&mut self, text: &str) -> Atom {
        let hash = hash_of(text);
        self.find_by_hash(text, hash).unwrap_or_else(|| {
            let atom = self.add(text);
            self.indexes.insert_unique(widened(hash), (hash, atom), |&(hash, _)| widened(hash));
            if let &[byte] = text.as_bytes() {
                self.characters[usize::from(byte)] = Some(atom);
                self.pin(atom);
            }
            atom
        })
    }

    #[inline]
    fn find_by_hash(&self, text: &str, hash: u32) -> Option<Atom> {
        let found =
            self.indexes.find(widened(hash), |&(own, atom)| own == hash && self.text(atom) == text);
        found.map(|&(_, atom)| atom)
    }

    /// An atom that differs from the one that [`Self::intern`] gives for the same text. Reading and
    /// converting text never give it, so a program cannot name what the system calls by it.
    pub fn intern_reserved(&mut self, text: &str) -> Atom {
        self.reserved.get(text).copied().unwrap_or_else(|| {
            let atom = self.add(text);
            self.reserved.insert(self.shared_text(atom), atom);
            self.pin(atom);
            atom
        })
    }

    /// A name as the system's own code means it: reserved if it starts with `$`.
    pub fn intern_system(&mut self, text: &str) -> Atom {
        if text.starts_with('$') && !Self::SHARED_NAMES.contains(&text) {
            self.intern_reserved(text)
        } else {
            self.intern(text)
        }
    }

    /// Names lists as SWI-Prolog does: a cell is `'[|]'/2`, and no text leads to `[]`. So `'.'` and `'[]'`
    /// become atoms like any other. Nothing may have been read yet.
    pub fn use_swi_list_names(&mut self) {
        self.indexes.retain(|&mut (_, atom)| !matches!(atom, names::NIL | names::DOT));
        self.characters[usize::from(b'.')] = None;
        self.texts[names::DOT.0 as usize] = "[|]".into();
        let hash = hash_of("[|]");
        self.indexes.insert_unique(widened(hash), (hash, names::DOT), |&(hash, _)| widened(hash));
    }

    pub fn is_reserved(&self, atom: Atom) -> bool {
        self.reserved.get(self.text(atom)) == Some(&atom)
    }

    fn add(&mut self, text: &str) -> Atom {
        self.bytes += text.len() + Self::OVERHEAD;
        if let Some(atom) = self.free.pop() {
            (self.texts[atom.0 as usize], self.pinned[atom.0 as usize]) = (text.into(), false);
            self.ascii[atom.0 as usize] = text.is_ascii();
            return atom;
        }
        self.texts.push(text.into());
        self.pinned.push(false);
        self.ascii.push(text.is_ascii());
        Atom(self.texts.len() as u32 - 1)
    }

    /// Keeps every atom until the matching [`Self::release`].
    pub fn hold(&mut self) {
        self.holds += 1;
    }

    pub fn release(&mut self) {
        self.holds -= 1;
    }

    pub fn may_collect(&self) -> bool {
        self.holds == 0
    }

    /// Frees the atoms that are neither pinned nor live.
    pub fn sweep(&mut self, is_live: impl Fn(Atom) -> bool) {
        let (nothing, first) = (self.shared_text(names::EMPTY), self.free.len());
        for atom in (0..self.texts.len() as u32).rev().map(Atom) {
            if !self.pinned[atom.0 as usize] && !is_live(atom) {
                let text = std::mem::replace(&mut self.texts[atom.0 as usize], nothing.clone());
                self.bytes -= text.len() + Self::OVERHEAD;
                self.free.push(atom);
            }
        }
        let pinned = &mut self.pinned;
        self.indexes.retain(|&mut (_, atom)| pinned[atom.0 as usize] || is_live(atom));
        // So that the next sweep passes them.
        self.free[first..].iter().for_each(|atom| pinned[atom.0 as usize] = true);
    }

    /// How many atoms there are.
    pub fn count(&self) -> usize {
        self.texts.len() - self.free.len()
    }

    pub fn find_reserved(&self, text: &str) -> Option<Atom> {
        self.reserved.get(text).copied()
    }

    /// The atom with this text, if there is one already.
    pub fn find(&self, text: &str) -> Option<Atom> {
        self.find_by_hash(text, hash_of(text))
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &str {
        &self.texts[atom.0 as usize]
    }

    /// The text, if each of its characters is one byte. It takes constant time.
    #[inline]
    pub fn ascii_text(&self, atom: Atom) -> Option<&str> {
        self.ascii[atom.0 as usize].then(|| self.text(atom))
    }

    /// The text as a handle that does not borrow the table.
    pub fn shared_text(&self, atom: Atom) -> Arc<str> {
        self.texts[atom.0 as usize].clone()
    }

    /// Every text, in the order of the indexes.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }

    /// The memory that the table holds, roughly.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

#[inline]
fn hash_of(text: &str) -> u32 {
    FxBuildHasher.hash_one(text) as u32
}

/// A short hash for a `HashTable`, which takes some bits from each end.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

macro_rules! well_known {
    ($($name:ident = $text:literal,)*) => {
        /// Atoms that have the same index in every table, so that code can match on them.
        pub mod names {
            use super::Atom;

            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($name,)* }

            $(pub const $name: Atom = Atom(Index::$name as u32);)*

            pub(super) const TEXTS: &[&str] = &[$($text,)*];
        }
    };
}

well_known! {
    NIL = "[]",
    DOT = ".",
    CURLY = "{}",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    ARROW = "->",
    SOFT_ARROW = "*->",
    NECK = ":-",
    QUERY = "?-",
    DCG_ARROW = "-->",
    NOT_PROVABLE = "\\+",
    CUT = "!",
    COLON = ":",
    CARET = "^",
    TRUE = "true",
    FALSE = "false",
    FAIL = "fail",
    OTHERWISE = "otherwise",
    CALL = "call",
    CATCH = "catch",
    THROW = "throw",
    FINDALL = "findall",
    FORALL = "forall",
    ONCE = "once",
    IGNORE = "ignore",
    NOT = "not",
    LOLLI = "-<>",
    IMPLIES = "=>",
    WITH = "&",
    NEXT = "@",
    ALWAYS = "#",
    BACKSLASH = "\\",
    ERASE = "erase",
    TOP = "top",
    UNIFY = "=",
    NOT_UNIFY = "\\=",
    IDENTICAL = "==",
    NOT_IDENTICAL = "\\==",
    IS = "is",
    LESS = "<",
    GREATER = ">",
    LESS_EQUAL = "=<",
    GREATER_EQUAL = ">=",
    EQUAL = "=:=",
    NOT_EQUAL = "=\\=",
    PLUS = "+",
    MINUS = "-",
    STAR = "*",
    SLASH = "/",
    DOUBLE_SLASH = "//",
    VAR = "var",
    NONVAR = "nonvar",
    ATOM = "atom",
    NUMBER = "number",
    ATOMIC = "atomic",
    COMPOUND = "compound",
    CALLABLE = "callable",
    INTEGER = "integer",
    FLOAT = "float",
    FUNCTOR = "functor",
    ARG = "arg",
    ERROR = "error",
    USER = "user",
    SYSTEM = "system",
    END_OF_FILE = "end_of_file",
    NUMBERED_VAR = "$VAR",
    STREAM = "$stream",
    GET_CHOICE = "$choice",
    QUERY_HEAD = "$query",
    CUT_TO = "$cut",
    TERM_EXPANSION = "term_expansion",
    GOAL_EXPANSION = "goal_expansion",
    GOAL = "$goal",
    CLOSURE = "$closure",

    EMPTY = "",
    UNSET = "$unset",
    IN_MODULE = "$in",
    MODE = "mode",
    ASSIGN = ":=",
    EXISTS = "exists",
    DOLLAR = "$",
    DICT = "$dict",
    DICT_VALUE = "$dict_value",
    DICT_DOT = "$dot",
    NO_ARGUMENTS = "$no_arguments",
    ENTRY = "$entry",
    SCOPE = "$scope",
    SEARCH = "$search",
    BODY = "$body",
    LAMBDA = ">>",
    COMPARE = "compare",
    ATT = "att",
    THREAD_LOCAL = "thread_local",
}
