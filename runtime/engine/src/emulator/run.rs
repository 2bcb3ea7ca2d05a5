//! The loop that runs bytecode.
//!
//! Its safety rests on the verifier of the IR, and on the assembler: operands address registers of this machine, slots of the
//! current frame or constants of the running unit, and jumps stay inside that unit. The loop
//! reaches the registers through these addresses alone, never through the machine's field.

use super::assemble::MAX_STEP_DEPTH;
use super::op::{Arithmetic, BuiltinCall, Dst, Exit, Op, Piece, Src, Step};
use super::places;
use crate::Machine;
use crate::execute::builtins::{ArgumentRoom, Outcome};
use crate::execute::{Next, Postfix};
use crate::resources::{Entry, FINISHED};
use tllp_ir::{PredId, Trailing};
use tllp_store::{Boundary, Cell, ChoiceId, Continuation, HeapMark, Kind, Result, Tag, TrailMark};

impl Dst {
    #[inline(always)]
    fn set(self, value: Cell) {
        // SAFETY: see the module.
        unsafe { self.0.write(value) };
    }
}

/// A word of a compound term.
#[inline(always)]
fn word(term: Cell, index: usize) -> Cell {
    // SAFETY: code takes a term apart only once it knows its key.
    unsafe { term.word_unchecked(index) }
}

impl Machine {
    /// Runs from `op` until control leaves the emulator.
    #[inline(never)]
    pub(crate) fn emulate(&mut self, op: *const Op) -> Next {
        self.run(op).unwrap_or_else(Next::Throw)
    }

    #[inline(always)]
    fn get(&self, src: Src) -> Cell {
        let base =
            std::hint::select_unpredictable(src.0 < Src::FRAME_END, self.store.frame_address(), 0);
        // SAFETY: see the module.
        unsafe { *((base + src.0) as *const Cell) }
    }

