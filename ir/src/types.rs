//! What the compiler knows about a value.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::{BitAnd, BitOr, RangeInclusive, Sub};
use tllp_frontend::Atom;

/// The integers that need no box.
pub const SMALL_INTS: RangeInclusive<i64> = -(1 << 60)..=(1 << 60) - 1;

/// The set of things that a value may be.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct Type(u16);

/// The principal part of a term, by which clauses are told apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Serialize, Deserialize)]
pub enum Key {
    Int(i64),
    Atom(Atom),
    List,
    Struct(Atom, u32),
}

impl Type {
    pub const NONE: Type = Type(0);
    pub const INT: Type = Type(1);
    /// An unbound variable, dereferenced.
    pub const VAR: Type = Type(2);
    pub const LIST: Type = Type(4);
    pub const STRUCT: Type = Type(8);
    pub const ATOM: Type = Type(16);
    pub const FLOAT: Type = Type(32);
    /// A big integer or a fraction.
    pub const BIG: Type = Type(64);
    pub const STRING: Type = Type(128);
    /// A reference that has yet to be followed.
    pub const REF: Type = Type(256);

    pub const ANY: Type = Type(511);
    pub const DEREFERENCED: Type = Type(255);
    pub const NONVAR: Type = Type(255 - 2);
    pub const NUMBER: Type = Type(1 | 32 | 64);
    pub const ATOMIC: Type = Type(1 | 16 | 32 | 64 | 128);
    pub const COMPOUND: Type = Type(4 | 8);
    pub const CALLABLE: Type = Type(4 | 8 | 16);
    /// What is equal only to the same word.
    pub const IMMEDIATE: Type = Type(1 | 16);

    /// Whether every value of this type is also one of `other`.
    pub fn within(self, other: Type) -> bool {
        self - other == Type::NONE
    }

    pub fn meets(self, other: Type) -> bool {
        self & other != Type::NONE
    }

    /// What following references leaves.
    pub fn dereferenced(self) -> Type {
        if self.meets(Type::REF) { Type::DEREFERENCED } else { self }
    }

    /// What remains true once any variable may have been bound.
    pub fn after_binding(self) -> Type {
        if self.meets(Type::VAR) { Type::ANY } else { self }
    }

    /// The kinds in this type, one by one.
    pub fn kinds(self) -> impl Iterator<Item = Type> {
        (0..9).map(|bit| Type(1 << bit)).filter(move |&kind| self.meets(kind))
    }
}

impl BitOr for Type {
    type Output = Type;

    fn bitor(self, other: Type) -> Type {
        Type(self.0 | other.0)
    }
}

impl BitAnd for Type {
    type Output = Type;

    fn bitand(self, other: Type) -> Type {
        Type(self.0 & other.0)
    }
}

impl Sub for Type {
    type Output = Type;

    fn sub(self, other: Type) -> Type {
        Type(self.0 & !other.0)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const KINDS: [&str; 9] =
            ["int", "var", "list", "struct", "atom", "float", "big", "string", "ref"];
        f.write_str(match *self {
            Type::NONE => "none",
            Type::ANY => "any",
            Type::DEREFERENCED => "deref",
            Type::NONVAR => "nonvar",
            Type::NUMBER => "number",
            Type::ATOMIC => "atomic",
            _ => {
                let kinds = self.kinds().map(|kind| KINDS[kind.0.trailing_zeros() as usize]);
                return f.write_str(&kinds.collect::<Vec<_>>().join("|"));
            }
        })
    }
}

impl Key {
    /// The key of a compound term.
    pub fn compound(name: Atom, arity: usize) -> Key {
        if name == tllp_frontend::names::DOT && arity == 2 {
            return Key::List;
        }
        Key::Struct(name, arity as u32)
    }

    pub fn ty(self) -> Type {
        match self {
            Key::Int(_) => Type::INT,
            Key::Atom(_) => Type::ATOM,
            Key::List => Type::LIST,
            Key::Struct(..) => Type::STRUCT,
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Key::Int(_) | Key::Atom(_) => 0,
            Key::List => 2,
            Key::Struct(_, arity) => arity as usize,
        }
    }
}
