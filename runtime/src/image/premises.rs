//! What a predicate's code depends on.
//!
//! The compiler is pure: its output follows from the clauses, and from what the program answers to
//! its questions. Code from the build is therefore right for as long as the clauses are the same and
//! the questions get the same answers. Asking them again also does all that compiling would have
//! done to the machine, such as loading a library or declaring a resource.

use super::linkage;
use rustc_hash::{FxHashSet, FxHasher};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::clause::Scope;
use tllp_frontend::{Atom, Atoms, Compat, Kind, Term, names};
use tllp_ir::{Callee, Compiled, ConstId, Features, PredId, Program, Source, Target, TooComplex};
use tllp_store::Functor;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Premises {
    /// Each question in the order of asking, with a digest of its answer. The first is about the
    /// predicate itself.
    pub answers: Vec<(Question, u64)>,
    /// The rule resources that were compiled with it.
    pub closures: Vec<PredId>,
}

/// A call of one of the methods of [`Program`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Question {
    /// What the predicate that is being compiled consists of.
    Source(PredId),
    RelyOn(PredId),
    HeadsResources(PredId),
    Redefines(Atom, Functor),
    Resolve(Atom, Functor),
    Resource(Atom, Functor, bool),
}

/// Stands between the compiler and the machine, and notes each question on which code may depend.
/// What it learns of another predicate's definition counts only once it relies on that.
struct Recorder<'m> {
    machine: &'m mut Machine,
    questions: RefCell<Vec<Question>>,
}

impl Recorder<'_> {
    fn note(&self, question: Question) {
        self.questions.borrow_mut().push(question);
    }
}

impl Scope for Recorder<'_> {
    fn redefines(&self, module: Atom, name: Atom, arity: usize) -> bool {
        self.note(Question::Redefines(module, Functor::new(name, arity)));
        self.machine.redefines(module, name, arity)
    }
}

impl Program for Recorder<'_> {
    fn atoms(&self) -> &Atoms {
        &self.machine.store.atoms
    }

    fn features(&self) -> Features {
        self.machine.features()
    }

    fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Callee {
        self.note(Question::Resolve(module, Functor::new(name, arity)));
        Program::resolve(self.machine, module, name, arity)
    }

    fn internal(&mut self, name: &str, arity: usize) -> Target {
        let name = self.machine.store.atoms.intern_system(name);
        self.resolve(names::SYSTEM, name, arity).target
    }

    fn resource(
        &mut self,
        module: Atom,
        name: Atom,
        arity: usize,
        is_rule: bool,
    ) -> Option<PredId> {
        self.note(Question::Resource(module, Functor::new(name, arity), is_rule));
        self.machine.resource(module, name, arity, is_rule)
    }

    /// Code for a predicate that heads none has to allow for some later, so only a yes counts.
    fn heads_resources(&self, pred: PredId) -> bool {
        let heads = self.machine.heads_resources(pred);
        if heads {
            self.note(Question::HeadsResources(pred));
        }
        heads
    }

    fn has_only_fact_resources(&self, pred: PredId) -> bool {
        self.machine.has_only_fact_resources(pred)
    }

    fn definition(
        &self,
        pred: PredId,
        max_clauses: usize,
        max_nodes: usize,
    ) -> Option<tllp_ir::Definition> {
        self.machine.definition(pred, max_clauses, max_nodes)
    }

    fn calls_argument(&self, pred: PredId, position: usize) -> bool {
        self.machine.calls_argument(pred, position)
    }

    fn rely_on(&mut self, pred: PredId) {
        self.note(Question::RelyOn(pred));
        self.machine.rely_on(pred);
    }

    fn closure(&mut self, owner: PredId, name: Atom, arity: usize) -> PredId {
        self.machine.closure(owner, name, arity)
    }

    fn constant(&mut self, term: &Term, shared: bool) -> ConstId {
        self.machine.constant(term, shared)
    }

    fn evaluable(&self, compat: Compat, name: Atom, arity: usize) -> Option<u8> {
        self.machine.evaluable(compat, name, arity)
    }

    fn compat(&self, module: Atom) -> Compat {
        self.machine.compat_of(module)
    }
}

