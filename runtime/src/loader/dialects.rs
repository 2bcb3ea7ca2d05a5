//! Loading the files of a dialect, through its translator.

use super::Loaded;
use crate::Machine;
use crate::builtins;
use crate::program::library;
use crate::term::Functor;
use tllp_frontend::dialect::{self, Context, Dialect};
use tllp_frontend::{Atom, Atoms, Diagnostic, FileId, Fixity, Span, names};

impl Machine {
    /// Whether files with this extension are in a dialect, which is then the one in use.
    pub(super) fn select_dialect(&mut self, extension: &str, file: FileId) -> bool {
        let Some(dialect) = dialect::for_extension(extension, &self.loader.dialect_options) else {
            return false;
        };
        match &self.loader.dialect {
            Some((current, _)) if current == extension => return true,
            Some((current, _)) => {
                let message = format!("a program cannot mix `.{current}` and `.{extension}` files");
                self.report(Diagnostic::error(Span { file, line: 1, ..Span::default() }, message));
            }
            None => {}
        }
        for &(priority, fixity, name) in dialect.operators() {
            let name = self.intern(name);
            Fixity::parse(fixity)
                .into_iter()
                .for_each(|fixity| self.ops.define(priority, fixity, name));
        }
        self.loader.dialect = Some((extension.to_string(), dialect));
        true
    }

    pub(super) fn read_dialect(&mut self, file: FileId) -> Loaded {
        let mut terms = Vec::new();
        self.read_terms(file, |m, read| match read.term.callable() {
            // Operators must take effect for the terms that follow.
            Some((names::NECK, [goal]))
                if goal.callable().is_some_and(|(name, _)| m.atoms.text(name) == "op") =>
            {
                m.directive(goal)
            }
            _ => {
                terms.push(read);
                Ok(())
            }
        })?;
        let clauses = self.with_dialect(|dialect, cx| dialect.program(terms, cx));
        clauses.into_iter().flatten().try_for_each(|clause| self.load_expanded(clause))
    }

    /// Lets the translator in use work, if there is one, and reports what it has to say.
    pub fn with_dialect<T>(
        &mut self,
        work: impl FnOnce(&mut dyn Dialect, &mut Context) -> T,
    ) -> Option<T> {
        let (_, dialect) = self.loader.dialect.as_mut()?;
        let program = &self.program;
        let is_prolog = |atoms: &Atoms, name: Atom, arity: usize| {
            let (text, functor) = (atoms.text(name), Functor::new(name, arity));
            builtins::find(text, arity).is_some()
                || library::exporter(text, arity).is_some()
                || program.defined(names::USER, functor).is_some()
                || program
                    .modules
                    .get(&names::USER)
                    .is_some_and(|user| user.imports.contains_key(&functor))
        };
        let mut diagnostics = Vec::new();
        let result = work(
            &mut **dialect,
            &mut Context {
                atoms: &mut self.atoms,
                diagnostics: &mut diagnostics,
                is_prolog: &is_prolog,
            },
        );
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
        Some(result)
    }
}
