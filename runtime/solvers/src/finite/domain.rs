//! Sets of integers as values: the general form, which every variable can be read as and narrowed to.

use super::Int;
use smallvec::{SmallVec, smallvec};

/// The integers from `low` to `high`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Span {
    pub low: Int,
    pub high: Int,
}

impl Span {
    pub const ALL: Span = Span { low: Int::Inf, high: Int::Sup };
    pub(super) const EMPTY: Span = Span { low: Int::Sup, high: Int::Inf };

    pub fn new(low: impl Into<Int>, high: impl Into<Int>) -> Span {
        Span { low: low.into(), high: high.into() }
    }

    pub fn point(value: Int) -> Span {
        Span { low: value.clone(), high: value }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.low > self.high || self.low == Int::Sup || self.high == Int::Inf
    }

    pub(super) fn negated(&self) -> Span {
        Span { low: -&self.high, high: -&self.low }
    }

    /// The least span that holds both.
    pub(super) fn hull(self, other: Span) -> Span {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Span { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    pub(super) fn times(&self, other: &Span) -> Span {
        let products = |factor: &Int| {
            let (a, b) = (factor * &other.low, factor * &other.high);
            if a <= b { (a, b) } else { (b, a) }
        };
        let (first, second) = (products(&self.low), products(&self.high));
        Span { low: first.0.min(second.0), high: first.1.max(second.1) }
    }

    /// The span of the absolute values.
    pub(super) fn magnitudes(&self) -> Span {
        let low = self.low.clone().max(-&self.high).max(Int::ZERO);
        Span { low, high: self.low.abs().max(self.high.abs()) }
    }
}

/// Spans in ascending order, with a gap between any two.
#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub struct Domain(SmallVec<[Span; 2]>);

impl From<Span> for Domain {
    fn from(span: Span) -> Self {
        if span.is_empty() { Domain::default() } else { Domain(smallvec![span]) }
    }
}

/// The union of spans in any order.
impl FromIterator<Span> for Domain {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let mut spans: SmallVec<[Span; 2]> =
            spans.into_iter().filter(|span| !span.is_empty()).collect();
        spans.sort_by(|a, b| a.low.cmp(&b.low));
        spans.dedup_by(|next, kept| {
            let touches = next.low <= kept.high.plus(1);
            if touches && next.high > kept.high {
                std::mem::swap(&mut kept.high, &mut next.high);
            }
            touches
        });
        Domain(spans)
    }
}

impl Domain {
    pub fn spans(&self) -> &[Span] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn bounds(&self) -> Option<Span> {
        Some(Span { low: self.0.first()?.low.clone(), high: self.0.last()?.high.clone() })
    }

    /// The spans that are missing between its bounds.
    pub(super) fn gaps(&self) -> impl Iterator<Item = Span> {
        self.0.windows(2).map(|pair| Span { low: pair[0].high.plus(1), high: pair[1].low.plus(-1) })
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(Int::ZERO, |size, span| &size + &(&span.high - &span.low).plus(1))
    }

    /// Its values, if it is finite.
    pub(super) fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|span| {
            let next = |value: &Int| (*value < span.high).then(|| value.plus(1));
            std::iter::successors(Some(span.low.clone()), next)
        })
    }

    pub fn complement(&self) -> Domain {
        let Some(bounds) = self.bounds() else { return Span::ALL.into() };
        let below = Span::new(Int::Inf, bounds.low.plus(-1));
        let above = Span::new(bounds.high.plus(1), Int::Sup);
        [below].into_iter().chain(self.gaps()).chain([above]).collect()
    }

    pub fn union(&self, other: &Domain) -> Domain {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let mut common = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.0.get(i), other.0.get(j)) {
            let (low, high) = ((&a.low).max(&b.low), (&a.high).min(&b.high));
            if low <= high {
                common.push(Span { low: low.clone(), high: high.clone() });
            }
            if a.high < b.high { i += 1 } else { j += 1 }
        }
        Domain(common)
    }

    pub(super) fn shifted(&self, offset: i64) -> Domain {
        let shift = |span: &Span| Span { low: span.low.plus(offset), high: span.high.plus(offset) };
        Domain(self.0.iter().map(shift).collect())
    }

    /// Its values and their negations.
    pub(super) fn mirrored(&self) -> Domain {
        self.0.iter().flat_map(|span| [span.negated(), span.clone()]).collect()
    }
}
