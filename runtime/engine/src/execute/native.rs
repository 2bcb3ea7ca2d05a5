//! The boundary with native code.
//!
//! Native code never nests: it jumps from predicate to predicate by tail calls, with the machine in
//! the pinned register. When it needs the dispatcher, a stub calls [`tllp_rt_resume`] and jumps to
//! the code that this gives. Everything else here is a plain call that returns, with the heap's top
//! stored in the machine before it and reloaded after.

use super::builtins::arguments;
use super::dispatch::Exit;
use super::{CALL_CACHE_BITS, CachedCall, Next, Postfix};
use crate::Machine;
use crate::program::{Constant, ExitsId};
use crate::resources::{Entry, Front};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null;
use tllp_ir::{BuiltinId, PredId, Site, Trailing, Usage};
use tllp_store::{
    Boundary, Cell, Exception, NativeCode, REGISTER_COUNT, Result, Signal, Stop, TrailMark,
};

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

/// Unifies, trailing the variables below `boundary`. Leaves the heap alone.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_unify(
    m: &mut Machine,
    left: Cell,
    right: Cell,
    boundary: Boundary,
) -> u64 {
    m.contain(|m| m.store.unify_below(left, right, boundary)).unwrap_or(false).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_identical(m: &mut Machine, left: Cell, right: Cell) -> u64 {
    m.contain(|m| m.store.identical(left, right)).unwrap_or(false).into()
}

/// Undoes the trail down to `mark`, whatever its entries are.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_undo(m: &mut Machine, mark: TrailMark) -> u64 {
    // Each panic has taken an entry off the trail, so this ends.
    while m.contain(|m| m.store.undo_to(mark, &mut m.resources)).is_none() {}
    0
}

/// Runs the built-in of a [`builtin_call`]. The machine's input [`SITE_INPUT`] has the goal to blame.
#[inline(always)]
fn builtin(m: &mut Machine, call: u64, args: impl AsRef<[Cell]>) -> u64 {
    let trailing = if call >> 40 == 0 { Trailing::IfOlder } else { Trailing::Always };
    m.status(|m| {
        let builtin = m.catalogue.builtin(BuiltinId::from_u32(call as u32));
        m.run_builtin(builtin, args.as_ref(), trailing)
            .map_err(|raised| m.take_raised(raised, builtin, Site(m.store.regs.inputs[SITE_INPUT])))
    })
}

