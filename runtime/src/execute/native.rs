//! The boundary with native code.
//!
//! Native code never nests: it jumps from predicate to predicate by tail calls, with the machine in
//! the pinned register. When it needs the dispatcher, a stub calls [`tllp_rt_resume`] and jumps to
//! the code that this gives. Everything else here is a plain call that returns, with the heap's top
//! stored in the machine before it and reloaded after.

use super::dispatch::Exit;
use super::{Formula, Next};
use crate::error::Result;
use crate::machine::{Kind, NativeCode, TrailMark};
use crate::program::Constant;
use crate::term::Cell;
use crate::{Exception, Machine, Stop, builtins};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use tllp_ir::{BuiltinId, PredId, Site, Trailing, Usage};

/// How many arguments a native call passes in registers. The rest are in the machine's.
pub const REGISTER_ARGS: usize = 5;

/// How much of the native stack direct code may use, before it leaves a recursion to the general code.
const DIRECT_STACK_BYTES: usize = 192 << 10;

/// What a call that gives a term gives instead when it fails, or raises an exception. Neither is a
/// term, since both have a header's tag.
pub const FAILED: u64 = 7;
pub const RAISED: u64 = 15;

/// Why native code comes to the dispatcher.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u64)]
pub enum Reason {
    /// To call the predicate in the `callee` register.
    Call,
    Proceed,
    Fail,
    /// To throw what a call has raised.
    Throw,
    /// A heap check has failed at the entry of the predicate in `callee`.
    EntryCheck,
    /// A heap check has failed at the current continuation.
    ReturnCheck,
    StackOverflow,
}

/// The generated code that the runtime needs.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Stubs {
    /// An `extern "C" fn(machine, code)` that runs native code until its query is finished.
    pub enter: NativeCode,
    /// Stands for the entry of a predicate without native code.
    pub call: NativeCode,
    /// Stand for a return, and an alternative, without native code.
    pub proceed: NativeCode,
    pub fail: NativeCode,
}

impl Default for Stubs {
    fn default() -> Self {
        let none = std::ptr::null();
        Self { enter: none, call: none, proceed: none, fail: none }
    }
}

impl Machine {
    pub(super) fn run_native(&mut self, code: NativeCode) -> Result<bool> {
        let floor = (&raw const code as usize).saturating_sub(DIRECT_STACK_BYTES);
        let outer_floor = std::mem::replace(&mut self.regs.native_floor, floor);
        // SAFETY: native code exists only once the stubs do, and `enter` has this type.
        unsafe {
            let enter: unsafe extern "C" fn(*mut Machine, NativeCode) =
                std::mem::transmute(self.code.stubs.enter);
            enter(self, code);
        }
        self.regs.native_floor = outer_floor;
        if let Some(panic) = self.control.panic.take() {
            resume_unwind(panic);
        }
        self.control.outcome.take().expect("native code returns only when its query is finished")
    }

    /// Does `work` for native code, whose frames no panic can unwind. One is held until the query has
    /// left them.
    #[inline(always)]
    fn contain<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(|| work(self)));
        result.map_err(|panic| self.control.panic = Some(panic)).ok()
    }

    #[inline(always)]
    fn status(&mut self, work: impl FnOnce(&mut Self) -> Result<Option<Cell>>) -> u64 {
        match self.contain(work).unwrap_or(Err(Exception::Stop(Stop::Interrupt))) {
            Ok(value) => value.map_or(FAILED, Cell::bits),
            Err(exception) => {
                self.control.raised = Some(exception);
                RAISED
            }
        }
    }
}

/// Runs the dispatcher. Gives the native code to go on with, or null if the query is finished.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_resume(m: &mut Machine, reason: Reason) -> NativeCode {
    m.contain(|m| if reason == Reason::Fail { backtrack(m) } else { resume(m, reason) })
        .unwrap_or(std::ptr::null())
}

