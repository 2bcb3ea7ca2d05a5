//! Evaluable functions: finding one, and applying it to numbers.

use super::table::FUNCTIONS;
use fastrand::Rng;
use tllp_frontend::Compat;
use tllp_store::{Number, Result, Store};

/// An evaluable function, such as `+/2` or `pi/0`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Function(u8);

#[derive(Clone, Copy)]
pub(super) enum Code {
    /// It may draw a random number.
    Constant(fn(&mut Rng) -> Number),
    /// A function of one operand that draws a random number.
    Random(fn(&mut Store, &mut Rng, &Number) -> Result<Number>),
    Unary(fn(&mut Store, &Number) -> Result<Number>),
    Binary(fn(&mut Store, &Number, &Number) -> Result<Number>),
    /// A binary function whose result can be vastly longer than its operands.
    Power(fn(&mut Store, &Number, &Number) -> Result<Number>),
    Ternary(fn(&mut Store, &[Number]) -> Result<Number>),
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
        Self::find_in(Compat::Tllp, name, arity)
    }

    /// The function that a name means in a mode. SWI-Prolog's own version of `name` is called `$swi:name`.
    pub fn find_in(compat: Compat, name: &str, arity: usize) -> Option<Function> {
        let find = |prefix| {
            Self::all()
                .find(|it| it.name().strip_prefix(prefix) == Some(name) && it.arity() == arity)
        };
        let variant = (compat == Compat::Swi).then(|| find("$swi:")).flatten();
        variant.or_else(|| find("").filter(|_| !name.starts_with('$')))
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
            Code::Unary(_) | Code::Random(_) => 1,
            Code::Binary(_) | Code::Power(_) => 2,
            Code::Ternary(_) => 3,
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
