//! The global constraints that have propagators. Each is given the goal that called it, and keeps that
//! for answers to show.

use super::{Fd, Field, Posted};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use tllp_frontend::names;
use tllp_solvers::finite::{Failure, Task, Word};
use tllp_store::Cell;

fn arg(goal: Cell, index: usize) -> Cell {
    goal.field(index).deref()
}

pub fn all_different(fd: &mut Fd, args: &[Cell]) -> Posted {
    let vars = fd.variables(arg(args[0], 0))?;
    Ok(fd.solver.post_all_different(Field(args[0]), &vars)?)
}

pub fn all_distinct(fd: &mut Fd, args: &[Cell]) -> Posted {
    let vars = fd.variables(arg(args[0], 0))?;
    Ok(fd.solver.post_all_distinct(Field(args[0]), &vars)?)
}

pub fn circuit(fd: &mut Fd, args: &[Cell]) -> Posted {
    let vars = fd.variables(arg(args[0], 0))?;
    Ok(fd.solver.post_circuit(Field(args[0]), &vars)?)
}

pub fn element(fd: &mut Fd, args: &[Cell]) -> Posted {
    let goal = args[0];
    let (index, items) = (fd.variable(arg(goal, 0))?, fd.variables(arg(goal, 1))?);
    let value = fd.variable(arg(goal, 2))?;
    Ok(fd.solver.post_element(Field(goal), index, &items, value)?)
}

pub fn tuples_in(fd: &mut Fd, args: &[Cell]) -> Posted {
    let (tuples, relation) = (fd.store().expect_list(arg(args[0], 0))?, arg(args[0], 1));
    let rows = fd.store().expect_list(relation)?.into_iter();
    let rows: Vec<Vec<Cell>> =
        rows.map(|row| fd.store().expect_list(row)).collect::<Result<_, _>>()?;
    rows.iter().flatten().try_for_each(|&value| fd.integer(value).map(drop))?;
    // Tuples of one length share a table.
    let mut tables = FxHashMap::default();
    for tuple in tuples {
        let vars = fd.variables(tuple)?;
        let mut fitting = rows.iter().filter(|row| row.len() == vars.len()).peekable();
        fitting.peek().ok_or(Failure::Inconsistent)?;
        if vars.is_empty() {
            continue;
        }
        let table = match tables.entry(vars.len()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let cells: Vec<Field> = fitting.flatten().map(|&value| Field(value)).collect();
                fd.store().reserve(cells.len())?;
                *new.insert(Field::node(fd.store(), &cells))
            }
        };
        fd.store().reserve(rows.len())?;
        let alone = fd.store().list(&[tuple]);
        let source = fd.store().structure("tuples_in", &[alone, relation]);
        fd.solver.post_table(Field(source), &vars, table);
    }
    Ok(())
}

pub fn cardinality(fd: &mut Fd, args: &[Cell]) -> Posted {
    let (vars, pairs) = (fd.variables(arg(args[0], 0))?, arg(args[0], 1));
    let mut counts = Vec::new();
    for pair in fd.store().expect_list(pairs)? {
        let [key, count] = match pair.args_of(names::MINUS) {
            Some(parts) => parts,
            None if pair.is_var() => return Err(fd.store().instantiation_error().into()),
            None => return Err(fd.store().domain_error("gcc_pair", pair).into()),
        };
        counts.push((fd.integer(key)?, fd.variable(count)?));
    }
    counts.sort_by(|a, b| a.0.cmp(&b.0));
    if counts.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err(fd.store().domain_error("gcc_unique_key_pairs", pairs).into());
    }
    Ok(fd.solver.post_cardinality(Field(args[0]), &vars, &counts)?)
}

/// The library has made the options `[limit(Limit)]`.
pub fn cumulative(fd: &mut Fd, args: &[Cell]) -> Posted {
    let (name, mut tasks) = (fd.store().intern("task"), Vec::new());
    for task in fd.store().expect_list(arg(args[0], 0))? {
        let parts: [Cell; 5] =
            task.args_of(name).ok_or_else(|| fd.store().expected("task", task))?;
        let [start, duration, end, usage] = [0, 1, 2, 3].map(|at| fd.variable(parts[at].deref()));
        tasks.push(Task { start: start?, duration: duration?, end: end?, usage: usage? });
    }
    let option = arg(args[0], 1).elements().next().ok_or(Failure::Inconsistent)?;
    let limit = fd.integer(arg(option, 0))?;
    let limit = fd.solver.constant(&limit);
    Ok(fd.solver.post_cumulative(Field(args[0]), &tasks, limit)?)
}
