//! Numbers for variables, in the order in which they are met.

use super::Cell;
use rustc_hash::FxHashMap;

/// This many variables are told apart without hashing.
const FEW: usize = 32;

/// The variables so far, by their numbers.
#[derive(Default)]
pub struct Numbering {
    variables: Vec<Cell>,
    /// The numbers of those after the first few.
    later: FxHashMap<Cell, usize>,
}

impl Numbering {
    /// The number of a dereferenced variable, which is the next one if it is new.
    #[inline]
    pub fn number(&mut self, var: Cell) -> usize {
        let count = self.variables.len();
        let number = match self.variables[..count.min(FEW)].iter().position(|&it| it == var) {
            Some(number) => number,
            None if count < FEW => count,
            None => *self.later.entry(var).or_insert(count),
        };
        if number == count {
            self.variables.push(var);
        }
        number
    }

    #[inline]
    pub fn clear(&mut self) {
        self.variables.clear();
        if !self.later.is_empty() {
            self.later = FxHashMap::default();
        }
    }

    pub fn into_vec(self) -> Vec<Cell> {
        self.variables
    }
}

impl std::ops::Deref for Numbering {
    type Target = [Cell];

    #[inline]
    fn deref(&self) -> &[Cell] {
        &self.variables
    }
}
