//! The standard order of terms.

use super::{Cell, Revisits, Tag, View};
use crate::{Number, Store};
use std::cmp::Ordering;
use tllp_frontend::{Atom, Compat, names};

/// How many pairs of compounds are compared by recursion before an explicit stack takes over.
const RECURSION_FUEL: u32 = 256;

impl Store {
    /// Variables, then numbers by value, then strings, then atoms, then compounds by arity, name and arguments.
    #[inline]
    pub fn compare(&self, left: Cell, right: Cell) -> Ordering {
        self.compare_within(left, right, &mut { RECURSION_FUEL })
    }

    /// `==/2`.
    #[inline]
    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        let (left, right) = (left.deref(), right.deref());
        left == right
            || left.tag() == right.tag()
                && !left.is_immediate()
                && self.compare(left, right).is_eq()
    }

    fn compare_small(&self, mut left: Cell, mut right: Cell, fuel: &mut u32) -> Ordering {
        loop {
            (left, right) = (left.deref(), right.deref());
            let last = match (left.tag(), right.tag()) {
                _ if left == right => return Ordering::Equal,
                (Tag::Int, Tag::Int) => return left.int_value().cmp(&right.int_value()),
                (Tag::Atom, Tag::Atom)
                    if let (Some(a), Some(b)) = (left.as_atom(), right.as_atom()) =>
                {
                    return self.compare_atoms(a, b);
                }
                (Tag::List, Tag::List) => 1,
                (Tag::Struct, Tag::Struct) if left.word(0) == right.word(0) => {
                    left.word(0).header_words()
                }
                _ => return self.compare_roots(left, right),
            };
            if *fuel == 0 {
                return self.compare_large(left, right);
            }
            *fuel -= 1;
            for index in usize::from(left.tag() == Tag::Struct)..last {
                let order = self.compare_within(left.word(index), right.word(index), fuel);
                if order.is_ne() {
                    return order;
                }
            }
            (left, right) = (left.word(last), right.word(last));
        }
    }

    #[inline(always)]
    fn compare_within(&self, left: Cell, right: Cell, fuel: &mut u32) -> Ordering {
        if left.tag() == Tag::Int && right.tag() == Tag::Int {
            return left.int_value().cmp(&right.int_value());
        }
        self.compare_small(left, right, fuel)
    }

    #[cold]
    fn compare_large(&self, left: Cell, right: Cell) -> Ordering {
        let mut revisits = Revisits::new(self);
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            if left == right {
                continue;
            }
            let order = self.compare_roots(left, right);
            if order.is_ne() {
                return order;
            }
            if let (Some(a), Some(b)) = (left.as_compound(), right.as_compound())
                && !revisits.again((left, right), a.arity())
            {
                pending.extend(a.args().zip(b.args()).rev());
            }
        }
        Ordering::Equal
    }

    /// The order of two terms, leaving their arguments aside.
    #[inline]
    fn compare_roots(&self, left: Cell, right: Cell) -> Ordering {
        match (left.view(), right.view()) {
            (View::Int(a), View::Int(b)) => a.cmp(&b),
            (View::Var(a), View::Var(b)) => a.bits().cmp(&b.bits()),
            (View::Atom(a), View::Atom(b)) => self.compare_atoms(a, b),
            (View::Float(a), View::Float(b)) => a.total_cmp(&b),
            (View::Compound(a), View::Compound(b)) => {
                a.arity().cmp(&b.arity()).then_with(|| self.compare_atoms(a.name(), b.name()))
            }
            (View::String(a), View::String(b)) => a.as_string().cmp(&b.as_string()),
            (a, b) => rank(a).cmp(&rank(b)).then_with(|| self.compare_numbers(left, right)),
        }
    }

    #[inline]
    fn compare_atoms(&self, left: Atom, right: Atom) -> Ordering {
        if left == right {
            return Ordering::Equal;
        }
        if left.min(right) == names::NIL && self.compat == Compat::Swi {
            return left.cmp(&right);
        }
        // Most names differ at once, and need no call that compares memory.
        let [left, right] = [left, right].map(|atom| self.atoms.text(atom).as_bytes());
        left.first().cmp(&right.first()).then_with(|| left.cmp(right))
    }

    /// The order of two numbers of different kinds.
    fn compare_numbers(&self, left: Cell, right: Cell) -> Ordering {
        let is_exact = |number: Cell| number.deref().tag() != Tag::Float;
        match (Number::of(left), Number::of(right)) {
            _ if self.compat == Compat::Iso && is_exact(left) != is_exact(right) => {
                is_exact(left).cmp(&is_exact(right))
            }
            (Some(left), Some(right)) => left.standard_order(&right),
            _ => Ordering::Equal,
        }
    }
}

fn rank(view: View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Int(_) | View::Float(_) | View::Big(_) => 1,
        View::String(_) => 2,
        View::Atom(_) => 3,
        View::Compound(_) => 4,
    }
}
