//! Source predicates and queries to procedures.

use super::body::Body;
use super::declare::{Mode, Predicate, Signatures, SourceClause, indicator, with_mode};
use super::guard::{Guard, primitive};
use super::program::{Clause, Definition, Goal, GoalKind, Need, Procedure, ProcedureId, Step};
use super::scope::{Scope, occurrences};
use crate::dialect::Context;
use crate::dialect::build::operands;
use crate::{Diagnostic, Kind, ReadTerm, Term, VarId, names};
use rustc_hash::FxHashSet;

/// Fills in the procedure that was reserved for `predicate`.
pub fn predicate(
    predicate: &Predicate,
    signatures: &Signatures,
    procedures: &mut Vec<Procedure>,
    cx: &mut Context,
) {
    let modes = &signatures[&predicate.key].modes;
    let mut clauses = Vec::new();
    for source in &predicate.clauses {
        let subject = format!("a clause of {}", indicator(predicate.key, cx.atoms));
        let mut scope = Scope::new(cx, &source.read.variables, subject, Some(source.head.span));
        check_form(source, predicate, &mut scope);
        clauses.push(clause(source, modes, Body::new(&mut scope, signatures, procedures)));
    }
    let id = predicate.id;
    let subject = common_subject(&clauses);
    // If at most one clause can match, there is nothing to branch on.
    let is_search = clauses.len() > 1 && !(subject.is_some() && are_exclusive(&clauses));
    procedures[id].definition = if predicate.is_or && is_search {
        search(id, clauses, subject, procedures)
    } else {
        Definition::And(clauses)
    };
}

/// Adds a procedure whose body is the query, and whose outputs are `answers`.
pub fn query(
    query: &ReadTerm,
    answers: &[VarId],
    signatures: &Signatures,
    procedures: &mut Vec<Procedure>,
    cx: &mut Context,
) -> ProcedureId {
    let mut scope = Scope::new(cx, &query.variables, "the query".into(), None);
    let mut body = Body::new(&mut scope, signatures, procedures);
    body.conjunction(&query.term);
    let clause = body.finish(query.term.span, Vec::new(), answers.to_vec(), Vec::new());
    procedures.push(Procedure {
        name: format!("query {}", procedures.len()),
        shown: Term::atom(names::QUERY, query.term.span),
        inputs: Vec::new(),
        outputs: answers.to_vec(),
        definition: Definition::And(vec![clause]),
    });
    procedures.len() - 1
}

fn clause(source: &SourceClause, modes: &[Mode], mut body: Body) -> Clause {
    let arguments = |mode| with_mode(mode, modes, source.head.args());
    let mut guard = Guard::default();
    let inputs = guard.head(arguments(Mode::Input), body.scope);
    let unread = arguments(Mode::Output).filter_map(Term::as_var);
    let unread: Vec<VarId> = unread.filter(|var| !guard.known.contains_key(var)).collect();
    let mut otherwise = source.otherwise.is_some();
    for test in source.guard.map_or_else(Vec::new, |guard| operands(guard, names::COMMA)) {
        if test.kind == Kind::Atom(names::OTHERWISE) {
            otherwise = true;
        } else if let Some((var, span)) = occurrences(test).find(|(var, _)| unread.contains(var)) {
            let problem = format!("the guard uses the output variable `{}`", body.scope.name(var));
            body.scope.report(body.scope.mode_error(span, problem));
        } else if let Err(error) = guard.test(test, body.scope) {
            body.scope.report(error);
        }
    }
    body.scope.add_inputs(guard.known);
    let outputs = body.head_outputs(arguments(Mode::Output));
    if let Some(goals) = source.body {
        body.conjunction(goals);
    }
    Clause { otherwise, ..body.finish(source.read.term.span, inputs, outputs, guard.steps) }
}

