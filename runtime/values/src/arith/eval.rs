//! Evaluating a term as an arithmetic expression.

use super::function::Code;
use super::{Function, Plain};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use tllp_ir::InlineOp;
use tllp_store::{Cell, Compound, Functor, Number, Result, Store};

/// How deep the recursive evaluator goes before an explicit stack takes over.
const RECURSION_DEPTH: u32 = 64;

/// What evaluation needs beside the store.
#[derive(Default)]
pub struct Evaluator {
    /// The functions that have been met, by mode and functor.
    functions: [FxHashMap<Functor, (Function, Option<InlineOp>)>; 3],
    pub random: Rng,
    /// Whether drawing a random number is an error, as it is while a net is explored.
    pub refuses_draws: bool,
}

impl Evaluator {
    /// Starts the random numbers anew: from a seed, or else unpredictably.
    pub fn seed(&mut self, seed: Option<u64>) {
        self.random = seed.map_or_else(Rng::new, Rng::with_seed);
    }

    /// Whether a functor has been evaluated as a function before.
    #[inline]
    pub fn has_met(&self, functor: Functor) -> bool {
        self.functions.iter().any(|known| known.contains_key(&functor))
    }

    /// Runs a function that may draw a random number.
    fn draw(
        &mut self,
        store: &mut Store,
        run: impl FnOnce(&mut Store, &mut Rng) -> Result<Number>,
    ) -> Result<Number> {
        let before = self.random.get_seed();
        let value = run(store, &mut self.random)?;
        if self.refuses_draws && self.random.get_seed() != before {
            let error = store.error_of("permission_error", &["explore", "function", "random"], &[]);
            let reason = "a random draw would hide states, so give each outcome as an answer";
            return Err(store.explain(error, reason));
        }
        Ok(value)
    }

    /// What `Low + random(High - Low + 1)` would give, unless that is an error.
    #[inline]
    pub fn random_between(&mut self, low: i64, high: i64) -> Option<i64> {
        (low <= high && !self.refuses_draws).then(|| low + self.random.i64(0..high - low + 1))
    }

    /// A function's value on `args`, of which there are [`Function::arity`].
    #[inline]
    pub fn apply(
        &mut self,
        store: &mut Store,
        function: Function,
        args: &[Number],
    ) -> Result<Number> {
        match function.code() {
            Code::Constant(run) => self.draw(store, |_, random| Ok(run(random))),
            Code::Random(run) => self.draw(store, |store, random| run(store, random, &args[0])),
            Code::Unary(run) => run(store, &args[0]),
            Code::Binary(run) | Code::Power(run) => run(store, &args[0], &args[1]),
            Code::Ternary(run) => run(store, args),
        }
    }

    /// The value of `term`. Operands are evaluated from left to right.
    #[inline]
    pub fn eval(&mut self, store: &mut Store, term: Cell) -> Result<Number> {
        match self.plain_value(store, term, RECURSION_DEPTH) {
            Some(value) => Ok(value.number()),
            None => self.eval_within(store, term, RECURSION_DEPTH),
        }
    }

    /// The value of a term whose functions have all been met, if it stays plain throughout.
    #[inline(always)]
    fn plain_value(&self, store: &mut Store, term: Cell, depth: u32) -> Option<Plain> {
        Plain::of(term).or_else(|| self.plain_operation(store, term.as_compound()?, depth))
    }

    fn plain_operation(&self, store: &mut Store, term: Compound, depth: u32) -> Option<Plain> {
        let &(function, inline) = self.functions[store.compat as usize].get(&term.functor())?;
        let depth = depth.checked_sub(1)?;
        let left = self.plain_value(store, term.arg(0), depth)?;
        let right = match term.arity() {
            1 => left,
            _ => self.plain_value(store, term.arg(1), depth)?,
        };
        match inline {
            Some(op) => Plain::apply(op, left, right),
            None => Plain::call(store, function, left, right),
        }
    }

