//! References to clauses, and what a program can ask about its modules and files.
//! `library/references.pl` and `library/modules.pl` make the predicates of these.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_engine::database::Reference;
use tllp_frontend::{FileId, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Result};
use tllp_values::text::{Unit, text_list};

pub const BUILTINS: &[Builtin] = &[
    function("$newest_clause(+Head, -Reference)", newest_clause, ""),
    function("$candidate_clauses(+Head, -References)", candidate_clauses, ""),
    function("$referenced(+Reference, -Description)", referenced, ""),
    function("$clause_text(+Reference, -Codes)", clause_text, ""),
    det("$erase_clause(+Reference)", erase_clause, ""),
    function("$modules(-Descriptions)", modules, ""),
    det("$inherit(:Module, +From)", inherit, ""),
];

const REFERENCE: &str = "$clause";

fn reference_term(m: &mut Machine, Reference { pred, slot, born }: Reference) -> Cell {
    let words = [pred.as_u32().into(), slot.into(), born];
    m.system_goal(REFERENCE, &words.map(|word: u64| Cell::int(word as i64)))
}

fn expect_reference(m: &mut Machine, term: Cell) -> Result<Reference> {
    let name = m.store.atoms.intern_system(REFERENCE);
    let parsed = term.args_of(name).and_then(|[pred, slot, born]| {
        Some(Reference {
            pred: PredId::from_u32(u32::try_from(pred.as_int()?).ok().filter(|&id| id < u32::MAX)?),
            slot: slot.as_int()?.try_into().ok()?,
            born: born.as_int()?.try_into().ok()?,
        })
    });
    parsed.ok_or_else(|| m.store.expected("db_reference", term))
}

/// The program's predicate that a head names, and the head's arguments.
fn own_predicate(m: &mut Machine, head: Cell) -> Result<Option<(PredId, Vec<Cell>)>> {
    let (module, head) = m.strip_module(names::USER, head)?;
    let head = m.store.expect_callable(head)?;
    Ok(m.find_in_program(module, head.functor()).map(|pred| (pred, head.args().collect())))
}

fn newest_clause(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let newest = own_predicate(m, args[0])?.and_then(|(pred, _)| m.newest_clause(pred));
    Ok(newest.map(|reference| reference_term(m, reference)))
}

fn candidate_clauses(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let Some((pred, arguments)) = own_predicate(m, args[0])? else { return Ok(None) };
    let pred = m.inspectable(m.untabled(pred));
    let candidates = m.candidate_clauses(pred, &arguments);
    let terms: Vec<Cell> = candidates.into_iter().map(|it| reference_term(m, it)).collect();
    Ok(Some(m.store.list(&terms)))
}

/// The absolute name of a source file, or `[]` for text that came from none.
fn file_name(m: &mut Machine, file: FileId) -> Cell {
    let source = m.sources.get(file).filter(|_| file != FileId::default());
    match source.map(|source| crate::folders::absolute(&source.name, ".")) {
        Some(name) => m.store.atom(&name),
        None => Cell::NIL,
    }
}

/// `clause(Module, Clause, File, Line)`, unless the clause is gone.
fn referenced(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let reference = expect_reference(m, args[0])?;
    let Some(span) = m.referenced(reference).map(|clause| clause.span) else { return Ok(None) };
    let Some(clause) = m.load_referenced(reference) else { return Ok(None) };
    let clause = with_public_name(m, clause)?;
    let module = m.program[reference.pred].module.into();
    let parts = [module, clause, file_name(m, span.file), Cell::int(span.line.into())];
    Ok(Some(m.store.structure("clause", &parts)))
}

/// A clause with the name that the program knows, where it is kept under a hidden one.
fn with_public_name(m: &mut Machine, clause: Cell) -> Result<Cell> {
    let rule = clause.args_of(names::NECK);
    let head = m.store.expect_callable(rule.map_or(clause, |[head, _]| head))?;
    if !m.store.atoms.is_reserved(head.name()) {
        return Ok(clause);
    }
    let (name, args) = (m.store.atoms.shared_text(head.name()), Vec::from_iter(head.args()));
    let head = m.store.structure(&name, &args);
    Ok(rule.map_or(head, |[_, body]| m.store.compound(names::NECK, &[head, body])))
}

/// The clause as its file has it, without the full stop.
fn clause_text(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let reference = expect_reference(m, args[0])?;
    let Some(span) = m.referenced(reference).map(|clause| clause.span) else { return Ok(None) };
    let Some(source) = m.sources.get(span.file).map(|it| it.text.clone()) else { return Ok(None) };
    let text = source.get(span.start as usize..span.end as usize);
    text.map(|text| text_list(&mut m.store, text, Unit::Code, Cell::NIL)).transpose()
}

fn erase_clause(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let reference = expect_reference(m, args[0])?;
    if m.referenced(reference).is_none() {
        return Ok(false);
    } else if !m.program[reference.pred].dynamic {
        let culprit = m.pred_indicator(reference.pred);
        return Err(m.store.permission_error("modify", "static_procedure", culprit));
    }
    m.retract_referenced(reference);
    Ok(true)
}

/// `module(Name, File, Exports)` for each module that the program has declared.
fn modules(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let declared = m.program.modules.iter();
    let declared: Vec<_> =
        declared.map(|(&name, module)| (name, module.span.file, module.exports.clone())).collect();
    let mut descriptions = Vec::new();
    for (name, file, exports) in declared {
        let exports: Vec<Cell> = exports.into_iter().map(|it| m.store.indicator(it)).collect();
        let parts = [name.into(), file_name(m, file), m.store.list(&exports)];
        descriptions.push(m.store.structure("module", &parts));
    }
    Ok(Some(m.store.list(&descriptions)))
}

/// Imports into a module all that another one defines or imports by now.
fn inherit(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (_, heir) = m.strip_module(names::USER, args[0])?;
    let heir = m.store.expect_atom(heir)?;
    let from = m.store.expect_atom(args[1])?;
    let own = m.program.named().filter(|(_, pred)| pred.module == from && pred.is_defined());
    let mut functors: Vec<_> = own.map(|(_, pred)| pred.functor).collect();
    functors.extend(m.program.modules.get(&from).into_iter().flat_map(|it| it.imports.keys()));
    for functor in functors {
        let imports = &mut m.program.modules.entry(heir).or_default().imports;
        if imports.insert(functor, (from, functor)).is_none() {
            m.resolve_again(functor);
        }
    }
    Ok(true)
}
