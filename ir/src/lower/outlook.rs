//! What a clause would make of the arguments, as far as a state can tell without emitting code.

use super::State;
use super::arithmetic::leaf;
use crate::exits::Reason;
use crate::goal::{Clause, Goal, Pattern};
use crate::{Comparison, Expr, Operand, Type, speculate};
use smallvec::SmallVec;
use tllp_frontend::VarId;

/// The questions that are still open about a clause that may apply.
#[derive(Default)]
pub struct Outlook<'c> {
    /// Terms whose key is not known, each with the pattern that it has to match.
    pub matches: Vec<(Operand, &'c Pattern)>,
    pub type_tests: Vec<(Operand, Type)>,
    /// A term that has to be a small integer for the clause to start with a comparison.
    pub integer: Option<Operand>,
    /// Two terms that the guard tests with `==` or `\==`.
    pub identity: Option<[Operand; 2]>,
    /// The guard's first undecided comparison, if its operands are at hand.
    pub comparison: Option<(Comparison, [Expr<Operand>; 2])>,
    /// The variables of that comparison, if they are not.
    pub wanted: Vec<VarId>,
    /// Whether matching may bind a variable of the caller.
    pub may_bind: bool,
    /// How many of the body's leading goals are known to succeed.
    pub settled: usize,
    /// The terms whose binding would wake goals before one of `matches` failed.
    pub wakes_first: Vec<Operand>,
}

/// A clause that is bound to fail, with no error or side effect of its own.
pub struct Doomed {
    /// The terms whose binding would wake goals first.
    pub wakes_first: Vec<Operand>,
}

struct Survey<'s, 'c> {
    state: &'s State,
    vars: Vec<Option<Operand>>,
    /// Variables with several occurrences, of which the one that was seen may be the unbound one.
    repeated: Vec<VarId>,
    /// Variables that have first occurred inside a term that has not been taken apart.
    hidden: SmallVec<[VarId; 8]>,
    /// The terms in which a variable may have been bound, and how many of them a checkpoint has followed.
    bound: Vec<Operand>,
    woken: usize,
    /// Whether the program is sure to be as it is now when the clause is tried.
    current: bool,
    outlook: Outlook<'c>,
}

/// What the survey learns from a goal.
enum Verdict {
    Holds,
    Fails,
    /// It may go either way, but it cannot throw, so a later goal may still rule the clause out.
    Harmless,
    Opaque,
}

impl<'c> Outlook<'c> {
    /// Unless the program is sure to be `current` when the clause is tried, assumed goals tell nothing.
    pub fn of(clause: &'c Clause, state: &State, current: bool) -> Result<Self, Doomed> {
        let vars = vec![None; clause.var_count];
        let mut survey = Survey {
            state,
            vars,
            repeated: Vec::new(),
            hidden: SmallVec::new(),
            bound: Vec::new(),
            woken: 0,
            current,
            outlook: Outlook::default(),
        };
        if !clause
            .head
            .iter()
            .zip(&state.args)
            .all(|(pattern, &arg)| survey.may_match(pattern, arg))
        {
            return Err(Doomed { wakes_first: Vec::new() });
        }
        for (index, goal) in clause.body.iter().enumerate() {
            match survey.goal(goal) {
                Verdict::Holds if survey.outlook.settled == index => survey.outlook.settled += 1,
                Verdict::Holds | Verdict::Harmless => {}
                Verdict::Fails => {
                    survey.bound.truncate(survey.woken);
                    return Err(Doomed { wakes_first: survey.bound });
                }
                Verdict::Opaque => break,
            }
        }
        Ok(survey.outlook)
    }

    pub fn pattern_for(&self, term: Operand) -> Option<&'c Pattern> {
        self.matches.iter().find(|pair| pair.0 == term).map(|pair| pair.1)
    }
}

