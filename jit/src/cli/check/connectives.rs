//! Connectives that do not mean what they seem to.

use super::outline::Outline;
use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, clause, names};
use tllp_ir::Program;
use tllp_runtime::loader::Transcript;
use tllp_store::Functor;

pub const LASTING: Functor = Functor::new(names::ALWAYS, 1);

/// The first clause of each connective that the program also has as a goal.
pub fn redefined(outline: &Outline, transcript: &Transcript, machine: &Machine) -> Vec<Diagnostic> {
    let is_surprising = |Functor { name, arity }| {
        // Plain Prolog often has a `top` or an `erase` of its own.
        clause::is_connective(name, arity as usize) && (arity > 0 || !outline.scopes.is_empty())
    };
    let mut uses = FxHashMap::default();
    for (pred, goal) in outline.calls().filter(|it| is_surprising(machine.program[it.0].functor)) {
        uses.entry(pred).or_insert(goal.span);
    }
    let warnings = transcript.statements.iter().filter_map(|statement| {
        let pred = statement.pred?;
        let (goal, head) = (uses.remove(&pred)?, clause::split(&statement.term).0);
        let message = format!("this clause redefines the connective {}", machine.pred_name(pred));
        let warning = Diagnostic::warning(head.span, message)
            .with_label(goal, "so this goal calls the clause")
            .with_help(
                "a clause has one plain head; a choice or a rule of resources stands before `-<>`",
            );
        Some(warning)
    });
    warnings.collect()
}

pub fn lasting_goals(outline: &Outline, machine: &Machine) -> Vec<Diagnostic> {
    let misplaced = outline.calls().filter(|&(pred, _)| {
        machine.program[pred].functor == LASTING && !machine.program[pred].is_defined()
    });
    let warnings = misplaced.map(|(_, goal)| {
        Diagnostic::warning(goal.span, "`#` marks a resource, but this is a goal")
            .with_help("`-<>` binds tighter than the comma: write `(# a, b) -<> Goal`")
    });
    warnings.collect()
}

/// Each `@(A, B)` whose A is no arithmetic.
pub fn tick_counts(outline: &Outline, machine: &Machine) -> Vec<Diagnostic> {
    let uncountable = outline.tick_counts.iter().filter(|count| {
        count.callable().is_some_and(|(name, args)| {
            machine.evaluable(machine.store.compat, name, args.len()).is_none()
        })
    });
    let warnings = uncountable.map(|count| {
        Diagnostic::warning(count.span, "this is no number of ticks").with_help(
            "`@(N, X)` is X after N ticks; for two things a tick later, write `@ (a, b)`",
        )
    });
    warnings.collect()
}
