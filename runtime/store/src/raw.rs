//! The unchecked steps that compiled code is made of.
//!
//! The emulator runs these for instructions that the IR's verifier has passed, and native code has the
//! same steps in line. Marks and choice points pass through registers and frames as small integers.

use crate::{
    Boundary, Cell, Choice, ChoiceId, Continuation, Frame, HeapMark, Kind, Store, Tag, TrailMark,
};

impl Cell {
    /// # Safety
    /// The bits are those of a term of the store that the cell is used with, or the cell is only
    /// copied to the heap as a header.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Self {
        Self::raw(bits)
    }

    /// # Safety
    /// An object that suits the tag is at the address, or will be before the cell is used.
    #[inline(always)]
    pub unsafe fn from_address(tag: Tag, address: *const Cell) -> Self {
        Self::pointer(tag, address)
    }

    /// The word at `index` in the object that this cell points at.
    ///
    /// # Safety
    /// The cell is a list cell or a structure, and the word is one of its arguments.
    #[inline(always)]
    pub unsafe fn word_unchecked(self, index: usize) -> Cell {
        self.word(index)
    }
}

impl TrailMark {
    #[inline(always)]
    pub fn to_cell(self) -> Cell {
        Cell::raw(self.0 as u64)
    }

    /// # Safety
    /// The cell is from [`Self::to_cell`], and no collection has happened since.
    #[inline(always)]
    pub unsafe fn from_cell(cell: Cell) -> Self {
        Self(cell.address())
    }
}

impl HeapMark {
    #[inline(always)]
    pub fn to_cell(self) -> Cell {
        Cell::raw(self.0 as u64)
    }

    /// # Safety
    /// The cell is from [`Self::to_cell`], and no collection has happened since.
    #[inline(always)]
    pub unsafe fn from_cell(cell: Cell) -> Self {
        Self(cell.address())
    }
}

impl Store {
    /// The address of the current frame.
    #[inline(always)]
    pub fn frame_address(&self) -> usize {
        self.regs.frame as usize
    }

    /// The address of the values that the newest choice point holds.
    #[inline(always)]
    pub fn choice_values(&self) -> *const Cell {
        Choice::values(self.regs.choice)
    }

    /// The address of `count` new cells.
    ///
    /// # Safety
    /// The caller fills them in before anything else reads the heap.
    #[inline(always)]
    pub unsafe fn allocate_unfilled(&mut self, count: usize) -> *mut Cell {
        self.allocate(count).as_mut_ptr()
    }

    /// # Safety
    /// `var` is an unbound variable, dereferenced.
    #[inline(always)]
    pub unsafe fn bind_unchecked(&mut self, var: Cell, value: Cell, boundary: Boundary) {
        self.bind_below(var, value, boundary)
    }

    /// # Safety
    /// The continuation describes the current frame, and lasts while the stack refers to it.
    #[inline(always)]
    pub unsafe fn set_continuation(&mut self, continuation: *const Continuation) {
        self.regs.continuation = continuation;
    }

    /// # Safety
    /// The running clause has pushed a frame.
    #[inline(always)]
    pub unsafe fn pop_frame(&mut self) {
        // SAFETY: as the caller promises.
        let Frame { previous, continuation } = unsafe { self.regs.frame.read() };
        self.regs.frame = previous;
        self.regs.continuation = continuation;
    }

    /// Where the running clause returns to.
    ///
    /// # Safety
    /// The clause has pushed a frame.
    #[inline(always)]
    pub unsafe fn frame_continuation(&self) -> &Continuation {
        // SAFETY: as the caller promises, and a continuation outlives its uses.
        unsafe { &*(*self.regs.frame).continuation }
    }

    /// Has the newest choice point backtrack to earlier tops of the trail and the heap.
    ///
    /// # Safety
    /// The marks were taken since the choice point before it was pushed, and every binding since then
    /// has been trailed.
    #[inline(always)]
    pub unsafe fn backdate_choice(&mut self, trail: TrailMark, heap: HeapMark) {
        self.choice().trail_top = trail.0;
        self.choice().heap_top = heap.0;
    }

    /// [`Self::cut_to`] in constant time.
    ///
    /// # Safety
    /// The choice point is on the stack.
    #[inline(always)]
    pub unsafe fn cut_unchecked(&mut self, choice: ChoiceId) {
        self.regs.choice = choice.to_cell().address().cast();
    }

    /// Takes the alternative out of a choice point that may have others on top of it.
    ///
    /// # Safety
    /// The choice point is on the stack.
    pub unsafe fn disarm(&mut self, choice: ChoiceId) {
        let record: *mut Choice = choice.to_cell().address().cast();
        // SAFETY: as the caller promises.
        unsafe { (*record).alternative = self.builtin_continuation(Kind::Disarmed) };
    }
}