/// Reports a commit where there can be none, and one that was probably forgotten.
fn check_form(source: &SourceClause, predicate: &Predicate, scope: &mut Scope) {
    if predicate.is_or {
        if let Some(span) = source.guard.map(|guard| guard.span).or(source.otherwise) {
            let message = "a clause of an OR-predicate has no guard and no `otherwise`";
            let help = "put the tests in the body: the world fails if they do";
            scope.report(Diagnostic::error(span, message).with_help(help));
        }
    } else if let (None, Some(body), [.., _, last]) =
        (source.guard, source.body, &predicate.clauses[..])
        && let Some(first) = operands(body, names::COMMA).first()
        && !matches!(first.callable(), Some((names::UNIFY, _) | (_, [])))
        && primitive(first, scope.cx.atoms).is_some()
        && !std::ptr::eq(last, source)
    {
        let message = "this test runs after the commit: if it fails, no other clause is tried";
        let help = "end the guard with `|`, or declare an `or_predicate`";
        scope.report(Diagnostic::warning(first.span, message).with_help(help));
    }
}

/// The input that every clause starts by matching, if there is one.
fn common_subject(clauses: &[Clause]) -> Option<usize> {
    let mut subjects = clauses.iter().map(|clause| match clause.guard.first()? {
        Step::Match { var, .. } => clause.inputs.iter().position(|input| input == var),
        _ => None,
    });
    let first = subjects.next()??;
    subjects.all(|subject| subject == Some(first)).then_some(first)
}

/// Whether the clauses start by matching different functors or integers.
fn are_exclusive(clauses: &[Clause]) -> bool {
    let mut keys = FxHashSet::default();
    clauses.iter().all(|clause| {
        let Some(Step::Match { shape, .. }) = clause.guard.first() else { return false };
        match (&shape.kind, shape.callable()) {
            (&Kind::Int(value), _) => keys.insert((None, value)),
            (_, Some((name, args))) => keys.insert((Some(name), args.len() as i64)),
            _ => false,
        }
    })
}

/// An OR-predicate, with an AND-predicate for each clause. If they would all wait for one input, it
/// waits before it branches: otherwise searches that feed each other would double their waiting
/// goals at every step.
fn search(
    id: ProcedureId,
    clauses: Vec<Clause>,
    subject: Option<usize>,
    procedures: &mut Vec<Procedure>,
) -> Definition {
    let arm =
        |(clause, n)| part(id, &format!("clause {n}"), Definition::And(vec![clause]), procedures);
    let branch = Definition::Or(clauses.into_iter().zip(1..).map(arm).collect());
    let Some(subject) = subject else { return branch };
    let callee = part(id, "branch", branch, procedures);
    let Procedure { shown, inputs, outputs, .. } = &procedures[id];
    let (span, var) = (shown.span, inputs[subject]);
    let goal = Term::apply(names::NONVAR, vec![Term::var(var, span)], span);
    let arguments = inputs.iter().map(|&input| Term::var(input, span)).collect();
    let kind = GoalKind::Call { callee, inputs: arguments, outputs: outputs.clone() };
    Definition::And(vec![Clause {
        span,
        variables: inputs.len() + outputs.len(),
        otherwise: false,
        inputs: inputs.clone(),
        outputs: outputs.clone(),
        guard: vec![Step::Test { goal, reads: vec![var], need: Need::Outermost }],
        body: vec![Goal { span, kind }],
    }])
}

/// Adds a procedure with the arguments of `whole`.
fn part(
    whole: ProcedureId,
    suffix: &str,
    definition: Definition,
    procedures: &mut Vec<Procedure>,
) -> ProcedureId {
    let Procedure { name, shown, inputs, outputs, .. } = &procedures[whole];
    let (name, shown) = (format!("{name} {suffix}"), shown.clone());
    procedures.push(Procedure {
        name,
        shown,
        inputs: inputs.clone(),
        outputs: outputs.clone(),
        definition,
    });
    procedures.len() - 1
}
