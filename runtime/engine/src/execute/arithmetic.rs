//! The slow path of compiled arithmetic, which both engines share so that they cannot differ.

use super::shortcuts::Shortcut;
use crate::Machine;
use tllp_frontend::names;
use tllp_ir::{Comparison, Expr, InlineOp, Site};
use tllp_store::{Cell, Functor, Number, Result, Store, Sum};
use tllp_values::arith::{Function, Plain};

/// One expression to evaluate, or two to compare, as plain words that native code can carry: the
/// number of words, the site, the name of the predicate to blame, then the steps in postfix order.
/// Its leaves are taken from the machine's operands, left to right.
#[derive(Clone, Copy)]
pub struct Postfix<'a>(pub &'a [u64]);

const LEAF: u64 = 0;
/// These two are followed by a word with their value.
const INT: u64 = 1;
const FLOAT: u64 = 2;
/// A function's number is added to this. Above 16 bits is its number among the inline ones, from 1.
const APPLY: u64 = 3;
/// Set beside the name to blame if some function is not an inline one, which few [`Shortcut`]s can call.
const GENERAL: u64 = 1 << 32;

#[inline(always)]
fn inline_op(word: u64) -> Option<InlineOp> {
    InlineOp::from_number(((word >> 16) as usize).wrapping_sub(1))
}

impl Postfix<'_> {
    pub fn encode<L>(exprs: &[Expr<L>], comparison: Option<Comparison>, site: Site) -> Box<[u64]> {
        fn steps<L>(expr: &Expr<L>, words: &mut Vec<u64>) {
            match expr {
                Expr::Leaf(_) => words.push(LEAF),
                Expr::Int(value) => words.extend([INT, *value as u64]),
                Expr::Float(value) => words.extend([FLOAT, value.to_bits()]),
                Expr::Apply(function, args) => {
                    args.iter().for_each(|arg| steps(arg, words));
                    let inline = function.inline.map_or(0, |op| op as u64 + 1);
                    words[2] |= if inline == 0 { GENERAL } else { 0 };
                    words.push((APPLY + u64::from(function.id)) | inline << 16);
                }
            }
        }
        let culprit = comparison.map_or(names::IS, Comparison::name);
        let mut words = vec![0, site.0, culprit.index().into()];
        exprs.iter().for_each(|expr| steps(expr, &mut words));
        words[0] = words.len() as u64;
        words.into()
    }

    /// The values of the expressions, if a shortcut's kind of value suffices throughout.
    #[inline(always)]
    fn values<T: Shortcut>(self, store: &mut Store) -> Option<[T; 2]> {
        if !T::CALLS && self.0[2] & GENERAL != 0 {
            return None;
        }
        let (mut words, mut leaves) = (self.0[3..].iter().copied(), 0..);
        let (mut stack, mut depth) = ([T::int(0); 8], 0_usize);
        while let Some(word) = words.next() {
            let value = match word {
                LEAF => T::of(*store.regs.operands.get(leaves.next()?)?)?,
                INT => T::int(words.next()? as i64),
                FLOAT => T::float(f64::from_bits(words.next()?))?,
                _ => {
                    let right = *stack.get(depth.wrapping_sub(1))?;
                    if let Some(op) = inline_op(word) {
                        depth -= op.arity();
                        T::apply(op, *stack.get(depth)?, right)?
                    } else {
                        let function = Function::from((word - APPLY) as u8);
                        depth -= function.arity();
                        T::call(store, function, *stack.get(depth)?, right)?
                    }
                }
            };
            *stack.get_mut(depth)? = value;
            depth += 1;
        }
        Some([stack[0], stack[1]])
    }

    /// The values as big integers. Most expressions need none, so this stays out of their way.
    #[inline(never)]
    fn big_values<T>(
        self,
        store: &mut Store,
        wide: impl FnOnce(&mut Store, [i128; 2]) -> T,
        long: impl FnOnce(&mut Store, [Sum; 2]) -> Option<T>,
    ) -> Option<T> {
        match self.values(store) {
            Some(values) => Some(wide(store, values)),
            None => self.values(store).and_then(|sums| long(store, sums)),
        }
    }

    fn culprit(self) -> Functor {
        Functor::new(tllp_frontend::Atom::from_index(self.0[2] as u32), 2)
    }
}