impl<'c> Survey<'_, 'c> {
    fn may_match(&mut self, pattern: &'c Pattern, term: Operand) -> bool {
        if let Pattern::Var(var) = *pattern {
            let first = *self.vars[var.index()].get_or_insert(term);
            if self.hidden.contains(&var) && !self.state.ty(term).within(Type::ATOMIC) {
                self.bound.push(term);
            }
            if first != term {
                self.repeated.push(var);
                self.note_binding(first);
                self.note_binding(term);
            }
            return true;
        }
        let (fact, key) = (self.state.fact(term), pattern.key());
        let ty = if let Pattern::Constant(_, ty, _) = *pattern {
            ty
        } else {
            key.map_or(Type::ANY, |key| key.ty())
        };
        if !fact.ty.dereferenced().meets(ty | Type::VAR) || fact.key.is_some() && fact.key != key {
            return false;
        }
        let fields = term.value().and_then(|value| self.state.fields.get(&value));
        match (pattern, fields) {
            (Pattern::Atom(_) | Pattern::Int(_), _) if fact.key.is_some() => {}
            (Pattern::Compound(_, args, _), Some(fields)) if fact.key.is_some() => {
                return args.iter().zip(fields).all(|(arg, &field)| self.may_match(arg, field));
            }
            _ => {
                self.note_binding(term);
                self.note_vars(pattern);
                if key.is_some() && fact.key.is_none() && fact.ty != Type::VAR {
                    self.outlook.matches.push((term, pattern));
                    if self.woken > 0 {
                        self.outlook.wakes_first = self.bound[..self.woken].to_vec();
                    }
                }
            }
        }
        true
    }

    fn note_binding(&mut self, term: Operand) {
        self.outlook.may_bind = true;
        if !self.state.ty(term).within(Type::ATOMIC) {
            self.bound.push(term);
        }
    }

    /// A pattern is unified with a term of which little is known, which may bind any of its variables.
    fn note_vars(&mut self, pattern: &Pattern) {
        pattern.each_var(&mut |var| match self.vars[var.index()] {
            Some(term) => self.note_binding(term),
            None => self.hidden.push(var),
        });
    }

    fn operand(&self, pattern: &Pattern) -> Option<Operand> {
        match *pattern {
            Pattern::Var(var) => self.vars[var.index()],
            Pattern::Atom(atom) => Some(Operand::Atom(atom)),
            Pattern::Int(value) => Some(Operand::Int(value)),
            Pattern::Constant(..) | Pattern::Compound(..) => None,
        }
    }

    fn goal(&mut self, goal: &'c Goal) -> Verdict {
        match goal {
            Goal::Fail => Verdict::Fails,
            Goal::Checkpoint(checkpoint) => match checkpoint.reason {
                Reason::Assumes(..) if !self.current => Verdict::Opaque,
                Reason::Assumes(..) => Verdict::Holds,
                Reason::Due | Reason::DueAtCall => {
                    self.woken = self.bound.len();
                    Verdict::Holds
                }
            },
            Goal::IfBound(_) if self.bound.is_empty() => Verdict::Harmless,
            Goal::Unify(left, right) => {
                self.outlook.may_bind = true;
                let known = [(left, right), (right, left)].into_iter().find_map(|(one, other)| {
                    Some((other, self.operand(one).filter(|_| !matches!(other, Pattern::Var(_)))?))
                });
                match known {
                    Some((pattern, term)) if !self.may_match(pattern, term) => Verdict::Fails,
                    Some(_) => Verdict::Harmless,
                    None => {
                        self.note_vars(left);
                        self.note_vars(right);
                        Verdict::Harmless
                    }
                }
            }
            Goal::HasType(term, ty) => self.type_test(term, *ty),
            Goal::Identical(left, right) => self.identity(left, right, true),
            Goal::If(parts) => match parts.each_ref().map(Vec::as_slice) {
                [[Goal::Identical(left, right)], [Goal::Fail], []] => {
                    self.identity(left, right, false)
                }
                [[Goal::HasType(term, ty)], [Goal::Fail], []] => {
                    self.type_test(term, Type::DEREFERENCED - *ty)
                }
                _ => self.guarded_comparison(goal),
            },
            Goal::Compare(comparison, left, right, _) => {
                self.comparison(*comparison, [left, right])
            }
            _ => Verdict::Opaque,
        }
    }

    fn type_test(&mut self, term: &Pattern, ty: Type) -> Verdict {
        let Some(term) = self.operand(term) else { return Verdict::Harmless };
        let known = self.state.ty(term);
        let known =
            if self.outlook.may_bind { known.after_binding() } else { known }.dereferenced();
        if known.within(ty) {
            return Verdict::Holds;
        } else if !known.meets(ty) {
            return Verdict::Fails;
        }
        self.outlook.type_tests.push((term, ty));
        Verdict::Harmless
    }

    fn guarded_comparison(&mut self, goal: &'c Goal) -> Verdict {
        let Some((tested, comparison)) = speculate::guarded_comparison(goal) else {
            return Verdict::Opaque;
        };
        let Some(terms) =
            tested.iter().map(|var| self.vars[var.index()]).collect::<Option<Vec<_>>>()
        else {
            self.outlook.wanted.extend(tested);
            return Verdict::Opaque;
        };
        let ty = |term: Operand| self.state.ty(term).dereferenced();
        if terms.iter().all(|&term| ty(term).meets(Type::INT)) {
            self.outlook.integer = terms.iter().copied().find(|&term| !ty(term).within(Type::INT));
        }
        if !terms.iter().all(|&term| self.state.ty(term).within(Type::INT)) {
            return Verdict::Opaque;
        }
        match self.goal(comparison) {
            // The conditional is no part of the guard, so it is not skipped.
            Verdict::Holds => Verdict::Harmless,
            verdict => verdict,
        }
    }

    fn identity(&mut self, left: &Pattern, right: &Pattern, wanted: bool) -> Verdict {
        let (Some(left), Some(right)) = (self.operand(left), self.operand(right)) else {
            return Verdict::Harmless;
        };
        if left == right || left.value().is_none() && right.value().is_none() {
            return if (left == right) == wanted { Verdict::Holds } else { Verdict::Fails };
        }
        self.outlook.identity.get_or_insert([left, right]);
        Verdict::Harmless
    }

    fn comparison(&mut self, comparison: Comparison, sides: [&Expr<Pattern>; 2]) -> Verdict {
        if !sides.iter().all(|side| side.is_inline()) {
            return Verdict::Opaque;
        }
        let mut at_hand = |pattern: &Pattern| match *pattern {
            Pattern::Var(var) if !self.repeated.contains(&var) => self.vars[var.index()].map(leaf),
            _ => None,
        };
        let [Some(left), Some(right)] = sides.map(|side| side.try_map(&mut at_hand)) else {
            for side in sides {
                side.each_leaf(&mut |pattern| {
                    pattern.each_var(&mut |var| self.outlook.wanted.push(var))
                });
            }
            return Verdict::Opaque;
        };
        let sides = [left, right];
        match self.state.decides(comparison, &sides) {
            Some(true) => Verdict::Holds,
            Some(false) => Verdict::Fails,
            None => {
                self.outlook.comparison = Some((comparison, sides));
                Verdict::Opaque
            }
        }
    }
}
