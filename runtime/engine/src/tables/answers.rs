//! The answers of one table, in the order of their finding.

use super::Lookup;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tllp_store::{LiveAtoms, Token};

/// This many answers need no hash table.
const FEW: usize = 4;

/// An answer is the tokens of its *key*, the call's variables, and then those of the arguments that have a mode.
#[derive(Default)]
pub struct Answers {
    tokens: SmallVec<[Token; 2]>,
    /// Twice the end of each, plus one if a better one has replaced it.
    ends: SmallVec<[usize; 2]>,
    /// Whether one has been replaced, or is anything but one constant.
    is_irregular: bool,
}

/// What a table needs only while it gains answers.
#[derive(Default)]
pub struct Intake {
    /// The hashes of the keys of the first answers, and the later answers by theirs.
    first_hashes: [u32; FEW],
    by_key: Lookup,
    /// The answers that have been replaced. None comes back, so a recursion in which answers tie ends.
    replaced: FxHashSet<Box<[Token]>>,
    pub bytes: usize,
}

impl Answers {
    #[inline]
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.tokens) + size_of_val(&*self.ends)
    }

    pub fn keep_atoms(&self, live: &mut LiveAtoms) {
        live.add_tokens(&self.tokens);
    }

    /// An answer, unless it has been replaced.
    #[inline]
    pub fn get(&self, number: u32) -> Option<&[Token]> {
        let end = *self.ends.get(number as usize).filter(|&end| end & 1 == 0)?;
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        Some(&self.tokens[start >> 1..end >> 1])
    }

    /// Up to `most` answers from this number on, if each answer is one constant and none has been replaced.
    #[inline]
    pub fn constants(&self, number: u32, most: usize) -> Option<&[Token]> {
        let rest = self.tokens.get(number as usize..).filter(|_| !self.is_irregular)?;
        Some(&rest[..rest.len().min(most)])
    }

    /// The answers from this number on, with nothing for one that has been replaced.
    #[inline(always)]
    pub fn from(&self, number: u32) -> impl Iterator<Item = Option<&[Token]>> {
        let (tokens, (before, ends)) = (&self.tokens[..], self.ends.split_at(number as usize));
        let mut start = before.last().map_or(0, |end| end >> 1);
        ends.iter().map(move |end| {
            let answer = &tokens[std::mem::replace(&mut start, end >> 1)..end >> 1];
            (end & 1 == 0).then_some(answer)
        })
    }

    #[inline(always)]
    fn push(&mut self, answer: &[Token]) {
        match *answer {
            [only] if only.constant().is_some() => self.tokens.push(only),
            _ => {
                self.is_irregular = true;
                self.tokens.extend_from_slice(answer);
            }
        }
        self.ends.push(self.tokens.len() << 1);
    }

    #[inline]
    fn has_key(&self, number: u32, key: &[Token]) -> bool {
        self.get(number).is_some_and(|answer| answer.starts_with(key))
    }

    /// Drops the replaced answers, and the room for more.
    pub fn finish(&mut self) {
        if self.ends.iter().any(|end| end & 1 == 1) {
            let all = std::mem::take(self);
            (0..all.len())
                .filter_map(|number| all.get(number))
                .for_each(|answer| self.push(answer));
        }
        self.tokens.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}

impl Intake {
    /// Whether it has had the key with an exact hash.
    #[inline(always)]
    pub fn has(&mut self, hash: u32) -> bool {
        self.by_key.find(hash, |_| true).is_some() || self.first_hashes.contains(&hash)
    }

    /// Adds an answer whose first `key_length` tokens are its key, or else gives the number of the one with that key.
    #[inline(always)]
    pub fn add(
        &mut self,
        answers: &mut Answers,
        answer: &[Token],
        key_length: usize,
    ) -> Result<(), u32> {
        let (key, count) = (&answer[..key_length], answers.len());
        let (hash, has_key) = (Lookup::hash(key), |number| answers.has_key(number, key));
        if self.first_hashes.contains(&hash)
            && let Some((number, _)) =
                (0..).zip(self.first_hashes).find(|&(number, own)| own == hash && has_key(number))
        {
            return Err(number);
        }
        if let Some(own) = self.first_hashes.get_mut(count as usize) {
            *own = hash;
        } else if let Some(&mut number) = self.by_key.find(hash, has_key) {
            return Err(number);
        } else {
            self.by_key.insert(hash, count);
            self.bytes += Lookup::BYTES;
        }
        answers.push(answer);
        Ok(())
    }

    /// Adds an answer in the place of the one with its key, and says whether it has. If answers `may_come_back`,
    /// one that has been there before is turned down.
    pub fn replace(
        &mut self,
        answers: &mut Answers,
        answer: &[Token],
        key_length: usize,
        may_come_back: bool,
    ) -> bool {
        let Err(number) = self.add(answers, answer, key_length) else { return true };
        let Some(old) = answers.get(number).filter(|&old| old != answer) else { return false };
        if may_come_back {
            if self.replaced.contains(answer) {
                return false;
            }
            self.bytes += size_of_val(old) + 2 * Lookup::BYTES;
            self.replaced.insert(old.into());
        }
        answers.ends[number as usize] |= 1;
        answers.is_irregular = true;
        let hash = Lookup::hash(&answer[..key_length]);
        match self.by_key.find(hash, |own| own == number).filter(|own| **own == number) {
            Some(place) => *place = answers.len(),
            None => return self.add(answers, answer, key_length).is_ok(),
        }
        answers.push(answer);
        true
    }
}
