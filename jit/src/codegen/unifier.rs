//! General unification as two stubs, which call nothing on their usual paths and so save few registers.
//!
//! Both leave zero in the machine's result for failure. [`flat`] takes two distinct, dereferenced terms that are
//! no variables, of which the left is a pointer, and the address below which bindings are trailed. It unifies their
//! arguments until it meets a pair of compounds, and leaves the rest to [`nested`]. If either fails, it undoes what
//! was trailed.
//!
//! [`nested`] walks two *runs* of arguments at a time, with the runs that it has put aside on the native stack.
//! Boxes, and whatever remains when its fuel is spent, go to the runtime, which knows about large and cyclic terms.

use super::emitter::Emitter;
use super::layout::{WORD, machine};
use super::stubs::Helper;
use super::terms::Boundary;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::Variable;
use tllp_ir::Type;
use tllp_store::{Cell, Tag};

/// How many pairs of compounds it takes apart.
const FUEL: u32 = 128;

struct Unifier<'e, 'a> {
    e: &'e mut Emitter<'a>,
    /// The next argument of each run, and the end of the left one.
    run: [Variable; 3],
    /// The top of the stack of runs.
    stack: Variable,
    fuel: Variable,
    /// Takes a pair of terms.
    pair: Block,
    /// Goes on after a pair that has unified.
    next: Block,
    failed: Block,
}

/// The inputs of the stubs: two terms, or the starts of two runs with the end of the left one.
const LEFT: usize = 0;
const RIGHT: usize = 1;
const BOUNDARY: usize = 2;
const END: usize = 3;
/// Where the top of the trail is kept from the start.
const MARK: usize = 4;

/// The boundary that a stub was given, read where it is needed so that it takes no register.
struct Given;

impl Boundary for Given {
    fn get(self, e: &mut Emitter) -> Option<Value> {
        Some(e.input(BOUNDARY))
    }
}

pub fn flat(e: &mut Emitter) {
    let ((pair, run), next, failed, called) = (e.block_with(), e.block(), e.block(), e.block());
    let mark = e.get(machine::TRAIL_TOP);
    e.set(machine::input(MARK), mark);
    let (terms, boxes) = ([e.input(LEFT), e.input(RIGHT)], e.cold_block());
    let clashed = e.block();
    open(e, terms, clashed, boxes, |e, run, tag| {
        if tag == Tag::Struct {
            exit_on_clash(e, run, clashed);
        }
        e.jump(pair, &run)
    });
    e.enter(clashed);
    finish(e, 0);

    e.enter(pair);
    let [left, right, end] = run;
    let terms = [left, right].map(|address| e.load(address, 0));

    e.unify_roots(terms, [Type::ANY; 2], Given, next, failed);
    [(LEFT, left), (RIGHT, right), (END, end)]
        .into_iter()
        .for_each(|(index, value)| e.set(machine::input(index), value));
    e.call(e.stubs.unify_nested, &[]);
    e.jump(called, &[]);

    e.enter(next);
    let [left, right] = [left, right].map(|address| e.add(address, WORD));
    let more = e.below(left, end);
    e.exit_if(more, pair, &[left, right, end]);
    finish(e, 1);

    e.enter(boxes);
    e.call(e.stubs.wrapper(Helper::Unify), &[]);
    e.jump(called, &[]);
    e.enter(called);
    let unified = e.get(machine::RESULT);
    e.exit_unless(unified, failed, &[]);
    e.b.ins().return_(&[]);

    e.enter(failed);
    let mark = e.input(MARK);
    e.unbind(mark);
    finish(e, 0);
}

pub fn nested(e: &mut Emitter) {
    let size = (FUEL + 1) * 3 * WORD as u32;
    let slot =
        e.b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3));
    let base = e.b.ins().stack_addr(I64, slot, 0);
    let [left, right, end, stack, fuel] = [(); 5].map(|()| e.b.declare_var(I64));
    let full = e.word(FUEL.into());
    e.b.def_var(fuel, full);
    e.b.def_var(stack, base);
    let ((pair, terms), next, failed) = (e.block_with(), e.block(), e.block());
    let first = [LEFT, RIGHT, END].map(|index| e.input(index));
    let mut unifier = Unifier { e, run: [left, right, end], stack, fuel, pair, next, failed };
    unifier.take(first);
    unifier.pair(terms);
    unifier.next(base);
    e.enter(failed);
    finish(e, 0);
}

/// Looks through two runs for different constants in the same place. Most records that a search tries differ so, and
/// this finds it out with nothing bound.
fn exit_on_clash(e: &mut Emitter, [left, right, end]: [Value; 3], clashed: Block) {
    let ((step, addresses), done) = (e.block_with::<2>(), e.block());
    let third = e.add(left, 2 * WORD);
    let is_long = e.below(third, end);
    e.exit_unless(is_long, done, &[]);
    e.jump(step, &[left, right]);
    e.enter(step);
    let [a, b] = addresses.map(|address| e.load(address, 0));
    let either = e.b.ins().bor(a, b);
    let pointer = e.b.ins().band_imm_s(either, Cell::POINTER_MASK as i64);
    let other = e.b.ins().select(pointer, a, b);
    let same = e.equal(a, other);
    e.exit_unless(same, clashed, &[]);
    let addresses = addresses.map(|address| e.add(address, WORD));
    let more = e.below(addresses[0], end);
    e.exit_if(more, step, &addresses);
    e.jump(done, &[]);
    e.enter(done);
}

