//! Numbers for variables, in the order in which they are met.

use super::Cell;
use rustc_hash::FxHashMap;

/// This many variables are found by a small table of their own, and the rest by a hash map.
const FEW: usize = 32;
const PLACES: usize = 2 * FEW;

/// The variables so far, by their numbers.
pub struct Numbering {
    variables: Vec<Cell>,
    /// One more than the number of each of the first few, in the first free place from its hash on.
    places: [u8; PLACES],
    /// The numbers of those after the first few.
    later: FxHashMap<Cell, usize>,
}

impl Default for Numbering {
    fn default() -> Self {
        Self { variables: Vec::new(), places: [0; PLACES], later: FxHashMap::default() }
    }
}

impl Numbering {
    /// The number of a dereferenced variable, which is the next one if it is new.
    #[inline]
    pub fn number(&mut self, var: Cell) -> usize {
        // The factor is scaled down by the size of a cell, so that neighbours land far apart.
        let spread = var.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15 >> 3);
        let mut place = (spread >> (u64::BITS - PLACES.ilog2())) as usize;
        while let Some(number) = usize::from(self.places[place]).checked_sub(1) {
            if self.variables[number] == var {
                return number;
            }
            place = (place + 1) % PLACES;
        }
        let count = self.variables.len();
        if count == 0 {
            self.variables.reserve(FEW);
        }
        if count < FEW {
            self.places[place] = count as u8 + 1;
        } else if let &mut number = self.later.entry(var).or_insert(count)
            && number < count
        {
            return number;
        }
        self.variables.push(var);
        count
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.variables.len() > FEW {
            self.later = FxHashMap::default();
        }
        if !self.variables.is_empty() {
            self.places = [0; PLACES];
            self.variables.clear();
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
