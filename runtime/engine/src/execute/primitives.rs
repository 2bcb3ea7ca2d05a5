//! The primitives of control, which compiled code and the library's interpreter are made of.

use super::Next;
use crate::builtin::{Builtin, control, det, function, on_behalf_of, test};
use crate::{Machine, slots};
use tllp_frontend::names;
use tllp_store::{Attributes, Cell, ChoiceId, Result};

/// The memory of a bag up to this size is kept for the next.
const MAX_SPARE_CELLS: usize = 1 << 12;

pub const BUILTINS: &[Builtin] = &[
    control("$call_in(+Goal, +Module)", call_in, ""),
    test("$is_control(+Goal, +Module)", is_control, ""),
    function("$choice(-Choice)", |m, _| Ok(Some(m.store.newest_choice().to_cell())), ""),
    det("$cut(?Choice)", cut, "").ending(),
    det("$soft_cut(+Choice)", soft_cut, "").ending(),
    control("$catch(?Catcher, -Flag)", catch, ""),
    det("$catch_exit(+Flag)", catch_exit, "").ending(),
    det("$push_cleanup(+Handler)", push_cleanup, ""),
    function("$withdraw_cleanup(+Choice, -Handler)", withdraw_cleanup, ""),
    function("$qualified(+Module, @Term, -Qualified)", qualified, "").pure(),
    test("$is_due", |m, _| Ok(m.store.is_due()), ""),
    control(
        "$run_due",
        |_| Ok(Next::Proceed),
        "Does nothing, but like any call has the goals that are due run.",
    ),
    test("$is_epoch(+Epoch)", |m, args| Ok(args[0] == Cell::int(m.code.epoch.into())), ""),
    control("$resume(+Call)", |m| Ok(m.resume_call()), ""),
    function("$mask_direct(+Mask, -Old)", mask_direct, ""),
    det("$unmask_direct(+Old)", unmask_direct, "").ending(),
    function("$findall_begin(@Result, -Bag)", findall_begin, ""),
    det("$findall_add(+Bag, @Answer)", findall_add, "").ending(),
    function("$findall_end(+Bag, @Tail, -Result)", findall_end, "").ending(),
];

fn cut(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.store.cut_to(ChoiceId::from_cell(args[0]));
    m.note_cut();
    Ok(true)
}

fn qualified(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(args[0].as_atom().map(|module| m.qualified_once(module, args[1])))
}

fn mask_direct(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let old = m.store.slot(slots::TOO_DEEP);
    m.store.set_slot(slots::TOO_DEEP, Cell::int(old.int_value() | args[0].int_value()));
    Ok(Some(old))
}

fn unmask_direct(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.store.set_slot(slots::TOO_DEEP, args[0]);
    Ok(true)
}

/// Takes the alternative out of a choice point that may have others on top of it.
fn soft_cut(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let choice = ChoiceId::from_cell(args[0]);
    if choice == m.store.newest_choice() {
        m.store.pop_choice();
    } else {
        // SAFETY: only compiled code can call this. It names the choice point of its own `*->`, which no
        // cut in the condition reaches.
        unsafe { m.store.disarm(choice) };
    }
    Ok(true)
}

fn call_in(m: &mut Machine) -> Result<Next> {
    let module = m.store.expect_atom(m.store.regs.x[1])?;
    m.call_term(module, 0)
}

fn is_control(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let module = m.store.expect_atom(args[1])?;
    Ok(args[0].as_callable().is_some_and(|goal| m.is_control(module, goal.functor())))
}

fn catch(m: &mut Machine) -> Result<Next> {
    m.enter_catch(m.store.regs.x[0], m.store.regs.x[1])?;
    Ok(Next::Proceed)
}

fn catch_exit(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.exit_catch(args[0]);
    Ok(true)
}

fn push_cleanup(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.push_cleanup(args[0]);
    Ok(true)
}

/// The handler is `true` if the choice point has none.
fn withdraw_cleanup(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(Some(m.withdraw_cleanup(args[0]).unwrap_or(names::TRUE.into())))
}

fn findall_begin(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    on_behalf_of(m, "findall", 3, |m| m.store.expect_partial_list(args[0]).map(|()| true))?;
    let bag = std::mem::take(&mut m.control.spare_bag);
    m.control.bags.push(bag);
    Ok(Some(Cell::int(m.control.bags.len() as i64 - 1)))
}

fn findall_add(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(bag) = m.control.bags.get_mut(args[0].int_value() as usize) else { return Ok(false) };
    let before = bag.size();
    bag.push(&mut m.store, args[1], Attributes::Keep);
    m.store.charge((bag.size() - before) * size_of::<Cell>());
    // A loop by failure may pass no heap check.
    if m.store.is_collection_due() {
        m.store.reserve(0)?;
    }
    Ok(true)
}

fn findall_end(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let index = args[0].int_value() as usize;
    let Some(mut bag) = m.control.bags.get_mut(index).map(std::mem::take) else { return Ok(None) };
    m.store.refund(bag.size() * size_of::<Cell>());
    m.drop_bags(index);
    m.store.reserve(bag.size())?;
    let list = bag.load(&mut m.store, args[1]);
    if bag.size() <= MAX_SPARE_CELLS {
        bag.clear();
        m.control.spare_bag = bag;
    }
    Ok(Some(list))
}
