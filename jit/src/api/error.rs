//! What can go wrong.

use super::Term;
use super::convert::Converter;
use std::any::Any;
use std::io;
use tllp_engine::Machine;
use tllp_runtime::embed::Failure;
use tllp_store::Stop;

/// Why an engine could not do what was asked. The engine stays fit for use.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A program or a goal has errors. The text shows each with its source line.
    #[error("{0}")]
    Source(String),
    /// Nothing caught an exception. Running out of memory is one: `resource_error(memory)`.
    #[error("{message}")]
    Exception {
        /// What was thrown, unless it is too deep or too large to be a [`Term`].
        ball: Option<Term>,
        /// The message that the command line would show.
        message: String,
    },
    /// The time limit ran out.
    #[error("the time limit is exceeded")]
    TimeLimit,
    /// The program called `halt/0,1`, which ends its query and not the process.
    #[error("the program halted with status {0}")]
    Halt(i32),
    /// The system refused memory, a thread or output.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The panic of a Rust predicate, held while the machine leaves the query in good order.
#[derive(Default)]
pub(super) struct HeldPanic(pub Option<Box<dyn Any + Send>>);

impl Error {
    /// The error for a failure. If the cause is a panic, that goes on instead.
    pub(super) fn of(machine: &mut Machine, failure: Failure) -> Self {
        if let Some(panic) = machine.extension::<HeldPanic>().0.take() {
            std::panic::resume_unwind(panic);
        }
        match failure {
            Failure::Errors(text) => Error::Source(text),
            Failure::Ball(ball, message) => {
                let ball = Converter::new(machine).terms([ball]).ok().and_then(|mut it| it.pop());
                Error::Exception { ball, message }
            }
            Failure::Stop(Stop::Halt(status)) => Error::Halt(status),
            Failure::Stop(Stop::TimeLimit) => Error::TimeLimit,
            Failure::Stop(Stop::Interrupt) => Error::Io(io::ErrorKind::Interrupted.into()),
            Failure::Stop(Stop::BrokenPipe) => Error::Io(io::ErrorKind::BrokenPipe.into()),
        }
    }
}
