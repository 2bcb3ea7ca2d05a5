//! The tagged word that every term is made of.
//!
//! A cell with a pointer tag points at a well-formed object of its store: see the crate's opening. An
//! object other than a list cell starts with a *header*, which is no term. A header has the tag of an
//! atom, and one more bit that no atom has:
//!
//! | Bits | Header of a structure | Header of a box |
//! |---|---|---|
//! | 63 | 0 | 1 |
//! | 32 to 62 | The name | The [`BoxKind`] |
//! | 4 to 31 | The arity | How many raw words follow |
//! | 0 to 3 | `1100` | `1100` |

use serde::{Deserialize, Serialize};
use tllp_frontend::{Atom, names};
use tllp_ir::{Key, SMALL_INTS, Type};

/// The low three bits of a cell.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Tag {
    /// Zero, so that integers add and compare as they are, and an aligned address passes for one.
    Int = 0,
    /// Points at a cell. An unbound variable points at itself, and always lives on the heap.
    Ref = 1,
    /// Points at a head and a tail.
    List = 2,
    /// Points at a functor and its arguments.
    Struct = 3,
    Atom = 4,
    /// Points at a box header and the bits of an `f64`.
    Float = 5,
    /// Points at a box header and the digits of a big integer or a fraction.
    Big = 6,
    /// Points at a box header and the text of a string.
    String = 7,
}

/// What the raw words after a box header hold.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum BoxKind {
    Float,
    Positive,
    Negative,
    /// The numerator's signed length in words, the numerator, then the denominator.
    Rational,
    /// See `string.rs`.
    String,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[repr(transparent)]
pub struct Cell(u64);

/// A name and an arity.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Serialize, Deserialize)]
pub struct Functor {
    pub name: Atom,
    pub arity: u32,
}

impl Tag {
    /// The tag of a type of one kind.
    pub fn of(kind: Type) -> Tag {
        match kind {
            Type::INT => Tag::Int,
            Type::LIST => Tag::List,
            Type::STRUCT => Tag::Struct,
            Type::ATOM => Tag::Atom,
            Type::FLOAT => Tag::Float,
            Type::BIG => Tag::Big,
            Type::STRING => Tag::String,
            _ => Tag::Ref,
        }
    }

    /// The tags that a value of the type may have, a bit for each.
    pub fn set_of(ty: Type) -> u8 {
        ty.kinds().fold(0, |tags, kind| tags | 1 << Tag::of(kind) as u8)
    }
}

impl Functor {
    pub const LIST: Functor = Functor { name: names::DOT, arity: 2 };
    pub const MAX_ARITY: usize = (1 << 28) - 1;

    #[inline]
    pub const fn new(name: Atom, arity: usize) -> Self {
        Self { name, arity: arity as u32 }
    }

    /// The word that heads a structure with this functor.
    #[inline]
    pub const fn header_bits(self) -> u64 {
        (self.name.index() as u64) << Cell::NAME_SHIFT
            | (self.arity as u64) << Cell::ARITY_SHIFT
            | Cell::HEADER
    }

    /// The functor of a word that heads a structure.
    pub fn of_header(bits: u64) -> Option<Self> {
        Some(Cell(bits)).filter(|word| word.is_header()).map(Cell::header_functor)
    }
}

impl Cell {
    pub const TAG_BITS: u32 = 3;
    pub const TAG_MASK: u64 = 7;
    /// The bits of which an atom or a small integer has none.
    pub const POINTER_MASK: u64 = 3;
    /// Where a header has its arity, and its name.
    pub const ARITY_SHIFT: u32 = 4;
    pub const NAME_SHIFT: u32 = 32;
    pub const NIL: Cell = Cell::atom(names::NIL);
    /// Where an atom has its index.
    pub const ATOM_SHIFT: u32 = 4;
    /// The low bits of a header, and how many of them there are.
    pub const HEADER: u64 = 0b1100;
    pub const HEADER_MASK: u64 = 0b1111;
    const BOX_BIT: u64 = 1 << 63;
    /// The word before the bits of a float.
    pub const FLOAT_HEADER: u64 = Self::box_header(BoxKind::Float, 1).0;

    #[inline]
    pub const fn atom(atom: Atom) -> Self {
        Self((atom.index() as u64) << Self::ATOM_SHIFT | Tag::Atom as u64)
    }

    /// An integer known to be small, such as a length. `Store::integer` takes any.
    #[inline]
    pub const fn int(value: i64) -> Self {
        Self((value << Self::TAG_BITS) as u64)
    }

    #[inline]
    pub fn try_int(value: i64) -> Option<Self> {
        SMALL_INTS.contains(&value).then_some(Self::int(value))
    }

    #[inline]
    pub(crate) const fn header(functor: Functor) -> Self {
        Self(functor.header_bits())
    }