/// A built-in whose arguments are the operands. Most have theirs in registers, and come to the next four.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_builtin(m: &mut Machine, call: u64) -> u64 {
    let count = usize::from((call >> 32) as u8);
    let args = arguments(m.store.regs.operands.iter().copied().take(count));
    builtin(m, call, &args[..count])
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_builtin1(m: &mut Machine, call: u64, a: Cell) -> u64 {
    builtin(m, call, [a.deref()])
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_builtin2(m: &mut Machine, call: u64, a: Cell, b: Cell) -> u64 {
    builtin(m, call, [a.deref(), b.deref()])
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_builtin3(m: &mut Machine, call: u64, a: Cell, b: Cell, c: Cell) -> u64 {
    builtin(m, call, [a.deref(), b.deref(), c.deref()])
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_builtin4(
    m: &mut Machine,
    call: u64,
    a: Cell,
    b: Cell,
    c: Cell,
    d: Cell,
) -> u64 {
    builtin(m, call, [a.deref(), b.deref(), c.deref(), d.deref()])
}

/// Uses the first resource that matches the operands, and says whether there is one.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_first_resource(
    m: &mut Machine,
    pred: u64,
    count: u64,
    boundary: Boundary,
    usage: Usage,
) -> u64 {
    m.contain(|m| m.use_first(PredId::from_u32(pred as u32), count as usize, boundary, usage))
        .unwrap_or(false)
        .into()
}

/// Gives the first candidate for a call of the operands, or zero, and leaves the cursor in the machine.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_pickup(m: &mut Machine, pred: u64, count: u64) -> u64 {
    m.contain(|m| m.pickup_operands(PredId::from_u32(pred as u32), count as usize))
        .flatten()
        .map_or(0, |entry| entry.cell().bits())
}

/// Gives the next candidate of the pick-up whose choice point is the newest, or zero.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_retry_pickup(m: &mut Machine) -> u64 {
    let found = m.contain(Machine::retry_pickup).unwrap_or_else(|| {
        m.store.pop_choice();
        None
    });
    found.map_or(0, |entry| entry.cell().bits())
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_consume(m: &mut Machine, entry: Cell, boundary: Boundary) -> u64 {
    m.contain(|m| Entry::of(entry).map(|entry| m.consume(entry, boundary)));
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_add_resource(m: &mut Machine, pred: u64, entry: Cell) -> u64 {
    m.contain(|m| Entry::of(entry).map(|entry| m.add_entry(PredId::from_u32(pred as u32), entry)));
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_close_scope(m: &mut Machine) -> u64 {
    m.contain(Machine::close_scope).unwrap_or(false).into()
}

/// Which of the machine's inputs has the site of a built-in's call. The first is for the call itself.
pub const SITE_INPUT: usize = 1;

/// A built-in's number in the low half, then a byte for the number of its arguments, then a bit for trailing
/// every binding.
pub fn builtin_call(id: BuiltinId, operands: usize, trailing: Trailing) -> u64 {
    u64::from(id.as_u32()) | (operands as u64) << 32 | u64::from(trailing == Trailing::Always) << 40
}

const EXIT_COUNT_BITS: u32 = REGISTER_COUNT.ilog2();

/// Names a side exit that passes `count` values.
pub fn exit_word(id: ExitsId, exit: u32, count: usize) -> u64 {
    u64::from(id.0) << 32 | u64::from(exit) << EXIT_COUNT_BITS | count as u64
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_attributed(m: &mut Machine, term: Cell) -> u64 {
    m.contain(|m| m.store.may_hold_attributes(term)).unwrap_or(true).into()
}

/// A new copy of a constant.
#[unsafe(no_mangle)]
pub extern "C" fn tllp_rt_constant(m: &mut Machine, id: u64) -> u64 {
    m.status(|m| {
        Ok(Some(match &m.code.constants[id as usize] {
            Constant::Shared(term) => *term,
            Constant::Copied(term) => m.store.load(term),
        }))
    })
}

/// # Safety
/// `words` is the first word of a postfix, which is its length.
unsafe fn postfix<'a>(words: *const u64) -> Postfix<'a> {
    // SAFETY: as the caller promises.
    Postfix(unsafe { std::slice::from_raw_parts(words, *words as usize) })
}

/// Evaluates an expression.
///
/// # Safety
/// `words` is the first word of a [`Postfix`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_rt_evaluate(m: &mut Machine, words: *const u64) -> u64 {
    // SAFETY: as the caller promises.
    let postfix = unsafe { postfix(words) };
    m.status(|m| m.evaluate(postfix).map(Some))
}

/// Compares two expressions.
///
/// # Safety
/// `words` is the first word of a [`Postfix`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_rt_compare(m: &mut Machine, words: *const u64) -> u64 {
    // SAFETY: as the caller promises.
    let postfix = unsafe { postfix(words) };
    m.status(|m| Ok(m.evaluate_comparison(postfix)?.then_some(Cell::NIL)))
}

/// Gives [`RAISED`], with nothing to throw, if the outcome is unknown.
///
/// # Safety
/// `words` is the first word of a [`Postfix`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_rt_guard(m: &mut Machine, words: *const u64) -> u64 {
    // SAFETY: as the caller promises.
    let postfix = unsafe { postfix(words) };
    m.contain(|m| m.evaluate_guard(postfix))
        .flatten()
        .map_or(RAISED, |holds| if holds { 0 } else { FAILED })
}
