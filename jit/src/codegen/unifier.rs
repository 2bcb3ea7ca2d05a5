//! General unification as a stub: a loop that calls nothing, and so saves few registers.
//!
//! It takes two terms and the address below which bindings are trailed, and leaves zero in the
//! machine's result for failure. It walks two runs of arguments at a time, with the runs that it has
//! put aside on the native stack. Boxed numbers, and whatever remains when its fuel is spent, go to
//! the runtime, which knows about large and cyclic terms.

use super::emitter::Emitter;
use super::layout::{WORD, machine};
use super::stubs::Helper;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::Variable;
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

pub fn emit(e: &mut Emitter) {
    let size = (FUEL + 1) * 3 * WORD as u32;
    let slot =
        e.b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3));
    let base = e.b.ins().stack_addr(I64, slot, 0);
    let (zero, fuel) = (e.word(0), e.word(FUEL.into()));
    let [left, right, end, stack, fuel] = [zero, zero, zero, base, fuel].map(|value| {
        let variable = e.b.declare_var(I64);
        e.b.def_var(variable, value);
        variable
    });
    let ((pair, terms), next, failed) = (e.block_with(), e.block(), e.block());
    let (args, boundary) = ([e.params[0], e.params[1]], e.params[2]);
    e.jump(pair, &args);
    let mut unifier = Unifier { e, run: [left, right, end], stack, fuel, pair, next, failed };
    unifier.pair(terms, boundary);
    unifier.next(base);
    unifier.e.enter(failed);
    unifier.finish(0);
}

impl Unifier<'_, '_> {
    fn finish(&mut self, result: u64) {
        let result = self.e.word(result);
        self.e.set(machine::RESULT, result);
        self.e.b.ins().return_(&[]);
    }

    fn pair(&mut self, [left, right]: [Value; 2], boundary: Value) {
        self.e.enter(self.pair);
        let (left, right) = self.e.unify_roots(
            [left, right],
            [tllp_ir::Type::ANY; 2],
            Some(boundary),
            self.next,
            self.failed,
        );
        let e = &mut *self.e;
        let (hard, structure) = (e.cold_block(), e.block());
        let fuel = e.b.use_var(self.fuel);
        e.exit_unless(fuel, hard, &[]);
        let fuel = e.add(fuel, -1);
        e.b.def_var(self.fuel, fuel);
        let differ = e.b.ins().bxor(left, right);
        let differ = e.b.ins().band_imm_s(differ, Cell::TAG_MASK as i64);
        e.exit_if(differ, self.failed, &[]);
        let no_list = e.lacks_tag(left, Tag::List);
        e.exit_if(no_list, structure, &[]);
        let bytes = e.word(2 * WORD as u64);
        self.descend([left, right], -(Tag::List as i32), bytes);

        let e = &mut *self.e;
        e.enter(structure);
        let boxed = e.lacks_tag(left, Tag::Struct);
        e.exit_if(boxed, hard, &[]);
        let [header, other] = [left, right].map(|term| e.field(term, Tag::Struct, 0));
        let same = e.equal(header, other);
        e.exit_unless(same, self.failed, &[]);
        let arity = e.arity_of(header);
        let bytes = e.b.ins().ishl_imm_s(arity, 3);
        self.descend([left, right], WORD - Tag::Struct as i32, bytes);

        self.e.enter(hard);
        let unified = self.e.call_preserving(Helper::Unify, &[left, right, boundary]);
        self.e.branch(unified, self.next, self.failed);
    }

    /// Starts on the arguments of two compounds, after putting aside the rest of the current run.
    fn descend(&mut self, terms: [Value; 2], offset: i32, bytes: Value) {
        let e = &mut *self.e;
        let (run, start) = (self.run.map(|variable| e.b.use_var(variable)), e.block());
        let finished = e.equal(run[0], run[2]);
        e.exit_if(finished, start, &[]);
        let top = e.b.use_var(self.stack);
        run.into_iter().zip(0..).for_each(|(word, index)| e.store(top, index * WORD, word));
        let top = e.add(top, 3 * WORD);
        e.b.def_var(self.stack, top);
        e.jump(start, &[]);
        e.enter(start);
        let [left, right] = terms.map(|term| e.add(term, offset));
        let end = e.b.ins().iadd(left, bytes);
        self.take([left, right, end]);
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
        self.finish(1);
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
