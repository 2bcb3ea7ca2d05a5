//! The boundary with native code.
//!
//! Native code never nests: it jumps from predicate to predicate by tail calls, with the machine in
//! the pinned register. When it needs the dispatcher, a stub calls [`tllp_rt_resume`] and jumps to
//! the code that this gives. Each of the `helpers` is a plain call that returns, with the heap's top
//! stored in the machine before it and reloaded after.

mod helpers;

pub use helpers::*;

use super::dispatch::Exit;
use super::{CALL_CACHE_BITS, CachedCall, Next};
use crate::Machine;
use crate::program::ExitsId;
use crate::resources::Front;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null;
use tllp_ir::PredId;
use tllp_store::{Cell, Exception, NativeCode, REGISTER_COUNT, Result, Signal, Stop};

/// How many arguments a native call passes in registers. The rest are in the machine's.
pub const REGISTER_ARGS: usize = 5;

/// How much of the native stack direct code may use, before it leaves a recursion to the general code.
const DIRECT_STACK_BYTES: usize = 192 << 10;

/// What a call that gives a term gives instead when it fails, or raises an exception. Neither is a
/// term, since both look like headers.
pub const FAILED: u64 = Cell::HEADER;
pub const RAISED: u64 = Cell::HEADER | 1 << Cell::ARITY_SHIFT;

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
    /// To take a side exit.
    Exit,
    /// To go on in the bytecode of the predicate in `callee`, at a block that has no native code.
    Emulate,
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
    /// The entry of `call/N`, for a goal and other arguments that are all in registers.
    pub meta_call: NativeCode,
}

impl Default for Stubs {
    fn default() -> Self {
        let none = std::ptr::null();
        Self { enter: none, call: none, proceed: none, fail: none, meta_call: none }
    }
}

pub(crate) const BAILED_FLAGS: usize = 1024;

/// What native code reads of the engine. See [`crate::layout`].
#[repr(C)]
pub(crate) struct NativeState {
    /// The native entry of each predicate, by its number.
    pub entries: *const NativeCode,
    /// The bits of the ground terms of code that was compiled ahead of time.
    pub constants: *const Cell,
    /// The front of each predicate's pool of resources, by its number.
    pub views: *const *const Front,
    /// The cursor of the last pick-up, and for the emulator its entry.
    pub cursor: [Cell; 2],
    pub found: Cell,
    /// How many resources have been consumed or have left their scope, on any branch.
    pub deaths: Cell,
    /// Whether the code that each set of side exits belongs to is current.
    pub current: *const bool,
    /// The lowest address of the native stack that direct code may use.
    pub floor: usize,
    /// Not zero once direct code has reached that floor.
    pub too_deep: u64,
    /// The [`exit_word`] of the side exit that is being taken, or the address of the bytecode to go on with.
    pub exit: u64,
    /// Whether the direct code of a predicate has bailed out for good, by its number modulo the length.
    pub bailed: [bool; BAILED_FLAGS],
    pub calls: [CachedCall; 1 << CALL_CACHE_BITS],
}

impl Default for NativeState {
    fn default() -> Self {
        Self {
            entries: null(),
            constants: null(),
            views: null(),
            cursor: [Cell::NIL; 2],
            found: Cell::NIL,
            deaths: Cell::int(0),
            current: null(),
            too_deep: 0,
            exit: 0,
            floor: 0,
            bailed: [false; BAILED_FLAGS],
            calls: [CachedCall::default(); 1 << CALL_CACHE_BITS],
        }
    }
}

impl Machine {
    pub(super) fn run_native(&mut self, code: NativeCode) -> Result<bool> {
        let floor = (&raw const code as usize).saturating_sub(DIRECT_STACK_BYTES);
        let outer_floor = std::mem::replace(&mut self.native.floor, floor);
        // SAFETY: native code exists only once the stubs do, and `enter` has this type.
        unsafe {
            let enter: unsafe extern "C" fn(*mut Machine, NativeCode) =
                std::mem::transmute(self.code.stubs.enter);
            enter(self, code);
        }
        self.native.floor = outer_floor;
        if let Some(panic) = self.control.panic.take() {
            self.store.take_signal(Signal::Interrupt);
            resume_unwind(panic);
        }
        self.control.outcome.take().expect("native code returns only when its query is finished")
    }

    /// Does `work` for native code, whose frames no panic can unwind. One is held until the query has
    /// left them. The caller then gives an answer that does no harm, and the next heap check ends the query.
    #[inline(always)]
    fn contain<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).map_err(|panic| self.hold(panic)).ok()
    }

    #[cold]
    fn hold(&mut self, panic: Box<dyn Any + Send>) {
        self.control.panic.get_or_insert(panic);
        self.store.interrupter().raise(Signal::Interrupt);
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
    m.contain(|m| resume(m, reason)).unwrap_or(std::ptr::null())
}

#[inline(always)]
fn resume(m: &mut Machine, reason: Reason) -> NativeCode {
    let callee = PredId::from_u32(m.store.regs.callee);
    let next = match reason {
        Reason::Call => Next::Call(callee),
        Reason::Proceed => Next::Proceed,
        Reason::Fail => Next::Fail,
        Reason::Throw => m.control.raised.take().map_or(Next::Fail, Next::Throw),
        Reason::EntryCheck if std::mem::take(&mut m.native.too_deep) != 0 => {
            m.call_without_direct(callee)
        }
        Reason::EntryCheck => Next::Clauses(callee),
        Reason::ReturnCheck if m.store.is_due() => Next::Proceed,
        Reason::Exit => {
            let word = m.native.exit;
            m.take_exit(
                ExitsId((word >> 32) as u32),
                word as u32 >> EXIT_COUNT_BITS,
                word as usize % (1 << EXIT_COUNT_BITS),
            )
            .unwrap_or_else(Next::Throw)
        }
        Reason::ReturnCheck => {
            // SAFETY: no register is live at a return.
            unsafe { m.handle_check(0) }.map_or_else(Next::Throw, |()| Next::Proceed)
        }
        Reason::Emulate => {
            m.warm(callee.as_u32());
            Next::Emulate(std::ptr::with_exposed_provenance(m.native.exit as usize))
        }
        Reason::StackOverflow => Next::Throw(m.store.stack_overflow()),
    };
    match m.advance(next) {
        Exit::Native(code) => code,
        Exit::Finished(outcome) => {
            m.control.outcome = Some(outcome);
            std::ptr::null()
        }
    }
}

const EXIT_COUNT_BITS: u32 = REGISTER_COUNT.ilog2();

/// Names a side exit that passes `count` values.
pub fn exit_word(id: ExitsId, exit: u32, count: usize) -> u64 {
    u64::from(id.0) << 32 | u64::from(exit) << EXIT_COUNT_BITS | count as u64
}
