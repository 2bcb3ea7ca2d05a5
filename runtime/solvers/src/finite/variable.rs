//! Variables, and reading their domains.
//!
//! A domain is two bounds, which are both members, and the *holes* between them. What the holes say of
//! values outside the bounds is stale, so moving a bound changes one field. The holes have four forms:
//!
//! | `BASE` | `HOLES` | Meaning |
//! |---|---|---|
//! | `NONE` | `NONE` | There are none |
//! | An integer | An integer | A bit for each value from `BASE` on, set for a member |
//! | An integer | A node | Several such words |
//! | `NONE` | A node | The first and last value of each gap, for a domain too wide for bits |

use super::bits::{MAX_BIT_SET, WINDOW, ones, runs};
use super::{Domain, Int, Span, Word};

/// What the caller knows the variable by, or `NONE` for one that stands for part of a constraint.
pub(super) const OWNER: usize = 0;
pub(super) const MIN: usize = 1;
pub(super) const MAX: usize = 2;
pub(super) const BASE: usize = 3;
pub(super) const HOLES: usize = 4;
/// The lists of the propagators that wait for a value, for a bound to move and for any change.
pub(super) const ON_VALUE: usize = 5;
pub(super) const ON_BOUNDS: usize = 6;
pub(super) const ON_DOMAIN: usize = 7;
/// How often it has changed in one propagation while infinite.
pub(super) const MOVES: usize = 8;
const FIELDS: usize = 9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Var<W>(pub(super) W);

impl<W: Word> Var<W> {
    /// A variable without holes. The bounds are integers or `NONE`.
    pub fn new(heap: &mut W::Heap, owner: W, min: W, max: W) -> Self {
        let mut fields = [W::NONE; FIELDS];
        (fields[OWNER], fields[MIN], fields[MAX]) = (owner, min, max);
        fields[MOVES] = W::small(0);
        Var(W::node(heap, &fields))
    }

    #[inline(always)]
    pub fn from_word(word: W) -> Option<Self> {
        (word.fields() == FIELDS).then_some(Var(word))
    }

    pub fn word(self) -> W {
        self.0
    }

    pub fn owner(self) -> W {
        self.0.get(OWNER)
    }

    pub fn set_owner(self, heap: &mut W::Heap, owner: W) {
        self.0.set(heap, OWNER, owner);
    }

    #[inline]
    pub fn low(self) -> Int {
        Int::read(self.0.get(MIN), Int::Inf)
    }

    #[inline]
    pub fn high(self) -> Int {
        Int::read(self.0.get(MAX), Int::Sup)
    }

    /// The words of the two bounds.
    #[inline(always)]
    pub fn bound_words(self) -> [W; 2] {
        [self.0.get(MIN), self.0.get(MAX)]
    }

    #[inline]
    pub fn span(self) -> Span {
        Span { low: self.low(), high: self.high() }
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        !self.bound_words().contains(&W::NONE)
    }

    #[inline(always)]
    pub fn is_fixed(self) -> bool {
        let [min, max] = self.bound_words();
        if min.is_small() { min == max } else { self.low() == self.high() }
    }

    #[inline]
    pub fn value(self) -> Option<Int> {
        self.is_fixed().then(|| self.low())
    }

    #[inline(always)]
    pub(super) fn has_holes(self) -> bool {
        self.0.get(HOLES) != W::NONE
    }

    #[inline]
    pub(super) fn contains(self, value: &Int) -> bool {
        match *value {
            Int::Small(value) if self.is_small() => self.has(value),
            _ => self.low() <= *value && *value <= self.high() && self.gap_around(value).is_none(),
        }
    }

    #[inline]
    pub fn size(self) -> Int {
        if self.is_small() { self.count().into() } else { self.domain().size() }
    }

    pub fn domain(self) -> Domain {
        let span = Domain::from(self.span());
        if !self.has_holes() {
            return span;
        }
        if self.0.get(BASE).is_small() {
            let windows = (self.min()..=self.max()).step_by(WINDOW as usize);
            return windows.flat_map(|from| runs(from, self.window(from))).collect();
        }
        let gaps: Domain = (0..self.0.get(HOLES).fields() / 2).map(|at| self.gap(at)).collect();
        span.intersection(&gaps.complement())
    }

    /// Whether the two have a value in common.
    pub(super) fn meets(self, other: Self) -> bool {
        if self.is_small() && other.is_small() {
            let (from, to) = (self.min().max(other.min()), self.max().min(other.max()));
            if to - from < MAX_BIT_SET {
                let mut windows = (from..=to).step_by(WINDOW as usize);
                return windows.any(|from| self.window(from) & other.window(from) != 0);
            }
        }
        !self.domain().intersection(&other.domain()).is_empty()
    }

    fn gap(self, index: usize) -> Span {
        let gaps = self.0.get(HOLES);
        Span { low: Int::of(gaps.get(2 * index)), high: Int::of(gaps.get(2 * index + 1)) }
    }

    /// The gap that holds a value, where the holes are not bits.
    pub(super) fn gap_around(self, value: &Int) -> Option<Span> {
        let (mut first, mut end) = (0, self.0.get(HOLES).fields() / 2);
        while first < end {
            let middle = first.midpoint(end);
            let gap = self.gap(middle);
            if *value < gap.low {
                end = middle;
            } else if *value > gap.high {
                first = middle + 1;
            } else {
                return Some(gap);
            }
        }
        None
    }

