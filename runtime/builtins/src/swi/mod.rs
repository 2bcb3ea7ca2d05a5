//! What the library needs for SWI-Prolog's mode.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, Run, det, on_store};
use tllp_frontend::{Atom, Compat, Span, clause, names};
use tllp_ir::BuiltinId;
use tllp_store::{Cell, Result};

pub const BUILTINS: &[Builtin] = &[
    det(
        "$switch_mode(+Number, ?Goal)",
        switch_mode,
        "Runs the built-in with this number in SWI-Prolog's mode.",
    ),
    on_store::test(
        "$has_strings",
        |store, _| Ok(store.compat == Compat::Swi),
        "The mode is SWI-Prolog's.",
    )
    .by_mode(),
];

/// The most nodes of a `=>` rule that is asserted.
const MAX_RULE_NODES: usize = 1 << 24;

/// The qualified clause that `Head => Body` stands for, if it is a rule in this module.
pub(crate) fn plain_rule(m: &mut Machine, module: Atom, term: Cell) -> Result<Option<Cell>> {
    if term.args_of::<2>(names::IMPLIES).is_none() || m.compat_of(module) != Compat::Swi {
        return Ok(None);
    }
    let rule = m.store.term_from_heap(term, Span::default(), MAX_RULE_NODES);
    let (rule, _) = rule.ok_or_else(|| m.store.type_error("acyclic_term", term))?;
    let clause = m.store.term_to_heap(&clause::swi::rule_clause(rule), &mut Vec::new());
    Ok(Some(m.store.compound(names::COLON, &[module.into(), clause])))
}

fn switch_mode(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let builtin = m.catalogue.builtin(BuiltinId::from_u32(m.store.expect_natural(args[0])? as u32));
    let goal = m.store.expect_callable(args[1])?;
    let args: Vec<Cell> = goal.args().collect();
    let (inputs, output) = args.split_at(args.len() - usize::from(builtin.returns()));
    let result = m.in_mode(Compat::Swi, |m| {
        let value = match builtin.run {
            Run::Deterministic(run) => return run(m, inputs),
            Run::DeterministicOnStore(run) => return run(&mut m.store, inputs),
            Run::Function(run) => run(m, inputs)?,
            Run::FunctionOnStore(run) => run(&mut m.store, inputs)?,
            Run::Control(_) => unreachable!("no mode is switched around a goal"),
        };
        Ok(value.is_some_and(|value| m.store.unify(output[0], value)))
    });
    let is_public = !m.store.atoms.is_reserved(goal.name());
    result.map_err(
        |exception| if is_public { m.store.blame(exception, goal.functor()) } else { exception },
    )
}
