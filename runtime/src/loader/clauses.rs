//! From the terms of a file to the clauses of predicates.

use super::Loaded;
use crate::Machine;
use crate::program::SourceClause;
use crate::term::Functor;
use tllp_frontend::clause::{self, Found, GoalError};
use tllp_frontend::{Atom, Diagnostic, Kind, Span, Term, names};
use tllp_ir::PredId;

/// The most nodes that the expansion of a term may have.
const MAX_EXPANSION_NODES: usize = 1 << 25;

/// The scope of a clause while the program is still being read. A later clause may give any
/// connective a meaning of its own, so the operands of one cannot be checked yet.
struct Undecided;

impl clause::Scope for Undecided {
    fn redefines(&self, _module: Atom, _name: Atom, _arity: usize) -> bool {
        true
    }
}

impl Machine {
    /// Loads a clause or a directive, as read.
    pub(super) fn load_term(&mut self, term: Term) -> Loaded {
        if self.conditional_compilation(&term)? {
            return Ok(());
        }
        let is_grammar_rule = matches!(term.callable(), Some((names::DCG_ARROW, [_, _])));
        let is_hook = |name| self.program.defined(names::USER, Functor::new(name, 2)).is_some();
        if !is_grammar_rule && !is_hook(names::TERM_EXPANSION) && !is_hook(names::GOAL_EXPANSION) {
            return self.load_expanded(term);
        }
        self.expand("$expand", term)?.into_iter().try_for_each(|term| self.load_expanded(term))
    }

    /// The terms that the library predicate `expander/2` makes of one.
    pub(super) fn expand(&mut self, expander: &str, term: Term) -> Loaded<Vec<Term>> {
        let args = [self.term_to_heap(&term, &mut Vec::new()), self.new_var()];
        let (goal, span) = (self.structure(expander, &args), term.span);
        let expansion = self.solve_with(goal, |m, goal| {
            let goal = goal.as_compound()?;
            let (original, expanded) = (goal.arg(0), goal.arg(1));
            if m.identical(original, expanded) {
                return Some(vec![term]);
            }
            let parts = m.expect_list(expanded).unwrap_or_else(|_| vec![expanded]);
            parts
                .into_iter()
                .map(|part| Some(m.term_from_heap(part, span, MAX_EXPANSION_NODES)?.0))
                .collect()
        });
        let terms = self.reported(span, expansion)?.map(Option::flatten);
        if let Some(None) = terms {
            self.report(Diagnostic::error(span, "this term cannot be expanded"));
        }
        Ok(terms.flatten().unwrap_or_default())
    }

    pub(super) fn load_expanded(&mut self, term: Term) -> Loaded {
        if let Some((names::NECK | names::QUERY, [goal])) = term.callable() {
            return self.directive(goal);
        }
        let (module, term) = take_module(self.loader.module(), term);
        let (head_module, mut term) = take_head_module(module, term);
        self.rename_if_tabled(head_module, &mut term);
        let (head, body) = clause::split(&term);
        let Some((name, args)) = head.callable() else {
            let culprit = if head.as_var().is_some() { "variable" } else { "number" };
            self.report(Diagnostic::error(
                head.span,
                format!("a {culprit} cannot be the head of a clause"),
            ));
            return Ok(());
        };
        let pred = self.define(head_module, Functor::new(name, args.len()));
        let Some(pred) = self.reported(head.span, pred)? else { return Ok(()) };
        if body.is_none_or(|body| self.check_body(module, body)) {
            self.claim(pred, head.span);
            self.note_features(&term);
            self.loader.transcribe(module, Some(pred), &term);
            self.add_source_clause(pred, SourceClause { module, term });
        }
        Ok(())
    }

    /// Makes the file being loaded the one that defines a predicate, in the place of any other.
    fn claim(&mut self, pred: PredId, span: Span) {
        let Some(owner) = self.loader.active.last().map(|active| active.owner) else { return };
        let entry = &mut self.program[pred];
        let previous = std::mem::replace(&mut entry.file, owner);
        if previous != owner && !entry.dynamic && !entry.multifile && entry.clause_count() > 0 {
            let file = self.sources.get(previous).map_or("another file", |source| &source.name);
            let message =
                format!("this replaces the definition of {} in {file}", self.pred_name(pred));
            self.report(
                Diagnostic::warning(span, message)
                    .with_help("declare it `multifile` to keep the clauses of both"),
            );
            self.remove_clauses(pred, None);
        }
    }

    /// Reports a number that stands for a goal, and notes a body with TLLP's connectives.
    pub(super) fn check_body(&mut self, module: Atom, body: &Term) -> bool {
        if let Err(error @ GoalError::NotCallable(_)) =
            clause::Goal::parse(body, module, &Undecided)
        {
            error.diagnostic().into_iter().for_each(|diagnostic| self.report(diagnostic));
            return false;
        }
        let mut callables = body.subterms().filter_map(Term::callable);
        let linear = callables
            .any(|(name, args)| !args.is_empty() && clause::is_connective(name, args.len()));
        if linear {
            self.loader.unchecked.push((module, body.clone()));
        }
        true
    }

    /// Declares the resources of the clauses so far, for a goal that is about to run.
    pub(super) fn declare_resources(&mut self) {
        let bodies = std::mem::take(&mut self.loader.unchecked);
        bodies[self.loader.declared..]
            .iter()
            .for_each(|(module, body)| drop(self.declare_heads(*module, body)));
        (self.loader.declared, self.loader.unchecked) = (bodies.len(), bodies);
    }

    /// Declares the resources of the clauses so far, and reports those that are wrong.
    pub(super) fn check_resources(&mut self) {
        self.loader.declared = 0;
        for (module, body) in std::mem::take(&mut self.loader.unchecked) {
            self.declare_heads(module, &body)
                .into_iter()
                .for_each(|diagnostic| self.report(diagnostic));
        }
    }

    fn declare_heads(&mut self, module: Atom, body: &Term) -> Vec<Diagnostic> {
        let (mut heads, mut diagnostics) = (Vec::new(), Vec::new());
        clause::survey(body, module, &self.atoms, self, &mut |found| match found {
            Found::Resource(module, resource) => {
                heads.extend(resource.clauses.iter().map(|clause| (module, clause.head)))
            }
            Found::Error(error) => diagnostics.extend(error.diagnostic()),
            Found::Call(..) => {}
        });
        for (module, head) in heads {
            if let Some((name, args)) = head.callable()
                && self.declare_resource(module, Functor::new(name, args.len())).is_err()
            {
                let name = format!("{}/{}", tllp_ir::atom_text(&self.atoms, name), args.len());
                diagnostics.push(Diagnostic::error(
                    head.span,
                    format!("the built-in predicate {name} cannot be a resource"),
                ));
            }
        }
        diagnostics
    }
}

/// Takes every `Module:` off a term. Gives the innermost module, or else `module`.
fn take_module(mut module: Atom, mut term: Term) -> (Atom, Term) {
    while let Kind::Compound(names::COLON, args) = &mut term.kind
        && let [Term { kind: Kind::Atom(name), .. }, inner] = &mut args[..]
    {
        (module, term) = (*name, std::mem::replace(inner, Term::int(0, Span::default())));
    }
    (module, term)
}

fn take_head_module(mut module: Atom, mut clause: Term) -> (Atom, Term) {
    if let Kind::Compound(names::NECK, args) = &mut clause.kind
        && let [head, _] = &mut args[..]
    {
        (module, *head) =
            take_module(module, std::mem::replace(head, Term::int(0, Span::default())));
    }
    (module, clause)
}
