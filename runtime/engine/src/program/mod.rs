//! The program: its predicates, what names mean in each module, and the code made from them.

mod code;
mod compile;
mod define;
mod exits;
mod indicators;
mod iso;
mod library;
mod modes;
mod names;
mod precompiled;
mod tiers;

pub use crate::emulator::Coverage;
pub(crate) use code::{Code, Constant};
pub use define::Position;
pub use exits::ExitsId;
pub use names::ATTRIBUTE_HOOKS;
pub use precompiled::{Precompiled, SavedConstant};
pub(crate) use tiers::Stage;
pub use tiers::{Compiler, Job, NativeFunction, Tier};

use crate::builtin::Builtin;
use crate::database::ClauseSet;
use crate::emulator::Unit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{Index, IndexMut};
use tllp_frontend::{Atom, FileId, Fixity, Span, Term};
use tllp_ir::{BuiltinId, Features, PredId};
use tllp_store::Functor;

pub struct Pred {
    pub module: Atom,
    pub functor: Functor,
    pub definition: Definition,
    pub dynamic: bool,
    pub multifile: bool,
    pub discontiguous: bool,
    /// The number of its pool of resources, if it heads any.
    pub resources: Option<u32>,
    /// The arguments that are qualified with the caller's module.
    pub meta: Vec<usize>,
    /// Those of them that are goals, each with the number of arguments that is added to it.
    pub closures: Vec<(usize, usize)>,
    /// The arguments of its `meta_predicate` declaration.
    pub modes: Vec<Term>,
    /// See [`tllp_ir::Callee::qualifier`].
    pub(crate) qualifier: Atom,
    /// The file that defines it.
    pub file: FileId,
    /// For a closure, the predicate that it was compiled with.
    pub owner: Option<PredId>,
    /// Whether a rule has been among its resources.
    has_rules: bool,
    /// Whether other code has been compiled for what it is now.
    relied_on: bool,
    /// A clause set with a copy of its static clauses, once `clause/2` has asked for them.
    mirror: Option<PredId>,
    /// Whether it has once given up its code for lack of use.
    was_evicted: bool,
    pub(crate) unit: Option<Box<Unit>>,
}

pub enum Definition {
    /// It has only been called.
    Undefined,
    /// Static clauses, which are compiled together when first called.
    Clauses(Vec<SourceClause>),
    /// Clauses as indexed data: a dynamic predicate, or a static one too large to compile.
    Indexed(Box<ClauseSet>),
    Builtin(BuiltinId, &'static Builtin),
    /// Code without clauses: a rule resource, or a predicate or goal that is made for one call.
    Closure,
}

pub struct SourceClause {
    /// The module that its body runs in.
    pub module: Atom,
    pub term: Term,
}

/// A module that a program declares.
#[derive(Default)]
pub struct Module {
    pub exports: Vec<Functor>,
    /// Each imported name, with the module and the name that it has there.
    pub imports: FxHashMap<Functor, (Atom, Functor)>,
    pub span: Span,
    /// The operators among its exports.
    pub operators: Vec<tllp_frontend::ops::Declaration>,
}

#[derive(Default)]
pub struct Program {
    preds: Vec<Pred>,
    /// The predicates that each module has of its own, defined or not.
    own: FxHashMap<(Atom, Functor), PredId>,
    /// What each name that has been looked up stands for.
    resolved: FxHashMap<(Atom, Functor), PredId>,
    /// The modules in which each name has been looked up.
    lookups: FxHashMap<Functor, Vec<Atom>>,
    pub modules: FxHashMap<Atom, Module>,
    /// The modules of the library files that have been loaded.
    libraries: FxHashSet<Atom>,
    library_operators: FxHashMap<Atom, Vec<(u16, Fixity, Atom)>>,
    /// Those whose syntax the program has asked for.
    used_libraries: Vec<Atom>,
    modes: modes::Modes,
    /// The module that is being loaded in SWI-Prolog's mode, where its own expansions apply.
    pub expanding_module: Option<Atom>,
    pub features: Features,
    /// Whether a clause has a float in it. Native code is then made fast for floats too.
    has_floats: bool,
}

impl Pred {
    pub fn is_compiled(&self) -> bool {
        self.unit.is_some()
    }

    pub fn is_defined(&self) -> bool {
        match &self.definition {
            Definition::Undefined => false,
            // `abolish/1` leaves an empty clause set that is not dynamic.
            Definition::Indexed(set) => self.dynamic || !set.is_empty() || self.resources.is_some(),
            _ => true,
        }
    }

    /// Whether a call has nothing to try but resources that are facts.
    #[inline]
    pub fn has_only_fact_resources(&self) -> bool {
        self.resources.is_some()
            && !self.has_rules
            && matches!(&self.definition, Definition::Clauses(clauses) if clauses.is_empty())
    }

    #[inline]
    pub fn clause_count(&self) -> usize {
        match &self.definition {
            Definition::Clauses(clauses) => clauses.len(),
            Definition::Indexed(set) => set.len(),
            Definition::Undefined | Definition::Builtin(..) | Definition::Closure => 0,
        }
    }
}

impl Program {
    /// Every predicate, oldest first.
    pub fn preds(&self) -> impl ExactSizeIterator<Item = (PredId, &Pred)> {
        self.preds.iter().enumerate().map(|(index, pred)| (PredId::from_u32(index as u32), pred))
    }

    /// The predicates that have a name and a definition, oldest first.
    pub fn named(&self) -> impl Iterator<Item = (PredId, &Pred)> {
        self.preds().filter(|&(id, pred)| self.defined(pred.module, pred.functor) == Some(id))
    }

    /// Whether a name leads to the predicate, defined or not.
    pub fn has_name(&self, pred: PredId) -> bool {
        self.own.get(&(self[pred].module, self[pred].functor)) == Some(&pred)
    }

    /// The predicate that `module` itself defines under this name.
    #[inline]
    pub fn defined(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.own.get(&(module, functor)).copied().filter(|&pred| self[pred].is_defined())
    }

    /// Whether the module is that of the built-ins or of a library file.
    pub fn is_system(&self, module: Atom) -> bool {
        module == tllp_frontend::names::SYSTEM || self.libraries.contains(&module)
    }
}

impl Index<PredId> for Program {
    type Output = Pred;

    #[inline]
    fn index(&self, pred: PredId) -> &Pred {
        &self.preds[pred.as_u32() as usize]
    }
}

impl IndexMut<PredId> for Program {
    #[inline]
    fn index_mut(&mut self, pred: PredId) -> &mut Pred {
        &mut self.preds[pred.as_u32() as usize]
    }
}
