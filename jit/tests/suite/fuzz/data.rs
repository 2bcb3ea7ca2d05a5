//! Random terms, arithmetic and tests over the variables of one clause.
//!
//! Terms have loose kinds, so that most goals get far. Now and then a term is of the wrong kind, or
//! a variable is unbound, since that is where specialised code goes wrong.

use super::term::{Term, leaf, list, term};
use crate::random::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Number,
    Atom,
    List,
    Tree,
    Any,
}

pub const KINDS: [Kind; 10] = {
    use Kind::{Any, Atom, Integer, List, Number, Tree};
    [Integer, Integer, Integer, Number, Atom, List, List, Tree, Tree, Any]
};

/// Around each width that an integer or a float's mantissa might have.
pub const EDGES: &str = "1152921504606846975 1152921504606846976 -1152921504606846976 \
    -1152921504606846977 1152921504606846974 576460752303423488 -576460752303423488 \
    576460752303423487 2305843009213693952 4611686018427387904 9223372036854775807 \
    -9223372036854775808 9223372036854775808 2147483647 -2147483648 4294967296 1073741824 \
    9007199254740993 100000000000000000000 -100000000000000000000";
pub const FLOATS: &str =
    "0.0 -0.0 1.0 2.0 -1.5 2.5 0.1 1.0e308 9007199254740992.0 1.152921504606847e18";
pub const TYPE_TESTS: &str =
    "var nonvar atom integer float number atomic compound callable is_list ground";

const COMPARISONS: [(&str, &str); 3] = [("<", ">="), ("=<", ">"), ("=:=", "=\\=")];
const TERM_COMPARISONS: [(&str, &str); 4] =
    [("==", "\\=="), ("=", "\\="), ("@<", "@>="), ("@>", "@=<")];

#[derive(Clone)]
pub struct Variable {
    pub term: Term,
    pub kind: Kind,
    /// Whether earlier goals should have bound it.
    pub bound: bool,
}

pub struct Scope {
    pub rng: Rng,
    pub variables: Vec<Variable>,
    /// The percentage of terms that are deliberately wrong.
    noise: usize,
    /// The percentage of integers that are near a limit.
    edges: usize,
}

impl Scope {
    pub fn new(seed: u64) -> Scope {
        let mut rng = Rng::new(seed);
        // Clean programs let the compiler prove types, and noisy ones test its fall-backs.
        let (noise, edges) = (rng.pick(&[0, 0, 1, 3, 8]), rng.pick(&[0, 0, 4, 25]));
        Scope { rng, variables: vec![], noise, edges }
    }

    fn is_noise(&mut self) -> bool {
        self.rng.chance(self.noise)
    }

    pub fn fresh(&mut self, kind: Kind, bound: bool) -> Term {
        let term = leaf(format!("V{}", self.variables.len()));
        self.variables.push(Variable { term: term.clone(), kind, bound });
        term
    }

    /// A variable that has appeared before, most often a recent one.
    pub fn known(&mut self, kind: Kind, bound: bool) -> Option<Term> {
        let fits =
            |own| own == kind || kind == Kind::Any || (own, kind) == (Kind::Integer, Kind::Number);
        let known: Vec<_> =
            self.variables.iter().filter(|v| v.bound == bound && fits(v.kind)).collect();
        let mut index = || self.rng.below(known.len().max(1));
        known.get(index().max(index())).map(|variable| variable.term.clone())
    }

    /// A variable for a goal to bind: one that is waiting for a value, or a new one.
    pub fn target(&mut self, kind: Kind) -> Term {
        match self.rng.below(20) {
            0 => self.value(kind, 1),
            1..13 => self.known(kind, false).unwrap_or_else(|| self.fresh(kind, false)),
            _ => self.fresh(kind, false),
        }
    }

    pub fn mark_bound(&mut self, target: &Term) {
        self.variables.iter_mut().filter(|v| v.term == *target).for_each(|v| v.bound = true);
    }

    /// A term made of constants and of variables that have appeared.
    pub fn value(&mut self, kind: Kind, depth: usize) -> Term {
        if self.is_noise() {
            let unbound =
                self.known(Kind::Any, false).unwrap_or_else(|| self.fresh(Kind::Any, false));
            return if self.rng.chance(50) { unbound } else { self.value(Kind::Any, depth) };
        }
        match self.known(kind, true) {
            Some(variable) if self.rng.chance(65) => variable,
            _ => self.shape(kind, depth, Scope::value),
        }
    }

    /// A term for a head to match, whose new variables get bound.
    pub fn pattern(&mut self, kind: Kind, depth: usize) -> Term {
        match self.rng.below(20) {
            0 => self.value(kind, 0),
            1 => leaf("_"),
            2..6 => self.shape(kind, depth, Scope::pattern),
            _ => self.fresh(kind, true),
        }
    }

    /// A term for a head to give back, with holes that the body will fill.
    pub fn result(&mut self, kind: Kind, depth: usize) -> Term {
        match self.rng.below(10) {
            0..2 => self.value(kind, depth),
            2..5 => self.shape(kind, depth, Scope::result),
            _ => self.fresh(kind, false),
        }
    }

