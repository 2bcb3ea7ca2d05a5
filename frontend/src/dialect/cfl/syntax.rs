//! Checks equations and goals, and brings them into the form that the translation takes:
//!
//! - numbers are exact, and no term is so deep that recursion on it is a risk;
//! - a pattern has only constructors and variables, and no variable occurs twice in a head;
//! - a condition is a comparison, a control construct or a Prolog goal.

use super::symbols::{Role, Symbol, Symbols, conditional, symbol};
use crate::dialect::Context;
use crate::dialect::build::operands;
use crate::{Diagnostic, Kind, ReadTerm, Span, Term, VarId, names};
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

/// The deepest that a term with variables or calls may be.
const DEPTH_LIMIT: usize = 1000;
/// Constant data that is deeper than this becomes a function of its own.
const TABLE_DEPTH: usize = 64;

pub type Checked<T> = Result<T, Box<Diagnostic>>;

/// `function(patterns) = result :- conditions`.
pub struct Equation {
    pub patterns: Vec<Term>,
    pub conditions: Vec<Term>,
    pub result: Term,
    pub span: Span,
    /// How many variables it has.
    pub vars: usize,
}

/// An equation as it was written.
pub struct Parts<'t> {
    pub function: Symbol,
    pub head: &'t Term,
    /// `None` for `name :- Goal`, whose result is `true`.
    result: Option<&'t Term>,
    body: Option<&'t Term>,
}

/// Takes a term of the program apart.
pub fn parts<'t>(term: &'t Term, symbols: &Symbols) -> Checked<Parts<'t>> {
    let (equation, body) = match term.callable() {
        Some((names::NECK, [equation, body])) => (equation, Some(body)),
        _ => (term, None),
    };
    let (head, result) = match equation.callable() {
        Some((names::UNIFY, [head, result])) => (head, Some(result)),
        Some((_, [])) if body.is_some() => (equation, None),
        _ => {
            let help = "write `f(Args) = Result`; a predicate is a function whose result is `true`";
            return Err(error(equation, "this is not an equation").with_help(help).into());
        }
    };
    let is_syntax = |function: &Symbol| {
        use names::{ARROW, BAR, COMMA, CURLY, DOT, FALSE, NIL, NOT_PROVABLE, SEMICOLON, TRUE};
        symbols.comparison(head).is_some()
            || matches!(
                function,
                (NIL | TRUE | FALSE, 0)
                    | (CURLY | NOT_PROVABLE, 1)
                    | (DOT | COMMA | SEMICOLON | BAR | ARROW, 2)
            )
    };
    let function = symbol(head).filter(|function| !is_syntax(function)).ok_or_else(|| {
        error(head, "an equation cannot define this")
            .with_help("its left side is the name of a function, with a pattern for each argument")
    })?;
    Ok(Parts { function, head, result, body })
}

fn error(culprit: &Term, message: &str) -> Diagnostic {
    Diagnostic::error(culprit.span, message)
}

pub struct Checker<'a, 'cx> {
    pub symbols: &'a mut Symbols,
    pub cx: &'a mut Context<'cx>,
    /// The functions that were made for big constants, each with its value.
    pub tables: Vec<(Symbol, Term)>,
    /// The count of generated names.
    pub serial: &'a mut u32,
}

/// A term that has been made exact.
struct Exact {
    term: Term,
    depth: usize,
    /// Whether it has nothing but constructors.
    constant: bool,
}

impl Checker<'_, '_> {
    pub fn equation(&mut self, read: &ReadTerm, parts: &Parts) -> Checked<Equation> {
        let span = read.term.span;
        let result = match parts.result {
            Some(result) => self.expression(result)?,
            None => Term::atom(names::TRUE, span),
        };
        let patterns = parts.head.args().iter().map(|pattern| self.expression(pattern));
        let mut patterns = patterns.collect::<Checked<Vec<_>>>()?;
        let vars = read.variables.len();
        let mut equation =
            Equation { patterns: Vec::new(), conditions: Vec::new(), result, span, vars };
        let mut seen = FxHashSet::default();
        for pattern in &mut patterns {
            self.simplify(pattern, &mut seen, &mut equation);
        }
        if let Some(body) = parts.body {
            equation.conditions.extend(self.conditions(body)?);
        }
        Ok(Equation { patterns, ..equation })
    }

    pub fn conditions(&mut self, body: &Term) -> Checked<Vec<Term>> {
        let mut conditions = Vec::new();
        for goal in operands(body, names::COMMA) {
            let goal = self.expression(goal)?;
            let goal = self.condition(&goal)?;
            conditions.extend(operands(&goal, names::COMMA).into_iter().cloned());
        }
        Ok(conditions)
    }

    /// Replaces each call and repeated variable in `pattern` by a new variable and a condition.
    fn simplify(&self, pattern: &mut Term, seen: &mut FxHashSet<VarId>, equation: &mut Equation) {
        match (self.symbols.role(pattern), &mut pattern.kind) {
            (Role::Variable(var), _) if seen.insert(var) => {}
            (Role::Constructor, Kind::Compound(_, args)) => {
                args.iter_mut().for_each(|arg| self.simplify(arg, seen, equation));
            }
            (Role::Constructor, _) => {}
            _ => {
                let (var, span) =
                    (Term::var(VarId(equation.vars as u32), pattern.span), pattern.span);
                equation.vars += 1;
                let sides = vec![std::mem::replace(pattern, var.clone()), var];
                equation.conditions.push(Term::apply(names::UNIFY, sides, span));
            }
        }
    }

