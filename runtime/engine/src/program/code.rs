//! The code of predicates: where calls go, when native code is made, and when code is dropped.

use super::exits::AllExits;
use super::{Definition, ExitsId, Precompiled};
use crate::Machine;
use crate::emulator::{Op, Unit};
use crate::execute::Stubs;
use crate::resources::NO_VIEWS;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;
use tllp_ir::{ConstId, Features, Function, Inst, PredId};
use tllp_store::{Cell, Continuation, LiveContinuations, NativeCode, StoredTerm};

/// When predicates get native code.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Tier {
    #[default]
    Never,
    /// Before their first call.
    Always,
    /// After this many calls, returns and retries in the emulator. Unless `wait`, the emulator goes
    /// on while they are compiled.
    WhenHot { threshold: u32, wait: bool },
}

/// A predicate to compile to native code. It has no pointer that the compiler may follow.
pub struct Job {
    pub function: Arc<Function>,
    pub name: String,
    /// The address of the continuation of each of the function's resumptions.
    pub continuations: Vec<usize>,
    /// The bits of each constant that is shared. The others are copied by the runtime.
    pub constants: FxHashMap<ConstId, u64>,
    /// Whether a last call of the predicate itself may go straight to its clauses.
    pub may_loop: bool,
    /// Whether the program has resources, so that the trail may hold more than bindings.
    pub expects_resources: bool,
    /// Whether the program has floats in its text, so that any arithmetic may meet them.
    pub expects_floats: bool,
    /// The number of its side exits, if it has any.
    pub exits: Option<ExitsId>,
    /// Identifies the code that the job was made from.
    pub ticket: u64,
}

/// The addresses of a job's code.
pub struct NativeFunction {
    pub pred: PredId,
    pub ticket: u64,
    pub entry: usize,
    pub resumptions: Vec<usize>,
}

/// A native-code compiler. Its code must last as long as it does.
pub trait Compiler: Send {
    /// Compiles now, and gives everything that is finished.
    fn compile(&mut self, job: Job) -> Vec<NativeFunction>;

    /// Compiles in the background, and raises [`tllp_store::Signal::Compiled`] when done.
    fn submit(&mut self, job: Job);

    fn take_finished(&mut self) -> Vec<NativeFunction>;

    /// The code that joins native code to the runtime. Asked for once something is finished.
    fn stubs(&mut self) -> Stubs;
}

/// A ground term of compiled code.
#[derive(Clone)]
pub(crate) enum Constant {
    Shared(Cell),
    Copied(Rc<StoredTerm>),
}

/// How the emulator calls a predicate.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// Its bytecode, or null if the call has to go through the dispatcher.
    pub bytecode: *const Op,
    /// How much more the emulator may run it before it is compiled.
    pub fuel: u32,
}

#[derive(Default)]
pub(crate) struct Code {
    pub links: Vec<Link>,
    /// How native code calls each predicate.
    pub entries: Vec<NativeCode>,
    pub constants: Vec<Constant>,
    /// Code that no call leads to any more, kept until no continuation does either.
    #[allow(clippy::vec_box, reason = "continuations point into the units")]
    pub retired: Vec<Box<Unit>>,
    /// Grows whenever all code is dropped.
    pub epoch: u32,
    pub stubs: Stubs,
    pub tier: Tier,
    pub compiler: Option<Box<dyn Compiler>>,
    pub exits: AllExits,
    pub next_ticket: u64,
    pub precompiled: Option<Precompiled>,
    /// What `NativeState::constants` points at.
    pub linked_constants: Box<[Cell]>,
}

impl Code {
    fn fuel(&self) -> u32 {
        if let Tier::WhenHot { threshold, .. } = self.tier { threshold.max(1) } else { u32::MAX }
    }
}

impl Machine {
    pub fn set_compiler(&mut self, compiler: Box<dyn Compiler>, tier: Tier) {
        (self.code.compiler, self.code.tier) = (Some(compiler), tier);
        self.discard_all_code();
    }

    pub(super) fn add_link(&mut self) {
        self.code.links.push(Link { bytecode: std::ptr::null(), fuel: self.code.fuel() });
        self.code.entries.push(self.code.stubs.call);
        self.native.entries = self.code.entries.as_ptr();
        self.resources.views.push(NO_VIEWS);
        self.native.views = self.resources.views.as_ptr();
    }

    pub(crate) fn install(&mut self, pred: PredId, unit: Box<Unit>) {
        self.program[pred].unit = Some(unit);
        self.statistics.compiled += 1;
        self.code.links[pred.as_u32() as usize].fuel = self.code.fuel();
        self.relink(pred);
    }

    /// Points both engines straight at a predicate's code, where nothing has to come before it.
    fn relink(&mut self, pred: PredId) {
        let entry = &self.program[pred];
        let direct = entry.unit.as_deref().filter(|_| entry.resources.is_none());
        let native = direct.and_then(|unit| unit.native);
        let emulated = direct.filter(|_| native.is_none() && self.code.tier != Tier::Always);
        let index = pred.as_u32() as usize;
        self.code.entries[index] = native.unwrap_or(self.code.stubs.call);
        self.code.links[index].bytecode = emulated.map_or(std::ptr::null(), Unit::entry);
    }

    /// Has a predicate compiled again at its next call.
    pub(crate) fn discard_code(&mut self, pred: PredId) {
        if std::mem::take(&mut self.program[pred].relied_on) {
            self.discard_all_code();
        }
        if let Some(unit) = self.program[pred].unit.take() {
            self.retire(unit);
            self.relink(pred);
        }
    }

