//! Evaluable functions: finding one, and applying it to numbers.

use super::Number;
use super::table::FUNCTIONS;
use crate::Machine;
use crate::error::Result;
use crate::term::Functor;

/// An evaluable function, such as `+/2` or `pi/0`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Function(u8);

#[derive(Clone, Copy)]
pub(super) enum Code {
    Constant(fn(&mut Machine) -> Number),
    Unary(fn(&mut Machine, &Number) -> Result<Number>),
    Binary(fn(&mut Machine, &Number, &Number) -> Result<Number>),
}

pub(super) struct Declaration {
    pub name: &'static str,
    pub code: Code,
    pub doc: &'static str,
}

const _: () = assert!(FUNCTIONS.len() <= 256, "a function's number is one byte");

impl Function {
    /// Every function, in the order of the manual.
    pub fn all() -> impl Iterator<Item = Function> {
        (0..FUNCTIONS.len()).map(|index| Function(index as u8))
    }

    pub fn find(name: &str, arity: usize) -> Option<Function> {
        Self::all().find(|function| function.name() == name && function.arity() == arity)
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS[usize::from(self.0)].name
    }

    /// A sentence for the manual, which calls the operands `X` and `Y`.
    pub fn doc(self) -> &'static str {
        FUNCTIONS[usize::from(self.0)].doc
    }

    #[inline]
    pub(super) fn code(self) -> Code {
        FUNCTIONS[usize::from(self.0)].code
    }

    #[inline]
    pub fn arity(self) -> usize {
        match self.code() {
            Code::Constant(_) => 0,
            Code::Unary(_) => 1,
            Code::Binary(_) => 2,
        }
    }

    /// The function's value on `args`, of which there are [`Self::arity`].
    #[inline]
    pub fn apply(self, m: &mut Machine, args: &[Number]) -> Result<Number> {
        match self.code() {
            Code::Constant(run) => Ok(run(m)),
            Code::Unary(run) => run(m, &args[0]),
            Code::Binary(run) => run(m, &args[0], &args[1]),
        }
    }
}

impl From<Function> for u8 {
    fn from(function: Function) -> u8 {
        function.0
    }
}

/// The inverse of `u8::from`, for the bytes that it gives.
impl From<u8> for Function {
    fn from(number: u8) -> Function {
        Function(number)
    }
}

/// The functions that a machine has met, by functor.
#[derive(Default)]
pub(crate) struct FunctionCache(rustc_hash::FxHashMap<Functor, Function>);

impl Machine {
    #[inline]
    pub(super) fn function(&mut self, functor: Functor) -> Result<Function> {
        match self.functions.0.get(&functor) {
            Some(&function) => Ok(function),
            None => self.find_function(functor),
        }
    }

    #[cold]
    fn find_function(&mut self, functor: Functor) -> Result<Function> {
        let Some(function) = Function::find(self.atoms.text(functor.name), functor.arity as usize)
        else {
            let culprit = self.indicator(functor);
            return Err(self.type_error("evaluable", culprit));
        };
        self.functions.0.insert(functor, function);
        Ok(function)
    }
}
