//! Linear expressions and constraints over the rationals.

use super::fraction::Fraction;
use std::cmp::Ordering;

/// An unknown.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sum of multiples of variables, and a constant.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub struct Linear {
    /// In the order of the variables, each at most once, and with no zero coefficient.
    terms: Vec<(Var, Fraction)>,
    pub constant: Fraction,
}

impl Linear {
    pub fn new(mut terms: Vec<(Var, Fraction)>, constant: Fraction) -> Self {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, constant }
    }

    /// `var + constant`.
    pub fn offset(var: Var, constant: Fraction) -> Self {
        Self { terms: vec![(var, Fraction::ONE)], constant }
    }

    pub fn terms(&self) -> &[(Var, Fraction)] {
        &self.terms
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> {
        self.terms.iter().map(|term| term.0)
    }

    pub fn as_constant(&self) -> Option<&Fraction> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn coefficient(&self, var: Var) -> Option<&Fraction> {
        let at = self.terms.binary_search_by_key(&var, |term| term.0).ok()?;
        Some(&self.terms[at].1)
    }

    pub fn renamed(self, mut rename: impl FnMut(Var) -> Var) -> Self {
        let terms = self.terms.into_iter().map(|(var, factor)| (rename(var), factor));
        Self::new(terms.collect(), self.constant)
    }

    /// `self - var`.
    pub fn minus(&self, var: Var) -> Self {
        let terms = self.terms.iter().cloned().chain([(var, Fraction::NEG_ONE)]);
        Self::new(terms.collect(), self.constant.clone())
    }

    /// `self * factor`, for a factor that is not zero.
    pub fn scaled(&self, factor: &Fraction) -> Self {
        let terms = self.terms.iter().map(|(var, own)| (*var, own * factor)).collect();
        Self { terms, constant: &self.constant * factor }
    }

    /// What `var`, which must occur, equals when this expression is zero.
    pub fn solved_for(&self, var: Var) -> Self {
        let factor = self.coefficient(var).expect("the variable occurs");
        let mut solved = self.scaled(&-&factor.inv());
        solved.terms.retain(|term| term.0 != var);
        solved
    }

    /// This expression with `definition` in the place of `var`.
    pub fn substituted(&self, var: Var, definition: &Linear) -> Self {
        let Some(factor) = self.coefficient(var) else { return self.clone() };
        let mut terms = Vec::with_capacity(self.terms.len() + definition.terms.len());
        let mut own = self.terms.iter().filter(|term| term.0 != var).peekable();
        for (other, coefficient) in &definition.terms {
            terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *other)).cloned());
            let mut sum = coefficient * factor;
            if let Some((_, coefficient)) = own.next_if(|term| term.0 == *other) {
                sum += coefficient;
            }
            if !sum.is_zero() {
                terms.push((*other, sum));
            }
        }
        terms.extend(own.cloned());
        Self { terms, constant: &(&definition.constant * factor) + &self.constant }
    }
}

/// How an expression stands to zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Relation {
    Equal,
    Greater,
    GreaterEqual,
    Less,
    LessEqual,
    NotEqual,
}

impl Relation {
    pub const ALL: [Self; 6] = [
        Self::Equal,
        Self::Greater,
        Self::GreaterEqual,
        Self::Less,
        Self::LessEqual,
        Self::NotEqual,
    ];

    /// The operator, in programs and in the protocol alike.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Less => "<",
            Self::LessEqual => "=<",
            Self::NotEqual => "=\\=",
        }
    }

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|relation| relation.symbol() == symbol)
    }

    pub fn holds(self, value: &Fraction) -> bool {
        let order = value.sign();
        match self {
            Self::Equal => order == Ordering::Equal,
            Self::Greater => order == Ordering::Greater,
            Self::GreaterEqual => order != Ordering::Less,
            Self::Less => order == Ordering::Less,
            Self::LessEqual => order != Ordering::Greater,
            Self::NotEqual => order != Ordering::Equal,
        }
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::NotEqual => Self::Equal,
        }
    }

    /// The relation after both sides are multiplied by `factor`, which is not zero.
    pub fn scaled(self, factor: &Fraction) -> Self {
        match self {
            _ if is_positive(factor) => self,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Self::Greater | Self::Less)
    }
}

pub fn is_positive(value: &Fraction) -> bool {
    Relation::Greater.holds(value)
}

/// `expr relation 0`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Constraint {
    pub relation: Relation,
    pub expr: Linear,
}

impl Constraint {
    /// The same constraint with both sides multiplied by `factor`, which is not zero.
    pub fn scaled(&self, factor: &Fraction) -> Self {
        Self { relation: self.relation.scaled(factor), expr: self.expr.scaled(factor) }
    }

    /// The one form of this constraint whose first coefficient is 1.
    pub fn normalised(self) -> Self {
        match self.expr.terms.first() {
            Some((_, first)) if !first.is_one() => self.scaled(&first.inv()),
            _ => self,
        }
    }

    /// The same constraint with whole coefficients that share no divisor, the first positive.
    pub fn whole(self) -> Self {
        let normal = self.normalised();
        let mut factor = Fraction::ONE;
        for (_, coefficient) in &normal.expr.terms {
            factor = &factor * &(coefficient * &factor).denominator();
        }
        normal.scaled(&factor)
    }
}