    /// Whether both bounds are small words.
    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.0.get(MIN).is_small() && self.0.get(MAX).is_small()
    }
}

/// For variables that are small.
impl<W: Word> Var<W> {
    #[inline(always)]
    pub(super) fn min(self) -> i64 {
        self.0.get(MIN).value()
    }

    #[inline(always)]
    pub(super) fn max(self) -> i64 {
        self.0.get(MAX).value()
    }

    #[inline(always)]
    pub(super) fn has(self, value: i64) -> bool {
        let holes = self.0.get(HOLES);
        if value < self.min() || value > self.max() {
            false
        } else if holes.is_small() {
            holes.value() >> (value - self.0.get(BASE).value()) & 1 != 0
        } else {
            holes == W::NONE || self.wide_window(value, 1) != 0
        }
    }

    /// A bit for each of [`WINDOW`] values, set for a member.
    #[inline(always)]
    pub(super) fn window(self, from: i64) -> u64 {
        let (first, last) = (self.min().max(from), self.max().min(from + WINDOW - 1));
        if first > last {
            return 0;
        }
        let (holes, count) = (self.0.get(HOLES), last - first + 1);
        let bits = if holes.is_small() {
            holes.value() as u64 >> (first - self.0.get(BASE).value()) & ones(count)
        } else if holes == W::NONE {
            ones(count)
        } else {
            self.wide_window(first, count)
        };
        bits << (first - from)
    }

    /// The bits of `count` values within the bounds, where the holes are a node.
    fn wide_window(self, from: i64, count: i64) -> u64 {
        let (base, words) = (self.0.get(BASE), self.0.get(HOLES));
        if !base.is_small() {
            let members = (0..count).filter(|at| self.gap_around(&(from + at).into()).is_none());
            return members.fold(0, |bits, at| bits | 1 << at);
        }
        let offset = (from - base.value()) as usize;
        let (index, shift) = (offset / WINDOW as usize, (offset % WINDOW as usize) as i64);
        let mut bits = words.get(index).value() as u64 >> shift;
        if shift + count > WINDOW {
            bits |= (words.get(index + 1).value() as u64) << (WINDOW - shift);
        }
        bits & ones(count)
    }

    /// The least member from `value` on, which is within the bounds.
    #[inline(always)]
    pub(super) fn next_member(self, value: i64) -> i64 {
        let holes = self.0.get(HOLES);
        if holes.is_small() {
            value
                + i64::from((holes.value() >> (value - self.0.get(BASE).value())).trailing_zeros())
        } else if holes == W::NONE {
            value
        } else {
            self.wide_next(value)
        }
    }

    /// The greatest member up to `value`, which is within the bounds.
    #[inline(always)]
    pub(super) fn previous_member(self, value: i64) -> i64 {
        let holes = self.0.get(HOLES);
        if holes.is_small() {
            let above = 63 - (value - self.0.get(BASE).value());
            value - i64::from((holes.value() << above).leading_zeros())
        } else if holes == W::NONE {
            value
        } else {
            self.wide_previous(value)
        }
    }

    fn wide_next(self, mut from: i64) -> i64 {
        if !self.0.get(BASE).is_small() {
            let gap = self.gap_around(&from.into());
            return gap.and_then(|gap| gap.high.plus(1).as_small()).unwrap_or(from);
        }
        loop {
            match self.wide_window(from, WINDOW.min(self.max() - from + 1)) {
                0 => from += WINDOW,
                bits => return from + i64::from(bits.trailing_zeros()),
            }
        }
    }

    fn wide_previous(self, mut to: i64) -> i64 {
        if !self.0.get(BASE).is_small() {
            let gap = self.gap_around(&to.into());
            return gap.and_then(|gap| gap.low.plus(-1).as_small()).unwrap_or(to);
        }
        loop {
            let from = self.min().max(to - WINDOW + 1);
            match self.wide_window(from, to - from + 1) {
                0 => to -= WINDOW,
                bits => return from + i64::from(bits.ilog2()),
            }
        }
    }

    /// The members in ascending order. It may be narrowed meanwhile.
    #[inline]
    pub(super) fn values(self) -> impl Iterator<Item = i64> {
        let mut from = self.min();
        std::iter::from_fn(move || {
            let value = (from <= self.max()).then(|| self.next_member(from.max(self.min())))?;
            from = value + 1;
            Some(value)
        })
    }

    #[inline(always)]
    fn count(self) -> i64 {
        let (min, max) = (self.min(), self.max());
        let members = |from| i64::from(self.window(from).count_ones());
        if !self.has_holes() {
            max - min + 1
        } else if max - min < WINDOW {
            members(min)
        } else if self.0.get(BASE).is_small() {
            (min..=max).step_by(WINDOW as usize).map(members).sum()
        } else {
            self.count_between_gaps()
        }
    }

    #[cold]
    fn count_between_gaps(self) -> i64 {
        if let Int::Small(size) = self.domain().size() { size } else { i64::MAX }
    }
}
