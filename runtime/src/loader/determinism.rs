//! The directive `det/1` of SWI-Prolog's mode. At the end of its file, a declared predicate gets one clause,
//! which checks each call, and its own clauses get the hidden name that those of a tabled one have.

use super::{Loaded, Mode, reported, state, state_mut};
use tllp_engine::Machine;
use tllp_engine::program::{Definition, SourceClause};
use tllp_frontend::{Atom, Compat, Kind, Span, Term, VarId, names};
use tllp_ir::PredId;
use tllp_store::{Functor, Result};

/// Notes the predicates of the directive, which in the other modes is only a hint.
pub(super) fn declare(m: &mut Machine, indicators: &Term) -> Loaded {
    let is_swi = state(m).active.last().is_some_and(|file| file.compat == Compat::Swi);
    if !is_swi || state(m).mode == Mode::Inspect {
        return Ok(());
    }
    let declared = parse(m, indicators);
    let declared = reported(m, indicators.span, declared)?.unwrap_or_default();
    if let Some(file) = state_mut(m).active.last_mut() {
        file.deterministic.extend(declared);
    }
    Ok(())
}

fn parse(m: &mut Machine, indicators: &Term) -> Result<Vec<(Atom, Functor)>> {
    let term = m.store.term_to_heap(indicators, &mut Vec::new());
    let items = m.declared_items(state(m).module(), term)?;
    items.into_iter().map(|(module, item)| m.expect_indicator(module, item)).collect()
}

/// Puts the check around a predicate, unless its clauses are not all here or it is tabled.
pub(super) fn add_check(m: &mut Machine, module: Atom, functor: Functor) {
    let module = m.program.home(module);
    let Some(pred) = m.program.defined(module, functor) else { return };
    let entry = &m.program[pred];
    let Definition::Clauses(clauses) = &entry.definition else { return };
    if entry.multifile || entry.resources.is_some() || m.untabled(pred) != pred {
        return;
    }
    let clauses: Vec<_> = clauses.iter().map(|it| (it.module, it.term.clone())).collect();
    let Some((context, span)) = clauses.first().map(|it| (it.0, it.1.span)) else { return };
    let (file, takes_goals) = (entry.file, !entry.meta.is_empty());
    let hidden = m.untabled_name(functor.name);
    let Ok(checked) = m.define(module, Functor { name: hidden, ..functor }) else { return };
    m.program[checked].file = file;
    for (module, mut term) in clauses {
        rename(&mut term, functor, hidden, !takes_goals);
        m.add_source_clause(checked, SourceClause { module, term });
    }
    let term = checking_clause(m, pred, hidden, span);
    m.remove_clauses(pred, None);
    m.add_source_clause(pred, SourceClause { module: context, term });
}

/// Renames a clause's head and, with `last_calls`, the calls of its own predicate that end its body. The
/// check that is under way covers those, so a loop still runs in constant space.
fn rename(clause: &mut Term, functor: Functor, hidden: Atom, last_calls: bool) {
    let mut pending = vec![clause];
    while let Some(term) = pending.pop() {
        let is_own =
            term.callable().is_some_and(|(name, args)| Functor::new(name, args.len()) == functor);
        if is_own && let Kind::Atom(name) | Kind::Compound(name, _) = &mut term.kind {
            *name = hidden;
            continue;
        }
        let Kind::Compound(name, args) = &mut term.kind else { continue };
        let [left, right] = &mut args[..] else { continue };
        match *name {
            names::NECK if !last_calls => pending.push(left),
            names::NECK | names::SEMICOLON => pending.extend([left, right]),
            names::COMMA | names::ARROW => pending.push(right),
            _ => {}
        }
    }
}

/// `name(Args...) :- '$det'(hidden(Args...), name/arity)`.
fn checking_clause(m: &mut Machine, pred: PredId, hidden: Atom, span: Span) -> Term {
    let functor = m.program[pred].functor;
    let goal = |name| {
        let args = (0..functor.arity).map(|number| Term::var(VarId(number), span));
        Term::apply(name, args.collect(), span)
    };
    let parts = vec![Term::atom(functor.name, span), Term::int(functor.arity.into(), span)];
    let mut indicator = Term::apply(names::SLASH, parts, span);
    if m.program[pred].module != names::USER {
        let module = Term::atom(m.program[pred].module, span);
        indicator = Term::apply(names::COLON, vec![module, indicator], span);
    }
    let check = m.store.atoms.intern_system("$det");
    let body = Term::apply(check, vec![goal(hidden), indicator], span);
    Term::apply(names::NECK, vec![goal(functor.name), body], span)
}
