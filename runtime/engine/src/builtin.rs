//! How a built-in is declared.

use crate::Machine;
use crate::execute::Next;
use tllp_store::{Cell, Functor, Result, Store};

/// A built-in with at most one answer. Its arguments come dereferenced. No collection happens while
/// it runs, and it must not run goals.
pub type Deterministic = fn(&mut Machine, &[Cell]) -> Result<bool>;

#[derive(Clone, Copy)]
pub enum Run {
    Deterministic(Deterministic),
    /// The same, but it is given all arguments but the last and returns the value for that one,
    /// which saves compiled code a variable.
    Function(fn(&mut Machine, &[Cell]) -> Result<Option<Cell>>),
    /// The same two, for a built-in that needs nothing but the store.
    DeterministicOnStore(fn(&mut Store, &[Cell]) -> Result<bool>),
    FunctionOnStore(fn(&mut Store, &[Cell]) -> Result<Option<Cell>>),
    /// It is called as a predicate is, with its arguments in the registers, and says what runs
    /// next. It may push choice points, and run queries.
    Control(fn(&mut Machine) -> Result<Next>),
}

#[derive(Clone, Copy)]
pub struct Builtin {
    /// As the manual shows it: `atom_length(+Atom, ?Length)`. It gives the name and the arity.
    pub signature: &'static str,
    /// A sentence or two for the manual.
    pub doc: &'static str,
    pub run: Run,
    /// Whether it does nothing but bind variables, so that it may run before a choice point.
    pub pure: bool,
    /// Whether it ends a construct around a goal, whose beginning has made its first argument.
    pub ends_construct: bool,
    /// Whether what it does depends on the mode of `--compat`.
    pub follows_mode: bool,
}

/// A section of the manual.
pub struct Topic {
    pub title: &'static str,
    pub builtins: &'static [Builtin],
}

/// A deterministic built-in with side effects.
pub const fn det(signature: &'static str, run: Deterministic, doc: &'static str) -> Builtin {
    Builtin::new(signature, Run::Deterministic(run), doc)
}

/// A deterministic built-in that does nothing but test its arguments and bind variables.
pub const fn test(signature: &'static str, run: Deterministic, doc: &'static str) -> Builtin {
    Builtin { pure: true, ..det(signature, run, doc) }
}

/// Runs an internal built-in so that its errors name the library predicate that it serves. `part` is
/// the machine or its store.
pub fn on_behalf_of<T: AsMut<Store>>(
    part: &mut T,
    name: &str,
    arity: usize,
    run: impl FnOnce(&mut T) -> Result<bool>,
) -> Result<bool> {
    run(part).map_err(|exception| {
        let store = part.as_mut();
        let culprit = Functor::new(store.intern(name), arity);
        store.blame(exception, culprit)
    })
}

/// A deterministic built-in that returns its last argument.
pub const fn function(
    signature: &'static str,
    run: fn(&mut Machine, &[Cell]) -> Result<Option<Cell>>,
    doc: &'static str,
) -> Builtin {
    Builtin::new(signature, Run::Function(run), doc)
}

/// A built-in that directs execution itself.
pub const fn control(
    signature: &'static str,
    run: fn(&mut Machine) -> Result<Next>,
    doc: &'static str,
) -> Builtin {
    Builtin::new(signature, Run::Control(run), doc)
}

/// Declares that each of a table [`Builtin::follows_mode`].
pub const fn all_by_mode<const N: usize>(mut table: [Builtin; N]) -> [Builtin; N] {
    let mut index = 0;
    while index < N {
        table[index].follows_mode = true;
        index += 1;
    }
    table
}

/// The same declarations, for built-ins that need nothing but the store.
pub mod on_store {
    use super::{Builtin, Run};
    use tllp_store::{Cell, Result, Store};

    type Deterministic = fn(&mut Store, &[Cell]) -> Result<bool>;
    type Function = fn(&mut Store, &[Cell]) -> Result<Option<Cell>>;

    pub const fn det(signature: &'static str, run: Deterministic, doc: &'static str) -> Builtin {
        Builtin::new(signature, Run::DeterministicOnStore(run), doc)
    }

    pub const fn test(signature: &'static str, run: Deterministic, doc: &'static str) -> Builtin {
        det(signature, run, doc).pure()
    }

    pub const fn function(signature: &'static str, run: Function, doc: &'static str) -> Builtin {
        Builtin::new(signature, Run::FunctionOnStore(run), doc)
    }
}

impl Builtin {
    const fn new(signature: &'static str, run: Run, doc: &'static str) -> Self {
        Self { signature, doc, run, pure: false, ends_construct: false, follows_mode: false }
    }

    /// Whether it returns its last argument.
    pub fn returns(&self) -> bool {
        matches!(self.run, Run::Function(_) | Run::FunctionOnStore(_))
    }

    pub fn is_control(&self) -> bool {
        matches!(self.run, Run::Control(_))
    }

    /// Declares that it does nothing but bind variables.
    pub const fn pure(self) -> Self {
        Self { pure: true, ..self }
    }

    /// Declares that it [`Self::ends_construct`].
    pub const fn ending(self) -> Self {
        Self { ends_construct: true, ..self }
    }

    /// Declares that it [`Self::follows_mode`].
    pub const fn by_mode(self) -> Self {
        Self { follows_mode: true, ..self }
    }

    /// The first character of each argument in the signature, which is its mode.
    pub fn modes(&self) -> impl Iterator<Item = u8> {
        let args = self.signature.split_once('(').map_or("", |(_, args)| args).split(',');
        args.filter_map(|arg| arg.trim_start().bytes().next())
    }

    /// The arguments marked `:`, which are qualified with the caller's module.
    pub fn meta_arguments(&self) -> impl Iterator<Item = usize> {
        self.modes().enumerate().filter(|&(_, mode)| mode == b':').map(|(index, _)| index)
    }

    /// Whether it may bind a variable, other than by returning a value. It binds only what is marked `?`
    /// or `-`.
    pub fn binds(&self) -> bool {
        self.modes()
            .take(self.arity() - usize::from(self.returns()))
            .any(|mode| matches!(mode, b'?' | b'-'))
    }

    /// Whether it may change what a name means. Each built-in that may has an argument marked `:`.
    pub fn defines(&self) -> bool {
        self.meta_arguments().next().is_some()
    }

    pub fn name(&self) -> &'static str {
        self.signature.split_once('(').map_or(self.signature, |(name, _)| name)
    }

    pub fn arity(&self) -> usize {
        self.signature.split_once('(').map_or(0, |(_, args)| args.split(',').count())
    }
}