fn finish(e: &mut Emitter, result: u64) {
    let result = e.word(result);
    e.set(machine::RESULT, result);
    e.b.ins().return_(&[]);
}

/// Hands `take` the runs of the arguments of two compounds with one functor. The left term is a pointer.
fn open(
    e: &mut Emitter,
    [left, right]: [Value; 2],
    failed: Block,
    boxes: Block,
    take: impl Fn(&mut Emitter, [Value; 3], Tag),
) {
    let take = |e: &mut Emitter, tag: Tag, first: i32, bytes: Value| {
        let offset = first * WORD - tag as i32;
        let [left, right] = [left, right].map(|term| e.add(term, offset));
        let end = e.b.ins().iadd(left, bytes);
        take(e, [left, right, end], tag);
    };
    let differ = e.b.ins().bxor(left, right);
    let differ = e.b.ins().band_imm_s(differ, Cell::TAG_MASK as i64);
    e.exit_if(differ, failed, &[]);
    let (no_structure, other) = (e.lacks_tag(left, Tag::Struct), e.block());
    e.exit_if(no_structure, other, &[]);
    let headers = [left, right].map(|term| e.field(term, Tag::Struct, 0));
    let same = e.equal(headers[0], headers[1]);
    e.exit_unless(same, failed, &[]);
    let arity = e.arity_of(headers[0]);
    let bytes = e.b.ins().ishl_imm_s(arity, 3);
    take(e, Tag::Struct, 1, bytes);

    e.enter(other);
    let no_list = e.lacks_tag(left, Tag::List);
    e.exit_if(no_list, boxes, &[]);
    let bytes = e.word(2 * WORD as u64);
    take(e, Tag::List, 0, bytes);
}

impl Unifier<'_, '_> {
    fn pair(&mut self, terms: [Value; 2]) {
        let e = &mut *self.e;
        e.enter(self.pair);
        let (left, right) = e.unify_roots(terms, [Type::ANY; 2], Given, self.next, self.failed);
        let (hard, (descend, inner)) = (e.cold_block(), e.block_with());
        let fuel = e.b.use_var(self.fuel);
        e.exit_unless(fuel, hard, &[]);
        let fuel = e.add(fuel, -1);
        e.b.def_var(self.fuel, fuel);
        open(e, [left, right], self.failed, hard, |e, run, _| e.jump(descend, &run));

        e.enter(hard);
        let unified = e.call_preserving(Helper::Unify, &[left, right]);
        e.branch(unified, self.next, self.failed);

        e.enter(descend);
        self.put_aside();
        self.take(inner);
    }

    /// Pushes what is left of the current run.
    fn put_aside(&mut self) {
        let e = &mut *self.e;
        let (run, done) = (self.run.map(|variable| e.b.use_var(variable)), e.block());
        let finished = e.equal(run[0], run[2]);
        e.exit_if(finished, done, &[]);
        let top = e.b.use_var(self.stack);
        run.into_iter().zip(0..).for_each(|(word, index)| e.store(top, index * WORD, word));
        let top = e.add(top, 3 * WORD);
        e.b.def_var(self.stack, top);
        e.jump(done, &[]);
        e.enter(done);
    }

    /// Unifies the first pair of a run, which becomes the current one.
    fn take(&mut self, [left, right, end]: [Value; 3]) {
        let e = &mut *self.e;
        let terms = [left, right].map(|address| e.load(address, 0));
        let rest = [e.add(left, WORD), e.add(right, WORD), end];
        self.run.into_iter().zip(rest).for_each(|(variable, value)| e.b.def_var(variable, value));
        e.jump(self.pair, &terms);
    }

    fn next(&mut self, base: Value) {
        let e = &mut *self.e;
        e.enter(self.next);
        let (run, outer, done) =
            (self.run.map(|variable| e.b.use_var(variable)), e.block(), e.block());
        let finished = e.equal(run[0], run[2]);
        e.exit_if(finished, outer, &[]);
        self.take(run);

        let e = &mut *self.e;
        e.enter(outer);
        let top = e.b.use_var(self.stack);
        let empty = e.equal(top, base);
        e.exit_if(empty, done, &[]);
        let top = e.add(top, -3 * WORD);
        e.b.def_var(self.stack, top);
        let run = [0, 1, 2].map(|index| e.load(top, index * WORD));
        self.take(run);

        self.e.enter(done);
        finish(self.e, 1);
    }
}

impl Emitter<'_> {
    /// The arity in a structure's header.
    pub fn arity_of(&mut self, header: Value) -> Value {
        let low = self.b.ins().ireduce(I32, header);
        let arity = self.b.ins().ushr_imm_s(low, i64::from(Cell::ARITY_SHIFT));
        self.b.ins().uextend(I64, arity)
    }
}
