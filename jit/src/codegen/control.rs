//! Control in a routine: its start, frames, choice points, calls, returns and failure.

use super::emitter::Emitter;
use super::layout::{WORD, choice, frame, machine};
use super::routine::Translator;
use super::{Links, layout};
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use tllp_engine::execute::native::{REGISTER_ARGS, Reason};
use tllp_ir::{Block, BlockKind, Function, Operand, PredId, Value};

impl Translator<'_, '_> {
    /// Takes the routine's inputs, and goes to its root.
    pub fn start(&mut self) {
        let mut inputs = self.e.params.clone();
        if self.is_direct() {
            return self.e.jump(self.blocks[&Function::ENTRY], &inputs);
        }
        self.e.set_heap_top(inputs.remove(0));
        if let (Function::ENTRY, Some(mode)) = (self.routine.root, self.function.direct_mode()) {
            self.try_direct(mode, &inputs);
        }
        for input in inputs.len()..self.routine.inputs.len() {
            inputs.push(self.e.get(machine::register(self.partition.spill(input))));
        }
        self.e.jump(self.blocks[&self.routine.root], &inputs);
    }

    /// Starts the root, which for an alternative means backtracking.
    pub fn resume(&mut self, kind: &BlockKind) {
        let BlockKind::Retry { saved, live, pickup } = kind else {
            if *kind != BlockKind::Entry {
                let frame = self.e.get(machine::FRAME);
                self.e.b.def_var(self.frame, frame);
            }
            return;
        };
        let mut newest = self.e.get(machine::CHOICE);
        let mark = self.e.load(newest, choice::TRAIL_TOP);
        if self.job.expects_resources {
            self.e.undo(mark, Emitter::undo_time_and_additions);
            newest = self.e.get(machine::CHOICE);
        } else {
            self.e.undo(mark, Emitter::undo_preserving);
        }
        self.e.b.def_var(self.popped, newest);
        let heap_top = self.e.load(newest, choice::HEAP_TOP);
        self.e.set_heap_top(heap_top);
        let frame = self.restore(newest, choice::FRAME, machine::FRAME);
        self.e.b.def_var(self.frame, frame);
        if *pickup {
            self.retry_pickup(newest, choice::saved(saved.len()));
        } else {
            self.restore(newest, choice::PREVIOUS, machine::CHOICE);
        }
        // A clause with a frame has its continuation there.
        if live.is_none() {
            self.restore(newest, choice::CONTINUATION, machine::CONTINUATION);
        }
        for (index, &value) in saved.iter().enumerate() {
            match self.partition.home(value) {
                Some(register) => {
                    _ = self.restore(newest, choice::saved(index), machine::register(register))
                }
                None => _ = self.values.insert(value, self.e.load(newest, choice::saved(index))),
            }
        }
    }

    /// Copies a word of a record into the machine.
    pub fn restore(&mut self, record: clif::Value, field: i32, register: i32) -> clif::Value {
        let word = self.e.load(record, field);
        self.e.set(register, word);
        word
    }

    /// Where a branch to `block` goes.
    pub fn target(&mut self, block: Block) -> clif::Block {
        self.blocks.get(&block).copied().unwrap_or_else(|| {
            let crossing = self.e.block();
            self.crossings.push((block, crossing));
            crossing
        })
    }

    pub fn cross(&mut self) {
        while let Some((block, crossing)) = self.crossings.pop() {
            self.e.enter(crossing);
            self.jump(block, &[]);
        }
    }

    pub fn jump(&mut self, block: Block, args: &[clif::Value]) {
        let Some(routine) = self.partition.rooted_at(block) else {
            return self.e.jump(self.blocks[&block], args);
        };
        let mut inputs = args.to_vec();
        inputs.extend(routine.inputs[args.len()..].iter().map(|input| self.values[input]));
        for (input, &value) in inputs.iter().enumerate().skip(REGISTER_ARGS) {
            self.e.set(machine::register(self.partition.spill(input)), value);
        }
        self.e.tail_call(routine.id, &inputs[..routine.register_inputs()]);
    }

