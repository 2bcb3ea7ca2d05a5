//! Calling goals, exceptions and halting, and the primitives under `control.pl`.

use super::{Builtin, control, det, function, test};
use crate::error::Result;
use crate::execute::Next;
use crate::machine::Kind;
use crate::term::{Attributes, Cell, TermBuffer};
use crate::{Exception, Machine, Stop};
use tllp_frontend::names;

const CALL: &str = "Proves Goal with the other arguments added to it.";

pub const BUILTINS: &[Builtin] = &[
    test("true", |_, _| Ok(true), "Succeeds."),
    test("otherwise", |_, _| Ok(true), "Succeeds."),
    test("fail", |_, _| Ok(false), "Fails."),
    test("false", |_, _| Ok(false), "Fails."),
    control("call(:Goal)", call::<0>, "Proves Goal. A cut in it is local to it."),
    control("call(:Goal, ?A)", call::<1>, CALL),
    control("call(:Goal, ?A, ?B)", call::<2>, CALL),
    control("call(:Goal, ?A, ?B, ?C)", call::<3>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D)", call::<4>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D, ?E)", call::<5>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F)", call::<6>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G)", call::<7>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H)", call::<8>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I)", call::<9>, CALL),
    control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I, ?J)", call::<10>, CALL),
    det("throw(+Ball)", throw, "Raises a copy of Ball as an exception."),
    det("halt", |_, _| Err(Exception::Stop(Stop::Halt(0))), "Ends the program with status 0."),
    det("halt(+Status)", halt, "Ends the program with the exit status."),
    det("garbage_collect", collect, "Collects garbage at the next call."),
    control("$call_in(+Goal, +Module)", call_in, ""),
    test("$is_control(+Goal, +Module)", is_control, ""),
    function("$choice(-Choice)", |m, _| Ok(Some(m.choice_cell())), ""),
    det("$cut(+Choice)", cut, ""),
    det("$soft_cut(+Choice)", soft_cut, ""),
    control("$catch(?Catcher, -Flag)", catch, ""),
    det("$catch_exit(-Flag)", catch_exit, ""),
    det("$push_cleanup(+Handler)", push_cleanup, ""),
    function("$cleanups_due(-Handlers)", |m, _| Ok(m.take_due_cleanups()), "").pure(),
    function("$findall_begin(?Result, -Bag)", findall_begin, ""),
    det("$findall_add(+Bag, ?Answer)", findall_add, ""),
    function("$findall_end(+Bag, ?Tail, -Result)", findall_end, ""),
];

fn call<const EXTRA: usize>(m: &mut Machine) -> Result<Next> {
    m.call_term(names::USER, EXTRA)
}

fn call_in(m: &mut Machine) -> Result<Next> {
    let module = m.expect_atom(m.regs.x[1])?;
    m.call_term(module, 0)
}

fn is_control(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let module = m.expect_atom(args[1])?;
    Ok(args[0].as_callable().is_some_and(|goal| m.is_control(module, goal.functor())))
}

fn throw(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(if args[0].is_var() { m.instantiation_error() } else { Exception::Ball(args[0]) })
}

fn halt(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(Exception::Stop(Stop::Halt(m.expect_int(args[0])? as i32)))
}

fn collect(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.request_collection();
    Ok(true)
}

fn cut(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.regs.choice =
        m.find_choice(args[0]).ok_or_else(|| m.existence_error("choice_point", args[0]))?;
    Ok(true)
}

/// Takes the alternative out of a choice point that may have others on top of it.
fn soft_cut(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[0] == m.choice_cell() {
        m.pop_choice();
    } else {
        let newest = std::mem::replace(&mut m.regs.choice, args[0].address().cast());
        m.choice().alternative = m.builtin_continuation(Kind::Disarmed);
        m.regs.choice = newest;
    }
    Ok(true)
}

fn catch(m: &mut Machine) -> Result<Next> {
    m.enter_catch(m.regs.x[0], m.regs.x[1])?;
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

fn findall_begin(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    super::on_behalf_of(m, "findall", 3, |m| m.expect_partial_list(args[0]).map(|()| true))?;
    m.control.bags.push(TermBuffer::default());
    Ok(Some(Cell::int(m.control.bags.len() as i64 - 1)))
}

fn findall_add(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let index = args[0].int_value() as usize;
    let Some(mut bag) = m.control.bags.get_mut(index).map(std::mem::take) else { return Ok(false) };
    let before = bag.size();
    bag.push(m, args[1], Attributes::Keep);
    m.charge((bag.size() - before) * size_of::<Cell>());
    m.control.bags[index] = bag;
    // A loop by failure may pass no heap check.
    m.reserve(0).map(|()| true)
}

fn findall_end(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let index = args[0].int_value() as usize;
    let Some(bag) = m.control.bags.get_mut(index).map(std::mem::take) else { return Ok(None) };
    m.refund(bag.size() * size_of::<Cell>());
    m.drop_bags(index);
    m.reserve(bag.size())?;
    Ok(Some(bag.load(m, args[1])))
}
