//! Declaring modules, and importing from them.

use super::Loaded;
use crate::Machine;
use crate::error::Result;
use crate::program::Module;
use crate::term::{Cell, Functor};
use tllp_frontend::{Atom, Term, names};

impl Machine {
    pub(super) fn declare_module(&mut self, name: &Term, exports: &Term) -> Loaded {
        let [module, list] = [name, exports].map(|term| self.term_to_heap(term, &mut Vec::new()));
        let declared =
            self.expect_atom(module).and_then(|module| Ok((module, self.exports(module, list)?)));
        if let Some((module, exports)) = self.reported(name.span.to(exports.span), declared)? {
            self.program
                .modules
                .insert(module, Module { exports, span: name.span, ..Module::default() });
            self.note_module(module);
        }
        Ok(())
    }

    /// The predicates in an export list. Its operators are defined, for all modules alike.
    fn exports(&mut self, module: Atom, list: Cell) -> Result<Vec<Functor>> {
        let (op, mut exports) = (self.intern("op"), Vec::new());
        for item in self.expect_list(list)? {
            match item.args_of(op) {
                Some([priority, fixity, names]) => {
                    self.define_operators(priority, fixity, names)?
                }
                None => exports.push(self.expect_indicator(module, item)?.1),
            }
        }
        Ok(exports)
    }

    fn exports_of(&self, module: Atom) -> Vec<Functor> {
        self.program.modules.get(&module).map(|module| module.exports.clone()).unwrap_or_default()
    }

    pub(crate) fn import_all(&mut self, from: Atom, into: Atom) -> Vec<Functor> {
        let exports = self.exports_of(from);
        exports.iter().for_each(|&functor| self.import(from, functor, into, functor));
        exports
    }

    /// Imports as the second argument of `use_module/2` says: a list of `Name/Arity` and
    /// `Name/Arity as Alias`, or `except(List)`. Gives the names that are imported.
    pub(crate) fn import_some(
        &mut self,
        from: Atom,
        into: Atom,
        which: Cell,
    ) -> Result<Vec<Functor>> {
        let (except, op, renames) = (self.intern("except"), self.intern("op"), self.intern("as"));
        let excluded = which.args_of(except).map(|[list]| list);
        let mut imports: Vec<_> = self
            .exports_of(from)
            .into_iter()
            .filter(|_| excluded.is_some())
            .map(|it| (it, it))
            .collect();
        for item in self
            .expect_list(excluded.unwrap_or(which))?
            .into_iter()
            .filter(|item| item.args_of::<3>(op).is_none())
        {
            let renamed = item.args_of(renames);
            let functor =
                self.expect_indicator(from, renamed.map_or(item, |[original, _]| original))?.1;
            imports.retain(|import| import.0 != functor);
            match renamed {
                Some([_, alias]) => {
                    imports.push((functor, Functor { name: self.expect_atom(alias)?, ..functor }))
                }
                None if excluded.is_none() => imports.push((functor, functor)),
                None => {}
            }
        }
        imports.iter().for_each(|&(functor, alias)| self.import(from, functor, into, alias));
        Ok(imports.into_iter().map(|import| import.1).collect())
    }

    fn import(&mut self, from: Atom, functor: Functor, into: Atom, alias: Functor) {
        if from != into && into != names::SYSTEM {
            self.program.modules.entry(into).or_default().imports.insert(alias, (from, functor));
            self.review(alias);
        }
    }
}
