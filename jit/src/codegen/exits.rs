//! Side exits, and the notes that make code take them. See the IR's module `exits`.

use super::emitter::Emitter;
use super::layout::machine;
use super::routine::Translator;
use super::stubs::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_engine::execute::native::{self, Reason};
use tllp_engine::program::ExitsId;
use tllp_engine::slots;
use tllp_ir::{Condition, Exit, Type};
use tllp_store::NOTHING_DUE;

impl Translator<'_, '_> {
    pub fn side_exit(&mut self, exit: &Exit) {
        let (leave, next) = (self.e.cold_block(), self.e.block());
        self.test_condition(&exit.condition, leave, next);

        let was_cold = std::mem::replace(&mut self.e.cold, true);
        self.e.enter(leave);
        if self.is_direct() {
            self.bail()
        } else {
            self.leave(exit)
        }
        self.e.cold = was_cold;
        self.e.enter(next);
    }

    fn exits_id(&self) -> ExitsId {
        self.job.exits.expect("a job says what is behind its exits")
    }

    fn test_condition(&mut self, condition: &Condition, holds: Block, next: Block) {
        match condition {
            Condition::Due => {
                let is_due = self.e.is_due();
                self.e.branch(is_due, holds, next);
            }
            Condition::Outdated => {
                let (flags, offset) = (self.e.get(machine::CURRENT), self.exits_id().0 as i32);
                let is_current = self.e.b.ins().load(I8, MemFlagsData::trusted(), flags, offset);
                self.e.branch(is_current, next, holds);
            }
            Condition::Attributed(terms) => {
                let (count, search) = (self.e.get(machine::ATTRIBUTED_COUNT), self.e.cold_block());
                self.e.branch(count, search, next);
                let was_cold = std::mem::replace(&mut self.e.cold, true);
                self.e.enter(search);
                for &term in terms {
                    let term = self.operand(term);
                    self.e.call_stub(self.e.stubs.attributed, &[term]);
                    let found = self.e.get(machine::RESULT);
                    self.e.exit_if(found, holds, &[]);
                }
                self.e.jump(next, &[]);
                self.e.cold = was_cold;
            }
        }
    }

    fn leave(&mut self, exit: &Exit) {
        if let Some((trail, heap)) = exit.undo {
            self.e.call_stub(self.e.stubs.wrapper(Helper::Undo), &[self.values[&trail]]);
            self.e.set_heap_top(self.values[&heap]);
        }
        // All are read first, since some may be in the registers that others go to.
        let args: Vec<Value> = exit.args.iter().map(|&arg| self.operand(arg)).collect();
        args.iter().enumerate().for_each(|(index, &arg)| self.e.set(machine::register(index), arg));
        if exit.pop {
            self.pop_frame();
        }
        let word = self.e.word(native::exit_word(self.exits_id(), exit.number, args.len()));
        self.e.set(machine::EXIT, word);
        let dispatcher = self.exit(Reason::Exit);
        self.e.jump(dispatcher, &[]);
    }
}

impl Emitter<'_> {
    pub fn is_due(&mut self) -> Value {
        let from = self.get(machine::DUE_FROM);
        self.b.ins().icmp_imm_s(IntCC::NotEqual, from, NOTHING_DUE as i64)
    }

    /// Notes that goals are due, if one address is below another.
    pub fn note_due_if_below(&mut self, low: Value, high: Value) {
        let (is_below, note, next) = (self.below(low, high), self.cold_block(), self.block());
        self.branch(is_below, note, next);
        self.enter(note);
        self.call(self.stubs.note_due, &[]);
        self.jump(next, &[]);
        self.enter(next);
    }

    /// Makes `choice` the newest choice point.
    pub fn cut(&mut self, choice: Value) {
        self.set(machine::CHOICE, choice);
        let cleanup = self.get(machine::slot(slots::CLEANUP_CHOICE));
        self.note_due_if_below(cleanup, choice);
    }
}

/// The stub that does what `Store::note_due` does.
pub fn note_due(e: &mut Emitter) {
    let (from, top) = (e.get(machine::DUE_FROM), e.get(machine::TRAIL_TOP));
    let (from, zero) = (e.b.ins().umin(from, top), e.word(0));
    e.set(machine::DUE_FROM, from);
    e.set(machine::HEAP_LIMIT, zero);
    e.b.ins().return_(&[]);
}

/// The stub for `Store::may_hold_attributes`, which leaves only compounds and boxes to the runtime.
pub fn attributed(e: &mut Emitter) {
    let ((unbound, [var]), no, done) = (e.block_with(), e.block(), e.block());
    let term = e.input(0);
    let term = e.deref_or(term, Type::ANY, unbound);
    e.exit_if_immediate(term, no);
    let search = e.block();
    e.jump(search, &[]);

    e.enter(unbound);
    let heap_start = e.get(machine::HEAP_START);
    let has_attributes = e.below(var, heap_start);
    e.exit_unless(has_attributes, no, &[]);
    let yes = e.word(1);
    e.set(machine::RESULT, yes);
    e.jump(done, &[]);

    e.enter(search);
    e.call_stub(e.stubs.wrapper(Helper::Attributed), &[term]);
    e.jump(done, &[]);

    e.enter(no);
    let zero = e.word(0);
    e.set(machine::RESULT, zero);
    e.jump(done, &[]);

    e.enter(done);
    e.b.ins().return_(&[]);
}
