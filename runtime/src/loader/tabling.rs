//! The `table` directive. A tabled predicate gets one clause, which calls `library(tabling)`, and the
//! clauses that follow the directive get another name.

use super::{Loaded, expand, load_expanded, report, state, state_mut};
use tllp_engine::Machine;
use tllp_frontend::{Atom, Diagnostic, Kind, Term, clause, names};
use tllp_store::Functor;

pub(super) fn declare_tabled(m: &mut Machine, declaration: &Term) -> Loaded {
    let Some(owner) = state(m).active.last().map(|file| file.owner) else { return Ok(()) };
    let module = m.program.home(state(m).module());
    for wrapper in expand(m, "$table_wrappers", declaration.clone())? {
        let Some((name, args)) = clause::split(&wrapper).0.callable() else { continue };
        let functor = Functor::new(name, args.len());
        let defined = m
            .program
            .defined(module, functor)
            .filter(|&pred| m.program[pred].file == owner && m.program[pred].clause_count() > 0);
        if let Some(pred) = defined {
            let message = format!("{} must be tabled once, before its clauses", m.pred_name(pred));
            report(m, Diagnostic::error(declaration.span, message));
            continue;
        }
        state_mut(m).tabled.remove(&(module, functor));
        load_expanded(m, wrapper)?;
        let renamed = m.untabled_name(name);
        // Without clauses it fails, and does not stand for a built-in of its name.
        _ = m.define(module, Functor { name: renamed, ..functor });
        state_mut(m).tabled.insert((module, functor), renamed);
    }
    Ok(())
}

pub(super) fn rename_if_tabled(m: &Machine, module: Atom, clause: &mut Term) {
    let head = match &mut clause.kind {
        Kind::Compound(names::NECK, args) if args.len() == 2 => &mut args[0].kind,
        fact => fact,
    };
    let (name, arity) = match head {
        Kind::Atom(name) => (name, 0),
        Kind::Compound(name, args) => (name, args.len()),
        _ => return,
    };
    if let Some(&renamed) =
        state(m).tabled.get(&(m.program.home(module), Functor::new(*name, arity)))
    {
        *name = renamed;
    }
}
