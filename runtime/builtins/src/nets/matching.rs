//! Matching the patterns of a rule's left side, one after another.
//!
//! A pattern's *depth* is the number of claims before it, a `no` included. Backtracking needs no undoing here, since
//! whatever goes on at one depth overwrites the deeper ones.

use super::marking::{Id, Marking};
use super::rule::{Claim, Rule, Use};
use tllp_store::{Cell, Store};

/// The tokens that a pattern goes through.
#[derive(Clone, Copy, Default)]
struct Cursor {
    entry: Id,
    /// The member that comes first.
    start: usize,
}

#[derive(Default)]
pub struct Matcher {
    pub claims: Vec<Claim>,
    cursors: Vec<Cursor>,
}

impl Matcher {
    /// Starts on a rule whose conditions hold.
    #[inline]
    pub fn begin(&mut self, rule: &Rule) {
        self.claims.clear();
        // They are too few for a call of `memcpy` to pay.
        rule.claims.iter().for_each(|&claim| self.claims.push(claim));
    }

    /// Starts on a pattern whose claim is to one of the tokens of an entry.
    #[inline(always)]
    pub fn open(&mut self, depth: usize, claim: Claim) {
        self.claims.truncate(depth);
        self.claims.push(claim);
    }

    /// Lets the pattern that has just been opened go through several candidates, from any of them on.
    pub fn start_at(&mut self, depth: usize, start: usize) {
        if self.cursors.len() <= depth {
            self.cursors.resize(depth + 1, Cursor::default());
        }
        self.cursors[depth] = Cursor { entry: self.claims[depth].token, start };
    }

    /// Matches the pattern at a depth with one of its several candidates.
    #[inline]
    pub fn try_candidate(
        &mut self,
        store: &mut Store,
        marking: &mut Marking,
        depth: usize,
        number: usize,
        pattern: Cell,
    ) -> bool {
        let Cursor { entry, start } = self.cursors[depth];
        let members = marking.members(&entry);
        let position = start + number;
        let token = members[position.checked_sub(members.len()).unwrap_or(position)];
        self.claim(marking, depth, token) && marking.unify(store, pattern, token)
    }

    /// Settles the claim at a depth on a token, and says whether earlier ones have left enough of that.
    #[inline(always)]
    pub fn claim(&mut self, marking: &Marking, depth: usize, token: Id) -> bool {
        let mut left = marking.counts[token as usize];
        let (earlier, own) = self.claims.split_at_mut(depth);
        own[0].token = token;
        if own[0].usage != Use::No {
            earlier.iter().for_each(|claim| left -= claim.of(token));
        }
        left >= own[0].count
    }
}