    pub fn check_heap(&mut self) {
        let (limit, top) = (self.e.get(machine::HEAP_LIMIT), self.e.heap_top());
        let exceeded = self.e.below(limit, top);
        if self.routine.root != Function::ENTRY {
            let exit = self.exit(Reason::ReturnCheck);
            return self.e.exit_if(exceeded, exit, &[]);
        }
        let (stop, next) = (self.e.cold_block(), self.e.block());
        self.e.branch(exceeded, stop, next);
        self.e.enter(stop);
        self.set_callee(self.function.pred);
        let mut args: Vec<_> = self.routine.inputs.iter().map(|input| self.values[input]).collect();
        args.resize(REGISTER_ARGS, self.e.word(0));
        self.e.tail_call(self.e.stubs.entry_check, &args);
        self.e.enter(next);
    }

    /// Room for a record of `bytes` bytes. Also gives the current frame and the newest choice point.
    fn stack_room(&mut self, bytes: i32) -> [clif::Value; 3] {
        let (frame, newest) = (self.e.get(machine::FRAME), self.e.get(machine::CHOICE));
        let top = self.e.b.ins().umin(frame, newest);
        let (record, limit) = (self.e.add(top, -bytes), self.e.get(machine::STACK_LIMIT));
        let (overflows, exit) = (self.e.below(record, limit), self.exit(Reason::StackOverflow));
        self.e.exit_if(overflows, exit, &[]);
        [record, frame, newest]
    }

    pub fn push_frame(&mut self, slots: u32) {
        let [record, previous, _] = self.stack_room(frame::slot(slots));
        self.e.store(record, frame::PREVIOUS, previous);
        let continuation = self.e.get(machine::CONTINUATION);
        self.e.store(record, frame::CONTINUATION, continuation);
        self.e.set(machine::FRAME, record);
        self.e.b.def_var(self.frame, record);
    }

    /// Gives the continuation.
    pub fn pop_frame(&mut self) -> clif::Value {
        let frame = self.e.b.use_var(self.frame);
        self.restore(frame, frame::PREVIOUS, machine::FRAME);
        self.restore(frame, frame::CONTINUATION, machine::CONTINUATION)
    }

    pub fn push_choice(&mut self, mark: Option<(Value, Value)>, alternative: Block) {
        let saved = self.function.saved(alternative);
        if self.intact.contains(&self.current)
            && !self.function.is_pickup(alternative)
            && saved.len() == self.function.saved(self.routine.root).len()
        {
            return self.reuse_choice(mark, alternative);
        }
        let [record, frame, previous] =
            self.stack_room(choice::saved(self.function.saved_words(alternative)));
        if self.function.is_pickup(alternative) {
            for (index, word) in (saved.len()..).zip(self.cursor) {
                let word = self.e.b.use_var(word);
                self.e.store(record, choice::saved(index), word);
            }
        }
        self.e.store(record, choice::FRAME, frame);
        self.e.store(record, choice::PREVIOUS, previous);
        let continuation = self.e.get(machine::CONTINUATION);
        self.e.store(record, choice::CONTINUATION, continuation);
        self.fill_choice(record, mark, alternative, &[]);
    }

    /// Puts back the choice point that this alternative has popped, with only what differs written anew.
    fn reuse_choice(&mut self, mark: Option<(Value, Value)>, alternative: Block) {
        let record = self.e.b.use_var(self.popped);
        self.fill_choice(record, mark, alternative, self.function.saved(self.routine.root));
    }