    #[inline(always)]
    fn run(&mut self, mut pc: *const Op) -> Result<Next> {
        /// Goes on at the instruction that a transfer of control gives, or leaves with what it gives.
        macro_rules! transfer {
            ($target:expr) => {{
                match $target {
                    Ok(op) => pc = op,
                    Err(next) => return Ok(next),
                }
                continue;
            }};
        }
        loop {
            let mut step = 1;
            let mut unless = |holds: bool, no| step = if holds { 1 } else { no };
            // SAFETY: see the module.
            match *unsafe { &*pc } {
                Op::Move { ref moves } => self.make_moves(moves),
                Op::Deref { dst, src } => dst.set(self.get(src).deref()),
                Op::Unpack { src, ref fields } => {
                    let term = self.get(src);
                    fields.iter().for_each(|&(index, dst)| dst.set(word(term, index as usize)));
                }
                Op::Put { dst, tag, ref cells } => dst.set(self.put(tag, cells)),
                Op::Copy { dst, ref term } => dst.set(self.store.load(term)),
                // SAFETY: see the module.
                Op::Bind { var, value, trailing } => unsafe {
                    self.store.bind_unchecked(
                        self.get(var),
                        self.get(value),
                        self.boundary(trailing),
                    )
                },
                Op::Eval { dst, ref arithmetic } => {
                    match self.on_ints(arithmetic).and_then(|(_, value)| Cell::try_int(value)) {
                        Some(value) => dst.set(value),
                        None => {
                            let postfix = self.postfix(arithmetic);
                            dst.set(self.evaluate(postfix)?);
                        }
                    }
                }
                Op::Mark { trail, heap } => {
                    trail.set(self.store.trail_mark().to_cell());
                    heap.set(self.store.heap_mark().to_cell());
                }
                Op::Undo { trail, heap } => {
                    let (trail, heap) = self.marks(trail, heap);
                    self.store.undo_to(trail, &mut self.resources);
                    self.store.discard_terms_since(heap);
                }
                Op::GetLevel { dst } => dst.set(self.store.newest_choice().to_cell()),
                Op::Cut { choice } => {
                    // SAFETY: see the module.
                    unsafe { self.store.cut_unchecked(ChoiceId::from_cell(self.get(choice))) };
                    self.note_cut();
                }
                Op::Blame { site } => self.store.regs.site = site,
                Op::Count { counter } => self.store.regs.counters[counter as usize] += 1,
                Op::Allocate { slots } => self.store.push_frame(slots as usize)?,
                Op::Store { slot, src } => {
                    Dst((self.store.frame_address() + places::slot(slot).0) as *mut Cell)
                        .set(self.get(src))
                }
                Op::ExitIfDue { ref exit } => {
                    if self.store.is_due() {
                        return self.exit(exit);
                    }
                }
                Op::ExitIfOutdated { ref exit } => {
                    if !self.code.exits.is_current(exit.exits) {
                        return self.exit(exit);
                    }
                }
                Op::ExitIfAttributed { ref terms, ref exit } => {
                    if self.store.has_attributed()
                        && terms.iter().any(|&term| self.store.may_hold_attributes(self.get(term)))
                    {
                        return self.exit(exit);
                    }
                }
                Op::CheckHeap { live, entered } => {
                    if self.store.needs_attention() {
                        if self.store.is_due() {
                            return Ok(entered.map_or(Next::Proceed, Next::Clauses));
                        }
                        // SAFETY: see the module.
                        unsafe { self.handle_check(live as usize)? };
                    }
                }
                Op::Trust { ref saved } => {
                    self.restore_saved(saved);
                    self.store.pop_choice();
                }
                Op::RetryPickup { ref saved } => {
                    self.restore_saved(saved);
                    let Some(entry) = self.retry_pickup() else { return Ok(Next::Fail) };
                    self.native.found = entry.cell();
                }
                Op::AddResource { pred, entry, .. } => self.add_entry(pred, self.entry(entry)),
                Op::Found { dst } => dst.set(self.native.found),
                Op::Consume { entry } => {
                    self.consume(self.entry(entry), self.store.trail_boundary())
                }
                Op::OpenScope => self.open_scope(),
                Op::Advance { ticks } => self.advance_time(self.get(ticks).int_value()),
                Op::PickupForCall { pool } => {
                    if let Some(next) = self.pickup_timed_resource(pool) {
                        return Ok(next);
                    }
                }
                Op::ExecuteClosure { entry, arity } => {
                    return Ok(self.execute_closure(self.entry(entry), arity));
                }

                Op::Jump { target } => step = target,
                Op::GetList { src, dst, head, tail, var, default } => {
                    let term = self.get(src).deref();
                    dst.set(term);
                    if term.tag() == Tag::List {
                        head.set(word(term, 0));
                        tail.set(word(term, 1));
                    } else {
                        step = if term.tag() == Tag::Ref { var } else { default };
                    }
                }
                Op::Switch { src, dst, ref cases, var, default } => {
                    let term = self.get(src).deref();
                    dst.set(term);
                    step = if term.tag() == Tag::Ref {
                        var
                    } else {
                        select(cases, term).unwrap_or(default)
                    };
                }
                Op::HasTag { src, tags, no } => {
                    unless(tags >> self.get(src).tag() as u8 & 1 == 1, no)
                }
                Op::Unify { left, right, trailing, no } => {
                    unless(
                        self.store.unify_or_undo(
                            self.get(left),
                            self.get(right),
                            self.boundary(trailing),
                        ),
                        no,
                    );
                }
                Op::Identical { left, right, no } => {
                    unless(self.store.identical(self.get(left), self.get(right)), no)
                }
                Op::Compare { comparison, ref arithmetic, no } => match self.on_ints(arithmetic) {
                    Some((left, right)) => unless(comparison.holds(Some(left.cmp(&right))), no),
                    None => {
                        let postfix = self.postfix(arithmetic);
                        unless(self.evaluate_comparison(postfix)?, no);
                    }
                },
                Op::Guard { comparison, ref arithmetic, no, unknown } => {
                    match self.on_ints(arithmetic) {
                        Some((left, right)) => unless(comparison.holds(Some(left.cmp(&right))), no),
                        None => {
                            let postfix = self.postfix(arithmetic);
                            step = self
                                .evaluate_guard(postfix)
                                .map_or(unknown, |holds| if holds { 1 } else { no });
                        }
                    }
                }
                Op::Builtin { ref call, dst, no } => match self.emulate_builtin(call) {
                    Ok(Some(value)) => dst.set(value),
                    Ok(None) => step = no,
                    Err(raised) => return Err(self.take_raised(raised, call.builtin, call.site)),
                },
                Op::FirstResource { pred, ref args, trailing, usage, no } => {
                    self.set_operands(args);
                    unless(self.use_first(pred, args.len(), self.boundary(trailing), usage), no);
                }
                Op::Pickup { pred, ref args, several, none } => {
                    self.set_operands(args);
                    match self.pickup_operands(pred, args.len()) {
                        Some(entry) => {
                            self.native.found = entry.cell();
                            unless(self.native.cursor[1] == FINISHED, several);
                        }
                        None => step = none,
                    }
                }
                Op::TryPickup { alternative, ref saved } => {
                    self.push_saved(alternative, saved, self.native.cursor.len())?;
                    *self.store.pickup_cursor() = self.native.cursor;
                }
                Op::CloseScope { no } => unless(self.close_scope(), no),
                Op::ReturnsToClose { in_frame, no } => {
                    let continuation = if in_frame {
                        // SAFETY: the IR says whether there is a frame.
                        unsafe { self.store.frame_continuation() }
                    } else {
                        self.store.continuation()
                    };
                    unless(continuation.closes_scope, no);
                }
                Op::Try { alternative, ref saved, ref mark } => {
                    self.push_saved(alternative, saved, 0)?;
                    if let Some(&(trail, heap)) = mark.as_deref() {
                        let (trail, heap) = self.marks(trail, heap);
                        // SAFETY: see the module.
                        unsafe { self.store.backdate_choice(trail, heap) };
                    }
                }
                Op::Call { pred, ref moves, next } => {
                    self.make_moves(moves);
                    // SAFETY: see the module.
                    unsafe { self.store.set_continuation(next) };
                    transfer!(self.enter(pred));
                }
                Op::Execute { pred, ref moves, pop } => {
                    self.make_moves(moves);
                    self.pop_frame_if(pop);
                    transfer!(self.enter(pred));
                }
                Op::Proceed { pop } => {
                    self.pop_frame_if(pop);
                    if self.store.is_due() {
                        return Ok(Next::Proceed);
                    }
                    transfer!(self.resume_at(self.store.continuation(), Next::Proceed));
                }
                Op::Trap { .. } => {
                    // SAFETY: see the module.
                    unsafe { super::coverage::spring(pc.cast_mut()) };
                    continue;
                }
                Op::Fail => transfer!(self.resume_at(self.store.alternative(), Next::Fail)),
            }
            pc = pc.wrapping_offset(step as isize);
        }
    }

