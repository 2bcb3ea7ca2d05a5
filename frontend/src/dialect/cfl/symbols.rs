//! What each symbol of a program stands for.

use crate::{Atom, Atoms, Term, VarId, names};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Variable(VarId),
    /// A number, or a symbol that means only itself.
    Constructor,
    /// A symbol that heads an equation.
    Function,
    Arithmetic(Operation),
    Comparison(Comparison),
    /// `(Test -> Then ; Else)`.
    Conditional,
}

/// What `is/2` makes of an arithmetic function on integers.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operation {
    /// The right value, at most a bit longer than the operands.
    Additive,
    /// The right value.
    Total,
    /// The right value, unless the second operand is zero.
    Division,
    /// Perhaps a float or an error, where the exact value is a fraction.
    Fractional,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Comparison {
    /// Of numbers or of data.
    Equal,
    /// Of numbers or of data.
    Unequal,
    /// Of numbers, with Prolog's operator for it.
    Numeric(Atom),
}

impl Comparison {
    /// Prolog's operator for this comparison of numbers.
    pub fn operator(self) -> Atom {
        match self {
            Self::Equal => names::EQUAL,
            Self::Unequal => names::NOT_EQUAL,
            Self::Numeric(operator) => operator,
        }
    }
}

const ARITHMETIC: &[(Operation, usize, &[&str])] = &[
    (Operation::Additive, 1, &["+", "-", "abs", "floor", "ceiling", "round", "truncate"]),
    (Operation::Additive, 2, &["+", "-", "min", "max"]),
    (Operation::Total, 2, &["*"]),
    (Operation::Division, 2, &["//", "div", "mod", "rem"]),
    (Operation::Fractional, 2, &["/", "rdiv", "^", "**"]),
];

const COMPARISONS: &[(Comparison, &[Atom])] = &[
    (Comparison::Equal, &[names::UNIFY, names::IDENTICAL]),
    (Comparison::Unequal, &[names::NOT_EQUAL, names::NOT_UNIFY, names::NOT_IDENTICAL]),
    (Comparison::Numeric(names::EQUAL), &[names::EQUAL, names::IS]),
    (Comparison::Numeric(names::LESS), &[names::LESS]),
    (Comparison::Numeric(names::LESS_EQUAL), &[names::LESS_EQUAL]),
    (Comparison::Numeric(names::GREATER), &[names::GREATER]),
    (Comparison::Numeric(names::GREATER_EQUAL), &[names::GREATER_EQUAL]),
];

/// A name and an arity.
pub type Symbol = (Atom, usize);

pub fn symbol(term: &Term) -> Option<Symbol> {
    term.callable().map(|(name, args)| (name, args.len()))
}

pub struct Symbols {
    roles: FxHashMap<Symbol, Role>,
    /// For a function, the argument that it evaluates before anything else.
    pub strict: FxHashMap<Symbol, usize>,
}

impl Symbols {
    /// The built-in symbols.
    pub fn new(atoms: &mut Atoms) -> Self {
        let mut roles = FxHashMap::default();
        for &(operation, arity, texts) in ARITHMETIC {
            let role = Role::Arithmetic(operation);
            roles.extend(texts.iter().map(|text| ((atoms.intern(text), arity), role)));
        }
        for &(comparison, operators) in COMPARISONS {
            roles.extend(operators.iter().map(|&name| ((name, 2), Role::Comparison(comparison))));
        }
        Self { roles, strict: FxHashMap::default() }
    }

    /// Makes `symbol` a function, even if it was an arithmetic one.
    pub fn define(&mut self, symbol: Symbol) {
        self.roles.insert(symbol, Role::Function);
    }

    pub fn role(&self, term: &Term) -> Role {
        if let Some(var) = term.as_var() {
            return Role::Variable(var);
        }
        if conditional(term).is_some() {
            return Role::Conditional;
        }
        let known = symbol(term).and_then(|symbol| self.roles.get(&symbol));
        known.copied().unwrap_or(Role::Constructor)
    }

    /// Whether `term` is a number, or a constructor without arguments.
    pub fn is_constant(&self, term: &Term) -> bool {
        is_atomic(term) && self.role(term) == Role::Constructor
    }

    pub fn is_arithmetic(&self, term: &Term) -> bool {
        matches!(self.role(term), Role::Arithmetic(_))
    }

    /// The kind and the two sides of a comparison.
    pub fn comparison<'t>(&self, term: &'t Term) -> Option<(Comparison, &'t Term, &'t Term)> {
        match (self.role(term), term.args()) {
            (Role::Comparison(comparison), [left, right]) => Some((comparison, left, right)),
            _ => None,
        }
    }
}

/// The three parts of `(Test -> Then ; Else)`.
pub fn conditional(term: &Term) -> Option<[&Term; 3]> {
    let (names::SEMICOLON, [first, otherwise]) = term.callable()? else { return None };
    let (names::ARROW, [test, then]) = first.callable()? else { return None };
    Some([test, then, otherwise])
}

pub fn is_number(term: &Term) -> bool {
    term.as_var().is_none() && term.callable().is_none()
}

pub fn is_atomic(term: &Term) -> bool {
    term.as_var().is_none() && term.args().is_empty()
}
