//! Calling goals, throwing and halting.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, control, det, function, test};
use tllp_engine::execute::Next;
use tllp_frontend::names;
use tllp_store::{Cell, Exception, Result, Stop};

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
    function("$expanders(+Hook, -Modules)", expanders, ""),
    det("garbage_collect", collect, "Collects garbage at the next call."),
];

fn call<const EXTRA: usize>(m: &mut Machine) -> Result<Next> {
    m.call_term(names::USER, EXTRA)
}

fn throw(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(if args[0].is_var() { m.store.instantiation_error() } else { Exception::Ball(args[0]) })
}

fn halt(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Err(Exception::Stop(Stop::Halt(m.store.expect_int(args[0])? as i32)))
}

fn collect(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.store.request_full_collection();
    Ok(true)
}

fn expanders(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let hook = m.store.expect_atom(args[0])?;
    let modules: Vec<Cell> = m.expanders(hook).map(Cell::atom).collect();
    Ok(Some(m.store.list(&modules)))
}
