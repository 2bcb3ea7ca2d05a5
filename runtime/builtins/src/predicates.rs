//! Declaring predicates, and asking about them.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function, test};
use tllp_engine::program::Definition;
use tllp_frontend::{Atom, Span, clause, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Functor, MAX_PREDICATE_ARITY, Result};

pub const BUILTINS: &[Builtin] = &[
    det(
        "dynamic(:Indicators)",
        dynamic,
        "The predicates may be changed by `assertz/1` and its kin, and fail if they have no clauses.",
    ),
    det(
        "discontiguous(:Indicators)",
        discontiguous,
        "The clauses of the predicates may be scattered in their file.",
    ),
    det("multifile(:Indicators)", multifile, "Several files may add clauses to the predicates."),
    det(
        "meta_predicate(:Heads)",
        meta_predicate,
        "Arguments marked with an integer, `:`, `^` or `//` are qualified with the caller's module.",
    ),
    test(
        "strip_module(:Term, -Module, -Plain)",
        strip_module,
        "Plain is Term without its qualifiers, and Module the innermost.",
    ),
    function("$predicates(+Module, ?Name, ?Arity, -Found)", predicates, ""),
    function("$properties(+Module, +Head, -Properties)", properties, ""),
];

fn declare(m: &mut Machine, term: Cell, mark: impl Fn(&mut Machine, PredId)) -> Result<bool> {
    let mut pending = m.declared_items(names::USER, term)?;
    pending.reverse();
    while let Some((module, item)) = pending.pop() {
        // The options in `Predicates as Options` are for threads and for tables that follow changes.
        if let Some([items, _]) = item
            .args_of(m.store.intern("as"))
            .filter(|_| m.store.compat == tllp_frontend::Compat::Swi)
        {
            let qualified = m.store.compound(names::COLON, &[module.into(), items]);
            pending.extend(m.declared_items(names::USER, qualified)?.into_iter().rev());
            continue;
        }
        let (module, functor) = m.expect_indicator(module, item)?;
        let pred = m.define(module, functor)?;
        mark(m, pred);
    }
    Ok(true)
}

fn dynamic(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    declare(m, args[0], Machine::make_dynamic)
}

fn discontiguous(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    declare(m, args[0], |m, pred| m.program[pred].discontiguous = true)
}

fn multifile(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    declare(m, args[0], |m, pred| m.program[pred].multifile = true)
}

fn meta_predicate(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    for (module, item) in m.declared_items(names::USER, args[0])? {
        let functor = m.store.expect_callable(item)?.functor();
        let (head, _) = m
            .store
            .term_from_heap(item, Span::default(), 4 * MAX_PREDICATE_ARITY)
            .ok_or_else(|| m.store.type_error("callable", item))?;
        let pred = m.own_pred(m.program.home(module), functor);
        m.declare_meta(pred, head.args());
        if m.program[pred].is_defined() {
            m.discard_all_code();
        }
    }
    Ok(true)
}

fn strip_module(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (module, term) = m.strip_known_modules(names::USER, args[0]);
    Ok(m.store.unify(args[1], module.into()) && m.store.unify(args[2], term))
}

/// `Module:Name/Arity` for each of the program's predicates that may fit and has clauses or is dynamic.
fn predicates(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let (module, name, arity) = (args[0].as_atom(), args[1].as_atom(), args[2].as_int());
    let found: Vec<(Atom, PredId)> =
        match (module, name, arity.and_then(|arity| u32::try_from(arity).ok())) {
            (Some(module), Some(name), Some(arity)) => m
                .find_in_program(module, Functor { name, arity })
                .map(|pred| (module, pred))
                .into_iter()
                .collect(),
            _ => {
                let own = m.program.named().filter(|(_, pred)| !m.program.is_system(pred.module));
                let fitting = own.filter(|(_, pred)| {
                    module.is_none_or(|it| m.program.home(it) == pred.module)
                        && name.is_none_or(|it| it == pred.functor.name)
                });
                fitting.map(|(id, pred)| (module.unwrap_or(pred.module), id)).collect()
            }
        };
    let mut list = Cell::NIL;
    for (module, id) in found.into_iter().rev() {
        let pred = &m.program[id];
        if (pred.dynamic || pred.clause_count() > 0)
            && !m.store.atoms.is_reserved(pred.functor.name)
        {
            let indicator = m.store.indicator(pred.functor);
            let item = m.store.compound(names::COLON, &[module.into(), indicator]);
            list = m.store.cons(item, list);
        }
    }
    Ok(Some(list))
}

