//! The steps of labelling. The library makes the choice points.

use super::{Fd, Field, Posted, Var};
use std::cmp::Reverse;
use tllp_engine::Machine;
use tllp_solvers::finite::{Int, Word};
use tllp_store::{Cell, Result};

pub fn assign(fd: &mut Fd, args: &[Cell]) -> Posted {
    let x = fd.variable(args[0])?;
    Ok(fd.solver.assign(x, &Int::of(Field(args[1])))?)
}

pub fn exclude(fd: &mut Fd, args: &[Cell]) -> Posted {
    let x = fd.variable(args[0])?;
    Ok(fd.solver.exclude(x, &Int::of(Field(args[1])))?)
}

/// Of equally good variables, it takes the leftmost.
pub fn select(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let fd = Fd::new(m);
    let open = args[1].elements().filter_map(|term| fd.known(term));
    let chosen = match args[0].as_atom().map(|name| fd.solver.heap.atoms.text(name)) {
        Some("ff") => first_fail(open),
        Some("ffc") => {
            let open: Vec<Var> = open.collect();
            let fewest = first_fail(open.iter().copied()).map(Var::size);
            let tied = open.into_iter().filter(|x| Some(x.size()) == fewest);
            tied.min_by_key(|x| Reverse(x.degree()))
        }
        Some("min") => open.min_by_key(|x| x.low()),
        _ => open.min_by_key(|x| Reverse(x.high())),
    };
    Ok(chosen.map(|x| x.owner().0))
}

fn first_fail(open: impl Iterator<Item = Var>) -> Option<Var> {
    let (mut best, mut fewest) = (None, Int::Sup);
    for x in open {
        let size = x.size();
        if size == Int::Small(2) {
            return Some(x);
        }
        if size < fewest {
            (best, fewest) = (Some(x), size);
        }
    }
    best
}

/// The lower bound of a variable or an integer for `side` 0, and the upper one for 1.
#[inline]
pub fn bound(m: &mut Machine, term: Cell, side: usize) -> Result<Option<Cell>> {
    let mut fd = Fd::new(m);
    Ok(Some(match fd.known(term).map(|x| x.bound_words()[side]) {
        Some(bound) if bound != Field::NONE => bound.0,
        _ if term.is_var() => fd.number(&[Int::Inf, Int::Sup][side]),
        _ => fd.integer(term).map(|_| term)?,
    }))
}

pub fn degree(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let degree = Fd::new(m).known(args[0]).map_or(0, Var::degree);
    Ok(Some(Cell::int(degree as i64)))
}
