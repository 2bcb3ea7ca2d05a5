//! What a predicate's code depends on.
//!
//! The compiler is pure: its output follows from the clauses, and from what the program answers to
//! its questions. Code from the build is therefore right for as long as the clauses are the same and
//! the questions get the same answers. Asking them again also does all that compiling would have
//! done to the machine, such as loading a library or declaring a resource.

use crate::Machine;
use crate::program::Definition;
use crate::term::Functor;
use rustc_hash::FxHasher;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use tllp_frontend::clause::Scope;
use tllp_frontend::{Atom, Atoms, Kind, Term, names};
use tllp_ir::{Callee, Compiled, ConstId, Features, PredId, Program, Source, Target, TooComplex};

#[derive(Clone)]
pub(super) struct Premises {
    /// A digest of the predicate itself.
    pub source: u64,
    /// Each question in the order of asking, with a digest of its answer.
    pub answers: Vec<(Question, u64)>,
    /// The rule resources that were compiled with it.
    pub closures: Vec<PredId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Question {
    pub topic: Topic,
    pub module: Atom,
    pub functor: Functor,
}

/// The method of [`Program`] that a question calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Topic {
    Redefines,
    Resolve,
    Resource,
}

impl Topic {
    pub const ALL: [Topic; 3] = [Topic::Redefines, Topic::Resolve, Topic::Resource];
}

/// Stands between the compiler and the machine, and notes each question whose answer may change.
struct Witness<'m> {
    machine: &'m mut Machine,
    questions: RefCell<Vec<Question>>,
}

impl Witness<'_> {
    fn note(&self, topic: Topic, module: Atom, name: Atom, arity: usize) {
        let question = Question { topic, module, functor: Functor::new(name, arity) };
        self.questions.borrow_mut().push(question);
    }
}

impl Scope for Witness<'_> {
    fn redefines(&self, module: Atom, name: Atom, arity: usize) -> bool {
        self.note(Topic::Redefines, module, name, arity);
        self.machine.redefines(module, name, arity)
    }
}

impl Program for Witness<'_> {
    fn atoms(&self) -> &Atoms {
        &self.machine.atoms
    }

    fn features(&self) -> Features {
        self.machine.features()
    }

    fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Callee {
        self.note(Topic::Resolve, module, name, arity);
        Program::resolve(self.machine, module, name, arity)
    }

    fn internal(&mut self, name: &str, arity: usize) -> Target {
        let name = self.machine.intern(name);
        self.resolve(names::SYSTEM, name, arity).target
    }

    fn resource(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        self.note(Topic::Resource, module, name, arity);
        self.machine.resource(module, name, arity)
    }

    fn closure(&mut self, owner: PredId, arity: usize) -> PredId {
        self.machine.closure(owner, arity)
    }

    fn constant(&mut self, term: &Term, shared: bool) -> ConstId {
        self.machine.constant(term, shared)
    }

    fn evaluable(&self, name: Atom, arity: usize) -> Option<u8> {
        self.machine.evaluable(name, arity)
    }
}

impl Machine {
    /// Compiles clauses to IR. For an image, it also notes the premises but for [`Premises::source`].
    pub(crate) fn lower(&mut self, source: &Source) -> Result<Compiled, TooComplex> {
        if !self.ahead.recording {
            return tllp_ir::compile(source, self);
        }
        let mut witness = Witness { machine: self, questions: RefCell::default() };
        let compiled = tllp_ir::compile(source, &mut witness)?;
        let (mut questions, mut asked) =
            (witness.questions.take(), rustc_hash::FxHashSet::default());
        questions.retain(|&question| asked.insert(question));
        let answers = questions.into_iter().map(|it| (it, self.answer_digest(it))).collect();
        let closures = compiled.closures.iter().map(|closure| closure.pred).collect();
        self.ahead.premises.insert(source.pred, Premises { source: 0, answers, closures });
        Ok(compiled)
    }

    pub(super) fn premises_hold(&mut self, pred: PredId, premises: &Premises) -> bool {
        loop {
            // A question may declare a resource, which can change the answers before it.
            let state = |m: &Self| (m.code.epoch, m.program[pred].resources);
            let before = state(self);
            let same_clauses = self.clauses_digest(pred) == premises.source;
            let holds = same_clauses
                && premises.answers.iter().all(|&(it, answer)| self.answer_digest(it) == answer);
            if before == state(self) {
                return holds;
            }
        }
    }

    fn answer_digest(&mut self, question: Question) -> u64 {
        let Question { topic, module, functor } = question;
        let (name, arity) = (functor.name, functor.arity as usize);
        let mut hasher = FxHasher::default();
        match topic {
            Topic::Redefines => self.redefines(module, name, arity).hash(&mut hasher),
            Topic::Resource => self.resource(module, name, arity).hash(&mut hasher),
            Topic::Resolve => {
                // `foreign` only says whom to blame for an error. It changes when a predicate is
                // first asserted, which no engine takes as a reason to compile its callers again.
                let Callee { target, system, foreign: _, qualified } =
                    Program::resolve(self, module, name, arity);
                let target = match target {
                    Target::Pred(pred) => (1, pred.as_u32()),
                    Target::Builtin(builtin) => (2, builtin.id.as_u32()),
                };
                (target, system, qualified).hash(&mut hasher);
            }
        }
        hasher.finish()
    }

    /// A digest of a predicate's clauses, with their places, and of how the program wants them compiled.
    pub(super) fn clauses_digest(&self, pred: PredId) -> u64 {
        let (entry, mut hasher) = (&self.program[pred], FxHasher::default());
        (pred, self.program.features, entry.resources.is_some()).hash(&mut hasher);
        let Definition::Clauses(clauses) = &entry.definition else { return 0 };
        for clause in clauses {
            clause.module.hash(&mut hasher);
            for Term { kind, span } in clause.term.subterms() {
                (span.file, span.line).hash(&mut hasher);
                match kind {
                    Kind::Var(var) => (1, var).hash(&mut hasher),
                    Kind::Atom(atom) => (2, atom).hash(&mut hasher),
                    Kind::Int(value) => (3, value).hash(&mut hasher),
                    Kind::Big(value) => (4, value).hash(&mut hasher),
                    Kind::Rational(value) => (5, value).hash(&mut hasher),
                    Kind::Float(value) => (6, value.to_bits()).hash(&mut hasher),
                    Kind::Compound(name, args) => (7, name, args.len()).hash(&mut hasher),
                }
            }
        }
        hasher.finish()
    }
}