    /// Completes a choice point that already `holds` some values, and makes it the newest.
    fn fill_choice(
        &mut self,
        record: clif::Value,
        mark: Option<(Value, Value)>,
        alternative: Block,
        holds: &[Value],
    ) {
        let (trail_top, heap_top) = match mark {
            Some((trail, heap)) => (self.values[&trail], self.values[&heap]),
            None => (self.e.get(machine::TRAIL_TOP), self.e.heap_top()),
        };
        self.e.store(record, choice::TRAIL_TOP, trail_top);
        self.e.store(record, choice::HEAP_TOP, heap_top);
        let continuation = self.continuation(alternative);
        self.e.store(record, choice::ALTERNATIVE, continuation);
        for (index, value) in self.function.saved(alternative).iter().enumerate() {
            if holds.get(index) != Some(value) {
                let value = self.value(*value);
                self.e.store(record, choice::saved(index), value);
            }
        }
        self.e.set(machine::CHOICE, record);
    }

    fn continuation(&mut self, block: Block) -> clif::Value {
        let index = self.partition.resumptions.partition_point(|&earlier| earlier < block);
        match self.links {
            Links::Absolute => self.e.word(self.job.continuations[index] as u64),
            Links::Object { continuations, .. } => self.e.data_address(continuations[index]),
        }
    }

    pub fn set_continuation(&mut self, block: Block) {
        let continuation = self.continuation(block);
        self.e.set(machine::CONTINUATION, continuation);
    }

    pub fn set_callee(&mut self, pred: PredId) {
        let number = self.e.b.ins().iconst(I32, i64::from(pred.as_u32()));
        self.e.set(machine::CALLEE, number);
    }

    /// Calls a predicate. Unless there is a `next` block to return to, it is a last call.
    pub fn call(&mut self, pred: PredId, args: &[Operand], next: Option<Block>, pop: bool) {
        let in_registers = self.pass_arguments(args);
        if pop {
            self.pop_frame();
        }
        next.into_iter().for_each(|next| self.set_continuation(next));
        if pred == self.function.pred && self.job.may_loop && self.routine.root == Function::ENTRY {
            return self.e.jump(self.blocks[&Function::ENTRY], &in_registers);
        }
        self.set_callee(pred);
        let entries = self.e.get(machine::ENTRIES);
        let code = self.e.load(entries, pred.as_u32() as i32 * WORD);
        self.e.tail_call_address(code, &in_registers);
    }

    /// Stores the arguments that go in the machine's registers, and gives the others.
    fn pass_arguments(&mut self, args: &[Operand]) -> Vec<clif::Value> {
        let home = |operand: Operand| {
            if let Operand::Value(value) = operand { self.partition.home(value) } else { None }
        };
        let homes: Vec<Option<usize>> = args.iter().map(|&arg| home(arg)).collect();
        // An argument is read early only if its own register is about to be overwritten.
        let overwritten =
            |register: usize| homes.get(register).is_some_and(|&source| source != Some(register));
        let early: Vec<_> = args
            .iter()
            .zip(&homes)
            .map(|(&arg, home)| home.is_some_and(overwritten).then(|| self.operand(arg)))
            .collect();
        let read = |this: &mut Self, index: usize| {
            early[index].unwrap_or_else(|| this.operand(args[index]))
        };
        for index in (REGISTER_ARGS..args.len()).filter(|&index| overwritten(index)) {
            let value = read(self, index);
            self.e.set(machine::register(index), value);
        }
        (0..args.len().min(REGISTER_ARGS)).map(|index| read(self, index)).collect()
    }

    pub fn proceed(&mut self, pop: bool, wake: bool) {
        let continuation = if pop { self.pop_frame() } else { self.e.get(machine::CONTINUATION) };
        if wake {
            let (is_due, dispatcher) = (self.e.is_due(), self.exit(Reason::Proceed));
            self.e.exit_if(is_due, dispatcher, &[]);
        }
        self.go_to(continuation);
    }

    pub fn fail(&mut self) {
        let newest = self.e.get(machine::CHOICE);
        let alternative = self.e.load(newest, choice::ALTERNATIVE);
        self.go_to(alternative);
    }

    fn go_to(&mut self, continuation: clif::Value) {
        let code = self.e.load(continuation, layout::CONTINUATION_CODE);
        self.e.tail_call_address(code, &[]);
    }
}
