//! Declaring modules, and importing from them.

use super::{Loaded, note_module, reported};
use tllp_builtins::io;
use tllp_engine::Machine;
use tllp_engine::program::Module;
use tllp_frontend::ops::Declaration;
use tllp_frontend::{Atom, Term, names};
use tllp_store::{Cell, Functor, Result};

pub(super) fn declare_module(m: &mut Machine, name: &Term, exports: &Term) -> Loaded {
    let [module, list] = [name, exports].map(|term| m.store.term_to_heap(term, &mut Vec::new()));
    let declared = m.store.expect_atom(module).and_then(|module| {
        m.store.expect_list(list)?;
        note_module(m, module);
        let exports = export_list(m, module, list)?;
        Ok((module, exports))
    });
    if let Some((module, (exports, operators))) = reported(m, name.span.to(exports.span), declared)?
    {
        m.program
            .modules
            .insert(module, Module { exports, operators, span: name.span, ..Module::default() });
    }
    Ok(())
}

/// The predicates in an export list, and its operators if they are local. They are defined in any case.
fn export_list(
    m: &mut Machine,
    module: Atom,
    list: Cell,
) -> Result<(Vec<Functor>, Vec<Declaration>)> {
    let (op, mut exports, mut operators) = (m.store.intern("op"), Vec::new(), Vec::new());
    for item in m.store.expect_list(list)? {
        match item.args_of(op) {
            Some([priority, fixity, names]) => operators.extend(
                io::define_operators(m, priority, fixity, names)?
                    .into_iter()
                    .filter(|it| it.is_local),
            ),
            None => exports.push(m.expect_indicator(module, item)?.1),
        }
    }
    Ok((exports, operators))
}

fn import_operators(m: &mut Machine, from: Atom) {
    for exported in m.program.modules.get(&from).into_iter().flat_map(|module| &module.operators) {
        m.ops.define(exported.op.priority, exported.op.fixity, exported.name);
    }
}

fn exports_of(m: &Machine, module: Atom) -> Vec<Functor> {
    m.program.modules.get(&module).map(|module| module.exports.clone()).unwrap_or_default()
}

pub(super) fn import_all(m: &mut Machine, from: Atom, into: Atom) -> Vec<Functor> {
    import_operators(m, from);
    let exports = exports_of(m, from);
    exports.iter().for_each(|&functor| import(m, from, functor, into, functor));
    exports
}

/// Imports as the second argument of `use_module/2` says: a list of `Name/Arity` and
/// `Name/Arity as Alias`, or `except(List)`. Gives the names that are imported.
pub(super) fn import_some(
    m: &mut Machine,
    from: Atom,
    into: Atom,
    which: Cell,
) -> Result<Vec<Functor>> {
    let (except, op, renames) =
        (m.store.intern("except"), m.store.intern("op"), m.store.intern("as"));
    let excluded = which.args_of(except).map(|[list]| list);
    if excluded.is_some() || which.elements().any(|item| item.args_of::<3>(op).is_some()) {
        import_operators(m, from);
    }
    let mut imports: Vec<_> =
        exports_of(m, from).into_iter().filter(|_| excluded.is_some()).map(|it| (it, it)).collect();
    for item in m
        .store
        .expect_list(excluded.unwrap_or(which))?
        .into_iter()
        .filter(|item| item.args_of::<3>(op).is_none())
    {
        let renamed = item.args_of(renames);
        let functor = m.expect_indicator(from, renamed.map_or(item, |[original, _]| original))?.1;
        imports.retain(|import| import.0 != functor);
        match renamed {
            Some([_, alias]) => {
                imports.push((functor, Functor { name: m.store.expect_atom(alias)?, ..functor }))
            }
            None if excluded.is_none() => imports.push((functor, functor)),
            None => {}
        }
    }
    imports.iter().for_each(|&(functor, alias)| import(m, from, functor, into, alias));
    Ok(imports.into_iter().map(|import| import.1).collect())
}

fn import(m: &mut Machine, from: Atom, functor: Functor, into: Atom, alias: Functor) {
    let into = m.program.home(into);
    if from != into && into != names::SYSTEM {
        m.program.modules.entry(into).or_default().imports.insert(alias, (from, functor));
        m.resolve_again(alias);
    }
}
