//! The linear constraints that are frequent enough for propagators of their own.
//!
//! | Kind | Arguments | Meaning |
//! |---|---|---|
//! | `Apart` | `x, y, c` | `x ≠ y + c` |
//! | `Offset` | `x, y, c` | `x = y + c`, with their holes |
//! | `Equals` | `x, b, c, t` | `x = c` exactly if `b = t` |

use super::{Relation, Sum};
use crate::finite::agenda::Event;
use crate::finite::bits::{MAX_BIT_SET, WINDOW};
use crate::finite::propagator::{Kind, Propagator, Status};
use crate::finite::{Int, Outcome, Solver, Var, Word};
use smallvec::smallvec;

impl<W: Word> Solver<'_, W> {
    /// The two variables are not the same, and neither is fixed. The offset is small.
    pub fn post_apart(&mut self, x: Var<W>, y: Var<W>, offset: i64) {
        let p = Propagator::of(self.heap, Kind::Apart, [x.0, y.0, W::small(offset)]);
        self.watch(p, x, Event::Value);
        self.watch(p, y, Event::Value);
    }

    /// Runs when `fixed` has got its value.
    #[inline(always)]
    pub(in crate::finite) fn keep_apart(
        &mut self,
        p: Propagator<W>,
        fixed: Var<W>,
        value: W,
    ) -> Outcome {
        let (x, y, offset) = (p.var(0), p.var(1), p.int(2));
        let (other, offset) = if fixed == x { (y, -offset) } else { (x, offset) };
        if value.is_small() {
            self.remove(other, value.value() + offset)
        } else {
            self.exclude(other, &Int::of(value).plus(offset))
        }
    }

    pub(super) fn post_offset(&mut self, x: Var<W>, y: Var<W>, offset: i64) {
        let p = Propagator::of(self.heap, Kind::Offset, [x.0, y.0, W::small(offset)]);
        self.watch(p, x, Event::Domain);
        self.watch(p, y, Event::Domain);
        self.schedule(p);
    }

    pub(in crate::finite) fn offset(&mut self, p: Propagator<W>) -> Outcome<Status> {
        let (x, y, offset) = (p.var(0), p.var(1), p.int(2));
        let has_holes = x.has_holes() || y.has_holes();
        if !x.is_small() || !y.is_small() || has_holes && x.max() - x.min() >= MAX_BIT_SET {
            self.restrict(x, &y.domain().shifted(offset))?;
            self.restrict(y, &x.domain().shifted(-offset))?;
            return Ok(Status::entailed_if(x.is_fixed()));
        }
        self.set_min(x, y.min() + offset)?;
        self.set_max(x, y.max() + offset)?;
        self.set_min(y, x.min() - offset)?;
        self.set_max(y, x.max() - offset)?;
        let mut from = x.min();
        while has_holes && from <= x.max().max(y.max() + offset) {
            let differences = x.window(from) ^ y.window(from - offset);
            if differences != 0 {
                self.remove_bits(x, from, differences)?;
                self.remove_bits(y, from - offset, differences)?;
            }
            from += WINDOW;
        }
        Ok(Status::Stable)
    }

    pub(super) fn post_equals(&mut self, x: Var<W>, value: i64, when: bool, truth: Var<W>) {
        let arguments = [x.0, truth.0, W::small(value), W::small(when.into())];
        let p = Propagator::of(self.heap, Kind::Equals, arguments);
        self.watch(p, x, Event::Domain);
        self.watch(p, truth, Event::Value);
        self.schedule(p);
    }

    #[inline(always)]
    pub(in crate::finite) fn equals(&mut self, p: Propagator<W>) -> Outcome<Status> {
        let (x, truth, value, when) = (p.var(0), p.var(1), p.int(2), p.int(3));
        if truth.min() != truth.max() {
            let is_possible = if x.is_small() { x.has(value) } else { x.contains(&value.into()) };
            if is_possible && !x.is_fixed() {
                return Ok(Status::Stable);
            }
            self.set_value(truth, if is_possible { when } else { 1 - when })?;
        } else if truth.min() == when {
            self.assign(x, &value.into())?;
        } else {
            self.remove(x, value)?;
        }
        Ok(Status::Entailed)
    }
}

impl<W: Word> Propagator<W> {
    /// Whether one side of a disequality is fixed, and the other has lost that value.
    #[inline(always)]
    pub(in crate::finite) fn is_apart_for_good(self) -> bool {
        let (x, y, offset) = (self.var(0), self.var(1), self.int(2));
        x.is_fixed() && !y.contains(&x.low().plus(-offset))
            || y.is_fixed() && !x.contains(&y.low().plus(offset))
    }

    pub(super) fn difference(self) -> Sum<W> {
        let terms = smallvec![(Int::ONE, self.var(0)), (Int::Small(-1), self.var(1))];
        Sum { terms, constant: (-self.int(2)).into() }
    }

    pub(super) fn equality(self) -> (Sum<W>, Relation, Option<Var<W>>) {
        let sum = Sum { constant: (-self.int(2)).into(), ..self.var(0).into() };
        let relation = if self.int(3) == 1 { Relation::Equal } else { Relation::NotEqual };
        (sum, relation, Some(self.var(1)))
    }
}
