//! The abstract domain: for each place, the set of counts that it may have among 0, 1 and "more".

use super::rule::{Place, Token};
use std::cmp::Ordering;

/// A subset of {0, 1, 2 or more}, a bit each.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Counts(u8);

/// The sum of each two sets.
const SUMS: [[u8; 8]; 8] = {
    let mut sums = [[0; 8]; 8];
    let mut index = 0;
    while index < 64 {
        let (x, y) = (index / 8, index % 8);
        // Multiplying by one bit of `y` shifts `x` up by that count; then all past 2 counts as 2.
        let exact = (x * (y & 1)) | (x * (y & 2)) | (x * (y & 4));
        sums[x][y] = (exact & 3) as u8 | if exact > 3 { 4 } else { 0 };
        index += 1;
    }
    sums
};

impl Counts {
    const EMPTY: Self = Self(0);
    const ZERO: Self = Self(1);
    pub const ONE: Self = Self(2);
    const MANY: Self = Self(4);
    const ANY: Self = Self(7);

    fn plus(self, other: Self) -> Self {
        Self(SUMS[usize::from(self.0)][usize::from(other.0)])
    }

    /// Every count that, with one of `other`, makes one of `self`.
    fn minus(self, other: Self) -> Self {
        let fits = |count: &Self| count.plus(other).meet(self) != Self::EMPTY;
        [Self::ZERO, Self::ONE, Self::MANY].into_iter().filter(fits).fold(Self::EMPTY, Self::join)
    }

    fn meet(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    fn join(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// What follows an atom's name to show these counts.
    pub fn mark(self) -> &'static str {
        ["⁻", "⁰", "", "'", "²", "''", "+", "*"][usize::from(self.0)]
    }
}

/// A set of sequents, given by the counts of each place. It is never empty: an operation that
/// would leave no sequent gives `None`.
///
/// The entries are sorted, and leave out the places that are known to hold nothing.
#[derive(Clone, PartialEq, Eq, Hash, Default, Debug)]
pub struct Sequent(Vec<(Place, Counts)>);

impl Sequent {
    /// The sequent of just these atoms.
    pub fn of<'t>(tokens: impl IntoIterator<Item = &'t Token>) -> Self {
        let mut places: Vec<Place> = tokens.into_iter().map(|token| token.place).collect();
        places.sort_unstable();
        let counts = |run: &[Place]| if run.len() == 1 { Counts::ONE } else { Counts::MANY };
        Self(places.chunk_by(Place::eq).map(|run| (run[0], counts(run))).collect())
    }

    /// Any number of atoms, at the places that this sequent has.
    pub fn unbounded(&self) -> Self {
        Self(self.0.iter().map(|&(place, _)| (place, Counts::ANY)).collect())
    }

    /// Every part of this sequent.
    pub fn parts(&self) -> Self {
        Self(self.0.iter().map(|&(place, counts)| (place, counts.minus(Counts::ANY))).collect())
    }

    pub fn entries(&self) -> &[(Place, Counts)] {
        &self.0
    }

    pub fn counts(&self, place: Place) -> Counts {
        let found = self.0.binary_search_by_key(&place, |entry| entry.0);
        found.map_or(Counts::ZERO, |index| self.0[index].1)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, Counts::plus)
    }

    pub fn join(&self, other: &Self) -> Self {
        self.combine(other, Counts::join)
    }

    pub fn minus(&self, other: &Self) -> Option<Self> {
        self.combine(other, Counts::minus).unless_empty()
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        self.combine(other, Counts::meet).unless_empty()
    }

    fn unless_empty(self) -> Option<Self> {
        self.0.iter().all(|entry| entry.1 != Counts::EMPTY).then_some(self)
    }

    fn combine(&self, other: &Self, operation: impl Fn(Counts, Counts) -> Counts) -> Self {
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        let mut entries = Vec::with_capacity(left.len().max(right.len()));
        loop {
            let (order, place) = match (left, right) {
                ([], []) => return Self(entries),
                ([(a, _), ..], []) => (Ordering::Less, *a),
                ([], [(b, _), ..]) => (Ordering::Greater, *b),
                ([(a, _), ..], [(b, _), ..]) => (a.cmp(b), *a.min(b)),
            };
            let counts = operation(next(&mut left, order.is_le()), next(&mut right, order.is_ge()));
            if counts != Counts::ZERO {
                entries.push((place, counts));
            }
        }
    }
}

/// Takes the counts of the first entry if it `is_due`; else the place at hand has no entry here.
fn next(entries: &mut &[(Place, Counts)], is_due: bool) -> Counts {
    let entry = if is_due { entries.split_off_first() } else { None };
    entry.map_or(Counts::ZERO, |entry| entry.1)
}

#[cfg(test)]
mod tests {
    use super::Counts;

    fn abstracted(count: usize) -> Counts {
        Counts(1 << count.min(2))
    }

    #[test]
    fn arithmetic_on_sets_is_exactly_that_of_their_members() {
        let members = |set: Counts| (0..6).filter(move |&n| set.0 & abstracted(n).0 != 0);
        for (x, y) in (0..64).map(|bits| (Counts(bits / 8), Counts(bits % 8))) {
            let pairs = || members(x).flat_map(|a| members(y).map(move |b| (a, b)));
            let sums = pairs().map(|(a, b)| abstracted(a + b));
            assert_eq!(x.plus(y), sums.fold(Counts::EMPTY, Counts::join));
            let differences = pairs().filter_map(|(a, b)| a.checked_sub(b)).map(abstracted);
            assert_eq!(x.minus(y), differences.fold(Counts::EMPTY, Counts::join));
        }
    }
}
