//! The keys of terms, and which of them an index uses.

use super::Shape;
use tllp_store::{Cell, Node, Tag};

/// How many leading arguments can be indexed by their principal functors.
pub const INDEXED_ARGS: usize = 32;

/// The key of a variable, and of the chain of entries that have one.
pub const OPEN: u64 = 0;

/// The key of no arguments. Native code computes the keys of immediate ones as [`mix`] does.
pub const FIRST_KEY: u64 = 1;
pub const KEY_FACTOR: u64 = 0x2c1b_3c6d;

/// The last word is added as it is, so that neighbours on a board get neighbouring keys.
#[inline(always)]
pub fn mix(hash: u64, word: u64) -> u64 {
    hash.wrapping_mul(KEY_FACTOR).wrapping_add(word)
}

/// The key of a term's principal functor. Two terms with different ones unify only if one is a variable.
#[inline(always)]
pub fn principal_key(term: Node) -> u64 {
    match term.immediate() {
        Some(cell) => cell.bits(),
        None if term.tag() == Tag::Ref => OPEN,
        None => object_key(term),
    }
}

fn object_key(term: Node) -> u64 {
    match term.number_words() {
        [] => term.key_bits(),
        words => words.iter().fold(1, |hash, &word| mix(hash, word).rotate_left(29)),
    }
}

/// Whether the principal functors of two terms allow them to unify.
#[inline(always)]
pub fn may_unify(arg: Cell, own: Node) -> bool {
    let arg = Node::on_heap(arg);
    match (arg.immediate(), own.immediate()) {
        (Some(arg), Some(own)) => arg == own,
        _ => {
            arg.tag() == Tag::Ref
                || own.tag() == Tag::Ref
                || principal_key(arg) == principal_key(own)
        }
    }
}

/// A set of arguments, a bit for each.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Arguments(pub u32);

/// What a call binds.
#[derive(Clone, Copy)]
pub struct Call {
    pub bound: Arguments,
    /// Its key in an index on just those arguments.
    pub key: u64,
    /// Whether any argument is a compound term, which an index could look inside.
    pub is_deep: bool,
}

impl Call {
    /// Counts only the arguments that are `useful`.
    #[inline(always)]
    pub fn of(args: &[Cell], useful: Arguments) -> Self {
        let mut call =
            Self { bound: Arguments(0), key: FIRST_KEY, is_deep: args.len() > INDEXED_ARGS };
        for (index, &arg) in args.iter().take(INDEXED_ARGS).enumerate() {
            let arg = Node::on_heap(arg);
            if arg.tag() != Tag::Ref && useful.0 >> index & 1 == 1 {
                call.is_deep |= matches!(arg.tag(), Tag::Struct | Tag::List);
                (call.bound.0, call.key) =
                    (call.bound.0 | 1 << index, mix(call.key, principal_key(arg)));
            }
        }
        call
    }
}

impl Arguments {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    /// Those that are variables.
    #[inline]
    pub fn unbound<'a>(args: impl Iterator<Item = Node<'a>>) -> Self {
        Self(
            (0..INDEXED_ARGS)
                .zip(args)
                .fold(0, |bits, (index, arg)| bits | u32::from(arg.tag() == Tag::Ref) << index),
        )
    }

    #[inline]
    fn key<'a>(self, args: impl Iterator<Item = Node<'a>>) -> u64 {
        let (mut rest, mut hash) = (self.0, FIRST_KEY);
        for arg in args {
            match rest {
                0 => break,
                _ if rest & 1 == 0 => {}
                _ if arg.tag() == Tag::Ref => return OPEN,
                _ => hash = mix(hash, principal_key(arg)),
            }
            rest >>= 1;
        }
        hash
    }
}

/// What an index takes its keys from.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Selector {
    /// The principal functors of some arguments.
    Principal(Arguments),
    Deep(Box<Shape>),
}

impl Selector {
    /// The key of an entry or a call with these arguments.
    #[inline]
    pub fn key<'a>(&self, args: impl Iterator<Item = Node<'a>>) -> u64 {
        match self {
            Self::Principal(chosen) => chosen.key(args),
            Self::Deep(shape) => shape.key(args),
        }
    }

    #[inline(always)]
    pub fn is_on(&self, arguments: Arguments) -> bool {
        matches!(self, Self::Principal(own) if *own == arguments)
    }
}

/// How many entries have a variable for each argument.
#[derive(Default)]
pub struct OpenCounts {
    counts: [u32; INDEXED_ARGS],
    /// The arguments whose count is not zero.
    any: u32,
}

impl OpenCounts {
    #[inline]
    pub fn update(&mut self, Arguments(mut unbound): Arguments, change: i32) {
        while unbound != 0 {
            let index = unbound.trailing_zeros();
            let count = &mut self.counts[index as usize];
            *count = count.wrapping_add_signed(change);
            self.any = self.any & !(1 << index) | u32::from(*count > 0) << index;
            unbound &= unbound - 1;
        }
    }

    /// Whether an entry has a variable for one of these arguments.
    #[inline(always)]
    pub fn has_any(&self, arguments: Arguments) -> bool {
        self.any & arguments.0 != 0
    }

    /// The arguments that are worth a key. One that most entries lack would put them all in the open chain.
    #[inline(always)]
    pub fn useful(&self, entries: usize) -> Arguments {
        let (mut rest, mut useful) = (self.any, Arguments::ALL);
        while rest != 0 {
            let index = rest.trailing_zeros();
            useful.0 ^= u32::from(2 * self.counts[index as usize] as usize > entries) << index;
            rest &= rest - 1;
        }
        useful
    }
}
