//! Bodies as trees of goals.

use super::{Fault, Reading, Resource, unqualify};
use crate::{Atom, Diagnostic, Kind, Term, names};

/// How deep goals may nest in a tree. The runtime interprets a deeper body as a term.
const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug)]
pub enum Goal<'t> {
    /// A call of an atom or a compound term, in a module.
    Call(Atom, &'t Term),
    /// A variable, to be run by `call/1` in a module.
    Meta(Atom, &'t Term),
    Cut,
    /// With no goals, this is `true`.
    And(Vec<Goal<'t>>),
    /// With no goals, this is `fail`.
    Or(Vec<Goal<'t>>),
    /// Condition, then and else. A soft one keeps the condition's other answers.
    If {
        branches: Box<[Goal<'t>; 3]>,
        soft: bool,
    },
    /// `R -<> G`, or `R => G` if `unlimited`. It has no `resources` if a variable hides them.
    Assume {
        module: Atom,
        formula: &'t Term,
        unlimited: bool,
        resources: Option<Vec<Resource<&'t Term>>>,
        goal: Box<Goal<'t>>,
    },
    /// `@G`, or `@(N, G)` with its number of ticks.
    Next(Option<&'t Term>, Box<Goal<'t>>),
    /// `G1 & G2`.
    With(Box<[Goal<'t>; 2]>),
    /// `!G`.
    Bang(Box<Goal<'t>>),
    /// `erase` or `top`, in its module.
    Erase(Atom, &'t Term),
}

#[derive(Clone, Copy, Debug)]
pub enum GoalError<'t> {
    NotCallable(&'t Term),
    Resource(Fault, &'t Term),
    /// The body is sound as far as it was read, but nests too deep for a tree.
    TooDeep,
}

/// What a body's meaning depends on, beyond its text.
pub trait Scope {
    /// Whether the program has a predicate of its own by the name of one of TLLP's connectives.
    fn redefines(&self, module: Atom, name: Atom, arity: usize) -> bool;
}

/// Whether this is a goal form of TLLP, which a program may give a meaning of its own.
#[inline]
pub fn is_connective(name: Atom, arity: usize) -> bool {
    use names::*;
    matches!((name, arity), (LOLLI | IMPLIES | WITH | NEXT, 2) | (NEXT | CUT, 1) | (ERASE | TOP, 0))
}

/// Whether this is one of Prolog's goals that is made of other goals, or the cut.
#[inline]
pub fn is_control(name: Atom, arity: usize) -> bool {
    use names::*;
    matches!((name, arity), (COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW | COLON, 2) | (CUT, 0))
}

impl<'t> Goal<'t> {
    pub const TRUE: Self = Goal::And(Vec::new());
    pub const FAIL: Self = Goal::Or(Vec::new());

    pub fn parse(body: &'t Term, module: Atom, scope: &dyn Scope) -> Result<Self, GoalError<'t>> {
        Parser { scope }.goal(body, module, 0)
    }

    /// The goals directly inside this one. Those of rule resources are not among them.
    pub fn children(&self) -> &[Goal<'t>] {
        match self {
            Goal::And(goals) | Goal::Or(goals) => goals,
            Goal::If { branches, .. } => &branches[..],
            Goal::With(sides) => &sides[..],
            Goal::Assume { goal, .. } | Goal::Next(_, goal) | Goal::Bang(goal) => {
                std::slice::from_ref(goal)
            }
            Goal::Call(..) | Goal::Meta(..) | Goal::Cut | Goal::Erase(..) => &[],
        }
    }

    /// This goal and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Goal<'t>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let goal = pending.pop()?;
            pending.extend(goal.children().iter().rev());
            Some(goal)
        })
    }
}

impl GoalError<'_> {
    /// What to tell the user, if the body is wrong rather than just large.
    pub fn diagnostic(self) -> Option<Diagnostic> {
        match self {
            GoalError::NotCallable(term) => {
                let kind = if matches!(term.kind, Kind::String(_)) { "string" } else { "number" };
                Some(Diagnostic::error(term.span, format!("a {kind} is not a goal")))
            }
            GoalError::Resource(fault, term) => {
                Some(Diagnostic::error(term.span, fault.message()).with_help(
                    "a resource is a fact, a rule, `forall X \\ S` or `S1 & S2`; one of these \
                     after `#` or `!`; `@R`; `@(N, R)`; `R1, R2`; or `true`",
                ))
            }
            GoalError::TooDeep => None,
        }
    }
}

struct Parser<'s> {
    scope: &'s dyn Scope,
}

impl Parser<'_> {
    fn goal<'t>(&self, term: &'t Term, module: Atom, depth: usize) -> Parsed<'t> {
        if depth > MAX_DEPTH {
            return Err(GoalError::TooDeep);
        }
        let (qualifier, term) = unqualify(term);
        let module = qualifier.unwrap_or(module);
        let Some((name, args)) = term.callable() else {
            return match term.kind {
                Kind::Var(_) => Ok(Goal::Meta(module, term)),
                _ => Err(GoalError::NotCallable(term)),
            };
        };
        let inner = |term| self.goal(term, module, depth + 1);
        let conditional = |arrow: &'t Term, otherwise| {
            let branches =
                Box::new([inner(&arrow.args()[0])?, inner(&arrow.args()[1])?, otherwise]);
            Ok(Goal::If {
                branches,
                soft: matches!(arrow.callable(), Some((names::SOFT_ARROW, _))),
            })
        };
        if is_connective(name, args.len()) && self.scope.redefines(module, name, args.len()) {
            return Ok(Goal::Call(module, term));
        }
        Ok(match (name, args) {
            (names::TRUE, []) => Goal::TRUE,
            (names::FAIL | names::FALSE, []) => Goal::FAIL,
            (names::CUT, []) => Goal::Cut,
            (names::COMMA, [_, _]) => {
                Goal::And(conjuncts(term).map(inner).collect::<Result<_, _>>()?)
            }
            (names::SEMICOLON | names::BAR, [left, right]) if is_arrow(left) => {
                conditional(left, inner(right)?)?
            }
            (names::SEMICOLON | names::BAR, [left, right]) => {
                Goal::Or(vec![inner(left)?, inner(right)?])
            }
            _ if is_arrow(term) => conditional(term, Goal::FAIL)?,
            (names::COLON, [_, _]) => Goal::Meta(module, term),
            (names::LOLLI | names::IMPLIES, [formula, goal]) => {
                let unlimited = name == names::IMPLIES;
                let resources = self.resources(formula, unlimited, module, depth)?;
                Goal::Assume { module, formula, unlimited, resources, goal: Box::new(inner(goal)?) }
            }
            (names::WITH, [left, right]) => Goal::With(Box::new([inner(left)?, inner(right)?])),
            (names::NEXT, [ticks @ .., goal]) if ticks.len() < 2 => {
                Goal::Next(ticks.first(), Box::new(inner(goal)?))
            }
            (names::CUT, [goal]) => Goal::Bang(Box::new(inner(goal)?)),
            (names::ERASE | names::TOP, []) => Goal::Erase(module, term),
            _ => Goal::Call(module, term),
        })
    }

    fn resources<'t>(
        &self,
        formula: &'t Term,
        unlimited: bool,
        module: Atom,
        depth: usize,
    ) -> Result<Option<Vec<Resource<&'t Term>>>, GoalError<'t>> {
        let counts_ticks = !self.scope.redefines(module, names::NEXT, 2);
        let resources = match Resource::parse(
            formula,
            Reading { unlimited, counts_ticks, max_parts: usize::MAX },
        ) {
            Ok(resources) => resources,
            Err(error) if error.fault == Fault::Unbound => return Ok(None),
            Err(error) => return Err(GoalError::Resource(error.fault, error.culprit)),
        };
        let clauses = resources.iter().flat_map(|resource| &resource.clauses);
        for &(condition, _) in clauses.flat_map(|clause| &clause.conditions) {
            self.goal(condition, module, depth + 1)?;
        }
        Ok(Some(resources))
    }
}

type Parsed<'t> = Result<Goal<'t>, GoalError<'t>>;

fn is_arrow(term: &Term) -> bool {
    matches!(term.callable(), Some((names::ARROW | names::SOFT_ARROW, [_, _])))
}

fn conjuncts(term: &Term) -> impl Iterator<Item = &Term> {
    let mut pending = vec![term];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                term if !matches!(term.callable(), Some((names::COMMA, [_, _]))) => {
                    return Some(term);
                }
                term => pending.extend(term.args().iter().rev()),
            }
        }
    })
}