impl Machine {
    /// Leaves the value of each expression on `stack`. If `only_numbers`, gives `false` at a leaf
    /// that is no number.
    #[inline]
    fn run_postfix(
        &mut self,
        postfix: Postfix,
        stack: &mut Vec<Number>,
        only_numbers: bool,
    ) -> Result<bool> {
        let (mut words, mut leaves) = (postfix.0[3..].iter().copied(), 0..);
        while let Some(word) = words.next() {
            match word {
                LEAF => {
                    let leaf = self.store.regs.operands[leaves.next().unwrap_or_default()];
                    match Number::of(leaf) {
                        Some(number) => push(stack, number),
                        None if only_numbers => return Ok(false),
                        None => push(stack, self.eval_at(Site(postfix.0[1]), leaf)?),
                    }
                }
                INT => stack.push(Number::Int(words.next().unwrap_or_default() as i64)),
                FLOAT => {
                    stack.push(Number::Float(f64::from_bits(words.next().unwrap_or_default())))
                }
                _ if inline_op(word).is_some_and(|op| {
                    apply_plainly(op, stack).is_some() || apply_in_place(op, stack)
                }) => {}
                _ => {
                    let function = Function::from((word - APPLY) as u8);
                    let first = stack.len() - function.arity();
                    let value = self.evaluator.apply(&mut self.store, function, &stack[first..])?;
                    stack.truncate(first);
                    push(stack, value);
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn with_values<T>(
        &mut self,
        postfix: Postfix,
        only_numbers: bool,
        finish: impl FnOnce(&mut Self, &mut Vec<Number>) -> Option<T>,
    ) -> Result<Option<T>> {
        let mut stack = std::mem::take(&mut self.control.numbers);
        let result = self.run_postfix(postfix, &mut stack, only_numbers);
        let result = result.map(|complete| if complete { finish(self, &mut stack) } else { None });
        stack.clear();
        self.control.numbers = stack;
        result
    }

    #[cold]
    fn blame_postfix(
        &mut self,
        exception: tllp_store::Exception,
        postfix: Postfix,
    ) -> tllp_store::Exception {
        self.store.set_site(Site(postfix.0[1]));
        self.store.blame(exception, postfix.culprit())
    }

    pub(crate) fn evaluate(&mut self, postfix: Postfix) -> Result<Cell> {
        if let Some([value, _]) = postfix.values::<Plain>(&mut self.store) {
            return Ok(self.store.number(value.number()));
        }
        let wide = |store: &mut Store, [value, _]: [i128; 2]| store.wide_integer(value);
        if let Some(value) =
            postfix.big_values(&mut self.store, wide, |store, [sum, _]| Some(store.sum(&sum)))
        {
            return Ok(value);
        }
        let value = self.with_values(postfix, false, |m, stack| Some(m.store.number(stack.pop()?)));
        value
            .map(Option::unwrap_or_default)
            .map_err(|exception| self.blame_postfix(exception, postfix))
    }

    fn ordering(
        &mut self,
        postfix: Postfix,
        only_numbers: bool,
    ) -> Result<Option<std::cmp::Ordering>> {
        if let Some([left, right]) = postfix.values::<Plain>(&mut self.store) {
            return Ok(left.number().compare(&right.number()));
        }
        let wide = |_: &mut Store, [left, right]: [i128; 2]| left.cmp(&right);
        match postfix
            .big_values(&mut self.store, wide, |_, [left, right]| left.minus(&right)?.sign())
        {
            Some(ordering) => Ok(Some(ordering)),
            None => self.with_values(postfix, only_numbers, |_, stack| stack[0].compare(&stack[1])),
        }
    }

    pub(crate) fn evaluate_comparison(&mut self, postfix: Postfix) -> Result<bool> {
        let ordering = self.ordering(postfix, false);
        Ok(holds(postfix, ordering.map_err(|exception| self.blame_postfix(exception, postfix))?))
    }

    /// The outcome of a comparison of numbers, unless finding it takes more, or raises an error.
    pub(crate) fn evaluate_guard(&mut self, postfix: Postfix) -> Option<bool> {
        let ordering = self.ordering(postfix, true);
        Some(holds(postfix, Some(ordering.ok()??)))
    }
}

/// A whole [`Number`] is slow to move just after its parts were written, so a plain one goes in parts.
#[inline(always)]
fn push(stack: &mut Vec<Number>, number: Number) {
    match number {
        Number::Int(value) => stack.push(Number::Int(value)),
        Number::Float(value) => stack.push(Number::Float(value)),
        big => stack.push(big),
    }
}

#[inline(always)]
fn apply_plainly(op: InlineOp, stack: &mut Vec<Number>) -> Option<()> {
    let first = stack.len().checked_sub(op.arity())?;
    let value =
        Plain::apply(op, Plain::from_number(&stack[first])?, Plain::from_number(stack.last()?)?)?;
    stack.truncate(first + 1);
    stack[first] = value.number();
    Some(())
}

/// Adds, subtracts or scales a big integer in the memory that an operand has already, and says whether it has.
#[inline(never)]
fn apply_in_place(op: InlineOp, stack: &mut Vec<Number>) -> bool {
    use Number::{Big, Int};
    if !matches!(op, InlineOp::Add | InlineOp::Subtract | InlineOp::Multiply) {
        return false;
    }
    let (x, y) = match &mut stack[..] {
        // Such a product has to be checked against the memory limit.
        [.., Big(_), Big(_)] if op == InlineOp::Multiply => return false,
        [.., Big(x), Big(y)] => (std::mem::take(x), std::mem::take(y)),
        [.., Big(x), Int(y)] => (std::mem::take(x), (*y).into()),
        [.., Int(x), Big(y)] => ((*x).into(), std::mem::take(y)),
        _ => return false,
    };
    stack.truncate(stack.len() - 2);
    stack.push(
        match op {
            InlineOp::Add => x + y,
            InlineOp::Subtract => x - y,
            _ => x * y,
        }
        .into(),
    );
    true
}

fn holds(postfix: Postfix, ordering: Option<std::cmp::Ordering>) -> bool {
    Comparison::named(postfix.culprit().name).is_some_and(|comparison| comparison.holds(ordering))
}
