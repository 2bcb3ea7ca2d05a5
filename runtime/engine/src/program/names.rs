//! What a predicate's name stands for in a module.
//!
//! The first of these wins: the module's own definition, what it imports, what `user` defines or
//! imports, a built-in, the library. The library itself never looks in `user`. The system's names that
//! start with `$` are reserved atoms, so the same text in a program is just another name.

use super::{Definition, Pred};
use crate::{LibraryFile, Machine};
use tllp_frontend::{Atom, FileId, clause, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Functor, Result};

/// The private predicates of a library file that its name leads to, as in `freeze:attr_unify_hook/2`.
pub const ATTRIBUTE_HOOKS: [&str; 3] = ["attr_unify_hook", "attribute_goals", "project_attributes"];

impl Machine {
    /// The predicate that a call means. An unknown name gets an undefined one.
    #[inline]
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        match self.program.resolved.get(&(module, functor)) {
            Some(&pred) => pred,
            None => self.resolve_anew(module, functor),
        }
    }

    #[cold]
    fn resolve_anew(&mut self, module: Atom, functor: Functor) -> PredId {
        self.store.atoms.pin(module);
        self.store.atoms.pin(functor.name);
        let pred = self
            .find(module, functor)
            .unwrap_or_else(|| self.own_pred(self.program.home(module), functor));
        if self.program.resolved.insert((module, functor), pred).is_none() {
            self.program.lookups.entry(functor).or_default().push(module);
        }
        pred
    }

    /// The defined predicate that a call means, if there is one.
    pub fn find(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        let qualifier = self.catalogue.library.named(self.store.atoms.text(module));
        let name = self.store.atoms.text(functor.name);
        let exporter = || self.catalogue.library.exporter(name, functor.arity as usize);
        let is_public = |file: &LibraryFile| {
            ATTRIBUTE_HOOKS.contains(&name) || exporter().is_some_and(|it| it.name == file.name)
        };
        if let Some(file) = qualifier.filter(|_| !self.program.modules.contains_key(&module))
            && is_public(file)
            && !self.has_own(module, functor)
        {
            let library = self.load_library(file);
            if let Some(pred) = self.program.defined(library, functor) {
                return Some(pred);
            }
        }
        self.find_in_program(module, functor)
            .or_else(|| self.find_variant(module, functor))
            .or_else(|| self.find_in_system(module, functor))
    }

    /// Whether the program has a predicate in a module that it has not declared. One that has its own
    /// `attr_unify_hook/2` has none of the hooks of a library of that name.
    fn has_own(&self, module: Atom, functor: Functor) -> bool {
        let is_hook = ATTRIBUTE_HOOKS.contains(&self.store.atoms.text(functor.name));
        let hook = self.store.atoms.find(ATTRIBUTE_HOOKS[0]).filter(|_| is_hook);
        let mut functors = hook.map(|name| Functor::new(name, 2)).into_iter().chain([functor]);
        functors.any(|functor| self.program.defined(module, functor).is_some())
    }

    /// The predicate that a call means, if that is not the system's.
    #[inline]
    pub fn find_in_program(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.program.defined(module, functor).or_else(|| self.find_elsewhere(module, functor))
    }

    fn find_elsewhere(&self, module: Atom, functor: Functor) -> Option<PredId> {
        let inherits = module != names::USER && !self.program.is_system(module);
        self.imported(module, functor)
            .or_else(|| inherits.then(|| self.find_in_program(names::USER, functor))?)
    }

    /// What a module imports, which may be exported anew from elsewhere.
    fn imported(&self, module: Atom, functor: Functor) -> Option<PredId> {
        let import = |&(module, functor): &(Atom, Functor)| {
            self.program.modules.get(&module)?.imports.get(&functor).copied()
        };
        let mut places = std::iter::successors(import(&(module, functor)), import)
            .take(self.program.modules.len());
        places.find_map(|(module, functor)| self.program.defined(module, functor))
    }

    fn find_in_system(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        let (name, arity) = (self.store.atoms.text(functor.name), functor.arity as usize);
        if name.starts_with('$') && !self.store.atoms.is_reserved(functor.name) {
            return None;
        }
        if let Some(id) = (self.catalogue.find)(name, arity) {
            if let Some(pred) = self.switching_pred(module, functor, id) {
                return Some(pred);
            }
            let builtin = self.catalogue.builtin(id);
            let pred = self.own_pred(names::SYSTEM, functor);
            self.program[pred].definition = Definition::Builtin(id, builtin);
            self.program[pred].meta = builtin.meta_arguments().collect();
            if functor.name == names::CALL
                && let Some(known) = self.code.meta_calls.get_mut(arity - 1)
            {
                *known = Some(pred);
                self.code.entries[pred.as_u32() as usize] = self.code.stubs.meta_call;
            }
            return Some(pred);
        }
        let module = self.library_for(module, self.catalogue.library.exporter(name, arity)?);
        self.program.defined(module, functor)
    }

    /// One of the system's predicates, whatever the program defines.
    pub fn system_pred(&mut self, name: &str, arity: usize) -> PredId {
        let functor = Functor::new(self.store.atoms.intern_system(name), arity);
        self.resolve(names::SYSTEM, functor)
    }

    /// A goal of one of the system's internal predicates.
    pub fn system_goal(&mut self, name: &str, args: &[Cell]) -> Cell {
        let name = self.store.atoms.intern_system(name);
        self.store.compound(name, args)
    }

    /// The module's own predicate of this name, made undefined if it has none.
    pub fn own_pred(&mut self, module: Atom, functor: Functor) -> PredId {
        if let Some(&pred) = self.program.own.get(&(module, functor)) {
            return pred;
        }
        let pred = self.anonymous_pred(module, functor, Definition::Undefined);
        self.program.own.insert((module, functor), pred);
        pred
    }

    /// A predicate that no name leads to.
    pub fn anonymous_pred(
        &mut self,
        module: Atom,
        functor: Functor,
        definition: Definition,
    ) -> PredId {
        self.store.atoms.pin(module);
        self.store.atoms.pin(functor.name);
        self.program.preds.push(Pred {
            module,
            functor,
            definition,
            dynamic: false,
            multifile: false,
            discontiguous: false,
            resources: None,
            meta: Vec::new(),
            closures: Vec::new(),
            modes: Vec::new(),
            qualifier: names::COLON,
            file: FileId::default(),
            owner: None,
            has_rules: false,
            relied_on: false,
            mirror: None,
            was_evicted: false,
            unit: None,
        });
        self.add_link();
        PredId::from_u32(self.program.preds.len() as u32 - 1)
    }

    /// Looks a name up again after a new definition or import, and drops code that is now wrong.
    pub fn resolve_again(&mut self, functor: Functor) {
        let mut stale = clause::is_connective(functor.name, functor.arity as usize);
        for module in self.program.lookups.get(&functor).cloned().unwrap_or_default() {
            let before = self.resolve(module, functor);
            stale |= self.resolve_anew(module, functor) != before;
        }
        if stale {
            self.discard_all_code();
        }
    }

    /// Takes every `Module:` off a term. Gives the innermost module, or else `module`.
    #[inline]
    pub fn strip_module(&mut self, mut module: Atom, mut term: Cell) -> Result<(Atom, Cell)> {
        let mut steps = 0;
        while let Some([qualifier, inner]) = term.args_of(names::COLON) {
            steps += 1;
            if steps > self.store.cells_in_use() {
                return Err(self.store.type_error("acyclic_term", term));
            }
            module = qualifier.as_atom().ok_or_else(|| self.store.expected("module", qualifier))?;
            term = inner;
        }
        Ok((module, term.deref()))
    }

    /// Takes off a term the qualifiers that are atoms. Gives the innermost, or else `module`.
    pub fn strip_known_modules(&self, mut module: Atom, mut term: Cell) -> (Atom, Cell) {
        for _ in 0..self.store.cells_in_use() {
            match term.args_of(names::COLON).map(|[name, inner]| (name.as_atom(), inner)) {
                Some((Some(name), inner)) => (module, term) = (name, inner),
                _ => break,
            }
        }
        (module, term.deref())
    }

    /// A meta-argument as a program's predicate gets it from `module`: with just one qualifier.
    pub(crate) fn qualified_once(&mut self, module: Atom, term: Cell) -> Cell {
        match self.strip_known_modules(module, term) {
            (_, plain) if plain.args_of::<2>(names::COLON).is_some() => plain,
            (module, plain) => self.store.compound(names::COLON, &[module.into(), plain]),
        }
    }

    /// Whether a call from `module` has to qualify the predicate's meta-arguments. The system takes
    /// an unqualified one to be `user`'s.
    pub(crate) fn needs_qualifier(&self, module: Atom, pred: PredId) -> bool {
        module != names::USER || !self.program.is_system(self.program[pred].module)
    }

    /// `name/arity`, with its module unless that is `user` or the system's.
    pub fn pred_name(&self, pred: PredId) -> String {
        let Pred { module, functor, .. } = self.program[pred];
        let name =
            format!("{}/{}", tllp_ir::atom_text(&self.store.atoms, functor.name), functor.arity);
        if module == names::USER || self.program.is_system(module) {
            return name;
        }
        format!("{}:{name}", tllp_ir::atom_text(&self.store.atoms, module))
    }

    /// [`Self::pred_name`] as a term.
    pub fn pred_indicator(&mut self, pred: PredId) -> Cell {
        let Pred { module, functor, .. } = self.program[pred];
        let indicator = self.store.indicator(functor);
        if module == names::USER || self.program.is_system(module) {
            return indicator;
        }
        self.store.compound(names::COLON, &[module.into(), indicator])
    }
}
