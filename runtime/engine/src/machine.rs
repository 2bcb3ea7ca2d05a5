//! The state of one engine.

use crate::execute::Control;
use crate::execute::native::NativeState;
use crate::observer::Observer;
use crate::program::{Code, Program};
use crate::resources::Resources;
use crate::tables::Tables;
use crate::{Catalogue, slots};
use std::any::{Any, TypeId};
use std::io;
use std::time::{Duration, Instant};
use tllp_frontend::{Ops, Sources};
use tllp_store::{Cell, Number, Result, Store};
use tllp_values::arith::Evaluator;
use tllp_values::flags::Flags;
use tllp_values::streams::Streams;
use tllp_values::writer::{self, WriteOptions};

/// One independent engine: a part for each layer below, and its own.
#[repr(C)]
pub struct Machine {
    /// First, so that native code finds the registers by its pointer to the machine.
    pub store: Store,
    pub(crate) native: NativeState,

    pub evaluator: Evaluator,
    pub flags: Flags,
    pub ops: Ops,
    pub streams: Streams,

    pub catalogue: &'static Catalogue,
    pub sources: Sources,
    pub program: Program,
    pub resources: Resources,
    pub statistics: Statistics,
    /// When it was made.
    pub started: Instant,
    pub(crate) code: Code,
    pub(crate) tables: Tables,
    pub(crate) control: Control,
    pub(crate) observer: Option<Observer>,
    /// The operators that the library is written with.
    pub(crate) library_ops: Ops,

    /// The state of the layers above.
    extensions: Vec<Extension>,
}

// SAFETY: the store, the program, the code, the tables and the state of control are not `Send` only because they
// hold raw pointers and `Rc`s. Those lead to memory that this machine owns or to constant code, no
// method gives an `Rc` out, and nothing is kept for a thread. Each trait object in them is bounded by
// `Send`, and the other fields are checked below.
unsafe impl Send for Machine {}

const _: () = {
    const fn is_send<T: Send + ?Sized>() {}
    is_send::<(Evaluator, Flags, Ops, Streams, &Catalogue, Sources, Statistics, Observer)>();
    is_send::<dyn crate::program::Compiler>();
};

/// Where the time of a run has gone, and how much it has compiled.
#[derive(Default)]
pub struct Statistics {
    /// The time in queries, which includes that of compiling and collecting.
    pub querying: Duration,
    pub compiling: Duration,
    /// The time that the program has waited for native code.
    pub compiling_native: Duration,
    pub compiled: u64,
    pub compiled_native: u64,
}

impl Machine {
    /// A machine that may use `memory_limit` bytes.
    #[inline(never)]
    pub fn new(catalogue: &'static Catalogue, memory_limit: usize) -> io::Result<Box<Self>> {
        let mut store = Store::new(memory_limit)?;
        slots::initialise(&mut store);
        let ops = Ops::new(&mut store.atoms);
        let mut machine = Box::new(Self {
            native: NativeState::default(),
            evaluator: Evaluator::default(),
            flags: Flags::default(),
            library_ops: ops.clone(),
            ops,
            streams: Streams::new(&mut store),
            catalogue,
            sources: Sources::default(),
            program: Program::default(),
            resources: Resources::default(),
            statistics: Statistics::default(),
            started: Instant::now(),
            code: Code::default(),
            tables: Tables::default(),
            control: Control::default(),
            observer: None,
            extensions: Vec::new(),
            store,
        });
        // SAFETY: the machine stays in its box.
        unsafe { machine.store.connect_signals() };
        Ok(machine)
    }

    /// Ends the machine of a process that is about to exit. It stops what would outlive the process,
    /// such as a child solver, and leaves the memory to the system, which frees it faster.
    pub fn shut_down(mut self: Box<Self>) {
        self.extensions.clear();
        std::mem::forget(self);
    }

    /// The state that a layer above keeps under its own type, made on first use. It is no root of the
    /// collector: cells that must last go in a [`tllp_store::Slot`].
    #[inline]
    pub fn extension<T: Any + Send + Default>(&mut self) -> &mut T {
        extension(&mut self.extensions)
    }

    /// [`Self::extension`], together with the store.
    #[inline]
    pub fn extension_and_store<T: Any + Send + Default>(&mut self) -> (&mut T, &mut Store) {
        (extension(&mut self.extensions), &mut self.store)
    }

    /// The extension of this type, if it has been made.
    pub fn find_extension<T: Any>(&self) -> Option<&T> {
        self.extensions.iter().find_map(|(_, extension)| extension.downcast_ref())
    }
}

/// The type is beside the box, so that a search makes no calls.
type Extension = (TypeId, Box<dyn Any + Send>);

#[inline(always)]
fn extension<T: Any + Send + Default>(extensions: &mut Vec<Extension>) -> &mut T {
    let position = extensions.iter().rposition(|(own, _)| *own == TypeId::of::<T>());
    let position = position.unwrap_or_else(|| add_extension::<T>(extensions));
    let extension: *mut dyn Any = &mut *extensions[position].1;
    // SAFETY: `add_extension` puts only a `T` beside the identifier of `T`.
    unsafe { &mut *extension.cast() }
}

#[cold]
fn add_extension<T: Any + Send + Default>(extensions: &mut Vec<Extension>) -> usize {
    extensions.push((TypeId::of::<T>(), Box::<T>::default()));
    extensions.len() - 1
}

/// Shorthands for what takes two parts of a machine.
impl Machine {
    #[inline]
    pub fn eval(&mut self, term: Cell) -> Result<Number> {
        self.evaluator.eval(&mut self.store, term)
    }

    pub fn term_text(&self, term: Cell, options: &WriteOptions) -> String {
        writer::term_text(&self.store, &self.ops, term, options)
    }

    pub fn write_term(
        &mut self,
        term: Cell,
        options: &WriteOptions,
        text: &mut String,
    ) -> Result<()> {
        writer::write_term(&mut self.store, &self.ops, term, options, text)
    }

    pub fn write_stdout(&mut self, text: &str) -> Result<()> {
        self.streams.write_stdout(&mut self.store, text)
    }

    pub fn write_stderr(&mut self, text: &str) {
        self.streams.write_stderr(&mut self.store, text)
    }

    pub fn flush_output(&mut self) -> Result<()> {
        self.streams.flush_output(&mut self.store)
    }
}

impl AsMut<Store> for Machine {
    fn as_mut(&mut self) -> &mut Store {
        &mut self.store
    }
}
