//! Side exits: how code stays right when a program does what it was not compiled for.
//!
//! A predicate is compiled *fast*, as if no binding woke a goal, no cut ran a cleanup handler, and no
//! name changed its meaning. Each place where one of these may have happened is a [`Checkpoint`]. There
//! the code tests one word, and if need be leaves by an *exit*, with the values that are still needed.
//!
//! Behind an exit is *careful* code for the rest of the clause. It assumes nothing, and so has no exits
//! of its own. It is compiled when the exit is first taken, so a program that takes none pays for none.
//!
//! | Condition | Tested | Careful code |
//! |---|---|---|
//! | Goals are due | After a binding or a cut, unless a call or a return follows, which sees to them | Runs them |
//! | The code is outdated | Before an assumption about a name, unless no goal can have changed the program since the last test | Looks the name up |
//! | A term has attributes | Where clause selection skips a clause whose head would have woken a goal | Tries the clause |
//!
//! A guard runs without a choice point, which a woken goal needs. So an exit from a guard undoes it,
//! and careful code starts again with the whole construct or with the remaining clauses.

mod careful;
mod prepare;

pub(crate) use careful::careful_predicate;
pub(crate) use prepare::prepare;

use crate::Site;
use crate::goal::{Pattern, Predicate};
use serde::{Deserialize, Serialize};
use tllp_frontend::{Atom, VarId};

/// What it takes to compile the careful code behind the exits of one function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exits {
    pub(crate) predicate: Predicate,
    /// By the numbers of the exits.
    pub(crate) targets: Vec<Target>,
}

/// Where careful code starts.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub(crate) enum Target {
    /// With these clauses, and the predicate's arguments.
    Clauses(Vec<usize>),
    /// At a checkpoint of a clause, or at the construct whose guard that is in, with these variables.
    Rest { clause: usize, checkpoint: u32, vars: Vec<VarId> },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Checkpoint {
    /// Tells it from the others of its clause.
    pub id: u32,
    pub reason: Reason,
    /// The variables that careful code mentions from here on.
    pub live: VarSet,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Reason {
    /// Goals may be due.
    #[default]
    Due,
    /// Goals may be due, but a call follows.
    DueAtCall,
    /// The next so many goals rest on an assumption.
    Assumes(Box<Assumption>, usize),
}

/// A goal as it was written, for when its name no longer means what it did.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assumption {
    pub module: Atom,
    pub name: Atom,
    pub args: Vec<Pattern>,
    pub site: Site,
}

/// A set of variables, a bit for each. Most clauses need only the first word.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct VarSet {
    first: u64,
    rest: Vec<u64>,
}

impl Exits {
    /// How many arguments an exit passes.
    pub fn arity(&self, exit: u32) -> usize {
        match &self.targets[exit as usize] {
            Target::Clauses(_) => self.predicate.arity,
            Target::Rest { vars, .. } => vars.len(),
        }
    }
}

impl VarSet {
    pub fn contains(&self, var: VarId) -> bool {
        let word = match (var.index() / 64).checked_sub(1) {
            None => self.first,
            Some(index) => self.rest.get(index).copied().unwrap_or(0),
        };
        word >> (var.index() % 64) & 1 == 1
    }

    fn insert(&mut self, var: VarId) {
        let word = match (var.index() / 64).checked_sub(1) {
            None => &mut self.first,
            Some(index) => {
                self.rest.resize(self.rest.len().max(index + 1), 0);
                &mut self.rest[index]
            }
        };
        *word |= 1 << (var.index() % 64);
    }

    fn insert_all(&mut self, other: &Self) {
        self.first |= other.first;
        self.rest.resize(self.rest.len().max(other.rest.len()), 0);
        self.rest.iter_mut().zip(&other.rest).for_each(|(word, other)| *word |= other);
    }
}
