//! Running a built-in, for either engine and for the dispatcher.

use super::Next;
use crate::Machine;
use crate::builtin::{Builtin, Run};
use tllp_ir::{Site, Trailing};
use tllp_store::{Cell, Exception, Functor};

/// The most arguments that a deterministic built-in has.
const MAX_ARITY: usize = 8;

/// An exception waits in the machine. Without it, what a built-in gives fits in two registers.
pub(crate) struct Raised;

/// The value that a built-in returns, any value if it succeeds and returns none, or nothing if it fails.
pub(crate) type Outcome = std::result::Result<Option<Cell>, Raised>;

/// Room for the arguments of any built-in. It is filled where it stands, since a copy would stall.
#[derive(Default)]
pub(crate) struct ArgumentRoom([Cell; MAX_ARITY]);

impl ArgumentRoom {
    /// The terms, dereferenced.
    #[inline(always)]
    pub fn fill(&mut self, terms: impl ExactSizeIterator<Item = Cell>) -> &[Cell] {
        let args = &mut self.0[..terms.len()];
        args.iter_mut().zip(terms).for_each(|(arg, term)| *arg = term.deref());
        args
    }
}

impl Machine {
    /// A built-in that is reached as a predicate, through `call/N` or because it directs control.
    pub(super) fn call_builtin(&mut self, builtin: &Builtin, arity: usize) -> Next {
        if let Run::Control(run) = builtin.run {
            // Moving a whole `Next` stalls just after its parts were written, so the usual ones go in parts.
            return match run(self) {
                Ok(Next::Proceed) => Next::Proceed,
                Ok(Next::Fail) => Next::Fail,
                Ok(Next::Call(pred)) => Next::Call(pred),
                Ok(next) => next,
                Err(exception) => Next::Throw(self.blame_builtin(exception, builtin)),
            };
        }
        let returns = builtin.returns();
        let inputs = arity - usize::from(returns);
        let mut room = ArgumentRoom::default();
        let args = room.fill(self.store.regs.x[..inputs].iter().copied());
        match self.run_builtin(builtin, args, Trailing::IfOlder) {
            Ok(Some(value)) if !returns || self.store.unify(self.store.regs.x[inputs], value) => {
                Next::Proceed
            }
            Ok(_) => Next::Fail,
            Err(raised) => Next::Throw(self.take_raised(raised, builtin, Site::NONE)),
        }
    }

    /// Runs a deterministic built-in on dereferenced arguments.
    #[inline(always)]
    pub(crate) fn run_builtin(
        &mut self,
        builtin: &Builtin,
        args: &[Cell],
        trailing: Trailing,
    ) -> Outcome {
        if trailing == Trailing::Always {
            return self.run_trailing_all(builtin, args);
        }
        let passed = |holds: bool| holds.then_some(Cell::NIL);
        match builtin.run {
            Run::Deterministic(run) => run(self, args).map(passed).map_err(|it| self.raise(it)),
            Run::Function(run) => run(self, args).map_err(|it| self.raise(it)),
            Run::DeterministicOnStore(run) => {
                run(&mut self.store, args).map(passed).map_err(|it| self.raise(it))
            }
            Run::FunctionOnStore(run) => run(&mut self.store, args).map_err(|it| self.raise(it)),
            Run::Control(_) => unreachable!("a control built-in is called as a predicate"),
        }
    }

    #[inline(never)]
    fn run_trailing_all(&mut self, builtin: &Builtin, args: &[Cell]) -> Outcome {
        // SAFETY: a deterministic built-in neither backtracks nor collects.
        let mark = unsafe { self.store.start_trailing_all() };
        let outcome = self.run_builtin(builtin, args, Trailing::IfOlder);
        // SAFETY: the same choice point is still the newest.
        unsafe { self.store.stop_trailing_all(mark) };
        outcome
    }

    #[inline(always)]
    fn raise(&mut self, exception: Exception) -> Raised {
        self.control.raised = Some(exception);
        Raised
    }

    /// The exception of a built-in that was called at `site`.
    #[cold]
    pub(crate) fn take_raised(&mut self, _: Raised, builtin: &Builtin, site: Site) -> Exception {
        let exception = self.control.raised.take().expect("the built-in has left its exception");
        self.store.set_site(site);
        self.blame_builtin(exception, builtin)
    }

    #[cold]
    fn blame_builtin(&mut self, exception: Exception, builtin: &Builtin) -> Exception {
        if builtin.name().starts_with('$') || builtin.name() == "throw" {
            return exception;
        }
        let culprit = Functor::new(self.store.intern(builtin.name()), builtin.arity());
        self.store.blame(exception, culprit)
    }
}
