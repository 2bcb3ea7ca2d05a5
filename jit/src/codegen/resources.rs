//! Looking for resources. The table's filter is consulted in line, so that a look-up that finds
//! nothing, as most do, makes no call.

use super::layout::{filter, machine};
use super::routine::Translator;
use super::stubs::Helper;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData};
use tllp_engine::execute::native::Reason;
use tllp_engine::resources::FilterView;
use tllp_engine::slots;
use tllp_ir::{Operand, PredId, Trailing, Type, Usage};
use tllp_store::{Cell, OPERAND_COUNT};

impl Translator<'_, '_> {
    /// Goes to `absent` if the filter rules a call out, to `unique` if it leaves one fact at most, and
    /// otherwise on.
    fn consult_filter(
        &mut self,
        pred: PredId,
        args: &[Operand],
        absent: Block,
        unique: Option<Block>,
    ) {
        let (present, mut cells) = (self.e.block(), Vec::new());
        for &arg in args {
            let term = self.operand(arg);
            cells.push(if arg.value().is_some() { self.e.deref(term, Type::ANY) } else { term });
        }
        let e = &mut *self.e;
        if let Some(all) = cells.iter().copied().reduce(|a, b| e.b.ins().bor(a, b)) {
            let pointers = e.b.ins().band_imm_s(all, Cell::POINTER_MASK as i64);
            e.exit_if(pointers, present, &[]);
        }
        let filters = e.get(machine::FILTERS);
        let view = filter::of(pred);
        let (time, time_factor) =
            (e.get(machine::slot(slots::TIME)), e.load(filters, view + filter::TIME_FACTOR));
        let time = e.b.ins().ushr_imm_s(time, i64::from(Cell::TAG_BITS));
        let mut hash = e.b.ins().imul(time, time_factor);
        for cell in cells {
            let (scaled, untagged) = (
                e.b.ins().imul_imm_s(hash, FilterView::FACTOR as i64),
                e.b.ins().ushr_imm_s(cell, i64::from(Cell::TAG_BITS)),
            );
            hash = e.b.ins().iadd(scaled, untagged);
        }
        let (mask, counts) =
            (e.load(filters, view + filter::MASK), e.load(filters, view + filter::COUNTS));
        let position = e.b.ins().band(hash, mask);
        let address = e.b.ins().iadd(counts, position);
        let count = e.b.ins().load(I8, MemFlagsData::trusted(), address, 0);
        e.exit_unless(count, absent, &[]);
        if let Some(unique) = unique {
            let is_unique = e.equals(count, 1);
            e.exit_if(is_unique, unique, &[]);
        }
        e.jump(present, &[]);
        e.enter(present);
    }

    /// Ahead of a call of a predicate that has only resources: settles it, if the filter leaves no
    /// more than one for these arguments. `next` and `pop` are those of the call.
    pub fn try_filter(
        &mut self,
        pred: PredId,
        args: &[Operand],
        next: Option<tllp_ir::Block>,
        pop: bool,
    ) {
        if !self.job.filtered.contains(&pred) || args.len() > OPERAND_COUNT {
            return;
        }
        let [absent, unique, found, general] = [(); 4].map(|()| self.e.block());
        // Only a real call sees to the goals that are due.
        let is_due = self.e.is_due();
        self.e.exit_if(is_due, general, &[]);
        self.consult_filter(pred, args, absent, Some(unique));
        self.e.jump(general, &[]);
        self.e.enter(unique);
        self.call_consume(pred, args, Trailing::IfOlder, Usage::Take, [found, absent]);
        self.e.enter(found);
        match next {
            Some(next) => {
                self.set_continuation(next);
                self.jump(next, &[]);
            }
            None => self.proceed(pop, false),
        }
        self.e.enter(absent);
        self.fail();
        self.e.enter(general);
    }

    pub fn consume(
        &mut self,
        pred: PredId,
        args: &[Operand],
        trailing: Trailing,
        usage: Usage,
        [yes, no]: [Block; 2],
    ) {
        if self.job.filtered.contains(&pred) {
            self.consult_filter(pred, args, no, None);
        }
        self.call_consume(pred, args, trailing, usage, [yes, no]);
    }

    fn call_consume(
        &mut self,
        pred: PredId,
        args: &[Operand],
        trailing: Trailing,
        usage: Usage,
        [yes, no]: [Block; 2],
    ) {
        for (index, &arg) in args.iter().enumerate() {
            let arg = self.operand(arg);
            self.e.set(machine::operand(index), arg);
        }
        let call = [
            self.e.word(pred.as_u32().into()),
            self.e.word(args.len() as u64),
            self.e.boundary(trailing),
            self.e.word(usage as u64),
        ];
        let status = self.e.lending_heap(|e| e.call_runtime(Helper::Consume, &call));
        let raised = self.exit(Reason::Throw);
        self.branch_on_status(status, [yes, no, raised]);
    }
}
