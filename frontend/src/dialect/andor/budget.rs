//! Time slices. Only recursion can run for long, so only recursive procedures spend fuel, and yield
//! when it is gone.
//!
//! What a step costs decides how far a process gets in one turn. Walking down an input is far
//! cheaper than anything else, so a consumer outruns its producer and their stream stays short.

use super::program::{Clause, Definition, Procedure, ProcedureId, Step};
use crate::Term;

/// The fuel of one turn.
pub const SLICE: i64 = 1 << 18;

/// What a group of mutually recursive procedures does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    /// It recurses on a part of an input.
    Consumes,
    /// It recurses more than once in a clause. Each yield leaves many goals behind, so it does few.
    Divides,
    /// It may make data out of nothing.
    Produces,
    /// It recurses through an OR-predicate. Other goals should soon get to prune its worlds.
    Searches,
}

#[derive(Clone, Copy)]
struct Budget {
    /// One member of its group.
    leader: ProcedureId,
    pace: Pace,
}

/// The budget of each procedure, if it is recursive.
#[derive(Default)]
pub struct Budgets(Vec<Option<Budget>>);

impl Budgets {
    /// Takes in the procedures that have been added, which older ones never call.
    pub fn extend(&mut self, procedures: &[Procedure]) {
        let first = self.0.len();
        self.0.resize(procedures.len(), None);
        let callees =
            |it: &Procedure| it.callees().iter().filter_map(|id| id.checked_sub(first)).collect();
        let graph: Vec<Vec<usize>> = procedures[first..].iter().map(callees).collect();
        for members in strong_components(&graph) {
            if matches!(members[..], [only] if !graph[only].contains(&only)) {
                continue;
            }
            let mut group: Vec<ProcedureId> = members.iter().map(|member| first + member).collect();
            group.sort_unstable();
            let budget = Budget { leader: group[0], pace: pace(&group, procedures) };
            group.iter().for_each(|&id| self.0[id] = Some(budget));
        }
    }

    /// The fuel that one step of a procedure takes, or `None` if it takes no fuel arguments.
    pub fn cost(&self, id: ProcedureId) -> Option<i64> {
        self.0[id].map(|budget| match budget.pace {
            Pace::Consumes => 1,
            Pace::Divides => 8,
            Pace::Produces => 64,
            Pace::Searches => 256,
        })
    }

    /// Whether a call spends its caller's fuel. Any other gets a slice of its own, so that helpers
    /// do not slow a consumer down.
    pub fn shares(&self, caller: ProcedureId, callee: ProcedureId) -> bool {
        self.0[caller].zip(self.0[callee]).is_some_and(|(caller, callee)| {
            caller.leader == callee.leader
                || caller.pace == Pace::Produces && callee.pace == Pace::Produces
        })
    }
}

fn pace(group: &[ProcedureId], procedures: &[Procedure]) -> Pace {
    let members = || group.iter().map(|&id| &procedures[id]);
    let clauses = || members().flat_map(Procedure::clauses);
    if members().any(|member| matches!(member.definition, Definition::Or(_))) {
        Pace::Searches
    } else if clauses().any(|it| recursions(it, group).flatten().any(|input| is_part(input, it))) {
        Pace::Consumes
    } else if clauses().any(|it| recursions(it, group).nth(1).is_some()) {
        Pace::Divides
    } else {
        Pace::Produces
    }
}

/// The inputs of each call that stays in the sorted `group`.
fn recursions<'c>(clause: &'c Clause, group: &[ProcedureId]) -> impl Iterator<Item = &'c [Term]> {
    clause
        .calls()
        .filter(|(callee, _)| group.binary_search(callee).is_ok())
        .map(|(_, inputs)| inputs)
}

/// Whether `term` is a variable that the guard has taken out of a larger term.
fn is_part(term: &Term, clause: &Clause) -> bool {
    clause
        .guard
        .iter()
        .any(|step| matches!(step, Step::Match { shape, .. } if shape.args().contains(term)))
}

/// The strongly connected components of a graph, by Kosaraju's two searches.
fn strong_components(graph: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); graph.len()];
    for (from, successors) in graph.iter().enumerate() {
        successors.iter().for_each(|&to| reversed[to].push(from));
    }
    let mut seen = vec![false; graph.len()];
    let order: Vec<usize> =
        (0..graph.len()).flat_map(|node| postorder(graph, node, &mut seen)).collect();
    seen.fill(false);
    let components = order.into_iter().rev().map(|node| postorder(&reversed, node, &mut seen));
    components.filter(|members| !members.is_empty()).collect()
}

/// The nodes not yet `seen` that `start` reaches, each after its successors.
fn postorder(graph: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut order, mut pending) = (Vec::new(), vec![(start, false)]);
    while let Some((node, leaving)) = pending.pop() {
        if leaving {
            order.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            pending.push((node, true));
            pending.extend(graph[node].iter().map(|&next| (next, false)));
        }
    }
    order
}
