//! The dispatcher: every transfer of control that an engine does not make by itself.

use super::Next;
use crate::Machine;
use crate::database::Purpose;
use crate::program::{Definition, Stage, Tier};
use tllp_ir::PredId;
use tllp_store::{Cell, Continuation, Exception, Functor, Kind, NativeCode, Result, Store};
use tllp_values::flags::Unknown;

/// Why the dispatcher stops.
pub(super) enum Exit {
    Native(NativeCode),
    /// The query has an answer, has no more, or has raised an exception.
    Finished(Result<bool>),
}

impl Machine {
    /// Runs until native code has to take over, or the query is finished.
    #[inline(always)]
    pub(super) fn advance(&mut self, mut next: Next) -> Exit {
        loop {
            next = match next {
                Next::Native(code) => return Exit::Native(code),
                Next::Emulate(op) => self.emulate(op),
                Next::Call(pred) | Next::Clauses(pred) if self.store.is_due() => {
                    self.wake_before(pred).unwrap_or(next)
                }
                Next::Proceed if self.store.is_due() => self.wake_and_proceed(),
                Next::Call(pred) => match self.program[pred].resources {
                    Some(pool) => self.call_resources(pool),
                    None => match self.code.entries[pred.as_u32() as usize] {
                        code if code != self.code.stubs.call => {
                            self.store.regs.callee = pred.as_u32();
                            Next::Native(code)
                        }
                        _ => self.enter_clauses(pred),
                    },
                },
                Next::Clauses(pred) => self.enter_clauses(pred),
                Next::Proceed => match self.store.continuation().kind.get() {
                    Kind::Answer => return Exit::Finished(Ok(true)),
                    _ => self.resume(Store::continuation),
                },
                Next::Fail => match self.store.alternative().kind.get() {
                    Kind::Native | Kind::Emulated => self.resume(Store::alternative),
                    Kind::ResourceRetry => self.retry_resource(),
                    Kind::ClauseRetry => self.retry_clauses(),
                    Kind::Catch | Kind::Disarmed => {
                        self.store.pop_choice();
                        Next::Fail
                    }
                    Kind::Barrier | Kind::Answer => return Exit::Finished(Ok(false)),
                },
                Next::Throw(exception) => match self.unwind(exception) {
                    Ok(()) => Next::Proceed,
                    Err(uncaught) => return Exit::Finished(Err(uncaught)),
                },
            };
        }
    }

    #[inline(never)]
    fn enter_clauses(&mut self, pred: PredId) -> Next {
        let arity = self.program[pred].functor.arity as usize;
        if self.store.needs_attention() {
            self.control.checked_at = Some(pred);
            // SAFETY: this is the entry of a predicate, whose arguments are in the registers.
            if let Err(exception) = unsafe { self.handle_check(arity) } {
                return Next::Throw(exception);
            }
        }
        let entry = &self.program[pred];
        match (&entry.unit, &entry.definition) {
            (Some(unit), _) if let Some(code) = unit.native => Next::Native(code),
            (Some(unit), _) => {
                let (bytecode, eager) =
                    (unit.entry(), self.code.tier == Tier::Always && unit.stage == Stage::Cold);
                if self.count_step(pred.as_u32()) || eager {
                    self.promote(pred);
                    return Next::Clauses(pred);
                }
                Next::Emulate(bytecode)
            }
            (None, Definition::Indexed(_)) if entry.is_defined() => {
                if self.compile_if_settled(pred) {
                    Next::Clauses(pred)
                } else {
                    self.search_clauses(pred, Purpose::Call)
                }
            }
            (None, &Definition::Builtin(_, builtin)) => self.call_builtin(builtin, arity),
            (None, Definition::Clauses(clauses)) if clauses.is_empty() => Next::Fail,
            (None, Definition::Clauses(_)) => {
                self.compile(pred);
                Next::Clauses(pred)
            }
            (None, _) => self.unknown(pred),
        }
    }

    /// Counts a step of a predicate in the emulator, and says whether that has made it hot.
    #[inline]
    fn count_step(&mut self, pred: u32) -> bool {
        let fuel = &mut self.code.links[pred as usize].fuel;
        *fuel = fuel.wrapping_sub(1);
        *fuel == 0
    }

    /// Counts a return or a retry in the emulator, so that a loop by failure gets compiled too.
    #[inline]
    pub(crate) fn warm(&mut self, pred: u32) {
        if self.count_step(pred) {
            self.promote(PredId::from_u32(pred));
        }
    }

    #[inline]
    fn resume(&mut self, continuation: fn(&Store) -> &Continuation) -> Next {
        let &Continuation { ref kind, ref native, bytecode, pred, .. } = continuation(&self.store);
        if kind.get() == Kind::Native {
            return Next::Native(native.get());
        }
        self.warm(pred);
        Next::Emulate(bytecode.cast())
    }

    #[cold]
    fn unknown(&mut self, pred: PredId) -> Next {
        // The caller may have been compiled before the name had a meaning.
        let current = self.resolve(self.program[pred].module, self.program[pred].functor);
        if current != pred {
            return Next::Call(current);
        }
        // SWI-Prolog's `name()`, called as a goal or a closure, has brought its hidden argument along.
        let (module, functor) = (self.program[pred].module, self.program[pred].functor);
        if functor.arity > 0
            && self.store.regs.x[0].deref() == tllp_frontend::names::NO_ARGUMENTS.into()
        {
            self.store.regs.x.copy_within(1..functor.arity as usize, 0);
            let meant = self.resolve(module, Functor { arity: functor.arity - 1, ..functor });
            return self.call_from(module, meant);
        }
        match self.flags.unknown {
            Unknown::Fail => Next::Fail,
            Unknown::Warning => {
                self.write_stderr(&format!(
                    "warning: unknown procedure {}\n",
                    self.pred_name(pred)
                ));
                Next::Fail
            }
            Unknown::Error => {
                let indicator = self.pred_indicator(pred);
                let formal = [self.store.atom("procedure"), indicator];
                let formal = self.store.structure("existence_error", &formal);
                Next::Throw(Exception::Ball(
                    self.store.compound(tllp_frontend::names::ERROR, &[formal, indicator]),
                ))
            }
        }
    }

    /// Goes on with one of the system's predicates.
    pub fn tail_call(&mut self, name: &str, args: &[Cell]) -> Next {
        self.store.regs.x[..args.len()].copy_from_slice(args);
        Next::Call(self.system_pred(name, args.len()))
    }
}
