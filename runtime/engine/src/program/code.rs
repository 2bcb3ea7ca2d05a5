//! The code of predicates: where calls go, and when code is dropped.

use super::exits::AllExits;
use super::{Compiler, Definition, Precompiled, Stage, Tier};
use crate::Machine;
use crate::emulator::{Op, Unit};
use crate::execute::Stubs;
use crate::execute::native::REGISTER_ARGS;
use crate::resources::NO_POOL;
use std::rc::Rc;
use tllp_ir::{Features, PredId};
use tllp_store::{Cell, LiveContinuations, NativeCode, StoredTerm};

/// Once this many predicates have been compiled, those that have stayed cold give up their code.
const MAX_RECENT: usize = 1000;
/// The same while most do. Their memory is then used again before it leaves the caches.
const MAX_RECENT_IF_COLD: usize = 50;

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
    /// `call/1` and those after it that have a native entry, once they are known.
    pub meta_calls: [Option<PredId>; REGISTER_ARGS],
    pub has_cached_calls: bool,
    /// The predicates that have been compiled lately, oldest first.
    recent: Vec<PredId>,
    is_mostly_cold: bool,
}

impl Code {
    pub(super) fn fuel(&self) -> u32 {
        if let Tier::WhenHot { threshold, .. } = self.tier {
            threshold.div_ceil(2).max(1)
        } else {
            u32::MAX
        }
    }

    /// How often to let something happen before code is made for it: `usual`, unless the tier is set to be eager.
    pub fn patience(&self, usual: u32) -> u32 {
        if let Tier::WhenHot { threshold, wait: true } = self.tier {
            usual.min(threshold)
        } else {
            usual
        }
    }

    pub fn has_too_much(&self) -> bool {
        self.recent.len() >= if self.is_mostly_cold { MAX_RECENT_IF_COLD } else { MAX_RECENT }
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
        self.resources.views.push(&NO_POOL.0);
        self.native.views = self.resources.views.as_ptr();
    }

    pub(crate) fn install(&mut self, pred: PredId, unit: Box<Unit>) {
        self.program[pred].unit = Some(unit);
        self.statistics.compiled += 1;
        let entry = &self.program[pred];
        if matches!(entry.definition, Definition::Clauses(_))
            && !entry.was_evicted
            && self.code.precompiled.is_none()
        {
            self.code.recent.push(pred);
            if self.code.has_too_much() && self.store.is_cheap_to_collect() {
                self.store.request_collection();
            }
        }
        self.code.links[pred.as_u32() as usize].fuel = self.code.fuel();
        self.relink(pred);
    }

    /// Points both engines straight at a predicate's code, where nothing has to come before it.
    pub(super) fn relink(&mut self, pred: PredId) {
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
        self.drop_unit(pred);
    }

    /// Has a predicate compiled again at its next call, though nothing that other code relies on has changed.
    pub(crate) fn drop_unit(&mut self, pred: PredId) {
        if let Some(unit) = self.program[pred].unit.take() {
            self.retire(unit);
            self.relink(pred);
        }
    }

    /// Drops the code of predicates that have hardly run, so that a big program costs little more than its text.
    /// One that is called after all keeps its code the next time.
    pub(crate) fn evict_cold_code(&mut self, on_stack: &LiveContinuations) {
        if !self.code.has_too_much() {
            return;
        }
        let (recent, retired) = (std::mem::take(&mut self.code.recent), self.code.retired.len());
        for &pred in &recent {
            let entry = &mut self.program[pred];
            if entry
                .unit
                .as_ref()
                .is_some_and(|unit| unit.stage == Stage::Cold && unit.is_idle(on_stack))
            {
                entry.was_evicted = true;
                self.drop_unit(pred);
            }
        }
        self.code.is_mostly_cold = 4 * (self.code.retired.len() - retired) > 3 * recent.len();
    }

    pub fn discard_all_code(&mut self) {
        self.code.epoch += 1;
        self.forget_cached_calls();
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
        let is_idle = |unit: &mut Box<Unit>| unit.is_idle(on_stack);
        for unit in self.code.retired.extract_if(.., is_idle).collect::<Vec<_>>() {
            self.store.refund(unit.bytes());
            unit.exits.into_iter().for_each(|id| self.free_exits(id));
        }
    }
}
