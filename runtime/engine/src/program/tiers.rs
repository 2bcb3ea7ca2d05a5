//! When a predicate gets native code, and how much of it.
//!
//! The emulator counts down a predicate's *fuel*. When that first runs out, the predicate's blocks are watched
//! for a while. Then those that have run are compiled. If the others turn out to run often too, that is done again.

use super::{Constant, Definition, ExitsId};
use crate::Machine;
use crate::emulator::Coverage;
use crate::execute::Stubs;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::time::Instant;
use tllp_ir::{ConstId, Function, Inst, PredId};
use tllp_store::{Continuation, NativeCode};

/// A function up to this size is compiled whole.
const SMALL: usize = 24;
/// After this many partial versions, the next is whole.
const MAX_VERSIONS: u32 = 4;

/// How far a predicate has come on its way to native code.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Stage {
    #[default]
    Cold,
    /// Its blocks are watched, and it has had this many native versions.
    Watched(u32),
    /// The version with this number is being compiled, and leaves some blocks out.
    Awaited(u32),
    Final,
}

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
    /// How many jobs have been made from it before.
    pub version: u32,
    /// The blocks to leave to the emulator, if any.
    pub coverage: Option<Coverage>,
}

/// The addresses of a job's code.
pub struct NativeFunction {
    pub pred: PredId,
    pub ticket: u64,
    pub entry: usize,
    pub resumptions: Vec<Option<usize>>,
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

impl Machine {
    /// Takes the next step for a predicate whose fuel has run out, or that must have native code.
    #[cold]
    pub(crate) fn promote(&mut self, pred: PredId) {
        let fuel = self.code.fuel();
        let link = &mut self.code.links[pred.as_u32() as usize];
        link.fuel = u32::MAX;
        let (Some(unit), tier @ (Tier::Always | Tier::WhenHot { .. })) =
            (&mut self.program[pred].unit, self.code.tier)
        else {
            return;
        };
        let wait = !matches!(tier, Tier::WhenHot { wait: false, .. });
        let is_large = unit.function.as_ref().is_some_and(|function| function.size() > SMALL);
        if unit.stage == Stage::Cold && tier != Tier::Always && is_large && unit.set_traps() {
            (unit.stage, link.fuel) = (Stage::Watched(0), fuel);
            return;
        }
        let (version, coverage) = match unit.stage {
            Stage::Cold => (0, None),
            Stage::Watched(version) => {
                (version, unit.coverage().filter(|_| version < MAX_VERSIONS))
            }
            Stage::Awaited(_) | Stage::Final => return,
        };
        unit.stage = if coverage.is_some() { Stage::Awaited(version) } else { Stage::Final };
        let job = self.job(pred).map(|job| Job { version, coverage, ..job });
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
            self.statistics.compiled_native += u64::from(unit.native.is_none());
            unit.native = Some(native.entry as NativeCode);
            for (continuation, &code) in unit.continuations.iter().zip(&native.resumptions) {
                code.into_iter().for_each(|code| continuation.make_native(code as NativeCode));
            }
            if let Stage::Awaited(version) = unit.stage {
                unit.stage = Stage::Watched(version + 1);
                self.code.links[native.pred.as_u32() as usize].fuel =
                    self.code.fuel().saturating_mul(4 << version);
            }
            self.relink(native.pred);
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
            version: 0,
            coverage: None,
        })
    }

    pub(crate) fn collect_native_code(&mut self) {
        if let Some(compiler) = &mut self.code.compiler {
            let finished = compiler.take_finished();
            self.install_finished(finished);
        }
    }

    /// Lets native code reach everything that has none of its own.
    pub(crate) fn set_stubs(&mut self, stubs: Stubs) {
        self.code.stubs = stubs;
        self.code.entries.fill(stubs.call);
        for call in self.code.meta_calls.into_iter().flatten() {
            self.code.entries[call.as_u32() as usize] = stubs.meta_call;
        }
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
