//! The code that joins routines to the runtime. See `tllp_engine::execute::native`.

use super::emitter::Emitter;
use super::layout::machine;
use super::{Generator, Result, exits, layout, unifier};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::isa::CallConv;
use cranelift_module::{FuncId, Linkage, Module};
use tllp_engine::execute::native;
use tllp_engine::execute::native::{REGISTER_ARGS, Reason};

/// A function of the runtime.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Helper {
    Resume,
    AddResource,
    CloseScope,
    Builtin1,
    Builtin2,
    Builtin3,
    Builtin4,
    Builtin,
    Unify,
    Identical,
    Undo,
    Constant,
    Evaluate,
    Compare,
    Guard,
    Attributed,
    RetryPickup,
    Pickup,
    FirstResource,
    Consume,
}

/// Each helper's symbol, address, and number of arguments after the machine.
const HELPERS: [(Helper, &str, *const u8, usize); 20] = [
    (Helper::Resume, "tllp_rt_resume", native::tllp_rt_resume as _, 1),
    (Helper::AddResource, "tllp_rt_add_resource", native::tllp_rt_add_resource as _, 2),
    (Helper::CloseScope, "tllp_rt_close_scope", native::tllp_rt_close_scope as _, 0),
    (Helper::Builtin1, "tllp_rt_builtin1", native::tllp_rt_builtin1 as _, 2),
    (Helper::Builtin2, "tllp_rt_builtin2", native::tllp_rt_builtin2 as _, 3),
    (Helper::Builtin3, "tllp_rt_builtin3", native::tllp_rt_builtin3 as _, 4),
    (Helper::Builtin4, "tllp_rt_builtin4", native::tllp_rt_builtin4 as _, 5),
    (Helper::Builtin, "tllp_rt_builtin", native::tllp_rt_builtin as _, 1),
    (Helper::Unify, "tllp_rt_unify", native::tllp_rt_unify as _, 3),
    (Helper::Identical, "tllp_rt_identical", native::tllp_rt_identical as _, 2),
    (Helper::Undo, "tllp_rt_undo", native::tllp_rt_undo as _, 1),
    (Helper::Constant, "tllp_rt_constant", native::tllp_rt_constant as _, 1),
    (Helper::Evaluate, "tllp_rt_evaluate", native::tllp_rt_evaluate as _, 1),
    (Helper::Compare, "tllp_rt_compare", native::tllp_rt_compare as _, 1),
    (Helper::Guard, "tllp_rt_guard", native::tllp_rt_guard as _, 1),
    (Helper::Attributed, "tllp_rt_attributed", native::tllp_rt_attributed as _, 1),
    (Helper::RetryPickup, "tllp_rt_retry_pickup", native::tllp_rt_retry_pickup as _, 0),
    (Helper::Pickup, "tllp_rt_pickup", native::tllp_rt_pickup as _, 2),
    (Helper::FirstResource, "tllp_rt_first_resource", native::tllp_rt_first_resource as _, 4),
    (Helper::Consume, "tllp_rt_consume", native::tllp_rt_consume as _, 2),
];
/// The helpers from this one on have wrappers.
const FIRST_WRAPPED: usize = Helper::Builtin as usize;

/// The symbols that generated code imports, with their addresses in this process.
pub fn runtime_symbols() -> impl Iterator<Item = (&'static str, *const u8)> {
    HELPERS.into_iter().map(|helper| (helper.1, helper.2))
}

pub struct StubIds {
    /// These five make up a [`tllp_engine::execute::Stubs`].
    pub enter: FuncId,
    pub call: FuncId,
    pub proceed: FuncId,
    pub fail: FuncId,
    pub meta_call: FuncId,
    /// Takes a [`Reason`], and goes to the dispatcher for it.
    pub(super) leave: FuncId,
    /// Does the same for a failed heap check, with a call's arguments.
    pub(super) entry_check: FuncId,
    /// The two stubs of `unifier`.
    pub(super) unify: FuncId,
    pub(super) unify_nested: FuncId,
    /// Notes that goals are due.
    pub(super) note_due: FuncId,
    /// Says in the machine's result whether a term may hold an attributed variable.
    pub(super) attributed: FuncId,
    imports: Vec<FuncId>,
    wrappers: Vec<FuncId>,
}

