//! Frames and choice points, as the runtime and the emulator push and pop them.

use super::{Choice, Continuation, Frame, Kind, Machine, TrailMark};
use crate::error::Result;
use crate::term::Cell;

impl Frame {
    /// The address of a frame's first slot.
    #[inline]
    pub fn slots(frame: *mut Frame) -> *mut Cell {
        frame.wrapping_add(1).cast()
    }
}

impl Choice {
    /// The address of a choice point's first saved value.
    #[inline]
    pub fn values(choice: *mut Choice) -> *mut Cell {
        choice.wrapping_add(1).cast()
    }
}

impl Machine {
    /// Room on the stack for a record and `cells` cells after it.
    #[inline]
    fn stack_room<T>(&mut self, cells: usize) -> Result<*mut T> {
        let record = self.stack_top().wrapping_sub(cells).cast::<T>().wrapping_sub(1);
        if (record as usize) < self.regs.stack_limit {
            return Err(self.stack_overflow());
        }
        Ok(record)
    }

    #[cold]
    pub(crate) fn stack_overflow(&mut self) -> crate::Exception {
        self.collector.overflowed = true;
        self.request_collection();
        self.resource_error("memory")
    }

    #[inline]
    pub(crate) fn push_frame(&mut self, slots: usize) -> Result<()> {
        let frame = self.stack_room::<Frame>(slots)?;
        // SAFETY: the room is free, and inside the stack.
        unsafe {
            frame.write(Frame { previous: self.regs.frame, continuation: self.regs.continuation })
        };
        self.regs.frame = frame;
        Ok(())
    }

    /// Pushes a choice point, and gives its `count` values for the caller to fill in.
    #[inline]
    pub(crate) fn push_choice(
        &mut self,
        alternative: *const Continuation,
        count: usize,
    ) -> Result<&mut [Cell]> {
        let choice = self.stack_room::<Choice>(count)?;
        let regs = &mut self.regs;
        let previous = std::mem::replace(&mut regs.choice, choice);
        let (frame, continuation, heap_top, trail_top) =
            (regs.frame, regs.continuation, regs.heap_top, regs.trail_top);
        // SAFETY: the room is free, and inside the stack.
        unsafe {
            choice.write(Choice {
                alternative,
                previous,
                frame,
                continuation,
                heap_top,
                trail_top,
            });
            Ok(std::slice::from_raw_parts_mut(Choice::values(choice), count))
        }
    }

    /// The newest choice point.
    #[inline]
    pub(crate) fn choice(&mut self) -> &mut Choice {
        // SAFETY: there always is one.
        unsafe { &mut *self.regs.choice }
    }

    /// Where backtracking goes next.
    #[inline]
    pub(crate) fn alternative(&self) -> &Continuation {
        // SAFETY: a query's barrier is always on the stack, and a continuation outlives its uses.
        unsafe { &*(*self.regs.choice).alternative }
    }

    /// Where the current predicate returns to.
    #[inline]
    pub(crate) fn continuation(&self) -> &Continuation {
        // SAFETY: a query starts with a continuation, and a continuation outlives its uses.
        unsafe { &*self.regs.continuation }
    }

    /// The newest choice point as a term. Its aligned address passes for a small integer.
    #[inline]
    pub(crate) fn choice_cell(&self) -> Cell {
        Cell::from_bits(self.regs.choice as u64)
    }

    /// The choice point that a term stands for, if it is still on the stack.
    pub(crate) fn find_choice(&self, cell: Cell) -> Option<*mut Choice> {
        self.choices()
            .take_while(|&choice| choice as u64 <= cell.bits())
            .find(|&choice| choice as u64 == cell.bits())
    }

    /// The choice points, newest first.
    pub(crate) fn choices(&self) -> impl Iterator<Item = *mut Choice> + use<> {
        std::iter::successors(Some(self.regs.choice), |&choice| {
            // SAFETY: they form a chain that ends in null.
            Some(unsafe { (*choice).previous }).filter(|it| !it.is_null())
        })
    }

    /// Goes back to the state that the newest choice point holds, and leaves it on the stack.
    #[inline(always)]
    pub(crate) fn restore_choice(&mut self) {
        let &mut Choice { frame, continuation, heap_top, trail_top, .. } = self.choice();
        self.undo_to(TrailMark(trail_top));
        (self.regs.frame, self.regs.continuation, self.regs.heap_top) =
            (frame, continuation, heap_top);
    }

    #[inline]
    pub(crate) fn pop_choice(&mut self) {
        self.regs.choice = self.choice().previous;
    }

    /// Pushes a choice point for the runtime's own use. It holds the number of its other values,
    /// then `words`, then the first `args` registers.
    #[inline]
    pub(crate) fn push_search(&mut self, kind: Kind, words: &[Cell], args: usize) -> Result<()> {
        self.regs.counters[tllp_ir::Counter::ChoicePoints as usize] +=
            u64::from(kind != Kind::Barrier);
        let count = words.len() + args;
        let values = self.push_choice(self.builtin_continuation(kind), 1 + count)?.as_mut_ptr();
        let sources = std::iter::once(Cell::int(count as i64))
            .chain(words.iter().chain(&self.regs.x[..args]).copied());
        for (index, cell) in sources.enumerate() {
            // SAFETY: there is room for just these values.
            unsafe { values.add(index).write(cell) };
        }
        Ok(())
    }

    /// The first `count` words of the newest choice point, which [`Self::push_search`] made.
    #[inline]
    pub(crate) fn search_words(&mut self, count: usize) -> &mut [Cell] {
        // SAFETY: callers know the kind of the choice point, and so how many words it has.
        unsafe { std::slice::from_raw_parts_mut(Choice::values(self.regs.choice).add(1), count) }
    }

    /// Backtracks into a search that has `words` words, and reloads its arguments. Gives the choice
    /// point before it, which is the cut barrier of the call.
    #[inline(always)]
    pub(crate) fn resume_search(&mut self, words: usize) -> Cell {
        self.restore_choice();
        let values = Choice::values(self.regs.choice);
        // SAFETY: the layout is that of `push_search`.
        let args = unsafe {
            std::slice::from_raw_parts(
                values.add(1 + words),
                (*values).int_value() as usize - words,
            )
        };
        // So few words are copied faster one by one than by the call that a plain loop becomes.
        self.regs
            .x
            .iter_mut()
            .zip(args)
            .for_each(|(register, arg)| *register = *std::hint::black_box(arg));
        Cell::from_bits(self.choice().previous as u64)
    }

    /// Pops a search, so that [`Self::surviving_search`] cannot take it for alive.
    #[inline]
    pub(crate) fn abandon_search(&mut self) {
        self.choice().alternative = std::ptr::null();
        self.pop_choice();
    }

    /// The words of a search that was once at `choice`, unless it is certainly gone. One that was
    /// cut and not yet overwritten may be taken for alive.
    pub(crate) fn surviving_search(
        &self,
        choice: *mut Choice,
        kind: Kind,
        words: usize,
    ) -> Option<&[Cell]> {
        // SAFETY: the address is in the stack, all of which can be read.
        unsafe {
            (choice >= self.regs.choice && (*choice).alternative == self.builtin_continuation(kind))
                .then(|| std::slice::from_raw_parts(Choice::values(choice).add(1), words))
        }
    }

    #[inline]
    pub(crate) fn builtin_continuation(&self, kind: Kind) -> *const Continuation {
        &self.builtin_continuations[kind as usize - Kind::Answer as usize]
    }
}
