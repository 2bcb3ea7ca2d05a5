//! An engine, and what can be asked of it.

use super::convert::Converter;
use super::error::HeldPanic;
use super::{Answers, Error, Term};
use crate::codegen::memory;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;
use tllp_engine::Machine;
use tllp_engine::execute::Timer;
use tllp_runtime::process::default_memory_limit;
use tllp_runtime::{embed, loader};
use tllp_store::{Cell, Exception, Signal, Stop};

/// A program with a machine to run it. Code starts in the emulator, and what gets hot is compiled to
/// native code.
///
/// Engines share nothing, so several can run on several threads. Dropping one frees its stacks and
/// its code.
///
/// ```
/// # use tllp_jit::{Engine, Error};
/// let workers = [10, 20].map(|n| {
///     std::thread::spawn(move || -> Result<_, Error> {
///         let mut engine = Engine::new()?;
///         let mut answers = engine.query_with("numlist(1, N, L), sum_list(L, S)", &[("N", n.into())])?;
///         Ok(answers.next().transpose()?.and_then(|answer| answer["S"].as_int()))
///     })
/// });
/// assert_eq!(workers.map(|worker| worker.join().unwrap().unwrap()), [Some(55), Some(210)]);
/// ```
pub struct Engine {
    machine: Box<Machine>,
    time_limit: Option<Duration>,
}

/// Whose rules hold where Prolog systems differ, as with `--compat`.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Compat {
    /// ISO Prolog with TLLP and the common extensions.
    #[default]
    Tllp,
    /// SWI-Prolog 9, with its strings, dicts and arithmetic.
    Swi,
    /// ISO Prolog to the letter.
    Iso,
}

impl Engine {
    /// An engine that may use 2 GiB of memory, or what fits under `ulimit -v`. It takes only what it needs.
    pub fn new() -> Result<Self, Error> {
        Self::with_memory_limit(default_memory_limit())
    }

