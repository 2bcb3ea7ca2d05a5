//! Adding, inspecting and removing clauses.

use rustc_hash::FxHashSet;
use std::sync::LazyLock;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, control, det};
use tllp_engine::database::Purpose;
use tllp_engine::execute::Next;
use tllp_engine::program::Position;
use tllp_frontend::{Atom, Compat, Span, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Compound, Functor, Result};

pub const BUILTINS: &[Builtin] = &[
    det(
        "asserta(:Clause)",
        |m, args| assert(m, args[0], Position::First),
        "Adds Clause before the others of its predicate.",
    ),
    det(
        "assertz(:Clause)",
        |m, args| assert(m, args[0], Position::Last),
        "Adds Clause after the others of its predicate.",
    ),
    det(
        "assert(:Clause)",
        |m, args| assert(m, args[0], Position::Last),
        "The same as `assertz/1`.",
    ),
    control(
        "clause(:Head, ?Body)",
        clause,
        "`Head :- Body` is a clause of the program, static or dynamic.",
    ),
    control(
        "retract(:Clause)",
        retract,
        "Removes a clause that unifies with Clause, and the next on backtracking.",
    ),
    control(
        "retractall(:Head)",
        retract_all,
        "Removes every clause whose head unifies with Head. An unknown predicate becomes dynamic.",
    ),
    det("abolish(:Indicator)", abolish, "Removes a dynamic predicate altogether."),
];

/// The module, head and body of a clause. The head may be qualified too.
fn parts(m: &mut Machine, clause: Cell) -> Result<(Atom, Atom, Cell, Option<Cell>)> {
    let (module, clause) = m.strip_module(names::USER, clause)?;
    let Some([head, body]) = clause.args_of(names::NECK) else {
        return Ok((module, module, clause, None));
    };
    let (head_module, head) = m.strip_module(module, head)?;
    Ok((module, head_module, head, Some(body)))
}

fn refuse(m: &mut Machine, pred: PredId, action: &str, kind: &str) -> tllp_store::Exception {
    let culprit = m.pred_indicator(pred);
    m.store.permission_error(action, kind, culprit)
}

/// The predicate that a change to `head` means. One that has no clauses yet becomes dynamic.
fn dynamic_pred(m: &mut Machine, module: Atom, head: Compound) -> Result<PredId> {
    let known = m.find_in_program(module, head.functor());
    let known = known.filter(|&pred| m.program[pred].dynamic || m.program[pred].module == module);
    let pred = known.map_or_else(|| m.define(module, head.functor()), Ok)?;
    if !m.program[pred].dynamic {
        if m.program[pred].clause_count() > 0 {
            return Err(refuse(m, pred, "modify", "static_procedure"));
        }
        m.make_dynamic(pred);
    }
    Ok(pred)
}

fn assert(m: &mut Machine, clause: Cell, position: Position) -> Result<bool> {
    let (module, head_module, head, body) = parts(m, clause)?;
    let callable = m.store.expect_callable(head)?;
    if callable.name() == names::IMPLIES
        && body.is_none()
        && let Some(rule) = crate::swi::plain_rule(m, module, head)?
    {
        return assert(m, rule, position);
    }
    if !callable.args().chain(body).all(|part| part.is_immediate() || m.store.is_acyclic(part)) {
        return Err(m.store.type_error("acyclic_term", clause));
    }
    let clause = match body {
        Some(body) => {
            let body = m.body(body, module)?;
            m.store.compound(names::NECK, &[head, body])
        }
        None => head,
    };
    let pred = dynamic_pred(m, head_module, callable)?;
    m.add_clause(pred, module, clause, Span::default(), position);
    Ok(true)
}

/// Puts a head's arguments in the registers, and the body after them.
fn load_pattern(m: &mut Machine, head: Compound, body: Cell) {
    m.store
        .regs
        .x
        .iter_mut()
        .zip(head.args().chain([body]))
        .for_each(|(register, arg)| *register = arg);
}

fn clause(m: &mut Machine) -> Result<Next> {
    let ((module, term), body) =
        (m.strip_module(names::USER, m.store.regs.x[0])?, m.store.regs.x[1]);
    let head = m.store.expect_callable(term)?;
    if !body.is_var() {
        m.store.expect_callable(body)?;
    }
    let own = m.find_in_program(module, head.functor()).filter(|_| !m.program.is_system(module));
    let Some(pred) = own else {
        if is_private(m, module, head.functor()) {
            let culprit = m.store.indicator(head.functor());
            return Err(m.store.permission_error("access", "private_procedure", culprit));
        }
        return Ok(Next::Fail);
    };
    let table = m.inspectable(m.untabled(pred));
    load_pattern(m, head, body);
    Ok(m.search_clauses(table, Purpose::Inspect))
}

/// Whether `clause/2` refuses a name that the program has not defined. In the default mode the list of those is
/// closed: a program that looks for a clause before it asserts one must not break when the system gains the name.
fn is_private(m: &mut Machine, module: Atom, functor: Functor) -> bool {
    static LISTED: LazyLock<FxHashSet<(&str, u32)>> = LazyLock::new(|| {
        let indicators = include_str!("private_predicates.txt").split_ascii_whitespace();
        let parts = indicators.filter_map(|indicator| indicator.rsplit_once('/'));
        parts.filter_map(|(name, arity)| Some((name, arity.parse().ok()?))).collect()
    });
    let is_listed =
        |m: &Machine| LISTED.contains(&(m.store.atoms.text(functor.name), functor.arity));
    m.is_protected(functor)
        || m.find(module, functor).is_some()
            && (m.compat_of(module) != Compat::Tllp || is_listed(m))
}

fn retract(m: &mut Machine) -> Result<Next> {
    let (_, module, head, body) = parts(m, m.store.regs.x[0])?;
    let head = m.store.expect_callable(head)?;
    match m.find_in_program(module, head.functor()) {
        Some(pred) if m.program[pred].dynamic => {
            load_pattern(m, head, body.unwrap_or(names::TRUE.into()));
            Ok(m.search_clauses(pred, Purpose::Retract))
        }
        Some(pred) if m.program[pred].clause_count() > 0 => {
            Err(refuse(m, pred, "modify", "static_procedure"))
        }
        None if m.is_protected(head.functor()) => {
            m.define(module, head.functor()).map(|_| Next::Fail)
        }
        _ => Ok(Next::Fail),
    }
}

fn retract_all(m: &mut Machine) -> Result<Next> {
    let (module, head) = m.strip_module(names::USER, m.store.regs.x[0])?;
    let head = m.store.expect_callable(head)?;
    let pred = dynamic_pred(m, module, head)?;
    load_pattern(m, head, Cell::NIL);
    m.retract_matching(pred);
    Ok(Next::Proceed)
}

fn abolish(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (module, functor) = m.expect_indicator(names::USER, args[0])?;
    match m.find_in_program(module, functor) {
        Some(pred) if m.program[pred].dynamic => {
            m.remove_clauses(pred, None);
            m.program[pred].dynamic = false;
        }
        Some(pred) => return Err(refuse(m, pred, "modify", "static_procedure")),
        None if m.is_protected(functor) => return m.define(module, functor).map(|_| false),
        None => {}
    }
    Ok(true)
}
