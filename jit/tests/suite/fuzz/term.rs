//! Terms that the generators build, and that print as program text.

use std::fmt;

/// A variable, a constant or a compound term. A leaf's name is its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub name: String,
    pub args: Vec<Term>,
}

const INFIX: &str = ":- , ; -> *-> & -<> => \\ = \\= == \\== @< @> @=< @>= =.. is < > =< >= =:= =\\= \
                     + - * / // mod rem >> << /\\ \\/ ** ^";

pub fn leaf(name: impl ToString) -> Term {
    Term { name: name.to_string(), args: vec![] }
}

pub fn term(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term { name: name.to_owned(), args: args.into_iter().collect() }
}

pub fn list(items: Vec<Term>, tail: Term) -> Term {
    items.into_iter().rfold(tail, |tail, item| term(".", [item, tail]))
}

/// The conjunction of `goals`.
pub fn all(goals: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
    let conjunction = goals.into_iter().rev().reduce(|rest, goal| term(",", [goal, rest]));
    conjunction.unwrap_or_else(|| leaf("true"))
}

impl Term {
    pub fn is_variable(&self) -> bool {
        self.name.starts_with(|c: char| c.is_uppercase() || c == '_')
    }

    /// The name and the arguments, for matching.
    pub fn parts(&self) -> (&str, &[Term]) {
        (&self.name, &self.args)
    }

    /// This term and all that are inside it.
    pub fn subterms(&self) -> Vec<&Term> {
        [self].into_iter().chain(self.args.iter().flat_map(Term::subterms)).collect()
    }

    /// This term with a replacement for each occurrence of a variable.
    pub fn replaced(&self, replacement: &mut impl FnMut(&Term) -> Term) -> Term {
        if self.is_variable() {
            return replacement(self);
        }
        term(&self.name, self.args.iter().map(|argument| argument.replaced(replacement)))
    }

    /// Whether this is a call of one of a case's own predicates, such as `c12_p3`.
    pub fn is_own(&self) -> bool {
        self.name.starts_with('c') && self.name[1..].starts_with(|c: char| c.is_ascii_digit())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.parts() {
            (name, []) => f.write_str(name),
            (".", [head, tail]) => write!(f, "[{head}|{tail}]"),
            (",", [first, rest]) => write!(f, "({first}, {})", Flat(rest)),
            (name, [left, right]) if INFIX.split(' ').any(|infix| infix == name) => {
                write!(f, "({} {name} {})", Operand(left), Operand(right))
            }
            (name, [first, others @ ..]) => {
                write!(f, "{name}({first}")?;
                others.iter().try_for_each(|arg| write!(f, ", {arg}"))?;
                f.write_str(")")
            }
        }
    }
}

/// Writes a conjunction without its parentheses.
pub struct Flat<'a>(pub &'a Term);

impl fmt::Display for Flat<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.parts() {
            (",", [first, rest]) => write!(f, "{first}, {}", Flat(rest)),
            _ => self.0.fmt(f),
        }
    }
}

/// Puts the cut, which is also a prefix operator, in parentheses beside an infix one.
struct Operand<'a>(&'a Term);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.parts() == ("!", &[]) { f.write_str("(!)") } else { self.0.fmt(f) }
    }
}
