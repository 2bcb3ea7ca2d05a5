//! The keys of terms, and which of them an index uses.

use tllp_store::{Cell, Node, Tag};

/// How many leading arguments can be indexed.
pub const INDEXED_ARGS: usize = 16;
/// How many nodes a ground compound may have, for all of them to go into its key.
const MAX_DEEP_NODES: u32 = 24;

/// The key of a variable, and of the chain of entries that have one.
pub const OPEN: u64 = 0;

#[inline]
pub fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1
}

/// The keys of one argument.
#[derive(Clone, Copy, Default)]
pub struct Keys {
    /// From its principal functor.
    pub shallow: u64,
    /// From all of it, if it is ground and small.
    pub deep: u64,
}

impl Keys {
    #[inline(always)]
    pub fn of(term: Node) -> Self {
        term.immediate().map_or_else(|| Self::of_other(term), Self::of_immediate)
    }

    fn of_other(term: Node) -> Self {
        Self {
            shallow: shallow_key(term),
            deep: deep_key(term, &mut { MAX_DEEP_NODES }).unwrap_or(OPEN),
        }
    }

    #[inline(always)]
    fn of_immediate(cell: Cell) -> Self {
        // Bit 1 keeps the integer 0 from being `OPEN`.
        Self { shallow: cell.bits() | 2, deep: cell.bits() | 2 }
    }
}

/// Two terms with different shallow keys, neither [`OPEN`], do not unify.
#[inline(always)]
pub fn shallow_key(term: Node) -> u64 {
    match term.immediate() {
        Some(cell) => Keys::of_immediate(cell).shallow,
        None if term.tag() == Tag::Ref => OPEN,
        None => shallow_key_of_object(term),
    }
}

fn shallow_key_of_object(term: Node) -> u64 {
    match term.number_words() {
        [] => term.key_bits(),
        words => words.iter().fold(1, |hash, &word| mix(hash, word)),
    }
}

/// Whether the principal functors of two terms allow them to unify.
#[inline(always)]
pub fn may_unify(arg: Cell, own: Node) -> bool {
    let wanted = shallow_key(Node::on_heap(arg));
    wanted == OPEN || [OPEN, wanted].contains(&shallow_key(own))
}

fn deep_key(term: Node, nodes: &mut u32) -> Option<u64> {
    *nodes = nodes.checked_sub(1)?;
    let own = Some(shallow_key(term)).filter(|&key| key != OPEN)?;
    term.args().try_fold(own, |hash, arg| Some(mix(hash, deep_key(arg, nodes)?)))
}

/// Which keys an index uses: bit `i` takes argument `i`, and bit `16 + i` makes that its deep key.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Selector(u32);

impl Selector {
    pub const NOTHING: Self = Self(0);

    /// The selector for the arguments that a call binds, among those that are `useful`, with the
    /// call's key under it.
    #[inline(always)]
    pub fn of_call(args: &[Cell], useful: impl Fn(usize, bool) -> bool) -> (Self, u64) {
        let (mut bits, mut key) = (0, 1);
        for (index, &arg) in args.iter().take(INDEXED_ARGS).enumerate() {
            let arg = arg.deref();
            let keys = match arg.tag() {
                _ if arg.is_immediate() => Keys::of_immediate(arg),
                Tag::Ref => continue,
                _ => Keys::of(Node::on_heap(arg)),
            };
            if keys.deep != keys.shallow && keys.deep != OPEN && useful(index, true) {
                (bits, key) = (bits | 0x1_0001 << index, mix(key, keys.deep));
            } else if useful(index, false) {
                (bits, key) = (bits | 1 << index, mix(key, keys.shallow));
            }
        }
        (Self(bits), key)
    }

    /// [`Self::of_call`], if each argument is immediate or unbound and all are useful.
    #[inline(always)]
    pub fn of_immediates(args: &[Cell]) -> Option<(Self, u64)> {
        let (mut bits, mut key, mut bit) = (0, 1, 1);
        for arg in args.iter().map(|arg| arg.deref()) {
            if arg.is_immediate() {
                (bits, key) = (bits | bit, mix(key, Keys::of_immediate(arg).shallow));
            } else if arg.tag() != Tag::Ref {
                return None;
            }
            bit <<= 1;
        }
        Some((Self(bits), key))
    }

    /// The key of an entry, or of a call that binds at least these arguments.
    #[inline]
    pub fn key(self, keys: impl Fn(usize) -> Keys) -> u64 {
        let (mut args, mut hash) = (self.0 & 0xffff, 1);
        while args != 0 {
            let index = args.trailing_zeros();
            let keys = keys(index as usize);
            let key = if self.0 >> (16 + index) & 1 == 1 { keys.deep } else { keys.shallow };
            if key == OPEN {
                return OPEN;
            }
            (args, hash) = (args & (args - 1), mix(hash, key));
        }
        hash
    }

    /// How well an index with this selector serves a call with `wanted`, if it does at all.
    pub fn fitness(self, wanted: Self) -> Option<u32> {
        (self.0 & !wanted.0 == 0).then_some(self.0.count_ones())
    }
}

/// How many entries have no shallow key, and no deep one, for each argument.
#[derive(Default)]
pub struct OpenCounts([[u32; 2]; INDEXED_ARGS]);

impl OpenCounts {
    #[inline]
    pub fn update(&mut self, index: usize, keys: Keys, change: i32) {
        for (count, key) in self.0[index].iter_mut().zip([keys.shallow, keys.deep]) {
            *count = count.wrapping_add_signed(if key == OPEN { change } else { 0 });
        }
    }

    /// A key that most entries lack would put them all in the open chain.
    #[inline]
    pub fn is_useful(&self, index: usize, deep: bool, entries: usize) -> bool {
        2 * self.0[index][usize::from(deep)] as usize <= entries
    }
}
