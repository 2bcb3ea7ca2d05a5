//! Looking at a term: its kind, and the parts of a compound.

use super::{BoxKind, Cell, Functor, Tag};
use std::ops::Range;
use tllp_frontend::Atom;

/// What a term is, after dereferencing.
#[derive(Clone, Copy, Debug)]
pub enum View {
    Var(Cell),
    Int(i64),
    Atom(Atom),
    Float(f64),
    /// A big integer or a fraction: see [`crate::Number::of`].
    Big(Cell),
    /// See [`Cell::as_string`].
    String(Cell),
    Compound(Compound),
}

/// A structure or a list cell.
#[derive(Clone, Copy, Debug)]
pub struct Compound {
    functor: Functor,
    args: *mut Cell,
}

impl Cell {
    #[inline(always)]
    pub fn view(self) -> View {
        let cell = self.deref();
        match cell.tag() {
            Tag::Int => View::Int(cell.int_value()),
            Tag::Ref => View::Var(cell),
            Tag::String => View::String(cell),
            Tag::Atom => View::Atom(Atom::from_index((cell.bits() >> Self::ATOM_SHIFT) as u32)),
            Tag::Float => View::Float(f64::from_bits(cell.word(1).bits())),
            Tag::Big => View::Big(cell),
            Tag::List => View::Compound(Compound { functor: Functor::LIST, args: cell.address() }),
            Tag::Struct => View::Compound(Compound {
                functor: cell.word(0).header_functor(),
                args: cell.address().wrapping_add(1),
            }),
        }
    }

    #[inline]
    pub fn is_var(self) -> bool {
        self.deref().tag() == Tag::Ref
    }

    /// Whether the term is an integer of any size.
    #[inline]
    pub fn is_integer(self) -> bool {
        let cell = self.deref();
        cell.tag() == Tag::Int || cell.tag() == Tag::Big && cell.unbox().0 != BoxKind::Rational
    }

    #[inline]
    pub fn as_int(self) -> Option<i64> {
        if let View::Int(value) = self.view() { Some(value) } else { None }
    }

    #[inline]
    pub fn as_atom(self) -> Option<Atom> {
        if let View::Atom(atom) = self.view() { Some(atom) } else { None }
    }

    #[inline]
    pub fn as_compound(self) -> Option<Compound> {
        if let View::Compound(compound) = self.view() { Some(compound) } else { None }
    }

    /// An atom or compound term, with an atom seen as having no arguments.
    #[inline]
    pub fn as_callable(self) -> Option<Compound> {
        match self.view() {
            View::Compound(compound) => Some(compound),
            View::Atom(name) => {
                Some(Compound { functor: Functor::new(name, 0), args: std::ptr::dangling_mut() })
            }
            _ => None,
        }
    }

    /// The dereferenced arguments, if the term is `name/N`.
    #[inline]
    pub fn args_of<const N: usize>(self, name: Atom) -> Option<[Cell; N]> {
        let compound = self.as_compound().filter(|it| it.functor == Functor::new(name, N))?;
        Some(std::array::from_fn(|index| compound.arg(index)))
    }

    /// Which words of a dereferenced term are arguments, if it is a compound.
    #[inline(always)]
    pub(super) fn argument_words(self) -> Option<Range<usize>> {
        match self.tag() {
            Tag::List => Some(0..2),
            Tag::Struct => Some(1..1 + self.word(0).header_words()),
            _ => None,
        }
    }

    /// The arguments of a dereferenced term, not dereferenced themselves.
    #[inline(always)]
    pub fn arguments(self) -> impl ExactSizeIterator<Item = Cell> + Clone {
        let words = self.argument_words().unwrap_or_default();
        words.map(move |index| self.word(index))
    }

    /// The dereferenced head and tail of a list cell.
    #[inline]
    pub fn as_cons(self) -> Option<(Cell, Cell)> {
        let cell = self.deref();
        (cell.tag() == Tag::List).then(|| (cell.word(0).deref(), cell.word(1).deref()))
    }
}

impl Compound {
    #[inline]
    pub fn functor(self) -> Functor {
        self.functor
    }

    #[inline]
    pub fn name(self) -> Atom {
        self.functor.name
    }

    #[inline]
    pub fn arity(self) -> usize {
        self.functor.arity as usize
    }

    /// The dereferenced argument at `index`, from 0.
    #[inline]
    pub fn arg(self, index: usize) -> Cell {
        // SAFETY: `arg_address` checks the index against the arity.
        unsafe { *self.arg_address(index) }.deref()
    }

    #[inline]
    pub fn args(self) -> impl ExactSizeIterator<Item = Cell> + DoubleEndedIterator + Clone {
        (0..self.arity()).map(move |index| self.arg(index))
    }

    #[inline]
    pub(crate) fn arg_address(self, index: usize) -> *mut Cell {
        assert!(index < self.arity());
        self.args.wrapping_add(index)
    }

    /// A number that tells this compound from every other, until the next collection.
    #[inline]
    pub fn identity(self) -> usize {
        self.args as usize
    }
}
