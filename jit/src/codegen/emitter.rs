//! A small vocabulary for writing Cranelift IR: words, tags, branches and calls.

use super::layout::machine;
use super::stubs::Helper;
use super::{StubIds, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use cranelift_module::{DataId, FuncId, Module};
use rustc_hash::FxHashMap;
use tllp_store::{Cell, Tag};

pub struct Emitter<'a> {
    pub b: FunctionBuilder<'a>,
    pub module: &'a mut dyn Module,
    pub stubs: &'a StubIds,
    /// The function's parameters.
    pub params: Vec<Value>,
    /// Whether new blocks are seldom run.
    pub cold: bool,
    heap_top: Variable,
    /// The pinned register, if it has been read in the current block.
    machine: Option<Value>,
    imports: FxHashMap<FuncId, FuncRef>,
}

fn block_args(values: &[Value]) -> Vec<BlockArg> {
    values.iter().copied().map(BlockArg::Value).collect()
}

impl<'a> Emitter<'a> {
    pub fn new(mut b: FunctionBuilder<'a>, module: &'a mut dyn Module, stubs: &'a StubIds) -> Self {
        let entry = b.create_block();
        b.append_block_params_for_function_params(entry);
        b.switch_to_block(entry);
        let (params, heap_top) = (b.block_params(entry).to_vec(), b.declare_var(I64));
        Self {
            b,
            module,
            stubs,
            params,
            cold: false,
            heap_top,
            machine: None,
            imports: FxHashMap::default(),
        }
    }

    pub fn finish(mut self) {
        self.b.seal_all_blocks();
        self.b.finalize(self.module.target_config());
    }

