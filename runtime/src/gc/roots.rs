//! Finding the terms on the stack, and the code that it can still resume.

use super::space::{Bitmap, Heaps};
use crate::Machine;
use crate::machine::{Choice, Continuation, Frame, Kind};
use crate::term::Cell;
use rustc_hash::FxHashSet;

pub struct Stack {
    /// The cells that hold live terms. A frame may be reached many times, with different live slots.
    live: Bitmap,
    /// The frames whose own continuations have been followed.
    followed: Bitmap,
    /// Every continuation on the stack, if there is retired code to free.
    pub continuations: Option<FxHashSet<*const Continuation>>,
}

impl Stack {
    pub fn each_root(&self, mut visit: impl FnMut(&mut Cell)) {
        // SAFETY: the bits are those of cells in live records.
        self.live.each(|address| visit(unsafe { &mut *address }));
    }

    /// Notes the frame that `continuation` resumes with, and those that it returns to.
    fn follow(&mut self, mut frame: *mut Frame, mut continuation: *const Continuation) {
        // SAFETY: a continuation that has a frame comes with that frame, and outlives its uses.
        while let Some(place) = unsafe { continuation.as_ref() }.filter(|place| place.has_frame) {
            self.note(continuation);
            for &slot in place.live_slots() {
                self.live.set(Frame::slots(frame).wrapping_add(slot as usize));
            }
            if !self.followed.set(frame.cast()) {
                break;
            }
            // SAFETY: as above.
            Frame { previous: frame, continuation } = unsafe { frame.read() };
        }
    }

    fn note(&mut self, continuation: *const Continuation) {
        if let Some(seen) = &mut self.continuations {
            seen.insert(continuation);
        }
    }
}

impl Machine {
    pub(super) fn scan_stack(&self) -> Stack {
        let bitmap = || Bitmap::new(self.stack_top(), self.memory.stack.end);
        let continuations = (!self.code.retired.is_empty()).then(FxHashSet::default);
        let mut stack = Stack { live: bitmap(), followed: bitmap(), continuations };
        stack.follow(self.regs.frame, self.regs.continuation);
        for address in self.choices() {
            // SAFETY: a choice point on the chain is whole. Only the base has no alternative.
            let Some((choice, alternative)) =
                (unsafe { (*address).alternative.as_ref().map(|it| (&*address, it)) })
            else {
                continue;
            };
            let values = Choice::values(address);
            let count = match alternative.kind.get() {
                Kind::Disarmed => continue,
                Kind::Native | Kind::Emulated => alternative.saved as usize,
                // SAFETY: the runtime's own choice points start with the number of their other values.
                _ => 1 + unsafe { *values }.int_value() as usize,
            };
            (0..count).for_each(|index| _ = stack.live.set(values.wrapping_add(index)));
            stack.note(alternative);
            stack.follow(
                choice.frame,
                if alternative.has_frame { alternative } else { choice.continuation },
            );
        }
        stack
    }

    pub(super) fn forward_choices(&mut self, heaps: &Heaps) {
        for choice in self.choices() {
            // SAFETY: a choice point on the chain is whole.
            unsafe { (*choice).heap_top = heaps.forward_top((*choice).heap_top) };
        }
    }

    pub(super) fn free_retired_code(&mut self, on_stack: &Option<FxHashSet<*const Continuation>>) {
        let Some(on_stack) = on_stack else { return };
        let mut freed = 0;
        self.code.retired.retain(|unit| {
            let used = unit
                .continuations
                .iter()
                .any(|place| on_stack.contains(&std::ptr::from_ref(place)));
            freed += if used { 0 } else { unit.bytes() };
            used
        });
        self.refund(freed);
    }
}