    /// An engine whose terms, stacks and clauses may take this many bytes. A goal that needs more
    /// raises `resource_error(memory)`.
    ///
    /// ```
    /// # use tllp_jit::{Engine, Error};
    /// let mut engine = Engine::with_memory_limit(8 << 20)?;
    /// let error = engine.query("numlist(1, 10000000, L)")?.next().unwrap().unwrap_err();
    /// assert!(matches!(error, Error::Exception { .. }));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_memory_limit(bytes: usize) -> Result<Self, Error> {
        Self::with_compat(Compat::Tllp, Some(bytes))
    }

    /// An engine in one of the modes of `--compat`, with a limit on its memory or else the usual one.
    ///
    /// ```
    /// # use tllp_jit::{Compat, Engine, Error, Term};
    /// let mut engine = Engine::with_compat(Compat::Swi, None)?;
    /// let answer = engine.query(r#"N is 6 / 2, string_concat("n", N, S)"#)?.next().unwrap()?;
    /// assert_eq!(answer["S"], Term::String("n3".into()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_compat(compat: Compat, memory_limit: Option<usize>) -> Result<Self, Error> {
        let mut machine =
            tllp_runtime::new_machine(memory_limit.unwrap_or_else(default_memory_limit))?;
        machine.set_compat(match compat {
            Compat::Tllp => tllp_frontend::Compat::Tllp,
            Compat::Swi => tllp_frontend::Compat::Swi,
            Compat::Iso => tllp_frontend::Compat::Iso,
        });
        memory::attach(&mut machine, memory::AUTO, false);
        Ok(Self { machine, time_limit: None })
    }

    /// Limits the time of each later load, and of each query from its opening. `catch/3` cannot hold
    /// off the limit, but a Rust predicate or a single built-in finishes first.
    ///
    /// ```
    /// # use tllp_jit::{Engine, Error};
    /// let mut engine = Engine::new()?;
    /// engine.set_time_limit(Some(std::time::Duration::from_millis(20)));
    /// assert!(matches!(engine.query("repeat, fail")?.next(), Some(Err(Error::TimeLimit))));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// Loads `text` as if it were a file called `name`, whose extension may choose a dialect, and
    /// runs its directives. Its predicates replace those of an earlier text. Warnings go to standard
    /// error. After an error, the clauses that had none are loaded.
    pub fn load(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let _timer = Timer::start(&self.machine, self.time_limit, Signal::TimeLimit)?;
        let loaded = embed::load_checked(&mut self.machine, |machine| {
            loader::load_text(machine, name, text)
        });
        loaded.map_err(|failure| Error::of(&mut self.machine, failure))
    }

    /// Opens a query. Its full stop is optional.
    pub fn query(&mut self, goal: &str) -> Result<Answers<'_>, Error> {
        self.query_with(goal, &[])
    }

    /// Opens a query with values for some of its variables. Data that goes in this way is never
    /// read as a part of the goal.
    ///
    /// ```
    /// # use tllp_jit::{Engine, Error};
    /// let mut engine = Engine::new()?;
    /// let mut answers = engine.query_with("atom_length(A, N)", &[("A", "it's".into())])?;
    /// assert_eq!(answers.next().unwrap()?["N"], 4.into());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn query_with(&mut self, goal: &str, given: &[(&str, Term)]) -> Result<Answers<'_>, Error> {
        let timer = Timer::start(&self.machine, self.time_limit, Signal::TimeLimit)?;
        Answers::open(&mut self.machine, timer, goal, given)
    }

    /// Defines a predicate in Rust, with at most one answer.
    ///
    /// `predicate` gets a copy of the arguments, and overwrites those that are its results, which are
    /// then unified with the call's. It gives `Ok(false)` to fail, and `Err(ball)` to throw. If it
    /// panics, the query ends and the panic goes on in the caller of the engine.
    ///
    /// ```
    /// # use tllp_jit::{Engine, Error};
    /// let mut engine = Engine::new()?;
    /// engine.define("ones", 2, |args| {
    ///     let number = args[0].as_int().ok_or("not_an_integer")?;
    ///     args[1] = i64::from(number.count_ones()).into();
    ///     Ok(true)
    /// })?;
    /// assert_eq!(engine.query("between(0, 255, N), ones(N, 7)")?.count(), 8);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn define(
        &mut self,
        name: &str,
        arity: usize,
        mut predicate: impl FnMut(&mut [Term]) -> Result<bool, Term> + Send + 'static,
    ) -> Result<(), Error> {
        let run = move |machine: &mut Machine, args: &[Cell]| call(machine, args, &mut predicate);
        let defined = embed::define_host(&mut self.machine, name, arity, Box::new(run));
        defined.map_err(|failure| Error::of(&mut self.machine, failure))
    }
}

fn call(
    machine: &mut Machine,
    args: &[Cell],
    predicate: &mut dyn FnMut(&mut [Term]) -> Result<bool, Term>,
) -> Result<bool, Exception> {
    let mut converter = Converter::new(machine);
    let given = converter.terms(args.iter().copied())?;
    let mut results = given.clone();
    match catch_unwind(AssertUnwindSafe(|| predicate(&mut results))) {
        Ok(Ok(true)) => {}
        Ok(Ok(false)) => return Ok(false),
        Ok(Err(Term::Var(_))) => return Err(machine.store.instantiation_error()),
        Ok(Err(ball)) => return Err(Exception::Ball(converter.cell(&ball)?)),
        Err(panic) => {
            machine.extension::<HeldPanic>().0 = Some(panic);
            return Err(Exception::Stop(Stop::Interrupt));
        }
    }
    for index in (0..args.len()).filter(|&index| results[index] != given[index]) {
        let result = converter.cell(&results[index])?;
        if !converter.machine.store.unify(args[index], result) {
            return Ok(false);
        }
    }
    Ok(true)
}
