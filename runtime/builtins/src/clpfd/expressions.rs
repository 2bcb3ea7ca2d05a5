//! Arithmetic expressions as linear sums. Each part that is not linear gets a variable of its own.

use super::memory::integer;
use super::{Fd, Field, Posted, Sum, Var};
use smallvec::SmallVec;
use tllp_frontend::names;
use tllp_solvers::finite::{Failure, Function, Int, Word};
use tllp_store::{Cell, Compound};

/// The name and arity of each function.
pub const FUNCTIONS: [(&str, usize, Function); 19] = [
    ("*", 2, Function::Times),
    ("abs", 1, Function::Abs),
    ("min", 2, Function::Min),
    ("max", 2, Function::Max),
    ("mod", 2, Function::Mod),
    ("//", 2, Function::Quotient),
    ("div", 2, Function::Div),
    ("rem", 2, Function::Rem),
    ("^", 2, Function::Power),
    ("rdiv", 2, Function::Exact),
    ("sign", 1, Function::Sign),
    ("/\\", 2, Function::And),
    ("\\/", 2, Function::Or),
    ("xor", 2, Function::Xor),
    ("<<", 2, Function::ShiftLeft),
    (">>", 2, Function::ShiftRight),
    ("msb", 1, Function::Msb),
    ("lsb", 1, Function::Lsb),
    ("popcount", 1, Function::Popcount),
];

/// An expression with more parts than this is checked for cycles.
const MANY_PARTS: usize = 1 << 12;

enum Step {
    /// Add this multiple of a term to the sum in hand.
    Add(Int, Cell),
    /// Put the sum in hand aside, and start one for an operand.
    Operand,
    /// Add this multiple of a function of the latest operands, of which there are so many.
    Apply(Int, Function, usize),
}

type Steps = SmallVec<[Step; 8]>;

/// Reads expressions, however deep they are.
#[derive(Default)]
pub struct Reader {
    /// Inside a reified constraint, the truth values that say that each partial function is defined.
    /// Outside one, they must be.
    pub conditions: Option<Vec<Var>>,
}

impl Reader {
    pub fn read(&mut self, fd: &mut Fd, term: Cell) -> Posted<Sum> {
        let mut sum = Sum::from(Int::ZERO);
        self.add(fd, &mut sum, Int::ONE, term)?;
        Ok(sum)
    }

    /// Adds a multiple of an expression to `sum`.
    #[inline]
    pub fn add(&mut self, fd: &mut Fd, sum: &mut Sum, factor: Int, term: Cell) -> Posted {
        let term = term.deref();
        match term.as_compound() {
            None => add_leaf(fd, sum, factor, term),
            Some(_) if let Some((var, offset)) = shifted(term) => {
                sum.constant = &sum.constant + &(&factor * &offset.into());
                add_leaf(fd, sum, factor, var)
            }
            Some(_) => self.add_compound(fd, sum, factor, term),
        }
    }

    fn add_compound(&mut self, fd: &mut Fd, sum: &mut Sum, factor: Int, whole: Cell) -> Posted {
        let (mut steps, mut outer) = (Steps::new(), SmallVec::<[Sum; 2]>::new());
        steps.push(Step::Add(factor, whole));
        for count in 0.. {
            if count == MANY_PARTS && !fd.store().is_acyclic(whole) {
                return Err(fd.store().type_error("acyclic_term", whole).into());
            }
            match steps.pop() {
                None => break,
                Some(Step::Add(factor, term)) => match term.as_compound() {
                    Some(compound) => take_apart(fd, sum, &mut steps, factor, (term, compound))?,
                    None => add_leaf(fd, sum, factor, term.deref())?,
                },
                Some(Step::Operand) => outer.push(std::mem::replace(sum, Int::ZERO.into())),
                Some(Step::Apply(factor, function, arity)) => {
                    let mut pop =
                        || std::mem::replace(sum, outer.pop().unwrap_or(Int::ZERO.into()));
                    let (last, before) = (pop(), (arity == 2).then(pop));
                    let value = self.apply(fd, function, before, last)?;
                    sum.add(&factor, &value);
                }
            }
        }
        Ok(())
    }

