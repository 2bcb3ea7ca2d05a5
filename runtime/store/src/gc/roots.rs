//! Finding the terms on the stack, and the code that it can still resume.

use super::space::{Bitmap, Heaps};
use crate::term::Cell;
use crate::{Choice, Continuation, Frame, Kind, LiveContinuations, Store};

pub struct Stack<'c> {
    /// The cells that hold live terms. A frame may be reached many times, with different live slots.
    live: Bitmap,
    /// The frames whose own continuations have been followed.
    followed: Bitmap,
    /// Every continuation on the stack, if they are wanted.
    continuations: Option<&'c mut LiveContinuations>,
}

impl Stack<'_> {
    pub fn each_root(&self, mut visit: impl FnMut(&mut Cell)) {
        // SAFETY: the bits are those of cells in live records.
        self.live.each(|address| visit(unsafe { &mut *address }));
    }

    /// Notes the frame that `continuation` resumes with, and those that it returns to.
    fn follow(&mut self, mut frame: *mut Frame, mut continuation: *const Continuation) {
        // SAFETY: a continuation that has a frame comes with that frame, and outlives its uses.
        while let Some(place) = unsafe { continuation.as_ref() }.filter(|place| place.has_frame) {
            self.note(continuation);
            // SAFETY: whoever puts a continuation on the stack answers for its list.
            for &slot in unsafe { place.live_slots() } {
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

impl Store {
    pub(super) fn scan_stack<'c>(
        &self,
        continuations: Option<&'c mut LiveContinuations>,
    ) -> Stack<'c> {
        let bitmap = || Bitmap::new(self.stack_top(), self.memory.stack.end);

        let mut stack = Stack { live: bitmap(), followed: bitmap(), continuations };
        stack.follow(self.regs.frame, self.regs.continuation);
        for address in self.choices() {
            // SAFETY: a choice point on the chain is whole, and its alternative lasts.
            let (choice, alternative) = unsafe { (&*address, &*(*address).alternative) };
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
}