fn properties(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let (module, functor) =
        (m.store.expect_atom(args[0])?, m.store.expect_callable(args[1])?.functor());
    let Some(id) = m.find(module, functor) else {
        return Ok(m.is_control(module, functor).then(|| construct_properties(m, functor)));
    };
    let pred = &m.program[id];
    let (system, foreign) =
        (m.program.is_system(pred.module), matches!(pred.definition, Definition::Builtin(..)));
    let is_det = has_det_check(m, id);
    let flags = [
        ("defined", true),
        ("visible", true),
        ("dynamic", pred.dynamic),
        ("static", !pred.dynamic),
        ("built_in", system),
        ("foreign", foreign),
        ("multifile", pred.multifile),
        ("discontiguous", pred.discontiguous),
        ("resource", pred.resources.is_some()),
        ("tabled", m.untabled(id) != id && !is_det),
        ("det", is_det),
    ];
    let (count, home, file) = (
        Cell::int(m.program[m.untabled(id)].clause_count() as i64),
        pred.module,
        m.sources.get(pred.file).map(|it| it.name.clone()),
    );
    let mut properties: Vec<Cell> =
        flags.iter().filter(|flag| flag.1).map(|flag| m.store.atom(flag.0)).collect();
    if !system {
        properties.push(m.store.structure("number_of_clauses", &[count]));
        properties.extend(
            (home != m.program.home(module))
                .then(|| m.store.structure("imported_from", &[home.into()])),
        );
    }
    if let Some(file) = file.map(|name| m.store.atom(&name)) {
        properties.push(m.store.structure("file", &[file]));
    }
    let modes = declared_modes(m, id);
    properties.extend(meta_property(m, functor, &modes));
    Ok(Some(m.store.list(&properties)))
}

/// Whether the predicate's clause is the one that the loader makes for `det/1`.
fn has_det_check(m: &Machine, pred: PredId) -> bool {
    let Definition::Clauses(clauses) = &m.program[pred].definition else { return false };
    let goal = clauses.first().and_then(|it| clause::split(&it.term).1?.callable());
    goal.is_some_and(|(name, _)| m.store.atoms.find_reserved("$det") == Some(name))
}

fn construct_properties(m: &mut Machine, functor: Functor) -> Cell {
    let mut properties =
        ["defined", "visible", "built_in", "static"].map(|name| m.store.atom(name)).to_vec();
    let mut modes = vec![Cell::int(0); functor.arity as usize];
    match functor.name {
        names::COLON => modes.clear(),
        names::LOLLI | names::IMPLIES => modes[0] = names::COLON.into(),
        _ => {}
    }
    properties.extend(meta_property(m, functor, &modes));
    m.store.list(&properties)
}

/// The arguments of a predicate's `meta_predicate` declaration. A built-in's follow from its signature.
fn declared_modes(m: &mut Machine, pred: PredId) -> Vec<Cell> {
    let pred = &m.program[pred];
    let Definition::Builtin(_, builtin) = pred.definition else {
        return pred.modes.iter().map(|mode| m.store.term_to_heap(mode, &mut Vec::new())).collect();
    };
    let mode = |mode| match mode {
        b':' if pred.functor.name == names::CALL => Cell::int(i64::from(pred.functor.arity) - 1),
        b'@' => m.store.atom("?"),
        mode => m.store.atom(&char::from(mode).to_string()),
    };
    builtin.modes().filter(|_| !pred.meta.is_empty()).map(mode).collect()
}

fn meta_property(m: &mut Machine, functor: Functor, modes: &[Cell]) -> Option<Cell> {
    (!modes.is_empty()).then(|| {
        let head = m.store.compound(functor.name, modes);
        m.store.structure("meta_predicate", &[head])
    })
}
