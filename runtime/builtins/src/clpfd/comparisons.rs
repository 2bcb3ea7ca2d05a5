//! The six comparisons, as constraints and as truth values, and the connectives.

use super::expressions::{Reader, shifted};
use super::memory::{Field, integer};
use super::{Fd, Posted, Sum};
use tllp_solvers::finite::{Connective, Int, Relation, Word};
use tllp_store::Cell;

pub const CONNECTIVES: [(&str, Connective); 5] = [
    ("#\\/", Connective::OR),
    ("#/\\", Connective::AND),
    ("#==>", Connective::IMPLIES),
    ("#<==>", Connective::EQUIVALENT),
    ("#\\", Connective::XOR),
];

/// `left - right + margin`.
#[inline]
fn difference(fd: &mut Fd, reader: &mut Reader, sides: [Cell; 2], margin: i64) -> Posted<Sum> {
    let mut sum = Sum::from(Int::Small(margin));
    reader.add(fd, &mut sum, Int::ONE, sides[0])?;
    reader.add(fd, &mut sum, Int::Small(-1), sides[1])?;
    Ok(sum)
}

fn post(fd: &mut Fd, sides: [Cell; 2], margin: i64, relation: Relation) -> Posted {
    let sum = difference(fd, &mut Reader::default(), sides, margin)?;
    Ok(fd.solver.post_linear(sum, relation)?)
}

pub fn at_most(fd: &mut Fd, args: &[Cell]) -> Posted {
    post(fd, [args[0], args[1]], 0, Relation::AtMost)
}

pub fn less(fd: &mut Fd, args: &[Cell]) -> Posted {
    post(fd, [args[0], args[1]], 1, Relation::AtMost)
}

pub fn at_least(fd: &mut Fd, args: &[Cell]) -> Posted {
    at_most(fd, &[args[1], args[0]])
}

pub fn greater(fd: &mut Fd, args: &[Cell]) -> Posted {
    less(fd, &[args[1], args[0]])
}

pub fn unequal(fd: &mut Fd, args: &[Cell]) -> Posted {
    if let (Some((left, before)), Some((right, after))) = (shifted(args[0]), shifted(args[1]))
        && let (Some(x), Some(y)) = (fd.known(left), fd.known(right))
        && let Some(offset) = Int::Small(after - before).as_small().filter(|_| x != y)
    {
        fd.solver.post_apart(x, y, offset);
        return Ok(());
    }
    // `|E| ≠ c` is two disequalities, which need no variable for `E` and make holes.
    for (side, other) in [(args[0], args[1]), (args[1], args[0])] {
        if let Some(distance) = integer(other).filter(|it| it.sign() >= 0)
            && let Some(call) = side.as_compound().filter(|it| it.arity() == 1)
            && fd.store().atoms.text(call.name()) == "abs"
        {
            let inner = Reader::default().read(fd, call.arg(0))?;
            for constant in [&inner.constant + &distance, &inner.constant - &distance] {
                fd.solver.post_linear(Sum { constant, ..inner.clone() }, Relation::NotEqual)?;
            }
            return Ok(());
        }
    }
    post(fd, [args[0], args[1]], 0, Relation::NotEqual)
}

pub fn equal(fd: &mut Fd, args: &[Cell]) -> Posted {
    let is_new = |fd: &Fd, term: Cell| term.is_var() && fd.known(term.deref()).is_none();
    let (left, right) = if is_new(fd, args[0]) { (args[1], args[0]) } else { (args[0], args[1]) };
    let mut reader = Reader::default();
    let mut sum = reader.read(fd, left)?;
    if is_new(fd, right) {
        // It only names the other side.
        match (&sum.terms[..], &sum.constant) {
            ([], value) => {
                let value = fd.number(value);
                return fd.unify(right, value);
            }
            (&[(Int::Small(1), x)], Int::Small(0)) if x.owner() == Field::NONE && !x.is_fixed() => {
                return Ok(fd.adopt(right, x)?);
            }
            _ => {}
        }
    }
    reader.add(fd, &mut sum, Int::Small(-1), right)?;
    sum.simplify();
    match sum.as_difference() {
        Some((x, y, 0)) if y.owner() == Field::NONE => Ok(fd.solver.merge(x, y)?),
        Some((x, y, 0)) if x.owner() == Field::NONE => Ok(fd.solver.merge(y, x)?),
        Some((x, y, 0)) => fd.unify(x.owner().0, y.owner().0),
        _ => Ok(fd.solver.post_linear(sum, Relation::Equal)?),
    }
}

pub fn reify(fd: &mut Fd, args: &[Cell]) -> Posted {
    let comparison = args[0].as_compound().filter(|it| it.arity() == 2).and_then(|it| {
        let (forward, backward) = ([it.arg(0), it.arg(1)], [it.arg(1), it.arg(0)]);
        Some(match fd.store().atoms.text(it.name()) {
            "#=" => (forward, 0, Relation::Equal),
            "#\\=" => (forward, 0, Relation::NotEqual),
            "#=<" => (forward, 0, Relation::AtMost),
            "#<" => (forward, 1, Relation::AtMost),
            "#>=" => (backward, 0, Relation::AtMost),
            "#>" => (backward, 1, Relation::AtMost),
            _ => return None,
        })
    });
    let Some((sides, margin, relation)) = comparison else {
        return Err(fd.store().domain_error("clpfd_reifiable_expression", args[0]).into());
    };
    let mut reader = Reader { conditions: Some(Vec::new()) };
    let sum = difference(fd, &mut reader, sides, margin)?;
    // A comparison with a part that is not defined is false.
    let mut truth = fd.truth(args[1].deref())?;
    for defined in reader.conditions.into_iter().flatten() {
        let rest = fd.solver.boolean();
        fd.solver.post_connective(Connective::AND, [defined, rest, truth])?;
        truth = rest;
    }
    Ok(fd.solver.post_reified(sum, relation, Some(truth))?)
}

pub fn connect(fd: &mut Fd, args: &[Cell]) -> Posted {
    let name = args[0].as_atom().map(|name| fd.solver.heap.atoms.text(name));
    let Some(&(_, connective)) = CONNECTIVES.iter().find(|it| Some(it.0) == name) else {
        return Err(fd.store().domain_error("clpfd_reifiable_expression", args[0]).into());
    };
    let vars = [fd.truth(args[1])?, fd.truth(args[2].deref())?, fd.truth(args[3].deref())?];
    Ok(fd.solver.post_connective(connective, vars)?)
}

impl Fd<'_> {
    /// [`Self::variable`], in fewer steps for a new one that will be a truth value.
    fn truth(&mut self, term: Cell) -> Posted<super::Var> {
        if !term.is_var() || self.known(term).is_some() {
            return Ok(self.variable(term)?);
        }
        let truth = self.solver.boolean();
        self.adopt(term, truth)?;
        Ok(truth)
    }
}
