//! Making the image of a loaded program, and choosing the predicates that get native code.

use super::premises::Question;
use super::wire::Wire;
use super::{ConstantEntry, Image, Launch, PredEntry};
use crate::Machine;
use crate::machine::Continuation;
use crate::program::{Constant, Definition, Job, library};
use crate::term::Functor;
use std::collections::BTreeSet;
use tllp_frontend::{Atoms, Ops, Term};
use tllp_ir::PredId;

/// All that goes into an object.
pub struct Frozen {
    pub image: Vec<u8>,
    pub jobs: Vec<Job>,
    /// How many predicates the image numbers.
    pub pred_count: usize,
}

impl Machine {
    /// Compiles the program that `launch` has prepared to IR, and makes its image.
    pub fn freeze(&mut self, launch: Launch, goal: Option<PredId>) -> Frozen {
        let roots = self.roots(&launch);
        self.discard_all_code();
        self.ahead.recording = true;
        let compiled = loop {
            // Compiling may declare a resource, which drops code that was made before.
            let reached = self.compile_from(roots.clone());
            let is_static = |pred| matches!(self.program[pred].definition, Definition::Clauses(_));
            let compiled: Vec<PredId> = reached.into_iter().filter(|&it| is_static(it)).collect();
            if compiled.iter().all(|&pred| self.program[pred].unit.is_some()) {
                break compiled;
            }
        };
        let (mut premises, mut jobs) = (Vec::new(), Vec::new());
        for pred in compiled {
            let mut own = self.ahead.premises[&pred].clone();
            own.answers.iter_mut().for_each(|(question, digest)| *digest = self.answer(*question));
            jobs.extend([pred].iter().chain(&own.closures).filter_map(|&pred| self.job(pred)));
            premises.push((pred, own));
        }
        let mut image = Vec::new();
        Image {
            launch,
            bundle: self.bundle(),
            features: self.program.features,
            atoms: self.atoms.texts().map(str::to_string).collect(),
            preds: self.pred_entries(),
            constants: self.constant_entries(),
            goal,
            premises,
        }
        .write(&mut image);
        Frozen { image, jobs, pred_count: self.program.preds().len() }
    }

    /// The continuations of a job's predicate, which an object has to repeat as native ones.
    pub fn continuations(&self, pred: PredId) -> &[Continuation] {
        self.program[pred].unit.as_ref().map_or(&[], |unit| &unit.continuations)
    }

    /// The program's own predicates, those of the library that it names anywhere, since any atom may
    /// come to be called, and those that the runtime calls for it.
    fn roots(&mut self, launch: &Launch) -> Vec<PredId> {
        let own = self.program.preds().map(|(pred, _)| pred);
        let mut roots: Vec<PredId> = own.filter(|&pred| self.is_user_pred(pred)).collect();
        let features = self.program.features;
        let is_named = self.names_in_program();
        let is_needed = |name: &str| match name {
            "$call" | "catch" | "findall" | "forall" | "\\+" => true,
            "$wake" => features.coroutines,
            "$run_cleanups" => features.cleanup,
            "$answer" => launch.answers.is_some(),
            // As a goal it needs coroutines. Without them, a program has it only as data.
            "{}" => features.coroutines,
            _ => self.atoms.find(name).is_some_and(|atom| is_named[atom.index() as usize]),
        };
        let needed: Vec<_> = library::exports().filter(|(name, _)| is_needed(name)).collect();
        roots.extend(needed.into_iter().map(|(name, arity)| self.system_pred(name, arity)));
        roots
    }

    /// For each atom, whether the program may name it. One that every machine has counts only if it
    /// stands in a static clause or an `initialization` goal.
    fn names_in_program(&self) -> Vec<bool> {
        let mut standard = Atoms::default();
        Ops::new(&mut standard);
        let mut named: Vec<_> =
            self.atoms.texts().map(|text| standard.find(text).is_none()).collect();
        let own = self.program.preds().filter(|&(pred, _)| self.is_user_pred(pred));
        let clauses = own.flat_map(|(_, pred)| match &pred.definition {
            Definition::Clauses(clauses) => clauses.as_slice(),
            _ => &[],
        });
        let terms = clauses.map(|clause| &clause.term).chain(&self.loader.initializations);
        for (name, _) in terms.flat_map(Term::subterms).filter_map(Term::callable) {
            named[name.index() as usize] = true;
        }
        named
    }

    /// Compiles predicates and all that they lead to, and gives those.
    fn compile_from(&mut self, mut pending: Vec<PredId>) -> BTreeSet<PredId> {
        let mut reached = BTreeSet::new();
        while let Some(pred) = pending.pop() {
            if !reached.insert(pred) {
                continue;
            }
            self.compile(pred);
            let answers = self.ahead.premises.get(&pred).map(|it| it.answers.clone());
            for (question, _) in answers.into_iter().flatten() {
                if let Question::Resolve(module, functor) = question {
                    pending.push(self.resolve(module, functor));
                }
            }
            pending.extend(self.closure_targets(pred));
        }
        reached
    }

    /// The predicates that a library predicate may pass to `call/N`: those that its data names, and
    /// the hooks of its attributes.
    fn closure_targets(&self, pred: PredId) -> Vec<PredId> {
        /// The most arguments that `call/N` adds.
        const EXTRA: usize = 10;
        const HOOKS: [&str; 3] = ["attr_unify_hook", "attribute_goals", "project_attributes"];
        let entry = &self.program[pred];
        let (module, Definition::Clauses(clauses)) = (entry.module, &entry.definition) else {
            return Vec::new();
        };
        if !self.program.is_system(module) {
            return Vec::new();
        }
        let parts = clauses.iter().flat_map(|clause| clause.term.subterms());
        let named = parts.filter_map(Term::callable).map(|(name, args)| (name, args.len()));
        let hooks = HOOKS.into_iter().filter_map(|hook| Some((self.atoms.find(hook)?, 0)));
        let named: BTreeSet<_> = named.chain(hooks).collect();
        let functors = named.into_iter().flat_map(|(name, arity)| {
            (arity..=arity + EXTRA).map(move |arity| Functor::new(name, arity))
        });
        functors.filter_map(|functor| self.program.defined(module, functor)).collect()
    }

    fn pred_entries(&self) -> Vec<PredEntry> {
        let entries = self.program.preds().map(|(id, pred)| PredEntry {
            module: pred.module,
            functor: pred.functor,
            named: self.program.has_name(id),
            owner: pred.owner,
        });
        entries.collect()
    }

    fn constant_entries(&mut self) -> Vec<ConstantEntry> {
        let entries = self.code.constants.clone().into_iter().map(|constant| {
            let (shared, words) = match constant {
                Constant::Shared(cell) => (true, self.store(cell).words().collect()),
                Constant::Copied(term) => (false, term.words().collect()),
            };
            ConstantEntry { shared, words }
        });
        entries.collect()
    }
}
