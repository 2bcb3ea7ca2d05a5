//! The `table` directive. A tabled predicate gets one clause, which calls `library(tabling)`, and the
//! clauses that follow the directive get another name.

use super::Loaded;
use crate::Machine;
use crate::term::Functor;
use tllp_frontend::{Atom, Diagnostic, Kind, Term, clause, names};

impl Machine {
    pub(super) fn declare_tabled(&mut self, declaration: &Term) -> Loaded {
        let Some(owner) = self.loader.active.last().map(|file| file.owner) else { return Ok(()) };
        let module = self.loader.module();
        for wrapper in self.expand("$table_wrappers", declaration.clone())? {
            let Some((name, args)) = clause::split(&wrapper).0.callable() else { continue };
            let functor = Functor::new(name, args.len());
            let defined = self.program.defined(module, functor).filter(|&pred| {
                self.program[pred].file == owner && self.program[pred].clause_count() > 0
            });
            if let Some(pred) = defined {
                let message =
                    format!("{} must be tabled once, before its clauses", self.pred_name(pred));
                self.report(Diagnostic::error(declaration.span, message));
                continue;
            }
            self.loader.tabled.remove(&(module, functor));
            self.load_expanded(wrapper)?;
            let renamed = self.intern(&format!("{} tabled", self.atoms.text(name)));
            self.loader.tabled.insert((module, functor), renamed);
        }
        Ok(())
    }

    pub(super) fn rename_if_tabled(&self, module: Atom, clause: &mut Term) {
        let head = match &mut clause.kind {
            Kind::Compound(names::NECK, args) if args.len() == 2 => &mut args[0].kind,
            fact => fact,
        };
        let (name, arity) = match head {
            Kind::Atom(name) => (name, 0),
            Kind::Compound(name, args) => (name, args.len()),
            _ => return,
        };
        if let Some(&renamed) = self.loader.tabled.get(&(module, Functor::new(*name, arity))) {
            *name = renamed;
        }
    }
}
