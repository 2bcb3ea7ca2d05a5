//! Walking a chain of a resource index in line. See `tllp_engine::resources`.

use super::emitter::Emitter;
use super::layout::{WORD, machine, node, view, witness};
use super::stubs::Helper;
use super::terms::Boundary;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_engine::resources::{FIRST_KEY, KEY_FACTOR};
use tllp_engine::slots;
use tllp_ir::{PredId, Trailing, Type, entry};
use tllp_store::{Cell, Tag};

const _: () = assert!((node::SIZE as u32).is_power_of_two());

/// A dereferenced argument of a look-up, unless it matches anything.
pub type Wanted = Option<(Value, Type)>;

/// The nodes with one key.
#[derive(Clone, Copy)]
pub struct Chain {
    pub view: Value,
    pub nodes: Value,
    pub key: Value,
}

impl Emitter<'_> {
    pub fn entry_field(&mut self, entry: Value, field: usize) -> Value {
        self.field(entry, Tag::Struct, 1 + field as u32)
    }

    /// Zero if the entry is dead and its own owner.
    pub fn may_be_alive(&mut self, entry: Value) -> Value {
        let state = self.entry_field(entry, entry::STATE);
        self.b.ins().band_imm_s(state, Tag::Ref as i64)
    }

    /// The address of the bucket for a key.
    pub fn bucket(&mut self, view: Value, key: Value) -> Value {
        let [multiplier, shift, buckets] =
            [view::MULTIPLIER, view::SHIFT, view::BUCKETS].map(|field| self.load(view, field));
        let spread = self.b.ins().imul(key, multiplier);
        let bucket = self.b.ins().ushr(spread, shift);
        self.element(buckets, bucket, size_of::<u32>() as i32)
    }

    /// A key with a tick in it, if the index has those.
    pub fn timed_key(&mut self, view: Value, key: Value, time: Value) -> Value {
        let (tick, factor) =
            (self.add(time, Cell::int(1).bits() as i32), self.load(view, view::TIME_FACTOR));
        let tick = self.b.ins().imul(tick, factor);
        self.b.ins().iadd(key, tick)
    }

    pub fn has_flag(&mut self, entry: Value, flag: i64) -> Value {
        let info = self.entry_field(entry, entry::INFO);
        self.b.ins().band_imm_s(info, Cell::int(flag).bits() as i64)
    }

    pub fn load_position(&mut self, base: Value, offset: i32) -> Value {
        self.b.ins().uload32(MemFlagsData::trusted(), base, offset)
    }

    /// `base + index * size`.
    pub fn element(&mut self, base: Value, index: Value, size: i32) -> Value {
        let offset = self.b.ins().imul_imm_s(index, i64::from(size));
        self.b.ins().iadd(base, offset)
    }

    /// The key of a call's arguments, and which of them are bound. Goes to `slow` at one that is not immediate.
    fn key_of(&mut self, args: &[Wanted], slow: Block) -> [Value; 2] {
        let (mut key, mut bound) = (self.word(FIRST_KEY), self.word(0));
        for (index, &arg) in args.iter().enumerate() {
            let Some((arg, ty)) = arg.filter(|arg| arg.1 != Type::VAR) else { continue };
            let mut unbound = None;
            if !ty.within(Type::IMMEDIATE) {
                let (is_pointer, other) = (
                    self.b.ins().band_imm_s(arg, Cell::POINTER_MASK as i64),
                    if ty.meets(Type::VAR) { self.block() } else { slow },
                );
                self.exit_if(is_pointer, other, &[]);
                unbound = (other != slow).then_some((other, [key, bound]));
            }
            let scaled = self.b.ins().imul_imm_s(key, KEY_FACTOR as i64);
            (key, bound) = (self.b.ins().iadd(scaled, arg), self.add(bound, WORD << index));
            if let Some((other, unchanged)) = unbound {
                let (next, joined) = self.block_with();
                self.jump(next, &[key, bound]);
                self.enter(other);
                let is_bound = self.lacks_tag(arg, Tag::Ref);
                self.exit_if(is_bound, slow, &[]);
                self.jump(next, &unchanged);
                self.enter(next);
                [key, bound] = joined;
            }
        }
        [key, bound]
    }

    /// The chain for a call, and the first node of its bucket. Goes to `none` if the
    /// bucket is empty, and to `slow` unless all candidates are in one chain and equally visible.
    pub fn open_chain(
        &mut self,
        pred: PredId,
        args: &[Wanted],
        [none, slow]: [Block; 2],
    ) -> (Chain, Value) {
        let [key, offset] = self.key_of(args, slow);
        let level = self.get(machine::slot(slots::LEVEL));
        self.exit_if(level, slow, &[]);
        let all = self.get(machine::VIEWS);
        let views = self.load(all, pred.as_u32() as i32 * WORD);
        let place = self.b.ins().iadd(views, offset);
        let view = self.load(place, 0);
        self.exit_unless(view, slow, &[]);

        let now = self.get(machine::slot(slots::TIME));
        let key = self.timed_key(view, key, now);
        let bucket = self.bucket(view, key);
        let first = self.load_position(bucket, 0);
        self.exit_unless(first, none, &[]);
        let chain = Chain { view, nodes: self.load(view, view::NODES), key };
        (chain, self.element(chain.nodes, first, node::SIZE))
    }

    /// Goes to `pass` with the last node of the run of dead ones that is known to start at this dead one.
    fn skip_dead(&mut self, chain: Chain, node: Value, pass: Block) {
        let (has_skip, last) = (self.cold_block(), self.load_position(node, node::SKIP));
        self.b.ins().brif(last, has_skip, &[], pass, &[node.into()]);

        self.enter(has_skip);
        let was_cold = std::mem::replace(&mut self.cold, true);
        let (witnesses, offset) =
            (self.load(chain.view, view::WITNESSES), self.b.ins().isub(node, chain.nodes));
        let position = self.b.ins().ushr_imm_s(offset, i64::from(node::SIZE.ilog2()));
        let witness = self.element(witnesses, position, witness::SIZE);
        let (position, death) =
            (self.load_position(witness, witness::POSITION), self.load(witness, witness::DEATH));
        let latest = self.element(chain.nodes, position, node::SIZE);
        let latest = self.load(latest, node::ENTRY);
        let (state, death) = (
            self.entry_field(latest, entry::STATE),
            self.b.ins().ishl_imm_s(death, i64::from(Cell::TAG_BITS)),
        );
        let holds = self.equal(state, death);
        self.exit_unless(holds, pass, &[node]);
        let last = self.element(chain.nodes, last, node::SIZE);
        self.jump(pass, &[last]);
        self.cold = was_cold;
    }

    /// The chain that a cursor is in, and the node of its entry.
    pub fn chain_at(&mut self, entry: Value, view: Value) -> (Chain, Value) {
        let (nodes, position) =
            (self.load(view, view::NODES), self.entry_field(entry, entry::POSITION));
        let node = self.element(nodes, position, node::SIZE >> Cell::TAG_BITS);
        (Chain { view, nodes, key: self.load(node, node::KEY) }, node)
    }

    pub fn next_node(&mut self, chain: Chain, node: Value, none: Block) -> Value {
        let next = self.load_position(node, node::NEXT);
        self.exit_unless(next, none, &[]);
        self.element(chain.nodes, next, node::SIZE)
    }

    /// The first node from `start` on whose entry can be used now, and that entry. Goes to `slow` after `steps` others.
    pub fn find_usable(
        &mut self,
        chain: Chain,
        start: Value,
        steps: usize,
        [none, slow]: [Block; 2],
    ) -> [Value; 2] {
        let ((look, [node, steps_left]), (pass, [passed])) = (self.block_with(), self.block_with());
        let (dead, found) = (self.block(), self.block());
        let steps = self.word(steps as u64);
        self.jump(look, &[start, steps]);

        self.enter(look);
        let key = self.load(node, node::KEY);
        let has_key = self.equal(key, chain.key);
        self.exit_unless(has_key, pass, &[node]);
        let entry = self.load(node, node::ENTRY);
        let is_alive = self.may_be_alive(entry);
        self.exit_unless(is_alive, dead, &[]);
        let (time, now) =
            (self.entry_field(entry, entry::TIME), self.get(machine::slot(slots::TIME)));
        let is_now = self.equal(time, now);
        self.exit_if(is_now, found, &[]);
        let is_later = self.b.ins().icmp(IntCC::SignedGreaterThan, time, now);
        self.exit_if(is_later, pass, &[node]);
        let lasts = self.has_flag(entry, entry::LASTS);
        self.b.ins().brif(lasts, found, &[], pass, &[node.into()]);

        self.enter(dead);
        self.skip_dead(chain, node, pass);

        self.enter(pass);
        let (next, steps_left) = (self.next_node(chain, passed, none), self.add(steps_left, -1));
        self.b.ins().brif(steps_left, look, &[next.into(), steps_left.into()], slow, &[]);
        self.enter(found);
        [node, entry]
    }

    /// Binds an entry's state, unless it is unlimited. The runtime logs one from outside the left side of `&`.
    pub fn consume(&mut self, entry: Value, trailing: Trailing) {
        let (logged, done) = (self.cold_block(), self.block());
        let is_unlimited = self.has_flag(entry, entry::UNLIMITED);
        self.exit_if(is_unlimited, done, &[]);
        let floor = self.get(machine::slot(slots::WITH_FLOOR));
        let is_outside = self.below(entry, floor);
        self.exit_if(is_outside, logged, &[]);
        self.kill(entry, trailing, done);

        self.enter(logged);
        let args = [entry, self.boundary(trailing)];
        self.lending_heap(|e| e.call_preserving(Helper::Consume, &args));
        self.jump(done, &[]);
        self.enter(done);
    }

    /// Binds the state of an entry that is alive, and goes to `done`.
    pub fn kill(&mut self, entry: Value, trailing: Trailing, done: Block) {
        let deaths = self.get(machine::DEATHS);
        let death = self.add(deaths, Cell::int(1).bits() as i32);
        self.set(machine::DEATHS, death);
        let state = self
            .add(entry, (1 + entry::STATE as i32) * WORD + Tag::Ref as i32 - Tag::Struct as i32);
        self.store(state, -(Tag::Ref as i32), death);
        if let Some(boundary) = trailing.get(self) {
            let is_older = self.below(state, boundary);
            self.exit_unless(is_older, done, &[]);
        }
        self.push_trail(&[state]);
        self.jump(done, &[]);
    }
}
