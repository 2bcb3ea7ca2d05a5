//! The slow path of compiled arithmetic, which both engines share so that they cannot differ.

use crate::Machine;
use crate::arith::{self, Function, Number};
use crate::error::Result;
use crate::term::{Cell, Functor};
use tllp_frontend::names;
use tllp_ir::{Comparison, Expr, Site};

/// One expression to evaluate, or two to compare, as plain words that native code can carry: the
/// number of words, the site, the name of the predicate to blame, then the steps in postfix order.
/// Its leaves are taken from the machine's operands, left to right.
#[derive(Clone, Copy)]
pub struct Formula<'a>(pub &'a [u64]);

const LEAF: u64 = 0;
/// These two are followed by a word with their value.
const INT: u64 = 1;
const FLOAT: u64 = 2;
/// A function's number is added to this.
const APPLY: u64 = 3;

impl Formula<'_> {
    pub fn encode<L>(exprs: &[Expr<L>], comparison: Option<Comparison>, site: Site) -> Box<[u64]> {
        fn steps<L>(expr: &Expr<L>, words: &mut Vec<u64>) {
            match expr {
                Expr::Leaf(_) => words.push(LEAF),
                Expr::Int(value) => words.extend([INT, *value as u64]),
                Expr::Float(value) => words.extend([FLOAT, value.to_bits()]),
                Expr::Apply(function, args) => {
                    args.iter().for_each(|arg| steps(arg, words));
                    words.push(APPLY + u64::from(function.id));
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

impl Machine {
    /// Leaves the value of each expression on `stack`. If `only_numbers`, gives `false` at a leaf
    /// that is no number.
    #[inline]
    fn run_formula(
        &mut self,
        formula: Formula,
        stack: &mut Vec<Number>,
        only_numbers: bool,
    ) -> Result<bool> {
        let (mut words, mut leaves) = (formula.0[3..].iter().copied(), 0..);
        while let Some(word) = words.next() {
            let value = match word {
                LEAF => {
                    let leaf = self.regs.operands[leaves.next().unwrap_or_default()];
                    match Number::of(leaf) {
                        Some(number) => number,
                        None if only_numbers => return Ok(false),
                        None => arith::eval(self, leaf)?,
                    }
                }
                INT => Number::Int(words.next().unwrap_or_default() as i64),
                FLOAT => Number::Float(f64::from_bits(words.next().unwrap_or_default())),
                _ => {
                    let function = Function::from((word - APPLY) as u8);
                    let first = stack.len() - function.arity();
                    let value = function.apply(self, &stack[first..])?;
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
        formula: Formula,
        only_numbers: bool,
        finish: impl FnOnce(&mut Self, &mut Vec<Number>) -> Option<T>,
    ) -> Result<Option<T>> {
        let mut stack = std::mem::take(&mut self.control.numbers);
        let result = self.run_formula(formula, &mut stack, only_numbers);
        let result = result.map(|complete| if complete { finish(self, &mut stack) } else { None });
        stack.clear();
        self.control.numbers = stack;
        result
    }

    #[cold]
    fn blame_formula(&mut self, exception: crate::Exception, formula: Formula) -> crate::Exception {
        self.set_site(Site(formula.0[1]));
        self.blame(exception, formula.culprit())
    }

    pub(crate) fn evaluate(&mut self, formula: Formula) -> Result<Cell> {
        let value = self.with_values(formula, false, |m, stack| Some(m.number(stack.pop()?)));
        value
            .map(Option::unwrap_or_default)
            .map_err(|exception| self.blame_formula(exception, formula))
    }

    pub(crate) fn evaluate_comparison(&mut self, formula: Formula) -> Result<bool> {
        let ordering = self.with_values(formula, false, |_, stack| stack[0].compare(&stack[1]));
        Ok(holds(formula, ordering.map_err(|exception| self.blame_formula(exception, formula))?))
    }

    /// The outcome of a comparison of numbers, unless finding it takes more, or raises an error.
    pub(crate) fn evaluate_guard(&mut self, formula: Formula) -> Option<bool> {
        let ordering = self.with_values(formula, true, |_, stack| stack[0].compare(&stack[1]));
        Some(holds(formula, Some(ordering.ok()??)))
    }
}

fn holds(formula: Formula, ordering: Option<std::cmp::Ordering>) -> bool {
    Comparison::named(formula.culprit().name).is_some_and(|comparison| comparison.holds(ordering))
}
