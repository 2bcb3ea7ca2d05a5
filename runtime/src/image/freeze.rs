//! Making the image of a loaded program, and choosing the predicates that get native code.

use super::premises::{Question, compile_noting_premises};
use super::{ConstantEntry, ExitsEntry, Image, Launch, PredEntry, answer, linkage};
use crate::loader;
use std::collections::BTreeSet;
use tllp_builtins::LIBRARY;
use tllp_engine::Machine;
use tllp_engine::program::{ATTRIBUTE_HOOKS, Definition, Job, Precompiled, SavedConstant};
use tllp_frontend::{Atom, Atoms, Ops, Term};
use tllp_ir::PredId;
use tllp_store::Functor;

/// All that goes into an object.
pub struct Frozen {
    pub image: Vec<u8>,
    pub jobs: Vec<Job>,
    /// How many predicates the image numbers.
    pub pred_count: usize,
}

/// Compiles the program that `launch` has prepared to IR, and makes its image.
pub fn freeze(m: &mut Machine, launch: Launch, goal: Option<PredId>) -> Frozen {
    let roots = roots(m, &launch);
    m.discard_all_code();
    m.set_precompiled(Precompiled::Record(compile_noting_premises));
    let compiled = loop {
        // Compiling may declare a resource, which drops code that was made before.
        let reached = compile_from(m, roots.clone());
        let is_static = |pred| matches!(m.program[pred].definition, Definition::Clauses(_));
        let compiled: Vec<PredId> = reached.into_iter().filter(|&it| is_static(it)).collect();
        if compiled.iter().all(|&pred| m.program[pred].is_compiled()) {
            break compiled;
        }
    };
    let (mut premises, mut jobs) = (Vec::new(), Vec::new());
    for pred in compiled {
        let mut own = linkage(m).premises[&pred].clone();
        own.answers.iter_mut().for_each(|(question, digest)| *digest = answer(m, *question));
        jobs.extend([pred].iter().chain(&own.closures).filter_map(|&pred| m.job(pred)));
        premises.push((pred, own));
    }
    let constants = constant_entries(m);
    let encode = |job: &Job| {
        let (id, exits) = m.exits(job.function.pred)?;
        Some((job.function.pred, id.0, encoded(exits)))
    };
    let exits: Vec<_> = jobs.iter().filter_map(encode).collect();
    let atoms = &m.store.atoms;
    let image = encoded(&Image {
        launch,
        bundle: loader::bundle(m),
        atoms: atoms
            .texts()
            .zip((0..).map(Atom::from_index))
            .map(|(text, atom)| (text, atoms.is_reserved(atom)))
            .collect(),
        preds: pred_entries(m),
        constants,
        goal,
        premises,
        exits: exits
            .iter()
            .map(|&(pred, number, ref encoded)| ExitsEntry { pred, number, encoded })
            .collect(),
    });
    Frozen { image, jobs, pred_count: m.program.preds().len() }
}

fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("the parts of an image all have a known length")
}

/// The program's own predicates, those of the library that it names anywhere, since any atom may
/// come to be called, and those that the runtime calls for it.
fn roots(m: &mut Machine, launch: &Launch) -> Vec<PredId> {
    let own = m.program.preds().map(|(pred, _)| pred);
    let mut roots: Vec<PredId> = own.filter(|&pred| m.is_user_pred(pred)).collect();

    let is_named = names_in_program(m);
    let is_needed = |name: &str| match name {
        "$call" | "catch" | "findall" | "forall" | "\\+" => true,
        "$wake" | "$wake_and_resume" | "$resume_without_direct" => true,
        "$answer" => launch.answers.is_some(),
        // The predicates that use it lead to it. Without them, a program has it only as data.
        "{}" => false,
        _ => m.store.atoms.find(name).is_some_and(|atom| is_named[atom.index() as usize]),
    };
    let needed: Vec<_> = LIBRARY.exported().filter(|(name, _)| is_needed(name)).collect();
    roots.extend(needed.into_iter().map(|(name, arity)| m.system_pred(name, arity)));
    roots
}

/// For each atom, whether the program may name it. One that every machine has counts only if it
/// stands in a static clause or an `initialization` goal.
fn names_in_program(m: &Machine) -> Vec<bool> {
    let mut standard = Atoms::default();
    Ops::new(&mut standard);
    let mut named: Vec<_> =
        m.store.atoms.texts().map(|text| standard.find(text).is_none()).collect();
    let own = m.program.preds().filter(|&(pred, _)| m.is_user_pred(pred));
    let clauses = own.flat_map(|(_, pred)| match &pred.definition {
        Definition::Clauses(clauses) => clauses.as_slice(),
        _ => &[],
    });
    let terms = clauses.map(|clause| &clause.term).chain(&loader::state(m).initializations);
    for (name, _) in terms.flat_map(Term::subterms).filter_map(Term::callable) {
        named[name.index() as usize] = true;
    }
    named
}

/// Compiles predicates and all that they lead to, and gives those.
fn compile_from(m: &mut Machine, mut pending: Vec<PredId>) -> BTreeSet<PredId> {
    let mut reached = BTreeSet::new();
    while let Some(pred) = pending.pop() {
        if !reached.insert(pred) {
            continue;
        }
        m.compile(pred);
        let answers = linkage(m).premises.get(&pred).map(|it| it.answers.clone());
        for (question, _) in answers.into_iter().flatten() {
            if let Question::Resolve(module, functor) = question {
                pending.push(m.resolve(module, functor));
            }
        }
        pending.extend(closure_targets(m, pred));
    }
    reached
}

/// The predicates that a library predicate may pass to `call/N`: those that its data names, and
/// the hooks of its attributes.
fn closure_targets(m: &Machine, pred: PredId) -> Vec<PredId> {
    /// The most arguments that `call/N` adds.
    const EXTRA: usize = 10;
    let entry = &m.program[pred];
    let (module, Definition::Clauses(clauses)) = (entry.module, &entry.definition) else {
        return Vec::new();
    };
    if !m.program.is_system(module) {
        return Vec::new();
    }
    let parts = clauses.iter().flat_map(|clause| clause.term.subterms());
    let named = parts.filter_map(Term::callable).map(|(name, args)| (name, args.len()));
    let hooks = ATTRIBUTE_HOOKS.into_iter().filter_map(|hook| Some((m.store.atoms.find(hook)?, 0)));
    let named: BTreeSet<_> = named.chain(hooks).collect();
    let functors = named.into_iter().flat_map(|(name, arity)| {
        (arity..=arity + EXTRA).map(move |arity| Functor::new(name, arity))
    });
    functors.filter_map(|functor| m.program.defined(module, functor)).collect()
}

fn pred_entries(m: &Machine) -> Vec<PredEntry> {
    let entries = m.program.preds().map(|(id, pred)| PredEntry {
        module: pred.module,
        functor: pred.functor,
        named: m.program.has_name(id),
        owner: pred.owner,
    });
    entries.collect()
}

fn constant_entries(m: &mut Machine) -> Vec<ConstantEntry> {
    let entry =
        |(term, shared): SavedConstant| ConstantEntry { shared, words: term.words().collect() };
    m.save_constants().into_iter().map(entry).collect()
}
