//! Terms that name predicates in declarations.

use crate::Machine;
use tllp_frontend::{Atom, names};
use tllp_store::{Cell, Functor, MAX_PREDICATE_ARITY, Result};

impl Machine {
    /// The module and functor of `Name/Arity` or `Name//Arity`, either of which may be qualified.
    pub fn expect_indicator(&mut self, module: Atom, term: Cell) -> Result<(Atom, Functor)> {
        let (module, term) = self.strip_module(module, term)?;
        let grammar_rule = term.args_of(names::DOUBLE_SLASH);
        let [name, arity] = term
            .args_of(names::SLASH)
            .or(grammar_rule)
            .ok_or_else(|| self.store.expected("predicate_indicator", term))?;
        let (module, name) = self.strip_module(module, name)?;
        if name.is_var() || arity.is_var() {
            return Err(self.store.instantiation_error());
        }
        let (name, arity) = (self.store.expect_atom(name)?, self.store.expect_natural(arity)?);
        if arity > MAX_PREDICATE_ARITY {
            return Err(self.store.representation_error("max_arity"));
        }
        Ok((module, Functor::new(name, arity + grammar_rule.map_or(0, |_| 2))))
    }

    /// The items of a list or a conjunction of them, each with its module.
    pub fn declared_items(&mut self, module: Atom, term: Cell) -> Result<Vec<(Atom, Cell)>> {
        if !self.store.is_acyclic(term) {
            return Err(self.store.type_error("acyclic_term", term));
        }
        let (mut items, mut pending) = (Vec::new(), vec![(module, term)]);
        while let Some((module, term)) = pending.pop() {
            let (module, term) = self.strip_module(module, term)?;
            match term.args_of(names::COMMA).or(term.args_of(names::DOT)) {
                Some([first, rest]) => pending.extend([(module, rest), (module, first)]),
                None if term == Cell::NIL => {}
                None => items.push((module, term)),
            }
        }
        Ok(items)
    }
}