    pub fn block(&mut self) -> Block {
        let block = self.b.create_block();
        if self.cold {
            self.b.set_cold_block(block);
        }
        block
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    /// A block that takes `N` words.
    pub fn block_with<const N: usize>(&mut self) -> (Block, [Value; N]) {
        let block = self.block();
        (block, std::array::from_fn(|_| self.b.append_block_param(block, I64)))
    }

    pub fn enter(&mut self, block: Block) {
        self.b.switch_to_block(block);
        self.machine = None;
    }

    pub fn jump(&mut self, block: Block, args: &[Value]) {
        self.b.ins().jump(block, &block_args(args));
    }

    pub fn branch(&mut self, condition: Value, yes: Block, no: Block) {
        self.b.ins().brif(condition, yes, &[], no, &[]);
    }

    /// Goes to `block` if the condition is not zero, and otherwise on.
    pub fn exit_if(&mut self, condition: Value, block: Block, args: &[Value]) {
        let next = self.block();
        self.b.ins().brif(condition, block, &block_args(args), next, &[]);
        self.enter(next);
    }

    /// Goes to `block` if the condition is zero, and otherwise on.
    pub fn exit_unless(&mut self, condition: Value, block: Block, args: &[Value]) {
        let next = self.block();
        self.b.ins().brif(condition, next, &[], block, &block_args(args));
        self.enter(next);
    }

    pub fn word(&mut self, bits: u64) -> Value {
        self.b.ins().iconst(I64, bits as i64)
    }

    pub fn cell(&mut self, cell: Cell) -> Value {
        self.word(cell.bits())
    }

    pub fn add(&mut self, value: Value, offset: i32) -> Value {
        if offset == 0 { value } else { self.b.ins().iadd_imm_s(value, i64::from(offset)) }
    }

    pub fn equal(&mut self, left: Value, right: Value) -> Value {
        self.b.ins().icmp(IntCC::Equal, left, right)
    }

    pub fn equals(&mut self, value: Value, bits: u64) -> Value {
        self.b.ins().icmp_imm_s(IntCC::Equal, value, bits as i64)
    }

    /// Whether one address is lower than another.
    pub fn below(&mut self, left: Value, right: Value) -> Value {
        self.b.ins().icmp(IntCC::UnsignedLessThan, left, right)
    }

    /// A word that is zero just if the cell has the tag.
    pub fn lacks_tag(&mut self, cell: Value, tag: Tag) -> Value {
        let address = self.add(cell, -(tag as i32));
        self.b.ins().band_imm_s(address, Cell::TAG_MASK as i64)
    }

    pub fn load(&mut self, base: Value, offset: i32) -> Value {
        self.b.ins().load(I64, MemFlagsData::trusted(), base, offset)
    }

    pub fn store(&mut self, base: Value, offset: i32, value: Value) {
        self.b.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    /// The word at `index` in the object that a cell with this tag points at.
    pub fn field(&mut self, cell: Value, tag: Tag, index: u32) -> Value {
        self.load(cell, index as i32 * layout::WORD - tag as i32)
    }

    pub fn machine(&mut self) -> Value {
        let known = self.machine;
        *self.machine.insert(known.unwrap_or_else(|| self.b.ins().get_pinned_reg(I64)))
    }

    /// Reads a field of the machine.
    pub fn get(&mut self, offset: i32) -> Value {
        let machine = self.machine();
        self.load(machine, offset)
    }

    pub fn set(&mut self, offset: i32, value: Value) {
        let machine = self.machine();
        self.store(machine, offset, value);
    }

    pub fn heap_top(&mut self) -> Value {
        self.b.use_var(self.heap_top)
    }

    pub fn set_heap_top(&mut self, top: Value) {
        self.b.def_var(self.heap_top, top);
    }

    /// Takes `words` words from the heap, and gives their address.
    pub fn allocate(&mut self, words: usize) -> Value {
        let start = self.heap_top();
        let end = self.add(start, words as i32 * layout::WORD);
        self.set_heap_top(end);
        start
    }

    pub fn data_address(&mut self, data: DataId) -> Value {
        let global = self.module.declare_data_in_func(data, self.b.func);
        self.b.ins().symbol_value(I64, global)
    }

    pub fn import(&mut self, function: FuncId) -> FuncRef {
        *self
            .imports
            .entry(function)
            .or_insert_with(|| self.module.declare_func_in_func(function, self.b.func))
    }

    pub fn call(&mut self, function: FuncId, args: &[Value]) -> &[Value] {
        let callee = self.import(function);
        let call = self.b.ins().call(callee, args);
        self.b.inst_results(call)
    }

    /// Calls the runtime, which may change every register that the C convention allows.
    pub fn call_runtime(&mut self, helper: Helper, args: &[Value]) -> Value {
        let args = [&[self.machine()], args].concat();
        self.call(self.stubs.import(helper), &args)[0]
    }

    /// Calls the runtime through a wrapper that keeps every register, so that the call costs the
    /// code around it nothing.
    pub fn call_preserving(&mut self, helper: Helper, args: &[Value]) -> Value {
        self.call_stub(self.stubs.wrapper(helper), args);
        self.get(machine::RESULT)
    }

    /// Calls a stub that keeps every register. Its inputs go through the machine: in registers they would
    /// push the routine's own arguments and the heap's top out of theirs, on every path.
    pub fn call_stub(&mut self, stub: FuncId, inputs: &[Value]) {
        inputs
            .iter()
            .enumerate()
            .for_each(|(index, &input)| self.set(machine::input(index), input));
        self.call(stub, &[]);
    }

    /// What a stub has been given by [`Self::call_stub`].
    pub fn input(&mut self, index: usize) -> Value {
        self.get(machine::input(index))
    }

    /// Makes a call that may allocate.
    pub fn lending_heap(&mut self, call: impl FnOnce(&mut Self) -> Value) -> Value {
        let top = self.heap_top();
        self.set(machine::HEAP_TOP, top);
        let result = call(self);
        let top = self.get(machine::HEAP_TOP);
        self.set_heap_top(top);
        result
    }

    /// Ends with a jump to a routine, which gets the heap's top and `inputs`.
    pub fn tail_call(&mut self, routine: FuncId, inputs: &[Value]) {
        let args = [&[self.heap_top()], inputs].concat();
        let callee = self.import(routine);
        self.b.ins().return_call(callee, &args);
    }

    pub fn tail_call_address(&mut self, code: Value, inputs: &[Value]) {
        let args = [&[self.heap_top()], inputs].concat();
        let signature = self.b.import_signature(layout::routine_signature(inputs.len()));
        self.b.ins().return_call_indirect(signature, code, &args);
    }
}
