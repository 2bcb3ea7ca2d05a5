//! What has been read from a source but not consumed, as bytes and as text.
//!
//! A stream may change its type or encoding at any time, so the bytes of text are kept until that text has
//! been consumed. To find where they end, a second decoder follows the first.

use tllp_frontend::encoding::{Decoder, Encoding};

/// The most bytes of text that one byte makes.
const MAX_EXPANSION: usize = 4;
/// How much is decoded at first. It doubles from there, so little work is lost at a change of type.
const FIRST_SLICE: usize = 256;
const USUAL_SLICE: usize = 1 << 16;

pub struct ReadAhead {
    bytes: Vec<u8>,
    /// The source's offset of the first of `bytes`.
    start: u64,
    /// How many of them have been consumed. For text, how many the follower has had.
    taken: usize,
    /// How many of them have been decoded, and how many more will be next.
    decoded: usize,
    slice: usize,
    /// Whether the decoder has been told of the source's end.
    finished: bool,
    leader: Decoder,
    follower: Decoder,
    text: String,
    /// How much of the text has been consumed, and how much of it the follower has made.
    consumed: usize,
    followed: usize,
}

impl ReadAhead {
    /// An empty buffer for a source that is at `offset`.
    pub fn new(encoding: Encoding, offset: u64) -> Self {
        let decoder = || if offset == 0 { encoding.decoder() } else { encoding.decoder_for_rest() };
        Self {
            bytes: Vec::new(),
            start: offset,
            taken: 0,
            decoded: 0,
            slice: FIRST_SLICE,
            finished: false,
            leader: decoder(),
            follower: decoder(),
            text: String::new(),
            consumed: 0,
            followed: 0,
        }
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text[self.consumed..]
    }

    /// The bytes, unless some have been decoded since the last [`Self::restart`].
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    #[inline]
    pub fn consume_text(&mut self, length: usize) {
        self.consumed += length;
    }

    /// Takes back the last text that was consumed, and says whether it was still there.
    pub fn unconsume_text(&mut self, length: usize) -> bool {
        let start = self.consumed.checked_sub(length);
        let start =
            start.filter(|&start| start >= self.followed && self.text.is_char_boundary(start));
        self.consumed = start.unwrap_or(self.consumed);
        start.is_some()
    }

    #[inline]
    pub fn consume_bytes(&mut self, length: usize) {
        self.taken += length;
        self.decoded = self.taken;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        self.follow(false);
        self.text.drain(..self.followed);
        (self.consumed, self.followed) = (self.consumed - self.followed, 0);
        self.bytes.drain(..self.taken);
        self.start += self.taken as u64;
        (self.decoded, self.taken) = (self.decoded - self.taken, 0);
        self.bytes.extend_from_slice(bytes);
    }

    /// Turns more of the bytes into text, and says whether there were any. `drained` says that no more will come.
    pub fn decode(&mut self, drained: bool) -> bool {
        let end = self.bytes.len().min(self.decoded + self.slice);
        let last = drained && end == self.bytes.len();
        if self.finished || end == self.decoded && !last {
            return false;
        }
        self.leader.push(&self.bytes[self.decoded..end], last, &mut self.text);
        (self.decoded, self.finished) = (end, last);
        self.slice = (2 * self.slice).min(USUAL_SLICE).max(self.text().len());
        true
    }

    /// Forgets the text that has not been consumed, so that its bytes can be taken or decoded anew. Gives
    /// their offset in the source.
    pub fn restart(&mut self, encoding: Encoding) -> u64 {
        self.follow(true);
        // A byte that shows those before it to be malformed makes a character of its own too.
        let taken = self.taken.saturating_sub(usize::from(self.followed > self.consumed));
        let (bytes, start) = (std::mem::take(&mut self.bytes), self.start);
        *self = Self {
            bytes,
            start,
            taken,
            decoded: taken,
            ..Self::new(encoding, start + taken as u64)
        };
        start + taken as u64
    }

    /// Moves the follower up to the end of the consumed text, or if not `exactly`, to just before it.
    fn follow(&mut self, exactly: bool) {
        let mut made = String::new();
        while self.followed < self.consumed && self.taken < self.decoded {
            let safe =
                ((self.consumed - self.followed) / MAX_EXPANSION).saturating_sub(MAX_EXPANSION);
            if safe == 0 && !exactly {
                break;
            }
            let end = self.decoded.min(self.taken + safe.max(1));
            made.clear();
            self.follower.push(&self.bytes[self.taken..end], false, &mut made);
            (self.taken, self.followed) = (end, self.followed + made.len());
        }
    }
}
