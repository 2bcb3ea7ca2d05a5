//! Forgetting constraints that have been solved.
//!
//! A *group* is the variables from some number on, with the constraints that were sent since the first of
//! them. It starts at a choice point of the solver. If its constraints mention no older variable, and all its
//! variables have been bound, the solver can go back to that choice point and nobody can tell.
//!
//! The groups are a list in a slot, newest first. Only those that are newer than the engine's newest choice
//! point are touched, since that choice point may lead back to a time when the others were unsolved.

use super::interface;
use super::variables::{Constraints, Record, State, count, state};
use tllp_engine::Machine;
use tllp_solvers::linear::{Constraint, Var};
use tllp_store::Cell;

/// A new group starts only after this many variables, since each costs the solver a choice point.
const GROUP_SIZE: usize = 32;

#[derive(Clone, Copy)]
struct Group {
    /// The number of its first variable.
    first: usize,
    /// The solver's depth before it, and how many values the solver had found.
    depth: usize,
    fixed: usize,
    older: Cell,
}

fn newest(m: &mut Machine) -> Option<Group> {
    let slot = state(m).groups;
    let term =
        m.store.slot(slot).as_compound().filter(|&term| m.store.is_newer_than_choice(term))?;
    let [first, depth, fixed] = [0, 1, 2].map(|index| count(term.arg(index)));
    Some(Group { first, depth, fixed, older: term.arg(3) })
}

/// Notes a constraint that is about to be sent. Says whether it starts a group.
pub fn admit(m: &mut Machine, constraint: &Constraint) -> bool {
    let State { groups, vars, sent_vars, delivered, v, .. } = state(m);
    let first = count(m.store.slot(sent_vars));
    m.store.set_slot(sent_vars, m.store.slot(vars));
    let oldest = constraint.expr.vars().map(|var| var.index()).min().unwrap_or(first);
    while let Some(group) = newest(m).filter(|group| oldest < group.first) {
        m.store.set_slot(groups, group.older);
    }
    let since = newest(m).map_or(0, |group| group.first);
    let fixed = count(m.store.slot(delivered));
    let starts = oldest >= first && first >= since + GROUP_SIZE && interface(m).is_settled(fixed);
    if starts {
        let [first, depth, fixed] =
            [first, interface(m).depth(), fixed].map(|it| Cell::int(it as i64));
        let group = m.store.compound(v, &[first, depth, fixed, m.store.slot(groups)]);
        m.store.set_slot(groups, group);
    }
    starts
}

/// Has the solver forget the newest group, if that is solved.
pub fn forget_solved(m: &mut Machine) {
    let Some(group) = newest(m) else { return };
    let State { groups, vars, sent_vars, delivered, depth, .. } = state(m);
    let [made, fixed] = [vars, delivered].map(|slot| count(m.store.slot(slot)));
    // The variable that was unsolved the last time is the likeliest to be so now.
    let start = m.extension::<Constraints>().unsolved.clamp(group.first, made);
    let is_unsolved = |&number: &usize| {
        Record::named(m, Var(number as u32)).is_none_or(|record| !record.is_solved())
    };
    if let Some(number) = (start..made).chain(group.first..start).find(is_unsolved) {
        m.extension::<Constraints>().unsolved = number;
    } else if interface(m).is_settled(fixed) {
        let restored = [
            (vars, group.first),
            (sent_vars, group.first),
            (delivered, group.fixed),
            (depth, group.depth),
        ];
        restored
            .into_iter()
            .for_each(|(slot, number)| m.store.set_slot(slot, Cell::int(number as i64)));
        m.store.set_slot(groups, group.older);
    }
}
