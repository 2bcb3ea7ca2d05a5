//! The core language: clauses with every name resolved, and all control reduced to disjunction,
//! cuts to a named choice point, and conditions that need no choice point.

use crate::{BuiltinInfo, Comparison, ConstId, Expr, Key, PredId, Site, Type, Usage};
use tllp_frontend::{Atom, VarId};

#[derive(Clone, Debug)]
pub struct Predicate {
    pub id: PredId,
    pub arity: usize,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Vec<Pattern>,
    pub body: Vec<Goal>,
    pub var_count: usize,
    /// The variable for the choice point that was newest when the predicate was called.
    pub barrier: VarId,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Pattern {
    Var(VarId),
    Atom(Atom),
    Int(i64),
    /// A boxed number, or a ground term too large to take apart, with its key if it has one.
    Constant(ConstId, Type, Option<Key>),
    /// A compound term, with its ready-made copy if it is ground.
    Compound(Key, Vec<Pattern>, Option<ConstId>),
}

#[derive(Clone, Debug)]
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
    /// The first answer of a predicate that has only facts for resources.
    Consume(PredId, Vec<Pattern>, Usage),
    /// Names the newest choice point.
    GetChoice(VarId),
    /// Removes every choice point newer than the named one.
    CutTo(VarId),
    /// Runs its goals, which wake coroutines, if a variable may have been bound since the last.
    Wake(Vec<Goal>),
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
            Goal::Is(..) | Goal::Compare(..) | Goal::Consume(..) => true,
            Goal::Builtin(builtin, ..) => builtin.pure,
            Goal::Invoke(..) | Goal::Expect(..) => true,
            Goal::Return(_) => false,
            Goal::If(branches) => branches.iter().flatten().all(Goal::is_shallow),
            Goal::Call(..) | Goal::GetChoice(_) | Goal::CutTo(_) | Goal::Wake(_) | Goal::Or(_) => {
                false
            }
        }
    }

    /// The sequences of goals directly inside this one.
    pub fn branches(&self) -> &[Vec<Goal>] {
        match self {
            Goal::Or(branches) => branches,
            Goal::If(branches) => &branches[..],
            Goal::Wake(goals) => std::slice::from_ref(goals),
            _ => &[],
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
            Goal::HasType(term, _) | Goal::Expect(term, _) | Goal::Return(term) => visit(term),
            Goal::Invoke(_, args, result) => {
                args.iter().chain(result.iter().map(|it| &it.0)).for_each(visit)
            }
            Goal::Builtin(_, args, _) | Goal::Call(_, args, _) | Goal::Consume(_, args, _) => {
                args.iter().for_each(visit)
            }
            Goal::GetChoice(var) | Goal::CutTo(var) => visit(&Pattern::Var(*var)),
            _ => self.branches().iter().flatten().for_each(|goal| goal.each_pattern(visit)),
        }
    }

    /// A measure of the code that it takes.
    pub fn size(&self) -> usize {
        let mut size = 1;
        self.each_pattern(&mut |pattern| size += pattern.size());
        size
    }
}
