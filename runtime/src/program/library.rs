//! The library files, written in Prolog and loaded on first use. See `library/README.md`.

use super::{Definition, SourceClause};
use crate::Machine;
use crate::term::Functor;
use tllp_frontend::{Atom, FileId, Kind, ReadOptions, Reader, Term, clause, names};

pub struct File {
    pub name: &'static str,
    pub text: &'static str,
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The file that exports a predicate.
pub fn exporter(name: &str, arity: usize) -> Option<&'static File> {
    let found = EXPORTS.binary_search_by(|export| (export.0, export.1).cmp(&(name, arity)));
    Some(&FILES[EXPORTS[found.ok()?].2])
}

/// The name and arity of everything that the library exports.
pub fn exports() -> impl Iterator<Item = (&'static str, usize)> {
    EXPORTS.iter().map(|export| (export.0, export.1))
}

pub fn named(name: &str) -> Option<&'static File> {
    FILES.iter().find(|file| file.name == name)
}

impl Machine {
    /// Loads a library file, unless it is loaded, and gives its module. That is `library(NAME)`,
    /// which leaves `NAME` to programs.
    pub fn load_library(&mut self, file: &File) -> Atom {
        let module = self.intern(&format!("library({})", file.name));
        if !self.program.libraries.insert(module) {
            return module;
        }
        if file.name == "cleanup" {
            self.set_features(tllp_ir::Features { cleanup: true, ..self.program.features });
        }
        // The program may have changed the operators.
        let ops = self.library_ops.clone();
        let mut reader = Reader::new(file.text, FileId::default());
        while let Some(read) = reader.next_term(&mut self.atoms, &ops, &ReadOptions::default()) {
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
            Definition::Table(_) => self.add_source_to_table(pred, &clause),
            definition => *definition = Definition::Clauses(vec![clause]),
        }
    }

    fn library_directive(&mut self, module: Atom, directive: &Term) {
        let Some((declaration, [argument])) = directive.callable() else { return };
        let mut pending = vec![argument];
        while let Some((name, args)) = pending.pop().and_then(Term::callable) {
            match (self.atoms.text(declaration), name, args) {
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
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_export_is_defined_and_no_built_in_hides_it() {
        let mut m = Machine::new(1 << 26).unwrap();
        for &(name, arity, file) in EXPORTS {
            let (module, functor) =
                (m.load_library(&FILES[file]), Functor::new(m.intern(name), arity));
            let pred = m.program.defined(module, functor);
            assert_eq!(pred, Some(m.resolve(names::USER, functor)), "{name}/{arity}");
        }
    }
}