/// A search among plain resources is retried without a round of the dispatcher.
#[inline(always)]
fn backtrack(m: &mut Machine) -> NativeCode {
    if m.alternative().kind.get() != Kind::ResourceRetry {
        return resume(m, Reason::Fail);
    }
    match m.retry_plain() {
        Some(true) if m.continuation().kind.get() == Kind::Native => m.continuation().native.get(),
        succeeded => {
            resume(m, if succeeded == Some(true) { Reason::Proceed } else { Reason::Fail })
        }
    }
}

#[inline(never)]
fn resume(m: &mut Machine, reason: Reason) -> NativeCode {
    let callee = PredId::from_u32(m.regs.callee);
    let next = match reason {
        Reason::Call => Next::Call(callee),
        Reason::Proceed => Next::Proceed,
        Reason::Fail => Next::Fail,
        Reason::Throw => m.control.raised.take().map_or(Next::Fail, Next::Throw),
        Reason::EntryCheck => Next::Clauses(callee),
        Reason::ReturnCheck => m.attend(0).map_or_else(Next::Throw, |()| Next::Proceed),
        Reason::StackOverflow => Next::Throw(m.stack_overflow()),
    };
    match m.advance(next) {
        Exit::Native(code) => code,
        Exit::Finished(outcome) => {
            m.control.outcome = Some(outcome);
            std::ptr::null()
        }
    }
}

/// Unifies, trailing the variables below `boundary`. Leaves the heap alone.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_unify(m: &mut Machine, left: Cell, right: Cell, boundary: u64) -> u64 {
    m.unify_below(left, right, boundary).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_identical(m: &mut Machine, left: Cell, right: Cell) -> u64 {
    m.identical(left, right).into()
}

/// Undoes the trail down to `mark`, whatever its entries are.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_undo(m: &mut Machine, mark: *mut Cell) -> u64 {
    m.undo_to(TrailMark(mark));
    0
}

/// Runs a built-in on the operands. `call` has its number in the low half, then a byte for the
/// number of operands, then a bit for trailing every binding.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_builtin(m: &mut Machine, call: u64, site: u64) -> u64 {
    let trailing = if call >> 40 == 0 { Trailing::IfOlder } else { Trailing::Always };
    let builtin = builtins::get(BuiltinId::from_u32(call as u32));
    m.status(|m| m.run_builtin(builtin, usize::from((call >> 32) as u8), trailing, Site(site)))
}

/// Uses the first resource that matches the operands.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_consume(
    m: &mut Machine,
    pred: u64,
    count: u64,
    boundary: u64,
    usage: Usage,
) -> u64 {
    let pred = PredId::from_u32(pred as u32);
    m.status(|m| {
        Ok(m.consume_operands(pred, count as usize, boundary, usage)?.then_some(Cell::NIL))
    })
}

/// The `call` of [`tllp_rt_builtin`].
pub fn builtin_call(id: BuiltinId, operands: usize, trailing: Trailing) -> u64 {
    u64::from(id.as_u32()) | (operands as u64) << 32 | u64::from(trailing == Trailing::Always) << 40
}

/// A new copy of a constant.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_constant(m: &mut Machine, id: u64) -> Cell {
    match m.code.constants[id as usize].clone() {
        Constant::Shared(term) => term,
        Constant::Copied(term) => m.load(&term),
    }
}

fn formula(words: &u64) -> Formula<'_> {
    // SAFETY: native code passes the first word of a formula, which is its length.
    Formula(unsafe { std::slice::from_raw_parts(words, *words as usize) })
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_evaluate(m: &mut Machine, words: &u64) -> u64 {
    m.status(|m| m.evaluate(formula(words)).map(Some))
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_compare(m: &mut Machine, words: &u64) -> u64 {
    m.status(|m| Ok(m.evaluate_comparison(formula(words))?.then_some(Cell::NIL)))
}

/// Gives [`RAISED`], with nothing to throw, if the outcome is unknown.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_guard(m: &mut Machine, words: &u64) -> u64 {
    m.evaluate_guard(formula(words)).map_or(RAISED, |holds| if holds { 0 } else { FAILED })
}