/// Compiles clauses to IR, and notes the questions, as yet without answers.
pub(super) fn compile_noting_premises(
    m: &mut Machine,
    source: &Source,
) -> Result<Compiled, TooComplex> {
    let questions = RefCell::new(vec![Question::Source(source.pred)]);
    let mut recorder = Recorder { machine: m, questions };
    let compiled = tllp_ir::compile(source, &mut recorder)?;
    let (questions, mut asked) = (recorder.questions.take(), FxHashSet::default());
    let answers = questions.into_iter().filter(|&it| asked.insert(it)).map(|it| (it, 0));
    let closures = compiled.closures.iter().map(|closure| closure.pred).collect();
    linkage(m).premises.insert(source.pred, Premises { answers: answers.collect(), closures });
    Ok(compiled)
}

pub(super) fn premises_hold(m: &mut Machine, premises: &Premises) -> bool {
    // A question may declare a resource, which can change the answers before it. The second
    // round declares nothing new.
    (0..2).all(|_| premises.answers.iter().all(|&(it, digest)| answer(m, it) == digest))
}

/// A digest of the answer to a question.
pub(super) fn answer(m: &mut Machine, question: Question) -> u64 {
    let hasher = &mut FxHasher::default();
    match question {
        Question::Source(pred) => hash_definition(m, pred, hasher),
        Question::RelyOn(pred) => {
            m.rely_on(pred);
            hash_definition(m, pred, hasher);
        }
        Question::HeadsResources(pred) => m.heads_resources(pred).hash(hasher),
        Question::Redefines(module, Functor { name, arity }) => {
            m.redefines(module, name, arity as usize).hash(hasher)
        }
        Question::Resource(module, Functor { name, arity }, is_rule) => {
            m.resource(module, name, arity as usize, is_rule).hash(hasher)
        }
        Question::Resolve(module, Functor { name, arity }) => {
            // `foreign` only says whom to blame for an error. It changes when a predicate is
            // first asserted, which no engine takes as a reason to compile its callers again.
            let Callee { target, system, foreign: _, closures: _, qualifier: _, qualified, fixed } =
                Program::resolve(m, module, name, arity as usize);
            let target = match target {
                Target::Pred(pred) => (1, pred.as_u32()),
                Target::Builtin(builtin) => (2, builtin.id.as_u32()),
            };
            (target, system, qualified, fixed).hash(hasher);
        }
    }
    hasher.finish()
}

/// Hashes a predicate's clauses, with their places, and all that says how to compile them.
fn hash_definition(m: &Machine, pred: PredId, hasher: &mut FxHasher) {
    let entry = &m.program[pred];
    let resources = (entry.resources.is_some(), entry.has_only_fact_resources());
    (m.program.features, resources, &entry.meta, entry.multifile).hash(hasher);
    let Definition::Clauses(clauses) = &entry.definition else { return };
    (1 + clauses.len()).hash(hasher);
    for clause in clauses {
        clause.module.hash(hasher);
        for Term { kind, span } in clause.term.subterms() {
            (span.file, span.line).hash(hasher);
            match kind {
                Kind::Var(var) => (1, var).hash(hasher),
                Kind::Atom(atom) => (2, atom).hash(hasher),
                Kind::Int(value) => (3, value).hash(hasher),
                Kind::Big(value) => (4, value).hash(hasher),
                Kind::Rational(value) => (5, value).hash(hasher),
                Kind::Float(value) => (6, value.to_bits()).hash(hasher),
                Kind::String(text) => (7, text).hash(hasher),
                Kind::Compound(name, args) => (7, name, args.len()).hash(hasher),
            }
        }
    }
}
