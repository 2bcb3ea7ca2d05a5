//! Copies of the returns that are pending, to be made again later and elsewhere on the stack.

use crate::{Cell, Continuation, Frame, Result, Store, StoredTerm};
use tllp_frontend::names;
use tllp_ir::Mobility;

pub struct Suspended {
    /// Oldest first. The first never returns.
    places: Box<[*const Continuation]>,
    /// A structure of the live slots of all their frames, in that order.
    slots: StoredTerm,
}

impl Suspended {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.places) + self.slots.size() * size_of::<Cell>()
    }
}

impl Store {
    /// Copies the pending returns up to the first that `judge` finds [`Mobility::Final`]. Gives nothing if one of
    /// them is fixed where it is, or holds a variable with attributes.
    pub fn suspend(&mut self, judge: impl Fn(&Continuation) -> Mobility) -> Option<Suspended> {
        let (mut places, mut values) = (Vec::new(), Vec::new());
        let (mut frame, mut continuation) = (self.regs.frame, self.regs.continuation);
        loop {
            // SAFETY: a pending return outlives its uses.
            let place = unsafe { &*continuation };
            let mobility =
                if place.mobility == Mobility::Fixed { Mobility::Fixed } else { judge(place) };
            if mobility == Mobility::Fixed {
                return None;
            }
            places.push(continuation);
            // SAFETY: a return that is not fixed is in code, so it comes with its frame, whose live slots it lists.
            unsafe {
                let slots = place.live_slots().iter().rev();
                values.extend(slots.map(|&slot| *Frame::slots(frame).add(slot as usize)));
                Frame { previous: frame, continuation } = frame.read();
            }
            if mobility == Mobility::Final {
                break;
            }
        }
        places.reverse();
        values.reverse();
        let heap_mark = self.heap_mark();
        let whole = self.compound(names::SCOPE, &values);
        let is_constrained = self.has_attributed()
            && self.term_variables(whole).into_iter().any(|var| self.attributes(var).is_some());
        let suspended =
            (!is_constrained).then(|| Suspended { places: places.into(), slots: self.save(whole) });
        self.discard_terms_since(heap_mark);
        suspended
    }

    /// Has the current predicate return as the one that was suspended would have.
    ///
    /// # Safety
    /// No code has been freed since it was suspended.
    pub unsafe fn reinstate(&mut self, suspended: &Suspended) -> Result<()> {
        self.reserve(suspended.slots.size())?;
        let mut values = self.load(&suspended.slots).arguments();
        for &continuation in &suspended.places {
            // SAFETY: as the caller promises.
            let place = unsafe { &*continuation };
            self.push_frame(place.frame_slots as usize)?;
            // SAFETY: the list is the code's, and its slots are in the frame.
            for (&slot, value) in unsafe { place.live_slots() }.iter().zip(&mut values) {
                // SAFETY: as above.
                unsafe { Frame::slots(self.regs.frame).add(slot as usize).write(value.deref()) };
            }
            self.regs.continuation = continuation;
        }
        Ok(())
    }
}
