//! Loading the files of a dialect, through its translator.

use super::{Loaded, directive, load_expanded, read_terms, report, state, state_mut};
use tllp_engine::Machine;
use tllp_frontend::dialect::{self, Context, Dialect};
use tllp_frontend::{Atom, Atoms, Diagnostic, FileId, Fixity, Span, names};
use tllp_store::Functor;

/// Whether files with this extension are in a dialect, which is then the one in use.
pub(super) fn select_dialect(m: &mut Machine, extension: &str, file: FileId) -> bool {
    let Some(dialect) = dialect::for_extension(extension, &state(m).dialect_options) else {
        return false;
    };
    match &state(m).dialect {
        Some((current, _)) if current == extension => return true,
        Some((current, _)) => {
            let message = format!("a program cannot mix `.{current}` and `.{extension}` files");
            report(m, Diagnostic::error(Span { file, line: 1, ..Span::default() }, message));
        }
        None => {}
    }
    for &(priority, fixity, name) in dialect.operators() {
        let name = m.store.intern(name);
        Fixity::parse(fixity).into_iter().for_each(|fixity| m.ops.define(priority, fixity, name));
    }
    state_mut(m).dialect = Some((extension.to_string(), dialect));
    true
}

pub(super) fn read_dialect(m: &mut Machine, file: FileId) -> Loaded {
    let mut terms = Vec::new();
    read_terms(m, file, |m, read| match read.term.callable() {
        // Operators must take effect for the terms that follow.
        Some((names::NECK, [goal]))
            if goal.callable().is_some_and(|(name, _)| m.store.atoms.text(name) == "op") =>
        {
            directive(m, goal)
        }
        _ => {
            terms.push(read);
            Ok(())
        }
    })?;
    let clauses = with_dialect(m, |dialect, cx| dialect.program(terms, cx));
    clauses.into_iter().flatten().try_for_each(|clause| load_expanded(m, clause))
}

/// Lets the translator in use work, if there is one, and reports what it has to say.
pub fn with_dialect<T>(
    m: &mut Machine,
    work: impl FnOnce(&mut dyn Dialect, &mut Context) -> T,
) -> Option<T> {
    let (extension, mut dialect) = state_mut(m).dialect.take()?;
    let (program, catalogue) = (&m.program, m.catalogue);
    let is_prolog = |atoms: &Atoms, name: Atom, arity: usize| {
        let (text, functor) = (atoms.text(name), Functor::new(name, arity));
        catalogue.has(text, arity)
            || program.defined(names::USER, functor).is_some()
            || program
                .modules
                .get(&names::USER)
                .is_some_and(|user| user.imports.contains_key(&functor))
    };
    let mut diagnostics = Vec::new();
    let result = work(
        &mut *dialect,
        &mut Context {
            atoms: &mut m.store.atoms,
            diagnostics: &mut diagnostics,
            is_prolog: &is_prolog,
        },
    );
    state_mut(m).dialect = Some((extension, dialect));
    diagnostics.into_iter().for_each(|diagnostic| report(m, diagnostic));
    Some(result)
}