    #[inline(always)]
    fn boundary(&self, trailing: Trailing) -> Boundary {
        if trailing == Trailing::Always { Boundary::ALL } else { self.store.trail_boundary() }
    }

    #[inline(always)]
    fn entry(&self, src: Src) -> Entry {
        Entry::of(self.get(src)).expect("the operand is an entry")
    }

    /// Pushes a choice point, with room for `more` values that the caller fills in.
    #[inline(always)]
    fn push_saved(
        &mut self,
        alternative: *const Continuation,
        saved: &[Src],
        more: usize,
    ) -> Result<()> {
        // SAFETY: see the module.
        let values = unsafe { self.store.push_choice(alternative, saved.len() + more)? };
        saved
            .iter()
            .enumerate()
            .for_each(|(index, &src)| Dst(values.wrapping_add(index)).set(self.get(src)));
        Ok(())
    }

    #[inline(always)]
    fn restore_saved(&mut self, saved: &[Dst]) {
        self.store.restore_choice(&mut self.resources);
        let values = self.store.choice_values() as usize;
        for (index, dst) in saved.iter().enumerate() {
            dst.set(self.get(Src(values + index * size_of::<Cell>())));
        }
    }

    #[inline(always)]
    fn marks(&self, trail: Src, heap: Src) -> (TrailMark, HeapMark) {
        // SAFETY: these are what `Op::Mark` has given, and no heap check lies in between.
        unsafe { (TrailMark::from_cell(self.get(trail)), HeapMark::from_cell(self.get(heap))) }
    }

    #[cold]
    fn exit(&mut self, exit: &Exit) -> Result<Next> {
        if let Some((trail, heap)) = exit.undo {
            let (trail, heap) = self.marks(trail, heap);
            self.store.undo_to(trail, &mut self.resources);
            self.store.discard_terms_since(heap);
        }
        self.make_moves(&exit.moves);
        self.pop_frame_if(exit.pop);
        self.take_exit(exit.exits, exit.number, exit.count)
    }

