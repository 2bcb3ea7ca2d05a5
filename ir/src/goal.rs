//! The core language: clauses with every name resolved, and all control reduced to disjunction,
//! cuts to a named choice point, and conditions that need no choice point.

use crate::exits::{Assumption, Checkpoint};
use crate::{BuiltinInfo, Comparison, ConstId, Expr, Key, PredId, Site, Type, Usage};
use serde::{Deserialize, Serialize};
use tllp_frontend::{Atom, VarId};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Predicate {
    pub id: PredId,
    pub arity: usize,
    pub clauses: Vec<Clause>,
    /// Whether it can still be called after a change to the program has outdated it.
    pub outlives_changes: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clause {
    pub head: Vec<Pattern>,
    pub body: Vec<Goal>,
    pub var_count: usize,
    /// The variable for the choice point that was newest when the predicate was called.
    pub barrier: VarId,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub enum Pattern {
    Var(VarId),
    Atom(Atom),
    Int(i64),
    /// A boxed number, or a ground term too large to take apart, with its key if it has one.
    Constant(ConstId, Type, Option<Key>),
    /// A compound term, with its ready-made copy if it is ground.
    Compound(Key, Vec<Pattern>, Option<ConstId>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Goal {
    /// Does nothing but keep the call before it from being a last call.
    True,
    Fail,
    Unify(Pattern, Pattern),
    Is(Pattern, Expr<Pattern>, Site),
    Compare(Comparison, Expr<Pattern>, Expr<Pattern>, Site),
    HasType(Pattern, Type),
    Identical(Pattern, Pattern),
    Builtin(BuiltinInfo, Vec<Pattern>, Site),
    Call(PredId, Vec<Pattern>, Site),
    /// A call of a predicate that has nothing but facts for resources, and just the first answer of one.
    Pickup(PredId, Vec<Pattern>),
    FirstResource(PredId, Vec<Pattern>, Usage),
    /// Adds an entry with these flags, and this delay, closure and head.
    AddResource(PredId, i64, Vec<Pattern>),
    /// These four are the instructions and tests of the same names.
    OpenScope,
    CloseScope,
    ReturnsToClose,
    Advance(Pattern),
    /// Names the newest choice point.
    GetChoice(VarId),
    /// Removes every choice point newer than the named one.
    CutTo(VarId),
    /// A place where fast code may have to leave for careful code. See [`crate::exits`].
    Checkpoint(Checkpoint),
    /// Goals that stand for a call while its name keeps its meaning. Only the resolver has these: they
    /// end up in line, after a checkpoint.
    Assuming(Box<Assumption>, Vec<Goal>),
    /// In careful code: runs its goals if a variable may have been bound, or a choice point cut, since
    /// the last such goal or call.
    IfBound(Vec<Goal>),
    Or(Vec<Vec<Goal>>),
    /// A shallow condition, then and else.
    If(Box<[Vec<Goal>; 3]>),

    /// In direct code: calls a member with its inputs, for its output of the type.
    Invoke(u32, Vec<Pattern>, Option<(Pattern, Type)>),
    /// In direct code: bails out unless the term is of the type.
    Expect(Pattern, Type),
    Return(Pattern),
}

impl Pattern {
    /// `name(args...)`, or the atom `name` when there are no arguments.
    pub fn apply(name: Atom, args: Vec<Pattern>) -> Pattern {
        if args.is_empty() {
            Pattern::Atom(name)
        } else {
            Pattern::Compound(Key::compound(name, args.len()), args, None)
        }
    }

    pub fn key(&self) -> Option<Key> {
        match *self {
            Pattern::Var(_) => None,
            Pattern::Atom(atom) => Some(Key::Atom(atom)),
            Pattern::Int(value) => Some(Key::Int(value)),
            Pattern::Constant(_, _, key) => key,
            Pattern::Compound(key, ..) => Some(key),
        }
    }

    pub fn args(&self) -> &[Pattern] {
        if let Pattern::Compound(_, args, _) = self { args } else { &[] }
    }

    pub fn each_var(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Pattern::Var(var) => visit(*var),
            _ => self.args().iter().for_each(|arg| arg.each_var(visit)),
        }
    }

    pub fn mentions(&self, var: VarId) -> bool {
        *self == Pattern::Var(var) || self.args().iter().any(|arg| arg.mentions(var))
    }

    pub fn size(&self) -> usize {
        1 + self.args().iter().map(Pattern::size).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        self.args().iter().map(|arg| 1 + arg.depth()).max().unwrap_or(0)
    }
}

impl Goal {
    /// `\+`, of a shallow condition.
    pub fn not(condition: Vec<Goal>) -> Goal {
        Goal::If(Box::new([condition, vec![Goal::Fail], Vec::new()]))
    }

    /// Whether it can run ahead of a choice point: it calls nothing, leaves no choice point, and
    /// has no effect but bindings.
    pub fn is_shallow(&self) -> bool {
        match self {
            Goal::True | Goal::Fail | Goal::Unify(..) | Goal::HasType(..) | Goal::Identical(..) => {
                true
            }
            Goal::Is(..) | Goal::Compare(..) | Goal::FirstResource(..) | Goal::ReturnsToClose => {
                true
            }
            Goal::Pickup(..)
            | Goal::AddResource(..)
            | Goal::Advance(_)
            | Goal::OpenScope
            | Goal::CloseScope => false,
            Goal::Builtin(builtin, ..) => builtin.pure,
            Goal::Invoke(..) | Goal::Expect(..) => true,
            Goal::Return(_) => false,
            Goal::Checkpoint(_) => true,
            Goal::Assuming(_, goals) => goals.iter().all(Goal::is_shallow),
            Goal::If(branches) => branches.iter().flatten().all(Goal::is_shallow),
            Goal::Call(..)
            | Goal::GetChoice(_)
            | Goal::CutTo(_)
            | Goal::IfBound(_)
            | Goal::Or(_) => false,
        }
    }

    /// The sequences of goals directly inside this one.
    pub fn branches(&self) -> &[Vec<Goal>] {
        match self {
            Goal::Or(branches) => branches,
            Goal::If(branches) => &branches[..],
            Goal::IfBound(goals) | Goal::Assuming(_, goals) => std::slice::from_ref(goals),
            _ => &[],
        }
    }

    pub fn branches_mut(&mut self) -> &mut [Vec<Goal>] {
        match self {
            Goal::Or(branches) => branches,
            Goal::If(branches) => &mut branches[..],
            Goal::IfBound(goals) | Goal::Assuming(_, goals) => std::slice::from_mut(goals),
            _ => &mut [],
        }
    }

    /// The checkpoint that follows a goal that may bind a variable or cut.
    pub fn wake() -> Goal {
        Goal::Checkpoint(Checkpoint::default())
    }

    pub fn is_checkpoint(&self) -> bool {
        matches!(self, Goal::Checkpoint(_))
    }

    /// The last of some goals, inside any assumption.
    pub fn last_mut(goals: &mut [Goal]) -> Option<&mut Goal> {
        match goals.last_mut()? {
            Goal::Assuming(_, inner) => Self::last_mut(inner),
            last => Some(last),
        }
    }

    /// Every pattern in this goal and in those inside it.
    pub fn each_pattern(&self, visit: &mut impl FnMut(&Pattern)) {
        match self {
            Goal::Unify(left, right) | Goal::Identical(left, right) => {
                [left, right].into_iter().for_each(visit)
            }
            Goal::Is(result, expr, _) => {
                visit(result);
                expr.each_leaf(visit);
            }
            Goal::Compare(_, left, right, _) => {
                left.each_leaf(visit);
                right.each_leaf(visit);
            }
            Goal::HasType(term, _)
            | Goal::Expect(term, _)
            | Goal::Return(term)
            | Goal::Advance(term) => visit(term),
            Goal::Invoke(_, args, result) => {
                args.iter().chain(result.iter().map(|it| &it.0)).for_each(visit)
            }
            Goal::Builtin(_, args, _)
            | Goal::Call(_, args, _)
            | Goal::FirstResource(_, args, _)
            | Goal::Pickup(_, args)
            | Goal::AddResource(_, _, args) => args.iter().for_each(visit),
            Goal::GetChoice(var) | Goal::CutTo(var) => visit(&Pattern::Var(*var)),
            _ => self.branches().iter().flatten().for_each(|goal| goal.each_pattern(visit)),
        }
    }

    /// A measure of the code that it takes.
    pub fn size(&self) -> usize {
        let mut size = match self {
            Goal::Checkpoint(_) => return 0,
            Goal::Assuming(_, goals) => return goals.iter().map(Goal::size).sum(),
            _ => 1,
        };
        self.each_pattern(&mut |pattern| size += pattern.size());
        size
    }
}
