//! The modes of `--compat`, and of `expects_dialect/1` for one file.
//!
//! A machine has one mode, which the store holds. Where that changes a detail of a built-in, such as what
//! kind of text it gives, the built-in looks there. Where it changes a whole predicate, the library has a
//! *variant* called `$swi:NAME` or `$iso:NAME`, which `NAME` resolves to except in the module `system`.
//!
//! A *guest* is a module in SWI-Prolog's mode on a machine in another. Its calls of the built-ins that look
//! at the mode go through a clause that switches it, and it has its own copies of the library files, which
//! are guests too. A file that has no module of its own runs in a guest that stands in for `user`.

use super::{Definition, SourceClause};
use crate::{LibraryFile, Machine};
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::{Atom, Compat, FileId, Span, Term, VarId, names};
use tllp_ir::{BuiltinId, PredId, Site};
use tllp_store::{Cell, Functor, Number, Result};

#[derive(Default)]
pub(super) struct Modes {
    /// Each guest, with the module that what it defines belongs to.
    guests: FxHashMap<Atom, Atom>,
    guest_files: FxHashSet<FileId>,
}

impl super::Program {
    /// The module that a module's definitions go to, which differs only for a stand-in.
    pub fn home(&self, module: Atom) -> Atom {
        self.modes.guests.get(&module).copied().unwrap_or(module)
    }
}

impl Machine {
    /// Chooses the mode of a machine that is new.
    pub fn set_compat(&mut self, compat: Compat) {
        if std::mem::replace(&mut self.store.compat, compat) == compat {
            return;
        }
        if compat == Compat::Swi {
            self.store.atoms.use_swi_list_names();
        }
        self.flags.use_syntax(compat);
        self.ops.rebuild(&mut self.store.atoms, compat, Vec::new());
    }

    pub fn compat_of(&self, module: Atom) -> Compat {
        match self.store.compat {
            _ if self.is_guest(module) => Compat::Swi,
            // The library relies on what the standard forbids.
            Compat::Iso if self.program.is_system(module) => Compat::Tllp,
            _ if module == names::SYSTEM => Compat::Tllp,
            compat => compat,
        }
    }

    fn is_guest(&self, module: Atom) -> bool {
        self.program.modes.guests.contains_key(&module)
    }

    /// The module in which a file of `module` runs its goals in SWI-Prolog's mode.
    pub fn host_swi_file(&mut self, module: Atom, file: FileId) -> Atom {
        if self.store.compat == Compat::Swi {
            return module;
        }
        let guest =
            if module == names::USER { self.store.atoms.intern_reserved("user") } else { module };
        self.program.modes.guests.entry(guest).or_insert(module);
        self.program.modes.guest_files.insert(file);
        guest
    }

    /// Does something in another mode. It must not run goals.
    pub fn in_mode<T>(&mut self, compat: Compat, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.store.compat, compat);
        let result = work(self);
        self.store.compat = outer;
        result
    }

    /// Evaluates a term in the mode of the goal at `site`.
    pub(crate) fn eval_at(&mut self, site: Site, term: Cell) -> Result<Number> {
        if self.program.modes.guest_files.contains(&site.file()) {
            return self.in_mode(Compat::Swi, |m| m.eval(term));
        }
        self.eval(term)
    }

    /// The variant of one of the system's predicates for a module's mode, if there is one.
    pub(super) fn find_variant(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        let compat = Some(self.compat_of(module)).filter(|&compat| compat != Compat::Tllp)?;
        let name = format!("${}:{}", compat.name(), self.store.atoms.text(functor.name));
        let file = self.catalogue.library.exporter(&name, functor.arity as usize)?;
        let (library, name) =
            (self.library_for(module, file), self.store.atoms.intern_system(&name));
        self.program.defined(library, Functor { name, ..functor })
    }

    /// A library file as a module sees it. One that has state is the same for all.
    pub(super) fn library_for(&mut self, module: Atom, file: &LibraryFile) -> Atom {
        if !self.is_guest(module) || file.has_state {
            return self.load_library(file);
        }
        let copy = self.guest_library(file.name);
        self.load_library_as(copy, file)
    }

    fn guest_library(&mut self, name: &str) -> Atom {
        let library = self.store.atoms.intern_reserved(&format!("swi({name})"));
        self.program.modes.guests.insert(library, library);
        library
    }

    /// The predicate through which a guest calls a built-in that looks at the mode.
    pub(super) fn switching_pred(
        &mut self,
        module: Atom,
        functor: Functor,
        id: BuiltinId,
    ) -> Option<PredId> {
        let builtin = self.catalogue.builtin(id);
        if !self.is_guest(module)
            || !builtin.follows_mode
            || builtin.defines()
            || builtin.is_control()
        {
            return None;
        }
        let (library, span) = (self.guest_library("system"), Span::default());
        self.program.libraries.insert(library);
        let pred = self.own_pred(library, functor);
        let args = (0..functor.arity).map(|number| Term::var(VarId(number), span));
        let head = Term::apply(functor.name, args.collect(), span);
        let switch = self.store.atoms.intern_system("$switch_mode");
        let body =
            Term::apply(switch, vec![Term::int(id.as_u32().into(), span), head.clone()], span);
        let term = Term::apply(names::NECK, vec![head, body], span);
        self.program[pred].definition =
            Definition::Clauses(vec![SourceClause { module: names::SYSTEM, term }]);
        Some(pred)
    }
}
