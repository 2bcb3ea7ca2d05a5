//! What the compiler is given, and what it asks of the program around a predicate.

use cranelift_entity::entity_impl;
use serde::{Deserialize, Serialize};
use tllp_frontend::clause::Scope;
use tllp_frontend::{Atom, Atoms, Compat, FileId, Span, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PredId(u32);
entity_impl!(PredId, "pred");

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct BuiltinId(u32);
entity_impl!(BuiltinId, "builtin");

/// A ground term that the runtime holds for compiled code.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ConstId(u32);
entity_impl!(ConstId, "const");

/// A goal's predicate, file and line, in one word that code can carry.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
#[repr(transparent)]
pub struct Site(pub u64);

impl Site {
    /// No place: the goal belongs to a library, whose errors are blamed on its caller.
    pub const NONE: Site = Site(0);

    pub fn new(pred: PredId, span: Span) -> Self {
        let (pred, file, line) = (pred.0 as u64, span.file.0 as u64, span.line as u64);
        let fits = pred < 1 << 24 && file < 1 << 14 && line < 1 << 26;
        if fits && line > 0 { Site(pred << 40 | file << 26 | line) } else { Site::NONE }
    }

    pub fn pred(self) -> PredId {
        PredId((self.0 >> 40) as u32)
    }

    pub fn file(self) -> FileId {
        FileId((self.0 >> 26) as u32 & ((1 << 14) - 1))
    }

    pub fn line(self) -> u32 {
        self.0 as u32 & ((1 << 26) - 1)
    }
}

/// A predicate to compile.
pub struct Source<'t> {
    pub pred: PredId,
    pub arity: usize,
    /// Each `Head :- Body` or `Head`, with the module that its body runs in.
    pub clauses: Vec<(Atom, &'t Term)>,
    /// One clause of a predicate that is kept as data. It takes its cut barrier as one more argument, and its code may be
    /// freed, so no term may point into it.
    pub single_clause: bool,
    /// Whether errors name this predicate's goals as their place.
    pub blamed: bool,
}

/// Another predicate's clauses, as in [`Source`].
pub struct Definition {
    pub clauses: Vec<(Atom, Term)>,
    pub blamed: bool,
}

/// The tools that are watching, for which code has probes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default, Serialize, Deserialize)]
pub struct Features {
    /// `trace/0`: the program's calls go through the tracer's ports.
    pub ports: bool,
    /// `--explain` and `--timeline`: the program's goals say where they are.
    pub places: bool,
    /// `--stats`: calls and choice points are counted.
    pub counts: bool,
}

impl Features {
    /// Whether a tool follows the program's calls, so that none may be optimised away.
    pub fn is_observed(self) -> bool {
        self.ports || self.places || self.counts
    }
}

/// What a goal's name stands for.
#[derive(Clone, Debug)]
pub struct Callee {
    pub target: Target,
    /// Whether it is the system's predicate of that name, which the compiler may expand.
    pub system: bool,
    /// Whether it is a library predicate or undefined, so that its caller is blamed for its errors.
    pub foreign: bool,
    /// The arguments that have to be qualified with the caller's module.
    pub qualified: Vec<usize>,
    /// The name of the term that does so: `:`, unless the argument is data that may have a `:` of its own.
    pub qualifier: Atom,
    /// Whether the name means this predicate whatever the program goes on to define.
    pub fixed: bool,
    /// The arguments that it declares to be goals, each with the number of arguments that it adds.
    pub closures: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Pred(PredId),
    Builtin(BuiltinInfo),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct BuiltinInfo {
    pub id: BuiltinId,
    /// It does nothing but bind variables.
    pub pure: bool,
    /// It returns its last argument, rather than unifying with it. If pure, it then binds nothing.
    pub returns: bool,
    /// It may bind a variable, other than by returning a value.
    pub binds: bool,
    /// It may change what a name means.
    pub defines: bool,
}

pub trait Program: Scope {
    fn atoms(&self) -> &Atoms;

    fn features(&self) -> Features;

    fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Callee;

    /// One of the system's internal predicates, such as `$findall_add/2`.
    fn internal(&mut self, name: &str, arity: usize) -> Target;

    /// The predicate that resources with this head belong to, or `None` if there can be none.
    fn resource(&mut self, module: Atom, name: Atom, arity: usize, is_rule: bool)
    -> Option<PredId>;

    fn heads_resources(&self, pred: PredId) -> bool;

    /// Whether a predicate heads resources, and so far has neither rules among them nor clauses.
    fn has_only_fact_resources(&self, pred: PredId) -> bool;

    /// The clauses of a static predicate that heads no resource, if they are no more than this.
    fn definition(&self, pred: PredId, max_clauses: usize, max_nodes: usize) -> Option<Definition>;

    /// Whether a small predicate passes this argument to `call/N`, by itself or through another.
    fn calls_argument(&self, pred: PredId, position: usize) -> bool;

    /// Has the code that is being compiled dropped when `pred` changes.
    fn rely_on(&mut self, pred: PredId);

    /// A new predicate that no name leads to, for code that belongs to `owner`.
    fn closure(&mut self, owner: PredId, name: Atom, arity: usize) -> PredId;

    /// Keeps a ground term. One that is not `shared` is copied to the heap at each use.
    fn constant(&mut self, term: &Term, shared: bool) -> ConstId;

    /// The runtime's number for an arithmetic function.
    fn evaluable(&self, compat: Compat, name: Atom, arity: usize) -> Option<u8>;

    /// The mode of a module's goals, which is settled before it has any.
    fn compat(&self, module: Atom) -> Compat;
}