    #[inline(always)]
    fn make_moves(&mut self, moves: &[(Dst, Src)]) {
        moves.iter().for_each(|&(dst, src)| dst.set(self.get(src)));
    }

    #[inline(always)]
    fn set_operands(&mut self, operands: &[Src]) {
        for (index, &src) in operands.iter().enumerate() {
            self.store.regs.operands[index] = self.get(src);
        }
    }

    #[inline(never)]
    fn emulate_builtin(&mut self, call: &BuiltinCall) -> Outcome {
        let mut room = ArgumentRoom::default();
        let args = room.fill(call.args.iter().map(|&src| self.get(src)));
        self.run_builtin(call.builtin, args, call.trailing)
    }

    #[inline(always)]
    fn pop_frame_if(&mut self, pop: bool) {
        if pop {
            // SAFETY: the IR pops only a frame that it has pushed.
            unsafe { self.store.pop_frame() };
        }
    }

    #[inline(always)]
    fn put(&mut self, tag: Tag, cells: &[Piece]) -> Cell {
        // SAFETY: the loop fills every cell.
        let start = unsafe { self.store.allocate_unfilled(cells.len()) };
        // SAFETY: the assembler has laid the run out so that each tag suits what is at its place.
        let pointer = |tag, place| unsafe { Cell::from_address(tag, place) };
        for (index, &piece) in cells.iter().enumerate() {
            let place = start.wrapping_add(index);
            Dst(place).set(match piece {
                Piece::Copy(src) => self.get(src),
                Piece::Inner(tag, position) => pointer(tag, start.wrapping_add(position as usize)),
                Piece::Fresh(dst) => {
                    dst.set(pointer(Tag::Ref, place));
                    pointer(Tag::Ref, place)
                }
            });
        }
        pointer(tag, start)
    }

    /// The last two values that the steps leave, if all is small integers.
    #[inline(always)]
    fn on_ints(&self, arithmetic: &Arithmetic) -> Option<(i64, i64)> {
        let int =
            |src| Some(self.get(src)).filter(|cell| cell.tag() == Tag::Int).map(Cell::int_value);
        let (mut stack, mut depth, mut top) = ([0; MAX_STEP_DEPTH], 0, 0);
        for &step in &arithmetic.steps {
            top = match step {
                Step::Push(src) => {
                    stack[depth % MAX_STEP_DEPTH] = top;
                    depth += 1;
                    int(src)?
                }
                Step::With(op, src) => op.on_ints(top, int(src)?)?,
                Step::Unary(op) => op.on_ints(top, top)?,
                Step::Binary(op) => {
                    depth -= 1;
                    op.on_ints(stack[depth % MAX_STEP_DEPTH], top)?
                }
            };
        }
        (depth > 0).then_some((stack[1], top))
    }

    fn postfix<'a>(&mut self, arithmetic: &'a Arithmetic) -> Postfix<'a> {
        self.set_operands(&arithmetic.leaves);
        Postfix(&arithmetic.postfix)
    }

    #[inline(always)]
    fn enter(&mut self, pred: PredId) -> std::result::Result<*const Op, Next> {
        let link = &mut self.code.links[pred.as_u32() as usize];
        // The dispatcher burns the last of the fuel, and so has the predicate compiled.
        if link.bytecode.is_null() || link.fuel == 1 || self.store.needs_attention() {
            return Err(Next::Call(pred));
        }
        link.fuel = link.fuel.wrapping_sub(1);
        // That was the heap check of its entry.
        Ok(link.bytecode.wrapping_add(1))
    }

    #[inline(always)]
    fn resume_at(
        &mut self,
        continuation: *const Continuation,
        otherwise: Next,
    ) -> std::result::Result<*const Op, Next> {
        // SAFETY: a continuation outlives its uses.
        let continuation = unsafe { &*continuation };
        if continuation.kind.get() != Kind::Emulated {
            return Err(otherwise);
        }
        self.warm(continuation.pred);
        Ok(continuation.bytecode.cast())
    }
}

#[inline(always)]
fn select(cases: &[(u64, i32)], term: Cell) -> Option<i32> {
    let key = term.key_bits();
    if cases.len() <= 4 {
        return cases.iter().find(|case| case.0 == key).map(|case| case.1);
    }
    cases.binary_search_by_key(&key, |case| case.0).ok().map(|index| cases[index].1)
}
