//! Truth values, which are the integers 0 and 1: the connectives, and membership as a truth value.

use super::agenda::Event;
use super::propagator::{Kind, Propagator, Status};
use super::{Constraint, Domain, Int, Outcome, Solver, Span, Var, Word, require};

/// A function of two truth values, as its truth table: bit `2 * x + y` is its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Connective(u8);

impl Connective {
    pub const AND: Self = Self(0b1000);
    pub const OR: Self = Self(0b1110);
    pub const XOR: Self = Self(0b0110);
    pub const IMPLIES: Self = Self(0b1011);
    pub const EQUIVALENT: Self = Self(0b1001);
}

impl<W: Word> Solver<'_, W> {
    pub fn make_boolean(&mut self, x: Var<W>) -> Outcome {
        self.confine(x, &Span::new(0, 1))
    }

    /// A truth value of the solver's own.
    pub fn boolean(&mut self) -> Var<W> {
        Var::new(self.heap, W::NONE, W::small(0), W::small(1))
    }

    /// The arguments are the table, the two operands and the result.
    pub fn post_connective(&mut self, connective: Connective, vars: [Var<W>; 3]) -> Outcome {
        vars.into_iter().try_for_each(|x| self.make_boolean(x))?;
        let arguments = [W::small(connective.0.into()), vars[0].0, vars[1].0, vars[2].0];
        let p = Propagator::of(self.heap, Kind::Connective, arguments);
        vars.into_iter().for_each(|x| self.watch(p, x, Event::Value));
        self.schedule(p);
        Ok(())
    }

    pub(super) fn connective(&mut self, p: Propagator<W>) -> Outcome<Status> {
        // For each of the three, the rows of the table in which it is 1.
        let columns = [(p.var(1), 0b1100), (p.var(2), 0b1010), (p.var(3), p.int(0))];
        let mut rows: i64 = 0b1111;
        for (x, ones) in columns.into_iter().filter(|column| column.0.is_fixed()) {
            rows &= if x.min() == 1 { ones } else { !ones };
        }
        require(rows != 0)?;
        let mut combinations = 1;
        for (x, ones) in columns {
            if rows & ones == 0 || rows & !ones == 0 {
                self.set_value(x, i64::from(rows & ones != 0))?;
            } else {
                combinations *= 2;
            }
        }
        // If a variable is there twice, fixing it for one place has fixed it for the other.
        let open = columns.iter().filter(|column| !column.0.is_fixed()).count();
        if combinations != 1 << open {
            return Ok(Status::Again);
        }
        Ok(Status::entailed_if(rows.count_ones() == combinations))
    }

    /// The arguments are the variable, the truth value, and the bounds of each span of the domain.
    pub fn post_member(&mut self, x: Var<W>, domain: &Domain, truth: Var<W>) -> Outcome {
        self.make_boolean(truth)?;
        let bounds = domain.spans().iter().flat_map(|span| [&span.low, &span.high]);
        let bounds: Vec<W> = bounds.map(|bound| bound.word(self.heap)).collect();
        let p = Propagator::new(self.heap, Kind::Member, [x.0, truth.0].into_iter().chain(bounds));
        self.watch(p, x, Event::Domain);
        self.watch(p, truth, Event::Value);
        self.schedule(p);
        Ok(())
    }

    pub(super) fn member(&mut self, p: Propagator<W>) -> Outcome<Status> {
        let (x, truth, domain) = (p.var(0), p.var(1), p.members());
        if truth.is_fixed() {
            self.restrict(x, &if truth.min() == 1 { domain } else { domain.complement() })?;
            return Ok(Status::Entailed);
        }
        let own = x.domain();
        let common = own.intersection(&domain);
        if !common.is_empty() && common != own {
            return Ok(Status::Stable);
        }
        self.set_value(truth, i64::from(common == own))?;
        Ok(Status::Entailed)
    }
}

impl<W: Word> Propagator<W> {
    fn members(self) -> Domain {
        let span = |at| Span::new(Int::read(self.arg(at), Int::Inf), Int::of(self.arg(at + 1)));
        (2..self.arity()).step_by(2).map(span).collect()
    }

    pub(super) fn describe_member(self) -> Constraint<W> {
        Constraint::Member { var: self.var(0), domain: self.members(), truth: self.var(1) }
    }

    pub(super) fn describe_connective(self) -> Constraint<W> {
        Constraint::Connective {
            connective: Connective(self.int(0) as u8),
            operands: [self.var(1), self.var(2)],
            truth: self.var(3),
        }
    }
}