    fn apply(&mut self, fd: &mut Fd, f: Function, first: Option<Sum>, last: Sum) -> Posted<Sum> {
        let multiple = |factor: &Int, of: &Sum| {
            let mut product = Sum::from(Int::ZERO);
            product.add(factor, of);
            product
        };
        let left = first.as_ref().unwrap_or(&last);
        match (left.as_constant(), last.as_constant()) {
            (Some(x), Some(y)) => {
                if let Some(value) = f.apply(x, y, Field::max_bits(fd.store()))? {
                    return Ok(value.into());
                }
                let conditions = self.conditions.as_mut().ok_or(Failure::Inconsistent)?;
                conditions.push(fd.solver.constant(&Int::ZERO));
                return Ok(Int::ZERO.into());
            }
            (Some(factor), None) if f == Function::Times => return Ok(multiple(factor, &last)),
            (None, Some(factor)) if f == Function::Times => return Ok(multiple(factor, left)),
            _ => {}
        }
        let is_square = left.constant == last.constant && left.terms == last.terms;
        let y = fd.solver.variable_for(last)?;
        let x = first.filter(|_| !is_square).map_or(Ok(y), |it| fd.solver.variable_for(it))?;
        let defined = match &mut self.conditions {
            Some(conditions) if !f.is_total() => {
                let defined = fd.solver.boolean();
                conditions.push(defined);
                defined
            }
            _ => fd.solver.constant(&Int::ONE),
        };
        Ok(fd.solver.post_function(f, [x, y], defined).into())
    }
}

/// The parts of a dereferenced `X`, `X + C` or `X - C`, the usual side of a comparison.
#[inline(always)]
pub fn shifted(term: Cell) -> Option<(Cell, i64)> {
    let (var, offset) = match term.as_compound().map(|it| (it.name(), it.arity(), it)) {
        None => (term, 0),
        Some((names::PLUS, 2, sum)) => (sum.arg(0), sum.arg(1).as_int()?),
        Some((names::MINUS, 2, difference)) => (difference.arg(0), -difference.arg(1).as_int()?),
        Some(_) => return None,
    };
    var.is_var().then_some((var, offset))
}

#[inline]
fn add_leaf(fd: &mut Fd, sum: &mut Sum, factor: Int, term: Cell) -> Posted {
    if term.is_var() {
        sum.terms.push((factor, fd.variable(term)?));
    } else {
        let value =
            integer(term).ok_or_else(|| fd.store().domain_error("clpfd_expression", term))?;
        sum.constant = &sum.constant + &(&factor * &value);
    }
    Ok(())
}

/// Plans the steps for a multiple of a compound term. The last step is taken first.
fn take_apart(
    fd: &mut Fd,
    sum: &mut Sum,
    steps: &mut Steps,
    factor: Int,
    (term, compound): (Cell, Compound),
) -> Posted {
    let (first, last) = (compound.arg(0), compound.arg(compound.arity() - 1));
    match (compound.name(), compound.arity()) {
        (names::PLUS | names::MINUS, 2) => {
            let signed = if compound.name() == names::PLUS { factor.clone() } else { -&factor };
            steps.push(Step::Add(signed, last));
            steps.push(Step::Add(factor, first));
        }
        (names::MINUS, 1) => steps.push(Step::Add(-&factor, first)),
        (names::STAR, 2) if let Some(by) = integer(first) => {
            steps.push(Step::Add(&factor * &by, last));
        }
        (name, arity) => match (fd.solver.heap.atoms.text(name), arity) {
            ("?" | "#", 1) => sum.terms.push((factor, fd.variable(first)?)),
            ("\\", 1) => {
                sum.constant = &sum.constant - &factor;
                steps.push(Step::Add(-&factor, first));
            }
            functor => {
                let Some(&(.., function)) = FUNCTIONS.iter().find(|it| (it.0, it.1) == functor)
                else {
                    return Err(fd.store().domain_error("clpfd_expression", term).into());
                };
                steps.push(Step::Apply(factor, function, arity));
                for operand in compound.args().rev() {
                    steps.push(Step::Add(Int::ONE, operand));
                    steps.push(Step::Operand);
                }
            }
        },
    }
    Ok(())
}
