//! Attributed variables. A variable's attributes are a chain `att(Module, Value, Rest)` that ends
//! in `[]`.

use rustc_hash::FxHashSet;
use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::{det, test};
use tllp_store::{Cell, Compound, Result, Store};

pub const BUILTINS: &[Builtin] = &[
    test(
        "attvar(@Term)",
        |store, a| Ok(chain(store, a[0]) != Cell::NIL),
        "Term is a variable with attributes.",
    ),
    det(
        "put_attr(+Variable, +Module, ?Value)",
        put_attr,
        "Sets the attribute Module of Variable, until backtracking. Once Variable is unified with \
         Other, `Module:attr_unify_hook(Value, Other)` is called.",
    ),
    test(
        "get_attr(@Variable, +Module, ?Value)",
        get_attr,
        "Variable has the attribute Module, with Value.",
    ),
    det(
        "del_attr(?Variable, +Module)",
        del_attr,
        "Removes the attribute Module, if Variable has it.",
    ),
    test(
        "get_attrs(@Variable, -Attributes)",
        |store, a| Ok(chain(store, a[0]) != Cell::NIL && store.unify(a[1], chain(store, a[0]))),
        "Attributes are those of Variable, as a chain `att(Module, Value, Rest)` that ends in `[]`.",
    ),
    det("del_attrs(?Variable)", del_attrs, "Removes every attribute of Variable."),
    test(
        "term_attvars(@Term, -Variables)",
        term_attvars,
        "Variables are the attributed variables in Term, and in their attributes.",
    ),
];

fn chain(store: &Store, term: Cell) -> Cell {
    if term.is_var() { store.attributes(term).unwrap_or(Cell::NIL) } else { Cell::NIL }
}

fn links(chain: Cell) -> impl Iterator<Item = Compound> {
    std::iter::successors(chain.as_compound(), |link| link.arg(2).as_compound())
}

fn find(store: &mut Store, args: &[Cell]) -> Result<Option<Compound>> {
    store.borrow_atom(args[1])?;
    Ok(link_of(store, args[0], args[1]))
}

fn link_of(store: &Store, var: Cell, module: Cell) -> Option<Compound> {
    links(chain(store, var)).find(|link| link.arg(0) == module)
}

fn get_attr(store: &mut Store, args: &[Cell]) -> Result<bool> {
    Ok(find(store, args)?.is_some_and(|link| store.unify(args[2], link.arg(1))))
}

fn put_attr(store: &mut Store, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var() {
        return Err(store.uninstantiation_error(args[0]));
    }
    store.borrow_atom(args[1])?;
    put_attribute(store, args[0], args[1], args[2]).map(|()| true)
}

fn del_attr(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let Some(link) = find(store, args)? else { return Ok(true) };
    let previous = links(chain(store, args[0])).take_while(|link| link.arg(0) != args[1]).last();
    relink(store, args[0], previous, link.arg(2))
}

fn del_attrs(store: &mut Store, args: &[Cell]) -> Result<bool> {
    Ok(chain(store, args[0]) == Cell::NIL || relink(store, args[0], None, Cell::NIL)?)
}

/// Makes `rest` follow the link `previous` in the chain of `var`, or be the whole chain.
fn relink(store: &mut Store, var: Cell, previous: Option<Compound>, rest: Cell) -> Result<bool> {
    match previous {
        Some(link) => store.set_arg(link, 2, rest, true)?,
        None => store.set_attributes(var, rest),
    }
    Ok(true)
}

fn term_attvars(store: &mut Store, args: &[Cell]) -> Result<bool> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![args[0]];
    while let Some(term) = pending.pop() {
        if term.is_immediate() || !seen.insert(term) {
            continue;
        }
        if let Some(compound) = term.as_compound() {
            pending.extend(compound.args().rev());
        } else if chain(store, term) != Cell::NIL {
            found.push(term);
            pending.push(chain(store, term));
        }
    }
    let list = store.list(&found);
    Ok(store.unify(args[1], list))
}

/// The attribute `module` of the dereferenced `var`.
pub(crate) fn attribute(store: &Store, var: Cell, module: Cell) -> Option<Cell> {
    link_of(store, var, module).map(|link| link.arg(1))
}

pub(crate) fn put_attribute(store: &mut Store, var: Cell, module: Cell, value: Cell) -> Result<()> {
    if let Some(link) = link_of(store, var, module) {
        return store.set_arg(link, 1, value, true);
    }
    let link = store.compound(tllp_frontend::names::ATT, &[module, value, Cell::NIL]);
    let last = links(chain(store, var)).last();
    relink(store, var, last, link).map(drop)
}