    /// The [`Self::key_bits`] of a term with the key.
    pub fn bits_of_key(key: Key) -> u64 {
        match key {
            Key::Int(value) => Self::int(value).0,
            Key::Atom(atom) => Self::atom(atom).0,
            Key::List => Functor::LIST.header_bits(),
            Key::Struct(name, arity) => Functor { name, arity }.header_bits(),
        }
    }

    /// What a switch on a dereferenced term compares: the header of a compound, or else the cell itself.
    #[inline(always)]
    pub fn key_bits(self) -> u64 {
        match self.tag() {
            Tag::List => Functor::LIST.header_bits(),
            Tag::Struct => self.word(0).0,
            _ => self.0,
        }
    }

    #[inline]
    pub(crate) const fn box_header(kind: BoxKind, words: usize) -> Self {
        Self(
            Self::BOX_BIT
                | (kind as u64) << Self::NAME_SHIFT
                | (words as u64) << Self::ARITY_SHIFT
                | Self::HEADER,
        )
    }

    #[inline]
    pub(crate) fn pointer(tag: Tag, address: *const Cell) -> Self {
        Self(address as u64 | tag as u64)
    }

    #[inline]
    pub(crate) const fn raw(bits: u64) -> Self {
        Self(bits)
    }

    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match self.0 & Self::TAG_MASK {
            0 => Tag::Int,
            1 => Tag::Ref,
            2 => Tag::List,
            3 => Tag::Struct,
            4 => Tag::Atom,
            5 => Tag::Float,
            6 => Tag::Big,
            _ => Tag::String,
        }
    }

    /// Whether the cell is a whole term: an atom or a small integer.
    #[inline]
    pub fn is_immediate(self) -> bool {
        self.0 & Self::POINTER_MASK == 0
    }

    #[inline]
    pub(crate) fn is_pointer(self) -> bool {
        !self.is_immediate()
    }

    #[inline]
    pub(crate) fn is_header(self) -> bool {
        self.0 & Self::HEADER_MASK == Self::HEADER
    }

    #[inline]
    pub(crate) fn address(self) -> *mut Cell {
        (self.0 & !Self::TAG_MASK) as *mut Cell
    }

    /// The word at `index` in the object that this cell points at.
    #[inline]
    pub(crate) fn word(self, index: usize) -> Cell {
        // SAFETY: the module's invariant; callers take `index` from the object's own shape.
        unsafe { *self.address().add(index) }
    }

    /// The value of a cell known to be a small integer. For any other it is arbitrary.
    #[inline]
    pub fn int_value(self) -> i64 {
        self.0 as i64 >> Self::TAG_BITS
    }

    /// The functor in a structure's header.
    #[inline]
    pub(crate) fn header_functor(self) -> Functor {
        Functor { name: Atom::from_index((self.0 >> 32) as u32), arity: self.0 as u32 >> 4 }
    }

    /// How many words follow a header, of either kind.
    #[inline]
    pub(crate) fn header_words(self) -> usize {
        (self.0 as u32 >> 4) as usize
    }

    /// How many raw words follow this cell: none unless it is a box header.
    #[inline]
    pub(crate) fn raw_words(self) -> usize {
        if self.is_header() && self.0 & Self::BOX_BIT != 0 { self.header_words() } else { 0 }
    }

    /// The contents of a float, a big number or a string.
    pub(crate) fn unbox<'a>(self) -> (BoxKind, &'a [u64]) {
        let header = self.word(0);
        let kind = match (header.0 & !Self::BOX_BIT) >> Self::NAME_SHIFT {
            0 => BoxKind::Float,
            1 => BoxKind::Positive,
            2 => BoxKind::Negative,
            3 => BoxKind::Rational,
            _ => BoxKind::String,
        };
        let first = self.address().wrapping_add(1).cast();
        // SAFETY: a box header gives the number of words that follow it.
        (kind, unsafe { std::slice::from_raw_parts(first, header.header_words()) })
    }

    /// Follows references, to an unbound variable or a non-variable.
    #[inline]
    #[allow(clippy::should_implement_trait, reason = "every Prolog machine calls it this")]
    pub fn deref(mut self) -> Cell {
        while self.tag() == Tag::Ref {
            // SAFETY: the module's invariant.
            let next = unsafe { *((self.0 - Tag::Ref as u64) as *const Cell) };
            if next == self {
                break;
            }
            self = next;
        }
        self
    }
}

impl From<Atom> for Cell {
    #[inline]
    fn from(atom: Atom) -> Self {
        Self::atom(atom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_one_word() {
        assert_eq!(size_of::<Cell>(), 8);
    }

    #[test]
    fn small_integers_end_where_the_tag_begins() {
        for value in [*SMALL_INTS.start(), -1, 0, *SMALL_INTS.end()] {
            assert_eq!(Cell::try_int(value).and_then(Cell::as_int), Some(value));
        }
        assert_eq!(Cell::try_int(SMALL_INTS.end() + 1), None);
    }
}
