//! Declaring resources, and asking about them and the clock.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_engine::resources::{Listed, Options};
use tllp_frontend::names;
use tllp_store::{Attributes, Cell, Result};

pub const BUILTINS: &[Builtin] = &[
    det("resource(:Indicators)", declare, "The predicates head resources, so a call with none in scope fails quietly."),
    det(
        "resource(:Indicators, +Options)",
        declare,
        "The same, with a list of options. With `counted`, equal resources are one choice. With `fifo`, \
         the oldest is tried first.",
    ),
    function("current_tick(-Tick)", current_tick, "Tick is the current time.").pure(),
    function(
        "next_tick(-Tick)",
        |m, _| Ok(m.next_tick().map(Cell::int)),
        "Tick is the earliest later one at which a resource becomes usable. Fails if there is none.",
    )
    .pure(),
    function("$current_resources(+Module, @Head, -Found)", current_resources, ""),
];

/// The time, unless a net is being explored.
fn current_tick(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    if m.evaluator.refuses_draws {
        let name = m.store.intern("current_tick");
        let culprit = m.store.indicator(tllp_store::Functor::new(name, 1));
        let error = m.store.error_of("permission_error", &["explore", "predicate"], &[culprit]);
        return Err(m.store.explain(error, "the time is no part of a state"));
    }
    Ok(Some(Cell::int(m.now())))
}

fn options(m: &mut Machine, list: Cell) -> Result<Options> {
    let mut options = Options::default();
    for option in m.store.expect_list(list)? {
        match option.as_atom().map(|name| m.store.atoms.text(name)) {
            Some("counted") => options.counted = true,
            Some("fifo") => options.fifo = true,
            _ if option.is_var() => return Err(m.store.instantiation_error()),
            _ => return Err(m.store.domain_error("resource_option", option)),
        }
    }
    Ok(options)
}

fn declare(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let options = args.get(1).map(|&list| options(m, list)).transpose()?;
    for (module, item) in m.declared_items(names::USER, args[0])? {
        let (module, functor) = m.expect_indicator(module, item)?;
        let pred = m.declare_resource(module, functor)?;
        if m.program[pred]
            .resources
            .zip(options)
            .is_some_and(|(pool, options)| !m.resources.set_options(pool, options))
        {
            return Err(m.store.permission_error("modify", "resource_in_use", item));
        }
    }
    Ok(true)
}

/// `Head-Tick` for each resource that a head in a module may stand for.
fn current_resources(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let module = m.store.expect_atom(args[0])?;
    let listed = if args[1].is_var() {
        let mut all = m.current_resources(None);
        all.retain(|it| m.find_in_program(module, m.program[it.pred].functor) == Some(it.pred));
        all
    } else {
        let functor = m.store.expect_callable(args[1])?.functor();
        m.find_in_program(module, functor)
            .map(|pred| m.current_resources(Some(pred)))
            .unwrap_or_default()
    };
    let pair = |it: Listed| {
        // Some variables of a rule's head may be fresh at each use.
        let head = if it.is_rule { m.store.copy_term(it.head, Attributes::Drop) } else { it.head };
        m.store.compound(names::MINUS, &[head, Cell::int(it.time)])
    };
    let pairs: Vec<Cell> = listed.into_iter().map(pair).collect();
    Ok(Some(m.store.list(&pairs)))
}
