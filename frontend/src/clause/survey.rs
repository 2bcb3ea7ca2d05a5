//! Everything that a body calls and adds, also inside the usual meta-predicates and rule resources.

use super::{Goal, GoalError, Resource, Scope, binder, split};
use crate::{Atom, Atoms, Term};

pub enum Found<'a, 't> {
    /// A call, in a module.
    Call(Atom, &'t Term),
    /// A resource that is added, in a module.
    Resource(Atom, &'a Resource<&'t Term>),
    Error(GoalError<'t>),
}

/// The arguments of a system predicate that are bodies.
fn body_arguments<'t>(name: &str, args: &'t [Term]) -> Vec<&'t Term> {
    let positions: &[usize] = match (name, args.len()) {
        ("call" | "\\+" | "not" | "once" | "ignore" | "time" | "initialization", 1) => &[0],
        ("forall" | "call_cleanup", 2) => &[0, 1],
        ("^" | "limit" | "freeze" | "when", 2)
        | ("findall", 3 | 4)
        | ("bagof" | "setof" | "aggregate_all", 3) => &[1],
        ("catch", 3) => &[0, 2],
        ("setup_call_cleanup", 3) => &[0, 1, 2],
        ("forall" | "exists", 1) => {
            return binder(&args[0]).map(|(_, goal)| goal).into_iter().collect();
        }
        ("assert" | "asserta" | "assertz", 1) => return split(&args[0]).1.into_iter().collect(),
        _ => &[],
    };
    positions.iter().map(|&position| &args[position]).collect()
}

/// Reports what `body` holds. A number as an inner goal is left for run time, as ISO has it.
pub fn survey<'t>(
    body: &'t Term,
    module: Atom,
    atoms: &Atoms,
    scope: &dyn Scope,
    visit: &mut dyn FnMut(Found<'_, 't>),
) {
    let mut pending = vec![(body, module)];
    while let Some((term, module)) = pending.pop() {
        let goal = match Goal::parse(term, module, scope) {
            Ok(goal) => goal,
            Err(GoalError::NotCallable(_)) if !std::ptr::eq(term, body) => continue,
            Err(error) => {
                visit(Found::Error(error));
                continue;
            }
        };
        for goal in goal.descendants() {
            match *goal {
                Goal::Call(module, call) => {
                    visit(Found::Call(module, call));
                    let own = |&(name, args): &(Atom, &[Term])| {
                        !scope.redefines(module, name, args.len())
                    };
                    let inner = call
                        .callable()
                        .filter(own)
                        .map(|(name, args)| body_arguments(atoms.text(name), args));
                    pending.extend(inner.into_iter().flatten().map(|term| (term, module)));
                }
                Goal::Assume { module, resources: Some(ref resources), .. } => {
                    resources.iter().for_each(|resource| visit(Found::Resource(module, resource)));
                    let clauses = resources.iter().flat_map(|resource| &resource.clauses);
                    pending.extend(
                        clauses
                            .flat_map(|clause| &clause.conditions)
                            .map(|condition| (condition.0, module)),
                    );
                }
                _ => {}
            }
        }
    }
}
