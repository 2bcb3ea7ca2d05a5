//! Directives, and conditional compilation.

use super::{Loaded, Loader, Mode};
use crate::{Machine, process};
use tllp_frontend::{Atom, Diagnostic, Encoding, Span, Term, clause, names};

/// An open `:- if(Goal).`
pub(super) struct Condition {
    pub span: Span,
    /// Whether the current branch is being loaded.
    active: bool,
    /// Whether no later branch may be.
    settled: bool,
}

impl Loader {
    pub(super) fn is_skipping(&self) -> bool {
        self.active
            .last()
            .and_then(|file| file.conditions.last())
            .is_some_and(|condition| !condition.active)
    }
}

impl Machine {
    pub(super) fn directive(&mut self, goal: &Term) -> Loaded {
        let module = self.loader.module();
        let (name, args) = goal.callable().unwrap_or((names::CALL, &[]));
        match (self.atoms.text(name), args) {
            ("module", [name, exports]) => self.declare_module(name, exports)?,
            ("include", [file]) => {
                let name = self.term_to_heap(file, &mut Vec::new());
                let path = self.expect_source(name);
                if let Some(path) = self.reported(file.span, path)? {
                    self.include(&path, file.span)?;
                }
            }
            ("table", [declaration]) => self.declare_tabled(declaration)?,
            ("initialization", [inner] | [inner, _]) => {
                self.initialization(module, inner, args.get(1))?
            }
            ("encoding", [name]) => self.check_encoding(name)?,
            // Hints that other systems take.
            ("mode" | "public" | "style_check", [_]) | ("set_prolog_stack", [_, _]) => {}
            _ => self.run_directive(module, goal)?,
        }
        Ok(())
    }

    /// The directive has had its effect when the file was decoded, if the name is known.
    fn check_encoding(&mut self, name: &Term) -> Loaded {
        let term = self.term_to_heap(name, &mut Vec::new());
        let encoding = self.any_text(term).and_then(|text| {
            Encoding::named(&text).ok_or_else(|| self.domain_error("encoding", term))
        });
        self.reported(name.span, encoding).map(drop)
    }

    fn initialization(&mut self, module: Atom, goal: &Term, when: Option<&Term>) -> Loaded {
        self.loader.initializations.push(goal.clone());
        let goal = match when.and_then(Term::callable).map(|(name, _)| self.atoms.text(name)) {
            Some("now") => return self.run_directive(module, goal),
            Some("main") => {
                let qualified = Term::apply(
                    names::COLON,
                    vec![Term::atom(module, goal.span), goal.clone()],
                    goal.span,
                );
                Term::apply(self.intern("$main"), vec![qualified], goal.span)
            }
            _ => goal.clone(),
        };
        if self.loader.mode == Mode::Rehearse {
            self.note_body_features(&goal);
        } else if let Some(active) = self.loader.active.last_mut() {
            active.initializations.push((module, goal));
        }
        Ok(())
    }

    /// Runs a goal of a file, if the mode of loading allows it.
    pub(super) fn run_directive(&mut self, module: Atom, goal: &Term) -> Loaded {
        self.loader.transcribe(module, None, goal);
        self.note_body_features(goal);
        if !self.check_body(module, goal)
            || !self.loader.runs_goals() && !self.is_declaration(module, goal)
        {
            return Ok(());
        }
        if self.prove(module, goal)? == Some(false) {
            self.report(Diagnostic::warning(goal.span, "this directive failed"));
            self.explain_failure();
        }
        Ok(())
    }

    /// Whether a goal succeeds, or `None` after reporting its exception.
    fn prove(&mut self, module: Atom, goal: &Term) -> Loaded<Option<bool>> {
        self.declare_resources();
        self.blame_span(goal.span);
        self.forget_trouble();
        let term = self.term_to_heap(goal, &mut Vec::new());
        let proved = self.solve_in(module, term);
        process::settle(self, proved)
    }

    /// Whether a goal only says how to read and compile the program.
    pub fn is_declaration(&self, module: Atom, goal: &Term) -> bool {
        let declares = |goal: &clause::Goal| match goal {
            clause::Goal::And(_) => true,
            clause::Goal::Call(_, call) => call.callable().is_some_and(|(name, args)| {
                matches!(
                    (self.atoms.text(name), args.len()),
                    ("dynamic" | "discontiguous" | "multifile" | "resource" | "meta_predicate", 1)
                        | ("ensure_loaded" | "consult", 1)
                        | ("use_module" | "reexport", 1 | 2)
                        | ("set_prolog_flag" | "char_conversion" | ".", 2)
                        | ("op", 3)
                )
            }),
            _ => false,
        };
        clause::Goal::parse(goal, module, self).is_ok_and(|goal| goal.descendants().all(declares))
    }

    /// Takes `if/1`, `elif/1`, `else/0` and `endif/0`, and the terms that they leave out.
    pub(super) fn conditional_compilation(&mut self, term: &Term) -> Loaded<bool> {
        let skipping = self.loader.is_skipping();
        let Some((names::NECK, [directive])) = term.callable() else { return Ok(skipping) };
        let (name, args) = directive.callable().unwrap_or((names::CALL, &[]));
        let always = Term::atom(names::TRUE, term.span);
        let (opens, test) = match (self.atoms.text(name), args) {
            ("if", [test]) => (true, Some(test)),
            ("elif", [test]) => (false, Some(test)),
            ("else", []) => (false, Some(&always)),
            ("endif", []) => (false, None),
            _ => return Ok(skipping),
        };
        let open =
            self.loader.active.last_mut().filter(|_| !opens).and_then(|file| file.conditions.pop());
        let Some(mut condition) = open.or(opens.then_some(Condition {
            span: term.span,
            active: false,
            settled: skipping,
        })) else {
            self.report(Diagnostic::error(term.span, "there is no `if` for this"));
            return Ok(true);
        };
        if let Some(test) = test {
            condition.active =
                !condition.settled && self.prove(self.loader.module(), test)? == Some(true);
            condition.settled |= condition.active;
            if let Some(file) = self.loader.active.last_mut() {
                file.conditions.push(condition);
            }
        }
        Ok(true)
    }
}