    #[inline]
    fn eval_within(&mut self, store: &mut Store, term: Cell, depth: u32) -> Result<Number> {
        match Number::of(term) {
            Some(number) => Ok(number),
            None => self.eval_operation(store, term, depth),
        }
    }

    fn eval_operation(&mut self, store: &mut Store, term: Cell, depth: u32) -> Result<Number> {
        let Some(depth) = depth.checked_sub(1) else { return self.eval_deep(store, term) };
        let (function, operands) = self.operation(store, term)?;
        match function.code() {
            Code::Constant(run) => self.draw(store, |_, random| Ok(run(random))),
            Code::Random(run) => {
                let x = self.eval_within(store, operands.arg(0), depth)?;
                self.draw(store, |store, random| run(store, random, &x))
            }
            Code::Unary(run) => {
                let x = self.eval_within(store, operands.arg(0), depth)?;
                run(store, &x)
            }
            Code::Binary(run) | Code::Power(run) => {
                let x = self.eval_within(store, operands.arg(0), depth)?;
                let y = self.eval_within(store, operands.arg(1), depth)?;
                run(store, &x, &y)
            }
            Code::Ternary(_) => self.eval_deep(store, term),
        }
    }

    /// The function of a term that is no number, and the compound that starts with its operands.
    #[inline]
    fn operation(&mut self, store: &mut Store, term: Cell) -> Result<(Function, Compound)> {
        let compound = term.as_callable().map_or_else(|| character_code(store, term), Ok)?;
        let mut functor = compound.functor();
        // `[X]` is `+X`, so that "a" is a character code.
        if functor == Functor::LIST && compound.arg(1) == Cell::NIL {
            functor = Functor::new(tllp_frontend::names::PLUS, 1);
        }
        Ok((self.function(store, functor)?, compound))
    }

    #[cold]
    fn eval_deep(&mut self, store: &mut Store, term: Cell) -> Result<Number> {
        enum Step {
            Evaluate(Cell),
            Apply(Function),
        }
        if !store.is_acyclic(term) {
            return Err(store.type_error("acyclic_term", term));
        }
        let mut values = Vec::new();
        let mut steps = vec![Step::Evaluate(term)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Evaluate(term) if let Some(number) = Number::of(term) => values.push(number),
                Step::Evaluate(term) => {
                    let (function, operands) = self.operation(store, term)?;
                    steps.push(Step::Apply(function));
                    steps.extend(operands.args().take(function.arity()).rev().map(Step::Evaluate));
                }
                Step::Apply(function) => {
                    let first = values.len() - function.arity();
                    let value = self.apply(store, function, &values[first..])?;
                    values.truncate(first);
                    values.push(value);
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    #[inline]
    fn function(&mut self, store: &mut Store, functor: Functor) -> Result<Function> {
        match self.functions[store.compat as usize].get(&functor) {
            Some(&(function, _)) => Ok(function),
            None => self.find_function(store, functor),
        }
    }

    #[cold]
    fn find_function(&mut self, store: &mut Store, functor: Functor) -> Result<Function> {
        let Some(function) =
            Function::find_in(store.compat, store.atoms.text(functor.name), functor.arity as usize)
        else {
            let culprit = store.indicator(functor);
            return Err(store.type_error("evaluable", culprit));
        };
        store.atoms.pin(functor.name);
        let inline = InlineOp::find(store.compat, store.atoms.text(functor.name), function.arity());
        self.functions[store.compat as usize].insert(functor, (function, inline));
        Ok(function)
    }
}

/// `+Code` for a string of one character. Any other term without a name has no value.
#[cold]
fn character_code(store: &mut Store, term: Cell) -> Result<Compound> {
    let c = term.as_string().and_then(crate::text::only_char);
    let code = Cell::int(c.ok_or_else(|| store.expected("character", term))? as i64);
    let plus = store.compound(tllp_frontend::names::PLUS, &[code]);
    store.expect_callable(plus)
}
