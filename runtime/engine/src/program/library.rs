//! Loading the library files, which are written in Prolog, each at its first use.

use super::{Definition, SourceClause};
use crate::{LibraryFile, Machine};
use tllp_frontend::{Atom, FileId, Fixity, Kind, ReadOptions, Reader, Term, clause, names};
use tllp_store::Functor;

impl Machine {
    /// Loads a library file, unless it is loaded, and gives its module. That is a reserved
    /// atom, so no program can name it.
    pub fn load_library(&mut self, file: &LibraryFile) -> Atom {
        let module = self.store.atoms.intern_reserved(&format!("library({})", file.name));
        self.load_library_as(module, file)
    }

    pub(super) fn load_library_as(&mut self, module: Atom, file: &LibraryFile) -> Atom {
        if !self.program.libraries.insert(module) {
            return module;
        }
        // The program may have changed the operators.
        let mut ops = self.library_ops.clone();
        let options = ReadOptions { system: true, ..ReadOptions::default() };
        let mut reader = Reader::new(file.text, FileId::default());
        while let Some(read) = reader.next_term(&mut self.store.atoms, &ops, &options) {
            let term = read.unwrap_or_else(|error| panic!("{}.pl: {error:?}", file.name)).term;
            match term.callable() {
                Some((names::NECK, [directive]))
                    if let Some(declared) = self.declared_operators(directive) =>
                {
                    declared
                        .iter()
                        .for_each(|&(priority, fixity, name)| ops.define(priority, fixity, name));
                    self.program.library_operators.entry(module).or_default().extend(declared);
                }
                Some((names::NECK, [directive])) => self.library_directive(module, directive),
                _ => self.library_clause(module, term),
            }
        }
        module
    }

    /// Does what `use_module/1` of a library file has to: its operators and its expansions apply from now on.
    pub fn use_library(&mut self, file: &LibraryFile) {
        if !file.has_syntax {
            return;
        }
        let module = self.load_library(file);
        for &(priority, fixity, name) in
            self.program.library_operators.get(&module).into_iter().flatten()
        {
            self.ops.define(priority, fixity, name);
        }
        if !self.program.used_libraries.contains(&module) {
            self.program.used_libraries.push(module);
        }
    }

    /// The modules whose `term_expansion/2` or `goal_expansion/2` applies, in the order of trying.
    pub fn expanders(&self, hook: Atom) -> impl Iterator<Item = Atom> {
        let defines = |&module: &Atom| {
            module != names::USER && self.program.defined(module, Functor::new(hook, 2)).is_some()
        };
        let modules = self
            .program
            .expanding_module
            .filter(defines)
            .into_iter()
            .chain([names::USER])
            .chain(self.program.used_libraries.iter().copied());
        modules.filter(move |&module| self.find_in_program(module, Functor::new(hook, 2)).is_some())
    }

    fn declared_operators(&self, directive: &Term) -> Option<Vec<(u16, Fixity, Atom)>> {
        let (name, [Term { kind: Kind::Int(priority), .. }, fixity, operators]) =
            directive.callable()?
        else {
            return None;
        };
        let fixity = Fixity::parse(self.store.atoms.text(fixity.callable()?.0))
            .filter(|_| self.store.atoms.text(name) == "op")?;
        let atoms = operators
            .subterms()
            .filter_map(|term| if let Kind::Atom(atom) = term.kind { Some(atom) } else { None });
        Some(
            atoms
                .filter(|&atom| atom != names::NIL)
                .map(|atom| (*priority as u16, fixity, atom))
                .collect(),
        )
    }

    fn library_clause(&mut self, module: Atom, term: Term) {
        let Some((name, args)) = clause::split(&term).0.callable() else { return };
        let pred = self.own_pred(module, Functor::new(name, args.len()));
        let clause = SourceClause { module, term };
        match &mut self.program[pred].definition {
            Definition::Clauses(clauses) => clauses.push(clause),
            Definition::Indexed(_) => self.add_source_to_set(pred, &clause),
            definition => *definition = Definition::Clauses(vec![clause]),
        }
    }

    fn library_directive(&mut self, module: Atom, directive: &Term) {
        let Some((declaration, [argument])) = directive.callable() else { return };
        let mut pending = vec![argument];
        while let Some((name, args)) = pending.pop().and_then(Term::callable) {
            match (self.store.atoms.text(declaration), name, args) {
                (_, names::COMMA, _) => pending.extend(args),
                (
                    "dynamic",
                    _,
                    [Term { kind: Kind::Atom(name), .. }, Term { kind: Kind::Int(arity), .. }],
                ) => {
                    let pred = self.own_pred(module, Functor::new(*name, *arity as usize));
                    self.make_dynamic(pred);
                }
                ("meta_predicate", ..) => {
                    let pred = self.own_pred(module, Functor::new(name, args.len()));
                    self.declare_meta(pred, args);
                }
                ("keeps_colons", ..) => {
                    let pred = self.own_pred(module, Functor::new(name, args.len()));
                    self.program[pred].qualifier = names::IN_MODULE;
                }
                _ => {}
            }
        }
    }
}