    pub fn discard_all_code(&mut self) {
        self.code.epoch += 1;
        self.code.exits.outdate_all();
        // A loop in native code calls itself directly, until its heap check fails.
        self.store.request_attention();
        self.program.preds.iter_mut().for_each(|pred| pred.relied_on = false);
        for pred in (0..self.program.preds.len() as u32).map(PredId::from_u32) {
            // A closure cannot be compiled again, and resources in scope may still need it.
            if !matches!(self.program[pred].definition, Definition::Closure) {
                self.discard_code(pred);
            }
        }
    }

    /// Has code compiled with the probes of these tools from now on.
    pub fn set_features(&mut self, features: Features) {
        if std::mem::replace(&mut self.program.features, features) != features {
            self.discard_all_code();
        }
    }

    pub(crate) fn retire(&mut self, unit: Box<Unit>) {
        self.store.charge(unit.bytes());
        self.code.retired.push(unit);
    }

    /// Frees the retired code that nothing returns or backtracks into any more.
    pub(crate) fn free_retired_code(&mut self, on_stack: &LiveContinuations) {
        let is_idle = |unit: &mut Box<Unit>| {
            !unit.continuations.iter().any(|place| on_stack.contains(&std::ptr::from_ref(place)))
        };
        for unit in self.code.retired.extract_if(.., is_idle).collect::<Vec<_>>() {
            self.store.refund(unit.bytes());
            unit.exits.into_iter().for_each(|id| self.free_exits(id));
        }
    }

    /// Asks for native code for a predicate whose fuel has run out, or that must have some.
    #[cold]
    pub(crate) fn promote(&mut self, pred: PredId) {
        self.code.links[pred.as_u32() as usize].fuel = u32::MAX;
        let wait = !matches!(self.code.tier, Tier::WhenHot { wait: false, .. });
        let fresh = self.program[pred].unit.as_ref().is_some_and(|unit| !unit.promoted);
        if !fresh || self.code.tier == Tier::Never {
            return;
        }
        let job = self.job(pred);
        if let Some(unit) = &mut self.program[pred].unit {
            unit.promoted = true;
        }
        let (Some(job), Some(compiler)) = (job, &mut self.code.compiler) else { return };
        if wait {
            let started = Instant::now();
            let finished = compiler.compile(job);
            self.statistics.compiling_native += started.elapsed();
            self.install_finished(finished);
        } else {
            compiler.submit(job);
        }
    }

    /// What a compiler needs to make native code for a predicate that has been compiled to IR.
    pub fn job(&self, pred: PredId) -> Option<Job> {
        let unit = self.program[pred].unit.as_ref()?;
        let function = unit.function.clone()?;
        let insts = function.blocks.values().flat_map(|block| &block.insts);
        let constants = insts.filter_map(|inst| {
            let Inst::Constant { id, .. } = inst else { return None };
            let Constant::Shared(cell) = self.code.constants[id.as_u32() as usize] else {
                return None;
            };
            Some((*id, cell.bits()))
        });
        Some(Job {
            expects_resources: self.resources.pool_count() > 0,
            constants: constants.collect(),
            function,
            name: self.pred_name(pred),
            continuations: unit
                .continuations
                .iter()
                .map(|it| std::ptr::from_ref(it) as usize)
                .collect(),
            may_loop: self.program[pred].resources.is_none(),
            expects_floats: self.program.has_floats,
            exits: unit.exits,
            ticket: unit.ticket,
        })
    }

    pub(crate) fn collect_native_code(&mut self) {
        if let Some(compiler) = &mut self.code.compiler {
            let finished = compiler.take_finished();
            self.install_finished(finished);
        }
    }

    fn install_finished(&mut self, finished: Vec<NativeFunction>) {
        if let (false, true, Some(compiler)) =
            (finished.is_empty(), self.code.stubs.call.is_null(), &mut self.code.compiler)
        {
            let stubs = compiler.stubs();
            self.set_stubs(stubs);
        }
        for native in finished {
            let unit = self.program[native.pred].unit.as_mut();
            let Some(unit) = unit.filter(|unit| unit.ticket == native.ticket) else { continue };
            unit.native = Some(native.entry as NativeCode);
            for (continuation, &code) in unit.continuations.iter().zip(&native.resumptions) {
                continuation.make_native(code as NativeCode);
            }
            self.statistics.compiled_native += 1;
            self.relink(native.pred);
        }
    }

    /// Lets native code reach everything that has none of its own.
    pub(crate) fn set_stubs(&mut self, stubs: Stubs) {
        self.code.stubs = stubs;
        self.code.entries.fill(stubs.call);
        self.store.use_stubs(stubs.proceed, stubs.fail);
        let mut continuations: Vec<&Continuation> = self
            .code
            .retired
            .iter()
            .map(|unit| &**unit)
            .chain(self.code.exits.units())
            .flat_map(|unit| &unit.continuations)
            .collect();
        for pred in &self.program.preds {
            let in_set = if let Definition::Indexed(set) = &pred.definition {
                Some(set.units())
            } else {
                None
            };
            let units = pred.unit.as_deref().into_iter().chain(in_set.into_iter().flatten());
            continuations.extend(units.flat_map(|unit| &unit.continuations));
        }
        continuations
            .into_iter()
            .for_each(|continuation| continuation.use_stubs(stubs.proceed, stubs.fail));
    }
}
