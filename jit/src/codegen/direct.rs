//! The direct form of a predicate: plain functions on the native stack. See `tllp_ir::Direct`.
//!
//! Each returns its output, `FAILED`, or [`BAILED`] to have the whole call run again in the general
//! code. That is also how a deep recursion, or a signal, gets it off the native stack.

use super::layout;
use super::layout::machine;
use super::routine::Translator;
use super::terms::Boundary;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use tllp_engine::execute::native::RAISED;
use tllp_engine::slots;
use tllp_ir::{Block, Mode, Operand, Terminator, Trailing, Type, Value};

/// No exception is ever raised in direct code, so that status is free for this.
const BAILED: u64 = RAISED;

pub fn signature(inputs: usize) -> Signature {
    layout::signature(CallConv::Tail, inputs, 1)
}

impl Translator<'_, '_> {
    pub fn give(&mut self, status: u64) {
        let status = self.e.word(status);
        self.e.b.ins().return_(&[status]);
    }

    pub fn bail(&mut self) {
        self.give(BAILED);
    }

    /// Unifies two terms that are not variables, which here means comparing words.
    pub fn unify_directly(
        &mut self,
        terms: [clif::Value; 2],
        types: [Type; 2],
        yes: clif::Block,
        no: clif::Block,
    ) {
        let same = self.e.equal(terms[0], terms[1]);
        if types.iter().any(|ty| ty.within(Type::IMMEDIATE)) {
            return self.e.branch(same, yes, no);
        }
        self.e.exit_if(same, yes, &[]);
        terms.into_iter().for_each(|term| self.e.exit_if_immediate(term, no));
        self.bail();
    }

    pub fn invoke(&mut self, member: u32, args: &[Operand], result: Value, [yes, no]: [Block; 2]) {
        let (callee, bail) = (self.members[member as usize], self.bail_block());
        let args: Vec<_> = args.iter().map(|&arg| self.operand(arg)).collect();
        let (after, otherwise) = (&self.function.blocks[yes], &self.function.blocks[no]);
        let returns = matches!(after.terminator, Terminator::Return { value } if value == Operand::Value(result));
        let is_last = returns && after.insts.is_empty() && otherwise.is_failure();
        if !self.checked.contains(&self.current) {
            let limit = self.e.get(machine::HEAP_LIMIT);
            self.e.exit_unless(limit, bail, &[]);
        }
        if is_last {
            // Nothing reaches the block that would return it.
            self.values.insert(result, self.e.word(0));
        }
        if is_last && callee == self.routine.id {
            return self.e.jump(self.blocks[&self.routine.root], &args);
        } else if is_last {
            let callee = self.e.import(callee);
            self.e.b.ins().return_call(callee, &args);
            return;
        }
        if !self.checked.contains(&self.current) {
            let (top, floor) =
                (self.e.b.ins().get_stack_pointer(I64), self.e.get(machine::NATIVE_FLOOR));
            let too_deep = self.e.below(top, floor);
            let (give_up, next) = (self.e.cold_block(), self.e.block());
            self.e.branch(too_deep, give_up, next);
            // The general code's heap check then stops, and the dispatcher makes the call again.
            self.e.enter(give_up);
            let zero = self.e.word(0);
            self.e.set(machine::TOO_DEEP, floor);
            self.e.set(machine::HEAP_LIMIT, zero);
            self.e.jump(bail, &[]);
            self.e.enter(next);
        }
        self.checked.insert(yes);
        let status = self.e.call(callee, &args)[0];
        self.values.insert(result, status);
        let (yes, no) = (self.target(yes), self.target(no));
        self.branch_on_status(status, [yes, no, bail]);
    }

    /// At a predicate's entry: runs its direct form if the arguments fit the mode. Otherwise it goes
    /// on to the general code. So it does for good once the direct form has bailed out, unless that was for
    /// a signal or for the depth of a recursion.
    pub fn try_direct(&mut self, mode: &Mode, registers: &[clif::Value]) {
        let (general, flag) = (self.e.block(), machine::bailed(self.function.pred));
        let base = self.e.machine();
        let has_bailed = self.e.b.ins().load(I8, MemFlagsData::trusted(), base, flag);
        self.e.exit_if(has_bailed, general, &[]);
        let limit = self.e.get(machine::HEAP_LIMIT);
        self.e.exit_unless(limit, general, &[]);
        let too_deep = self.e.get(machine::slot(slots::TOO_DEEP));
        let too_deep = self
            .e
            .b
            .ins()
            .band_imm_s(too_deep, slots::too_deep_bit(self.function.pred).bits() as i64);
        self.e.exit_if(too_deep, general, &[]);
        let argument = |this: &mut Self, position: usize, ty: Type| {
            let term = registers
                .get(position)
                .copied()
                .unwrap_or_else(|| this.e.get(machine::register(position)));
            let term = this.e.deref(term, Type::ANY);
            let fits = this.e.has_type(term, Type::DEREFERENCED, ty);
            this.e.exit_unless(fits, general, &[]);
            term
        };
        let inputs: Vec<_> =
            mode.inputs.iter().map(|&(position, ty)| argument(self, position, ty)).collect();
        let output = mode.output.map(|(position, _)| argument(self, position, Type::VAR));

        if let Some(var) = output {
            let heap_start = self.e.get(machine::HEAP_START);
            let has_attributes = self.e.below(var, heap_start);
            self.e.exit_if(has_attributes, general, &[]);
        }
        let result = self.e.call(self.members[0], &inputs)[0];
        let (succeeded, failed, bailed, done) =
            (self.e.block(), self.e.block(), self.e.cold_block(), self.e.block());
        self.branch_on_status(result, [succeeded, failed, bailed]);
        self.e.enter(succeeded);
        match output {
            Some(var) => {
                let boundary = Trailing::IfOlder.get(self.e);
                self.e.bind(var, result, boundary, done);
            }
            None => self.e.jump(done, &[]),
        }
        self.e.enter(done);
        self.proceed(false, false);
        self.e.enter(failed);
        self.fail();

        // A signal is no reason to give up: the general code attends to it, and calls again.
        self.e.enter(bailed);
        let limit = self.e.get(machine::HEAP_LIMIT);
        let for_good = self.e.b.ins().icmp_imm_s(IntCC::NotEqual, limit, 0);
        self.e.set(flag, for_good);
        self.e.jump(general, &[]);
        self.e.enter(general);
    }
}
