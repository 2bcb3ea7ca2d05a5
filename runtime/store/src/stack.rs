//! Frames and choice points.
//!
//! The oldest choice point, the *base*, is its own predecessor, so there always is one. The runtime's
//! own choice points are called *searches*: they hold a count, some words, and saved arguments.

use crate::{
    Cell, Choice, Client, Continuation, Frame, Kind, NativeCode, Result, Store, TrailMark,
};

/// The place of a choice point, which may be gone by now. A newer one is less than an older one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct ChoiceId(usize);

impl ChoiceId {
    /// An aligned address passes for a small integer.
    #[inline]
    pub fn to_cell(self) -> Cell {
        Cell::raw(self.0 as u64)
    }

    #[inline]
    pub fn from_cell(cell: Cell) -> Self {
        Self(cell.bits() as usize)
    }
}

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

impl Store {
    /// Puts the record that nothing returns or backtracks past at the end of an empty stack.
    pub(crate) fn lay_stack_base(&mut self) {
        let choice = self.memory.stack.end.cast::<Choice>().wrapping_sub(1);
        self.regs.choice = choice;
        self.regs.frame = self.memory.stack.end.cast();
        self.regs.continuation = self.builtin_continuation(Kind::Answer);
        let base = self.choice_record(self.builtin_continuation(Kind::Disarmed));
        // SAFETY: the record is inside the stack.
        unsafe { choice.write(base) };
    }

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
    pub fn stack_overflow(&mut self) -> crate::Exception {
        self.collector.overflowed = true;
        self.request_full_collection();
        self.resource_error("memory")
    }

    #[inline]
    pub fn push_frame(&mut self, slots: usize) -> Result<()> {
        let frame = self.stack_room::<Frame>(slots)?;
        // SAFETY: the room is free, and inside the stack.
        unsafe {
            frame.write(Frame { previous: self.regs.frame, continuation: self.regs.continuation })
        };
        self.regs.frame = frame;
        Ok(())
    }

    #[inline(always)]
    fn choice_record(&self, alternative: *const Continuation) -> Choice {
        Choice {
            alternative,
            previous: self.regs.choice,
            frame: self.regs.frame,
            continuation: self.regs.continuation,
            heap_top: self.regs.heap_top,
            trail_top: self.regs.trail_top,
        }
    }

    /// Pushes a choice point, and gives the address of its `count` values, which the caller fills in.
    ///
    /// # Safety
    /// The alternative lasts as long as the choice point, and describes the values and the frame.
    #[inline]
    pub unsafe fn push_choice(
        &mut self,
        alternative: *const Continuation,
        count: usize,
    ) -> Result<*mut Cell> {
        let choice = self.stack_room::<Choice>(count)?;
        // SAFETY: the room is free, and inside the stack.
        unsafe { choice.write(self.choice_record(alternative)) };
        self.regs.choice = choice;
        Ok(Choice::values(choice))
    }

    /// The newest choice point.
    #[inline]
    pub(crate) fn choice(&mut self) -> &mut Choice {
        // SAFETY: there always is one.
        unsafe { &mut *self.regs.choice }
    }

    #[inline]
    pub fn newest_choice(&self) -> ChoiceId {
        ChoiceId(self.regs.choice as usize)
    }

    /// Where backtracking goes next.
    #[inline]
    pub fn alternative(&self) -> &Continuation {
        // SAFETY: there always is a choice point, and its alternative lasts as long as it does.
        unsafe { &*(*self.regs.choice).alternative }
    }

    /// Where the current predicate returns to.
    #[inline]
    pub fn continuation(&self) -> &Continuation {
        // SAFETY: there always is a continuation, which outlives its uses.
        unsafe { &*self.regs.continuation }
    }

    /// Has the next call return to the query that makes it.
    pub fn return_to_query(&mut self) {
        self.regs.continuation = self.builtin_continuation(Kind::Answer);
    }

    /// The choice points, newest first.
    pub(crate) fn choices(&self) -> impl Iterator<Item = *mut Choice> + use<> {
        std::iter::successors(Some(self.regs.choice), |&choice| {
            // SAFETY: they form a chain that ends at the base.
            Some(unsafe { (*choice).previous }).filter(|&previous| previous != choice)
        })
    }

    /// The numbers of the predicates whose code has a choice point, newest first.
    pub fn retried_predicates(&self) -> impl Iterator<Item = u32> {
        // SAFETY: a choice point on the chain is whole, and its alternative lasts.
        let alternatives = self.choices().map(|choice| unsafe { &*(*choice).alternative });
        alternatives.filter(|place| place.is_in_code()).map(|place| place.pred)
    }

    /// The numbers of the predicates that the newest `count` returns lead to, and as many choice points.
    pub fn waiting_predicates(&self, count: usize) -> Vec<u32> {
        let mut preds: Vec<u32> = self.retried_predicates().take(count).collect();
        // The current continuation may not describe the current frame, but each frame's own does.
        let (mut frame, end) = (self.regs.frame, preds.len() + count);
        while self.memory.stack.contains(frame.cast()) && preds.len() < end {
            // SAFETY: the frame is on the chain, and its continuation outlives it.
            let (previous, place) = unsafe { ((*frame).previous, &*(*frame).continuation) };
            if !place.is_in_code() {
                break;
            }
            preds.push(place.pred);
            frame = previous;
        }
        preds
    }

