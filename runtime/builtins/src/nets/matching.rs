//! Matching the patterns of a rule's left side, one after another.
//!
//! A pattern's *depth* is the number of claims before it. Backtracking needs no undoing here, since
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
        self.claims.extend_from_slice(&rule.claims);
    }

    /// Starts on a pattern that wants `count` of one of the tokens of an `entry`.
    #[inline]
    pub fn open(&mut self, depth: usize, usage: Use, count: i64, entry: Id, start: usize) {
        self.claims.truncate(depth);
        self.claims.push(Claim { token: entry, count, usage });
        if self.cursors.len() <= depth {
            self.cursors.resize(depth + 1, Cursor::default());
        }
        self.cursors[depth] = Cursor { entry, start };
    }

    /// Matches the pattern at a depth with one of its candidates, if earlier claims have left enough of that.
    #[inline]
    pub fn try_candidate(
        &mut self,
        store: &mut Store,
        marking: &mut Marking,
        depth: usize,
        number: usize,
        pattern: Cell,
    ) -> bool {
        let Claim { count, usage, .. } = self.claims[depth];
        if count == 0 {
            return true;
        }
        let Cursor { entry, start } = self.cursors[depth];
        let members = marking.members(&entry);
        let position = start + number;
        let token = members[position.checked_sub(members.len()).unwrap_or(position)];
        let rivals = self.claims[..depth].iter().filter(|it| it.token == token && usage != Use::No);
        let claimed: i64 = rivals.map(|claim| claim.count).sum();
        self.claims[depth].token = token;
        marking.counts[token as usize] - claimed >= count
            && (token == entry || marking.unify(store, pattern, token))
    }
}
