//! Adding resources, and picking them up without a call.

use super::{Flow, Lowerer, State};
use crate::goal::Pattern;
use crate::{
    BlockKind, Inst, Key, Operand, Piece, PredId, Terminator, Test, Trailing, Type, Typed, Usage,
    entry,
};
use tllp_frontend::names;

impl Lowerer {
    pub(super) fn add_resource(
        &mut self,
        state: &mut State,
        pred: PredId,
        flags: i64,
        parts: &[Pattern],
    ) {
        let [delay, closure, head] = parts else {
            unreachable!("an entry is given in three parts")
        };
        // Native code compares a head's arguments as they are.
        for pattern in head.args().iter().chain([delay]) {
            if let Pattern::Var(var) = pattern
                && let Some(value) = state.vars[var.index()]
            {
                self.deref(state, value);
            }
        }
        let mut fields = vec![Pattern::Int(0); entry::FIELDS];
        (fields[entry::TIME], fields[entry::INFO]) = (delay.clone(), Pattern::Int(flags));
        (fields[entry::CLOSURE], fields[entry::HEAD]) = (closure.clone(), head.clone());
        let mut cells = self.lay_out(state, &Pattern::Compound(entry::KEY, fields, None));
        cells[1 + entry::STATE] = Piece::Fresh(None);
        let dst = self.value();
        self.emit(state, Inst::Build { dst, ty: Type::STRUCT, cells });
        self.emit(
            state,
            Inst::AddResource {
                pred,
                entry: Operand::Value(dst),
                flags,
                arity: head.key().map_or(usize::MAX, Key::arity),
            },
        );
    }

    /// The dereferenced arguments of a look-up. Unless it `binds` them, a new variable needs no cell.
    fn wanted(&mut self, state: &mut State, args: &[Pattern], binds: bool) -> Vec<Typed> {
        let operand = |arg: &Pattern| match arg {
            Pattern::Var(var) if !binds && state.vars[var.index()].is_none() => {
                Operand::Atom(names::UNSET)
            }
            _ => {
                let term = self.operand(state, arg);
                self.deref(state, term)
            }
        };
        let operands: Vec<Operand> = args.iter().map(operand).collect();
        operands.into_iter().map(|operand| state.typed(operand)).collect()
    }

    pub(super) fn first_resource(
        &mut self,
        mut state: State,
        pred: PredId,
        args: &[Pattern],
        usage: Usage,
    ) -> State {
        // Outside a guard there is no choice point to save.
        if usage == Usage::Probe && self.scopes.is_empty() {
            return state;
        }
        let args = self.wanted(&mut state, args, usage != Usage::Probe);
        // Even a constant may bind a variable of the resource.
        let may_bind = usage != Usage::Probe && !args.is_empty();
        // It undoes its own bindings if it fails.
        let mut state = self
            .require(state, Test::FirstResource { pred, args, trailing: self.trailing(), usage });
        if may_bind {
            state.note_binding();
        }
        state.trailed |= usage == Usage::Take;
        state
    }

    /// Finds an entry, with a choice point if there are others, and then unifies with it and consumes it.
    pub(super) fn pickup(&mut self, mut state: State, pred: PredId, args: &[Pattern]) -> Flow {
        let wanted = self.wanted(&mut state, args, false);
        // The terms that have been built for the look-up are kept in variables of their own.
        let (own_vars, mut patterns) = (state.vars.len(), args.to_vec());
        for (pattern, arg) in patterns.iter_mut().zip(&wanted) {
            if matches!(pattern, Pattern::Compound(..) | Pattern::Constant(..)) {
                *pattern = Pattern::Var(tllp_frontend::VarId(state.vars.len() as u32));
                state.vars.push(Some(arg.operand));
            }
        }
        state.choice = None;
        let (only, several, pushed) =
            (self.fork(&state), self.block(BlockKind::Plain), self.fork(&state));
        let alternative =
            self.block(BlockKind::Retry { saved: Vec::new(), live: None, pickup: true });
        let none = self.failure(false);
        self.terminate(
            state.block,
            Terminator::Pickup { pred, args: wanted, only: only.block, several, none },
        );
        self.terminate(several, Terminator::Try { mark: None, next: pushed.block, alternative });
        let mut retried = State { block: alternative, current: false, ..state };
        retried.forget_fields();

        let ways = [only, pushed, retried].map(|mut state| {
            let dst = self.value();
            self.emit(&state, Inst::Found { dst });
            let found = state.define(dst, Type::STRUCT, Some(entry::KEY));
            state.vars.push(Some(found));
            state
        });
        let mut state = self.merge(ways)?;
        let found = state.vars.pop()??;
        if !args.is_empty() {
            let head = self.unpack(&mut state, found, entry::KEY)[entry::HEAD];
            let own = self.unpack(&mut state, head, Key::Struct(names::ENTRY, args.len() as u32));
            state = self.unify_all(state, &patterns, own, Trailing::IfOlder)?;
        }
        state.vars.truncate(own_vars);
        self.emit(&state, Inst::Consume { entry: found });
        Some(state)
    }
}
