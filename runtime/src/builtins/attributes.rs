//! Attributed variables. A variable's attributes are a chain `att(Module, Value, Rest)` that ends
//! in `[]`.

use super::{Builtin, det, function, test};
use crate::Machine;
use crate::error::Result;
use crate::term::{Cell, Compound};
use rustc_hash::FxHashSet;
use tllp_frontend::names;

pub const BUILTINS: &[Builtin] = &[
    test(
        "attvar(@Term)",
        |m, a| Ok(chain(m, a[0]) != Cell::NIL),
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
        |m, a| Ok(chain(m, a[0]) != Cell::NIL && m.unify(a[1], chain(m, a[0]))),
        "Attributes are those of Variable, as a chain `att(Module, Value, Rest)` that ends in `[]`.",
    ),
    det("del_attrs(?Variable)", del_attrs, "Removes every attribute of Variable."),
    test(
        "term_attvars(@Term, -Variables)",
        term_attvars,
        "Variables are the attributed variables in Term, and in their attributes.",
    ),
    function(
        "$wakeups(-Wakeups)",
        |m, _| Ok(Some(m.wakeups())),
        "Wakeups has `Attributes-Value` for each attributed variable bound since the last call.",
    ),
];

fn chain(m: &Machine, term: Cell) -> Cell {
    if term.is_var() { m.attributes(term).unwrap_or(Cell::NIL) } else { Cell::NIL }
}

fn links(chain: Cell) -> impl Iterator<Item = Compound> {
    std::iter::successors(chain.as_compound(), |link| link.arg(2).as_compound())
}

fn find(m: &mut Machine, args: &[Cell]) -> Result<Option<Compound>> {
    m.expect_atom(args[1])?;
    Ok(link_of(m, args[0], args[1]))
}

fn link_of(m: &Machine, var: Cell, module: Cell) -> Option<Compound> {
    links(chain(m, var)).find(|link| link.arg(0) == module)
}

fn get_attr(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(find(m, args)?.is_some_and(|link| m.unify(args[2], link.arg(1))))
}

fn put_attr(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !args[0].is_var() {
        return Err(m.uninstantiation_error(args[0]));
    }
    m.expect_atom(args[1])?;
    m.put_attribute(args[0], args[1], args[2]).map(|()| true)
}

fn del_attr(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(link) = find(m, args)? else { return Ok(true) };
    let previous = links(chain(m, args[0])).take_while(|link| link.arg(0) != args[1]).last();
    relink(m, args[0], previous, link.arg(2))
}

fn del_attrs(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(chain(m, args[0]) == Cell::NIL || relink(m, args[0], None, Cell::NIL)?)
}

/// Makes `rest` follow the link `previous` in the chain of `var`, or be the whole chain.
fn relink(m: &mut Machine, var: Cell, previous: Option<Compound>, rest: Cell) -> Result<bool> {
    match previous {
        Some(link) => m.set_arg(link, 2, rest, true)?,
        None => m.set_attributes(var, rest),
    }
    Ok(true)
}

fn term_attvars(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![args[0]];
    while let Some(term) = pending.pop() {
        if term.is_immediate() || !seen.insert(term) {
            continue;
        }
        if let Some(compound) = term.as_compound() {
            pending.extend(compound.args().rev());
        } else if chain(m, term) != Cell::NIL {
            found.push(term);
            pending.push(chain(m, term));
        }
    }
    let list = m.list(&found);
    Ok(m.unify(args[1], list))
}

impl Machine {
    /// The attribute `module` of the dereferenced `var`.
    pub(crate) fn attribute(&self, var: Cell, module: Cell) -> Option<Cell> {
        link_of(self, var, module).map(|link| link.arg(1))
    }

    pub(crate) fn put_attribute(&mut self, var: Cell, module: Cell, value: Cell) -> Result<()> {
        if let Some(link) = link_of(self, var, module) {
            return self.set_arg(link, 1, value, true);
        }
        let link = self.structure("att", &[module, value, Cell::NIL]);
        let last = links(chain(self, var)).last();
        relink(self, var, last, link).map(drop)
    }

    /// The list for `'$wakeups'/1`.
    #[inline]
    pub(crate) fn wakeups(&mut self) -> Cell {
        let mut list = Cell::NIL;
        for (attributes, value) in self.take_wakeups().into_iter().rev() {
            let pair = self.compound(names::MINUS, &[attributes, value]);
            list = self.cons(pair, list);
        }
        list
    }
}
