//! Scopes and time: adding resources, opening and closing scopes, and moving the clock.

use super::emitter::Emitter;
use super::layout::{CONTINUATION_CLOSES_SCOPE, WORD, frame, machine};
use super::routine::Translator;
use super::stubs::Helper;
use super::terms::Undoing;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_engine::slots;
use tllp_frontend::names;
use tllp_ir::{Operand, PredId};
use tllp_store::{Functor, Slot, Tag};

/// A scope's mark is a structure of its time and the scope around it.
const MARK: Functor = Functor::new(names::SCOPE, 2);

impl Translator<'_, '_> {
    pub fn add_resource(&mut self, pred: PredId, entry: Operand) {
        let args = [self.e.word(pred.as_u32().into()), self.operand(entry)];
        self.e.lending_heap(|e| e.call_runtime(Helper::AddResource, &args));
    }

    pub fn returns_to_close(&mut self, in_frame: bool, yes: Block, no: Block) {
        let continuation = if in_frame {
            let frame = self.e.b.use_var(self.frame);
            self.e.load(frame, frame::CONTINUATION)
        } else {
            self.e.get(machine::CONTINUATION)
        };
        let closes = self.e.b.ins().load(
            I8,
            MemFlagsData::trusted(),
            continuation,
            CONTINUATION_CLOSES_SCOPE,
        );
        self.e.branch(closes, yes, no);
    }
}

impl Emitter<'_> {
    /// The trail has room for this only if the heap has grown with it.
    fn assign_slot(&mut self, slot: Slot, old: Value, new: Value) {
        let word = self.word(slot.trail_word());
        self.push_trail(&[old, word]);
        self.set(machine::slot(slot), new);
    }

    pub fn open_scope(&mut self) {
        let [time, outer] = [slots::TIME, slots::SCOPES].map(|slot| self.get(machine::slot(slot)));
        let fields = [self.word(MARK.header_bits()), time, outer];
        let start = self.allocate(fields.len());
        (0..).zip(fields).for_each(|(index, field)| self.store(start, index * WORD, field));
        let mark = self.add(start, Tag::Struct as i32);
        self.assign_slot(slots::SCOPES, outer, mark);
    }

    pub fn advance(&mut self, ticks: Value) {
        // A cell of garbage has a loop that does nothing else stop for the collector, which tidies the trail.
        self.allocate(1);
        let now = self.get(machine::slot(slots::TIME));
        let later = self.b.ins().iadd(now, ticks);
        self.assign_slot(slots::TIME, now, later);
    }

    /// A scope with no resource left in it is closed in line.
    pub fn close_scope(&mut self, yes: Block, no: Block) {
        let [mark, newest, now] =
            [slots::SCOPES, slots::NEWEST, slots::TIME].map(|slot| self.get(machine::slot(slot)));
        let (has_resources, general) = (self.below(mark, newest), self.block());
        self.exit_if(has_resources, general, &[]);
        let [time, outer] = [1, 2].map(|index| self.field(mark, Tag::Struct, index));
        self.assign_slot(slots::TIME, now, time);
        self.assign_slot(slots::SCOPES, mark, outer);
        self.jump(yes, &[]);

        self.enter(general);
        let closed = self.lending_heap(|e| e.call_runtime(Helper::CloseScope, &[]));
        self.branch(closed, yes, no);
    }

    /// At the start of an alternative, where no register needs keeping: sets the clock back in line, and leaves
    /// anything else to the runtime.
    pub fn undo_time_and_additions(&mut self, Undoing { mark, top, entry, step, done }: Undoing) {
        let (is_time, general) = (self.equals(entry, slots::TIME.trail_word()), self.block());
        self.exit_unless(is_time, general, &[]);
        let (old, lower) = (self.load(top, -2 * WORD), self.add(top, -2 * WORD));
        self.set(machine::slot(slots::TIME), old);
        let finished = self.equal(lower, mark);
        self.exit_unless(finished, step, &[lower]);
        self.set(machine::TRAIL_TOP, mark);
        self.jump(done, &[]);

        self.enter(general);
        self.set(machine::TRAIL_TOP, top);
        self.call_runtime(Helper::Undo, &[mark]);
        self.jump(done, &[]);
    }
}
