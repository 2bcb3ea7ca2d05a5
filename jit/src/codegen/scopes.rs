//! Scopes and time: opening and closing scopes, and moving the clock.

use super::emitter::Emitter;
use super::layout::{CONTINUATION_CLOSES_SCOPE, WORD, frame, machine};
use super::routine::Translator;
use super::stubs::Helper;
use super::terms::Undoing;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_engine::slots;
use tllp_frontend::names;
use tllp_ir::{Trailing, entry};
use tllp_store::{FIXED_SLOTS, Functor, Slot, Tag};

/// A scope's mark is a structure of its time and the scope around it.
const MARK: Functor = Functor::new(names::SCOPE, 2);

impl Translator<'_, '_> {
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
    pub fn assign_slot(&mut self, slot: Slot, old: Value, new: Value) {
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

    /// A scope whose resources are all consumed or unlimited is closed in line, unless that leaves marks of `erase` to merge.
    pub fn close_scope(&mut self, yes: Block, no: Block) {
        let [mark, newest, now] =
            [slots::SCOPES, slots::NEWEST, slots::TIME].map(|slot| self.get(machine::slot(slot)));
        let ((check, [entry]), leave, general) = (self.block_with(), self.block(), self.block());
        let has_resources = self.below(mark, newest);
        self.b.ins().brif(has_resources, check, &[newest.into()], leave, &[]);

        self.enter(check);
        let (is_alive, alive, dead) = (self.may_be_alive(entry), self.block(), self.block());
        self.branch(is_alive, alive, dead);
        self.enter(alive);
        let is_unlimited = self.has_flag(entry, entry::UNLIMITED);
        self.exit_unless(is_unlimited, general, &[]);
        let base = self.machine();
        let is_watched = self.b.ins().load(I8, MemFlagsData::trusted(), base, machine::IS_WATCHED);
        self.exit_if(is_watched, general, &[]);
        self.kill(entry, Trailing::IfOlder, dead);

        self.enter(dead);
        let older = self.entry_field(entry, entry::BELOW);
        let is_inside = self.below(mark, older);
        self.exit_if(is_inside, check, &[older]);
        let erases = self.get(machine::slot(slots::ERASES));
        let has_erased = self.below(older, erases);
        self.exit_if(has_erased, general, &[]);
        self.assign_slot(slots::NEWEST, newest, older);
        self.jump(leave, &[]);

        self.enter(leave);
        let [time, outer] = [1, 2].map(|index| self.field(mark, Tag::Struct, index));
        self.assign_slot(slots::TIME, now, time);
        self.assign_slot(slots::SCOPES, mark, outer);
        self.jump(yes, &[]);

        self.enter(general);
        let closed = self.lending_heap(|e| e.call_runtime(Helper::CloseScope, &[]));
        self.branch(closed, yes, no);
    }

    /// At the start of an alternative, where no register needs keeping: restores a fixed slot in line, and leaves
    /// anything else to the runtime.
    pub fn undo_time_and_additions(&mut self, Undoing { mark, top, entry, step, done }: Undoing) {
        let (offset, general) =
            (self.add(entry, -(Slot::fixed(0).trail_word() as i32)), self.block());
        let number = self.b.ins().rotr_imm_s(offset, i64::from(WORD.ilog2()));
        let count = self.word(FIXED_SLOTS as u64);
        let is_fixed_slot = self.below(number, count);
        self.exit_unless(is_fixed_slot, general, &[]);
        let (old, lower) = (self.load(top, -2 * WORD), self.add(top, -2 * WORD));
        let base = self.machine();
        let place = self.b.ins().iadd(base, offset);
        self.store(place, machine::slot(Slot::fixed(0)), old);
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
