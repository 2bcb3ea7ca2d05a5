//! Source predicates and queries to procedures.

use super::body::Body;
use super::declare::{Mode, Predicate, Signatures, SourceClause, with_mode};
use super::guard::{Guard, primitive};
use super::program::{Clause, Definition, Procedure, ProcedureId, Step};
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
        let subject = format!("a clause of {}", procedures[predicate.id].name);
        let mut scope = Scope::new(cx, &source.read.variables, subject, Some(source.head.span));
        check_form(source, predicate, &mut scope);
        clauses.push(clause(source, modes, Body::new(&mut scope, signatures, procedures)));
    }
    // If at most one clause can match, there is nothing to branch on.
    procedures[predicate.id].definition = if predicate.is_or && !are_exclusive(&clauses) {
        Definition::Or(arms(predicate.id, clauses, procedures))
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

/// Whether the clauses start by matching the same input against different functors or integers.
fn are_exclusive(clauses: &[Clause]) -> bool {
    let (mut positions, mut keys) = (FxHashSet::default(), FxHashSet::default());
    let distinct = clauses.iter().all(|clause| {
        let Some(Step::Match { var, shape }) = clause.guard.first() else { return false };
        positions.insert(clause.inputs.iter().position(|input| input == var));
        match (&shape.kind, shape.callable()) {
            (&Kind::Int(value), _) => keys.insert((None, value)),
            (_, Some((name, args))) => keys.insert((Some(name), args.len() as i64)),
            _ => false,
        }
    });
    clauses.len() == 1 || distinct && positions.len() == 1
}

/// Makes each clause of an OR-predicate an AND-predicate.
fn arms(
    id: ProcedureId,
    clauses: Vec<Clause>,
    procedures: &mut Vec<Procedure>,
) -> Vec<ProcedureId> {
    let first = procedures.len();
    for (clause, number) in clauses.into_iter().zip(1..) {
        let whole = &procedures[id];
        procedures.push(Procedure {
            name: format!("{} clause {number}", whole.name),
            shown: whole.shown.clone(),
            inputs: whole.inputs.clone(),
            outputs: whole.outputs.clone(),
            definition: Definition::And(vec![clause]),
        });
    }
    (first..procedures.len()).collect()
}