    /// Goes back to the state that the newest choice point holds, and leaves it on the stack.
    #[inline(always)]
    pub fn restore_choice(&mut self, client: &mut impl Client) {
        let &mut Choice { frame, continuation, heap_top, trail_top, .. } = self.choice();
        self.undo_to(TrailMark(trail_top), client);
        self.regs.frame = frame;
        self.regs.continuation = continuation;
        self.regs.heap_top = heap_top;
    }

    #[inline]
    pub fn pop_choice(&mut self) {
        self.regs.choice = self.choice().previous;
    }

    /// Pops every choice point that is newer than `choice`.
    pub fn cut_to(&mut self, choice: ChoiceId) {
        while self.newest_choice() < choice && self.choice().previous != self.regs.choice {
            self.pop_choice();
        }
    }

    /// Pushes a search that holds `words`, and then the first `args` registers.
    #[inline]
    pub fn push_search(&mut self, kind: Kind, words: &[Cell], args: usize) -> Result<()> {
        self.regs.counters[tllp_ir::Counter::ChoicePoints as usize] +=
            u64::from(kind != Kind::Barrier);
        let count = words.len() + args;
        // SAFETY: the continuation is the store's own, and the count tells the collector of the values.
        let values = unsafe { self.push_choice(self.builtin_continuation(kind), 1 + count)? };
        let sources = std::iter::once(Cell::int(count as i64))
            .chain(words.iter().chain(&self.regs.x[..args]).copied());
        for (index, cell) in sources.enumerate() {
            // SAFETY: there is room for just these values.
            unsafe { values.add(index).write(cell) };
        }
        Ok(())
    }

    /// The words and the arguments of the newest choice point, which must be a search.
    #[inline(always)]
    pub fn search_words(&mut self) -> &mut [Cell] {
        assert!(self.alternative().kind.get().is_search());
        let values = Choice::values(self.regs.choice);
        // SAFETY: a search starts with the number of its other values.
        unsafe { std::slice::from_raw_parts_mut(values.add(1), (*values).int_value() as usize) }
    }

    /// The last two values of the newest choice point, which must be that of a resource's pick-up in code.
    #[inline]
    pub fn pickup_cursor(&mut self) -> &mut [Cell; 2] {
        let start = (self.alternative().saved as usize)
            .checked_sub(2)
            .expect("the choice point has a cursor");
        // SAFETY: a choice point has as many values as its alternative says.
        unsafe { &mut *Choice::values(self.regs.choice).add(start).cast() }
    }

    /// Backtracks into a search that has `words` words, and reloads its arguments. Gives the choice
    /// point before it, which is the cut barrier of the call.
    #[inline(always)]
    pub fn resume_search(&mut self, words: usize, client: &mut impl Client) -> ChoiceId {
        self.restore_choice(client);
        let args = &raw const self.search_words()[words..];
        // SAFETY: the arguments are on the stack, which writing the registers leaves alone.
        for (register, arg) in self.regs.x.iter_mut().zip(unsafe { &*args }) {
            // So few words are copied faster one by one than by the call that a plain loop becomes.
            *register = *std::hint::black_box(arg);
        }
        ChoiceId(self.choice().previous as usize)
    }

    /// Pops a search, so that [`Self::surviving_search`] cannot take it for alive.
    #[inline]
    pub fn abandon_search(&mut self) {
        self.choice().alternative = self.builtin_continuation(Kind::Disarmed);
        self.pop_choice();
    }

    /// The first words, as integers, of a search that was once at `choice`, unless it is certainly gone.
    /// One that was cut and not yet overwritten may be taken for alive.
    #[inline]
    pub fn surviving_search<const WORDS: usize>(
        &self,
        choice: ChoiceId,
        kind: Kind,
    ) -> Option<[i64; WORDS]> {
        let record = self.regs.choice.with_addr(choice.0);
        let words = Choice::values(record).wrapping_add(1);
        let in_use = record >= self.regs.choice
            && record.is_aligned()
            && choice.0 < self.memory.stack.end as usize
            && words.wrapping_add(WORDS) <= self.memory.stack.end;
        // SAFETY: the addresses are in the stack, and any word can be read as an integer.
        unsafe {
            (in_use && (*record).alternative == self.builtin_continuation(kind))
                .then(|| words.cast::<[Cell; WORDS]>().read().map(Cell::int_value))
        }
    }

    #[inline]
    pub(crate) fn builtin_continuation(&self, kind: Kind) -> *const Continuation {
        &self.builtin_continuations[kind as usize - Kind::Answer as usize]
    }

    /// Lets native code reach the continuations that belong to no predicate.
    pub fn use_stubs(&self, proceed: NativeCode, fail: NativeCode) {
        self.builtin_continuations
            .iter()
            .for_each(|continuation| continuation.use_stubs(proceed, fail));
    }
}