impl StubIds {
    pub(super) fn declare(module: &mut dyn Module) -> Result<Self> {
        let c = module.isa().default_call_conv();
        let imports = HELPERS.iter().map(|&(_, symbol, _, args)| {
            Ok(module.declare_function(
                symbol,
                Linkage::Import,
                &layout::signature(c, 1 + args, 1),
            )?)
        });
        let imports = imports.collect::<Result<_>>()?;
        let mut local =
            |signature| -> Result<FuncId> { Ok(module.declare_anonymous_function(&signature)?) };
        let preserving = || layout::signature(CallConv::PreserveAll, 0, 0);
        Ok(Self {
            enter: local(layout::signature(c, 2, 0))?,
            call: local(layout::routine_signature(REGISTER_ARGS))?,
            proceed: local(layout::routine_signature(0))?,
            fail: local(layout::routine_signature(0))?,
            meta_call: local(layout::routine_signature(REGISTER_ARGS))?,
            leave: local(layout::routine_signature(1))?,
            entry_check: local(layout::routine_signature(REGISTER_ARGS))?,
            unify: local(preserving())?,
            unify_nested: local(preserving())?,
            note_due: local(preserving())?,
            attributed: local(preserving())?,
            imports,
            wrappers: HELPERS[FIRST_WRAPPED..]
                .iter()
                .map(|_| local(preserving()))
                .collect::<Result<_>>()?,
        })
    }

    pub(super) fn import(&self, helper: Helper) -> FuncId {
        self.imports[helper as usize]
    }

    pub(super) fn wrapper(&self, helper: Helper) -> FuncId {
        self.wrappers[helper as usize - FIRST_WRAPPED]
    }
}

impl<M: Module> Generator<M> {
    pub(super) fn define_stubs(&mut self) -> Result<()> {
        let stubs = &self.stubs;
        let dispatching = [
            (stubs.call, Some(Reason::Call)),
            (stubs.proceed, Some(Reason::Proceed)),
            (stubs.fail, Some(Reason::Fail)),
            (stubs.entry_check, Some(Reason::EntryCheck)),
            (stubs.leave, None),
        ];
        for (id, reason) in dispatching {
            self.stub(id, "dispatch", |e| dispatch(e, reason))?;
        }
        for &(helper, symbol, ..) in &HELPERS[FIRST_WRAPPED..] {
            self.stub(self.stubs.wrapper(helper), symbol, |e| wrapper(e, helper))?;
        }
        self.stub(self.stubs.meta_call, "call/N", super::meta_call::emit)?;
        self.stub(self.stubs.unify, "unify", unifier::flat)?;
        self.stub(self.stubs.unify_nested, "unify nested", unifier::nested)?;
        self.stub(self.stubs.note_due, "note_due", exits::note_due)?;
        self.stub(self.stubs.attributed, "attributed", exits::attributed)?;
        self.stub(self.stubs.enter, "enter", enter)
    }

    fn stub(&mut self, id: FuncId, name: &str, emit: impl FnOnce(&mut Emitter)) -> Result<()> {
        self.build(id, format!("stub {name}"), |e| {
            emit(e);
            Ok(())
        })
    }
}

/// The heap's top and the arguments that a routine may take, from the machine.
fn load_state(e: &mut Emitter) -> Vec<cranelift_codegen::ir::Value> {
    let offsets =
        std::iter::once(machine::HEAP_TOP).chain((0..REGISTER_ARGS).map(machine::register));
    offsets.map(|offset| e.get(offset)).collect()
}

/// From Rust into native code. The C convention has the callee keep the pinned register.
fn enter(e: &mut Emitter) {
    let (machine, code) = (e.params[0], e.params[1]);
    let outer = e.b.ins().get_pinned_reg(I64);
    e.b.ins().set_pinned_reg(machine);
    let state = load_state(e);
    let signature = e.b.import_signature(layout::routine_signature(REGISTER_ARGS));
    e.b.ins().call_indirect(signature, code, &state);
    e.b.ins().set_pinned_reg(outer);
    e.b.ins().return_(&[]);
}

/// To the dispatcher, and on to the code that it gives. With no `reason`, the stub's input is that.
fn dispatch(e: &mut Emitter, reason: Option<Reason>) {
    let params = e.params.clone();
    e.set(machine::HEAP_TOP, params[0]);
    let reason = match reason {
        Some(reason) => {
            params[1..]
                .iter()
                .enumerate()
                .for_each(|(index, &arg)| e.set(machine::register(index), arg));
            e.word(reason as u64)
        }
        None => params[1],
    };
    let code = e.call_runtime(Helper::Resume, &[reason]);
    let finished = e.cold_block();
    e.exit_unless(code, finished, &[]);
    let state = load_state(e);
    e.set_heap_top(state[0]);
    e.tail_call_address(code, &state[1..]);
    e.enter(finished);
    e.b.ins().return_(&[]);
}

fn wrapper(e: &mut Emitter, helper: Helper) {
    let inputs: Vec<_> = (0..HELPERS[helper as usize].3).map(|index| e.input(index)).collect();
    let result = e.call_runtime(helper, &inputs);
    e.set(machine::RESULT, result);
    e.b.ins().return_(&[]);
}
