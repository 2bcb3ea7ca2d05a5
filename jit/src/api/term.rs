//! Terms as plain Rust values.

use std::fmt::{self, Display, Formatter, Write};
use tllp_values::writer::float_text;

/// A Prolog term. It is a copy, and belongs to no engine.
///
/// Lists may have any length. A term that is cyclic, or nested more than [`Term::MAX_DEPTH`] deep,
/// does not cross between Rust and an engine.
///
/// ```
/// use tllp_jit::Term;
///
/// let term = Term::compound("route", ["New York".into(), vec![1, 2].into(), Term::Var(0)]);
/// assert_eq!(term.to_string(), "route('New York',[1,2],_0)");
/// ```
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum Term {
    /// An unbound variable. Within one answer or one call, the same number is the same variable.
    Var(usize),
    /// An atom other than `[]`.
    Atom(String),
    /// A string, as a program in SWI-Prolog's mode makes them.
    String(String),
    /// An integer.
    Int(i64),
    /// An integer beyond `i64`, or a fraction, in decimal: `"18446744073709551616"` or `"-1/3"`.
    Big(String),
    /// A float.
    Float(f64),
    /// A proper list. Any other chain of list cells is a compound `'.'/2`.
    List(Vec<Term>),
    /// A name with its arguments.
    Compound(String, Vec<Term>),
}

impl Term {
    /// The deepest nesting that crosses. It keeps `clone`, `==` and `drop` within a thread's stack.
    pub const MAX_DEPTH: usize = 1000;

    /// The term `name(args...)`.
    pub fn compound(name: &str, args: impl IntoIterator<Item = Term>) -> Self {
        Term::Compound(name.to_string(), args.into_iter().collect())
    }

    /// The value of an [`Int`](Term::Int).
    pub fn as_int(&self) -> Option<i64> {
        if let Term::Int(value) = self { Some(*value) } else { None }
    }

    /// The value of a [`Float`](Term::Float).
    pub fn as_float(&self) -> Option<f64> {
        if let Term::Float(value) = self { Some(*value) } else { None }
    }

    /// The text of an [`Atom`](Term::Atom).
    pub fn as_atom(&self) -> Option<&str> {
        if let Term::Atom(text) = self { Some(text) } else { None }
    }

    /// The elements of a [`List`](Term::List).
    pub fn as_list(&self) -> Option<&[Term]> {
        if let Term::List(items) = self { Some(items) } else { None }
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Self {
        Term::Int(value)
    }
}

impl From<f64> for Term {
    fn from(value: f64) -> Self {
        Term::Float(value)
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Self {
        Term::Atom(text.to_string())
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Self {
        Term::List(items.into_iter().map(Into::into).collect())
    }
}

/// Writes Prolog text with quotes and no operators.
impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Term::Var(number) => write!(f, "_{number}"),
            Term::Atom(text) => write_atom(f, text),
            Term::String(text) => write_quoted(f, text, '"'),
            Term::Int(value) => write!(f, "{value}"),
            Term::Big(text) => f.write_str(&text.replace('/', "r")),
            Term::Float(value) => f.write_str(&float_text(*value)),
            Term::List(items) => write_items(f, ['[', ']'], items),
            Term::Compound(name, args) if args.is_empty() => write_atom(f, name),
            Term::Compound(name, args) => {
                write_atom(f, name).and_then(|()| write_items(f, ['(', ')'], args))
            }
        }
    }
}

fn write_atom(f: &mut Formatter, text: &str) -> fmt::Result {
    if text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    {
        return f.write_str(text);
    }
    write_quoted(f, text, '\'')
}

fn write_quoted(f: &mut Formatter, text: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    text.chars().try_for_each(|c| match c {
        _ if c == quote || c == '\\' => write!(f, "\\{c}"),
        _ if c.is_control() => write!(f, "\\x{:x}\\", u32::from(c)),
        _ => f.write_char(c),
    })?;
    f.write_char(quote)
}

fn write_items(f: &mut Formatter, [open, close]: [char; 2], items: &[Term]) -> fmt::Result {
    f.write_char(open)?;
    for (index, item) in items.iter().enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
    }
    f.write_char(close)
}
