//! The slow path of compiled arithmetic, which both engines share so that they cannot differ.

use crate::Machine;
use tllp_frontend::names;
use tllp_ir::{Comparison, Expr, InlineOp, Site};
use tllp_store::{Cell, Functor, Number, Result, View};
use tllp_values::arith::Function;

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

    fn culprit(self) -> Functor {
        Functor::new(tllp_frontend::Atom::from_index(self.0[2] as u32), 2)
    }
}

/// A number that needs no allocation.
#[derive(Clone, Copy)]
enum Plain {
    Int(i64),
    Float(f64),
}

impl Plain {
    #[inline(always)]
    fn exact_float(self) -> Option<f64> {
        match self {
            Plain::Int(value) => (value.unsigned_abs() <= 1 << 53).then_some(value as f64),
            Plain::Float(value) => Some(value),
        }
    }

    /// The result, unless it takes the general functions, as every error does.
    #[inline(always)]
    fn apply(op: InlineOp, left: Self, right: Self) -> Option<Self> {
        if let (Plain::Int(a), Plain::Int(b), true) = (left, right, op.is_integral()) {
            return op.on_ints(a, b).map(Plain::Int);
        }
        if let (Plain::Int(a), Plain::Int(b), InlineOp::DivideEvenly) = (left, right, op)
            && a.checked_rem(b)? == 0
        {
            return Some(Plain::Int(a / b));
        }
        let (a, b) = (left.exact_float()?, right.exact_float()?);
        let value = match op {
            InlineOp::Add => a + b,
            InlineOp::Subtract => a - b,
            InlineOp::Multiply => a * b,
            InlineOp::Divide | InlineOp::DivideEvenly => a / b,
            InlineOp::Negate => -a,
            InlineOp::Abs => a.abs(),
            InlineOp::Sqrt => a.sqrt(),
            InlineOp::ToFloat => a,
            _ => return None,
        };
        value.is_finite().then_some(Plain::Float(value))
    }

    fn number(self) -> Number {
        match self {
            Plain::Int(value) => Number::Int(value),
            Plain::Float(value) => Number::Float(value),
        }
    }
}

impl Machine {
    /// The values of the expressions, if machine integers and floats suffice throughout.
    #[inline]
    fn plain_values(&self, postfix: Postfix) -> Option<[Number; 2]> {
        let (mut words, mut leaves) =
            (postfix.0[3..].iter().copied(), self.store.regs.operands.iter());
        let (mut stack, mut depth) = ([Plain::Int(0); 8], 0_usize);
        while let Some(word) = words.next() {
            let value = match word {
                LEAF => match leaves.next()?.view() {
                    View::Int(value) => Plain::Int(value),
                    View::Float(value) => Plain::Float(value),
                    _ => return None,
                },
                INT => Plain::Int(words.next()? as i64),
                FLOAT => Plain::Float(f64::from_bits(words.next()?)),
                _ => {
                    let op = InlineOp::from_number(((word >> 16) as usize).wrapping_sub(1))?;
                    let right = *stack.get(depth.wrapping_sub(1))?;
                    depth -= op.arity();
                    Plain::apply(op, *stack.get(depth)?, right)?
                }
            };
            *stack.get_mut(depth)? = value;
            depth += 1;
        }
        Some([stack[0].number(), stack[1].number()])
    }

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
            let value = match word {
                LEAF => {
                    let leaf = self.store.regs.operands[leaves.next().unwrap_or_default()];
                    match Number::of(leaf) {
                        Some(number) => number,
                        None if only_numbers => return Ok(false),
                        None => self.eval_at(Site(postfix.0[1]), leaf)?,
                    }
                }
                INT => Number::Int(words.next().unwrap_or_default() as i64),
                FLOAT => Number::Float(f64::from_bits(words.next().unwrap_or_default())),
                _ if apply_in_place(word, stack) => continue,
                _ => {
                    let function = Function::from((word - APPLY) as u8);
                    let first = stack.len() - function.arity();
                    let value = self.evaluator.apply(&mut self.store, function, &stack[first..])?;
                    stack.truncate(first);
                    value
                }
            };
            stack.push(value);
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
        if let Some([value, _]) = self.plain_values(postfix) {
            return Ok(self.store.number(value));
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
        match self.plain_values(postfix) {
            Some([left, right]) => Ok(left.compare(&right)),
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

/// Adds, subtracts or scales a big integer in the memory that an operand has already, and says whether it has.
#[inline]
fn apply_in_place(word: u64, stack: &mut Vec<Number>) -> bool {
    use Number::{Big, Int};
    let Some(op @ (InlineOp::Add | InlineOp::Subtract | InlineOp::Multiply)) =
        InlineOp::from_number(((word >> 16) as usize).wrapping_sub(1))
    else {
        return false;
    };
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