    fn condition(&self, goal: &Term) -> Checked<Term> {
        let apply = |name, args| Term::apply(name, args, goal.span);
        if let Some([test, then, otherwise]) = conditional(goal) {
            let first = apply(names::ARROW, vec![test.clone(), self.condition(then)?]);
            return Ok(apply(names::SEMICOLON, vec![first, self.condition(otherwise)?]));
        }
        match (self.symbols.role(goal), goal.callable()) {
            (Role::Comparison(_), _) => Ok(goal.clone()),
            (Role::Function | Role::Variable(_), _) => {
                Ok(apply(names::UNIFY, vec![goal.clone(), apply(names::TRUE, Vec::new())]))
            }
            (_, Some((names::CURLY, [inner]))) => self.condition(inner),
            (_, Some((name @ (names::COMMA | names::SEMICOLON), args @ [_, _])))
            | (_, Some((name @ names::NOT_PROVABLE, args @ [_]))) => {
                Ok(apply(name, args.iter().map(|it| self.condition(it)).collect::<Checked<_>>()?))
            }
            (_, Some((names::TRUE | names::FAIL | names::FALSE, []))) => Ok(goal.clone()),
            (_, Some((names::ARROW, [_, _]))) => {
                Err(error(goal, "a conditional needs both branches: `(Test -> Then ; Else)`")
                    .into())
            }
            (_, Some((names::CUT, []))) => {
                let help = "every equation that applies is used: make their conditions exclusive";
                Err(error(goal, "an equation cannot have a cut").with_help(help).into())
            }
            (Role::Constructor, Some((name, args))) if name != names::DOT => {
                if (self.cx.is_prolog)(self.cx.atoms, name, args.len()) {
                    return Ok(goal.clone());
                }
                let (name, arity) = (self.cx.atoms.text(name), args.len());
                let message = format!("`{name}/{arity}` is neither a function nor a predicate");
                Err(error(goal, &message).into())
            }
            _ => Err(error(goal, "expected an equation or an inequality").into()),
        }
    }

    /// A copy of `source` with exact numbers and a bounded depth. Takes no native stack.
    fn expression(&mut self, source: &Term) -> Checked<Term> {
        let mut done: Vec<Exact> = Vec::new();
        for term in source.subterms().collect::<Vec<_>>().into_iter().rev() {
            let mut args = done.split_off(done.len() - term.args().len());
            args.reverse();
            let is_constructor = self.symbols.role(term) == Role::Constructor;
            // The arrow of a conditional has to stay where it is.
            let is_arrow = symbol(term) == Some((names::ARROW, 2));
            let constant = is_constructor && !is_arrow && args.iter().all(|arg| arg.constant);
            if !constant {
                args = args.into_iter().map(|arg| self.shallow(arg)).collect();
            }
            let depth = args.iter().map(|arg| arg.depth + 1).max().unwrap_or(0);
            if depth > DEPTH_LIMIT && !constant {
                let message = format!("this is nested more than {DEPTH_LIMIT} deep");
                return Err(error(source, &message).into());
            }
            let term = rebuilt(term, args.into_iter().map(|arg| arg.term).collect())?;
            done.push(Exact { term, depth, constant });
        }
        Ok(self.shallow(done.pop().expect("the term itself comes last")).term)
    }

    fn shallow(&mut self, exact: Exact) -> Exact {
        if !exact.constant || exact.depth <= TABLE_DEPTH {
            return exact;
        }
        *self.serial += 1;
        let name = self.cx.atoms.intern_system(&format!("$data{}", self.serial));
        let call = Term::atom(name, exact.term.span);
        self.symbols.define((name, 0));
        self.tables.push(((name, 0), exact.term));
        Exact { term: call, depth: 0, constant: false }
    }
}

/// `term` with these arguments, and with a decimal read as the fraction that it spells.
fn rebuilt(term: &Term, args: Vec<Term>) -> Checked<Term> {
    let kind = match &term.kind {
        Kind::Compound(name, _) => return Ok(Term::apply(*name, args, term.span)),
        Kind::Float(value) => {
            exact_kind(decimal(*value).ok_or_else(|| error(term, "this number is not finite"))?)
        }
        kind => kind.clone(),
    };
    Ok(Term { kind, span: term.span })
}

/// The shortest decimal that reads as `value`.
fn decimal(value: f64) -> Option<RBig> {
    let text = value.to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let digits = format!("{whole}{fraction}").parse().ok()?;
    Some(RBig::from_parts(digits, dashu_int::UBig::from(10u8).pow(fraction.len())))
}

fn exact_kind(value: RBig) -> Kind {
    if !value.denominator().is_one() {
        return Kind::Rational(value.into());
    }
    let whole = value.into_parts().0;
    i64::try_from(&whole).map_or_else(|_| Kind::Big(whole.into()), Kind::Int)
}
