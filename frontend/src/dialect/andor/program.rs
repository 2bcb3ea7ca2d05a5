//! A checked program: what lowering makes, and the emitter reads.

use crate::{Span, Term, VarId};

/// An index into the list of all procedures.
pub type ProcedureId = usize;

/// A predicate of the source, a clause of an OR-predicate, a query, or a body goal that needs a
/// guard of its own to wait in.
pub struct Procedure {
    /// Unique: `append/3`.
    pub name: String,
    /// A call as a deadlock report shows it, in terms of `inputs` and `outputs`.
    pub shown: Term,
    pub inputs: Vec<VarId>,
    pub outputs: Vec<VarId>,
    pub definition: Definition,
}

pub enum Definition {
    /// Commits to one clause.
    And(Vec<Clause>),
    /// Runs each procedure in a colour of its own.
    Or(Vec<ProcedureId>),
}

/// A clause whose arguments are distinct variables.
pub struct Clause {
    pub span: Span,
    /// One more than the highest number of a variable.
    pub variables: usize,
    /// Whether it waits for every clause above it to fail.
    pub otherwise: bool,
    pub inputs: Vec<VarId>,
    pub outputs: Vec<VarId>,
    /// Head matching, then the guard as written.
    pub guard: Vec<Step>,
    pub body: Vec<Goal>,
}

/// One test of a guard. It reads inputs, and variables that earlier steps define.
pub enum Step {
    /// `var` is the constant `shape`, or has its functor. The arguments are new variables.
    Match { var: VarId, shape: Term },
    /// `new` is another name for `old`.
    Alias { new: VarId, old: VarId },
    /// Whether two terms are the same, as soon as enough of them is known to tell.
    Compare { left: Term, right: Term, same: bool },
    /// A Prolog goal, once `reads` are known as far as `need`.
    Test { goal: Term, reads: Vec<VarId>, need: Need },
}

/// How much of a value has to be there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Need {
    Outermost,
    Whole,
}

pub struct Goal {
    pub span: Span,
    pub kind: GoalKind,
}

pub enum GoalKind {
    Fail,
    Bind {
        var: VarId,
        value: Term,
    },
    /// An expression whose value goes to `result`, or else a comparison that the world must pass.
    /// `waiter` does the same for operands that are not there yet: the variables of `source`.
    Arithmetic {
        source: Term,
        result: Option<VarId>,
        waiter: ProcedureId,
    },
    Call {
        callee: ProcedureId,
        inputs: Vec<Term>,
        outputs: Vec<VarId>,
    },
    /// A call of a Prolog predicate. `action` is its `call(Name, Modes)`.
    Prolog {
        action: Term,
        inputs: Vec<Term>,
        outputs: Vec<VarId>,
    },
    /// Adjacent output goals. They wait for `turn`, and then write `done`.
    Output {
        goals: Vec<Term>,
        turn: Option<VarId>,
        done: VarId,
    },
}

impl Procedure {
    pub fn clauses(&self) -> &[Clause] {
        match &self.definition {
            Definition::And(clauses) => clauses,
            Definition::Or(_) => &[],
        }
    }

    pub fn callees(&self) -> Vec<ProcedureId> {
        match &self.definition {
            Definition::And(clauses) => {
                clauses.iter().flat_map(Clause::calls).map(|(callee, _)| callee).collect()
            }
            Definition::Or(arms) => arms.clone(),
        }
    }
}

impl Clause {
    /// Each procedure that the body calls, with its inputs.
    pub fn calls(&self) -> impl Iterator<Item = (ProcedureId, &[Term])> {
        self.body.iter().filter_map(|goal| match &goal.kind {
            GoalKind::Call { callee, inputs, .. } => Some((*callee, &inputs[..])),
            _ => None,
        })
    }
}

/// The variables of `term`, once each, in the order of the text.
pub fn distinct_vars(term: &Term) -> Vec<VarId> {
    let mut seen = rustc_hash::FxHashSet::default();
    term.vars().filter(|&var| seen.insert(var)).collect()
}