    /// A constant, or a compound term whose arguments come from `part`.
    pub fn shape(
        &mut self,
        kind: Kind,
        depth: usize,
        part: fn(&mut Scope, Kind, usize) -> Term,
    ) -> Term {
        let below = depth.saturating_sub(1);
        match kind {
            Kind::Number if self.rng.chance(60) => leaf(self.rng.word(FLOATS)),
            Kind::Integer | Kind::Number if self.rng.chance(self.edges) => {
                leaf(self.rng.word(EDGES))
            }
            Kind::Integer | Kind::Number => leaf(self.rng.word("0 0 1 1 1 2 2 3 3 4 -1 -2 7")),
            Kind::Atom => leaf(self.rng.word("a a b b c d []")),
            Kind::List if depth == 0 || self.rng.chance(20) => leaf("[]"),
            Kind::List => {
                let items = (0..=self.rng.below(2)).map(|_| part(self, Kind::Integer, 0)).collect();
                list(items, part(self, Kind::List, below))
            }
            Kind::Tree if depth == 0 || self.rng.chance(15) => leaf(self.rng.word("nil nil a")),
            Kind::Tree => {
                use Kind::{Any, Atom, Integer, List, Tree};
                let shapes: [(&str, &[Kind]); 5] = [
                    ("f", &[Tree]),
                    ("f", &[Integer, Tree]),
                    ("g", &[Atom, Any]),
                    ("g", &[List]),
                    ("t", &[Tree, Integer, Tree]),
                ];
                let (name, kinds) = self.rng.pick(&shapes);
                term(name, kinds.iter().map(|kind| part(self, *kind, below)))
            }
            Kind::Any => {
                let kind = self.rng.pick(&KINDS);
                self.shape(kind, depth, part)
            }
        }
    }

    pub fn expression(&mut self, kind: Kind, depth: usize) -> Term {
        if depth == 0 || self.rng.chance(25) {
            return self.value(kind, 0);
        }
        let first = self.expression(kind, depth - 1);
        let (name, second) = match (kind, self.rng.below(20)) {
            (_, 0..10) => (self.rng.word("+ + - - * * min max"), Some(kind)),
            (_, 10..12) => (self.rng.word("- abs sign +"), None),
            (Kind::Integer, 12..16) => {
                (self.rng.word("// mod rem div /\\ \\/ xor gcd"), Some(kind))
            }
            (Kind::Integer, 16) => (self.rng.word("\\ msb"), None),
            (Kind::Integer, 17) => {
                let float = self.expression(Kind::Number, depth - 1);
                return term(self.rng.word("truncate round floor ceiling integer"), [float]);
            }
            // Small constants keep shifts and powers small.
            (Kind::Integer, 18) => {
                return term(
                    self.rng.word(">> <<"),
                    [first, leaf(self.rng.word("0 1 3 59 60 61 64 -1"))],
                );
            }
            (_, 19) => {
                return term(
                    self.rng.word("^ ** // mod /"),
                    [first, leaf(self.rng.word("2 3 0 -1 4"))],
                );
            }
            (_, 12..16) => ("/", Some(kind)),
            _ => (self.rng.word("float sqrt float_integer_part"), None),
        };
        term(name, [first].into_iter().chain(second.map(|kind| self.expression(kind, depth - 1))))
    }

    /// A test, and one that the compiler may take for its opposite.
    pub fn tests(&mut self) -> [Term; 2] {
        let kind = self.rng.pick(&KINDS);
        let ((yes, no), operands) = match self.rng.below(10) {
            0..2 => {
                let bound = self.rng.chance(75);
                let subject = self.known(Kind::Any, bound).unwrap_or_else(|| self.value(kind, 1));
                let other = self.rng.word(TYPE_TESTS);
                return [self.rng.word(TYPE_TESTS), other]
                    .map(|test| term(test, [subject.clone()]));
            }
            2..4 => (self.rng.pick(&TERM_COMPARISONS), [self.value(kind, 1), self.value(kind, 1)]),
            _ => {
                let (kind, depth) = (self.numeric_kind(), self.rng.pick(&[0, 0, 1, 2]));
                (self.rng.pick(&COMPARISONS), [self.expression(kind, depth), self.value(kind, 0)])
            }
        };
        let [left, right] = operands.clone();
        let opposite = match (self.rng.below(8), no) {
            // The same test written the other way round, and one that only looks opposite.
            (0, ">=") => term("=<", [right, left]),
            (0, ">") => term("<", [right, left]),
            (1, _) => term(no, [right, left]),
            _ => term(no, [left, right]),
        };
        let test = term(yes, operands);
        if self.rng.chance(50) { [test, opposite] } else { [opposite, test] }
    }

    pub fn numeric_kind(&mut self) -> Kind {
        if self.rng.chance(75) { Kind::Integer } else { Kind::Number }
    }
}
