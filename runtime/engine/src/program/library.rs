//! Loading the library files, which are written in Prolog, each at its first use.

use super::{Definition, SourceClause};
use crate::{LibraryFile, Machine};
use tllp_frontend::{Atom, FileId, Kind, ReadOptions, Reader, Term, clause, names};
use tllp_store::Functor;

impl Machine {
    /// Loads a library file, unless it is loaded, and gives its module. That is a reserved
    /// atom, so no program can name it.
    pub fn load_library(&mut self, file: &LibraryFile) -> Atom {
        let module = self.store.atoms.intern_reserved(&format!("library({})", file.name));
        if !self.program.libraries.insert(module) {
            return module;
        }
        // The program may have changed the operators.
        let ops = self.library_ops.clone();
        let options = ReadOptions { system: true, ..ReadOptions::default() };
        let mut reader = Reader::new(file.text, FileId::default());
        while let Some(read) = reader.next_term(&mut self.store.atoms, &ops, &options) {
            let term = read.unwrap_or_else(|error| panic!("{}.pl: {error:?}", file.name)).term;
            match term.callable() {
                Some((names::NECK, [directive])) => self.library_directive(module, directive),
                _ => self.library_clause(module, term),
            }
        }
        module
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
