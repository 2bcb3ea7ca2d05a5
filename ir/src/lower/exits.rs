//! The side exits of fast code. See [`crate::exits`].

use super::{Lowerer, State};
use crate::exits::{Checkpoint, Reason, Target};
use crate::{Condition, Exit, Inst, Operand, Type};
use tllp_frontend::VarId;

impl Lowerer {
    /// Tests for what a checkpoint is there for, unless the state rules that out.
    pub(super) fn checkpoint(&mut self, state: &mut State, checkpoint: &Checkpoint) {
        let condition = match checkpoint.reason {
            _ if self.direct => return,
            Reason::Due if std::mem::take(&mut state.bound) => Condition::Due,
            Reason::Assumes(..) if !std::mem::replace(&mut state.current, true) => {
                Condition::Outdated
            }
            _ => return,
        };
        let (start, undo) = match self.scopes.first() {
            None => (&*state, None),
            Some(scope) => {
                (&scope.before, (state.trailed || self.scopes.len() > 1).then_some(scope.mark))
            }
        };
        let (target, args) = if self.remaining_clauses.is_empty() {
            let values = (0..).map(VarId).zip(&start.vars);
            let live = values.filter_map(|(var, &value)| {
                Some((var, value.filter(|_| checkpoint.live.contains(var))?))
            });
            let (vars, args) = live.unzip();
            (Target::Rest { clause: self.clause as usize, checkpoint: checkpoint.id, vars }, args)
        } else {
            (Target::Clauses(self.remaining_clauses.clone()), start.args.clone())
        };
        let number = self.exit_number(target);
        self.emit(state, Inst::Exit(Box::new(Exit { condition, number, args, undo, pop: false })));
    }

    /// Comes before skipping one of `clauses`, whose head would bind variables in `terms` before it failed.
    pub(super) fn exit_if_attributed(
        &mut self,
        state: &State,
        mut terms: Vec<Operand>,
        clauses: &[usize],
    ) {
        terms.retain(|&term| !state.ty(term).within(Type::ATOMIC));
        terms.sort_by_key(|term| term.value());
        terms.dedup();
        if !terms.is_empty() {
            let number = self.exit_number(Target::Clauses(clauses.to_vec()));
            let exit = Exit {
                condition: Condition::Attributed(terms),
                number,
                args: state.args.clone(),
                undo: None,
                pop: false,
            };
            self.emit(state, Inst::Exit(Box::new(exit)));
        }
    }

    fn exit_number(&mut self, target: Target) -> u32 {
        let next = self.exits.len() as u32;
        *self.exits.entry(target).or_insert(next)
    }
}
