//! Places where execution resumes.

use super::NativeCode;
use std::cell::Cell;
use tllp_ir::Mobility;

/// A place where execution resumes, after a call or on backtracking. Both engines use these, so
/// either returns and backtracks into the other.
#[repr(C)]
pub struct Continuation {
    /// Its native code, or else a stub that leads into the runtime.
    pub native: Cell<NativeCode>,
    /// The emulator's code for the same place, or null if there is none.
    pub bytecode: *const u8,
    /// The slots that are live in the frame that it resumes with.
    pub live: *const u32,
    pub live_count: u32,
    /// For an alternative in code, how many values its choice point holds.
    pub saved: u32,
    /// The number of the predicate that it is in.
    pub pred: u32,
    pub kind: Cell<Kind>,
    /// Whether backtracking leads here, rather than a return.
    pub is_alternative: bool,
    /// Whether it resumes with a frame of its own clause. A return always does.
    pub has_frame: bool,
    /// Whether the first thing that it does is to close a scope of resources and time.
    pub closes_scope: bool,
    pub mobility: Mobility,
    /// The size of its frame, unless that is [`Mobility::Fixed`].
    pub frame_slots: u32,
}

/// Who runs a continuation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Kind {
    Native,
    Emulated,
    /// The return from a query's goal. From here on, each kind has one continuation in a machine.
    Answer,
    /// A choice point that a soft cut has emptied.
    Disarmed,
    /// The alternative that ends a query.
    Barrier,
    /// The mark of `catch/3`, which just fails on.
    Catch,

    /// A search among the clauses of a predicate that is kept as data.
    ClauseRetry,
    /// A search among the resources of a predicate that is called.
    ResourceRetry,
}

impl Kind {
    /// Whether a choice point with such an alternative is one of the runtime's own, with its words.
    #[inline]
    pub(crate) fn is_search(self) -> bool {
        self as u8 >= Kind::Barrier as u8
    }
}

impl Continuation {
    /// The runtime's own continuations, in the order of their kinds.
    pub(super) fn builtin() -> Box<[Continuation]> {
        use Kind::*;
        let of_kind = |kind| Continuation {
            native: Cell::new(std::ptr::null()),
            bytecode: std::ptr::null(),
            live: std::ptr::dangling(),
            live_count: 0,
            saved: 0,
            pred: 0,
            kind: Cell::new(kind),
            is_alternative: kind != Answer,
            has_frame: false,
            closes_scope: false,
            mobility: Mobility::Fixed,
            frame_slots: 0,
        };
        [Answer, Disarmed, Barrier, Catch, ClauseRetry, ResourceRetry].map(of_kind).into()
    }

    /// Whether it is in a predicate, and not one of the runtime's own.
    pub fn is_in_code(&self) -> bool {
        matches!(self.kind.get(), Kind::Native | Kind::Emulated)
    }

    /// Has the place run by native code from now on.
    pub fn make_native(&self, code: NativeCode) {
        self.native.set(code);
        self.kind.set(Kind::Native);
    }

    /// Gives a place without native code one of two stubs, for a return or for an alternative.
    pub fn use_stubs(&self, proceed: NativeCode, fail: NativeCode) {
        if self.kind.get() != Kind::Native {
            self.native.set(if self.is_alternative { fail } else { proceed });
        }
    }

    /// # Safety
    /// `live` and `live_count` describe a list that lasts as long as the continuation.
    pub unsafe fn live_slots(&self) -> &[u32] {
        // SAFETY: as the caller promises.
        unsafe { std::slice::from_raw_parts(self.live, self.live_count as usize) }
    }
}
