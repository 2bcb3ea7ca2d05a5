//! Adding a resource in line, where its head has atoms and small integers and its pool has room. These are the
//! steps of `Machine::add_entry`, which does every other case.

use super::emitter::Emitter;
use super::layout::{WORD, front, machine, node, view};
use super::stubs::Helper;

use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_engine::resources::{LEVEL_SHIFT, MAX_NATIVE_ARITY, POOL_SHIFT};
use tllp_engine::slots;
use tllp_ir::{PredId, Trailing, Type, entry};
use tllp_store::{Cell, Tag};

impl Emitter<'_> {
    pub fn add_resource(&mut self, pred: PredId, entry: Value, flags: i64, arity: usize) {
        let done = self.block();
        let shares_state = flags & (entry::ALTERNATIVE | entry::UNLIMITED) == entry::ALTERNATIVE;
        if arity <= MAX_NATIVE_ARITY && !shares_state {
            let slow = self.cold_block();
            self.add_in_line(pred, entry, flags, arity, slow);
            self.jump(done, &[]);
            self.enter(slow);
        }
        let args = [self.word(pred.as_u32().into()), entry];
        self.lending_heap(|e| e.call_runtime(Helper::AddResource, &args));
        self.jump(done, &[]);
        self.enter(done);
    }

    fn set_entry_field(&mut self, entry: Value, field: usize, value: Value) {
        self.store(entry, (1 + field as i32) * WORD - Tag::Struct as i32, value);
    }

    fn store_position(&mut self, base: Value, offset: i32, position: Value) {
        self.b.ins().istore32(MemFlagsData::trusted(), position, base, offset);
    }

    /// Goes to `slow` only before it has changed anything.
    fn add_in_line(&mut self, pred: PredId, entry: Value, flags: i64, arity: usize, slow: Block) {
        let lasts = flags & entry::LASTS != 0;
        let head = self.entry_field(entry, entry::HEAD);
        let mut args = Vec::new();
        for index in 1..=arity as u32 {
            let arg = self.field(head, Tag::Struct, index);
            let arg = self.deref(arg, Type::ANY);
            let is_pointer = self.b.ins().band_imm_s(arg, Cell::POINTER_MASK as i64);
            self.exit_if(is_pointer, slow, &[]);
            args.push(arg);
        }
        let in_with = self.get(machine::slot(slots::WITH_FLOOR));
        self.exit_if(in_with, slow, &[]);
        let fronts = self.get(machine::VIEWS);
        let pool = self.load(fronts, pred.as_u32() as i32 * WORD);
        let (count, room) = (
            self.load(pool, front::MEMBER_COUNT),
            self.load(pool, front::ROOM + i32::from(lasts) * WORD),
        );
        let has_room = self.below(count, room);
        self.exit_unless(has_room, slow, &[]);

        let boundary = self.boundary(Trailing::IfOlder);
        let time = self.bring_into_scope(pool, entry, flags, boundary);
        let position = self.take_position(pool, count, lasts, boundary);
        let members = self.load(pool, front::MEMBERS);
        let end = self.element(members, position, front::MEMBER_SIZE);
        let zero = self.word(0);
        for offset in (0..front::MEMBER_SIZE).step_by(WORD as usize) {
            self.store(end, offset - front::MEMBER_SIZE, if offset == 0 { entry } else { zero });
        }
        let as_cell = self.b.ins().ishl_imm_s(position, i64::from(Cell::TAG_BITS));
        self.set_entry_field(entry, entry::POSITION, as_cell);
        self.each_index(pool, |e, view| {
            let mut key = e.load(view, view::BASE_KEY);
            for (index, &arg) in (0..).zip(&args) {
                let weight = e.load(view, view::WEIGHTS + index * WORD);
                let term = e.b.ins().imul(arg, weight);
                key = e.b.ins().iadd(key, term);
            }
            let key = if lasts { key } else { e.timed_key(view, key, time) };
            e.link_node(view, key, entry, position);
        });
    }

    /// Completes the entry and makes it the newest. Gives its time.
    fn bring_into_scope(
        &mut self,
        pool: Value,
        entry: Value,
        flags: i64,
        boundary: Value,
    ) -> Value {
        let [now, newest, level] =
            [slots::TIME, slots::NEWEST, slots::LEVEL].map(|slot| self.get(machine::slot(slot)));
        let delay = self.entry_field(entry, entry::TIME);
        let time = self.b.ins().iadd(now, delay);
        self.set_entry_field(entry, entry::TIME, time);
        self.set_entry_field(entry, entry::BELOW, newest);
        let number = self.load(pool, front::NUMBER);
        let number = self.b.ins().ishl_imm_s(number, i64::from(POOL_SHIFT));
        let level = self.b.ins().ishl_imm_s(level, i64::from(LEVEL_SHIFT));
        let info = self.b.ins().bor(number, level);
        let info = self.add(info, Cell::int(flags).bits() as i32);
        self.set_entry_field(entry, entry::INFO, info);

        let (is_on_trail, next) = (self.below(boundary, newest), self.block());
        self.exit_if(is_on_trail, next, &[]);
        let word = self.word(slots::NEWEST.trail_word());
        self.push_trail(&[newest, word]);
        self.jump(next, &[]);
        self.enter(next);
        self.set(machine::slot(slots::NEWEST), entry);
        time
    }

    /// The position for a new entry: that of the last one if it is dead for good, or else the next.
    fn take_position(&mut self, pool: Value, count: Value, lasts: bool, boundary: Value) -> Value {
        let ((done, [position]), append) = (self.block_with(), self.block());
        self.exit_unless(count, append, &[]);
        let members = self.load(pool, front::MEMBERS);
        let end = self.element(members, count, front::MEMBER_SIZE);
        let last = self.load(end, -front::MEMBER_SIZE);
        let is_recent = self.below(boundary, last);
        self.exit_unless(is_recent, append, &[]);
        let is_alive = self.may_be_alive(last);
        self.exit_if(is_alive, append, &[]);
        let nowhere = self.word(0);
        self.set_entry_field(last, entry::POSITION, nowhere);
        self.each_index(pool, |e, view| {
            let nodes = e.load(view, view::NODES);
            let node = e.element(nodes, count, node::SIZE);
            let (key, shadowed) = (e.load(node, node::KEY), e.load_position(node, node::SHADOWED));
            let bucket = e.bucket(view, key);
            e.store_position(bucket, 0, shadowed);
        });
        self.jump(done, &[count]);

        self.enter(append);
        let (number, next) = (self.load(pool, front::NUMBER), self.add(count, 1));
        self.push_trail(&[number]);
        self.store(pool, front::MEMBER_COUNT, next);
        if lasts {
            // The others last too, or there would be no room.
            self.store(pool, front::LASTING, next);
        }
        self.jump(done, &[next]);
        self.enter(done);
        position
    }

    fn each_index(&mut self, pool: Value, mut visit: impl FnMut(&mut Self, Value)) {
        let ((each, [view]), done) = (self.block_with(), self.block());
        let first = self.load(pool, front::FIRST_INDEX);
        self.b.ins().brif(first, each, &[first.into()], done, &[]);
        self.enter(each);
        visit(self, view);
        let next = self.load(view, view::NEXT);
        self.b.ins().brif(next, each, &[next.into()], done, &[]);
        self.enter(done);
    }

    /// Puts a node at the head of its bucket. It links past the first few that are dead.
    fn link_node(&mut self, view: Value, key: Value, entry: Value, position: Value) {
        const MAX_PASSED: u64 = 4;
        let (nodes, bucket) = (self.load(view, view::NODES), self.bucket(view, key));
        let shadowed = self.load_position(bucket, 0);
        self.store_position(bucket, 0, position);
        let ((look, [link, steps]), (found, [next, length])) =
            (self.block_with(), self.block_with());
        let (none, most) = (self.word(0), self.word(MAX_PASSED));
        self.jump(look, &[shadowed, most]);

        self.enter(look);
        self.exit_unless(link, found, &[link, none]);
        let older = self.element(nodes, link, node::SIZE);
        let (other, older_length) =
            (self.load(older, node::ENTRY), self.load_position(older, node::LENGTH));
        let is_alive = self.may_be_alive(other);
        self.exit_if(is_alive, found, &[link, older_length]);
        self.exit_unless(steps, found, &[link, older_length]);
        let (after, steps) = (self.load_position(older, node::NEXT), self.add(steps, -1));
        self.jump(look, &[after, steps]);

        self.enter(found);
        let (own, length) = (self.element(nodes, position, node::SIZE), self.add(length, 1));
        self.store(own, node::KEY, key);
        self.store(own, node::ENTRY, entry);
        for (field, value) in [
            (node::NEXT, next),
            (node::SKIP, none),
            (node::SHADOWED, shadowed),
            (node::LENGTH, length),
        ] {
            self.store_position(own, field, value);
        }
        self.store(view, view::NODE_COUNT, position);
    }
}
