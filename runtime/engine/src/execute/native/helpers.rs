//! The functions that native code calls and that return to it.

use super::{FAILED, RAISED};
use crate::Machine;
use crate::execute::Postfix;
use crate::execute::builtins::ArgumentRoom;
use crate::program::Constant;
use crate::resources::Entry;
use tllp_ir::{BuiltinId, PredId, Site, Trailing, Usage};
use tllp_store::{Boundary, Cell, TrailMark};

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
    let mut room = ArgumentRoom::default();
    let args = room.fill(m.store.regs.operands[..count].iter().copied());
    builtin(m, call, args)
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
