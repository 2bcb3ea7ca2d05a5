//! What a term means in a Forum program: a connective, an atom or a side condition.

use crate::dialect::Context;
use crate::dialect::build::operands;
use crate::{Atom, Atoms, Diagnostic, Term, names};
use rustc_hash::FxHashSet;

/// The outermost layer of a formula.
pub enum Formula<'t> {
    One,
    Bottom,
    Par,
    Tensor,
    Lolli(&'t Term, &'t Term),
    Atom(Atom, &'t [Term]),
    /// A Prolog goal.
    Condition,
}

/// The predicates whose atoms something can consume: those of heads and assumptions. They hide
/// Prolog's predicates of the same name.
#[derive(Clone, Default)]
pub struct Signature {
    predicates: FxHashSet<(Atom, usize)>,
    /// Whether all files are loaded. Until then, any unknown predicate may turn out to be Prolog's.
    is_complete: bool,
}

/// The head and the body, if any, of a clause.
pub fn split_clause(clause: &Term) -> (&Term, Option<&Term>) {
    match clause.callable() {
        Some((names::NECK, [head, body])) => (head, Some(body)),
        _ => (clause, None),
    }
}

/// The leaves below a formula's connectives, each with whether it is assumed.
fn leaves(formula: &Term) -> impl Iterator<Item = (&Term, bool)> {
    let mut pending = vec![(formula, false)];
    std::iter::from_fn(move || {
        loop {
            let (term, assumed) = pending.pop()?;
            match term.callable() {
                Some((names::BAR | names::COMMA, [a, b])) => {
                    pending.extend([(b, assumed), (a, assumed)]);
                }
                Some((names::LOLLI, [a, b])) => pending.extend([(b, assumed), (a, !assumed)]),
                _ => return Some((term, assumed)),
            }
        }
    })
}

/// The arguments that a control construct or all-solutions predicate calls.
fn called_arguments<'t>(name: &str, args: &'t [Term]) -> Option<Vec<&'t Term>> {
    Some(match (name, args) {
        ("," | ";" | "->" | "*->" | "forall", [a, b]) | ("catch", [a, _, b]) => vec![a, b],
        ("\\+" | "not" | "once" | "ignore" | "call" | "time", [goal])
        | ("findall" | "bagof" | "setof" | "aggregate_all", [_, goal, _])
        | ("^", [_, goal]) => vec![goal],
        (":", [_, _]) => Vec::new(),
        _ => return None,
    })
}

/// Whether this is Prolog's whatever the program says, so that no head can claim it.
fn is_reserved(name: &str, arity: usize) -> bool {
    const OPERATORS: &str = "; -> *-> : = \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >=";
    match arity {
        0 => matches!(name, "fail" | "false"),
        1 => name == "\\+",
        2 => OPERATORS.split(' ').any(|operator| operator == name),
        _ => false,
    }
}

fn outside(term: &Term, what: &str) -> Diagnostic {
    Diagnostic::error(term.span, format!("{what} is outside the Forum fragment")).with_help(
        "a formula is built from atoms, `true`, `bot`, `|`, `,`, `-<>` and Prolog side conditions",
    )
}

impl Signature {
    pub fn add_clause(&mut self, clause: &Term) {
        let (head, body) = split_clause(clause);
        operands(head, names::BAR).into_iter().for_each(|atom| self.add_atom(atom));
        body.into_iter().for_each(|body| self.add_goal(body));
    }

    /// The signature of the whole program, once `goal` is asked of it.
    pub fn completed_by(&self, goal: &Term) -> Self {
        let mut complete = Self { is_complete: true, ..self.clone() };
        complete.add_goal(goal);
        complete
    }

    fn add_goal(&mut self, goal: &Term) {
        leaves(goal).filter(|leaf| leaf.1).for_each(|(atom, _)| self.add_atom(atom));
    }

    fn add_atom(&mut self, atom: &Term) {
        self.predicates.extend(atom.callable().map(|(name, args)| (name, args.len())));
    }

    pub fn contains(&self, term: &Term) -> bool {
        term.callable().is_some_and(|(name, args)| self.predicates.contains(&(name, args.len())))
    }

    /// Whether `goal` has an atom of the program in it.
    pub fn occurs_in(&self, goal: &Term) -> bool {
        leaves(goal).any(|(leaf, _)| self.contains(leaf))
    }

    /// Classifies `term`. A side condition is checked throughout.
    pub fn formula<'t>(&self, term: &'t Term, cx: &Context) -> Result<Formula<'t>, Diagnostic> {
        let formula = self.outermost(term, cx)?;
        if matches!(formula, Formula::Condition) {
            self.check_condition(term, cx)?;
        }
        Ok(formula)
    }

    /// Classifies `term` by its name and arity alone.
    pub fn outermost<'t>(&self, term: &'t Term, cx: &Context) -> Result<Formula<'t>, Diagnostic> {
        let Some((name, args)) = term.callable() else {
            let kind = if term.as_var().is_some() { "variable" } else { "number" };
            return Err(outside(term, &format!("a {kind} as a formula")));
        };
        let text = cx.atoms.text(name);
        Ok(match (text, args) {
            ("true", []) => Formula::One,
            ("bot", []) => Formula::Bottom,
            ("|", [_, _]) => Formula::Par,
            (",", [_, _]) => Formula::Tensor,
            ("-<>", [assumption, goal]) => Formula::Lolli(assumption, goal),
            ("!", []) => return Err(outside(term, "the cut")),
            (".", [_, _]) | ("[]", []) => return Err(outside(term, "a list as a formula")),
            ("&" | "=>" | "\\" | ":-" | "-->", [_, _])
            | ("!" | "@" | "#" | "forall" | ":-" | "?-" | "{}", [_]) => {
                return Err(outside(term, &format!("`{text}`")));
            }
            _ if is_reserved(text, args.len()) => Formula::Condition,
            _ if self.contains(term) => Formula::Atom(name, args),
            ("top" | "erase", []) => return Err(outside(term, &format!("`{text}`"))),
            _ if called_arguments(text, args).is_some() => Formula::Condition,
            _ if (cx.is_prolog)(cx.atoms, name, args.len()) => Formula::Condition,
            _ => Formula::Atom(name, args),
        })
    }

    /// Rejects a formula of linear logic under `;`, `\+`, `findall/3` and their kin.
    fn check_condition(&self, condition: &Term, cx: &Context) -> Result<(), Diagnostic> {
        let mut pending = vec![condition];
        while let Some(goal) = pending.pop() {
            let Some((name, args)) = goal.callable() else { continue };
            let is_prolog = match self.outermost(goal, cx)? {
                Formula::Condition | Formula::Tensor | Formula::One => true,
                Formula::Atom(..) => !self.is_complete && !self.contains(goal),
                Formula::Bottom | Formula::Par | Formula::Lolli(..) => false,
            };
            if is_prolog {
                let called = called_arguments(cx.atoms.text(name), args);
                pending.extend(called.into_iter().flatten().rev());
                continue;
            }
            let (inner, outer) = (indicator(goal, cx.atoms), indicator(condition, cx.atoms));
            return Err(outside(goal, &format!("`{inner}` inside `{outer}`"))
                .with_help("a side condition can call only Prolog; write a clause for each case"));
        }
        Ok(())
    }
}

/// `name/arity`, for messages.
pub fn indicator(term: &Term, atoms: &Atoms) -> String {
    let name = term.callable().map_or("_", |(name, _)| atoms.text(name));
    format!("{name}/{}", term.args().len())
}
