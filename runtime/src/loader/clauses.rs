//! From the terms of a file to the clauses of predicates.

use super::{
    Loaded, conditional_compilation, directive, modes, rename_if_tabled, report, reported, state,
    state_mut,
};
use tllp_engine::Machine;
use tllp_engine::program::SourceClause;
use tllp_frontend::clause::{self, Found, GoalError};
use tllp_frontend::{Atom, Diagnostic, Kind, Span, Term, names};
use tllp_ir::PredId;
use tllp_store::Functor;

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

/// Loads a clause or a directive, as read.
pub(super) fn load_term(m: &mut Machine, term: Term) -> Loaded {
    if conditional_compilation(m, &term)? {
        return Ok(());
    }
    let is_grammar_rule = matches!(term.callable(), Some((names::DCG_ARROW, [_, _])));
    let is_hook = |name| m.expanders(name).next().is_some();
    if !is_grammar_rule && !is_hook(names::TERM_EXPANSION) && !is_hook(names::GOAL_EXPANSION) {
        return load_expanded(m, term);
    }
    expand(m, "$expand", term)?.into_iter().try_for_each(|term| load_expanded(m, term))
}

/// Loads what a library's `term_expansion/2` makes of the end of a file.
pub(super) fn load_end_of_file(m: &mut Machine, span: Span) -> Loaded {
    if m.expanders(names::TERM_EXPANSION).all(|module| module == names::USER) {
        return Ok(());
    }
    expand(m, "$expand_end", Term::atom(names::END_OF_FILE, span))?
        .into_iter()
        .try_for_each(|term| load_expanded(m, term))
}

/// The terms that the library predicate `expander/2` makes of one.
pub(super) fn expand(m: &mut Machine, expander: &str, term: Term) -> Loaded<Vec<Term>> {
    let args = [m.store.term_to_heap(&term, &mut Vec::new()), m.store.new_var()];
    let (goal, span) = (m.system_goal(expander, &args), term.span);
    let expansion = m.solve_with(goal, |m, goal| {
        let goal = goal.as_compound()?;
        let (original, expanded) = (goal.arg(0), goal.arg(1));
        if m.store.identical(original, expanded) {
            return Some(vec![term]);
        }
        let parts = m.store.expect_list(expanded).unwrap_or_else(|_| vec![expanded]);
        parts
            .into_iter()
            .map(|part| Some(m.store.term_from_heap(part, span, MAX_EXPANSION_NODES)?.0))
            .collect()
    });
    let terms = reported(m, span, expansion)?.map(Option::flatten);
    if let Some(None) = terms {
        report(m, Diagnostic::error(span, "this term cannot be expanded"));
    }
    Ok(terms.flatten().unwrap_or_default())
}

pub(super) fn load_expanded(m: &mut Machine, term: Term) -> Loaded {
    let (module, term) = take_module(state(m).module(), term);
    let is_qualified = module != state(m).module();
    let (term, is_rule) = modes::plain_clause(m, term);
    if let Some((names::NECK | names::QUERY, [goal])) = term.callable()
        && !is_qualified
    {
        return directive(m, goal);
    }
    let (head_module, mut term) = take_head_module(module, term);
    rename_if_tabled(m, head_module, &mut term);
    let (head, body) = clause::split(&term);
    let Some((name, args)) = head.callable() else {
        let culprit = match head.kind {
            Kind::Var(_) => "variable",
            Kind::String(_) => "string",
            _ => "number",
        };
        report(
            m,
            Diagnostic::error(head.span, format!("a {culprit} cannot be the head of a clause")),
        );
        return Ok(());
    };
    let pred = m.define(head_module, Functor::new(name, args.len()));
    let Some(pred) = reported(m, head.span, pred)? else { return Ok(()) };
    if body.is_none_or(|body| check_body(m, module, body)) {
        claim(m, pred, head.span);
        state_mut(m).transcribe(module, Some(pred), &term);
        let add = if is_rule { modes::add_rule } else { Machine::add_source_clause };
        add(m, pred, SourceClause { module, term });
    }
    Ok(())
}

/// Makes the file being loaded the one that defines a predicate, in the place of any other.
fn claim(m: &mut Machine, pred: PredId, span: Span) {
    let Some(owner) = state(m).active.last().map(|active| active.owner) else { return };
    let entry = &mut m.program[pred];
    let previous = std::mem::replace(&mut entry.file, owner);
    if previous != owner && !entry.dynamic && !entry.multifile && entry.clause_count() > 0 {
        let [old, new] = [previous, owner]
            .map(|file| m.sources.get(file).map_or("another file", |source| &source.name));
        // A text that is loaded again is meant to replace itself.
        if old != new {
            let message = format!("this replaces the definition of {} in {old}", m.pred_name(pred));
            report(
                m,
                Diagnostic::warning(span, message)
                    .with_help("declare it `multifile` to keep the clauses of both"),
            );
        }
        m.remove_clauses(pred, None);
    }
}

/// Reports a number that stands for a goal, and notes a body with TLLP's connectives.
pub(super) fn check_body(m: &mut Machine, module: Atom, body: &Term) -> bool {
    if let Err(error @ GoalError::NotCallable(_)) = clause::Goal::parse(body, module, &Undecided) {
        error.diagnostic().into_iter().for_each(|diagnostic| report(m, diagnostic));
        return false;
    }
    let mut callables = body.subterms().filter_map(Term::callable);
    let linear =
        callables.any(|(name, args)| !args.is_empty() && clause::is_connective(name, args.len()));
    if linear {
        state_mut(m).unchecked.push((module, body.clone()));
    }
    true
}

/// Declares the resources of the clauses so far, for a goal that is about to run.
pub(super) fn declare_resources(m: &mut Machine) {
    let bodies = std::mem::take(&mut state_mut(m).unchecked);
    bodies[state(m).declared..]
        .iter()
        .for_each(|(module, body)| drop(declare_heads(m, *module, body)));
    (state_mut(m).declared, state_mut(m).unchecked) = (bodies.len(), bodies);
}

/// Declares the resources of the clauses so far, and reports those that are wrong.
pub(super) fn check_resources(m: &mut Machine) {
    state_mut(m).declared = 0;
    for (module, body) in std::mem::take(&mut state_mut(m).unchecked) {
        declare_heads(m, module, &body).into_iter().for_each(|diagnostic| report(m, diagnostic));
    }
}

fn declare_heads(m: &mut Machine, module: Atom, body: &Term) -> Vec<Diagnostic> {
    let (mut heads, mut diagnostics) = (Vec::new(), Vec::new());
    clause::survey(body, module, &m.store.atoms, m, &mut |found| match found {
        Found::Resource(module, resource) => {
            heads.extend(resource.clauses.iter().map(|clause| (module, clause.head)))
        }
        Found::Error(error) => diagnostics.extend(error.diagnostic()),
        Found::Call(..) => {}
    });
    for (module, head) in heads {
        if let Some((name, args)) = head.callable()
            && m.declare_resource(module, Functor::new(name, args.len())).is_err()
        {
            let name = format!("{}/{}", tllp_ir::atom_text(&m.store.atoms, name), args.len());
            diagnostics.push(Diagnostic::error(
                head.span,
                format!("the built-in predicate {name} cannot be a resource"),
            ));
        }
    }
    diagnostics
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
