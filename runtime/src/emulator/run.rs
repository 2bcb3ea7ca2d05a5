//! The loop that runs bytecode.
//!
//! Its safety rests on the assembler: operands address registers of this machine, slots of the
//! current frame or constants of the running unit, and jumps stay inside that unit. The loop
//! reaches the registers through these addresses alone, never through the machine's field.

use super::assemble::MAX_STEP_DEPTH;
use super::op::{Arithmetic, Dst, Op, Piece, Src, Step};
use crate::Machine;
use crate::error::Result;
use crate::execute::{Formula, Next};
use crate::machine::{Choice, Continuation, Frame, Kind, TrailMark};
use crate::term::{Cell, Functor, Tag};
use tllp_ir::{PredId, Trailing};

impl Dst {
    #[inline(always)]
    fn set(self, value: Cell) {
        // SAFETY: see the module.
        unsafe { self.0.write(value) };
    }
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
            std::hint::select_unpredictable(src.0 < Src::FRAME_END, self.regs.frame as usize, 0);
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
                    fields.iter().for_each(|&(index, dst)| dst.set(term.word(index as usize)));
                }
                Op::Put { dst, tag, ref cells } => dst.set(self.put(tag, cells)),
                Op::Copy { dst, ref term } => dst.set(self.load(term)),
                Op::Bind { var, value, trailing } => {
                    self.bind_below(self.get(var), self.get(value), self.boundary(trailing))
                }
                Op::Eval { dst, ref arithmetic } => {
                    match self.on_ints(arithmetic).and_then(|(_, value)| Cell::try_int(value)) {
                        Some(value) => dst.set(value),
                        None => {
                            let formula = self.formula(arithmetic);
                            dst.set(self.evaluate(formula)?);
                        }
                    }
                }
                Op::Mark { trail, heap } => {
                    trail.set(Cell::from_bits(self.regs.trail_top as u64));
                    heap.set(Cell::from_bits(self.regs.heap_top as u64));
                }
                Op::Undo { trail, heap } => {
                    self.undo_to(TrailMark(self.get(trail).address()));
                    self.regs.heap_top = self.get(heap).address();
                }
                Op::GetLevel { dst } => dst.set(self.choice_cell()),
                Op::Cut { choice } => self.regs.choice = self.get(choice).address().cast(),
                Op::Blame { site } => self.regs.site = site.0,
                Op::Count { counter } => self.regs.counters[counter as usize] += 1,
                Op::Allocate { slots } => self.push_frame(slots as usize)?,
                Op::Store { slot, src } => {
                    Dst(Frame::slots(self.regs.frame).wrapping_add(slot as usize))
                        .set(self.get(src))
                }
                Op::CheckHeap { live } => {
                    if self.needs_attention() {
                        self.attend(live as usize)?;
                    }
                }
                Op::Trust { ref saved } => {
                    self.restore_choice();
                    let values = Choice::values(self.regs.choice) as usize;
                    for (index, dst) in saved.iter().enumerate() {
                        dst.set(self.get(Src(values + index * size_of::<Cell>())));
                    }
                    self.pop_choice();
                }

                Op::Jump { target } => step = target,
                Op::GetList { src, dst, head, tail, var, default } => {
                    let term = self.get(src).deref();
                    dst.set(term);
                    if term.tag() == Tag::List {
                        head.set(term.word(0));
                        tail.set(term.word(1));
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
                        self.unify_below(self.get(left), self.get(right), self.boundary(trailing)),
                        no,
                    );
                }
                Op::Identical { left, right, no } => {
                    unless(self.identical(self.get(left), self.get(right)), no)
                }
                Op::Compare { comparison, ref arithmetic, no } => match self.on_ints(arithmetic) {
                    Some((left, right)) => unless(comparison.holds(Some(left.cmp(&right))), no),
                    None => {
                        let formula = self.formula(arithmetic);
                        unless(self.evaluate_comparison(formula)?, no);
                    }
                },
                Op::Guard { comparison, ref arithmetic, no, unknown } => {
                    match self.on_ints(arithmetic) {
                        Some((left, right)) => unless(comparison.holds(Some(left.cmp(&right))), no),
                        None => {
                            let formula = self.formula(arithmetic);
                            step = self
                                .evaluate_guard(formula)
                                .map_or(unknown, |holds| if holds { 1 } else { no });
                        }
                    }
                }
                Op::Builtin { ref call, dst, no } => {
                    self.set_operands(&call.args);
                    match self.run_builtin(
                        call.builtin,
                        call.args.len(),
                        call.trailing,
                        call.site,
                    )? {
                        Some(value) => dst.set(value),
                        None => step = no,
                    }
                }
                Op::Consume { pred, ref args, trailing, usage, no } => {
                    self.set_operands(args);
                    unless(
                        self.consume_operands(pred, args.len(), self.boundary(trailing), usage)?,
                        no,
                    );
                }
                Op::Try { alternative, ref saved, ref mark } => {
                    let values = self.push_choice(alternative, saved.len())?.as_mut_ptr();
                    saved.iter().enumerate().for_each(|(index, &src)| {
                        Dst(values.wrapping_add(index)).set(self.get(src))
                    });
                    if let Some(&(trail, heap)) = mark.as_deref() {
                        self.choice().trail_top = self.get(trail).address();
                        self.choice().heap_top = self.get(heap).address();
                    }
                }
                Op::Call { pred, ref moves, next } => {
                    self.make_moves(moves);
                    self.regs.continuation = next;
                    transfer!(self.enter(pred));
                }
                Op::Execute { pred, ref moves, pop } => {
                    self.make_moves(moves);
                    self.pop_frame_if(pop);
                    transfer!(self.enter(pred));
                }
                Op::Proceed { pop } => {
                    self.pop_frame_if(pop);
                    transfer!(self.resume_at(self.regs.continuation, Next::Proceed));
                }
                Op::Fail => transfer!(self.resume_at(self.alternative(), Next::Fail)),
            }
            pc = pc.wrapping_offset(step as isize);
        }
    }

    #[inline(always)]
    fn boundary(&self, trailing: Trailing) -> u64 {
        if trailing == Trailing::Always { u64::MAX } else { self.trail_boundary() }
    }

    #[inline(always)]
    fn make_moves(&mut self, moves: &[(Dst, Src)]) {
        moves.iter().for_each(|&(dst, src)| dst.set(self.get(src)));
    }

    #[inline(always)]
    fn set_operands(&mut self, operands: &[Src]) {
        for (index, &src) in operands.iter().enumerate() {
            self.regs.operands[index] = self.get(src);
        }
    }

    #[inline(always)]
    fn pop_frame_if(&mut self, pop: bool) {
        if pop {
            // SAFETY: the IR pops only a frame that it has pushed.
            let Frame { previous, continuation } = unsafe { self.regs.frame.read() };
            (self.regs.frame, self.regs.continuation) = (previous, continuation);
        }
    }

    #[inline(always)]
    fn put(&mut self, tag: Tag, cells: &[Piece]) -> Cell {
        let start = self.allocate(cells.len()).as_mut_ptr();
        for (index, &piece) in cells.iter().enumerate() {
            let place = start.wrapping_add(index);
            Dst(place).set(match piece {
                Piece::Copy(src) => self.get(src),
                Piece::Inner(tag, position) => {
                    Cell::pointer(tag, start.wrapping_add(position as usize))
                }
                Piece::Fresh(dst) => {
                    dst.set(Cell::pointer(Tag::Ref, place));
                    Cell::pointer(Tag::Ref, place)
                }
            });
        }
        Cell::pointer(tag, start)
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

    fn formula<'a>(&mut self, arithmetic: &'a Arithmetic) -> Formula<'a> {
        self.set_operands(&arithmetic.leaves);
        Formula(&arithmetic.formula)
    }

    #[inline(always)]
    fn enter(&mut self, pred: PredId) -> std::result::Result<*const Op, Next> {
        let link = &mut self.code.links[pred.as_u32() as usize];
        // The dispatcher burns the last of the fuel, and so has the predicate compiled.
        if link.bytecode.is_null() || link.fuel == 1 {
            return Err(Next::Call(pred));
        }
        link.fuel = link.fuel.wrapping_sub(1);
        Ok(link.bytecode)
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
    let key = match term.tag() {
        Tag::List => Cell::header(Functor::LIST).bits(),
        Tag::Struct => term.word(0).bits(),
        _ => term.bits(),
    };
    if cases.len() <= 4 {
        return cases.iter().find(|case| case.0 == key).map(|case| case.1);
    }
    cases.binary_search_by_key(&key, |case| case.0).ok().map(|index| cases[index].1)
}
